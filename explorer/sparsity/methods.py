"""The relaxation methods that a user can compare, from DSOS to the dense one.

Each method is only a function that gives a `Pattern`, which is a list of PSD blocks. k is the sparse order. The
sparsity is `terms` (term sparsity), `variables` (correlative sparsity) or `both`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, TypeVar

from explorer.algebra.errors import LimitError
from explorer.algebra.monomial import ONE, Monomial
from explorer.algebra.problem import Problem
from explorer.collector import collector_paused
from explorer.sparsity.bases import Basis, check_basis_size, full_basis
from explorer.sparsity.chordal import Extension, check_edges
from explorer.sparsity.growth import GrowingGraph
from explorer.sparsity.hierarchy import Hierarchy, build, grow
from explorer.sparsity.options import Options, Sparsity
from explorer.sparsity.pattern import Binomial, Block, Pattern
from explorer.sparsity.symmetry import dense_pattern, symmetry_pattern

Made = TypeVar("Made")


class Baseline:
    """What the methods of one comparison share. Each part is made only if a method needs it, and only once."""

    def __init__(self, problem: Problem, options: Options, own: Hierarchy | None = None) -> None:
        """`own` is the hierarchy of these options, if it is at hand."""
        self.problem, self.options, self.order = problem, replace(options, edits=()), options.order_for(problem)
        self.binary = options.binary_for(problem)
        self._own = None if options.edits else own
        self._parts: dict[str, Any] = {}

    @property
    def term_hierarchy(self) -> Hierarchy:
        """The hierarchy under term sparsity alone. Raises `LimitError` if it is too large.

        Its basis serves all three chordal extensions, so that they differ in nothing else.
        """
        if self._own and self.options.sparsity == "terms":
            return self._own
        return self._once("term hierarchy", lambda: build(self.problem, _under_terms(self.options)))

    @property
    def dense_basis(self) -> Basis:
        """The monomials of the dense relaxation."""
        if own := self._own:
            return self._once("dense basis", lambda: own.dense_basis)
        return self._once("dense basis", lambda: full_basis(self.problem, self.order, self.binary))

    @cached_property
    def symmetry_pattern(self) -> Pattern:
        """The dense relaxation, split by its sign symmetries."""
        return symmetry_pattern(self.problem, self.order, self.dense_basis, self.binary)

    def _once(self, name: str, make: Callable[[], Made]) -> Made:
        """The part that `make` gives on the full basis. A refusal is remembered too, and raised each time."""
        if name not in self._parts:
            try:
                self._check_full_basis()
                self._parts[name] = make()
            except LimitError as error:
                self._parts[name] = error
        if isinstance(part := self._parts[name], LimitError):
            raise part
        return part

    def _check_full_basis(self) -> None:
        """Under cliques of variables, raises `LimitError` if the standard basis in all variables is too large.

        That spares the user a long search of the whole Newton polytope.
        """
        if self.options.sparsity != "terms":
            check_basis_size(self.binary.count_monomials(range(len(self.problem.variables)), self.order))


def _under_terms(options: Options) -> Options:
    """The same options under term sparsity alone. Chords that were chosen for other graphs are left out."""
    if options.sparsity == "terms":
        return options
    return replace(options, sparsity="terms", chords=())


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    pattern: Callable[[Baseline, int], Pattern]
    """A function that gives the method's blocks at a sparse order k."""
    options: Callable[[Options], Options] | None = None
    """A function from the user's options to those that select this method. None if no options select it."""


def _by_terms(title: str, summary: str, extension: Extension) -> Method:
    """Returns the method that uses term sparsity alone, with this chordal extension."""

    def options(given: Options) -> Options:
        return replace(_under_terms(given), extension=extension, edits=())

    def pattern(baseline: Baseline, k: int) -> Pattern:
        hierarchy = baseline.term_hierarchy
        if hierarchy.options.extension == extension and (hierarchy.stable_at or k <= hierarchy.last_k):
            return hierarchy.patterns[min(k, hierarchy.last_k) - 1]
        until_k = replace(options(baseline.options), max_k=k)
        return grow(baseline.problem, until_k, hierarchy.basis).require_complete().patterns[-1]

    return Method(title, summary, pattern, options)


def _by_variables(title: str, summary: str, sparsity: Sparsity) -> Method:
    """Returns the method that uses cliques of variables, with the sparsity `variables` or `both`."""

    def options(given: Options) -> Options:
        # A basis that was chosen for term sparsity alone need not fit the cliques.
        basis = "standard" if given.sparsity == "terms" else given.basis
        chords = given.chords if given.sparsity == sparsity else ()
        return replace(given, sparsity=sparsity, basis=basis, edits=(), chords=chords)

    def pattern(baseline: Baseline, k: int) -> Pattern:
        hierarchy = build(baseline.problem, replace(options(baseline.options), max_k=k))
        return hierarchy.require_complete().patterns[-1]

    return Method(title, summary, pattern, options)


def _pairs(baseline: Baseline) -> tuple[Pattern, list[tuple[int, Monomial, Monomial]]]:
    """Returns the sign-symmetry pattern, and the off-diagonal entries that a diagonally dominant Gram matrix can use.

    An entry is (j, a, b): the monomials a and b in the matrix of inequality j, or for j = 0 in the moment matrix.
    Leaving out all other entries does not weaken the bound.
    """
    problem, coarse = baseline.problem, baseline.symmetry_pattern
    if problem.constraints:
        check_edges(sum(len(block.monomials) ** 2 for block in coarse.blocks))
        return coarse, [(b.constraint, *pair) for b in coarse.blocks for pair in combinations(b.monomials, 2)]
    # The proof of Theorem 3.9: only the edges of G₀ matter.
    graph = GrowingGraph(baseline.dense_basis)
    graph.add(graph.term_edges(problem.support))
    return coarse, [(0, graph.nodes[u], graph.nodes[v]) for u, v in graph.edges]


def _singles(pattern: Pattern) -> list[Block]:
    """Returns a block of size 1 for each monomial in each of the pattern's blocks."""
    return [Block(block.constraint, (monomial,)) for block in pattern.blocks for monomial in block.monomials]


@collector_paused()
def _sdsos(baseline: Baseline, _: int) -> Pattern:
    """The SDSOS relaxation of Theorem 3.9: a scaled diagonally dominant matrix is a sum of PSD blocks of size 2.

    >>> from explorer.formats.text.parser import parse
    >>> _sdsos(Baseline(parse("x^2 + y^2 + x*y + x + y"), Options()), 1).sizes
    [[2, 2, 2]]
    """
    coarse, pairs = _pairs(baseline)
    covered = {(j, monomial) for j, *ends in pairs for monomial in ends}
    alone = [block for block in _singles(coarse) if (block.constraint, block.monomials[0]) not in covered]
    pattern = replace(coarse, blocks=(*(Block(j, (a, b)) for j, a, b in pairs), *alone))
    # Under constraints the pairs are all the entries of the coarse blocks, which are far quicker to count.
    if baseline.problem.constraints:
        return pattern.knowing_moments(coarse.moments)
    return pattern


@collector_paused()
def _dsos(baseline: Baseline, k: int) -> Pattern:
    """The DSOS relaxation: nonnegative weights on each a², and on (a + b)² and (a − b)² for the pairs of SDSOS.

    It has the same moments as SDSOS.
    """
    coarse, pairs = _pairs(baseline)
    binomials = (Block(j, (ONE,), Binomial(a, b, sign)) for j, a, b in pairs for sign in (1, -1))
    if baseline.problem.constraints:
        moments = coarse.moments
    else:
        moments = _sdsos(baseline, k).moments
    return replace(coarse, blocks=(*binomials, *_singles(coarse))).knowing_moments(moments)


METHODS: dict[str, Method] = {
    "min-fill": _by_terms("Chordal, min-fill", "Cliques of the extension that adds few chords.", "min-fill"),
    "min-degree": _by_terms("Chordal, min-degree", "The same, eliminating by least degree.", "min-degree"),
    "block": _by_terms("Block TSSOS", "Each connected component is one block.", "maximal"),
    "sign-symmetry": Method(
        "Sign symmetry",
        "The dense blocks, split by the sign changes that fix the problem. Always equal to the dense bound.",
        lambda baseline, _: baseline.symmetry_pattern,
    ),
    "correlative": _by_variables(
        "Correlative",
        "One dense block for each clique of variables, as in SparsePOP.",
        "variables",
    ),
    "cs-tssos": _by_variables(
        "CS-TSSOS",
        "Correlative blocks, each split further by term sparsity.",
        "both",
    ),
    "sdsos": Method("SDSOS", "Blocks of size 2 only: a second-order cone program.", _sdsos),
    "dsos": Method("DSOS", "Fixed squares (m ± m′)² with weights ≥ 0: a linear program.", _dsos),
    "dense": Method(
        "Dense", "One block for each matrix.", lambda b, _: dense_pattern(b.problem, b.order, b.dense_basis, b.binary)
    ),
}
