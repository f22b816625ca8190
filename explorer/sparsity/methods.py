"""The methods that can be compared. Each is only a list of blocks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

from explorer.algebra.monomial import ONE, Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.sparsity.chordal import Extension, check_edges
from explorer.sparsity.correlative import combined_pattern, correlative_pattern
from explorer.sparsity.growth import GrowingGraph
from explorer.sparsity.hierarchy import Hierarchy, grow
from explorer.sparsity.pattern import Block, Pattern
from explorer.sparsity.symmetry import dense_pattern, symmetry_pattern


@dataclass(frozen=True)
class Method:
    title: str
    summary: str
    pattern: Callable[[Hierarchy, int], Pattern]
    """From the user's hierarchy, for its relaxation order and basis, and a sparse order k."""


def _extended(extension: Extension) -> Callable[[Hierarchy, int], Pattern]:
    def pattern(hierarchy: Hierarchy, k: int) -> Pattern:
        is_own = hierarchy.options.extension == extension and not hierarchy.options.edits
        if is_own and (hierarchy.stable_at or k <= hierarchy.last_k):
            return hierarchy.patterns[min(k, hierarchy.last_k) - 1]
        options = replace(hierarchy.options, extension=extension, max_k=k, edits=())
        return grow(hierarchy.problem, options, hierarchy.basis, complete=True).patterns[-1]

    return pattern


def _pairs(hierarchy: Hierarchy) -> tuple[Pattern, list[tuple[int, Monomial, Monomial]]]:
    """The off-diagonal entries that a diagonally dominant Gram matrix can use. Leaving out the rest loses nothing."""
    problem = hierarchy.problem
    coarse = symmetry_pattern(problem, hierarchy.order, hierarchy.dense_basis)
    if problem.constraints:
        check_edges(sum(len(block.monomials) ** 2 for block in coarse.blocks))
        return coarse, [(b.constraint, *pair) for b in coarse.blocks for pair in combinations(b.monomials, 2)]
    # The proof of Theorem 3.9: only the edges of G₀ matter.
    graph = GrowingGraph(hierarchy.dense_basis)
    graph.add(graph.term_edges(problem.support))
    return coarse, [(0, graph.nodes[u], graph.nodes[v]) for u, v in graph.edges]


def _singles(pattern: Pattern) -> list[Block]:
    return [Block(block.constraint, (monomial,)) for block in pattern.blocks for monomial in block.monomials]


def _sdsos(hierarchy: Hierarchy, _: int) -> Pattern:
    """The SDSOS relaxation of Theorem 3.9: a scaled diagonally dominant matrix is a sum of PSD blocks of size 2.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> _sdsos(build(parse("x^2 + y^2 + x*y + x + y")), 1).sizes
    [[2, 2, 2]]
    """
    coarse, pairs = _pairs(hierarchy)
    covered = {(j, monomial) for j, *ends in pairs for monomial in ends}
    alone = [block for block in _singles(coarse) if (block.constraint, block.monomials[0]) not in covered]
    return replace(coarse, blocks=(*(Block(j, (a, b)) for j, a, b in pairs), *alone))


def _dsos(hierarchy: Hierarchy, _: int) -> Pattern:
    coarse, pairs = _pairs(hierarchy)
    binomials = (Block(j, (ONE,), Polynomial({a: 1, b: sign})) for j, a, b in pairs for sign in (1, -1))
    return replace(coarse, blocks=(*binomials, *_singles(coarse)))


METHODS: dict[str, Method] = {
    "min-fill": Method("Chordal, min-fill", "Cliques of the extension that adds few chords.", _extended("min-fill")),
    "min-degree": Method("Chordal, min-degree", "The same, eliminating by least degree.", _extended("min-degree")),
    "block": Method("Block TSSOS", "Each connected component is one block.", _extended("maximal")),
    "sign-symmetry": Method(
        "Sign symmetry",
        "The dense blocks, split by the sign changes that fix the problem. Always equal to the dense bound.",
        lambda h, _: symmetry_pattern(h.problem, h.order, h.dense_basis),
    ),
    "correlative": Method(
        "Correlative",
        "One dense block for each clique of variables, as in SparsePOP.",
        lambda h, _: correlative_pattern(h.problem, h.order),
    ),
    "cs-tssos": Method(
        "CS-TSSOS",
        "Correlative blocks, each split further by term sparsity.",
        lambda h, k: combined_pattern(h.problem, h.order, k),
    ),
    "sdsos": Method("SDSOS", "Blocks of size 2 only: a second-order cone program.", _sdsos),
    "dsos": Method("DSOS", "Fixed squares (m ± m′)² with weights ≥ 0: a linear program.", _dsos),
    "dense": Method(
        "Dense", "One block for each matrix.", lambda h, _: dense_pattern(h.problem, h.order, h.dense_basis)
    ),
}
