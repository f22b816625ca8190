"""What a solver declares: which relaxations it takes, what they cost it, and which attempts are worth making.

An attempt is one run of one solver, on the SOS form or the moment form of the SDP, with one way of scaling the
variables. `bounding/` orders the attempts of all solvers and judges their answers.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from explorer.relaxation.results.tolerances import GOOD
from explorer.relaxation.sdp.cost import Cost, interior_point_cost
from explorer.relaxation.solvers.budget import BRIEF, PATIENT, Budget
from explorer.sparsity.pattern import Pattern

if TYPE_CHECKING:
    from explorer.relaxation.sdp.program import Answer, Program, Relaxation
    from explorer.relaxation.sdp.scaling import Scale, Scaled
    from explorer.relaxation.solvers.precise import PreciseOutput

Form = Literal["SOS", "moment"]
ScaleRule = Literal["point", "moments", "levelled", "none", "coefficients", "balanced"]
"""Where the size of each variable is taken from. `bounding/plan.py` applies the rules."""
_USER_TOLERANCE = 1e-8
"""The tolerance that a solver is asked for, in the user's units."""
_FINEST_TOLERANCE, _COARSEST_TOLERANCE = 1e-13, 1e-9
"""In the scaled units, that tolerance is kept between these two."""
_MANY_BLOCKS = 200
"""With more blocks than this, the tolerance is tightened by the square of the ratio."""


class Phase(IntEnum):
    """Attempts are made phase by phase, and within a phase from the quickest solver on."""

    OPENING = 0
    LIKELY = 1
    SECOND_OPINION = 2
    LONG_SHOT = 3
    LAST_RESORT = 4


@dataclass(frozen=True)
class Attempt:
    """One run of one solver."""

    solver: Solver
    form: Form
    rule: ScaleRule = "point"
    phase: Phase = field(default=Phase.LIKELY, compare=False)
    share: float = 1.0
    """The part of the remaining time that it may take."""
    aim: float = GOOD
    """A solver that can be resumed goes on at least until its relative error is below this."""
    lift: int = 0
    """The objective is scaled so that its largest coefficient is near 2 to this power."""
    allowance: float = field(default=math.inf, compare=False)
    """The work that it may take, in estimated seconds."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Settings that only this attempt's solver reads."""

    @property
    def is_second_opinion(self) -> bool:
        """Whether its answer can confirm or overrule those of the other attempts."""
        return self.phase in (Phase.SECOND_OPINION, Phase.LAST_RESORT)


class FloatOutput(NamedTuple):
    """An answer in double precision, with the scaled program that it answers."""

    scaling: Scaled
    answer: Answer


@dataclass(frozen=True)
class Situation:
    """What is known when the attempts are planned."""

    pattern: Pattern
    program: Program | None = None
    """None where only a cost is asked for, and nothing has been assembled."""
    is_at_origin: bool = False
    """Whether the best point so far is 0."""
    rival_seconds: float = math.inf
    """What the solver that is trusted over this one is expected to take. Infinite where there is none."""

    @property
    def patience(self) -> float:
        """An interior-point method that takes at most this many seconds is tried before any first-order method."""
        # Under constraints a first-order method needs thousands of iterations, which pays only on larger blocks.
        return PATIENT if self.pattern.problem.constraints else BRIEF


class Solver(ABC):
    """An SDP solver, and what it declares about itself.

    The defaults are those of an interior-point method that can be neither paused nor stopped in mid-step.
    """

    name: str
    """Its name in reports, and for `--solver`."""
    can_be_named = True
    """Whether a user can choose it with `--solver`."""
    is_general = True
    """Whether it takes any SDP in double precision, and so can seek certificates and stand in for other solvers."""
    is_reliable = False
    """Whether its failure is evidence against a bound. The solvers ranked after such a one are long shots."""
    is_first_order = False
    """Whether it is a first-order method, which needs the scale of a feasible point and ends on the cone's boundary."""
    keeps_time = False
    """Whether it stops near its time limit. Otherwise it is begun only if its expected time is left."""
    forms: tuple[Form, ...] = ("moment", "SOS")
    """The forms of the SDP that it takes, the better one first."""

    @property
    def label(self) -> str:
        """Its name in a sentence."""
        return self.name

    def cost(self, situation: Situation) -> Cost | None:
        """Returns the time and memory, right to a factor of a few, or None if it cannot take the relaxation."""
        return interior_point_cost(situation.pattern)

    def rank(self, situation: Situation, cost: Cost) -> float:
        """Returns the seconds by which solvers are ordered: the expected ones, with any handicap for inaccuracy."""
        return cost.seconds

    def attempts(self, situation: Situation) -> Iterator[Attempt]:
        """Yields the attempts that are worth making with this solver, the most promising first."""
        yield Attempt(self, self.forms[0], "point", share=0.5)
        yield Attempt(self, self.forms[0], "moments", share=0.5)
        yield Attempt(self, self.forms[-1], "point", Phase.LONG_SHOT, share=0.5)

    def describe(self, attempt: Attempt) -> str:
        """What the line of progress says while this attempt runs."""
        return f"{self.label}, {attempt.form} form"

    @abstractmethod
    def solve(
        self, relaxation: Relaxation, attempt: Attempt, scale: Scale, budget: Budget
    ) -> Iterator[FloatOutput | PreciseOutput]:
        """Yields ever more accurate outputs for the relaxation, with its variables scaled, and charges the budget."""


class FloatSolver(Solver):
    """A solver in double precision. It takes any program that is rounded to floats, and so can seek proofs too."""

    @abstractmethod
    def answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        """Ever more accurate answers, until the caller has enough. A solver that cannot be resumed gives one."""

    def guarded_answers(self, program: Program, attempt: Attempt, budget: Budget, tolerance: float) -> Iterator[Answer]:
        """Yields the same as `answers`. If the solver crashes, that is its last answer, and others can follow."""
        from explorer.relaxation.sdp.program import Answer

        try:
            yield from self.answers(program, attempt, budget, tolerance)
        except (GeneratorExit, KeyboardInterrupt, MemoryError, SystemExit):
            raise
        except BaseException:  # A panic in Rust is no Exception.
            yield Answer.empty("crashed")

    def solve(self, relaxation: Relaxation, attempt: Attempt, scale: Scale, budget: Budget) -> Iterator[FloatOutput]:
        from explorer.relaxation.sdp.scaling import scaled

        scaling = scaled(relaxation.program, scale, attempt.lift)
        tolerance = min(_USER_TOLERANCE / scaling.unit, _COARSEST_TOLERANCE)
        # A solver bounds the error of each block, and these add up: along a chain, to more than a bound may have.
        tolerance = max(tolerance / max(1, len(scaling.program.blocks) / _MANY_BLOCKS) ** 2, _FINEST_TOLERANCE)
        for answer in self.guarded_answers(scaling.program, attempt, budget, tolerance):
            yield FloatOutput(scaling, answer)
