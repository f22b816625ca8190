"""The library: the same two verbs as the command line."""

from collections.abc import Sequence
from pathlib import Path

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.problem import Problem
from explorer.formats.files import largest_file, read_bytes, read_text
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.settings import DEFAULT_TIME_LIMIT, Settings
from explorer.relaxation.studies.entry import Entry
from explorer.sparsity.chordal import Extension
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.methods import METHODS
from explorer.sparsity.options import Options


def analyze(
    problem: str | Path,
    *,
    order: int | None = None,
    basis: str | None = None,
    extension: Extension = "min-fill",
    max_k: int | None = None,
    edits: Sequence[str] = (),
) -> Report:
    """The blocks of every sparse order, without a solver. A string is problem text, and a Path is a file."""
    return Report.of(complete_hierarchy(_read(problem), Options(order, basis, extension, max_k, tuple(edits))))


def solve(
    problem: str | Path,
    *,
    order: int | None = None,
    basis: str | None = None,
    extension: Extension = "min-fill",
    max_k: int | None = None,
    edits: Sequence[str] = (),
    dense: bool = False,
    solver: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    certificate: bool = False,
) -> Report:
    """As `analyze`, with a checked bound for every order, the best point found and, if asked, an exact certificate."""
    from explorer.relaxation.studies.all_bounds import Run

    settings = Settings(solver, time_limit)
    run = Run(complete_hierarchy(_read(problem), Options(order, basis, extension, max_k, tuple(edits))), settings)
    *_, report = run.solve(dense)
    return run.prove() if certificate else report


def compare(
    problem: str | Path,
    *,
    methods: Sequence[str] = tuple(METHODS),
    order: int | None = None,
    basis: str | None = None,
    max_k: int | None = None,
    solver: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> dict[str, Entry]:
    """The largest block, the sizes and the checked bound of each method, by its name."""
    from explorer.relaxation.studies.comparison import compare_methods

    hierarchy = build(_read(problem), Options(order, basis, max_k=max_k))
    return {entry.name: entry for entry in compare_methods(hierarchy, methods, Settings(solver, time_limit))}


def complete_hierarchy(problem: Problem, options: Options) -> Hierarchy:
    """Refuses a hierarchy that a limit cut short, since a report has no way to say so."""
    hierarchy = build(problem, options)
    if hierarchy.stopped:
        raise LimitError(hierarchy.stopped)
    return hierarchy


def file_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(largest_file() + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _read(problem: str | Path) -> Problem:
    return read_text(problem) if isinstance(problem, str) else read_bytes(file_bytes(problem), problem.name)
