"""The list of SDP solvers, and the choice among them by the cost that each declares.

A `Pattern` is the list of a relaxation's blocks. A general solver takes any SDP in double precision. A reliable one is
so robust that its failure is evidence against a bound.
"""

from __future__ import annotations

from typing import Generic, NamedTuple, TypeVar

from explorer.algebra.errors import InputError
from explorer.relaxation.sdp.cost import LARGEST_BLOCK, MEMORY_LIMIT, Cost, duration
from explorer.relaxation.solvers import clarabel, external, flint, schur, scs
from explorer.relaxation.solvers.base import FloatSolver, Situation, Solver
from explorer.sparsity.pattern import Pattern

SOLVERS: list[Solver] = [
    clarabel.Clarabel(),
    scs.Scs(),
    schur.Schur(),
    flint.Flint(),
]
_GIGABYTE = 1e9
SomeSolver = TypeVar("SomeSolver", bound=Solver)


class Bid(NamedTuple, Generic[SomeSolver]):
    """A solver that takes a relaxation, and what that costs it."""

    solver: SomeSolver
    cost: Cost


def installed_solvers() -> tuple[str, ...]:
    """The names that a user can choose from."""
    own = [solver.name for solver in SOLVERS if solver.can_be_named]
    return tuple(dict.fromkeys([*own, *external.known_to_cvxpy()]))


def solver_named(name: str | None) -> Solver | None:
    """Returns the solver with this name, or None for the automatic choice. Raises `InputError` for an unknown name."""
    if name is None or name.lower() == "auto":
        return None
    for solver in SOLVERS:
        if solver.can_be_named and solver.name == name.upper():
            return solver
    if name.upper() not in external.known_to_cvxpy():
        raise InputError(f"'{name[:40]}' is not an installed SDP solver. Use auto, {', '.join(installed_solvers())}.")
    return external.External(name.upper())


def ranked_bids(situation: Situation, chosen: Solver | None = None) -> list[Bid[Solver]]:
    """Returns the solvers that take the relaxation within the limits: the chosen one, and then the others by rank."""
    if situation.pattern.largest > LARGEST_BLOCK:
        return []
    solvers = SOLVERS
    if chosen is not None and chosen not in SOLVERS:
        solvers = [chosen, *SOLVERS]
    bids = [Bid(s, cost) for s in solvers if (cost := s.cost(situation)) and cost.memory <= MEMORY_LIMIT]
    return sorted(bids, key=lambda bid: (bid.solver != chosen, bid.solver.rank(situation, bid.cost)))


def general_bids(pattern: Pattern) -> list[Bid[FloatSolver]]:
    """Returns the general solvers that take these blocks within the limits, by rank."""
    situation = Situation(pattern)
    bids = [bid for bid in _general_costs(pattern) if _fits(pattern, bid.cost)]
    return sorted(bids, key=lambda bid: bid.solver.rank(situation, bid.cost))


def reliable_seconds(pattern: Pattern) -> float:
    """Returns the seconds that the quickest reliable solver is expected to take, or infinity if none can."""
    return min((cost.seconds for solver, cost in general_bids(pattern) if solver.is_reliable), default=float("inf"))


def expected_seconds(pattern: Pattern) -> float:
    """Returns the seconds that the quickest solver is expected to take, or 0 if the relaxation is too large."""
    if not general_bids(pattern):
        return 0.0
    return min(cost.seconds for _, cost in ranked_bids(Situation(pattern)))


def refusal(pattern: Pattern, chosen: Solver | None = None) -> str:
    """Returns sentences on why the relaxation is too large for the chosen solver, or for all.

    Returns "" if it is not.
    """
    solver: Solver
    solver, cost = min(_general_costs(pattern), key=lambda bid: bid.cost.memory)
    if chosen and (own := chosen.cost(Situation(pattern))):
        solver, cost = chosen, own
    if _fits(pattern, cost):
        return ""
    return (
        f"With a largest block of {pattern.largest:,}, {solver.label} would need about "
        f"{cost.memory / _GIGABYTE:,.1f} GB and {duration(cost.seconds)}. "
        f"The limits are {MEMORY_LIMIT / _GIGABYTE:.0f} GB and blocks of {LARGEST_BLOCK}."
    )


def _general_costs(pattern: Pattern) -> list[Bid[FloatSolver]]:
    """Returns the cost for each general solver, whether it is within the limits or not."""
    general = [solver for solver in SOLVERS if isinstance(solver, FloatSolver) and solver.is_general]
    return [Bid(s, cost) for s in general if (cost := s.cost(Situation(pattern)))]


def _fits(pattern: Pattern, cost: Cost) -> bool:
    return pattern.largest <= LARGEST_BLOCK and cost.memory <= MEMORY_LIMIT
