"""Every file that the app and the command line can write."""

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
from explorer.relaxation.results.report import Report
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy


@dataclass(frozen=True)
class Subject:
    """What is exported: one step of one graph of a hierarchy, with its bounds where they are needed."""

    hierarchy: Hierarchy
    graph: GraphName
    step: int
    focus: str = ""
    report: Report | None = None
    level: str = ""
    select: str = ""
    sorting: str = ""
    """The order of the matrix's rows. Empty for the usual one."""
    is_tinted: bool = False
    pinned: Hierarchy | None = None
    """Figures show it beside the other."""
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
        return self.hierarchy.k_at(self.step)

    @property
    def drawing(self) -> Drawing:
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
    """The blocks of the relaxations. `graph` is 0 for a moment block, on whichever clique of variables it is.

    `clique` counts the blocks of one `k` and `graph`. A block that several cliques of variables have is there once.
    """
    hierarchy, names = subject.hierarchy, subject.hierarchy.problem.variables
    records = []
    for k, pattern in enumerate(hierarchy.patterns, start=1):
        counts: Counter[int] = Counter()
        for weight, monomials, _ in pattern.blocks:
            counts[weight] += 1
            records.append(
                {
                    "k": k,
                    "graph": weight,
                    "clique": counts[weight],
                    "size": len(monomials),
                    "monomials": [monomial_text(monomial, names) for monomial in monomials],
                    "variable_clique": 1 + _home(hierarchy, weight, monomials),
                }
            )
    return records


def _home(hierarchy: Hierarchy, weight: int, monomials: Basis) -> int:
    """The clique of variables that a block is on: for a moment block, the first that holds its variables."""
    if weight:
        return hierarchy.clique_of(weight)
    return hierarchy.cover.holders({variable for monomial in monomials for variable in monomial})[0]


def _bound_records(subject: Subject) -> list[dict[str, Any]]:
    report = subject.report
    assert report is not None
    rows = [(str(level.k), level, level.bound) for level in report.levels] + [
        ("dense", report.dense_level, report.dense)
    ]
    return [
        {"k": name, "status": bound.status, "bound": bound.value, "error": bound.error}
        | {
            "largest_block": level and level.largest,
            "blocks": level and level.count,
            "moments": level and (level.moments or None),
        }
        | {"seconds": round(bound.seconds, 3), "solver": bound.solver, "reason": bound.reason}
        for name, level, bound in rows
        if bound
    ]


def _csv(records: Sequence[dict[str, Any]]) -> str:
    """No text cell starts with a sign that a spreadsheet would run: names start with a letter."""
    file = io.StringIO()
    writer = csv.DictWriter(file, list(records[0]))
    writer.writeheader()
    writer.writerows({k: " ".join(v) if isinstance(v, list) else v for k, v in record.items()} for record in records)
    return file.getvalue()


def _sdpa(subject: Subject) -> str:
    from explorer.relaxation.sdp.sdpa import sdpa_text

    return sdpa_text(subject.hierarchy.patterns[subject.k - 1])


@dataclass(frozen=True)
class Format:
    title: str
    file_name: str
    write: Callable[[Subject], str]
    needs_bounds: bool = False
    is_still: bool = False
    """Whether it is a still figure, which can show only the graph or only the matrix."""

    def name_for(self, subject: Subject) -> str:
        """A file of one graph is named after its step too: `x6-x4y-y6_3f9a_G1.svg`."""
        kind, _, ending = self.file_name.partition(".")
        if kind == "relaxation":
            kind = f"k{subject.k}"
        if kind not in ("graph", "steps"):
            return f"{file_stem(subject.hierarchy)}_{kind}.{ending}"
        drawn, graph = drawable(subject.hierarchy, subject.graph), position_of(subject.graph)
        label = kind if kind == "steps" else steps_of(drawn, graph)[min(subject.step, drawn.last_step)].label
        words = [figure_file_stem(drawn, graph, label)]
        if subject.only and self.is_still:
            words.append(subject.only)
        if subject.pinned and ending != "graphml":
            words.append("compared")
        return f"{'_'.join(words)}.{ending}"

    def for_download(self, content: str) -> str:
        """A spreadsheet reads CSV as UTF-8 only after a byte-order mark. The command feeds programs, and adds none."""
        return "\ufeff" + content if self.file_name.endswith(".csv") else content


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
