"""Points and rays in words."""

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, polynomial_label
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Point, Ray


def _shortened(parts: list[str], most: int) -> str:
    return ", ".join(parts if len(parts) <= most else [*parts[: most - 1], "…", parts[-1]])


def ray_text(problem: Problem, ray: Ray) -> str:
    names = problem.variables
    parameter = next(letter for letter in ("t", "s", "τ", "time") if letter not in names or letter == "time")
    lines = [Polynomial({(): a, (0,): b}) for a, b in zip(ray.start, ray.direction, strict=True)]
    if len(names) <= 8:
        left = ", ".join(monomial_label((v,), names) for v in range(len(names)))
        right = ", ".join(polynomial_label(line, [parameter]) for line in lines)
        path = f"({left}) = ({right})" if len(names) > 1 else f"{left} = {right}"
    else:
        moving = [
            f"{monomial_label((v,), names)} = {polynomial_label(p, [parameter])}" for v, p in enumerate(lines) if p
        ]
        path = _shortened(moving, 8) + (", the others 0," if len(moving) < len(lines) else "")
    verb = "falls" if problem.sense == "min" else "rises"
    return f"The objective {verb} without end along {path} as {parameter} grows."


def point_text(problem: Problem, point: Point, most: int = 6) -> str:
    names = problem.variables
    parts = [f"{monomial_label((v,), names)} = {point.x[name]:.6g}" for v, name in enumerate(names)]
    return _shortened(parts, most) or "no variables"
