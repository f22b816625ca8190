from fractions import Fraction
from random import Random

import pytest

from explorer.formats.text.parser import parse
from explorer.relaxation.certify import enclosure as module
from explorer.relaxation.certify.derivation import Derivation, Product
from explorer.relaxation.certify.enclosure import enclosure, is_empty, tighten_bounds
from explorer.relaxation.certify.intervals import Interval, bounds_of


def is_derived(problem):
    box, lemmas = tighten_bounds(problem)
    bounds = tuple(g for v, side in enumerate(box) for g in bounds_of(v, side))
    return not Derivation(bounds, lemmas).flaw(problem)


@pytest.mark.parametrize(
    ("constraints", "box"),
    [
        ("x + y <= 2; x - y <= 1; -3*x + y <= 3; -x - 2*y <= 0", ["-6/7", "3/2", "-1/3", "9/4"]),
        ("x + y = 2; -1 <= x - y <= 3", ["1/2", "5/2", "-1/2", "3/2"]),
        ("(x - 5)^2 + 4*y^2 <= 9", ["2", "8", "-3/2", "3/2"]),
        ("x >= 1; x*y = 1", ["1", "None", "0", "1"]),
        ("x^2 <= y; y^2 + y^4 <= z; z^2 + z^4 + w^2 <= 0", ["0"] * 8),
    ],
)
def test_the_enclosure_is_tight_on_simple_shapes(constraints, box):
    problem = parse(f"minimize x subject to {constraints}")
    assert [str(end) for side in enclosure(problem) for end in side] == box
    assert is_derived(problem)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_end_is_rounded_outwards(sign):
    end = sign * Fraction(3**70 + 1, 3**69 * 7)
    problem = parse(f"minimize x subject to x = {end}")
    ((low, high),) = enclosure(problem)
    assert end - Fraction(1, 10**15) < low < end < high < end + Fraction(1, 10**15)
    assert is_derived(problem)


def test_a_huge_end_is_dropped_and_a_tiny_one_is_kept_outside():
    assert enclosure(parse("minimize x subject to x/10^70 <= 10^70")) == (Interval(),)
    ((low, high),) = enclosure(parse("minimize x subject to 10^75*x = 1/10^75"))
    assert low < Fraction(1, 10**150) < high


@pytest.mark.parametrize("seed", range(4))
def test_the_enclosure_holds_a_point_on_the_boundary_of_every_constraint(seed):
    random = Random(seed)
    for _ in range(4):
        x = [Fraction(random.randint(-9, 9), random.randint(1, 3)) for _ in "xyz"]
        lines = [f"{name} {random.choice(['>= -9', '<= 9', '^2 <= 81'])}" for name in "xyz"]
        for _ in range(4):
            terms = [
                "*".join(random.choices("xyz", k=random.choice([1, 1, 2, 3]))) for _ in range(random.randint(1, 3))
            ]
            side = " + ".join(f"({random.randint(-4, 4) or 1})*{term}" for term in terms)
            value = parse(f"minimize {side} subject to x + y + z >= 0").objective.at(x)
            lines.append(f"{side} {random.choice(['<=', '>=', '='])} {value}")
        problem = parse("minimize x + y + z subject to " + "; ".join(lines))
        for (low, high), c in zip(enclosure(problem), x, strict=True):
            assert (low is None or low <= c) and (high is None or c <= high)
        assert is_derived(problem)


def test_multipliers_of_the_wrong_sign_or_variable_give_no_bound(monkeypatch):
    # The sum of the two constraints is 4 − 2x. Their difference would give y ≥ 1, and (0, 0) is feasible.
    problem = parse("minimize x subject to x + y <= 3; x - y <= 1")
    first, second = problem.inequalities
    proposals = {0: (1, 1), 1: (-1, 1)}

    def propose(_, v, sign):
        return tuple(Product(Fraction(w), (g,)) for w, g in zip(proposals[v], (first, second), strict=True))

    monkeypatch.setattr(module.Polyhedron, "multipliers", propose)
    assert tighten_bounds.__wrapped__(problem).box == (Interval(None, 2), Interval())
    proposals = {0: (1, 0), 1: (1, 1)}
    assert tighten_bounds.__wrapped__(problem).box == (Interval(), Interval())


def test_only_crossed_ends_are_empty():
    boxes = [[Interval(Fraction(low), Fraction(1)), Interval()] for low in ("1/2", "1", "1.000001")]
    assert list(map(is_empty, boxes)) == [False, False, True]
