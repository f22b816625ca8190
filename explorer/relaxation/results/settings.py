"""What a user can choose about solving."""

import math
from dataclasses import dataclass

from explorer.algebra.errors import InputError

DEFAULT_TIME_LIMIT = 240.0


@dataclass(frozen=True)
class Settings:
    solver: str | None = None
    """The name of an SDP solver. None or "auto" leaves the choice to the program."""
    time_limit: float = DEFAULT_TIME_LIMIT
    """Seconds for each relaxation, over all attempts."""

    def __post_init__(self) -> None:
        if not 0 < self.time_limit < math.inf:
            raise InputError("The time limit must be a positive number of seconds.")
