"""The Learn page's figures. Each function in `FIGURES` draws one, and returns the values that the lesson quotes.

A `Rung` names one relaxation of a problem: a sparse order, the dense one, or the first graph without its chords.
"""

from collections.abc import Callable, Collection
from itertools import combinations

import streamlit as st

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import monomial_label, polynomial_latex
from explorer.caching import bounded_cache
from explorer.figures.canvas.subjects import VARIABLES
from explorer.figures.charts.polytope import polytope_chart
from explorer.figures.conflicts import cell_digits
from explorer.figures.latex import block_latex
from explorer.figures.lesson_pictures import (
    blocks_image,
    card,
    card_rows,
    cell_kind,
    kept_cells,
    pattern_grid,
    pattern_image,
    product_table,
    sign_groups,
)
from explorer.figures.practice.tasks import Task
from explorer.figures.split.numbers import rounded_value
from explorer.formats.examples import FAMILIES
from explorer.relaxation.results.bound import Bound
from explorer.resources import PAGES
from explorer.sparsity.bases import Basis, standard_basis
from explorer.sparsity.chordless import without_chords
from explorer.sparsity.graph import Origin
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.ladder import climb_ladder
from explorer.sparsity.options import Options
from explorer.sparsity.steps import chordal_step
from explorer.sparsity.textbook import GRAPHS, textbook_hierarchy
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.job import Call
from explorer.web.jobs.lessons import Rung, solve_reports, solve_rungs
from explorer.web.state.model import Slot, Viewpoint, Work
from explorer.web.state.needs import need
from explorer.web.state.session import state
from explorer.web.views.canvas import Controls, Extras, Graphs, Handlers, Overlay, canvas, leave_presentation
from explorer.web.views.elements import chart, display_mode, say
from explorer.web.views.glossary import glossary_html
from explorer.web.views.lesson_quartic import gram_figure, multiplier_figure, shift_figure
from explorer.web.views.lesson_script import Lesson, Values, lessons, place_of
from explorer.web.views.lessons import choose_variant, turn
from explorer.web.views.moments import moment_matrix, solved_moments
from explorer.web.views.practice_canvas import practice_canvas
from explorer.web.views.split import split

_LABEL_FONT = 18
_CANVAS_PARTS = (
    *("play", "search", "components", "tinting", "png", "sorting", "zoom", "levels", "eliminations"),
    *("walk", "replay", "why", "strip", "matrix-panel", "facts", "story", "enlarge", "zoom-in", "zoom-out", "menus"),
)
"""Classes of canvas.html. A lesson shows only those that it names."""
_NEXT_PAGES = {
    "graphs": "Step through the graphs, and ask why an edge is there.",
    "cliques": "See the split, and what makes a block large.",
    "bounds": "See why a bound is weak, mend it, and have it proved.",
    "basis": "Shrink the basis, and see what that costs.",
    "compare": "Set d against k, and this method against others.",
    "practice": "Make each step by hand, and have it marked.",
}


@bounded_cache(megabytes=8)
def _built(request: Request) -> Hierarchy:
    return request.hierarchy()


@bounded_cache(megabytes=1)
def _given(name: str) -> Hierarchy:
    """Returns the hierarchy of a graph that the paper gives without a polynomial."""
    return textbook_hierarchy(name)


def _request(lesson: Lesson) -> Request:
    assert lesson.request, f"Lesson {lesson.number} has no problem."
    return lesson.request


def _hierarchy(lesson: Lesson) -> Hierarchy:
    if lesson.example in GRAPHS:
        return _given(lesson.example)
    return _built(_request(lesson))


def formula(lesson: Lesson) -> str:
    """The lesson's problem, as LaTeX."""
    if lesson.formula or not lesson.request:
        return lesson.formula
    problem = _hierarchy(lesson).problem
    conditions = [rf"{polynomial_latex(g, problem.variables)} \ge 0" for g in problem.inequalities]
    objective = f"f = {polynomial_latex(problem.objective, problem.variables, most=14)}"
    return r"\quad \text{where } g = ".join([objective, *conditions])


def _solved(*rungs: Rung) -> dict[Rung, Bound]:
    """Returns the bounds of these relaxations. The dictionary is empty while a worker is still solving them."""
    return need(Slot(Work.SOLVE_LESSON), Call(solve_rungs, (rungs,)), wait=1.5).value or {}


def _number(bound: Bound | None) -> str:
    """Returns the bound as a lesson quotes it, or an ellipsis while it is not known."""
    if bound is None:
        return "…"
    return rounded_value(bound)


def _moment_blocks(hierarchy: Hierarchy, k: int) -> list[Basis]:
    return [block.monomials for block in hierarchy.patterns[k - 1].blocks if not block.constraint]


def _size(lesson: Lesson) -> Values:
    """Draws a family's Gram matrix at a chosen n in three ways: dense, with its zeros, and cut into blocks."""
    n = st.slider("Variables n", 2, 12, int(lesson.setting), width=420)
    hierarchy = _built(Request(FAMILIES[lesson.family].text(n), Options()))
    basis, blocks = hierarchy.basis, _moment_blocks(hierarchy, 1)
    every, kept, sizes = kept_cells(basis, [basis]), kept_cells(basis, blocks), list(map(len, blocks))
    cards = [
        card("One dense matrix", pattern_image(basis, every), {"rows": str(len(basis)), "cells": f"{len(every):,}"}),
        card("Most cells set to 0", pattern_image(basis, kept), {"cells kept": f"{len(kept):,}"}),
        card(
            f"Cut into {len(sizes)} small matrices",
            blocks_image(sizes, len(basis)),
            {"rows of the largest": str(sizes[0])},
        ),
    ]
    st.html(card_rows(cards, len(cards)))
    return {"n": n, "dense": len(basis), "largest": sizes[0]}


def _viewpoint(lesson: Lesson) -> Viewpoint:
    return Viewpoint(state().lesson, lesson.view)


def _canvas(lesson: Lesson, overlay: Overlay | None = None, on_edit: Callable[[str], None] | None = None) -> None:
    """Draws the lesson's graph, with only the steps and the controls that the lesson names."""
    hierarchy = _hierarchy(lesson)

    def signal(name: str) -> None:
        if name == "next":
            turn(1)
        elif name == "previous":
            turn(-1)
        leave_presentation(name)

    ladder = None
    if lesson.graph == VARIABLES:
        ladder = climb_ladder(hierarchy.problem, hierarchy.options)
    hidden = [part for part in _CANVAS_PARTS if part not in lesson.controls]
    canvas(
        Graphs(hierarchy, f"lesson{lesson.number}{lesson.label}"),
        _viewpoint(lesson),
        extras=Extras(ladder=ladder, overlay=overlay),
        controls=Controls(display_mode("lesson"), lesson.steps, hidden),
        handlers=Handlers(signal, on_edit),
    )


def _guess(lesson: Lesson) -> Values:
    """Draws a task in which the reader makes the next step by hand."""
    task = Task(lesson.guess, _hierarchy(lesson), lesson.step)
    practice_canvas(task, display_mode("lesson"))
    return {}


def _chordless_guess(lesson: Lesson) -> Values:
    """Draws the task by hand, and returns the bounds without chords and of the dense relaxation for the text."""
    chordless, dense = Rung(_request(lesson), "chordless"), Rung(_request(lesson), "dense")
    bounds = _solved(chordless, dense)
    return _guess(lesson) | {"bound": _number(bounds.get(chordless)), "whole": _number(bounds.get(dense))}


def _conflict(lesson: Lesson) -> Values:
    """Draws a graph with a conflict: moments that disagree because an edge is missing.

    The lesson's first variant has the conflict, and its button leads to the last, which has the missing edges.
    """
    requests = tuple(map(_request, lessons()[place_of(lesson.number)].variants))
    reports = need(Slot(Work.SOLVE_LESSON), Call(solve_reports, (requests,)), wait=1.5).value
    if reports is None:
        st.html('<div class="tsp-progress">Solving<progress></progress></div>')
        return dict.fromkeys(("stable", "last", "dense", "values", "now"), _number(None))
    usual, own = reports[0], reports[requests.index(_request(lesson))]
    assert usual.diagnosis and own.diagnosis
    _canvas(lesson, Overlay(own.diagnosis, lesson.step), on_edit=lambda _: choose_variant(len(requests)))
    values = (cell_digits(cell).replace("-", "−") for cell in usual.diagnosis.conflicts[0].cells)
    return {
        "stable": usual.stable_at,
        "last": _number(usual.levels[-1].bound),
        "dense": _number(usual.dense),
        "values": " and ".join(values),
        "now": f"bound {_number(own.levels[0].bound)}, largest block {own.levels[0].largest}",
    }


def _graph(lesson: Lesson) -> Values:
    """Draws the lesson's graph, and returns its counts at k = 1."""
    hierarchy = _hierarchy(lesson)
    _canvas(lesson)
    chords = sum(edge.origin == Origin.CHORD for edge in hierarchy.graphs[0].edges_at(chordal_step(1)))
    return {
        "nodes": len(hierarchy.basis),
        "chords": chords,
        "localizing": len(hierarchy.graphs[-1].nodes),
        "largest": hierarchy.patterns[0].largest,
    }


def _show_split(lesson: Lesson, hierarchy: Hierarchy, bound: Bound | None) -> Values:
    """Draws the solved Gram matrix as blocks and squares, once there is a bound, and returns their counts."""
    if bound:
        split(hierarchy, f"lesson{lesson.number}", _viewpoint(lesson), bound, is_introduced=True)
    sizes = hierarchy.patterns[0].sizes[0]
    return {"nodes": len(hierarchy.basis), "cliques": len(sizes), "largest": sizes[0], "bound": _number(bound)}


def _split(lesson: Lesson) -> Values:
    """Draws the blocks and squares of sparse order k = 1."""
    first = Rung(_request(lesson), 1)
    return _show_split(lesson, _hierarchy(lesson), _solved(first).get(first))


def _chordless(lesson: Lesson) -> Values:
    """Draws the blocks and squares of the first graph without its chords, and returns the dense bound too."""
    chordless, dense = Rung(_request(lesson), "chordless"), Rung(_request(lesson), "dense")
    bounds = _solved(chordless, dense)
    values = _show_split(lesson, without_chords(_hierarchy(lesson)), bounds.get(chordless))
    return values | {"whole": _number(bounds.get(dense))}


def _rungs(request: Request) -> list[Rung]:
    """Returns every sparse order of the request, and then its dense relaxation."""
    return [*(Rung(request, k) for k in range(1, _built(request).last_k + 1)), Rung(request, "dense")]


def _blocks(rung: Rung) -> list[Basis]:
    """Returns the monomials of each block of the relaxation's moment matrix."""
    hierarchy = _built(rung.request)
    if isinstance(rung.k, int):
        return _moment_blocks(hierarchy, rung.k)
    return [hierarchy.dense_basis]


def _rounds(lesson: Lesson) -> Values:
    """Draws a card with the matrix and the bound of each sparse order, and one for the dense relaxation."""
    hierarchy, rungs = _hierarchy(lesson), _rungs(_request(lesson))
    bounds, basis, cards = _solved(*rungs), hierarchy.basis, []
    before = kept_cells(basis, _blocks(rungs[0]))
    for rung in rungs:
        cells, title = kept_cells(basis, _blocks(rung)), f"k = {rung.k}"
        new = cells - before
        if rung.k == "dense":
            title, new = "Dense: every cell", set()
        elif rung.k == hierarchy.stable_at:
            title += ", stable"
        if new:
            title += " (new cells ringed)"
        facts = {"largest block": str(len(_blocks(rung)[0])), "bound": _number(bounds.get(rung))}
        cards.append(card(title, pattern_grid(basis, hierarchy.problem.variables, cells, new), facts))
        before = cells
    st.html(card_rows(cards, len(cards), {cell_kind(a, b) for a in basis for b in basis}))
    stable = _hierarchy(lesson.variants[0]).last_k
    return {"stable": stable, "rounds": hierarchy.last_k, "largest": hierarchy.patterns[-1].largest}


def _orders(lesson: Lesson) -> Values:
    """Draws four cards: the lowest relaxation order d and the next, each at k = 1 and k = 2."""
    text, lowest = _request(lesson).text, _hierarchy(lesson).order
    rungs = [Rung(Request(text, Options(order=d)), k) for d in (lowest, lowest + 1) for k in (1, 2)]
    bounds, cards = _solved(*rungs), []
    for rung in rungs:
        hierarchy, blocks = _built(rung.request), _blocks(rung)
        basis, cells = hierarchy.basis, kept_cells(hierarchy.basis, blocks)
        facts = {
            "nodes": str(len(basis)),
            "edges": str(sum(u < v for u, v in cells)),
            "largest block": str(len(blocks[0])),
            "bound": _number(bounds.get(rung)),
        }
        cards.append(card(f"d = {hierarchy.order}, k = {rung.k}", pattern_image(basis, cells), facts))
    st.html(card_rows(cards, 2))
    return {}


def _sparsities(lesson: Lesson) -> Values:
    """Draws a card for each kind of sparsity: by terms, by variables, and by both."""
    text = _request(lesson).text
    rungs = {
        "Terms alone": Rung(Request(text, Options()), 1),
        "Variables alone": Rung(Request(text, Options(sparsity="variables")), 1),
        "Variables, then terms": Rung(_request(lesson), 1),
    }
    bounds, basis, cards = _solved(*rungs.values()), _built(Request(text, Options())).basis, []
    for title, rung in rungs.items():
        facts = {"largest block": str(len(_blocks(rung)[0])), "bound": _number(bounds.get(rung))}
        cards.append(card(title, pattern_image(basis, kept_cells(basis, _blocks(rung))), facts))
    st.html(card_rows(cards, len(cards)))
    return {}


def _signs(lesson: Lesson) -> Values:
    """Draws the basis, grouped by sign symmetry."""
    st.html(sign_groups(_hierarchy(lesson)))
    return {}


def useless_rows(basis: Basis, support: Collection[Monomial]) -> list[Monomial]:
    """Returns the rows that can go one after another, since no term and no other cell that is left has their square."""
    available = {*support, *(times(a, b) for a, b in combinations(basis, 2))}
    for row in basis:
        if times(row, row) not in available:
            return [row, *useless_rows(tuple(other for other in basis if other != row), support)]
    return []


def _rows(lesson: Lesson) -> Values:
    """Draws the standard basis's table of products, with a slider that leaves out its useless rows one by one."""
    hierarchy = _hierarchy(lesson)
    problem, standard = hierarchy.problem, standard_basis([0, 1], hierarchy.order)
    useless = useless_rows(standard, problem.support)
    count = st.slider("Rows left out", 0, len(useless), int(lesson.setting), width=420)
    st.html(product_table(standard, problem.variables, problem.support, useless[:count]))
    return {"standard": len(standard)}


def _basis(lesson: Lesson) -> Values:
    """Draws the Newton polytope, with the monomials that it keeps."""
    hierarchy = _hierarchy(lesson)
    problem, standard = hierarchy.problem, standard_basis([0, 1], hierarchy.order)
    figure = polytope_chart(problem, [0, 1], hierarchy.basis, standard, height=420)
    figure.update_traces(textfont_size=_LABEL_FONT, textposition="top left")
    chart(figure.update_traces(textposition="top right", selector={"name": "terms"}), "Newton_polytope")
    return {"standard": len(standard), "newton": len(hierarchy.basis)}


def _moments(lesson: Lesson) -> Values:
    """Draws the solved moment matrix beside the block of a clique that the reader chooses."""
    hierarchy, first = _hierarchy(lesson), Rung(_request(lesson), 1)
    problem, blocks, bound = hierarchy.problem, hierarchy.graphs[0].blocks(1), _solved(first).get(first)
    if bound is None or not bound.blocks:
        return {"point": _number(None), "bound": _number(bound)}
    moments = solved_moments(bound)
    labels = ["Clique " + ", ".join(monomial_label(m, problem.variables) for m in block) for block in blocks]
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", key="lesson_moments"):
        matrix = st.container(width="content")
        with st.container(width="content"):
            first_label = labels[int(lesson.setting)]
            chosen = st.segmented_control(
                "Clique", labels, default=first_label, required=True, label_visibility="collapsed"
            )
            block = blocks[labels.index(chosen or first_label)]
            st.latex(block_latex(problem, 0, block), width="content")
            say("⪰ 0 is short for “is PSD”.", "muted")
    matrix.html(moment_matrix(hierarchy, block, moments), width="content")
    point = ", ".join(f"${{{name} \\approx {moments[(v,)]}}}$" for v, name in enumerate(problem.variables))
    return {"point": point, "bound": _number(bound)}


def _next(_: Lesson) -> Values:
    """Draws the links to the other pages and, unless presenting, the glossary."""
    with st.container(key="lesson_pages"):
        if state().present:
            places = [st.container(border=True) for _ in _NEXT_PAGES]
        else:
            places = list(st.columns(len(_NEXT_PAGES), border=True))
        for column, (name, use) in zip(places, _NEXT_PAGES.items(), strict=True):
            column.page_link(PAGES / f"{name}.py", label=f"**{name.capitalize()} →**")
            column.markdown(use)
    if not state().present:
        st.html(glossary_html())
    return {}


FIGURES: dict[str, Callable[[Lesson], Values]] = {
    "gram": gram_figure,
    "bound": shift_figure,
    "size": _size,
    "graph": _graph,
    "guess": _guess,
    "split": _split,
    "chordless": _chordless,
    "chordless guess": _chordless_guess,
    "rounds": _rounds,
    "conflict": _conflict,
    "signs": _signs,
    "rows": _rows,
    "basis": _basis,
    "multiplier": multiplier_figure,
    "moments": _moments,
    "orders": _orders,
    "sparsities": _sparsities,
    "next": _next,
}
