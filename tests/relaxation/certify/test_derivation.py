import json
from dataclasses import replace
from fractions import Fraction

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.certify.derivation import (
    Combination,
    Cutoff,
    Derivation,
    Product,
    Propagation,
    read_derivation,
    with_cutoff,
)
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.results.certificate import Identity, Square

PROBLEM = parse("minimize x subject to x >= 1; y >= 2; x*y <= 6; x + y = 4")


def p(text):
    return parse(f"minimize {text} subject to x + y >= 0").objective


def combination(fact, *products):
    return Combination(p(fact), tuple(Product(Fraction(w), tuple(map(p, factors))) for w, *factors in products))


def propagation(fact, constraint, *bounds):
    return Propagation(p(fact), p(constraint), tuple(map(p, bounds)))


def holds(*lemmas, problem=PROBLEM):
    """Also after a journey through JSON."""
    derivation = Derivation((lemmas[-1].fact,), lemmas)
    again = read_derivation(problem, json.loads(json.dumps(derivation.to_json(problem.variables))))
    assert again == derivation
    return not derivation.flaw(problem)


def test_a_combination_needs_facts_weights_of_the_right_sign_and_an_exact_sum():
    assert holds(combination("3*(x - 1)*(y - 2)", (3, "x - 1", "y - 2")))
    assert holds(combination("2 - x", (1, "y - 2"), (1, "4 - x - y"), (0, "x - 1")))
    assert holds(combination("x + y - 3", (1, "x + y - 4")))
    assert not holds(combination("x - 1 - 1e-40", (1, "x - 1")))
    assert not holds(combination("x - 1 + 1e-40*y", (1, "x - 1")))
    assert not holds(combination("(1 - x)/10^40", ("-1e-40", "x - 1")))
    assert not holds(combination("(x - 2)*(y - 2)", (1, "x - 2", "y - 2")))


def test_a_propagated_bound_may_be_looser_but_not_tighter():
    assert holds(propagation("3 - x", "6 - x*y", "y - 2"))
    assert holds(propagation("8 - 2*x", "6 - x*y", "y - 2"))
    assert not holds(propagation("3 - 1e-40 - x", "6 - x*y", "y - 2"))
    assert not holds(propagation("x - 3", "6 - x*y", "y - 2"))
    assert not holds(propagation("3 - y", "6 - x*y", "y - 2"))
    assert not holds(propagation("3 - x", "6 - x*y"))
    assert not holds(propagation("1 - x", "6 - x*y", "y - 6"))
    assert not holds(propagation("1 - x", "2 - x*y", "y - 2"))
    assert not holds(propagation("3 - x - y", "6 - x*y", "y - 2"))


@pytest.mark.parametrize("place", range(5))
def test_every_bound_of_a_propagation_must_be_a_fact(place):
    bounds = [p("x - 1"), p("y - 2"), p("x - 1"), p("y - 2"), p("x - 1")]
    assert holds(Propagation(p("3 - x"), p("6 - x*y"), tuple(bounds)))
    bounds[place] = p("y - 3")
    assert not holds(Propagation(p("2 - x"), p("6 - x*y"), tuple(bounds)))


def test_a_lemma_rests_only_on_earlier_ones():
    bound, product = propagation("3 - x", "6 - x*y", "y - 2"), combination("(3 - x)*(x - 1)", (1, "3 - x", "x - 1"))
    assert holds(bound, product) and not holds(product, bound) and not holds(product)
    assert not holds(combination("x - 2", (1, "x - 2")))
    spare = combination("x", (1, "x - 1"))
    assert Derivation.of([product.fact], [spare, bound, product]) == Derivation((product.fact,), (bound, product))
    assert Derivation((p("x - 2"),), (bound,)).flaw(PROBLEM) == "added constraint 1 is not derived"


def test_the_extended_problem_must_end_with_the_derived_constraints():
    derivation = Derivation((p("x"),), (combination("x", (1, "x - 1")),))
    extended = derivation.extended(PROBLEM)
    assert derivation and not Derivation() and derivation.original(extended) == PROBLEM
    assert not derivation.flaw_in(extended) and not Derivation().flaw_in(PROBLEM)
    assert derivation.flaw_in(replace(PROBLEM, inequalities=(*PROBLEM.inequalities, p("x - 2"))))
    circular = Derivation((p("x - 2"),))
    assert circular.flaw_in(circular.extended(PROBLEM))


def cutoff(problem, floor, level, bound, squares, derivation=Derivation()):  # noqa: B008 (frozen)
    below = derivation.extended(with_cutoff(problem, Fraction(level)))
    squares = tuple(Square(Fraction(weight), p("1"), j) for weight, j in squares)
    fact = problem.minimized - p(floor)
    return Cutoff(fact, Fraction(level), derivation, Identity(below, bound and Fraction(bound), squares, ()))


@pytest.mark.parametrize(("text", "sign"), [("minimize x", ""), ("maximize -x", "-")])
def test_a_bound_under_a_cutoff_holds_only_up_to_the_cutoff(text, sign):
    problem = parse(f"{text} subject to x >= 1")
    assert holds(cutoff(problem, "1", 2, f"{sign}1", [(1, 1)]), problem=problem)
    assert not holds(cutoff(problem, "1 + 1e-40", 2, f"{sign}1", [(1, 1)]), problem=problem)
    half = parse(f"{text} subject to x >= 1/2")
    assert not holds(cutoff(half, "1/2 + 1e-40", 2, f"{sign}1/2", [(1, 1)]), problem=half)
    # No point has x ≤ 0, so every bound is true of those points. Only λ ≤ U carries over to the others.
    assert holds(cutoff(problem, "0", 0, None, [(1, 1), (1, 2)]), problem=problem)
    assert not holds(cutoff(problem, "1e-40", 0, None, [(1, 1), (1, 2)]), problem=problem)
    assert not holds(cutoff(problem, "2", 0, f"{sign}2", [(2, 1), (1, 2)]), problem=problem)


@pytest.mark.parametrize(("text", "bound"), [("minimize x", "-1"), ("maximize -x", "1")])
def test_a_negative_bound_under_a_cutoff_does_not_prove_its_size(text, bound):
    problem = parse(f"{text} subject to x >= -1")
    assert holds(cutoff(problem, "-1", 2, bound, [(1, 1)]), problem=problem)
    assert not holds(cutoff(problem, "1", 2, bound, [(1, 1)]), problem=problem)


def test_a_cutoff_needs_a_true_identity_for_the_right_problem():
    problem = parse("minimize x subject to x >= 1")
    true = cutoff(problem, "1", 2, "1", [(1, 1)])
    assert not holds(cutoff(problem, "2", 2, "2", [(1, 1)]), problem=problem)
    assert not holds(replace(true, fact=p("x - 1 - x^2")), problem=problem)
    assert not holds(cutoff(problem, "2", 2, "2", [(1, 3)], Derivation((p("x - 2"),))), problem=problem)
    assert not replace(cutoff(problem, "2", 0, "2", [(2, 1), (1, 2)]), level=Fraction(2)).follows(problem)


@pytest.mark.parametrize("change", [{"rule": "trust"}, {"fact": -1}, {"fact": 2}, {"fact": "0"}])
def test_a_malformed_lemma_is_refused(change):
    data = Derivation((p("x"),), (combination("x", (1, "x - 1")),)).to_json(PROBLEM.variables)
    data["lemmas"][0] |= change
    with pytest.raises(RefusedError):
        read_derivation(PROBLEM, data)
