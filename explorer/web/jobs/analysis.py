"""A problem with its graphs, block sizes and estimated solving times, ready for the pages.

Small problems are analyzed in the web process, which serves every user. Larger ones go to a worker process.
"""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import Limits, limited
from explorer.algebra.problem import Problem
from explorer.caching import bounded_cache
from explorer.figures.canvas.scene import scene_json
from explorer.formats.files import read_text
from explorer.relaxation.results.findings import Level
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.solvers.registry import expected_seconds
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.options import Options
from explorer.sparsity.symmetry import symmetry_pattern

QUICK_LIMITS = Limits(
    characters=10_000,
    terms=2_000,
    expansion_steps=20_000,
    constraints=40,
    basis=250,
    newton_candidates=300,
    edges=3_000,
)
"""The limits on the monomials and bases that the web process reads itself, without a worker."""
INSTANT_LIMITS = replace(
    QUICK_LIMITS, characters=2_000, terms=300, expansion_steps=3_000, basis=70, newton_candidates=100, edges=400
)
"""Graphs within these take about as long as one run of a page. Longer would hold up every other session."""


@dataclass(frozen=True)
class Request:
    """A problem's text and the options of its relaxation, which together determine the hierarchy."""

    text: str
    options: Options

    @cached_property
    def digest(self) -> str:
        """A short hash that names this request in caches and in the keys of widgets."""
        return hashlib.sha256(repr((self.text, self.options)).encode(errors="replace")).hexdigest()[:16]

    @property
    def unedited(self) -> Request:
        """The same request without the user's edits, which are edges and cliques added by hand."""
        if not self.options.edits:
            return self
        return Request(self.text, replace(self.options, edits=()))

    @property
    def without_chords(self) -> Request:
        """The same request without the chords that the user chose for the chordal extension."""
        if not self.options.chords:
            return self
        return Request(self.text, replace(self.options, chords=()))

    def hierarchy(self) -> Hierarchy:
        return build(read_text(self.text), self.options)


@dataclass(frozen=True, eq=False)
class Analysis:
    """The hierarchy of a request, with all that can be said of it before any SDP is solved."""

    request: Request
    hierarchy: Hierarchy
    report: BoundsReport
    """A report that holds the block sizes, and no bounds yet."""
    scene: str
    """The canvas's JSON for the moment graph. It is empty where the page opens on the variable graph instead."""
    order_seconds: tuple[float, ...]
    """The estimated time to solve each sparse order. It is 0 for one that will be refused as too large."""
    dense_seconds: float
    """The estimated time to solve the dense relaxation: 0 if it is too large, infinite if no estimate was made."""

    @property
    def sparse_seconds(self) -> float:
        return sum(self.order_seconds)

    @property
    def is_too_large(self) -> bool:
        """Whether no sparse order can be solved."""
        return self.sparse_seconds == 0

    @classmethod
    def of(cls, request: Request, hierarchy: Hierarchy) -> Analysis:
        """Returns the analysis of a hierarchy that was built for this request."""
        report = BoundsReport.of(hierarchy)
        dense = inf
        # Whoever chose cliques of variables may have a problem whose full basis is far too large even to list.
        problem, order, binary = hierarchy.problem, hierarchy.order, hierarchy.binary
        is_small = binary.count_monomials(range(len(problem.variables)), order) <= QUICK_LIMITS.basis
        if len(hierarchy.variable_cliques) == 1 or is_small:
            try:
                report = replace(report, dense_level=Level.dense(hierarchy))
                pattern = symmetry_pattern(problem, order, hierarchy.dense_basis, binary)
                dense = expected_seconds(pattern)
            except LimitError:
                dense = 0.0
        scene = ""
        if request.options.sparsity == "terms":
            scene = scene_json(hierarchy, 0)
        sparse = tuple(map(expected_seconds, hierarchy.patterns))
        return cls(request, hierarchy, report, scene, sparse, dense)


def _problem_bytes(problem: Problem, text: str) -> int:
    return problem.footprint + len(text)


@bounded_cache(megabytes=40, estimate=_problem_bytes)
def read_problem(text: str) -> Problem:
    """Reads a problem in a worker. It is cached, so that a change of option does not read the text again."""
    return read_text(text)


@bounded_cache(megabytes=4, estimate=_problem_bytes)
def quick_problem(text: str) -> Problem:
    """Reads a problem in the web process. Raises a LimitError unless the text is quick to read."""
    with limited(INSTANT_LIMITS):
        return read_text(text)


@bounded_cache(megabytes=8)
def quick_analysis(request: Request) -> Analysis | None:
    """Returns the analysis if it can be made within `INSTANT_LIMITS`. Otherwise None: a worker must make it."""
    try:
        with limited(INSTANT_LIMITS):
            hierarchy = build(quick_problem(request.text), request.options)
        with limited(replace(INSTANT_LIMITS, basis=300)):
            if len(hierarchy.variable_cliques) == 1:
                hierarchy.dense_basis  # noqa: B018 (a typed basis can be small where the full one is not)
    except LimitError:
        return None
    if hierarchy.stopped:
        return None
    return Analysis.of(request, hierarchy)
