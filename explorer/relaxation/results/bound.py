"""What solving gives: bounds, in the user's units and sense."""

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
    """The measurements behind a verdict. docs/verdicts.md defines them."""

    residual: float
    least_gram_eigenvalue: float
    least_moment_eigenvalue: float
    duality_gap: float
    largest_moment: float


@dataclass(frozen=True, eq=False)
class SolvedBlock:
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
    size: float = field(default=1.0, repr=False)
    """What its error is relative to."""
    box: tuple[float, ...] = field(default=(), repr=False)
    """The value less its error is a certain bound at the feasible points where no |variable| passes its entry."""
    rigorous: RigorousBound | None = field(default=None, repr=False)
    """A bound that is a theorem, where the constraints confine the variables."""
    certificate: Certificate | None = field(default=None, repr=False, compare=False)
    """The proof, where the status is `infeasible`."""
    infeasibility: Infeasibility | None = field(default=None, repr=False, compare=False)
    """The sealed theorem that the status `infeasible` needs. It stays where the long certificate is left behind."""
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
    """The theorem that stands for it, if there is one. `Optimum.with_proof` enters it."""

    def __post_init__(self) -> None:
        if self.status == "infeasible" and not isinstance(self.infeasibility, Infeasibility):
            raise TypeError("Only a theorem from explorer.relaxation.certify can make a bound infeasible.")

    def __str__(self) -> str:
        """The number that every page prints for this relaxation: what is proved, or else the value less its error."""
        if self.value is None:
            return self.status.replace("_", " ")
        return bound_digits(self.safe_value if self.proved is None else self.proved, self.sign, self.size)

    @property
    def safe_value(self) -> Fraction:
        """The value less its error, for a bound that has a value."""
        assert self.value is not None
        return Fraction(self.value) - self.sign * Fraction(self.error or 0)

    @property
    def estimate_text(self) -> str:
        """Such as "-0.52782 ± 8e-06". The error covers the rounding of the value."""
        if self.value is None or not self.error:
            return ""
        digits = supported_digits(self.value, self.error / 10, most=10)
        return f"{digits} ± {safe_digits(Fraction(self.error) + abs(Fraction(digits) - Fraction(self.value)), -1, 1)}"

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
