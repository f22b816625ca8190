from itertools import product

import highspy
import pytest
from brute_force import add, half_newton_polytope, polynomials, problems, support, vector
from hypothesis import given, settings

import explorer
from explorer.algebra.errors import InputError, LimitError
from explorer.figures.charts.membership import BasisStory
from explorer.formats.examples import FAMILIES
from explorer.formats.text.parser import parse
from explorer.sparsity import gauge, newton
from explorer.sparsity.bases import reduction_chain
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options


@pytest.mark.slow
@settings(max_examples=40)
@given(polynomials(3, 8, 7))
def test_the_newton_basis_is_half_the_polytope(polynomial):
    expected = half_newton_polytope(support(polynomial, 3) | {(0, 0, 0)}, 3)
    for prune_above, small in product((0, 50_000), (0, gauge._SMALL_VARIABLES)):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(gauge, "_SMALL_VARIABLES", small)
            patch.setattr(newton, "_PRUNE_ABOVE", prune_above)
            assert {vector(m, 3) for m in newton.newton_basis(polynomial)} == expected


def test_a_thin_polytope_in_many_variables_is_not_refused():
    assert len(build(parse("x1^20 + sum(x[i]^2 for i in 1:40)")).basis) == 50


def test_the_newton_basis_does_not_depend_on_how_highs_ran_before():
    highspy.Highs.resetGlobalScheduler(True)
    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 3)
    other.addVar(0, 1)
    other.run()
    try:
        assert len(build(parse("x1^20 + sum(x[i]^2 for i in 1:40)")).basis) == 50
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_a_huge_basis_is_refused():
    for basis in ("newton", "standard"):
        with pytest.raises(LimitError, match="limit"):
            build(parse("sum(x[i]^20 for i in 1:60)"), Options(basis=basis))


def test_f13(paper_data):
    assert len(explorer.analyze(paper_data / "F13.txt", max_k=1).basis) == 1099


@given(problems(constrained=False))
def test_the_chain_is_algorithm_4_1(problem):
    n, basis = len(problem.variables), build(problem).basis
    chain, member, vectors = reduction_chain(problem.support, basis), set(), [vector(m, n) for m in basis]
    for p in range(1, chain.length + 2):
        targets = support(problem.support, n) | {add(b, b) for b in member}
        member = {a for a, b in product(vectors, vectors) if add(a, b) in targets}
        assert {vector(m, n) for m in chain.member(p)} == member


def test_example_4_10():
    reports = {basis: explorer.solve("1 + x + x^8", basis=basis) for basis in ("B1", "B2", "reduced", "x, x^2, x^4")}
    assert [[len(m) for m in report.basis] for report in reports.values()] == [
        [0, 1, 4],
        [0, 1, 2, 4],
        [0, 1, 2, 3, 4],
        [0, 1, 2, 4],
    ]
    assert reports["B1"].levels[-1].bound.status == "no_bound"
    minimum = 1 - 7 / 8 * 8 ** (-1 / 7)
    assert reports["B2"].levels[-1].bound.value == pytest.approx(minimum, abs=1e-6)


def test_the_dense_bound_ignores_a_lossy_basis():
    assert explorer.solve("1 + x + x^8", basis="B1", dense=True).dense.status == "optimal"


def test_the_reduction_under_constraints_is_a_fixed_point_of_4_8():
    problem = parse("min x^4 + y^4 + z^4 + x*y s.t. x^4 + y^4 + z^4 <= 1")
    hierarchy = build(problem, Options(basis="reduced"))
    # The localizing matrix is 1 × 1, so F holds only the terms: z never enters a product that is needed.
    assert {vector(m, 3) for m in hierarchy.dense_basis} - {vector(m, 3) for m in hierarchy.basis} == {
        (0, 0, 1),
        (1, 0, 1),
        (0, 1, 1),
    }
    assert BasisStory.of(hierarchy).rounds[-1] == hierarchy.basis


def test_the_newton_basis_is_refused_under_constraints():
    with pytest.raises(InputError, match="wrong under constraints"):
        explorer.analyze("min x s.t. x^2 <= 1", basis="newton")


@pytest.mark.parametrize(("n", "largest"), [(6, 15), (7, 17), (8, 19)])
def test_table_8(n, largest):
    assert explorer.analyze(FAMILIES["broyden-banded"].text(n), basis="reduced", max_k=1).levels[0].largest == largest


def test_why_a_monomial_is_in_or_out():
    story = BasisStory.of(build(parse("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1")))
    assert [(name, is_in) for name, is_in, _ in story.reasons((0,))] == [
        ("Standard", True),
        ("Newton", False),
        ("Reduced", False),
    ]
    assert story.reasons((0,))[1][2] == "every term has deg(x) − 2deg(y) ≤ 0, and its square x² has 2."
    assert all(is_in for _, is_in, _ in story.reasons((0, 1)))
