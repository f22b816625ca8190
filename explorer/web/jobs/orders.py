"""A hierarchy order by order: its first sparse orders are drawn and solved without the later ones."""

from contextlib import suppress
from dataclasses import replace

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limited, limits
from explorer.algebra.problem import Problem
from explorer.figures.canvas.guide import LARGEST_GUIDE
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.studies.all_bounds import with_unneeded_levels
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Edit
from explorer.web.jobs.analysis import Request


def cut_at(request: Request, problem: Problem, k: int) -> Request:
    """Returns a request for only the sparse orders up to k, or the request itself if it cannot be cut there.

    It cannot where the first orders depend on the later ones: through a reduced basis under constraints, or an edit at
    a later order.
    """
    options = request.options
    if options.max_k is not None and options.max_k <= k:
        return request
    if problem.constraints and options.basis not in (None, "standard"):
        return request
    if any(Edit.read(text, problem).k > k for text in options.edits):
        return request
    return Request(request.text, replace(options, max_k=k))


def short_hierarchy(request: Request, problem: Problem) -> Hierarchy | None:
    """Returns the whole hierarchy if it has so few edges that it is quick to build, and otherwise None."""
    with suppress(LimitError), limited(replace(limits(), edges=LARGEST_GUIDE)):
        return build(problem, request.options).require_complete()
    return None


def with_later_orders(report: BoundsReport, whole: BoundsReport) -> BoundsReport:
    """Returns the report of a cut hierarchy, extended by the later sparse orders of the unsolved report `whole`.

    Those orders are left without a bound, or marked as not needed.
    """
    if len(report.levels) == len(whole.levels) and report.options == whole.options:
        return report
    levels = (*report.levels, *whole.levels[len(report.levels) :])
    return with_unneeded_levels(replace(report, levels=levels, stable_at=whole.stable_at, options=whole.options))
