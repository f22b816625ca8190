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


@dataclass(frozen=True)
class Case:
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


def family(name: str, n: int, domain: str = "free", basis: str = "standard") -> Case:
    return Case(
        f"{FAMILIES[name].title}{'' if domain == 'free' else ', ' + domain}, n = {n}",
        FAMILIES[name].text(n, domain),
        basis,
    )


def published(folder: Path | None, name: str, basis: str | None = None, domain: str = "free", n: int = 0) -> list[Case]:
    """One of the authors' polynomials, or nothing if their folder is not given."""
    if folder is None:
        print(f"{name} is left out: it needs --data", file=sys.stderr)
        return []
    text = (folder / f"{name}.txt").read_text().strip() + DOMAINS[domain].replace("1:n", f"1:{n}")
    return [Case(name + ("" if domain == "free" else f", {domain}"), text, basis)]


def model(folder: Path | None, name: str) -> list[Case]:
    """A GAMS or POEMA file as problem text, under both kinds of sparsity at d = 2. Nothing without its folder."""
    if folder is None:
        print(f"{name} is left out: it needs --models", file=sys.stderr)
        return []
    file = next(folder.rglob(name))
    return [Case(f"{file.stem}, both", transcript(read_bytes(file.read_bytes(), name)), sparsity="both", order=2)]


def command_seconds(case: Case, runs: int = RUNS) -> float:
    """The least time of the whole `tsp-explorer solve` process. As in an installation, Python keeps its bytecode."""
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
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data", type=Path, help="a folder with the authors' polynomials, one a file: F1.txt, G1.txt, H1.txt, …"
    )
    parser.add_argument("--models", type=Path, help="a folder with GLOBALLib's GAMS files and POEMA's JSON files")
    parser.add_argument("--only", default="", help="only the cases whose name holds this text")
    return parser


def _child(function: Callable[..., Any], parameters: Sequence[Any], pipe: Any) -> None:
    from explorer.web.jobs.tasks import warm_up

    warm_up()
    pipe.send(None)
    result = function(*parameters)
    pipe.send(
        (result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9)
    )


def isolated(function: Callable[..., Any], *parameters: Any, cap: float) -> tuple[Any, float] | None:
    """The result and the peak memory in GB, from a fresh process with warm imports. None if it passes the cap."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_child, args=(function, parameters, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(cap) else None
    finally:
        process.kill()
        process.join()


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names: str) -> None:
    row(*names)
    print("|" + "---|" * len(names))
