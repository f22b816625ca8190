"""The solver for relaxations with few moments: against Clarabel, published values and planted minima."""

from itertools import islice

import numpy as np
import pytest
from brute_force import problems
from hypothesis import given, settings
from planted import outcome, planted

import explorer
from explorer.formats.examples import FAMILIES
from explorer.formats.text.parser import parse
from explorer.relaxation.proving import identities
from explorer.relaxation.sdp.models import SosModel
from explorer.relaxation.sdp.program import Answer, assemble
from explorer.relaxation.solvers import schur
from explorer.relaxation.solvers.algorithms import nesterov_todd
from explorer.relaxation.solvers.base import FloatSolver
from explorer.relaxation.solvers.budget import Budget
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options
from explorer.sparsity.symmetry import dense_pattern

ROSENBROCK = FAMILIES["modified-rosenbrock"].text(30)


def program_of(text):
    problem = parse(text)
    return assemble(build(problem).patterns[0], problem.objective)


@pytest.mark.slow
@settings(max_examples=25)
@given(problems(bounded=True))
def test_both_sides_are_feasible_and_meet_at_clarabels_value(problem):
    hierarchy = build(problem)
    for pattern in (hierarchy.patterns[0], dense_pattern(problem, hierarchy.order, hierarchy.basis)):
        program = assemble(pattern, problem.objective)
        model = SosModel(program).problem
        value = model.solve("CLARABEL", canon_backend="SCIPY")
        if model.status != "optimal" or abs(value) > 100:
            continue
        *_, answer = nesterov_todd.answers(program, Budget(60))
        identity = program.gram @ (program.repeats * answer.q) + program.free @ answer.t
        assert [answer.t[0], program.target @ answer.y] == pytest.approx([value] * 2, rel=1e-5, abs=1e-5)
        assert identity == pytest.approx(program.target, abs=1e-5)
        for entries in (answer.q, program.gram.T @ answer.y):
            assert min(np.linalg.eigvalsh(block)[0] for block in program.matrices(entries)) > -1e-7


@pytest.mark.parametrize(
    ("constraints", "order", "minimum"),
    [
        ("x^2 + y^2 + z^2 = 3", 1, -3),
        ("x^2 + y^2 + z^2 = 3; x = y; 2*x - 2*y = 0", 2, -3),
        ("x^2 + y^2 = 2; z = x*y", 2, -1.5),
    ],
)
def test_with_equalities_both_sides_are_feasible_and_meet_at_the_minimum(constraints, order, minimum):
    # On the circle x + y = s and xy = s²/2 − 1, so the last objective is least at s = −1.
    problem = parse(f"minimize x + y + z subject to {constraints}")
    program = assemble(build(problem, Options(order, extension="maximal")).patterns[-1], problem.objective)
    *_, answer = nesterov_todd.answers(program, Budget(60))
    assert [answer.t[0], program.target @ answer.y] == pytest.approx([minimum] * 2, abs=1e-5)
    assert program.gram @ (program.repeats * answer.q) + program.free @ answer.t == pytest.approx(
        program.target, abs=1e-5
    )
    assert program.free.T @ answer.y == pytest.approx(program.gain, abs=1e-9)


def test_it_is_chosen_for_a_large_block_under_an_equality():
    text = "minimize sum(x[i] for i in 1:7) subject to sum(x[i]^4 for i in 1:7) = 7"
    bound = explorer.solve(text, sparsity="variables").best_bound
    assert (bound.solver, bound.value) == ("SCHUR", pytest.approx(-7, abs=1e-5))


def test_leaving_out_repeated_equations_keeps_the_rank():
    program = program_of(FAMILIES["rosenbrock"].text(8, "ball"))
    equations, rows = np.column_stack([program.gram.toarray(), program.target]), program.distinct_rows
    assert len(rows) < len(equations) - 20
    assert np.linalg.matrix_rank(equations[rows]) == np.linalg.matrix_rank(equations[1:])


def test_it_stops_at_its_deadline_with_what_it_has():
    assert [answer.note for answer in nesterov_todd.answers(program_of(ROSENBROCK), Budget(0))] == ["1 iterations"]


def test_it_is_chosen_where_moments_are_few_and_gives_the_published_bound():
    text = FAMILIES["rosenbrock"].text(30, "ball")
    ours, theirs = (explorer.solve(text, max_k=1, solver=name).best_bound for name in ("auto", "Clarabel"))
    assert (ours.solver, theirs.solver) == ("SCHUR", "CLARABEL")
    assert ours.value == pytest.approx(28.15, abs=0.005)
    assert abs(ours.value - theirs.value) <= ours.error + theirs.error


@pytest.mark.slow
def test_another_solver_takes_over_from_a_wrong_answer(monkeypatch):
    def wrong(program, *_):
        yield Answer("solved", 0 * program.repeats, np.array([1e3]), np.eye(1, len(program.moments))[0])

    right = explorer.solve(ROSENBROCK, max_k=1).best_bound
    monkeypatch.setattr(nesterov_todd, "answers", wrong)
    rescued = explorer.solve(ROSENBROCK, max_k=1).best_bound
    assert right.solver == "SCHUR" != rescued.solver
    assert abs(right.value - rescued.value) <= right.error + rescued.error


def test_it_gives_the_proof_too_and_a_general_solver_stands_in_where_it_is_too_loose(monkeypatch):
    answers, solvers = FloatSolver.guarded_answers, []

    def recorded(solver, *rest):
        solvers.append(solver.name)
        return islice(answers(solver, *rest), most)

    monkeypatch.setattr(FloatSolver, "guarded_answers", recorded)
    pattern, proofs = build(parse(ROSENBROCK)).patterns[0], []
    for most in (None, 1):  # noqa: B007 (the closure reads it)
        proofs.append(identities.near_optimum(identities.IdentitySearch(pattern, (0,) * 30, Budget(60))).bound)
    assert solvers[:3] == ["SCHUR", "SCHUR", "CLARABEL"]
    assert float(proofs[0]) == pytest.approx(float(proofs[1]), rel=1e-5)


def test_a_deeper_well_beside_a_large_problem_lowers_its_bound_by_the_depth():
    report = explorer.solve(f"{ROSENBROCK} + z^2*(z - 10)^2 - z/10", max_k=1)
    bound, alone = report.levels[0].bound, explorer.solve(ROSENBROCK, max_k=1).best_bound
    assert (bound.status, bound.solver) == ("optimal", "SCHUR")
    assert report.best_point.x["z"] == pytest.approx(10.0005, abs=1e-5)
    assert abs(bound.value - (alone.value - 1.000025)) <= bound.error + alone.error + 1e-8 < 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("number", range(7000, 7010))
def test_planted_minima_are_proved_when_it_goes_first(monkeypatch, number):
    monkeypatch.setattr(schur, "INSTANT", 0)
    monkeypatch.setattr(schur.Schur, "rank", lambda *_: 0)
    assert outcome(planted(number)) == "proved"
