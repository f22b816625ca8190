"""The split: a solved Gram matrix, parted into its blocks and their squares, as a Streamlit component.

It shares its selection with a canvas, and its JavaScript is under assets/split. A summand is one block's matrix, and a
window is the few summands and rows that fit on the screen.
"""

from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from explorer.algebra.monomial import Monomial
from explorer.caching import bounded_cache
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.subjects import VARIABLES, position_of
from explorer.figures.split.drawing import draw_split
from explorer.figures.split.gram import GramSum, Seat, seats_of
from explorer.figures.split.window import Window, window_on
from explorer.relaxation.results.bound import Bound
from explorer.sparsity.hierarchy import Hierarchy
from explorer.web.routes import asset
from explorer.web.state.model import Viewpoint
from explorer.web.state.session import move, state, visit
from explorer.web.state.view import View
from explorer.web.views.components import Component
from explorer.web.views.elements import say

_BYTES_A_BLOCK = 1_000
_INTRODUCTION = (
    "The solver bounds the objective f by a number λ, with a Gram matrix Q: a cell stands for its number × row × "
    "column, so four 1s on the rows 1, x are 1 + 2x + x². Each block of Q is PSD (it has no negative eigenvalue), "
    "and so a sum of squares: that one is (1 + x)²."
)


class _Framing(NamedTuple):
    """The last window, and what it was a window on."""

    name: str
    window: Window


@cache
def _component() -> Component:
    return Component(
        "tsp_split", html='<div class="split"></div>', css=asset("split/split.css"), js=asset("split/split.js")
    )


def _gram_bytes(gram: GramSum, *_: object) -> int:
    return sum(_BYTES_A_BLOCK + summand.matrix.nbytes for summand in gram.summands)


@bounded_cache(megabytes=48, key=lambda name, *_: name, estimate=_gram_bytes)
def _gram(_name: str, hierarchy: Hierarchy, k: int, constraint: int, bound: Bound) -> GramSum:
    return GramSum(hierarchy.problem, constraint, seats_of(hierarchy, k, constraint), bound)


@bounded_cache(megabytes=4, key=lambda name, *_: name)
def _drawing(_name: str, hierarchy: Hierarchy, k: int, graph: int, gram: GramSum, window: Window) -> dict[str, Any]:
    return asdict(draw_split(hierarchy, k, graph, gram, window))


def split(
    hierarchy: Hierarchy,
    identity: str,
    viewpoint: Viewpoint,
    bound: Bound | None,
    clique: int = 0,
    *,
    is_introduced: bool = False,
) -> None:
    """Draws the Gram matrix of the view's graph and sparse order, in blocks and squares. A click moves the view.

    `identity` tells hierarchies apart, and `bound` is that sparse order's, or None before it is solved.
    `clique` is the graph's chosen clique, counted from 0, which is lit unless the view selects another.
    `is_introduced` says that the page has explained Q, PSD and λ itself.
    """
    view = viewpoint.view_in(state())
    k, graph = hierarchy.k_at(view.step), position_of(view.graph)
    if bound is None or not bound.blocks:
        say(_why_not(bound, k), "muted")
        return
    if not is_introduced:
        say(_INTRODUCTION, "muted")
    constraint = hierarchy.constraint_of(graph)
    name = f"{identity}/{k}/{constraint}/{bound.value}/{bound.solver}"
    gram = _gram(name, hierarchy, k, constraint, bound)
    centre, wanted = _selected(hierarchy, gram, view, clique)
    window = _window(name, gram, centre, wanted)
    name = f"{name}/{graph}/{hash(window)}"
    _show(_drawing(name, hierarchy, k, graph, gram, window), name, viewpoint, window, centre, wanted)


def _show(
    drawing: dict[str, Any], name: str, viewpoint: Viewpoint, window: Window, centre: int, wanted: list[Monomial]
) -> None:
    """Sends the drawing to the browser, with the summand `centre` and the cell of the `wanted` monomials lit."""
    parts = (*drawing["cells"], *drawing["blocks"])
    targets = [part[name] for part in parts for name in ("target", "next_rows") if part.get(name)]

    def picked() -> None:
        message = st.session_state["split"].get("pick")
        if isinstance(message, dict) and message.get("target") in targets:
            move(viewpoint, **targets[targets.index(message["target"])], focus="")

    rows = sorted(window.rows.index(monomial) for monomial in wanted)
    cell = None
    if rows:
        cell = [rows[0], rows[-1]]
    data = {
        "id": name,
        "revision": f"{visit().revision}/{viewpoint.view_in(state()).select}",
        "drawing": drawing,
        "block": window.summands.index(centre),
        "cell": cell,
        "isPresenting": state().present,
    }
    _component()(key="split", data=data, on_pick_change=picked)


def _why_not(bound: Bound | None, k: int) -> str:
    """Returns a sentence on why sparse order k has no matrix to show."""
    if bound is None:
        return f"Once sparse order k = {k} is solved, its matrix stands here, parted into blocks and squares."
    if bound.value is not None:
        return "This bound needs no squares, so there is no matrix to split."
    return f"There is no matrix to split, since k = {k} gives no number ({bound}). {bound.reason}"


def _selected(hierarchy: Hierarchy, gram: GramSum, view: View, clique: int) -> tuple[int, list[Monomial]]:
    """Returns the summand to light, and the monomials of the selected node or edge if some summand holds them."""
    kind, numbers = numbers_of(view.select)
    graph = position_of(view.graph)
    seat, wanted = Seat(graph, clique), []
    if kind == "c" and numbers:
        seat = Seat(graph, numbers[-1])
    if view.graph == VARIABLES:
        seat = Seat(hierarchy.moment_graph_of(seat.clique), 0)
    elif kind in ("n", "e") and numbers and max(numbers) < len(nodes := hierarchy.graphs[graph].nodes):
        wanted = [nodes[number] for number in numbers[:2]]
    candidates: Sequence[int] = range(len(gram.summands))
    if wanted and (holders := gram.holding(wanted)):
        candidates = holders
    else:
        wanted = []
    centre = next((number for number in candidates if seat in gram.summands[number].seats), candidates[0])
    return centre, wanted


def _window(name: str, gram: GramSum, centre: int, wanted: list[Monomial]) -> Window:
    """Returns the window on the summand `centre`. It stays the last one if the wanted cell is in sight there."""
    last: _Framing | None = st.session_state.get("split_framing")
    if last and last.name == name and wanted and centre in last.window.summands and {*wanted} <= {*last.window.rows}:
        return last.window
    window = window_on(gram, centre, wanted)
    st.session_state["split_framing"] = _Framing(name, window)
    return window
