"""Points, rays, boxes and theorems in words."""

from collections.abc import Sequence
from decimal import Context
from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_label, number_text, polynomial_label
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.digits import bound_digits, safe_digits, supported_digits
from explorer.relaxation.results.point import Point, Ray

_COORDINATE_DIGITS = (6, 8, 10, 13, 17)
_VALUE_PRECISION = Fraction(1, 10**8)
_SIMPLE_DENOMINATOR = 1_000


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


def point_digits(problem: Problem, point: Point, every_digit: bool = False) -> list[str]:
    """The coordinates, with enough digits that the objective there has the point's value, to the digits shown of it."""
    if every_digit:
        return [number_text(x) if point.exact else repr(float(x)) for x in point.rational]
    value = problem.objective.at(point.rational)
    for count in _COORDINATE_DIGITS:
        texts = [_coordinate_text(x, count) for x in point.rational]
        if abs(problem.objective.at([Fraction(text) for text in texts]) - value) <= _VALUE_PRECISION * abs(value):
            break
    return texts


def _coordinate_text(x: Fraction, digits: int) -> str:
    if x.denominator <= _SIMPLE_DENOMINATOR and abs(x) < 10**15:
        return number_text(x)
    rounded = Context(prec=digits).divide(x.numerator, x.denominator)
    mantissa, separator, exponent = f"{rounded:g}".partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + separator + exponent


def distance_from(point: Point, digits: Sequence[str]) -> Fraction:
    """How far the feasible point may be from these digits, in any coordinate."""
    centre = point.rational if point.exact else map(Fraction, point.x.values())
    offsets = (abs(Fraction(text) - x) for text, x in zip(digits, centre, strict=True))
    return Fraction(point.distance) + max(offsets, default=0)


def point_text(problem: Problem, point: Point, most: int = 6, every_digit: bool = False) -> str:
    """Up to `most` coordinates. Unless they are the point exactly, it says how near they are."""
    names, digits = problem.variables, point_digits(problem, point, every_digit)
    text = _shortened([f"{monomial_label((v,), names)} = {x}" for v, x in enumerate(digits)], most) or "every point"
    if distance := distance_from(point, digits):
        return f"{text} (the point itself is within {safe_digits(distance, -1, 1)} of these digits)"
    return text


def box_text(problem: Problem, box: tuple[float, ...]) -> str:
    if len(box) > 4 or len(set(box)) == 1 < len(box):
        return f"no variable passes ±{safe_digits(Fraction(min(box)), 1, 3)}"
    names = problem.variables
    return ", ".join(f"|{monomial_label((v,), names)}| ≤ {safe_digits(Fraction(r), 1, 3)}" for v, r in enumerate(box))


def gap_text(bound: Bound | None, reference: Bound | None) -> str:
    """The distance between two bounds, to the digits that are known, or "" unless both have a value."""
    if not bound or not reference or bound.value is None or reference.value is None:
        return ""
    error = (bound.error or 0) + (reference.error or 0)
    return supported_digits(abs(reference.value - bound.value), error, most=3)


def theorem_digits(problem: Problem, bound: Fraction, size: float | None) -> str:
    """A proved bound, with the digits of a relaxation of this size, or with eight where nothing was solved."""
    if size is None:
        return safe_digits(bound, problem.sign)
    return bound_digits(bound, problem.sign, size)


def inequality_text(problem: Problem, bound: Fraction, size: float | None = None) -> str:
    return f"f {'≥' if problem.sense == 'min' else '≤'} {theorem_digits(problem, bound, size)}"


def theorem_text(certificate: Certificate, size: float | None = None) -> str:
    """What a certificate proves. In a report, `size` is `Optimum.size`."""
    problem, bound = certificate.problem, certificate.bound
    if bound is None:
        return "no point satisfies the constraints"
    where = "on the feasible set" if problem.constraints else "everywhere"
    if problem.claim and bound >= 0:
        return f"the claim holds {where}"
    text = f"{inequality_text(problem, bound, size)} {where}"
    return f"{text}, which falls short of the claim" if problem.claim else text
