"""The canvas, the interactive picture of a hierarchy's graphs, as a Streamlit component.

Its JavaScript is under assets/canvas. The browser steps through a graph by itself and reports its view: the graph, the
step and the selection. The server answers with the inspector's note, the text that explains the selection.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from explorer.figures.canvas.bundle import canvas_file, canvas_script, vis_network
from explorer.figures.canvas.conflicts import ConflictLayer
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.notes import Inspection
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.subjects import VariableSubject, drawable, position_of
from explorer.relaxation.results.conflict import Diagnosis
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.ladder import Ladder
from explorer.sparsity.options import Edit
from explorer.web.jobs.layouts import Layouts
from explorer.web.state.arrival import write_link
from explorer.web.state.model import OWN_GRAPHS, Viewpoint
from explorer.web.state.session import change, choose, state, visit
from explorer.web.state.view import View
from explorer.web.views.canvas_data import cached_scene, pictures_in_view, pin_json, sheet_json
from explorer.web.views.components import Component


@dataclass(frozen=True)
class Beside:
    """The relaxation that the user has pinned, which the canvas draws beside the current one."""

    hierarchy: Hierarchy
    identity: str
    outcomes: Sequence[Sequence[str]]
    """The bounds in words, first of the pinned and then of the current relaxation."""


@dataclass(frozen=True)
class Overlay:
    """What a solve adds to the canvas: the ranks of blocks, and conflicts, which are moments that no point has."""

    diagnosis: Diagnosis | None
    step: int
    """The first step at which its conflicts are drawn."""
    sentence: str = ""
    """If there is one, the canvas is about the solve: this sentence and the `news` replace those of the step."""
    news: Sequence[Edit] = ()
    """The edges to highlight as new."""
    rounds: Sequence[str] = ()
    """Labels that replace the stepper's stops. A click on one sends the signal `round:N`."""
    round: int = 0

    @classmethod
    def of_ranks(cls, report: BoundsReport) -> Overlay | None:
        """Returns the overlay with the ranks but no conflicts, or None if the report has no diagnosis."""
        if report.diagnosis is None:
            return None
        return cls(replace(report.diagnosis, conflicts=()), 0)

    @classmethod
    def at_end(cls, report: BoundsReport, hierarchy: Hierarchy) -> Overlay | None:
        """Returns the overlay that shows the last sparse order's conflicts at the last step, or else only the ranks.

        There the conflicts say why a stable hierarchy is not exact.
        """
        if report.diagnosis and report.diagnosis.k == hierarchy.last_k:
            return cls(report.diagnosis, hierarchy.last_step)
        return cls.of_ranks(report)

    def to_browser(self, hierarchy: Hierarchy, graph: int, conflicts: ConflictLayer | None) -> dict[str, object]:
        """Returns the overlay of one graph, as the browser takes it."""
        index, constraint = hierarchy.graphs[graph].splitter.index, hierarchy.constraint_of(graph)
        own = (edit.monomials for edit in self.news if edit.graph == constraint and len(edit.monomials) == 2)
        cells = conflicts.cells() if conflicts else []
        return {
            "step": min(self.step, hierarchy.last_step),
            "cells": cells,
            "sentence": self.sentence,
            "news": [sorted((index[a], index[b])) for a, b in own if a in index and b in index],
            "rounds": list(self.rounds),
            "round": self.round,
        }


class Graphs(NamedTuple):
    """The hierarchy to draw, with what has been worked out for its picture already."""

    hierarchy: Hierarchy
    identity: str
    """A name that no other hierarchy has. The caches of the server and the browser go by it."""
    scene: str = ""
    """The moment graph as JSON, if that has been made."""
    layouts: Layouts | None = None


class Extras(NamedTuple):
    """What is shown with the graph."""

    bounds: Mapping[int, str] | None = None
    """The bound of each sparse order, in words."""
    ladder: Ladder | None = None
    """The largest block under each kind of sparsity."""
    overlay: Overlay | None = None
    beside: Beside | None = None


class Controls(NamedTuple):
    """How the canvas looks, and what it offers to press."""

    mode: str = ""
    """Words that choose its style for the page and for presenting, as `display_mode` gives them."""
    steps: Sequence[int] = ()
    """If there are any, they are the only steps to stop at."""
    hidden: Sequence[str] = ()
    """Classes of canvas.html to leave out."""
    can_pin: bool = False


class Handlers(NamedTuple):
    """What the page does when the user acts on the canvas."""

    on_signal: Callable[[str], None] | None = None
    """It gets the name of a key or a button that the canvas leaves to the page, such as "escape" or "pin"."""
    on_edit: Callable[[str], None] | None = None
    """It gets the text of an edit. Without it, the graph cannot be edited."""
    add_offer: Callable[[Inspection, str], None] | None = None
    """It gets the inspector's note and the selection, and may add to the note what takes a job to find out."""
    redraws_page: bool = False
    """Whether more than the canvas depends on the step and the selection, so that each redraws the whole page."""


class _Components(NamedTuple):
    library: Any
    """Loads vis-network, which pans and zooms."""
    loader: Component
    """Hands one large JSON text to the canvas."""
    canvas: Component


@cache
def _components() -> _Components:
    loader = canvas_file("loader.js")
    html, css = canvas_file("canvas.html"), canvas_file("canvas.css")
    return _Components(
        st.components.v2.component("tsp_library", js=f"{vis_network()}\n;\n{loader}"),
        Component("tsp_loader", js=loader),
        Component("tsp_canvas", html=html, css=css, js=canvas_script("component.js")),
    )


def load_library() -> None:
    """Sends the browser the library that every canvas needs."""
    _components().library(key="vis_network")


def leave_presentation(signal: str) -> None:
    """Ends presentation mode if the canvas's signal is the Escape key."""
    if signal == "escape":
        choose(present=False)


@st.fragment
def canvas(
    graphs: Graphs,
    viewpoint: Viewpoint = OWN_GRAPHS,
    *,
    extras: Extras,
    controls: Controls,
    handlers: Handlers,
) -> None:
    """Draws the canvas at the view that `viewpoint` names in the state.

    It is a fragment, so a step or a selection runs only this function again.
    """
    if st.session_state.pop("canvas_redraws_page", False):
        st.rerun()

    view = viewpoint.view_in(state()).within(graphs.hierarchy)
    shown = _shown_graph(graphs, view, extras)
    view = replace(view, step=min(view.step, shown.hierarchy.last_step))
    view, note = _explain_selection(shown, view, extras.overlay, handlers)
    view = _without_missing_focus(shown, view)
    change(viewpoint.moved(state(), view))

    data = {
        "scene": shown.scene_name,
        "pictures": shown.pictures_name,
        "revision": _revision(graphs.identity),
        "view": view.to_browser(),
        "note": note and asdict(note),
        **_extras_data(extras, shown),
        **_control_data(controls),
        "editable": handlers.on_edit is not None,
    }
    _components().canvas(
        key="canvas",
        data=data,
        on_view_change=lambda: _take_report(graphs.identity, viewpoint, handlers),
    )
    _send_large_texts(graphs, shown, view)
    write_link()


class _ShownGraph(NamedTuple):
    """The one graph that is in view."""

    hierarchy: Hierarchy
    """The hierarchy that holds it. The variable graph has one of its own."""
    position: int
    conflicts: ConflictLayer | None
    pairing: Pairing | None
    """Its match with the pinned graph, if there is one."""
    scene_name: str
    pictures_name: str

    def sheet_name(self, view: View) -> str:
        return f"{self.pictures_name}/{view.focus}/{view.level}"


def _shown_graph(graphs: Graphs, view: View, extras: Extras) -> _ShownGraph:
    """Returns the view's graph, with its conflicts, its pinned partner and the names of its cached texts."""
    hierarchy, position = drawable(graphs.hierarchy, view.graph), position_of(view.graph)
    overlay, beside = extras.overlay, extras.beside
    conflicts = None
    if overlay and overlay.diagnosis:
        conflicts = ConflictLayer(graphs.hierarchy, overlay.diagnosis, hierarchy, position)
    scene_name = f"{graphs.identity}-{view.graph}"
    if isinstance(hierarchy, VariableSubject) and hierarchy.following is None:
        scene_name += "-alone"
    pairing, pictures_name = None, scene_name
    if beside and (pairing := Pairing.of(hierarchy, position, beside.hierarchy)):
        pictures_name += f"+{beside.identity}"
    return _ShownGraph(hierarchy, position, conflicts, pairing, scene_name, pictures_name)


def _note_on_selection(shown: _ShownGraph, view: View) -> Inspection | None:
    """Returns the inspector's note on the selection, with what the solve has to add. None if nothing is selected."""
    note = None
    if view.select:
        note = inspect(shown.hierarchy, shown.position, view.step, view.select)
    if shown.conflicts is None:
        return note
    if note and (rank := shown.conflicts.rank_sentence(view.select)):
        note.say(rank)
    return note or shown.conflicts.note(view.select)


def _explain_selection(
    shown: _ShownGraph, view: View, overlay: Overlay | None, handlers: Handlers
) -> tuple[View, Inspection | None]:
    """Returns the view, cleared of a selection that names nothing, and the note for the inspector.

    With nothing selected, a canvas that is about a solve gets an overview of the conflicts.
    """
    note = _note_on_selection(shown, view)
    if note is not None:
        if handlers.add_offer:
            handlers.add_offer(note, view.select)
        return view, note
    if overlay and overlay.sentence and shown.conflicts and shown.conflicts.diagnosis.conflicts:
        note = shown.conflicts.overview()
    return replace(view, select=""), note


def _without_missing_focus(shown: _ShownGraph, view: View) -> View:
    """Returns the view of the whole graph if the part that it has opened does not exist, and otherwise the view."""
    if view.focus and not pictures_in_view(shown.sheet_name(view), shown.hierarchy, view, shown.pairing)[0].part.key:
        return replace(view, focus="")
    return view


def _extras_data(extras: Extras, shown: _ShownGraph) -> dict[str, object]:
    """Returns the extras as the browser takes them."""
    bounds, ladder, overlay, beside = extras
    outcomes = None
    if beside and shown.pairing:
        outcomes = beside.outcomes
    return {
        "outcomes": outcomes,
        "bounds": dict(bounds or {}),
        "overlay": overlay and overlay.to_browser(shown.hierarchy, shown.position, shown.conflicts),
        "ladder": [
            {"kind": kind, "size": str(size), "isChosen": kind == shown.hierarchy.options.sparsity}
            for kind, size in (ladder or {}).items()
        ],
    }


def _control_data(controls: Controls) -> dict[str, object]:
    """Returns the controls as the browser takes them."""
    hidden = list(controls.hidden)
    if not controls.can_pin:
        hidden.append("pin")
    return {"steps": list(controls.steps), "hidden": hidden, "mode": controls.mode}


def _send_large_texts(graphs: Graphs, shown: _ShownGraph, view: View) -> None:
    """Sends the node positions, the scene and the pinned graph.

    Each is an element of its own, which a step leaves unchanged, so that the browser can keep it.
    """
    sheet_name = shown.sheet_name(view)
    pictures = pictures_in_view(sheet_name, shown.hierarchy, view, shown.pairing)
    sheet = sheet_json(sheet_name, pictures, graphs.layouts or {})
    if graphs.scene and view.graph == 0:
        scene = graphs.scene
    else:
        scene = cached_scene(shown.scene_name, shown.hierarchy, shown.position)
    texts = {"sheet": (sheet_name, sheet), "scene": (shown.scene_name, scene)}
    if shown.pairing:
        texts["pin"] = shown.pictures_name, pin_json(shown.pictures_name, shown.pairing)
    with st.container(key="hidden_scene"):
        for kind, (name, text) in texts.items():
            _components().loader(key=kind, data={"name": kind, "id": name, "json": text})


def _revision(identity: str) -> str:
    """Returns a stamp that changes with the hierarchy, and whenever the server moves a view."""
    return f"{identity}-{visit().name}-{visit().revision}"


def _take_report(identity: str, viewpoint: Viewpoint, handlers: Handlers) -> None:
    """Takes the browser's new view into the state, and hands an edit or a signal to the page.

    A report with an old revision was made before the server moved the view, and is ignored.
    """
    message = st.session_state["canvas"].get("view")
    if not isinstance(message, dict) or message.get("revision") != _revision(identity):
        return
    before = viewpoint.view_in(state())
    view = before.as_reported(message)
    change(viewpoint.moved(state(), view), is_from_canvas="graph" not in message)
    for name, handler in (("edit", handlers.on_edit), ("signal", handlers.on_signal)):
        if handler and isinstance(text := message.get(name), str):
            handler(text)
    has_moved = replace(view, fitting_level=before.fitting_level) != before
    # The editor marks the selected constraint or summand, whose key starts with "s".
    marks_text = view.select != before.select and "s" in (view.select[:1], before.select[:1])
    is_request = not {"edit", "signal", "graph"}.isdisjoint(message)
    st.session_state["canvas_redraws_page"] = (handlers.redraws_page and has_moved) or marks_text or is_request
