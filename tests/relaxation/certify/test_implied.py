from fractions import Fraction

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.certify.derivation import Cutoff, Derivation, with_cutoff
from explorer.relaxation.certify.encoding import RefusedError
from explorer.relaxation.certify.implied import (
    derive,
    implied_bound,
    loosened,
    objective_bound,
    rlt_product,
    stated_equalities,
    stated_inequalities,
    weighted_sum,
)
from explorer.relaxation.results.certificate import Identity, Square

PROBLEM = parse("minimize x subject to x >= 1; y >= 2; x*y <= 6")


def p(text):
    return parse(f"minimize {text} subject to x + y >= 0").objective


@pytest.mark.parametrize("bound", ["3 - 1e-40 - x", "x - 1 - 1e-40", "3 - y", "9 - x - y", "9 - x^2"])
def test_a_bound_that_does_not_follow_is_refused(bound):
    with pytest.raises(RefusedError):
        implied_bound(PROBLEM, p(bound))


def test_a_negative_weight_is_refused():
    with pytest.raises(RefusedError):
        weighted_sum([Fraction(1), Fraction(-1, 10**40)], stated_inequalities(PROBLEM)[:2])


def test_a_constraint_may_be_loosened_but_not_tightened():
    problem = parse("minimize x subject to x + y = 1")
    added = [loosened(side, Fraction(room)) for room, side in enumerate(stated_equalities(problem))]
    assert [g.polynomial for g in added] == [p("x + y - 1"), p("2 - x - y")] and not derive(problem, added).flaw(
        problem
    )
    with pytest.raises(RefusedError):
        loosened(added[0], Fraction(-1, 10**40))


def test_each_way_to_make_a_constraint_leaves_a_derivation_that_holds():
    low, _, curved = stated_inequalities(PROBLEM)
    product = rlt_product(low, implied_bound(PROBLEM, p("3.5 - x")))
    total = weighted_sum([Fraction(2), Fraction(0)], [product, curved])
    added = [product, total, rlt_product(total, implied_bound(PROBLEM, p("6 - y"))), low]
    derivation = derive(PROBLEM, added)
    expected = ["(x - 1)*(3.5 - x)", "2*(x - 1)*(3.5 - x)", "2*(x - 1)*(3.5 - x)*(6 - y)", "x - 1"]
    assert derivation.constraints == tuple(map(p, expected)) and not derivation.flaw(PROBLEM)
    assert product != total
    assert (added[2].degree, added[2].variables) == (3, {0, 1})
    assert rlt_product(low, curved).key == rlt_product(curved, low).key != rlt_product(low, low).key != low.key


def test_a_bound_on_the_objective_is_checked():
    identity = Identity(with_cutoff(PROBLEM, Fraction(2)), Fraction(1), (Square(Fraction(1), p("1"), 1),), ())
    added = objective_bound(PROBLEM, Cutoff(p("x - 1/2"), Fraction(2), Derivation(), identity))
    assert added.polynomial == p("x - 1/2") and not derive(PROBLEM, [added]).flaw(PROBLEM)
    with pytest.raises(RefusedError):
        objective_bound(PROBLEM, Cutoff(p("x - 3/2"), Fraction(2), Derivation(), identity))
