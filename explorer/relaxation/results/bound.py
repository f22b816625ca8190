"""The outcome of solving one relaxation, in the user's units and sense.

When the user maximizes, a bound is an upper bound. "The value less its error" then means the value plus its error: it
is always moved to the safe side.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.digits import bound_digits, safe_digits, supported_digits
from explorer.relaxation.results.proved import Infeasibility, RigorousBound
from explorer.relaxation.results.tolerances import ACCEPTABLE, ROUNDING
from explorer.sparsity.pattern import Block

Status = Literal["optimal", "no_bound", "infeasible", "unresolved", "too_large"]
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
else:
    Floats = Any  # Only annotations need it, and importing numpy would slow `analyze` and `verify`.


@dataclass(frozen=True)
class Checks:
    """The numerical measurements of a solver's answer. docs/verdicts.md defines them."""

    residual: float
    least_gram_eigenvalue: float
    least_moment_eigenvalue: float
    duality_gap: float
    largest_moment: float


@dataclass(frozen=True, eq=False)
class SolvedBlock:
    """One PSD block with its solution on both sides: the Gram matrix, and the moment or localizing matrix."""

    block: Block
    gram: Floats
    moment: Floats


@dataclass(frozen=True)
class Bound:
    """The outcome of one relaxation. `value` and `error` are numbers only where the status is `optimal`."""

    status: Status
    value: float | None = None
    error: float | None = None
    reason: str = ""
    solver: str = ""
    seconds: float = 0.0
    checks: Checks | None = None
    blocks: Sequence[SolvedBlock] = field(default=(), repr=False, compare=False)
    multipliers: tuple[dict[tuple[int, ...], float], ...] = field(default=(), repr=False, compare=False)
    """For each equality, the coefficients of its multiplier, by monomial."""
    size: float = field(default=1.0, repr=False)
    """The magnitude that the error is relative to: about that of the value, or near 0 the objective's scale up to 1."""
    box: tuple[float, ...] = field(default=(), repr=False)
    """A radius for each variable. The value less its error is a certain bound for the feasible points within them."""
    rigorous: RigorousBound | None = field(default=None, repr=False)
    """A bound that is a theorem, where the constraints confine the variables."""
    certificate: Certificate | None = field(default=None, repr=False, compare=False)
    """The proof, where the status is `infeasible`."""
    infeasibility: Infeasibility | None = field(default=None, repr=False, compare=False)
    """The theorem that the status `infeasible` needs. It is kept even where the long certificate is dropped."""
    replaced: str = ""
    """Why the solver that the user named did not give this bound."""
    timed_out: bool = False
    sign: int = field(default=1, repr=False)
    """1 for a lower bound, and -1 for an upper bound."""
    rests_on_ray: bool = False
    """Whether its reason for having no bound is the problem's improving ray."""
    solver_label: str = field(default="", repr=False)
    """The solver's name in a sentence, where that differs."""
    is_precise: bool = field(default=False, repr=False)
    """Whether it was solved in higher precision."""
    proved: Fraction | None = field(default=None, repr=False, compare=False)
    """The proved bound that is printed in place of this one, if there is any. `Optimum.with_proof` sets it."""

    def __post_init__(self) -> None:
        if self.status == "infeasible" and not isinstance(self.infeasibility, Infeasibility):
            raise TypeError("Only a theorem from explorer.relaxation.certify can make a bound infeasible.")

    def __str__(self) -> str:
        """The number that every page prints for this relaxation: what is proved, or else the value less its error."""
        if self.value is None:
            return self.status.replace("_", " ")
        if self.proved is not None:
            return bound_digits(self.proved, self.sign, self.size)
        return bound_digits(self.safe_value, self.sign, self.size)

    @property
    def safe_value(self) -> Fraction:
        """The value less its error, for a bound that has a value."""
        assert self.value is not None
        return Fraction(self.value) - self.sign * Fraction(self.error or 0)

    @property
    def estimate_text(self) -> str:
        """The value and its error, such as "-0.52782 ± 8e-06", or "" if either is missing.

        The printed error also covers the rounding of the printed value.
        """
        if self.value is None or not self.error:
            return ""
        digits = supported_digits(self.value, self.error / 10, most=10)
        error = Fraction(self.error) + abs(Fraction(digits) - Fraction(self.value))
        return f"{digits} ± {safe_digits(error, sign=-1, digits=1)}"

    @property
    def is_coarse(self) -> bool:
        """Whether a constant in the objective is so large that a float cannot hold the digits that the solver found."""
        return ROUNDING * abs(self.value or 0) > ACCEPTABLE * self.size

    def meets(self, value: float | None, error: float | None) -> bool:
        """Whether this bound equals another number within their two error estimates.

        This is the one test of whether two bounds are equal. `Optimum.meets_point` is the one for a bound and a point.
        """
        if self.value is None or self.error is None or value is None or error is None:
            return False
        return abs(self.value - value) <= self.error + error
