"""The time budget of a solve, and the four durations by which every choice of effort is made."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

INSTANT = 0.2
"""Seconds that nobody notices. Work this quick is done for accuracy alone."""
BRIEF = 0.7
"""Work this quick is done unasked, such as a proof."""
NOTICEABLE = 3.0
"""After this long, an acceptable result is not improved on."""
PATIENT = 6.0
"""What may be spent unasked where there would otherwise be no result."""
_LEAST = 0.01


@dataclass(frozen=True)
class Budget:
    """Some seconds, counted from its creation."""

    seconds: float
    start: float = field(default_factory=time.monotonic)

    @property
    def spent(self) -> float:
        return time.monotonic() - self.start

    @property
    def left(self) -> float:
        return self.seconds - self.spent

    @property
    def is_spent(self) -> bool:
        return self.left < 0

    @property
    def solver_limit(self) -> float:
        """What is left, as a solver's own time limit. To solvers, 0 means no limit."""
        return max(_LEAST, self.left)

    def share(self, fraction: float) -> Budget:
        """A budget for one step: this fraction of what is left."""
        return Budget(fraction * self.left)
