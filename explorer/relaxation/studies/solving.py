"""What the verb `solve` does, for the command line and the library alike."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.problem import Problem
from explorer.relaxation.bounding.trial import Progress, silent
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers.budget import BRIEF
from explorer.relaxation.solvers.registry import reliable_seconds
from explorer.relaxation.studies import closing
from explorer.relaxation.studies.all_bounds import solve_hierarchy
from explorer.relaxation.studies.conflicts.diagnosis import is_cheap_to_diagnose, with_diagnosis
from explorer.relaxation.studies.reports import pattern_named
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options
from explorer.sparsity.recommendation import build_within_limits


@dataclass(frozen=True)
class Switches:
    """The keywords of `explorer.solve` that say what to do besides finding the bounds."""

    dense: bool = False
    certificate: bool = False
    explain: bool = False
    refine: bool = False
    close_gap: bool = False

    def __post_init__(self) -> None:
        if self.refine and self.close_gap:
            raise InputError("Ask for refining or for closing the gap, not both. Closing the gap refines by itself.")


class Solved(NamedTuple):
    """What `solve` found."""

    hierarchy: Hierarchy
    """The one that the report is about."""
    report: BoundsReport
    way: closing.Closing | None
    """How refining or closing the gap led there."""


def solve_problem(
    problem: Problem, options: Options, settings: Settings, switches: Switches, progress: Progress = silent
) -> Solved:
    """Builds the hierarchy and gives its final report, or that of the relaxation to which it is strengthened."""
    if switches.refine:
        options = closing.options_to_refine(problem, options)
    hierarchy, way = build_within_limits(problem, options, may_switch=switches.close_gap), None
    if switches.refine or switches.close_gap:
        strengthen = closing.refine if switches.refine else closing.close_gap
        *_, way = strengthen(hierarchy, settings, progress, dense=switches.dense, certificate=switches.certificate)
        hierarchy, report = way.hierarchy, way.report
    else:
        # Cells can disagree although the bound equals the dense one, and only that bound shows it.
        dense = switches.dense or (switches.explain and _is_dense_cheap(hierarchy))
        *_, report = solve_hierarchy(
            hierarchy,
            settings,
            dense,
            progress,
            proof="asked" if switches.certificate else "cheap",
            until_met=True,
            diagnose=False,
        )
    if switches.explain:
        progress("comparing the cells of each product")
        report = with_diagnosis(report, hierarchy)
    return Solved(hierarchy, report, way)


def _is_dense_cheap(hierarchy: Hierarchy) -> bool:
    """Whether the dense relaxation is quick enough to be solved unasked."""
    problem = hierarchy.problem
    if not is_cheap_to_diagnose(hierarchy) or len(problem.variables) ** hierarchy.order > 10_000:
        return False
    try:
        return reliable_seconds(pattern_named(hierarchy, "dense")) <= BRIEF
    except LimitError:
        return False
