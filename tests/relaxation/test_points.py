from fractions import Fraction
from itertools import combinations
from pathlib import Path
from random import Random

import numpy as np
import pytest
import sympy
from brute_force import problems
from hypothesis import given, settings

from explorer.algebra import rational
from explorer.formats.examples import FAMILIES
from explorer.formats.files import read_text
from explorer.formats.text.parser import parse
from explorer.relaxation.local import isolation
from explorer.relaxation.local.evaluator import FloatPolynomials
from explorer.relaxation.local.moments import atoms
from explorer.relaxation.local.rays import find_ray
from explorer.relaxation.local.search import Incumbents, explore, widen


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


@pytest.mark.slow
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


@pytest.mark.parametrize("seed", range(4))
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


def test_the_search_works_without_flint(monkeypatch):
    monkeypatch.setattr(rational, "flint", None)
    branches = "minimize (a-2)^2 + (b-3)^2 + c subject to a*b = 0; a + b + c = 7; d^2 = 4; (e - 1)^2 <= 0"
    assert [point.ceiling for point in explore(parse(branches)).minimizers] == [Fraction(31, 4)] * 2
    assert explore(parse("(a - 900)^4 + (b + 200)^2")).best.rational == (900, -200)


@pytest.mark.parametrize(
    ("text", "minimizers"),
    [
        ("(x - 0.4321)^8 + 1", [[0.4321]]),
        ("(x^2 - 2)^6 + (y - x)^2 + 3", [[2**0.5, 2**0.5], [-(2**0.5), -(2**0.5)]]),
        ("((x - 650)^2 - 1)^2*((x - 650)^2 - 9)^2 + (x - 647)^2/100", [[647]]),
        ("((x - 1)^2 - 1e-6)^2*((x - 1)^2 - 4e-6)^2", [[0.998], [0.999], [1.001], [1.002]]),
        ("(x - 70)^2*(x^12 + 1/10^3)", [[70]]),
        ("minimize -x^2 + x/10^14 subject to x^2 <= 1", [[-1]]),
        ("minimize (x - 5000.123)^4 + (y - 3)^4 subject to x + y <= 5003", [[5000.0615, 2.9385]]),
    ],
)
def test_flat_far_and_nearly_tied_minimizers_are_sharp_and_true(text, minimizers):
    found = sorted(list(point.x.values()) for point in explore(parse(text)).minimizers)
    assert np.array(found) == pytest.approx(np.array(sorted(minimizers)), rel=1e-9)


def test_a_large_coefficient_does_not_blur_an_exact_value():
    point = explore(parse("minimize (x - 1)^2 + 10^12*(z - 1) subject to z >= 1")).best
    assert (point.ceiling, point.error) == (0, 0)


@pytest.mark.parametrize(
    ("text", "infimum"),
    [
        ("minimize x subject to x > 0", 0),
        ("minimize x subject to 1 < x < 1.000000000001", 1),
        ("minimize x^2 + y^2 subject to x*y > 0", 0),
        ("minimize x + y subject to x^2 + y^2 < 2", -2),
        ("minimize x*y subject to x > 0; y > 0; x + y = x*y", 4),
    ],
)
def test_strict_constraints_hold_strictly(text, infimum):
    problem = parse(text)
    points = explore(problem).minimizers
    assert points and points[0].value == pytest.approx(infimum, abs=1e-6)
    assert all(point.exact and g.at(point.rational) > 0 for point in points for g in problem.inequalities)


def test_a_curve_along_which_the_objective_falls_gives_a_point():
    assert explore(parse("minimize 3 - x subject to y = x^2")).best.ceiling < 0


@pytest.mark.parametrize(("buses", "published"), [("5_pjm", 17551.89), ("30_ieee", 8208.52)])
def test_a_power_grid_gets_its_published_optimum(buses, published):
    path = Path(__file__).parents[3] / f"shared/data/poema/pglib_opf_case{buses}.json"
    if not path.exists():
        pytest.skip("../shared is absent")
    assert explore(read_text(path.read_text())).best.value == pytest.approx(published, abs=0.01)


def test_a_variable_that_a_double_root_fixes_is_eliminated_however_long_the_model(monkeypatch):
    monkeypatch.setattr("explorer.relaxation.local.reformulation._LARGEST_EXPANSION", 1)
    point = explore(parse("minimize x + y + z subject to z^2 = 0; x^2 + y^2 + z*x = 3")).best
    assert (point.x["z"], point.value) == (0, pytest.approx(-(6**0.5)))


def test_a_long_chain_of_curved_equalities_gets_a_proved_point():
    # Each x[i] follows from the one before, and the recursion is replayed in floats.
    steps = "x[1] = 1; x[i+1] = x[i] - x[i]^3/10 + u[i] for i in 1:n-1; -0.01 <= u[i] <= 0.01 for i in 1:n-1"
    point = explore(parse(f"n = 210\nminimize sum(x[i]^2 for i in 1:n) subject to {steps}")).best
    states = [1.0]
    for _ in range(209):
        states.append(max(0.0, states[-1] - states[-1] ** 3 / 10 - 0.01))
    assert 0 < point.distance < 1e-12 and point.value == pytest.approx(sum(x * x for x in states), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "minimize (a - 1)^2 + (b - 7*c)^2 + d - e subject to a + b + c + d + e = 4; 2*c - 3*d - 5*e = 1",
        "minimize (3*a - 7*b)^4 + (b - 11*c)^2 - c + d^2 + e^2",
        "minimize a*b + c subject to a - 13*b = 2; b + 17*c + 19*d - e = 0; a^2 <= 9; d >= 3; e <= 5 + d",
        "minimize 0.03*((x - 2)^2 - 4)*y^3 subject to 0 <= x + 1.41421356237309*y <= 5; y <= 0.707106781186548*x",
        "maximize x*y subject to 7 < 3.14159265358979*x - 2.71828182845905*y < 7.5",
        "minimize a*b*c subject to a + 1.7320508075688*b >= 4; 1.2599210498948*c - 1.7320508075688*b >= 1;"
        " a + 1.2599210498948*c <= 6",
    ],
)
def test_a_ray_is_found_in_what_linear_constraints_leave_free(text):
    problem = parse(text)
    ray = find_ray(problem, explore(problem).best)
    near, far = ([a + t * b for a, b in zip(ray.start, ray.direction, strict=True)] for t in (10**9, 10**12))
    assert is_feasible(problem, far) and problem.minimized.at(far) < min(-(10**6), problem.minimized.at(near))


def test_a_point_that_is_stuck_between_two_far_wells_is_not_their_equal():
    found = explore(parse("((x-6311)^2-1)^2*((x-6311)^2+1)*((x-6311)^2+3)+(x-6312)^2/7"))
    assert [point.x for point in found.minimizers] == [{"x": 6312}]


@pytest.fixture
def adapter(monkeypatch, tmp_path):
    """Makes the child process solve with a module of the given text."""

    def use(text):
        (tmp_path / "stand_in.py").write_text(text)
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setattr(isolation, "ADAPTER", "stand_in")
        isolation.end_children()

    yield use
    isolation.end_children()


CIRCLE = parse("minimize x + y subject to x^2 + y^2 = 2")
FAILING = """
import os, time
from explorer.relaxation.local import uno

def solve(program, run, seconds):
    if not run.start.any():
        print("native noise", flush=True)
        {}
    return uno.solve(program, run, seconds)
"""


@pytest.mark.parametrize("failure", ["os._exit(134)", "time.sleep(600)", "raise RuntimeError"])
def test_a_solver_that_fails_on_one_start_costs_only_that_start(adapter, monkeypatch, capfd, failure):
    pytest.importorskip("unopy")
    adapter(FAILING.format(failure))
    if "sleep" in failure:
        assert widen(Incumbents(CIRCLE), seed=1).best  # The child is warm before the short limit holds.
        monkeypatch.setattr(isolation, "_SILENT_SECONDS", 3)
    assert widen(Incumbents(CIRCLE), seed=0).best.ceiling == -2
    assert capfd.readouterr() == ("", "")


def test_a_solver_that_always_dies_leaves_the_caller_alive(adapter, monkeypatch):
    adapter("import os; os._exit(134)")
    monkeypatch.setattr(isolation, "_MOST_CRASHES", 1)
    assert widen(Incumbents(parse("minimize x subject to x >= 0")), seed=0).best.ceiling == 0


@pytest.mark.slow
def test_scipy_stands_in_where_uno_is_missing(adapter):
    adapter("import a_wheel_that_is_missing")
    assert widen(Incumbents(CIRCLE), seed=0).best.ceiling == -2
    redundant = parse("minimize x*y subject to x^i*(x^2 + y^2 - 2) = 0 for i in 0:3; y <= 4")
    assert widen(Incumbents(redundant), seed=0).best.ceiling == -1


@settings(max_examples=25)
@given(problems())
def test_floating_values_and_derivatives_are_the_exact_ones(problem):
    polynomials, n = [problem.objective, *problem.constraints], len(problem.variables)
    exact = [Fraction(v + 2, 4) for v in range(n)]
    evaluator, x = FloatPolynomials.of(polynomials, n), np.array(exact, dtype=float)
    slopes = [[rational.derivative(p, v) for v in range(n)] for p in polynomials]
    assert evaluator.values(x) == pytest.approx([float(p.at(exact)) for p in polynomials])
    assert evaluator.jacobian(x) == pytest.approx(np.array([[float(s.at(exact)) for s in row] for row in slopes]))
    entries, rows, columns = evaluator.derivatives
    for row, j, v in zip(entries.jacobian(x), rows, columns, strict=True):
        assert row == pytest.approx([float(rational.derivative(slopes[j][v], w).at(exact)) for w in range(n)])


def test_a_large_problem_gets_its_flat_minimizer_at_the_origin_exactly():
    assert not explore(parse(FAMILIES["chained-singular"].text(100))).x.any()
