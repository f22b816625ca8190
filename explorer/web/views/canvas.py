"""The graph canvas as a Streamlit component. Its code is under assets/canvas."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from typing import Any

import streamlit as st

from explorer.caching import bounded_cache
from explorer.figures.canvas.bundle import canvas_file, canvas_script, vis_network
from explorer.figures.canvas.conflicts import ConflictLayer
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.notes import Inspection
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.picture import Picture, levels_for, sheet_of
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.scene import scene_json
from explorer.figures.canvas.subjects import VariableSubject, drawable, position_of
from explorer.relaxation.results.conflict import Diagnosis
from explorer.relaxation.results.report import Report
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.ladder import Ladder
from explorer.sparsity.options import Edit
from explorer.web.jobs.job import Call
from explorer.web.jobs.layouts import Layouts, lay_out
from explorer.web.state.arrival import write_link
from explorer.web.state.model import OWN_GRAPHS, Slot, Viewpoint, Work
from explorer.web.state.needs import need
from explorer.web.state.session import change, choose, state, visit
from explorer.web.state.view import View
from explorer.web.views.progress import show_progress

_INSTANT = 45
"""Pictures with no more nodes and links than this, in all, are laid out in the web process."""


@dataclass(frozen=True)
class Beside:
    """The pinned state, as the canvas needs it."""

    hierarchy: Hierarchy
    identity: str
    outcomes: Sequence[Sequence[str]]
    """Of the pinned and of the current relaxation."""


@dataclass(frozen=True)
class Overlay:
    """What a solve adds to the canvas."""

    diagnosis: Diagnosis | None
    step: int
    """The first step at which its conflicts are drawn."""
    sentence: str = ""
    """With one, the canvas is about the solve: this and the `news` replace those of the step."""
    news: Sequence[Edit] = ()
    rounds: Sequence[str] = ()
    """Labels that replace the stepper's stops. A click on one sends the signal `round:N`."""
    round: int = 0

    @classmethod
    def of_ranks(cls, report: Report) -> Overlay | None:
        """Without the conflicts."""
        return cls(replace(report.diagnosis, conflicts=()), 0) if report.diagnosis else None

    @classmethod
    def at_end(cls, report: Report, hierarchy: Hierarchy) -> Overlay | None:
        """With the conflicts of the last sparse order, at the last step, where they say why stable is not exact."""
        if report.diagnosis and report.diagnosis.k == hierarchy.last_k:
            return cls(report.diagnosis, hierarchy.last_step)
        return cls.of_ranks(report)

    def to_browser(self, hierarchy: Hierarchy, graph: int, conflicts: ConflictLayer | None) -> dict[str, object]:
        index, constraint = hierarchy.graphs[graph].splitter.index, hierarchy.constraint_of(graph)
        own = (edit.monomials for edit in self.news if edit.graph == constraint and len(edit.monomials) == 2)
        return {
            "step": min(self.step, hierarchy.last_step),
            "cells": conflicts.cells() if conflicts else [],
            "sentence": self.sentence,
            "news": [sorted((index[a], index[b])) for a, b in own if a in index and b in index],
            "rounds": list(self.rounds),
            "round": self.round,
        }


def _note(hierarchy: Hierarchy, graph: int, view: View, conflicts: ConflictLayer | None) -> Inspection | None:
    """The inspector's answer for the selection, with what the solve has to add."""
    note = inspect(hierarchy, graph, view.step, view.select) if view.select else None
    if conflicts is None:
        return note
    if note and (rank := conflicts.rank_sentence(view.select)):
        note.say(rank)
    return note or conflicts.note(view.select)


@cache
def _components() -> tuple[Any, Any, Any]:
    loader, register = canvas_file("loader.js"), st.components.v2.component
    html, css = canvas_file("canvas.html"), canvas_file("canvas.css")
    return (
        register("tsp_library", js=f"{vis_network()}\n;\n{loader}"),
        register("tsp_loader", js=loader),
        register("tsp_canvas", html=html, css=css, js=canvas_script("component.js")),
    )


def load_library() -> None:
    _components()[0](key="vis_network")


@bounded_cache(megabytes=16, key=lambda name, *_: name)
def _scene(_name: str, hierarchy: Hierarchy, graph: int) -> str:
    return scene_json(hierarchy, graph)


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


@bounded_cache(megabytes=16, key=lambda name, *_: name)
def _pin_json(_name: str, pairing: Pairing) -> str:
    return _json(pairing.data())


@bounded_cache(megabytes=32, key=lambda name, *_: name)
def _pictures(_name: str, hierarchy: Hierarchy, view: View, pairing: Pairing | None) -> list[Picture]:
    graph = position_of(view.graph)
    part = part_of(hierarchy, graph, view.focus)
    levels = levels_for(hierarchy, graph, part, view.level)
    return [Picture.of(hierarchy, graph, part, level, pairing) for level in levels]


@bounded_cache(megabytes=16, key=lambda name, *_: name)
def _sheet_json(_name: str, pictures: list[Picture], frames: Any) -> str:
    return _json(sheet_of(pictures, frames, [picture.level for picture in pictures]))


_instant_layout = bounded_cache(megabytes=2)(layout)
"""Cached by outline, since a new coefficient makes a new problem with the same graph."""


def _sheet(name: str, pictures: list[Picture], known: Layouts) -> str:
    """Nothing while a worker is still at it."""
    outlines = tuple(picture.outline for picture in pictures)
    if outlines in known:
        return _sheet_json(name, pictures, known[outlines])
    if sum(len(outline.widths) + len(outline.links) for outline in outlines) <= _INSTANT:
        return _sheet_json(name, pictures, list(map(_instant_layout, outlines)))
    job = need(Slot(Work.LAY_OUT), Call(lay_out, (outlines,), is_urgent=True), wait=1.0)
    if job.stage == "failed":
        show_progress(job, "Laying out")
    return "" if job.value is None else _sheet_json(name, pictures, job.value)


def leave_presentation(signal: str) -> None:
    if signal == "escape":
        choose(present=False)


@st.fragment
def canvas(
    hierarchy: Hierarchy,
    identity: str,
    viewpoint: Viewpoint = OWN_GRAPHS,
    mode: str = "",
    scene: str = "",
    bounds: Mapping[int, str] | None = None,
    on_edit: Callable[[str], None] | None = None,
    on_signal: Callable[[str], None] = lambda _: None,
    redraws_page: bool = False,
    ladder: Ladder | None = None,
    steps: Sequence[int] = (),
    hidden: Sequence[str] = (),
    can_pin: bool = False,
    beside: Beside | None = None,
    layouts: Layouts | None = None,
    overlay: Overlay | None = None,
    add_offer: Callable[[Inspection, str], None] | None = None,
) -> None:
    """`identity` tells hierarchies apart, and `scene` is the moment graph's if it is made, as `layouts` are.

    A step or a selection redraws only the canvas, unless `redraws_page` says that more depends on it.
    For a lesson, `steps` are the only ones to stop at, and `hidden` names classes of canvas.html to leave out.
    `add_offer` gets the inspector's note and the selection, and may add to the note what takes a job to find out.
    """
    if st.session_state.pop("canvas_redraws_page", False):
        st.rerun()

    def revision() -> str:
        return f"{identity}-{visit().name}-{visit().revision}"

    def changed() -> None:
        message = st.session_state["canvas"].get("view")
        if not isinstance(message, dict) or message.get("revision") != revision():
            return
        before = viewpoint.view_in(state())
        view = before.as_reported(message)
        change(viewpoint.moved(state(), view), is_from_canvas="graph" not in message)
        for name, handler in (("edit", on_edit), ("signal", on_signal)):
            if handler and isinstance(text := message.get(name), str):
                handler(text)
        has_moved = replace(view, fitting_level=before.fitting_level) != before
        # The editor marks the selected constraint or summand.
        marks_text = view.select != before.select and "s" in (view.select[:1], before.select[:1])
        is_request = not {"edit", "signal", "graph"}.isdisjoint(message)
        st.session_state["canvas_redraws_page"] = (redraws_page and has_moved) or marks_text or is_request

    view = viewpoint.view_in(state()).within(hierarchy)
    whole, hierarchy, graph = hierarchy, drawable(hierarchy, view.graph), position_of(view.graph)
    conflicts = ConflictLayer(whole, overlay.diagnosis, hierarchy, graph) if overlay and overlay.diagnosis else None
    name = f"{identity}-{view.graph}"
    if isinstance(hierarchy, VariableSubject) and hierarchy.following is None:
        name += "-alone"
    view = replace(view, step=min(view.step, hierarchy.last_step))
    note = _note(hierarchy, graph, view, conflicts)
    if note is None:
        view = replace(view, select="")
        if overlay and overlay.sentence and conflicts and conflicts.diagnosis.conflicts:
            note = conflicts.overview()
    elif add_offer:
        add_offer(note, view.select)
    pairing = Pairing.of(hierarchy, graph, beside.hierarchy) if beside else None
    pictures = f"{name}+{beside.identity}" if beside and pairing else name
    if view.focus and not _pictures(f"{pictures}/{view.focus}/{view.level}", hierarchy, view, pairing)[0].part.key:
        view = replace(view, focus="")
    change(viewpoint.moved(state(), view))
    data = {
        "scene": name,
        "pictures": pictures,
        "outcomes": beside.outcomes if beside and pairing else None,
        "revision": revision(),
        "view": view.to_browser(),
        "note": note and asdict(note),
        "bounds": dict(bounds or {}),
        "overlay": overlay and overlay.to_browser(hierarchy, graph, conflicts),
        "ladder": [
            {"kind": kind, "size": str(size), "isChosen": kind == hierarchy.options.sparsity}
            for kind, size in (ladder or {}).items()
        ],
        "steps": list(steps),
        "hidden": list(hidden) if can_pin else [*hidden, "pin"],
        "mode": mode,
        "editable": on_edit is not None,
    }
    _, load, draw = _components()
    sheet_name = f"{pictures}/{view.focus}/{view.level}"
    draw(key="canvas", data=data, on_view_change=changed)
    values = {
        "sheet": (sheet_name, _sheet(sheet_name, _pictures(sheet_name, hierarchy, view, pairing), layouts or {})),
        "scene": (name, scene if scene and view.graph == 0 else _scene(name, hierarchy, graph)),
    }
    if pairing:
        values["pin"] = pictures, _pin_json(pictures, pairing)
    with st.container(key="hidden_scene"):
        for kind, (id_, text) in values.items():
            load(key=kind, data={"name": kind, "id": id_, "json": text})
    write_link()
