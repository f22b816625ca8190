"""Tests for the ways in which a relaxation can lack a finite value.

The problem may be infeasible or unbounded, or only the relaxation's moments may have an improving ray.
"""

from dataclasses import replace

import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import normalized
from explorer.caching import cached_per_problem
from explorer.relaxation.bounding.trial import Progress
from explorer.relaxation.certify.putinar import infeasibility_by
from explorer.relaxation.local.rays import find_ray
from explorer.relaxation.local.search import Incumbents, explore
from explorer.relaxation.proving.identities import IdentitySearch, in_double_precision, in_high_precision
from explorer.relaxation.proving.rounding import bounds_contradiction, linear_contradiction
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.point import Ray
from explorer.relaxation.results.tolerances import DESCENT_DETAIL
from explorer.relaxation.sdp import checks
from explorer.relaxation.sdp.program import Relaxation
from explorer.relaxation.sdp.scaling import balanced_scale, scaled
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.base import Attempt, Solver
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.registry import general_bids
from explorer.sparsity.pattern import Pattern

_TOLERANCE = 1e-11


def prove_linear_infeasible(problem: Problem) -> Bound | None:
    """An infeasible bound if the linear equalities or a variable's two bounds contradict each other, or else None."""
    if certificate := linear_contradiction(problem):
        reason = "The linear equalities have no common solution: a combination of them equals −1, in exact arithmetic."
    elif certificate := bounds_contradiction(problem):
        reason = "A variable's lower bound lies above its upper bound: multiples of the two add up to −1, exactly."
    else:
        return None
    return _infeasible(certificate, reason)


def _infeasible(certificate: Certificate, reason: str) -> Bound:
    """The bound that says, by this certificate, that no point is feasible."""
    return Bound("infeasible", reason=reason, certificate=certificate, infeasibility=infeasibility_by(certificate))


@cached_per_problem
def ray_of(problem: Problem) -> Ray | None:
    """A checked ray along which the problem's objective improves without end, or None if none is found."""
    return find_ray(problem, explore(problem).best)


def prove_infeasible(
    pattern: Pattern, incumbents: Incumbents, budget: Budget, allowance: float, progress: Progress
) -> Bound | None:
    """An infeasible bound with the Putinar certificate -1 = Σ σ_j g_j + Σ τ_i h_i, or None if none is found.

    Higher precision follows double precision if it is expected to take at most `allowance` seconds.
    """
    if not pattern.problem.constraints or incumbents.best or ray_of(incumbents.problem):
        return None
    progress("testing for infeasibility")
    # Balanced by the constraints alone, so that points which could satisfy them have a size near 1.
    scale = balanced_scale(replace(pattern.problem, objective=Polynomial()))
    search = IdentitySearch(pattern, scale, budget.share(1 / 2))
    solver: Solver
    certificate, solver = in_double_precision(search, None), search.solver
    if certificate is None and allowance:
        certificate, solver = in_high_precision(search, None, allowance), flint.Flint()
    reason = "With sums of squares as weights the constraints add up to −1, in exact arithmetic."
    if certificate is None:
        return None
    return replace(_infeasible(certificate, reason), solver=solver.name, solver_label=solver.label)


def unbounded_by(solver: Solver) -> Bound:
    """The bound that says that this solver found moments which improve the objective without end."""
    reason = "Checked moments improve the objective without end. That is numerical evidence, not a proof."
    return Bound("no_bound", reason=reason, solver=solver.name, solver_label=solver.label)


def _hides_detail(problem: Problem) -> bool:
    """Whether a coefficient is so near a simple one, as 1 − 10⁻¹² is to 1, that a test for rays may be misled."""
    varying = Polynomial({monomial: c for monomial, c in problem.objective.items() if monomial})
    polynomials = [p for p in (varying, *problem.constraints) if p]
    return checks.is_nearly_simple([*polynomials, *map(normalized, polynomials)], DESCENT_DETAIL)


def _too_fine(solver: Solver) -> Bound:
    """The unresolved bound for a seeming ray that such a coefficient makes doubtful."""
    reason = (
        "In double precision there seems to be no bound. But a coefficient differs from a simple one by less than"
        " that test can see, so the bound may only be very far out."
    )
    return Bound("unresolved", reason=reason, solver=solver.name, solver_label=solver.label)


def find_descent(relaxation: Relaxation, budget: Budget, progress: Progress) -> Bound | None:
    """A bound that says that the relaxation has no finite value, or None if no improving ray of moments is found."""
    pattern, program = relaxation
    balanced = scaled(program, balanced_scale(pattern.problem)).program
    search = checks.descent_program(balanced)
    for solver, cost in general_bids(pattern):
        if not solver.keeps_time and not budget.has_room_for(cost.seconds):
            break
        progress(f"{solver.label}: testing whether there is a bound")
        for answer in solver.guarded_answers(search, Attempt(solver, "moment"), budget.share(1 / 4), _TOLERANCE):
            with np.errstate(all="ignore"):
                if checks.shows_descent(balanced, answer):
                    return _too_fine(solver) if _hides_detail(pattern.problem) else unbounded_by(solver)
        if solver.is_reliable:
            break
    return None
