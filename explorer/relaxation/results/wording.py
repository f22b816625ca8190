"""Points, rays, boxes and theorems in words."""

from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, number_text, polynomial_label
from explorer.algebra.problem import Problem
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.digits import safe_digits
from explorer.relaxation.results.point import Point, Ray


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


def nearness_text(point: Point) -> str:
    if point.exact:
        return ""
    return f" (a truly feasible point lies within {safe_digits(Fraction(point.distance), -1, 1)})"


def exact_point_text(problem: Problem, point: Point, most: int = 12) -> str:
    """Every digit, so that a reader can put it in."""
    names = problem.variables
    texts = map(number_text, point.rational) if point.exact else (repr(point.x[name]) for name in names)
    parts = [f"{monomial_label((v,), names)} = {text}" for v, text in enumerate(texts)]
    return _shortened(parts, most) or "every point"


def box_text(problem: Problem, box: tuple[float, ...]) -> str:
    if len(box) > 4 or len(set(box)) == 1 < len(box):
        return f"no variable passes ±{safe_digits(Fraction(min(box)), 1, 3)}" + (
            f" (some may reach ±{safe_digits(Fraction(max(box)), 1, 3)})" if max(box) > 1.05 * min(box) else ""
        )
    names = problem.variables
    return ", ".join(f"|{monomial_label((v,), names)}| ≤ {safe_digits(Fraction(r), 1, 3)}" for v, r in enumerate(box))


def inequality_text(problem: Problem, bound: Fraction) -> str:
    return f"f {'≥' if problem.sense == 'min' else '≤'} {safe_digits(bound, problem.sign)}"


def theorem_text(certificate: Certificate) -> str:
    """What a certificate proves."""
    problem, bound = certificate.problem, certificate.bound
    if bound is None:
        return "no point satisfies the constraints"
    where = "on the feasible set" if problem.constraints else "everywhere"
    if problem.claim and bound >= 0:
        return f"the claim holds {where}"
    text = f"{inequality_text(problem, bound)} {where}"
    return f"{text}, which falls short of the claim" if problem.claim else text
