"""Problems and helpers that the benchmarks share."""

import argparse
import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from explorer.formats.examples import DOMAINS, FAMILIES
from explorer.formats.files import read_bytes
from explorer.formats.transcript import transcript
from explorer.sparsity.options import Options, Sparsity

RUNS = 3
"""A time that is measured several times is the least of this many runs."""
GIGABYTES_PER_RSS_UNIT = 1e-9 if sys.platform == "darwin" else 1.024e-6
"""`ru_maxrss`, a process's peak memory, is in bytes on macOS and in kibibytes on Linux."""


@dataclass(frozen=True)
class Case:
    """A problem to time, with the options of its relaxation."""

    name: str
    text: str
    basis: str | None = None
    dense: bool = False
    sparsity: Sparsity = "terms"
    order: int | None = None
    max_k: int | None = 1
    exposure: Literal["tuned", "seen", "fresh"] = "tuned"
    """Whether the code was tuned on it, merely written with it at hand, or neither."""

    @property
    def options(self) -> Options:
        return Options(order=self.order, basis=self.basis, max_k=self.max_k, sparsity=self.sparsity)


def _with_domain(name: str, domain: str) -> str:
    if domain == "free":
        return name
    return f"{name}, {domain}"


def family(name: str, n: int, domain: str = "free", basis: str = "standard") -> Case:
    """Returns the member with n variables of one of the paper's families."""
    return Case(f"{_with_domain(FAMILIES[name].title, domain)}, n = {n}", FAMILIES[name].text(n, domain), basis)


def published(folder: Path | None, name: str, basis: str | None = None, domain: str = "free", n: int = 0) -> list[Case]:
    """Returns a list with one of the paper's polynomials, which is empty if their folder is not given.

    On a `domain` such as the ball, `n` is its number of variables.
    """
    if folder is None:
        print(f"{name} is left out: it needs --data", file=sys.stderr)
        return []
    text = (folder / f"{name}.txt").read_text().strip() + DOMAINS[domain].replace("1:n", f"1:{n}")
    return [Case(_with_domain(name, domain), text, basis)]


def model(folder: Path | None, name: str) -> list[Case]:
    """Returns a list with a GAMS or POEMA model, under both sparsities at d = 2. It is empty without a folder."""
    if folder is None:
        print(f"{name} is left out: it needs --models", file=sys.stderr)
        return []
    file = next(folder.rglob(name))
    return [Case(f"{file.stem}, both", transcript(read_bytes(file.read_bytes(), name)), sparsity="both", order=2)]


def command_seconds(case: Case, runs: int = RUNS) -> float:
    """Returns the least time of the whole `tsp-explorer solve` process, with bytecode kept as when installed."""
    flags = {"--basis": case.basis, "--order": case.order, "--max-k": case.max_k, "--sparsity": case.sparsity}
    command = [str(Path(sys.executable).with_name("tsp-explorer")), "solve", "-"]
    command += [f"{flag}={value}" for flag, value in flags.items() if value]
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    seconds = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, input=case.text.encode(), stdout=subprocess.DEVNULL, env=environment, check=True)
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def arguments(description: str | None) -> argparse.ArgumentParser:
    """Returns a parser with the flags that most benchmarks share."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data", type=Path, help="a folder with the authors' polynomials, one a file: F1.txt, G1.txt, H1.txt, …"
    )
    parser.add_argument("--models", type=Path, help="a folder with GLOBALLib's GAMS files and POEMA's JSON files")
    parser.add_argument("--only", default="", help="only the cases whose name holds this text")
    return parser


def _child(function: Callable[..., Any], parameters: Sequence[Any], pipe: Any) -> None:
    """Warms up, says so through the pipe, and then sends the function's result with the peak memory in GB."""
    from explorer.web.jobs.tasks import warm_up

    warm_up()
    pipe.send(None)
    result = function(*parameters)
    pipe.send((result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * GIGABYTES_PER_RSS_UNIT))


def isolated(function: Callable[..., Any], *parameters: Any, cap: float) -> tuple[Any, float] | None:
    """Calls the function in a fresh process with warm imports, and returns its result and the peak memory in GB.

    Returns None if the call takes more than `cap` seconds.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_child, args=(function, parameters, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        if not ours.poll(cap):
            return None
        return ours.recv()
    finally:
        process.kill()
        process.join()


def row(*cells: object) -> None:
    """Prints one row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names: str) -> None:
    """Prints the head of a Markdown table."""
    row(*names)
    print("|" + "---|" * len(names))
