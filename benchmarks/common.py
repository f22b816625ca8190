"""Problems and helpers that the benchmarks share."""

import argparse
import multiprocessing
import resource
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from explorer.formats.examples import DOMAINS, FAMILIES

RUNS = 3


@dataclass(frozen=True)
class Case:
    name: str
    text: str
    basis: str | None = None
    dense: bool = False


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


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data", type=Path, help="a folder with the authors' polynomials, one a file: F1.txt, G1.txt, H1.txt, …"
    )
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


def quickest(function: Callable[..., Any], *parameters: Any, cap: float) -> tuple[Any, float] | None:
    """Of several isolated runs of a function whose result starts with its seconds. Noise only ever adds time."""
    results = [result for _ in range(RUNS) if (result := isolated(function, *parameters, cap=cap))]
    return min(results, key=lambda result: result[0][0], default=None)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names: str) -> None:
    row(*names)
    print("|" + "---|" * len(names))
