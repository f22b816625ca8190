"""Seeded problems that are built round a known minimum, shared by the tests and the benchmark of proofs.

Each objective is a constant plus terms that are plainly non-negative on the feasible set and vanish together at a
known point, so the truth owes nothing to the code under test.
"""

import random
from fractions import Fraction
from typing import NamedTuple

import explorer

KINDS = ("ordinary", "far minimum", "far well", "narrow box", "far disc")


class Planted(NamedTuple):
    text: str
    minimum: Fraction


def _decimal(rng, size, places):
    return Fraction(rng.randint(-size * 10**places, size * 10**places), 10**places)


def _offsets(names, point):
    return [f"({name} - ({x}))" for name, x in zip(names, point, strict=True)]


def _squares(rng, u):
    """A quartic sum of squares that vanishes only where every u does."""
    terms = [f"{rng.randint(1, 5)}*{v}^4" for v in u] + [f"{rng.randint(1, 9)}*{v}^2" for v in u if rng.random() < 0.7]
    for _ in range(rng.randint(1, 2)):
        terms.append(f"({rng.choice(u)}*{rng.choice(u)} + ({rng.randint(-4, 4)})*{rng.choice(u)})^2")
    return " + ".join(terms)


def _wells(rng, names):
    """Zero at a far point, and only a little higher at a near one."""
    far = [rng.choice([-1, 1]) * rng.randint(20, 1000) for _ in names]
    near = [_decimal(rng, 2, 1) * (rng.random() < 0.5) for _ in names]
    deep, shallow = (" + ".join(f"{v}^2" for v in _offsets(names, point)) for point in (far, near))
    height = Fraction(rng.randint(1, 300), 100) / sum(x * x for x in far)
    return f"({deep})*(({shallow})^{rng.choice([1, 2]) if len(names) == 1 else 1} + {height})"


def _box(rng, names):
    """Concave, so that the minimum is at the farthest corner."""
    terms, sides, minimum = [], [], Fraction(0)
    for name in names:
        low, width, weight = rng.randint(-10_000, 10_000), Fraction(rng.randint(1, 50), 10), rng.randint(1, 4)
        peak = low + width * Fraction(rng.randint(0, 10), 10)
        terms.append(f"-{weight}*({name} - ({peak}))^2")
        sides.append(f"({name} - ({low}))*({low + width} - {name}) >= 0")
        minimum -= weight * max(peak - low, low + width - peak) ** 2
    return " ".join(terms), "; ".join(sides), minimum


def planted(number):
    """The problem with this number. The kinds take turns."""
    kind, rng = KINDS[number % len(KINDS)], random.Random(f"planted {number}")
    names = "xyz"[: rng.choice([1, 2, 2, 3])]
    value = _decimal(rng, 20, rng.choice([0, 2]))
    if kind == "far well":
        return Planted(f"{_wells(rng, names)} + ({value})", value)
    if kind == "narrow box":
        objective, sides, minimum = _box(rng, names)
        return Planted(f"minimize {objective} + ({value}) subject to {sides}", minimum + value)
    point = [_decimal(rng, 3 if kind == "ordinary" else 1000, rng.choice([0, 1, 3])) for _ in names]
    u = _offsets(names, point)
    if kind == "far disc":
        # The point is on the rim, and the objective rises towards the centre as a multiple of the constraint.
        inward = [Fraction(rng.choice([-1, 1]) * rng.randint(1, 30), 10) for _ in names]
        disc = f"{sum(d * d for d in inward)} - " + " - ".join(f"{v}^2" for v in _offsets(u, inward))
        bowl = " + ".join(f"{rng.randint(1, 5)}*{v}^2" for v in u)
        return Planted(f"minimize {bowl} + {rng.randint(1, 9)}*({disc}) + ({value}) subject to {disc} >= 0", value)
    return Planted(f"{_squares(rng, u)} + ({value})", value)


def outcome(problem, time_limit=60):
    """`wrong`, `unresolved`, `numerical` or `proved`, for a solve with the dense bound and no proof asked for."""
    report = explorer.solve(problem.text, dense=True, time_limit=time_limit)
    minimum, point, proved = problem.minimum, report.best_point, report.proved
    tolerance = 1e-4 * max(1, abs(minimum))
    bounds = report.bounds.values()
    if (
        any(bound.status == "infeasible" for bound in bounds)
        or any(bound.value is not None and bound.value - bound.error > minimum + 1e-12 * tolerance for bound in bounds)
        or report.ray
        or report.dense.status == "no_bound"
        or (report.dense.value is not None and abs(report.dense.value - minimum) > tolerance)
        or (proved is not None and proved > minimum)
        or (point and point.ceiling < minimum)
        or ("Globally optimal" in report.verdict and point.value > minimum + tolerance)
    ):
        return "wrong"
    if any(bound.status == "unresolved" for bound in bounds):
        return "unresolved"
    return "proved" if proved is not None and minimum - proved <= tolerance else "numerical"
