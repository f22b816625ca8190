"""The split: its blocks and squares are the solver's certificate, and its window shows what is selected."""

from functools import cache
from math import prod

import numpy as np
import pytest

from explorer.figures.split.drawing import draw_split
from explorer.figures.split.gram import GramSum, seats_of
from explorer.figures.split.window import window_on
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.chordless import without_chords
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

CYCLE = "2*x^2 + 2*y^2 + 2*z^2 + 2*x*y - 2*y*z - 4*x - 4*z + 5"
CHAIN = "n = 8\nminimize sum(x[i]^4 for i in 1:n) + sum(x[i]*x[i+1]*x[i+2] for i in 1:n-2)"
CASES = [
    ("x^6 + y^6 - 3*x^4*y + 2*y + 1", Options()),
    ("x^4*y^2 + x^2*y^4 - 2*x^2*y + x^2 - 2*x*y + 1", Options(basis="standard")),
    ("maximize x^3*y + y*z - x subject to x^2 + y^2 <= 2, z^2 = 1, x*y >= -1", Options()),
    (CHAIN, Options()),
    (CHAIN, Options(sparsity="variables")),
    (CHAIN + " subject to x[1]^2 + x[2]^2 <= 1", Options(sparsity="both", first_order=True)),
]


@cache
def solved(text, options):
    hierarchy = build(parse(text), options)
    return hierarchy, solve_pattern(hierarchy.patterns[0], Settings()).bound


def gram_of(hierarchy, bound, constraint=0):
    return GramSum(hierarchy.problem, constraint, seats_of(hierarchy, 1, constraint), bound)


def value(polynomial, x):
    return sum(float(c) * prod(x[v] for v in monomial) for monomial, c in polynomial.items())


@pytest.mark.parametrize(("text", "options"), CASES)
def test_the_squares_and_the_cells_both_add_up_to_the_objective(text, options):
    hierarchy, bound = solved(text, options)
    problem = hierarchy.problem
    x = np.random.default_rng(0).uniform(-1.5, 1.5, len(problem.variables))
    from_squares = from_cells = sum(
        value(multiplier, x) * value(h, x) for multiplier, h in zip(bound.multipliers, problem.equalities, strict=True)
    )
    for j, g in enumerate(problem.weights):
        gram = gram_of(hierarchy, bound, j)
        squares = [base for number in range(len(gram.summands)) for base in gram.squares(number)]
        from_squares += value(g, x) * sum(value(base, x) ** 2 for base in squares)
        from_cells += value(g, x) * sum(value({a + b: gram.entry(a, b)}, x) for a in gram.basis for b in gram.basis)
    expected = problem.sign * (value(problem.objective, x) - bound.value)
    assert from_squares == pytest.approx(expected, abs=1e-4)
    assert from_cells == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("text", "options"), CASES)
def test_a_window_shows_its_block_and_a_click_names_the_same_thing_on_the_canvas(text, options):
    hierarchy, bound = solved(text, options)
    gram = gram_of(hierarchy, bound)
    for centre in {0, len(gram.summands) // 2, len(gram.summands) - 1}:
        wanted = gram.summands[centre].monomials[-2:]
        window = window_on(gram, centre, wanted)
        drawing = draw_split(hierarchy, 1, 0, gram, window)
        assert centre in window.summands
        assert set(wanted) <= set(window.rows)
        assert len({block.name for block in drawing.blocks}) == len(drawing.blocks)
        for number, block in zip(window.summands, drawing.blocks, strict=True):
            assert block.rows
            if block.target:
                clique = int(block.target.select.split(":")[2])
                assert hierarchy.graphs[block.target.graph].blocks(1)[clique] == gram.summands[number].monomials
        for cell in (cell for cell in drawing.cells if cell.target):
            nodes = hierarchy.graphs[cell.target.graph].nodes
            named = {nodes[int(node)] for node in cell.target.select.split(":")[1:]}
            assert named == {window.rows[cell.row], window.rows[cell.column]}


@pytest.mark.parametrize("sparsity", ["terms", "variables"])
def test_next_rows_goes_through_a_whole_large_block(sparsity):
    hierarchy, bound = solved(CHAIN, Options(sparsity=sparsity))
    gram, seen, wanted = gram_of(hierarchy, bound), set(), ()
    for _ in range(4):
        window = window_on(gram, 0, wanted)
        seen.update(window.rows)
        target = draw_split(hierarchy, 1, 0, gram, window).blocks[0].next_rows
        wanted = [hierarchy.graphs[target.graph].nodes[int(target.select.removeprefix("n:"))]]
    assert seen >= set(gram.summands[0].monomials)


def test_a_chord_cancels_and_without_it_the_bound_is_weaker():
    hierarchy, bound = solved(CYCLE, Options())
    gram = gram_of(hierarchy, bound)
    drawing = draw_split(hierarchy, 1, 0, gram, window_on(gram, 0))
    (chord,) = (cell for cell in drawing.cells if cell.is_chord)
    assert (chord.title, chord.text) == ("Row x, column z, a chord:", "0")
    assert [note.split()[:3] for note in chord.notes] == [["The", "blocks", "cancel:"], ["It", "must", "be"]]
    assert sum("cancel" in cell.notes[0] for cell in drawing.cells) == 1
    # By hand: f - 1 = (2 - x - z)² + (x + y - z)² + y², and f + 3 = (2 - x)² + (2 - z)² + (x + y)² + (y - z)².
    chordless = solve_pattern(without_chords(hierarchy).patterns[0], Settings()).bound
    assert (bound.value, chordless.value) == pytest.approx((1, -3), abs=1e-6)


def test_a_tiny_entry_on_a_large_monomial_is_not_shown_as_zero():
    hierarchy, bound = solved("x^4/10^12 - 2*x^2/10^6", Options())
    gram = gram_of(hierarchy, bound)
    cells = draw_split(hierarchy, 1, 0, gram, window_on(gram, 0)).cells
    assert cells[-1].text == "1e−12"
