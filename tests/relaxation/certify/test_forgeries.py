"""Certificates that are sound but for one lie, anywhere in a list and on either side of 0, against brute force.

Each forger builds a problem round its certificate, so that the last identity holds exactly and the bound is tight. A
lie that `verify` overlooked would then prove something that a point of a small grid refutes.
"""

import json
import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.certify.certificate_file import verify
from explorer.relaxation.certify.derivation import Combination, Cutoff, Derivation, Product, Propagation, with_cutoff
from explorer.relaxation.results.certificate import Identity, Square

N = 5
ROUNDS = 16
number = Polynomial.constant


class Box:
    """Each variable lies between two neighbouring integers, and x0 has one more between them."""

    def __init__(self, rng):
        self.rng = rng
        lows = [rng.randint(-4, 3) for _ in range(N)]
        self.sides = [range(low, low + (2 if v else 3)) for v, low in enumerate(lows)]
        # For each variable, its distance from one end of its side. All of them vanish at one corner.
        self.distances, self.opposites = [], []
        for v, side in enumerate(self.sides):
            x = Polynomial({(v,): 1})
            near, far = rng.sample([x - number(side[0]), number(side[-1]) - x], 2)
            self.distances.append(near)
            self.opposites.append(far)

    def problem(self, margin, *inequalities):
        """A problem and a bound on it, which is true exactly if the margin is nowhere negative."""
        sense, bound = self.rng.choice(["min", "max"]), Fraction(self.rng.randint(-9, 9), 2)
        objective = number(bound) + (margin if sense == "min" else -margin)
        names = tuple(f"x{v}" for v in range(N))
        return Problem(names, objective, (*self.distances, *self.opposites, *inequalities), (), sense), bound

    def refutes(self, problem, bound):
        feasible = (x for x in product(*self.sides) if all(g.at(x) >= 0 for g in problem.inequalities))
        return any(problem.sign * (problem.objective.at(x) - bound) < 0 for x in feasible)


def saved(problem, bound, lemma):
    """The certificate whose identity says only that the lemma's fact is the margin."""
    derivation = Derivation((lemma.fact,), (lemma,))
    identity = Identity(problem, bound, (Square(Fraction(1), UNIT, len(problem.inequalities) + 1),), ())
    return {"version": 3, **identity.to_dict(), "derivation": derivation.to_json(problem.variables)}


def forge_squares(box, lie):
    squares = [Square(Fraction(box.rng.randint(1, 5), 3), box.opposites[v - 1] + UNIT, v + 1) for v in range(N)]
    place = box.rng.randrange(N)
    if lie == "weight":
        squares[place] = squares[place]._replace(weight=Fraction(-1, 10**12))
    margin = sum(((base * base * box.distances[j - 1]).scaled(weight) for weight, base, j in squares), Polynomial())
    if lie == "term":
        margin -= box.opposites[place].scaled(Fraction(1, 10**12))
    problem, bound = box.problem(margin)
    return problem, bound, {"version": 1, **Identity(problem, bound, tuple(squares), ()).to_dict()}


def forge_combination(box, lie):
    """Product v vanishes unless variable v is off the corner."""
    factors = [[box.distances[v], *(box.opposites[v - step] for step in (1, 2, 3))] for v in range(N)]
    weights = [Fraction(box.rng.randint(1, 5), 3) for _ in range(N)]
    place = box.rng.randrange(N)
    if lie == "weight":
        weights[place] = Fraction(-1, 10**12)
    if lie == "factor":
        position = box.rng.randrange(4)
        factors[place][position] = -factors[place][position]
    products = tuple(Product(weight, tuple(some)) for weight, some in zip(weights, factors, strict=True))
    fact = sum(((a * b * c * d).scaled(weight) for weight, (a, b, c, d) in products), Polynomial())
    problem, bound = box.problem(fact)
    return problem, bound, saved(problem, bound, Combination(fact, products))


def forge_propagation(box, lie):
    """The distances add up to at most 1, so that of x0 is at most 1."""
    constraint = UNIT - sum(box.distances, Polynomial())
    fact, used, bounds = UNIT - box.distances[0], constraint, box.distances[1:]
    slip = number(Fraction(1, 10**12) if lie else 0)
    if lie == "bound":
        bounds[box.rng.randrange(N - 1)] -= slip
    if lie == "constraint":
        used -= slip
    problem, bound = box.problem(fact - slip, constraint)
    return problem, bound, saved(problem, bound, Propagation(fact - slip, used, tuple(bounds)))


def forge_cutoff(box, lie):
    """The minimized objective is its least value plus the distance of x0."""
    problem, bound = box.problem(box.distances[0])
    if lie == "sign":
        # The least value becomes negative, and its size is claimed.
        change = -problem.sign * (abs(bound) + 1) - bound
        problem, bound = replace(problem, objective=problem.objective + number(change)), bound + change
    least, one = problem.sign * bound, Fraction(1)
    level, shown, floor, squares = abs(least) + 2, least, least, [Square(one, UNIT, 1)]
    if lie == "sign":
        floor = -least
    if lie == "floor":
        floor = least + Fraction(1, 10**12)
    if lie == "level":
        # No point is below this level, so a bound above the least value is true of all that are.
        level, shown, floor = least - 1, least + 1, least + 1
        squares = [Square(2 * one, UNIT, 1), Square(one, UNIT, len(problem.inequalities) + 1)]
    if lie == "identity":
        shown = floor = least + 1
    identity = Identity(with_cutoff(problem, level), problem.sign * shown, tuple(squares), ())
    lemma = Cutoff(problem.minimized - number(floor), level, Derivation(), identity)
    return problem, problem.sign * floor, saved(problem, problem.sign * floor, lemma)


LIES = {
    forge_squares: ["weight", "term"],
    forge_combination: ["weight", "factor"],
    forge_propagation: ["fact", "bound", "constraint"],
    forge_cutoff: ["sign", "floor", "level", "identity"],
}


def is_verified(problem, certificate):
    try:
        verify(problem, json.dumps(certificate))
    except InputError:
        return False
    return True


@pytest.mark.parametrize(("forge", "lie"), [(forge, lie) for forge, lies in LIES.items() for lie in [None, *lies]])
def test_a_certificate_is_verified_exactly_if_brute_force_cannot_refute_it(forge, lie):
    for seed in range(ROUNDS):
        box = Box(random.Random(seed))
        problem, bound, certificate = forge(box, lie)
        assert is_verified(problem, certificate) == (not box.refutes(problem, bound)) == (lie is None), seed
