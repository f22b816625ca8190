"""How a relaxation can lack a finite value: the constraints contradict each other, or a ray or moments descend."""

import time
from dataclasses import replace

import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.relaxation.local import Found, explore
from explorer.relaxation.local.rays import find_ray
from explorer.relaxation.results.bound import PRECISE, Bound
from explorer.relaxation.results.point import Ray
from explorer.relaxation.sdp import checks, cost
from explorer.relaxation.sdp.program import Relaxation
from explorer.relaxation.sdp.scaling import balanced_scale, scaled
from explorer.relaxation.sdp.solvers import answers
from explorer.relaxation.studies import identities
from explorer.relaxation.studies.plan import solver_ranking
from explorer.relaxation.studies.rounding import linear_contradiction
from explorer.relaxation.studies.trial import Progress
from explorer.sparsity.pattern import Pattern

DESCENT = "No certificate of this shape exists for any bound: checked moments improve the objective without end."


def linear_emptiness(pattern: Pattern) -> Bound | None:
    certificate = linear_contradiction(pattern.problem)
    reason = "The linear equalities have no common solution: a combination of them equals −1, in exact arithmetic."
    return Bound("infeasible", reason=reason, certificate=certificate) if certificate else None


@cached_per_problem
def ray_of(problem: Problem) -> Ray | None:
    return find_ray(problem, explore(problem).x)


def emptiness(pattern: Pattern, found: Found, deadline: float, budget: float, progress: Progress) -> Bound | None:
    """Seeks -1 = Σ σ_j g_j + Σ τ_i h_i. `budget` is for higher precision."""
    if not pattern.problem.constraints or found.best or ray_of(found.problem):
        return None
    progress("testing for infeasibility")
    # Balanced by the constraints alone, so that points which could satisfy them have a size near 1.
    scale, now = balanced_scale(replace(pattern.problem, objective=Polynomial())), time.monotonic()
    shape = identities.Shape(pattern, scale, now + (deadline - now) / 2)
    certificate, solver = identities.in_double_precision(shape, None), shape.solver
    if certificate is None and budget:
        certificate, solver = identities.in_high_precision(shape, None, budget), PRECISE
    reason = "With sums of squares as weights the constraints add up to −1, in exact arithmetic."
    return Bound("infeasible", reason=reason, solver=solver, certificate=certificate) if certificate else None


def descent(relaxation: Relaxation, deadline: float, progress: Progress) -> Bound | None:
    pattern, program = relaxation
    balanced = scaled(program, balanced_scale(pattern.problem)).program
    search = checks.descent_program(balanced)
    for solver in solver_ranking(pattern, None):
        if solver != "SCS" and cost.estimate(pattern, solver).seconds > deadline - time.monotonic():
            break
        progress(f"{solver}: testing whether there is a bound")
        now = time.monotonic()
        for answer in answers(search, solver, "moment", now + (deadline - now) / 4, 1e-11):
            with np.errstate(all="ignore"):
                if checks.proves_descent(balanced, answer):
                    return Bound("no_bound", reason=DESCENT, solver=solver)
        if solver == "CLARABEL":
            break
    return None
