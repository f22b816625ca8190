from fractions import Fraction
from itertools import combinations, product
from random import Random

import numpy as np
import pytest
import sympy

from explorer.algebra import rational
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.enclosure import enclosure, is_empty
from explorer.relaxation.certify.krawczyk import holds_solution
from explorer.relaxation.local.moments import atoms
from explorer.relaxation.local.search import explore


def is_feasible(problem, x):
    return all(g.at(x) >= 0 for g in problem.inequalities) and not any(h.at(x) for h in problem.equalities)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("minimize x*y subject to x^i*y^j*(x-1) = 0 for i in 0:3 for j in 0:3; y^2 <= 4", -2),
        ("minimize x + z subject to x^2 + y^2 = 0; z^2 <= 9", -3),
        ("minimize x subject to y^2 <= x^3", 0),
        ("minimize x + y subject to (x - 1/3)^2 + (y - 2)^2 <= 0", Fraction(7, 3)),
        ("minimize (x-2)^2 + (y-3)^2 subject to x*y = 0; x >= 0; y >= 0", 4),
        ("minimize x subject to x + y = 1; x + 1.000000001*y = 2", -999999999),
        ("minimize x - y subject to x + y = 1/3; 2*x + 2*y = 2/3; x >= 1/7; y >= 0", Fraction(-1, 21)),
        ("minimize -(x - 1000000)^2 subject to 999999.999 <= x <= 1000000.002", Fraction(-4, 10**6)),
        ("(x - 800)^4 + (y + 300)^2 - 3", -3),
        ("((x-700)^2 + (y+900)^2)*(x^2 + y^2 + 1/1300000) + 4", 4),
    ],
)
def test_an_exact_minimizer_is_found_however_degenerate_or_far(text, value):
    problem = parse(text)
    point = explore(problem).best
    assert point.exact and is_feasible(problem, point.rational)
    assert point.ceiling == problem.objective.at(point.rational) == value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("minimize x + y subject to x^2 + y^2 = 1", -sympy.sqrt(2)),
        ("minimize x + y subject to x^2 + y^2 >= 1; 2*x^2 + 2*y^2 <= 2", -sympy.sqrt(2)),
        ("minimize x + y subject to x^2 + y^2 = 1; x*(x^2 + y^2 - 1) = 0; (x^2 + y^2 - 1)^2 = 0", -sympy.sqrt(2)),
        ("minimize x + y subject to x^2 = 2; y^2 = 3; x^2 + y^2 = 5", -sympy.sqrt(2) - sympy.sqrt(3)),
        ("minimize x subject to (x^2 - 2)^2 <= 0", -sympy.sqrt(2)),
        ("minimize p+q+r subject to p^2+q^2+r^2 = 2; p*r + q = 0.3; q^2 = 0", -sympy.sqrt(sympy.Rational(13, 5))),
    ],
)
def test_an_irrational_minimum_gets_a_true_ceiling(text, value):
    point = explore(parse(text)).best
    assert not point.exact and 0 < point.distance < 1e-12
    assert 0 < (sympy.Rational(point.ceiling) - value).evalf(60) < 1e-10


@pytest.mark.parametrize(
    "constraints",
    [
        "(x - 1000)^2 + 1e-7 <= 0",
        "(x - 100)^6 + 1 <= 0",
        "x + y = 1; x + y = 1.00000000000000000001",
        "x^2 + y^2 = 1; x + y >= 1.41421356237309505",
        "x^2 + y^2 = 1; x^2 + y^2 + 1e-30*x^4 = 1; x >= 0.5",
        "x*y = 1; x^2 <= 0",
    ],
)
def test_no_point_is_offered_where_none_is_feasible(constraints):
    assert explore(parse(f"minimize x subject to {constraints}")).best is None


@pytest.mark.parametrize(("text", "value"), [("x^2*(x-100)^2 - x/100", -1), ("x^4*(x-30)^2 - x/30", -1)])
def test_a_deep_far_well_beats_a_shallow_near_one(text, value):
    assert explore(parse(text)).best.value == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("(x^2+y-11)^2 + (x+y^2-7)^2", 4),
        ("x^2*(x^2 - 1)^2", 3),
        ("x^8 + (y^2 - 2)^4", 2),
        ("x^2*(x - 1)^2 + 1e-9*x", 1),
        ("minimize (x^2 - 1)^2 + (y^2 - 4)^2 subject to x >= 0; y >= -2", 2),
        ("maximize sum((1 - x[i]*x[i+1])/2 for i in 1:4) + (1 - x1*x5)/2 subject to x[i]^2 = 1 for i in 1:5", 10),
        ("sum((x[i]^2 - 1)^2 for i in 1:30)", 64),
    ],
)
def test_every_minimizer_is_listed_once(text, count):
    problem = parse(text)
    points = explore(problem).minimizers
    assert len(points) == len({tuple(round(c, 3) + 0.0 for c in point.x.values()) for point in points}) == count
    for point in points:
        assert is_feasible(problem, point.rational)
        assert float(problem.objective.at(point.rational)) == pytest.approx(points[0].value, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_a_concave_minimum_is_the_best_vertex(seed):
    random = Random(seed)
    rows = [f"({random.randint(-5, 5)})*x + ({random.randint(-5, 5)})*y + z <= {random.randint(2, 9)}" for _ in "abcd"]
    objective = " - ".join(f"({name} - {random.randint(0, 30) / 10})^2" for name in "xyz")
    problem = parse(f"minimize -{objective} subject to 0 <= x <= 4; 0 <= y <= 5; 0 <= z <= 3; {'; '.join(rows)}")
    values = []
    for sides in combinations(problem.inequalities, 3):
        matrix = np.array([[float(g.coefficient(m)) for m in [(0,), (1,), (2,), ()]] for g in sides])
        if abs(np.linalg.det(matrix[:, :3])) > 0.5:
            x = [Fraction(c).limit_denominator(1000) for c in np.linalg.solve(matrix[:, :3], -matrix[:, 3])]
            values += [problem.objective.at(x)] * is_feasible(problem, x)
    assert explore(problem).best.ceiling == min(values)


def test_atoms_are_read_from_moments_of_flat_rank():
    points, weights = np.array([[1.0, 2.0], [-1.5, 0.5], [0.2, -1.0]]), np.array([0.2, 0.3, 0.5])
    monomials = [(0,) * a + (1,) * b for a in range(5) for b in range(5 - a)]
    moments = {m: weights @ points[:, list(m)].prod(axis=1) for m in monomials}
    assert np.array(sorted(atoms(moments, 2).tolist())) == pytest.approx(np.array(sorted(points.tolist())))


def test_krawczyk_refuses_a_small_residual_without_a_root():
    near_miss = parse("minimize x subject to (x - 1)^2 + 1e-40 = 0").equalities
    for offset, radius in product((0, 10**-20, 10**-3), (10**-25, 10**-10, 1)):
        assert not holds_solution(near_miss, [1 + Fraction(offset)], [Fraction(radius)])


@pytest.mark.parametrize(
    ("constraints", "box"),
    [
        ("x + y <= 2; x - y <= 1; -3*x + y <= 3; -x - 2*y <= 0", ["-6/7", "3/2", "-1/3", "9/4"]),
        ("(x - 5)^2 + 4*y^2 <= 9", ["2", "8", "-3/2", "3/2"]),
        ("x >= 1; x*y = 1", ["1", "None", "0", "1"]),
    ],
)
def test_the_enclosure_is_tight_on_simple_shapes(constraints, box):
    assert [str(end) for side in enclosure(parse(f"minimize x subject to {constraints}")) for end in side] == box


@pytest.mark.parametrize("seed", range(10))
def test_the_enclosure_holds_a_point_on_the_boundary_of_every_constraint(seed):
    random = Random(seed)
    for _ in range(10):
        x = [Fraction(random.randint(-9, 9), random.randint(1, 3)) for _ in "xyz"]
        lines = [f"{name} {random.choice(['>= -9', '<= 9', '^2 <= 81'])}" for name in "xyz"]
        for _ in range(4):
            terms = [
                "*".join(random.choices("xyz", k=random.choice([1, 1, 2, 3]))) for _ in range(random.randint(1, 3))
            ]
            side = " + ".join(f"({random.randint(-4, 4) or 1})*{term}" for term in terms)
            value = parse(f"minimize {side} subject to x + y + z >= 0").objective.at(x)
            lines.append(f"{side} {random.choice(['<=', '>=', '='])} {value}")
        box = enclosure(parse("minimize x + y + z subject to " + "; ".join(lines)))
        assert not is_empty(box)
        assert all(
            (low is None or low <= c) and (high is None or c <= high) for (low, high), c in zip(box, x, strict=True)
        )


def test_the_search_works_without_flint(monkeypatch):
    monkeypatch.setattr(rational, "flint", None)
    branches = "minimize (a-2)^2 + (b-3)^2 + c subject to a*b = 0; a + b + c = 7; d^2 = 4; (e - 1)^2 <= 0"
    assert [point.ceiling for point in explore(parse(branches)).minimizers] == [Fraction(31, 4)] * 2
    assert explore(parse("(a - 900)^4 + (b + 200)^2")).best.rational == (900, -200)
