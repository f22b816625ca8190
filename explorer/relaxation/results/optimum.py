"""The one value from which everything about the optimum is said: verdicts, tables, charts, colours and JSON.

A numerical bound is a solver's value with an error estimate. A proved bound is said to stand for a numerical one when
it is close enough to be printed in its place.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.digits import exact_text, safe_digits
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.proved import Attainment, require_about
from explorer.relaxation.results.tolerances import ACCEPTABLE, AIM
from explorer.relaxation.results.wording import theorem_digits


class StatedBound(NamedTuple):
    """The number that is printed for one relaxation. It is rounded to the safe side."""

    digits: str
    is_proved: bool

    @property
    def standing(self) -> str:
        """The word that is printed beside the digits."""
        return "proved" if self.is_proved else "numerical"


@dataclass(frozen=True)
class Optimum:
    """Two proved ends between which the optimal value lies, and apart from them the numerical estimates.

    The dual end comes from a relaxation and the primal end from a feasible point. When minimizing, they are the lower
    and the upper one. All values are in the user's sense.
    """

    problem: Problem
    certificate: Certificate | None
    point: Point | None
    attainment: Attainment | None
    estimates: tuple[Bound, ...]
    """The relaxations that have a value."""

    def __post_init__(self) -> None:
        for proved in (self.certificate, self.point, self.attainment, *(bound.rigorous for bound in self.estimates)):
            if proved:
                require_about(self.problem, proved.problem)

    @cached_property
    def estimate(self) -> Bound | None:
        """The best numerical bound."""
        return max(self.estimates, key=lambda bound: self.problem.sign * (bound.value or 0), default=None)

    @cached_property
    def dual(self) -> Fraction | None:
        """The best proved bound from a relaxation, or None.

        It is the certificate's, unless rigorous error bounds on a box give one that is clearly better.
        """
        sign = self.problem.sign
        exact = self.certificate.bound if self.certificate else None
        better = (
            bound.rigorous.value
            for bound in self.estimates
            if bound.rigorous and (exact is None or sign * (bound.rigorous.value - exact) > AIM * bound.size)
        )
        return max(better, key=lambda value: sign * value, default=exact)

    @property
    def primal(self) -> Fraction | None:
        """A value of the objective that some feasible point is proved to reach or beat. None without a point."""
        if self.point is None:
            return None
        return self.problem.sign * self.point.ceiling

    @property
    def lower(self) -> Fraction | None:
        return self.dual if self.problem.sense == "min" else self.primal

    @property
    def upper(self) -> Fraction | None:
        return self.primal if self.problem.sense == "min" else self.dual

    @property
    def gap(self) -> Fraction | None:
        if self.lower is None or self.upper is None:
            return None
        return self.upper - self.lower

    @property
    def tolerance(self) -> float:
        """The largest gap that counts as closed: a share of the value, or near 0 of the objective's scale up to 1.

        A constant in the objective does not widen it, since `Bound.size` leaves that out.
        """
        if self.estimate is None:
            return 0.0
        value = min((abs(end) for end in (self.dual, self.primal) if end is not None), default=Fraction(0))
        return ACCEPTABLE * min(max(float(value), 1.0), self.estimate.size)

    @property
    def is_closed(self) -> bool:
        """Whether the two proved ends are within the tolerance of each other. Only then is "globally optimal" said."""
        return self.gap is not None and self.gap <= self.tolerance

    @property
    def is_attained(self) -> bool:
        """Whether some feasible point is proved to have the optimal value."""
        return self.gap == 0 or self.attainment is not None

    @property
    def has_global_optimizer(self) -> bool:
        """Whether the best point may be called a global minimizer or maximizer.

        A gap that merely counts as closed is not enough: every feasible point can lie within it.
        """
        return self.is_closed and self.is_attained and (self.gap == 0 or self.meets_point(self.estimate))

    @property
    def name(self) -> str:
        """The word "minimum" or "maximum" if the optimum is proved to be attained, and "optimal value" if not."""
        if self.is_attained:
            return f"{self.problem.sense}imum"
        return "optimal value"

    @property
    def points_name(self) -> str:
        """What to call the points that share the best value."""
        if self.has_global_optimizer:
            return f"global {self.problem.sense}imizers"
        return "best points"

    @property
    def size(self) -> float | None:
        """The `Bound.size` of the numerical bound nearest to the dual end. It sets the proved bound's digits."""
        nearest = min(self.estimates, key=lambda bound: abs(bound.safe_value - (self.dual or 0)), default=None)
        if nearest is None:
            return None
        return nearest.size

    @property
    def dual_digits(self) -> str:
        if self.dual is None:
            return ""
        return theorem_digits(self.problem, self.dual, self.size)

    @property
    def primal_digits(self) -> str:
        if self.primal is None:
            return ""
        return safe_digits(self.primal, -self.problem.sign)

    @property
    def chain(self) -> str:
        """The proved ends as text, such as "-0.67 ≤ minimum ≤ -0.52", or "" if neither is known."""
        if self.dual is None and self.primal is None:
            return ""
        if self.gap == 0 and Fraction(self.primal_digits) == self.primal:
            return f"{self.name} = {self.primal_digits}"
        parts = [self.dual_digits, self.name, self.primal_digits]
        if self.problem.sense == "max":
            parts.reverse()
        return " ≤ ".join(filter(None, parts))

    def with_proof(self, bound: Bound) -> Bound:
        """Returns the bound with `proved` set to the proved value that stands for it, or to None if none does."""
        proved = None
        if bound.value is not None and self.dual is not None:
            shortfall, error = self.problem.sign * (Fraction(bound.value) - self.dual), bound.error or 0
            if shortfall < -error:
                proved = bound.safe_value  # The proof is of a stronger relaxation, and this bound follows from it.
            elif shortfall <= max(ACCEPTABLE * bound.size, error):
                proved = self.dual
        if bound.proved == proved:
            return bound
        return replace(bound, proved=proved)

    def state(self, bound: Bound) -> StatedBound:
        """What to print for a relaxation with a value, and whether that is proved."""
        bound = self.with_proof(bound)
        return StatedBound(str(bound), bound.proved is not None)

    def meets_point(self, bound: Bound | None) -> bool:
        """Whether a bound equals the best point's value within their own errors, and those are small.

        No relaxation can then be stronger. This is stricter than `is_closed`, which allows a true gap.
        """
        if bound is None or bound.value is None or self.point is None or self.primal is None:
            return False
        allowed = min((bound.error or 0) + self.point.error, ACCEPTABLE * bound.size)
        return abs(Fraction(bound.value) - self.primal) <= allowed

    def is_closed_by(self, bound: Bound) -> bool:
        """Whether the gap is closed, and this is the bound that the proof stands for, or one that equals it."""
        best = self.estimate
        if best is None or not bound.meets(best.value, best.error):
            return False
        return self.is_closed and self.state(bound).is_proved

    def to_dict(self) -> dict[str, Any]:
        ends = {"lower": self.lower, "upper": self.upper}
        proved = {name: exact_text(end) for name, end in ends.items()}
        return {**proved, "closed": self.is_closed, "attained": self.is_attained}
