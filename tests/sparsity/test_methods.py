from unittest import mock

import pytest
from brute_force import polynomials, problems
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import problem_text
from explorer.algebra.problem import Problem
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.text.parser import parse
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.comparison import grid_candidates, solved
from explorer.sparsity.estimates import estimates
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options


def bounds_of(problem, *methods, **options):
    text = problem if isinstance(problem, str) else problem_text(problem)
    return [entry.bound for entry in explorer.compare(text, methods=methods, **options).values()]


def at_most(a, b):
    """Both must be resolved: having no bound is the weakest result, and having no answer is none."""
    assert {a.status, b.status} <= {"optimal", "no_bound"}, (a, b)
    return a.status == "no_bound" or (b.status == "optimal" and a.value <= b.value + a.error + b.error)


def test_theorem_3_9_on_the_opening_example():
    sdsos, chordal = bounds_of(examples()["opening"].text, "sdsos", "min-fill", max_k=1)
    assert (sdsos.value, chordal.value) == pytest.approx((-5.56119, -0.66501), abs=1e-5)


def test_dsos_is_diagonal_dominance_in_the_users_units():
    # The Gram matrix on (1, x) is [[-λ, 1], [1, 4]]: dominance needs -λ ≥ 1, and PSD only -λ ≥ 1/4.
    assert [bound.value for bound in bounds_of("4*x^2 + 2*x", "dsos", "sdsos")] == pytest.approx([-1, -0.25], abs=1e-6)


@pytest.mark.slow
@settings(max_examples=20)
@given(problems(bounded=True))
def test_methods_are_ordered_and_the_exact_ones_agree(problem):
    names = "dsos", "sdsos", "min-fill", "cs-tssos", "correlative", "block", "sign-symmetry", "dense"
    dsos, sdsos, chordal, combined, correlative, block, symmetry, dense = bounds_of(problem, *names)
    assert block.meets(dense.value, dense.error) and symmetry.meets(dense.value, dense.error)
    assert at_most(chordal, dense) and at_most(correlative, dense) and at_most(combined, correlative)
    assert at_most(dsos, sdsos) and at_most(sdsos, chordal)


@pytest.mark.slow
@settings(max_examples=25)
@given(polynomials(5, 2, 8), st.lists(polynomials(5, 2, 3), max_size=2), st.booleans())
def test_theorem_3_10_and_proposition_4_5(terms, constraints, is_constrained):
    squares = Polynomial({(v, v): 1 for v in range(5)})
    inequalities = [Polynomial.constant(1) - squares, *(g + Polynomial.constant(6) for g in constraints)]
    problem = (
        Problem.normalized("abcde", terms, inequalities)
        if is_constrained
        else Problem.normalized("abcde", terms + squares.scaled(30))
    )
    first, dense = bounds_of(problem, "min-fill", "dense", max_k=1)
    assert first.meets(dense.value, dense.error)


@pytest.mark.parametrize(("n", "largest"), [(6, 84), (7, 120), (10, 120)])
def test_table_8_correlative_blocks(n, largest):
    assert (
        build(parse(FAMILIES["broyden-banded"].text(n)), Options(sparsity="variables")).patterns[0].largest == largest
    )


def test_cs_tssos_splits_the_correlative_blocks():
    problem = parse(FAMILIES["rosenbrock"].text(5, "cube"))
    coarse, fine = (build(problem, Options(sparsity=kind)).patterns[0] for kind in ("variables", "both"))
    assert coarse.sizes[0] == [6, 6, 6, 6]
    assert fine.largest < 6
    assert all(
        any(set(a.monomials) <= set(b.monomials) for b in coarse.blocks if a.constraint == b.constraint)
        for a in fine.blocks
    )


def test_table_1_beside_example_5_4():
    rows = estimates(build(parse(FAMILIES["f_n"].text(4))))
    assert [(row.estimate, row.actual) for row in rows] == [(5, 5), (5, 5), (15, 11), (26 + 15, 27), (15, 15), (70, 70)]


def test_the_grid_rises_with_the_order():
    *_, entries = solved(grid_candidates(build(parse(examples()["two-quartics"].text)), 2), Settings())
    assert [e.bound.value for e in entries if e.k == 0] == pytest.approx([-6.6666667, -5.508013], abs=1e-5)


@settings(max_examples=25)
@given(problems(), st.sampled_from(["maximal", "min-fill"]))
def test_sparing_the_last_round_of_a_saturated_hierarchy_changes_nothing(problem, extension):
    found = []
    for edges_per_node in (0, 10**9):
        with mock.patch("explorer.sparsity.rounds._EDGES_PER_NODE", edges_per_node):
            found.append(build(problem, Options(extension=extension)).patterns)
    assert found[0] == found[1]
