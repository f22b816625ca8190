"""Putinar identities, before and after they are checked.

    ±(f - bound) = Σ weight · base² · g_j + Σ multiplier_i · h_i,    with g₀ = 1 and every weight ≥ 0

The sign is + for a minimum and - for a maximum. A proof of infeasibility has -1 on the left.
`certify/putinar.py` is the check, and `certify/certificate_file.py` reads a saved certificate.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import polynomial_json
from explorer.algebra.problem import Problem
from explorer.relaxation.results.digits import exact_text, safe_digits
from explorer.relaxation.results.seal import Sealed


class Square(NamedTuple):
    """The term weight · base² · g_j."""

    weight: Fraction
    base: Polynomial
    constraint: int
    """The j of g_j."""


@dataclass(frozen=True)
class Identity:
    """A Putinar identity that a search proposes or a file states. It has not been checked, and may be false."""

    problem: Problem
    bound: Fraction | None
    """The bound that it states, or None if it states that the problem is infeasible."""
    squares: tuple[Square, ...]
    multipliers: tuple[Polynomial, ...]
    """One for each equality."""

    def to_dict(self) -> dict[str, Any]:
        names = self.problem.variables
        return {
            "bound": exact_text(self.bound),
            "squares": [
                {"weight": str(weight), "base": polynomial_json(base, names), "constraint": constraint}
                for weight, base, constraint in self.squares
            ],
            "multipliers": [polynomial_json(multiplier, names) for multiplier in self.multipliers],
        }


@dataclass(frozen=True)
class Certificate(Identity, Sealed):
    """An identity that was checked in exact arithmetic."""

    derivation: dict[str, Any] | None = field(default=None, compare=False, repr=False)
    """If `problem` ends with implied constraints, their checked derivation from the problem as typed, as JSON."""

    def to_dict(self) -> dict[str, Any]:
        """Returns the contents of a certificate file, in the lowest version that can hold it. See docs/verdicts.md."""
        if self.derivation:
            return {"version": 3, **super().to_dict(), "derivation": self.derivation}
        if self.bound is None:
            return {"version": 2, **super().to_dict()}
        return {"version": 1, **super().to_dict()}

    def __str__(self) -> str:
        if self.bound is None:
            return "infeasible"
        return safe_digits(self.bound, self.problem.sign)
