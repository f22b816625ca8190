"""The registry, and how solvers behave in a process: at the time limit, at Ctrl+C, in a crash and in threads."""

import os
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import pytest

import explorer
from explorer.formats.examples import FAMILIES
from explorer.formats.text.parser import parse
from explorer.relaxation.bounding import attempts
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.relaxation.bounding.plan import plan_attempts
from explorer.relaxation.bounding.trial import ENDINGS
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp.cost import Cost
from explorer.relaxation.sdp.program import Answer, SolverClaim, assemble
from explorer.relaxation.solvers import flint, precise, registry, scs
from explorer.relaxation.solvers.base import Attempt, FloatSolver, Situation
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.clarabel import Clarabel
from explorer.relaxation.solvers.external import External
from explorer.relaxation.solvers.native import run_native
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import Options

INTERRUPTED = """
import os, signal, sys
from explorer.formats.text.parser import parse
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers import native
from explorer.relaxation.solvers.algorithms import self_dual
from explorer.relaxation.bounding.one_bound import solve_pattern
from explorer.sparsity.hierarchy import Options, build

signal.signal(signal.SIGINT, signal.default_int_handler)  # A suite in the background passes on an ignored signal.
text, solver, watched = sys.argv[1:]
module = self_dual if watched == "_path" else native
original = getattr(module, watched)

def announced(*arguments, **options):
    print("started", file=sys.stderr, flush=True)
    setattr(module, watched, original)
    return original(*arguments, **options)

setattr(module, watched, announced)
try:
    solve_pattern(build(parse(text), Options(max_k=1)).patterns[0], Settings(solver))
except KeyboardInterrupt:
    sys.stdout.flush()
    os._exit(130)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
@pytest.mark.parametrize(
    ("text", "solver", "watched"),
    [
        (FAMILIES["modified-rosenbrock"].text(60), "SCS", "run_native"),
        (FAMILIES["modified-rosenbrock"].text(45), "Clarabel", "run_native"),
        ("(a-100)^4 + (b+a-3)^4 + (c-900)^4 + (d-a)^4 + a*b + c*d", "auto", "_path"),
    ],
    ids=["SCS", "Clarabel", "higher precision"],
)
def test_ctrl_c_is_a_keyboard_interrupt_and_prints_nothing(text, solver, watched):
    command = [sys.executable, "-c", INTERRUPTED, text, solver, watched]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stderr.readline() == b"started\n"
        time.sleep(0.15)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, out, err) == (130, b"", b"")


def test_another_solver_is_ended_at_the_time_limit_and_its_failure_is_contained():
    problem = parse("x^4 - x")
    program = assemble(build(problem).patterns[0], problem.objective)
    # OSQP comes with cvxpy, and takes no semidefinite constraint.
    attempt = Attempt(External("OSQP"), "SOS")
    assert [a.claim for a in attempt.solver.guarded_answers(program, attempt, Budget(0.02), 1e-9)] == ["timed_out"]
    assert [a.claim for a in attempt.solver.guarded_answers(program, attempt, Budget(60), 1e-9)] == ["crashed"]


@pytest.mark.parametrize(
    ("n", "chosen", "first"),
    [
        (10, None, ["CLARABEL", "FLINT", "SCS"]),
        (30, None, ["SCHUR", "CLARABEL", "FLINT", "SCS"]),
        (60, None, ["SCS", "SCHUR", "CLARABEL", "FLINT"]),
        (30, "SCS", ["SCS", "FLINT", "CLARABEL"]),
    ],
)
def test_solvers_take_their_turns_by_size_and_a_named_one_goes_first(n, chosen, first):
    problem = parse(FAMILIES["modified-rosenbrock"].text(n))
    pattern = build(problem, Options(max_k=1)).patterns[0]
    attempts = plan_attempts(Situation(pattern, assemble(pattern, problem.objective)), registry.solver_named(chosen))
    assert list(dict.fromkeys(attempt.solver.name for attempt in attempts)) == first
    assert attempts[-1].solver.name == "FLINT"


class Newcomer(FloatSolver):
    """All that a new solver has to declare."""

    name = "NEWCOMER"

    def answers(self, program, attempt, budget, tolerance):
        return Clarabel().answers(program, attempt, budget, tolerance)


def test_a_solver_is_added_by_one_class_and_one_line(monkeypatch):
    monkeypatch.setattr(registry, "SOLVERS", [*registry.SOLVERS, Newcomer()])
    assert "NEWCOMER" in registry.installed_solvers()
    bound = explorer.solve("x^4 - 2*x^2", solver="newcomer").best_bound
    assert (bound.solver, bound.value) == ("NEWCOMER", pytest.approx(-1))
    assert explorer.solve("x^4 - 2*x^2").best_bound.solver == "CLARABEL"
    monkeypatch.setattr(Newcomer, "cost", lambda *_: Cost(0.001, 0))
    assert explorer.solve("x^4 - 2*x^2").best_bound.solver == "NEWCOMER"


def test_a_crash_is_named_and_another_solver_follows(monkeypatch):
    def crash(*_):
        raise BaseException("Eigval error")

    monkeypatch.setattr(Newcomer, "answers", crash)
    monkeypatch.setattr(registry, "SOLVERS", [*registry.SOLVERS, Newcomer()])
    report = explorer.solve("x^4 - 2*x^2", solver="newcomer")
    assert report.proved == -1
    assert "NEWCOMER stopped with an error" in report.verdict


def test_clarabel_starts_again_with_more_regularization_only_after_a_breakdown(monkeypatch):
    problem = parse("minimize x*y subject to x^2 + y^2 = 1")
    program, solve, tried = assemble(build(problem).patterns[0], problem.objective), Clarabel._solve, []

    def fragile(self, program, form, options, *rest):
        tried.append(options.get("static_regularization_constant"))
        return Answer.empty("crashed") if len(tried) == 1 else solve(self, program, form, options, *rest)

    monkeypatch.setattr(Clarabel, "_solve", fragile)
    for _ in range(2):
        (answer,) = Clarabel().guarded_answers(program, Attempt(Clarabel(), "SOS"), Budget(10), 1e-8)
        assert answer.t[0] == pytest.approx(-0.5)
    assert tried == [None, 1e-7, None]


def test_after_clarabel_has_failed_scs_gets_a_limited_number_of_iterations():
    chain = parse("minimize sum(x[i]*x[i+1] for i in 1:199) subject to x[i]^2 + x[i+1]^2 = 1 for i in 1:199")
    planned = plan_attempts(Situation(build(chain, Options(3, sparsity="variables")).patterns[0]), None)
    assert planned[0].solver.name == "CLARABEL"
    assert 0 < sum(attempt.options["most"] for attempt in planned if attempt.solver.name == "SCS") < 2_000


def test_every_way_to_end_has_its_own_words():
    endings = {*get_args(SolverClaim), *get_args(precise.Ending)} - {"solved"}
    assert len({ENDINGS[ending] for ending in endings}) == len(endings)


def test_a_panic_is_not_printed_and_other_output_is(capfd):
    def panic():
        os.write(2, b"before\n\nthread '<unnamed>' panicked at src/psdtrianglecone.rs:453:35:\nEigval error\n")
        os.write(2, b"note: run with `RUST_BACKTRACE=1` environment variable to display a backtrace\nafter\n")
        print("Failure: interrupted")
        return 7

    assert run_native(panic) == 7
    os.write(2, b"later\n")
    assert capfd.readouterr() == ("", "before\nafter\nlater\n")


def test_threads_get_the_same_answers_and_leave_the_process_as_it_was():
    from flint import ctx

    texts = [f"x^2*(x - {n})^2 - x/{n}" for n in (100, 300, 700)] + ["x^4 + y^4 - x*y", "min x*y s.t. x^2 + y^2 <= 3"]

    def summary(text):
        report = explorer.solve(text, solver="SCS" if text.startswith("min") else None)
        return report.proved, report.best_bound.value, report.verdict

    def state():
        return sys.stdout, sys.stderr, os.fstat(2).st_ino, ctx.prec, list(warnings.filters)

    alone, before = list(map(summary, texts)), state()
    with ThreadPoolExecutor(5) as pool:
        assert list(pool.map(summary, 2 * texts)) == 2 * alone
    assert state() == before


def test_a_long_shot_after_an_acceptable_answer_gets_little_work(monkeypatch):
    seconds, answers = [], scs.Scs.answers

    def recorded(solver, program, attempt, budget, tolerance):
        seconds.append(budget.work)
        return answers(solver, program, attempt, budget, tolerance)

    # No answer is good enough, so every attempt is made.
    monkeypatch.setattr(attempts, "AIM", 0)
    monkeypatch.setattr(attempts, "NOTICEABLE", 1e9)
    monkeypatch.setattr(scs.Scs, "answers", recorded)
    monkeypatch.setattr(flint, "is_installed", lambda: False)
    pattern = build(parse("minimize x*y + x subject to x^2 + y^2 <= 3")).patterns[0]
    assert solve_pattern(pattern, Settings(time_limit=1000)).bound.status == "optimal"
    assert seconds and max(seconds) < 1


@pytest.mark.parametrize("solver", [Clarabel(), scs.Scs()], ids=["Clarabel", "SCS"])
def test_a_solver_is_charged_the_same_work_each_time_and_keeps_within_a_limit_on_it(solver):
    problem = parse(FAMILIES["rosenbrock"].text(6, "ball"))
    program = assemble(build(problem).patterns[0], problem.objective)

    def work_done(work):
        budget = Budget(600, work)
        list(solver.answers(program, Attempt(solver, solver.forms[0]), budget, 1e-10))
        return budget.work_done

    whole = work_done(1e9)
    assert work_done(1e9) == whole > work_done(0.6 * whole) > 0
