"""The offer to make a selected pair of monomials one of the user's chords, or to take such a chord out again.

A chord is an edge that makes a graph chordal. The offer is a button in the inspector, the text beside the graph.
"""

from dataclasses import replace
from typing import NamedTuple

from explorer.figures.canvas.notes import Inspection
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.subjects import VARIABLES
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step, sparse_order_of
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_options


class _Offer(NamedTuple):
    label: str
    chords: tuple[str, ...]
    """The user's chords once the offer is taken."""
    k: int


def _offer_for(hierarchy: Hierarchy, selection: str) -> _Offer | None:
    """Returns the offer for the selection, or None if that is no pair that can become or cease to be a chord."""
    view, problem, chords = state().view, hierarchy.problem, hierarchy.options.chords
    kind, ends = numbers_of(selection)
    if kind != "e" or len(ends) != 2 or view.graph == VARIABLES:
        return None
    graph, constraint = hierarchy.graphs[view.graph], hierarchy.constraint_of(view.graph)
    monomials, edge = (graph.nodes[ends[0]], graph.nodes[ends[1]]), graph.edges.get((ends[0], ends[1]))
    if edge and edge.is_users_chord:
        read = {text: Edit.read_chord(text, problem) for text in chords}
        own = {text for text, chord in read.items() if (chord.graph, {*chord.monomials}) == (constraint, {*monomials})}
        rest = tuple(text for text in chords if text not in own)
        return _Offer("Take this chord out", rest, sparse_order_of(edge.step))
    k = hierarchy.k_at(view.step)
    is_missing = edge is None or edge.step > chordal_step(k)
    if not is_missing or k not in graph.unedited or hierarchy.options.extension == "maximal":
        return None
    return _Offer("Choose it as a chord", (*chords, Edit(constraint, k, monomials).text(problem)), k)


def add_chord_offer(hierarchy: Hierarchy, note: Inspection, selection: str) -> None:
    """Adds the offer's button to the inspector's note, if the selection has an offer.

    A missing pair is offered as a chord only at a sparse order whose chords the extension had to choose.
    """
    if offer := _offer_for(hierarchy, selection):
        note.offer = offer.label


def take_chord_offer(hierarchy: Hierarchy) -> None:
    """Changes the user's chords, and shows the graph that this changes, with the pair still selected."""
    view = state().view
    if offer := _offer_for(hierarchy, view.select):
        after = with_options(state(), replace(state().request.options, chords=offer.chords))
        change(replace(after, view=replace(view, step=chordal_step(offer.k))), "the change of your chords")
