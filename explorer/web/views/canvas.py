"""The graph canvas as a Streamlit component. Its code is under assets/canvas."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from functools import cache, lru_cache
from typing import Any

import streamlit as st

from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.parts import is_readable, part_of
from explorer.figures.canvas.scene import part_data, scene_json
from explorer.figures.export.standalone import canvas_file, canvas_script, vis_network
from explorer.sparsity.hierarchy import Hierarchy
from explorer.web.state.view import View
from explorer.web.state.widgets import follow


@cache
def _components() -> tuple[Any, Any, Any]:
    loader, register = canvas_file("loader.js"), st.components.v2.component
    script = canvas_script() + canvas_file("component.js")
    return (
        register("tsp_library", js=f"{vis_network()}\n;\n{loader}"),
        register("tsp_scene", js=loader),
        register("tsp_canvas", html=canvas_file("canvas.html"), css=canvas_file("canvas.css"), js=script),
    )


def load_library() -> None:
    _components()[0](key="vis_network")


_scene = lru_cache(maxsize=32)(scene_json)


@lru_cache(maxsize=64)
def _part(hierarchy: Hierarchy, graph: int, focus: str) -> dict[str, Any]:
    return part_data(part_of(hierarchy, graph, focus))


def keep_within(view: View, hierarchy: Hierarchy) -> None:
    if view.graph >= len(hierarchy.graphs):
        view.move(graph=0, select="", focus="")
    if view.step > hierarchy.last_step:
        view.move(step=hierarchy.last_step)


def canvas(
    hierarchy: Hierarchy,
    identity: str,
    view: View,
    mode: str = "",
    scene: str = "",
    bounds: Mapping[int, str] | None = None,
    on_edit: Callable[[str], None] | None = None,
    on_signal: Callable[[str], None] = lambda _: None,
) -> None:
    """`identity` tells hierarchies apart, and `scene` is the moment graph's if it is already made."""
    _, load_scene, draw = _components()
    key = "canvas"

    def changed(state: Mapping[str, Any]) -> None:
        message = state.get("view")
        if not isinstance(message, dict) or message.get("revision") != f"{identity}-{view.revision}":
            return
        view.select, view.focus = str(message.get("select", "")), str(message.get("focus", ""))
        if isinstance(step := message.get("step"), int) and step >= 0:
            view.step = step
        if isinstance(graph := message.get("graph"), int) and graph >= 0:
            view.move(graph=graph)
        for name, handler in (("edit", on_edit), ("signal", on_signal)):
            if handler and isinstance(text := message.get(name), str):
                handler(text)

    note = inspect(hierarchy, view.graph, view.step, view.select)
    data = {
        "scene": f"{identity}-{view.graph}",
        "revision": f"{identity}-{view.revision}",
        "step": view.step,
        "select": view.select if note else "",
        "note": note and asdict(note),
        "part": _part(hierarchy, view.graph, "" if is_readable(hierarchy, view.graph) else view.focus),
        "bounds": dict(bounds or {}),
        "mode": mode,
        "editable": on_edit is not None,
    }
    follow(key, changed)
    # The callback only declares the component's state.
    draw(key=key, data=data, on_view_change=lambda: None)
    with st.container(key="hidden_scene"):
        load_scene(
            key="scene",
            data={"id": data["scene"], "json": scene if scene and not view.graph else _scene(hierarchy, view.graph)},
        )
