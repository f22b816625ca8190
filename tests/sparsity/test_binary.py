"""Working modulo x² = 1 and x² = x, against the definitions read literally and against trying every point."""

import pickle
from itertools import product

import pytest
from brute_force import add, edge_set, pairs_where, polynomials, up_to, vector
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.binary import BinaryVariables
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import problem_text
from explorer.algebra.problem import Problem
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.narration import steps_of
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.certify.putinar import flaw
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.hierarchy import build
from explorer.sparsity.methods import METHODS, Baseline
from explorer.sparsity.options import EXTENSIONS, Options

N = 4
CYCLE = "maximize sum((1 - x[i]*x[i+1])/2 for i in 1:4) + (1 - x1*x5)/2 subject to x[i]^2 = 1 for i in 1:5"


@st.composite
def binary_problems(draw, kinds=("sign", "bit", "real"), constrained=True):
    """A problem, and the kind of each of its variables."""
    chosen = draw(st.lists(st.sampled_from(kinds), min_size=N, max_size=N))
    objective = draw(polynomials(N, 4, 6)) + Polynomial({(v,): 7 for v in range(N)})
    inequalities = draw(st.lists(polynomials(N, 2, 3), max_size=1)) if constrained else []
    # Three terms keep a drawn equality from being that of a binary variable.
    equalities = draw(st.lists(polynomials(N, 2, 3).filter(lambda h: len(h) == 3), max_size=int(constrained)))
    for v, kind in enumerate(chosen):
        if kind != "real":
            equalities.append(Polynomial({(v, v): -3, (v,) if kind == "bit" else (): 3}))
    inequalities = inequalities if equalities else [Polynomial({(0,): 1})]
    return Problem(tuple(f"x{v + 1}" for v in range(N)), objective, tuple(inequalities), tuple(equalities)), chosen


def reduced(exponents, kinds):
    rules = {"sign": lambda e: e % 2, "bit": lambda e: min(e, 1), "real": lambda e: e}
    return tuple(rules[kind](exponent) for exponent, kind in zip(exponents, kinds, strict=True))


def reduced_support(polynomial, kinds):
    total = {}
    for monomial, c in polynomial.items():
        key = reduced(vector(monomial, N), kinds)
        total[key] = total.get(key, 0) + c
    return {key for key, c in total.items() if c}


@pytest.mark.parametrize(
    ("equality", "signs", "bits"),
    [
        ("2 - 2*x^2 = 0", {0}, set()),
        ("x*(1 - x) = 0", set(), {0}),
        ("x^2 = 1; x^2 = x", {0}, set()),
        *((near_miss, set(), set()) for near_miss in ("x^2 = 4", "x^2 = -1", "x^2 = -x", "x^2 = y", "x*y = 1")),
        *((near_miss, set(), set()) for near_miss in ("x^2 <= 1", "x^3 = x", "x = 1", "x^2 = 1.000000001")),
    ],
)
def test_only_the_two_equalities_make_a_variable_binary(equality, signs, bits):
    binary = BinaryVariables.of(parse(f"minimize x + y subject to {equality}"))
    assert (binary.signs, binary.bits, bool(binary)) == (signs, bits, bool(signs or bits))


@settings(max_examples=25)
@given(binary_problems(), st.sampled_from(EXTENSIONS), st.sampled_from([2, 3]))
def test_every_graph_and_multiplier_follows_the_definitions_on_reduced_products(drawn, extension, d):
    problem, kinds = drawn
    hierarchy = build(problem, Options(d, extension=extension, max_k=2, multilinear=True))

    def multilinear(degree):
        return {v for v in up_to(N, degree) if v == reduced(v, kinds)}

    def reaching(polynomial, moments):
        terms = reduced_support(polynomial, kinds)
        return lambda total: any(reduced(add(total, term), kinds) in moments for term in terms)

    basis, graph = multilinear(d), hierarchy.graphs[0]
    assert {vector(m, N) for m in hierarchy.basis} == basis
    squares = {reduced(add(b, b), kinds) for b in basis}
    terms = set().union(*(reduced_support(p, kinds) for p in (problem.objective, *problem.constraints)))
    assert edge_set(graph, 0, N) == pairs_where(basis, lambda total: reduced(total, kinds) in terms | squares)
    for k in range(1, hierarchy.last_k + 1):
        sums = {reduced(add(*ends), kinds) for ends in edge_set(graph, 2 * k - 2, N)}
        assert edge_set(graph, 2 * k - 1, N) == pairs_where(basis, lambda total, s=sums: reduced(total, kinds) in s)
        for g, localizing in zip(problem.inequalities, hierarchy.graphs[1:], strict=True):
            wanted = pairs_where(multilinear(d - g.half_degree), reaching(g, sums | squares))
            assert edge_set(localizing, 2 * k - 1, N) == wanted | edge_set(localizing, 2 * k - 2, N)
        for h, multiplier in zip(problem.equalities, hierarchy.multipliers[k - 1], strict=True):
            wanted = set(filter(reaching(h, sums | squares), multilinear(2 * d - h.degree)))
            assert {vector(m, N) for m in multiplier} == wanted


@settings(max_examples=6)
@given(binary_problems(("sign", "bit"), constrained=False), st.sampled_from(["terms", "variables", "both"]))
def test_proofs_are_for_the_problem_as_typed_and_reach_the_best_of_all_points(drawn, sparsity):
    problem, kinds = drawn
    least = min(map(problem.objective.at, product(*((-1, 1) if kind == "sign" else (0, 1) for kind in kinds))))
    options = {"order": N, "extension": "maximal", "sparsity": sparsity, "multilinear": True}
    report = explorer.solve(problem_text(problem), certificate=True, **options)
    assert report.certificate.problem == parse(problem_text(problem))
    assert flaw(report.certificate) == ""
    assert least - 1e-4 <= report.proved <= least


def test_max_cut_on_a_cycle_of_five_needs_the_reduction():
    report = explorer.solve(CYCLE, order=2, multilinear=True, dense=True)
    assert [(level.largest, round(level.bound.value, 3)) for level in report.levels] == [(6, 4.286), (11, 4)]
    assert (len(report.basis), report.proved, round(report.dense.value, 5)) == (16, 4, 4)
    # The Goemans-Williamson bound of the cycle is (25 + 5√5)/8.
    assert explorer.solve(CYCLE, order=2).best_bound.value == pytest.approx((25 + 5 * 5**0.5) / 8)


def test_the_dense_bound_is_the_same_from_a_smaller_block():
    text = "min a*b*y + b*c + y^4 - a^2*y + c*z s.t. a^2 = 1; b^2 = b; c^2 = 1; y^2 + z^2 + a <= 3; a + b + c + z = 1"
    plain, multilinear = (
        solve_pattern(METHODS["dense"].pattern(Baseline(parse(text), Options(multilinear=is_on)), 1), Settings()).bound
        for is_on in (False, True)
    )
    assert multilinear.value == pytest.approx(plain.value, abs=1e-4)
    assert [len(bound.blocks[0].block.monomials) for bound in (plain, multilinear)] == [21, 18]


def test_the_other_constraints_are_reduced_too():
    independent = (
        "max sum(x[i] for i in 1:5) s.t. x[i]^2 = x[i] for i in 1:5; x1*x5 = 0; x[i] + x[i+1] <= 1 for i in 1:4"
    )
    for basis in ("standard", "reduced"):
        report = explorer.solve(independent, order=2, basis=basis, multilinear=True)
        assert float(report.proved) == pytest.approx(2, abs=1e-5)


@settings(max_examples=6)
@given(binary_problems())
def test_moments_are_counted_after_the_reduction_by_every_method(drawn):
    problem, kinds = drawn
    baseline = Baseline(problem, Options(2, multilinear=True))
    for method in METHODS.values():
        pattern = method.pattern(baseline, 1)
        found = {(0,) * N}
        for block in pattern.blocks:
            for parts in product(block.weight(problem), block.monomials, block.monomials):
                found.add(reduced(vector(sum(parts, ()), N), kinds))
        for h, multiplier in zip(problem.equalities, pattern.multipliers, strict=True):
            found.update(reduced(vector(term + m, N), kinds) for term in h for m in multiplier)
        assert pattern.moments == len(found)


def test_an_edge_explains_its_reduction():
    hierarchy = pickle.loads(pickle.dumps(build(parse(CYCLE), Options(2, multilinear=True))))
    u, v = sorted(map(hierarchy.basis.index, [(0, 1), (0, 2)]))
    answer = inspect(hierarchy, 0, 0, f"e:{u}:{v}")
    assert answer.title.endswith("product x₂x₃ · odd")
    assert answer.lines[0].parts == ["x₁x₂ · x₁x₃ = x₂x₃, since x₁² = 1."]
    assert "Products are reduced by x² = 1." in steps_of(hierarchy, 0)[0].sentence


def test_the_square_of_a_bit_is_not_blamed_on_its_equality():
    hierarchy = build(parse("minimize x*y*z subject to x^2 = x; y^2 = y; z^2 = z"), Options(multilinear=True))
    reason = inspect(hierarchy, 0, 0, "e:0:1").lines[0].parts[-1]
    assert reason.endswith("its product x is the square of the node x.")
