"""Which solver, form and scale to try, and in what order."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.scaling import Scale, balanced_scale, initial_scale, levelled_scale, scale_from_moments
from explorer.relaxation.sdp.solvers import SCS_ITERATIONS, Form
from explorer.relaxation.verify.checks import Measured
from explorer.relaxation.verify.points import PointSearch
from explorer.sparsity.pattern import Pattern

_CLARABEL_SECONDS, _CLARABEL_SECONDS_CONSTRAINED = 0.4, 5.0
_SCS_LIFT = 6
"""SCS balances its primal and dual residuals sooner when the largest coefficient is near 64 than near 1."""


@dataclass(frozen=True)
class Attempt:
    solver: str
    form: Form
    scale: Scale
    lift: int = 0
    share: float = 1.0
    """The part of the remaining time that it may take."""
    iterations: int = SCS_ITERATIONS
    """For SCS. A limit in seconds would cut it short on a slow or busy machine, just before it succeeds."""
    refines: bool = True
    """Without iterative refinement Clarabel takes about a quarter less time, and is usually as accurate."""


def solver_ranking(pattern: Pattern, chosen: str | None) -> list[str]:
    """Clarabel is the more accurate; SCS goes first where blocks are so large that it is far quicker."""
    # Under constraints SCS needs thousands of iterations, which pays only on larger blocks.
    patience = _CLARABEL_SECONDS_CONSTRAINED if pattern.problem.constraints else _CLARABEL_SECONDS
    slow = cost.estimate(pattern, "CLARABEL").seconds > max(patience, 1.5 * cost.estimate(pattern, "SCS").seconds)
    order = [chosen, *(["SCS", "CLARABEL"] if slow else ["CLARABEL", "SCS"])]
    return [solver for solver in dict.fromkeys(order) if solver and cost.fits(pattern, solver)]


def attempts(
    pattern: Pattern, chosen: str | None, search: PointSearch, latest: Sequence[Measured]
) -> Iterator[Attempt]:
    """Lazy, so that each scale uses the best point and the `latest` answer as they are by then."""
    problem, solvers = pattern.problem, solver_ranking(pattern, chosen)

    clarabel_seconds = cost.estimate(pattern, "CLARABEL").seconds

    def iterations(seconds: float) -> int:
        return round(min(SCS_ITERATIONS, seconds / cost.scs_iteration_seconds(pattern)))

    def usual() -> Scale:
        return initial_scale(problem, search.x)

    def rescaled() -> Scale:
        return scale_from_moments(latest[0].scaled.scale, latest[0].scaled.program, latest[0].y) if latest else usual()

    def levelled() -> Scale:
        return levelled_scale(problem, search.x) or usual()

    for solver in solvers:
        if solver == "SCS":
            # SCS is either quick or hopeless, so it gets only a part of the time that Clarabel would take.
            has_rival = solver != solvers[-1] and not chosen
            seconds = max(0.5, 0.4 * clarabel_seconds) if has_rival else math.inf
            # At the origin the moments vanish, and the moment form starts from a degenerate corner.
            is_origin = search.x is not None and not search.x.any()
            forms: tuple[Form, Form] = ("SOS", "moment") if is_origin else ("moment", "SOS")
            yield Attempt(solver, forms[0], levelled(), _SCS_LIFT, 0.6, iterations(seconds))
            if seconds > 10:
                yield Attempt(solver, forms[1], levelled(), _SCS_LIFT, 0.5, iterations(seconds / 3))
            if not has_rival:
                yield Attempt(solver, "moment", usual(), 0, 0.5)
                yield Attempt(solver, "moment", rescaled(), 0, 1.0 if solver == solvers[-1] else 0.5)
            continue
        forms = ("SOS", "moment") if solver == "CLARABEL" else ("moment", "SOS")
        if solver == "CLARABEL" and clarabel_seconds > _CLARABEL_SECONDS:
            yield Attempt(solver, forms[0], usual(), refines=False)
        yield Attempt(solver, forms[0], usual())
        yield Attempt(solver, forms[0], rescaled())
        yield Attempt(solver, forms[1], usual())
        for scale in (levelled(), (0,) * len(problem.variables), initial_scale(problem, None), balanced_scale(problem)):
            yield from (Attempt(solver, form, scale) for form in forms)
