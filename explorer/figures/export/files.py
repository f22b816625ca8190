"""The formats that the app and the command line can export, each with the function that writes it."""

import csv
import io
import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx

from explorer.algebra.errors import InputError
from explorer.algebra.printing import monomial_text, problem_text
from explorer.figures.canvas.narration import steps_of
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.pinning import Pairing
from explorer.figures.canvas.subjects import VARIABLES, GraphName, drawable, position_of
from explorer.figures.canvas.titles import figure_file_stem, file_stem
from explorer.figures.export.drawings import Drawing, beamer, svg, tikz
from explorer.figures.export.julia import julia_script
from explorer.figures.export.network import network
from explorer.figures.export.standalone import standalone_html
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy


@dataclass(frozen=True)
class Subject:
    """What is exported: one step of one graph of a hierarchy, with its bounds where they are needed."""

    hierarchy: Hierarchy
    graph: GraphName
    step: int
    focus: str = ""
    """The key of the part of the graph that is open, or "" for the whole graph."""
    report: BoundsReport | None = None
    level: str = ""
    """`monomials`, `map` for one disc for each sign type, or "" for whichever fits."""
    select: str = ""
    """The key of the selection, such as `n:3`."""
    sorting: str = ""
    """The order of the matrix's rows, or "" for the usual one."""
    is_tinted: bool = False
    pinned: Hierarchy | None = None
    """The hierarchy that the user pinned for comparison. Figures show its graph beside the current one."""
    outcomes: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())
    """What figures say under the pinned and under the current graph, for each sparse order."""
    dragged: str = ""
    """Where nodes were dragged, as assets/canvas/dragging.js writes it."""
    only: str = ""
    """`graph` or `matrix`, for a still figure of that part with no captions."""

    def __post_init__(self) -> None:
        last = len(self.hierarchy.graphs) - 1
        if self.graph != VARIABLES and not 0 <= self.graph <= last:
            raise InputError(f"The graph must be from 0 (the moment graph) to {last}, or variables.")
        if not 0 <= self.step <= self.hierarchy.last_step:
            raise InputError(f"The step must be from 0 to {self.hierarchy.last_step}.")

    @property
    def k(self) -> int:
        """The sparse order whose blocks go with the step."""
        return self.hierarchy.k_at(self.step)

    @property
    def drawing(self) -> Drawing:
        """The same view, with its graph, its open part and the pinned graph looked up, ready to be painted."""
        drawn, graph = drawable(self.hierarchy, self.graph), position_of(self.graph)
        return Drawing(
            drawn,
            graph,
            min(self.step, drawn.last_step),
            part_of(drawn, graph, self.focus),
            level=self.level,
            select=self.select,
            sorting=self.sorting,
            is_tinted=self.is_tinted,
            pairing=Pairing.of(drawn, graph, self.pinned),
            outcomes=self.outcomes,
            dragged=self.dragged,
            only=self.only,
        )


def _graphml(subject: Subject) -> str:
    return "\n".join(nx.generate_graphml(network(subject.hierarchy, subject.graph, subject.step))) + "\n"


def _clique_records(subject: Subject) -> list[dict[str, Any]]:
    """Returns one record for each block of each sparse order k.

    `graph` is j for a localizing block of inequality j, and 0 for a moment block on any clique of variables. `clique`
    numbers the blocks of one `k` and `graph` from 1. A block that several cliques of variables have is there once.
    """
    hierarchy, names = subject.hierarchy, subject.hierarchy.problem.variables
    records = []
    for k, pattern in enumerate(hierarchy.patterns, start=1):
        counts: Counter[int] = Counter()
        for constraint, monomials, _ in pattern.blocks:
            counts[constraint] += 1
            records.append(
                {
                    "k": k,
                    "graph": constraint,
                    "clique": counts[constraint],
                    "size": len(monomials),
                    "monomials": [monomial_text(monomial, names) for monomial in monomials],
                    "variable_clique": 1 + _home(hierarchy, constraint, monomials),
                }
            )
    return records


def _home(hierarchy: Hierarchy, constraint: int, monomials: Basis) -> int:
    """Returns the clique of variables that a block is on: for a moment block, the first that holds its variables."""
    if constraint:
        return hierarchy.clique_of(constraint)
    return hierarchy.cover.holders({variable for monomial in monomials for variable in monomial})[0]


def _bound_records(subject: Subject) -> list[dict[str, Any]]:
    """Returns one record for each relaxation that was solved: the sparse orders, and then the dense one."""
    report = subject.report
    assert report is not None
    sparse = [(str(level.k), level, level.bound) for level in report.levels]
    records = []
    for name, level, bound in [*sparse, ("dense", report.dense_level, report.dense)]:
        if not bound:
            continue
        result = {"k": name, "status": bound.status, "bound": bound.value, "error": bound.error}
        sizes: dict[str, int | None] = {"largest_block": None, "blocks": None, "moments": None}
        if level:
            sizes = {"largest_block": level.largest, "blocks": level.count, "moments": level.moments or None}
        effort = {"seconds": round(bound.seconds, 3), "solver": bound.solver, "reason": bound.reason}
        records.append({**result, **sizes, **effort})
    return records


def _csv(records: Sequence[dict[str, Any]]) -> str:
    """Returns the records as CSV under a header.

    Nothing needs guarding against a spreadsheet's formulas: the only text of the user's is names of variables, and
    those start with a letter.
    """
    file = io.StringIO()
    writer = csv.DictWriter(file, list(records[0]))
    writer.writeheader()
    for record in records:
        writer.writerow({column: _csv_cell(value) for column, value in record.items()})
    return file.getvalue()


def _csv_cell(value: object) -> object:
    """Returns a list as its items parted by spaces, and any other value as it is."""
    if isinstance(value, list):
        return " ".join(value)
    return value


def _sdpa(subject: Subject) -> str:
    """Returns the SDP of the step's sparse order in the sparse SDPA format."""
    from explorer.relaxation.sdp.sdpa import sdpa_text

    return sdpa_text(subject.hierarchy.patterns[subject.k - 1])


@dataclass(frozen=True)
class Format:
    """One kind of export: its title in the menu, and the function that writes its content."""

    title: str
    file_name: str
    """The kind of content and the extension, such as `graph.svg`. `name_for` makes the real name from them."""
    write: Callable[[Subject], str]
    needs_bounds: bool = False
    is_still: bool = False
    """Whether it is a still figure, which can show only the graph or only the matrix."""

    def name_for(self, subject: Subject) -> str:
        """Returns the name of the file. That of one graph has the step in it too: `x6-x4y-y6_3f9a_G1.svg`."""
        kind, _, ending = self.file_name.partition(".")
        if kind == "relaxation":
            kind = f"k{subject.k}"
        if kind not in ("graph", "steps"):
            return f"{file_stem(subject.hierarchy)}_{kind}.{ending}"
        drawn, graph = drawable(subject.hierarchy, subject.graph), position_of(subject.graph)
        label = "steps"
        if kind == "graph":
            label = steps_of(drawn, graph)[min(subject.step, drawn.last_step)].label
        words = [figure_file_stem(drawn, graph, label)]
        if subject.only and self.is_still:
            words.append(subject.only)
        if subject.pinned and ending != "graphml":
            words.append("compared")
        return f"{'_'.join(words)}.{ending}"

    def for_download(self, content: str) -> str:
        """Returns the content as the app hands it out: CSV gets a byte-order mark, and all else stays as it is.

        A spreadsheet reads CSV as UTF-8 only after that mark. The command line feeds programs, and so adds none.
        """
        if self.file_name.endswith(".csv"):
            return "\ufeff" + content
        return content


FORMATS = {
    "svg": Format("Figure, SVG", "graph.svg", lambda subject: svg(subject.drawing), is_still=True),
    "tikz": Format("Figure, TikZ", "graph.tex", lambda subject: tikz(subject.drawing), is_still=True),
    "beamer": Format("All steps, Beamer", "steps.tex", lambda subject: beamer(subject.drawing), is_still=True),
    "html": Format("Interactive HTML", "graph.html", lambda subject: standalone_html(subject.drawing)),
    "graphml": Format("GraphML", "graph.graphml", _graphml),
    "cliques-csv": Format("Cliques, CSV", "cliques.csv", lambda subject: _csv(_clique_records(subject))),
    "cliques-json": Format(
        "Cliques, JSON", "cliques.json", lambda subject: json.dumps(_clique_records(subject)) + "\n"
    ),
    "bounds-csv": Format("Bounds, CSV", "bounds.csv", lambda subject: _csv(_bound_records(subject)), True),
    "bounds-json": Format(
        "Bounds, JSON", "bounds.json", lambda s: json.dumps(s.report and s.report.to_dict()) + "\n", True
    ),
    "sdpa": Format("SDP, SDPA sparse", "relaxation.dat-s", _sdpa),
    "text": Format("Problem, as text", "problem.txt", lambda subject: problem_text(subject.hierarchy.problem)),
    "julia": Format("TSSOS.jl script", "problem.jl", lambda subject: julia_script(subject.hierarchy)),
}
