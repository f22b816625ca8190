"""The Learn page's figures, and the numbers that its text quotes. The text is in assets/lessons.toml."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import comb

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from explorer.algebra.printing import monomial_label
from explorer.caching import bounded_cache
from explorer.figures.charts.basic import bounds_chart, eigenvalue_text, framed, heatmap
from explorer.figures.latex import block_latex
from explorer.figures.style import ACCENT, GOLD
from explorer.figures.tables import bound_rows
from explorer.formats.examples import FAMILIES, examples
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.settings import Settings
from explorer.resources import ASSETS
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import EXTENSIONS, Options
from explorer.sparsity.textbook import GRAPHS, textbook_hierarchy
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Request
from explorer.web.state.autostart import solver_call
from explorer.web.state.session import hold, workspace
from explorer.web.state.view import View
from explorer.web.state.widgets import bound_to
from explorer.web.views.canvas import canvas, leave_presentation
from explorer.web.views.elements import chart, say, table, watch
from explorer.web.views.moments import moment_matrix, moments_of

Numbers = dict[str, object]


@dataclass(frozen=True)
class Lesson:
    title: str
    text: str
    task: str
    figure: str
    example: str = ""
    graph: int = 0
    step: int = 0
    select: str = ""

    @property
    def has_canvas(self) -> bool:
        return self.figure in ("graph", "localizing")


@cache
def lessons() -> list[Lesson]:
    return [Lesson(**entry) for entry in tomllib.loads((ASSETS / "lessons.toml").read_text("utf-8"))["lesson"]]


def turn(by: int) -> None:
    space = workspace()
    space.lesson = min(len(lessons()), max(1, space.lesson + by))


def contents() -> None:
    """In place of the problem and its options, which no lesson reads."""
    space = workspace()
    st.sidebar.radio(
        "Lessons",
        format_func=lambda number: f"{number}\\. {lessons()[number - 1].title}",
        **bound_to("lesson", space.lesson, lambda n: setattr(space, "lesson", n), range(1, len(lessons()) + 1)),
    )


def _gram_matrix(t: float, bound: float) -> Floats:
    """Every Gram matrix of x⁴ - x² + 1 - bound on (1, x, x²) has this form."""
    return np.array([[1 - bound, 0, t], [0, -1 - 2 * t, 0], [t, 0, 1]])


def _show_gram(matrix: Floats) -> None:
    is_psd = np.linalg.eigvalsh(matrix)[0] >= -1e-12
    chart(heatmap(matrix, ["1", "x", "x²"], height=250), "lesson_gram")
    say(f"Eigenvalues {eigenvalue_text(matrix)}: {'PSD' if is_psd else 'not PSD'}.", "good" if is_psd else "warning")


def _gram(_: Lesson) -> Numbers:
    controls, figure = st.columns(2, gap="large")
    t = controls.slider("t", -1.5, 0.5, 0.0, 0.05)
    controls.latex(r"Q=\begin{pmatrix}1&0&t\\0&-1-2t&0\\t&0&1\end{pmatrix}")
    if 1 - t * t >= 0 and -1 - 2 * t >= 0:
        controls.latex(rf"f=(1{t:+.2f}\,x^2)^2+{-1 - 2 * t + 0.0:.2f}\,x^2+{1 - t * t:.4f}\,x^4")
    with figure:
        _show_gram(_gram_matrix(t, 0))
    return {}


def _bound(_: Lesson) -> Numbers:
    controls, figure = st.columns(2, gap="large")
    bound = controls.slider("λ", 0.0, 1.0, 0.3, 0.05)
    x = np.linspace(-1.25, 1.25, 200)
    curve = go.Figure(go.Scatter(x=x, y=x**4 - x**2 + 1, name="f", line={"color": ACCENT, "width": 3}))
    curve.add_scatter(x=x[[0, -1]], y=[bound] * 2, name="λ", mode="lines", line={"color": GOLD, "dash": "dash"})
    with controls:
        chart(framed(curve, 230, "x").update_yaxes(range=[-0.1, 1.9]), "lesson_curve")
    with figure:
        _show_gram(
            max((_gram_matrix(t, bound) for t in np.linspace(-1, 0, 201)), key=lambda q: np.linalg.eigvalsh(q)[0])
        )
    return {}


@bounded_cache(megabytes=8)
def _hierarchy(name: str, n: int = 0) -> Hierarchy:
    if name in GRAPHS:
        return textbook_hierarchy(name)
    return Request(FAMILIES[name].text(n) if n else examples()[name].text, Options()).hierarchy()


def _size(lesson: Lesson) -> Numbers:
    n = st.slider("Variables n", 2, 20, 6)
    pattern, dense = _hierarchy(lesson.example, n).patterns[0], len(_hierarchy(lesson.example, n).basis)
    sparse = sum(comb(size + 1, 2) for size in pattern.sizes[0])
    bars = go.Bar(
        y=["with term sparsity", "one dense matrix"],
        x=[sparse, comb(dense + 1, 2)],
        orientation="h",
        marker_color=[ACCENT, GOLD],
        texttemplate="%{x:,}",
        hoverinfo="skip",
    )
    chart(framed(go.Figure(bars), 220, "unknown matrix entries"), "lesson_size")
    return {"n": n, "dense": dense, "largest": pattern.largest}


def _view(lesson: Lesson) -> View:
    first = View(lesson.graph, lesson.step, lesson.select)
    return st.session_state.setdefault(f"lesson_view_{workspace().lesson}", first)


def _graph(lesson: Lesson) -> Numbers:
    space, hierarchy, view = workspace(), _hierarchy(lesson.example), _view(lesson)

    def signal(name: str) -> None:
        turn({"next": 1, "previous": -1}.get(name, 0))
        leave_presentation(name)

    canvas(hierarchy, f"lesson{space.lesson}", view, "lesson" + " present" * space.present, on_signal=signal)
    steps = [edge.step for edge in hierarchy.graphs[0].edges.values()]
    counts = {name: steps.count(step) for step, name in enumerate(("edges", "support_edges", "chords"))}
    sizes = hierarchy.patterns[0].sizes[0]
    return {"nodes": len(hierarchy.basis), "cliques": len(sizes), "largest": sizes[0], **counts}


def graph_switch(lesson: Lesson) -> None:
    view = _view(lesson)
    st.button(
        "Moment graph" if view.graph else "Localizing graph",
        key="lesson_graph",
        on_click=lambda: view.move(graph=0 if view.graph else 1, select="", focus=""),
    )


def _localizing(lesson: Lesson) -> Numbers:
    graph = _hierarchy(lesson.example).graphs[1]
    _graph(lesson)
    return {"nodes": len(graph.nodes), "largest": len(graph.tree(1).cliques[0])}


def _moments(lesson: Lesson) -> Numbers:
    hierarchy = _hierarchy(lesson.example)
    problem, nodes, cliques = hierarchy.problem, hierarchy.graphs[0].nodes, list(hierarchy.graphs[0].tree(1).cliques)
    chosen = st.segmented_control(
        "Clique",
        range(len(cliques)),
        default=0,
        required=True,
        format_func=lambda number: ", ".join(
            monomial_label(nodes[node], problem.variables) for node in cliques[number]
        ),
        label_visibility="collapsed",
        key="lesson_clique",
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="lesson_moments"):
        st.html(moment_matrix(hierarchy, 1, chosen), width="content")
        st.latex(block_latex(problem, 0, tuple(nodes[node] for node in cliques[chosen])), width="content")
    return {"moments": len(moments_of(nodes, cliques)), "dense": len(moments_of(nodes, [tuple(range(len(nodes)))]))}


def _bounds(lesson: Lesson) -> Numbers:
    extension = st.segmented_control(
        "Extension", EXTENSIONS, default="min-fill", required=True, key=f"lesson_{lesson.example}"
    )

    def report_for(slot: str, options: Options) -> Report | None:
        call = solver_call(
            tasks.solve, Request(examples()[lesson.example].text, options), False, True, settings=Settings()
        )
        job = hold(slot, call, wait=1.5)
        seen, report = job.version, job.value if job.state == "done" else None
        watch(job, slot, "Solving", seen=seen)
        return report

    usual, options = report_for("lesson", Options()), Options(extension=extension or "min-fill")
    chosen = usual if options == Options() else report_for("lesson_choice", options)
    if chosen:
        figure, rows = st.columns(2, vertical_alignment="center")
        with figure:
            chart(bounds_chart(chosen), "lesson_bounds")
        with rows:
            table(
                [{name: row[name] for name in ("relaxation", "bound", "largest block")} for row in bound_rows(chosen)],
                "Bounds",
            )
            say("These bounds are numerical. Open the example, and the Bounds page proves one.", "muted")
    if usual is None:
        return dict.fromkeys(("first", "last", "dense", "stable"), "…")
    return {
        "first": usual.levels[0].bound,
        "last": usual.levels[-1].bound,
        "dense": usual.dense,
        "stable": usual.stable_at,
    }


FIGURES: dict[str, Callable[[Lesson], Numbers]] = {
    "gram": _gram,
    "bound": _bound,
    "size": _size,
    "graph": _graph,
    "bounds": _bounds,
    "moments": _moments,
    "localizing": _localizing,
}
