"""The offer to give a clique to a constraint that holds only in the mean, with what that costs and gains.

A constraint whose variables fit in no clique has no localizing matrix: only its mean under the moments is constrained.
The offer is a button in the inspector, the text beside the graph.
"""

from dataclasses import replace

from explorer.figures.canvas.notes import Inspection
from explorer.figures.canvas.parts import numbers_of
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.ladder import BlockSize
from explorer.sparsity.means import multiplier_degree_in_clique, with_clique
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Analysis, Request
from explorer.web.state.graphs import analysis_of
from explorer.web.state.model import Whose
from explorer.web.state.session import change, state
from explorer.web.state.solving import AUTOMATIC_SECONDS, SOLVE, Solving, solving
from explorer.web.state.transitions import with_options, with_started
from explorer.web.views.structure import block_change


def _selected_constraint(analysis: Analysis, selection: str) -> int | None:
    """Returns the number of the selected constraint if it holds only in the mean, and otherwise None."""
    match numbers_of(selection):
        case "m", [constraint] if constraint in analysis.hierarchy.cover.in_mean:
            return constraint
    return None


def add_clique_offer(analysis: Analysis, solved: Solving, note: Inspection, selection: str) -> None:
    """Adds the offer to the inspector's note, if such a constraint is selected.

    The bound with the clique is found beforehand only where that is quick.
    """
    constraint = _selected_constraint(analysis, selection)
    if constraint is None:
        return
    options, now = with_clique(analysis.hierarchy, constraint), solved.report.levels[0]
    built = analysis_of(Request(analysis.request.text, options), Whose.WITH_CLIQUE, wait=0.3)
    if built.error:
        note.say(f"It cannot have a clique. {built.error}")
    elif built.value is None:
        note.say("Building the blocks that a clique for it would give…")
    else:
        after = built.value.report.levels[0]
        note.offer = f"Give it a clique: {block_change(BlockSize(now.largest), after.largest)}"
        note.say(f"Cost: {now.moments:,} → {after.moments:,} moments at k = 1.")
        if now.bound and built.value.sparse_seconds <= AUTOMATIC_SECONDS:
            after = solving(built.value, Whose.WITH_CLIQUE).report.levels[0]
        gain = _multiplier_gain(analysis.hierarchy, constraint)
        if now.bound and after.bound:
            if str(now.bound) == str(after.bound):
                gain += f" The bound stays {now.bound}."
            else:
                gain += f" Bound: {now.bound} → {after.bound}."
        note.say(gain)


def _multiplier_gain(hierarchy: Hierarchy, constraint: int) -> str:
    """Returns a sentence on the degree that the constraint's multiplier would have in a clique."""
    degree = multiplier_degree_in_clique(hierarchy, constraint)
    if degree == 0:
        return f"Gain: only the larger clique, since at d = {hierarchy.order} its multiplier stays a number."
    return f"Gain: a multiplier of degree {degree} in place of a number."


def take_clique_offer(analysis: Analysis) -> None:
    """Gives the selected constraint a clique, shows that clique, and solves again."""
    problem, constraint = analysis.hierarchy.problem, _selected_constraint(analysis, state().view.select)
    if constraint is None:
        return
    after = with_started(with_options(state(), with_clique(analysis.hierarchy, constraint)), SOLVE)
    if built := analysis_of(after.request, Whose.WITH_CLIQUE, wait=0.0).value:
        clique = built.hierarchy.cover.homes[constraint]
        after = replace(after, view=replace(after.view, step=chordal_step(1), select=f"c:1:{clique}"))
    change(after, f"the clique for {problem.constraint_label(constraint)}")
