"""What a computation may spend, and the four durations by which every choice of effort is made.

Two things are counted. The clock only ever stops a computation. Choices are made by *work*: seconds that are estimated
from sizes and counts of iterations, and so do not depend on how quick or how busy the machine is.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, field

INSTANT = 0.2
"""Seconds that nobody notices. Work this quick is done for accuracy alone."""
BRIEF = 0.7
"""Work this quick is done unasked, such as a proof."""
NOTICEABLE = 3.0
"""After this much work, an acceptable result is not improved on."""
PATIENT = 6.0
"""What may be spent unasked where there would otherwise be no result."""
_LEAST = 0.01
"""The shortest time limit, in seconds, that a solver is given."""


@dataclass(eq=False)
class Budget:
    """Some seconds on the clock, counted from its creation, and an amount of work that may be done in them.

    >>> whole = Budget(seconds=600, work=10)
    >>> step = whole.limited_to(3)
    >>> step.charge(4)
    >>> step.is_spent, whole.is_spent, whole.work_left
    (True, False, 6.0)
    """

    seconds: float
    work: float = math.inf
    parent: Budget | None = None
    """The budget that this one is a part of. It is charged for the same work."""
    start: float = field(default_factory=time.monotonic, init=False)
    work_done: float = field(default=0.0, init=False)

    def charge(self, work: float) -> None:
        """Records that this much work was done, in estimated seconds."""
        self.work_done += work
        if self.parent:
            self.parent.charge(work)

    @property
    def work_left(self) -> float:
        """The estimated seconds of work that may still be done."""
        return self.work - self.work_done

    @property
    def seconds_spent(self) -> float:
        """The seconds that have passed on the clock. They are for the report, and decide nothing."""
        return time.monotonic() - self.start

    @property
    def seconds_left(self) -> float:
        """The seconds until the clock stops the computation."""
        return self.seconds - self.seconds_spent

    def has_room_for(self, seconds: float) -> bool:
        """Whether a step that is expected to take so long would end within both the time and the work."""
        return seconds <= min(self.seconds_left, self.work_left)

    @property
    def is_spent(self) -> bool:
        """Whether the time has run out, or all the work has been done."""
        return not self.has_room_for(0)

    @property
    def solver_limit(self) -> float:
        """The seconds left, as a solver's own time limit. It is never 0, which to solvers means no limit."""
        return max(_LEAST, self.seconds_left)

    def limited_to(self, work: float) -> Budget:
        """A budget for one step, with the same deadline and at most this much work."""
        return Budget(self.seconds_left, min(work, self.work_left), self)

    def share(self, fraction: float) -> Budget:
        """A budget for one step, with this fraction of the time and of the work that are left."""
        return Budget(fraction * self.seconds_left, fraction * self.work_left, self)
