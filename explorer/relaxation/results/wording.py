"""Points, rays, boxes and theorems in words, for the verdict and the pages.

Every number is rounded to the side on which its sentence stays true.
"""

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
"""The numbers of significant digits that are tried in turn for a point's coordinates."""
_VALUE_PRECISION = Fraction(1, 10**8)
"""They are enough when the objective at the printed point is within this share of its true value."""
_SIMPLE_DENOMINATOR, _LARGEST_SIMPLE = 1_000, 10**15
"""A coordinate with at most this denominator, and below this size, is printed exactly."""
_MOST_RAY_VARIABLES = 8
_MOST_BOX_VARIABLES = 4


def _shortened(parts: list[str], most: int) -> str:
    """Joins the parts with commas. If there are more than `most`, an ellipsis replaces some before the last."""
    if len(parts) > most:
        parts = [*parts[: most - 1], "…", parts[-1]]
    return ", ".join(parts)


def ray_text(problem: Problem, ray: Ray) -> str:
    """Returns the sentence that the objective is unbounded along the ray, with the ray written in a parameter t."""
    names = problem.variables
    parameter = next((letter for letter in ("t", "s", "τ") if letter not in names), "time")
    lines = [Polynomial({(): a, (0,): b}) for a, b in zip(ray.start, ray.direction, strict=True)]
    if len(names) <= _MOST_RAY_VARIABLES:
        left = ", ".join(monomial_label((v,), names) for v in range(len(names)))
        right = ", ".join(polynomial_label(line, [parameter]) for line in lines)
        if len(names) > 1:
            left, right = f"({left})", f"({right})"
        path = f"{left} = {right}"
    else:
        moving = [
            f"{monomial_label((v,), names)} = {polynomial_label(p, [parameter])}" for v, p in enumerate(lines) if p
        ]
        path = _shortened(moving, _MOST_RAY_VARIABLES)
        if len(moving) < len(lines):
            path += ", the others 0,"
    verb = "falls" if problem.sense == "min" else "rises"
    return f"The objective {verb} without end along {path} as {parameter} grows."


def point_digits(problem: Problem, point: Point, every_digit: bool = False) -> list[str]:
    """Returns the coordinates as text, with enough digits that the objective there has the point's printed value.

    With `every_digit`, an exact point is written exactly, and any other with all the digits of a float.
    """
    if every_digit and point.exact:
        return [number_text(x) for x in point.rational]
    if every_digit:
        return [repr(float(x)) for x in point.rational]
    value = problem.objective.at(point.rational)
    for count in _COORDINATE_DIGITS:
        texts = [_coordinate_text(x, count) for x in point.rational]
        if abs(problem.objective.at([Fraction(text) for text in texts]) - value) <= _VALUE_PRECISION * abs(value):
            break
    return texts


def _coordinate_text(x: Fraction, digits: int) -> str:
    """Returns a simple fraction exactly, and any other number in this many significant digits."""
    if x.denominator <= _SIMPLE_DENOMINATOR and abs(x) < _LARGEST_SIMPLE:
        return number_text(x)
    rounded = Context(prec=digits).divide(x.numerator, x.denominator)
    mantissa, separator, exponent = f"{rounded:g}".partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + separator + exponent


def distance_from(point: Point, digits: Sequence[str]) -> Fraction:
    """Returns how far the proved feasible point may be from these printed coordinates, in any one coordinate."""
    centre = point.rational if point.exact else map(Fraction, point.x.values())
    offsets = (abs(Fraction(text) - x) for text, x in zip(digits, centre, strict=True))
    return Fraction(point.distance) + max(offsets, default=0)


def point_text(problem: Problem, point: Point, most: int = 6, every_digit: bool = False) -> str:
    """Returns the point as "x = 1, y = 2", with up to `most` coordinates.

    If they are not exact, it says how near they are.
    """
    names, digits = problem.variables, point_digits(problem, point, every_digit)
    text = _shortened([f"{monomial_label((v,), names)} = {x}" for v, x in enumerate(digits)], most) or "every point"
    if distance := distance_from(point, digits):
        return f"{text} (the point itself is within {safe_digits(distance, sign=-1, digits=1)} of these digits)"
    return text


def box_text(problem: Problem, box: tuple[float, ...]) -> str:
    """Returns the box with these radii as a condition, such as "|x| ≤ 3, |y| ≤ 5".

    With many variables, or equal radii, it gives only the smallest radius.
    """

    def rounded_down(radius: float) -> str:
        return safe_digits(Fraction(radius), sign=1, digits=3)

    has_equal_radii = len(box) > 1 and len(set(box)) == 1
    if len(box) > _MOST_BOX_VARIABLES or has_equal_radii:
        return f"no variable passes ±{rounded_down(min(box))}"
    names = problem.variables
    return ", ".join(f"|{monomial_label((v,), names)}| ≤ {rounded_down(radius)}" for v, radius in enumerate(box))


def gap_text(bound: Bound | None, reference: Bound | None) -> str:
    """The distance between two bounds, to the digits that are known, or "" unless both have a value."""
    if not bound or not reference or bound.value is None or reference.value is None:
        return ""
    error = (bound.error or 0) + (reference.error or 0)
    return supported_digits(abs(reference.value - bound.value), error, most=3)


def theorem_digits(problem: Problem, bound: Fraction, size: float | None) -> str:
    """Returns a proved bound in the digits of a relaxation with this `Bound.size`, or in eight if that is None."""
    if size is None:
        return safe_digits(bound, problem.sign)
    return bound_digits(bound, problem.sign, size)


def inequality_text(problem: Problem, bound: Fraction, size: float | None = None) -> str:
    """Returns a proved bound as an inequality, such as "f ≥ -0.53"."""
    relation = "≥" if problem.sense == "min" else "≤"
    return f"f {relation} {theorem_digits(problem, bound, size)}"


def theorem_text(certificate: Certificate, size: float | None = None) -> str:
    """Returns what a certificate proves, as a clause. In a report, pass `Optimum.size` as `size`."""
    problem, bound = certificate.problem, certificate.bound
    if bound is None:
        return "no point satisfies the constraints"
    where = "on the feasible set" if problem.constraints else "everywhere"
    if problem.claim and bound >= 0:
        return f"the claim holds {where}"
    text = f"{inequality_text(problem, bound, size)} {where}"
    if problem.claim:
        return f"{text}, which falls short of the claim"
    return text
