"""Plans the attempts at one relaxation: which solver, form and scale to try, and in what sequence."""

from dataclasses import replace
from enum import Enum, auto

from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.checks import Measured
from explorer.relaxation.sdp.scaling import Scale, balanced_scale, initial_scale, levelled_scale, scale_from_moments
from explorer.relaxation.solvers.base import Attempt, Phase, ScaleRule, Situation, Solver
from explorer.relaxation.solvers.registry import ranked_bids

_MUCH_SLOWER = 10


class Purpose(Enum):
    """What a bound is wanted for. That decides how much effort it gets."""

    REPORT = auto()
    """It is shown to the user, and gets every attempt that may improve it."""
    SCREENING = auto()
    """It matters only if it can meet the best point. Far from that, the first answer that passes the checks will do."""
    MOMENTS = auto()
    """As for screening, but its moments are read too. An interior-point method gives those more accurately."""


def plan_attempts(situation: Situation, chosen: Solver | None) -> list[Attempt]:
    """Every solver's attempts, by phase and then by the solver's rank.

    The ranking is trusted down to the solver that the user chose, or else to the first reliable one. General solvers
    after that are long shots, and of the special ones only higher precision stays. Before or after, a first-order
    solver gets only a share of the trusted one's time: what that one cannot solve, more iterations seldom do.
    """
    bids = ranked_bids(situation, chosen)
    anchor = next((bid for bid in bids if bid.solver == chosen or bid.solver.is_reliable), None)
    attempts: list[Attempt] = []
    for place, (solver, _) in enumerate(bids):
        if anchor is None or solver == anchor.solver:
            attempts += solver.attempts(situation)
            continue
        for attempt in solver.attempts(replace(situation, rival_seconds=anchor.cost.seconds)):
            if place < bids.index(anchor) or attempt.is_second_opinion:
                attempts.append(attempt)
            elif solver.is_general:
                attempts.append(replace(attempt, phase=Phase.LONG_SHOT))
    return sorted(attempts, key=lambda attempt: attempt.phase)


def with_interior_point_first(attempts: list[Attempt], situation: Situation) -> list[Attempt]:
    """The attempts with one of an interior-point method in front, unless that is much slower than the first."""
    interior = next((attempt for attempt in attempts if not attempt.solver.is_first_order), None)
    if interior is None:
        return attempts
    cost, first_cost = interior.solver.cost(situation), attempts[0].solver.cost(situation)
    if cost and first_cost and cost.seconds <= _MUCH_SLOWER * first_cost.seconds:
        return [interior, *(other for other in attempts if other is not interior)]
    return attempts


def scale_for(rule: ScaleRule, problem: Problem, point: Floats | None, latest: Measured | None) -> Scale:
    """The size of each variable, from the best point, the latest answer's moments, or the coefficients."""
    if rule == "none":
        return (0,) * len(problem.variables)
    if rule == "balanced":
        return balanced_scale(problem)
    if rule == "coefficients":
        return initial_scale(problem, None)
    if rule == "moments" and latest:
        return scale_from_moments(latest.scaled.scale, latest.scaled.program, latest.y)
    if rule == "levelled" and (levelled := levelled_scale(problem, point)):
        return levelled
    return initial_scale(problem, point)
