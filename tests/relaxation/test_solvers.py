"""Solvers stop: at the time limit, and at Ctrl+C."""

import signal
import subprocess
import sys
import time

import pytest

from explorer.formats.examples import FAMILIES
from explorer.formats.text.parser import parse
from explorer.relaxation.sdp.program import assemble
from explorer.relaxation.sdp.solvers import answers
from explorer.sparsity.hierarchy import build

INTERRUPTED = """
import os, sys
from explorer.formats.text.parser import parse
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.sdp import precise, solvers
from explorer.relaxation.studies.one_bound import solve_pattern
from explorer.sparsity.hierarchy import Options, build

text, solver, watched = sys.argv[1:]
module = precise if watched == "_path" else solvers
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


@pytest.mark.skipif(sys.platform == "win32", reason="it sends SIGINT")
@pytest.mark.parametrize(
    ("text", "solver", "watched"),
    [
        (FAMILIES["modified-rosenbrock"].text(60), "SCS", "_interruptible"),
        (FAMILIES["modified-rosenbrock"].text(45), "Clarabel", "_interruptible"),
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
    assert [a.note for a in answers(program, "OSQP", "SOS", time.monotonic() + 0.02, 1e-9)] == ["ran out of time"]
    assert [a.note for a in answers(program, "OSQP", "SOS", time.monotonic() + 60, 1e-9)] == ["stopped with an error"]
