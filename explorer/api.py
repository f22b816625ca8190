"""The Python library: `analyze`, `solve` and `compare`, which do what the commands of the same names do."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from explorer.algebra.errors import InputError
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.figures.conflicts import diagnosis_text
from explorer.figures.explanation import Explanation, explain_blocks, explanation_json, explanation_text
from explorer.figures.tables import report_text
from explorer.formats.files import largest_file, read_bytes, read_text
from explorer.formats.symbolic import is_symbolic, read_symbolic
from explorer.relaxation.results.conflict import diagnosis_json
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import DEFAULT_TIME_LIMIT, Settings
from explorer.relaxation.studies.entry import Entry
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.methods import METHODS, Baseline
from explorer.sparsity.options import OPTIONS, Options, Sparsity
from explorer.sparsity.recommendation import build_within_limits
from explorer.sparsity.steps import chordal_step

if TYPE_CHECKING:
    import networkx as nx


class Symbolic(Protocol):
    """A SymPy expression or relation."""

    @property
    def free_symbols(self) -> Any: ...


Given = str | Path | Symbolic | Sequence[Symbolic]
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Report(BoundsReport):
    """Everything that was found about one problem. `print` gives its table, and a notebook adds the canvas."""

    _hierarchy: Hierarchy = field(kw_only=True, repr=False, compare=False)
    _explanation: Explanation | None = field(default=None, kw_only=True, repr=False, compare=False)

    @property
    def causes(self) -> list[dict[str, Any]]:
        """After `explain=True`: the constraints and summands without which the largest block is smaller.

        >>> analyze("sum(x[i]^4 for i in 1:5) + (x1 + x2 + x3 + x4)^4", explain=True).causes
        [{'name': None, 'text': '(x1 + x2 + x3 + x4)^4', 'line': 1, 'largest': 6}]
        """
        return explanation_json(self._explanation)["causes"]

    @property
    def floor(self) -> int | None:
        """After `explain=True`: no chordal extension at k = 1 has a largest moment block below this."""
        return explanation_json(self._explanation)["floor"]

    @property
    def conflicts(self) -> list[dict[str, Any]] | None:
        """After `solve(explain=True)`: why the bound of the last solved sparse order is weak, worst reason first.

        The solved blocks are completed to one PSD matrix. A conflict is a moment whose cells then hold different
        numbers, which the dense relaxation would forbid.
        """
        return diagnosis_json(self.diagnosis, self.problem)["conflicts"]

    @property
    def ranks(self) -> list[dict[str, Any]] | None:
        """After `solve(explain=True)`: each block of that sparse order, with its rank."""
        return diagnosis_json(self.diagnosis, self.problem)["ranks"]

    def to_dict(self) -> dict[str, Any]:
        """Returns the report as plain values, with the keys that `--json` prints."""
        return super().to_dict() | explanation_json(self._explanation)

    def cliques(self, k: int | None = None, graph: int = 0) -> list[list[str]]:
        """Returns the maximal cliques of G_k, largest first, each as a list of monomials.

        By default k is the last sparse order. `graph` is 0 for the moment graph, and j for the localizing graph of
        inequality j.

        >>> analyze("1 + x + x^4").cliques(1)
        [['1', 'x'], ['1', 'x^2']]
        """
        k = self._chosen(k, graph, lowest=1)
        blocks = [block.monomials for block in self._hierarchy.patterns[k - 1].blocks if block.constraint == graph]
        return [[monomial_text(monomial, self.problem.variables) for monomial in block] for block in blocks]

    def to_networkx(self, k: int | None = None, graph: int = 0) -> nx.Graph:
        """Returns G_k as a networkx graph with monomials as nodes. The arguments are as for `cliques`, but k may be 0.

        >>> analyze("1 + x + x^4").to_networkx(0).edges["1", "x"]
        {'product': 'x', 'parity': 'odd', 'step': 0, 'origin': 'term'}
        """
        from explorer.figures.export.network import labelled_network

        return labelled_network(self._hierarchy, graph, chordal_step(self._chosen(k, graph, lowest=0)))

    def _chosen(self, k: int | None, graph: int, lowest: int) -> int:
        """Returns k, or the last sparse order for None. Raises an InputError if k or the graph is out of range."""
        hierarchy = self._hierarchy
        if graph not in range(len(self.problem.weights)):
            raise InputError(f"The graph must be from 0 (the moment graph) to {len(self.problem.inequalities)}.")
        if k is not None and k not in range(lowest, hierarchy.last_k + 1):
            raise InputError(f"The sparse order k must be from {lowest} to {hierarchy.last_k}.")
        if k is None:
            return hierarchy.last_k
        return k

    def __str__(self) -> str:
        if self._explanation:
            return f"{report_text(self)}\n\n{explanation_text(self._explanation)}"
        if self.diagnosis:
            return f"{report_text(self)}\n\n{diagnosis_text(self)}"
        return report_text(self)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        from explorer.figures.export.notebook import notebook_html

        return notebook_html(self, self._hierarchy)


def _public(report: BoundsReport, hierarchy: Hierarchy) -> Report:
    """Returns an internal report as the public one, which also keeps the hierarchy for its graphs and cliques."""
    return Report(**{part.name: getattr(report, part.name) for part in fields(report)}, _hierarchy=hierarchy)


def _with_option_keywords(function: Function) -> Function:
    """Spells `**options` out in a function's signature and docstring, so that `help` and editors show each option."""
    signature = inspect.signature(function)
    problem, *own, _ = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    keywords = [inspect.Parameter(option.name, keyword, default=option.default) for option in OPTIONS]
    vars(function)["__signature__"] = signature.replace(parameters=[problem, *keywords, *own])
    lines = "\n        ".join(f"{option.name}: {option.declaration.meaning}" for option in OPTIONS)
    function.__doc__ = function.__doc__ and function.__doc__.replace("**options: The fields of `Options`.", lines)
    return function


@_with_option_keywords
def analyze(
    problem: Given,
    *,
    explain: bool = False,
    **options: Any,
) -> Report:
    """Returns a report with the blocks of every sparse order. No solver is run.

    Args:
        problem: Problem text, a Path, a SymPy expression, or a list of such an expression and then its constraints.
        **options: The fields of `Options`.
        explain: Whether to fill the report's `causes` and `floor`.

    Raises:
        InputError: The problem or an option is wrong, or past a limit.

    >>> analyze("x^4 + y^4 + z^4 + x*y + y*z", sparsity="both").levels[0].blocks
    [[3, 3, 2, 2, 2, 2]]
    """
    hierarchy = build_within_limits(_read(problem), Options(**options))
    report = _public(BoundsReport.of(hierarchy), hierarchy)
    if explain:
        return replace(report, _explanation=explain_blocks(hierarchy.problem, hierarchy.options, hierarchy))
    return report


@_with_option_keywords
def solve(
    problem: Given,
    *,
    dense: bool = False,
    solver: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    certificate: bool = False,
    close_gap: bool = False,
    explain: bool = False,
    refine: bool = False,
    **options: Any,
) -> Report:
    """Returns the report of `analyze` with a checked bound for every k, the best points, and a proof if that is cheap.

    Args:
        problem: As for `analyze`.
        **options: The fields of `Options`.
        dense: Whether to solve the dense relaxation too.
        solver: "SCS", "Clarabel", or another installed SDP solver. By default it is chosen by the blocks.
        time_limit: Seconds for each bound.
        certificate: Whether to seek a proof even where that takes long.
        close_gap: Whether to strengthen the relaxation until a bound meets a point. `time_limit` is then the time in
            all, and the report is that of the best relaxation.
        explain: Whether to fill the report's `conflicts` and `ranks`. A cheap dense relaxation is then solved too.
        refine: As `close_gap`, but it starts from k = 1 and only adds the edges that the conflicts ask for.

    >>> solve("x^4 - 2*x^2").proved
    Fraction(-1, 1)
    """
    from explorer.relaxation.studies.solving import Switches, solve_problem

    settings, switches = Settings(solver, time_limit), Switches(dense, certificate, explain, refine, close_gap)
    solved = solve_problem(_read(problem), Options(**options), settings, switches)
    return _public(solved.report, solved.hierarchy)


def compare(
    problem: Given,
    *,
    methods: Sequence[str] = tuple(METHODS),
    order: int | None = None,
    basis: str | None = None,
    max_k: int | None = None,
    sparsity: Sparsity = "terms",
    chords: Sequence[str] = (),
    solver: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> dict[str, Entry]:
    """Returns, by each method's name, its largest block, its numbers of blocks and moments, and its checked bound.

    Args:
        problem, order, max_k: As for `analyze`.
        methods: Any of "min-fill", "min-degree", "block", "sign-symmetry", "correlative", "cs-tssos", "sdsos", "dsos"
            and "dense".
        basis: As for `analyze`, for the first three methods.
        sparsity: It does not change which sparsity a method uses. Give "variables" or "both" for a problem that is
            too large for a basis in all variables: methods that need such a basis are then skipped if it would pass
            the limit, and `basis` applies within the cliques of "correlative" and "cs-tssos".
        chords: As for `analyze`, for the methods that have this sparsity.
        solver, time_limit: As for `solve`.

    >>> entries = compare("x^4 + y^4 + x*y", methods=["min-fill", "dense"])
    >>> [(entry.largest, round(entry.bound.value, 4)) for entry in entries.values()]
    [(3, -0.125), (6, -0.125)]
    """
    from explorer.relaxation.studies.comparison import compare_methods

    baseline = Baseline(_read(problem), Options(order, basis, max_k=max_k, sparsity=sparsity, chords=tuple(chords)))
    return {entry.name: entry for entry in compare_methods(baseline, methods, Settings(solver, time_limit))}


def file_bytes(path: Path, most: int | None = None) -> bytes:
    """Returns the first `most` bytes of a file, or raises an InputError if it cannot be read.

    The default is one byte more than a problem file may have, which is enough to tell that it is too large.
    """
    if most is None:
        most = largest_file() + 1
    try:
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _read(problem: Given) -> Problem:
    """Returns the problem that a text, a file or SymPy expressions state. A string is always text, and never a path."""
    if isinstance(problem, str):
        return read_text(problem)
    if isinstance(problem, Path):
        return read_bytes(file_bytes(problem), problem.name)
    parts = list(problem) if isinstance(problem, Sequence) else [problem]
    if not any(map(is_symbolic, parts[:1])):
        raise InputError(
            "The problem must be text, a pathlib.Path, a SymPy expression, or a list of one and then its constraints."
        )
    return read_symbolic(parts)
