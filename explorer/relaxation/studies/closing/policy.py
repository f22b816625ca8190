"""Which candidate the search takes next. This is a pure function of what the candidates offer.

All seconds here are estimates from the sizes of relaxations. Nothing reads the clock, so a problem takes the same
steps on a slow machine as on a quick one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto

from explorer.relaxation.solvers.budget import BRIEF, NOTICEABLE

_ORDER_PENALTY = 3
"""A relaxation of the next order goes first only if it is this many times cheaper."""
_WAITING_RATIO = 3
"""A slow candidate gives up its turn if a route is this many times cheaper."""


class Turn(IntEnum):
    """When a candidate wants to be taken. Within one turn the queue's sequence holds, unless the cost decides."""

    FIRST = auto()
    MOVE = auto()
    AFTER_MOVES = auto()
    NEW_START = auto()
    """It starts the moves anew, so those of the current relaxation come before it."""
    BY_COST = auto()
    """The routes, and the moves that have waited for one. The cheapest goes first."""
    AFTER_ROUTES = auto()
    RETRY = auto()
    IF_TIME_IS_LEFT = auto()
    """It would take much of the time limit. The quickest goes first."""
    LAST = auto()


@dataclass(frozen=True)
class Offer:
    """What a candidate says of itself: when it wants to be taken, and what it costs."""

    turn: Turn
    seconds: float = 0.0
    """The estimate for an answer that passes the checks."""
    least_seconds: float = 0.0
    """The estimate if all goes well."""
    order: int = 1
    """The relaxation order."""
    preference: tuple[int, ...] = ()
    """Of two candidates that cost the same, the one with the smaller tuple goes first."""
    is_built: bool = True
    """If False, the seconds are those of building the relaxation, and what it costs to solve is not known yet."""

    @property
    def cost(self) -> float:
        """The seconds with a penalty for each order. All quick relaxations of one order cost the same."""
        return max(self.seconds, BRIEF) * _ORDER_PENALTY**self.order


def choose_next(offers: Sequence[Offer | None], most_seconds: float) -> int | None:
    """The position of the offer to take next, or None if there is none. A candidate that does not apply offers None.

    Offers are taken turn by turn, with two exceptions. A slow offer waits while a route is much cheaper, and one that
    needs more than `most_seconds` waits until the others are used up.

    >>> route = Offer(Turn.BY_COST, seconds=1)
    >>> choose_next([route, Offer(Turn.MOVE, seconds=2)], most_seconds=15)
    1
    >>> choose_next([route, Offer(Turn.MOVE, seconds=10)], most_seconds=15)
    0
    """
    standing = {place: _deferred_if_too_slow(offer, most_seconds) for place, offer in enumerate(offers) if offer}
    in_sequence = sorted(standing, key=lambda place: _sort_key(standing[place]))
    cheapest_route = next((place for place in in_sequence if standing[place].turn == Turn.BY_COST), None)
    for place in in_sequence:
        if cheapest_route is None or not _waits_for(standing[place], standing[cheapest_route]):
            return place
        if not standing[cheapest_route].is_built:
            # Only building the route shows whether it really is cheaper.
            return cheapest_route
    return None


def _deferred_if_too_slow(offer: Offer, most_seconds: float) -> Offer:
    """The offer, moved to a late turn if it needs more than so many seconds."""
    if offer.least_seconds > most_seconds:
        return replace(offer, turn=max(offer.turn, Turn.IF_TIME_IS_LEFT))
    return offer


def _sort_key(offer: Offer) -> tuple[float, ...]:
    """The offer's turn, and then what decides within that turn."""
    if offer.turn == Turn.BY_COST:
        return offer.turn, offer.cost, *offer.preference
    if offer.turn == Turn.IF_TIME_IS_LEFT:
        return offer.turn, offer.least_seconds
    return (offer.turn,)


def _waits_for(offer: Offer, route: Offer) -> bool:
    """Whether an offer whose turn has come is slow, and so much dearer than this route that the route goes first."""
    return offer.turn < Turn.BY_COST and offer.seconds > NOTICEABLE and _WAITING_RATIO * route.cost <= offer.cost
