"""Correlative sparsity (the method of SparsePOP), alone and combined with term sparsity (CS-TSSOS)."""

from dataclasses import dataclass
from itertools import chain

from explorer.algebra.monomial import Monomial, graded, square, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, check_basis_size, standard_basis
from explorer.sparsity.chordal import Triangulation, check_edges, triangulate
from explorer.sparsity.growth import GrowingGraph, Sums
from explorer.sparsity.pattern import Block, Pattern


@dataclass(frozen=True)
class VariableGraph:
    """Joins the variables that share a term of the objective, or any one constraint."""

    adjacency: list[set[int]]
    triangulation: Triangulation

    @classmethod
    def of(cls, problem: Problem) -> "VariableGraph":
        adjacency: list[set[int]] = [set() for _ in problem.variables]
        for group in chain(map(set, problem.objective), (g.variables for g in problem.constraints)):
            check_edges(len(group) ** 2 // 2)
            for variable in group:
                adjacency[variable] |= group - {variable}
        return cls(adjacency, triangulate(adjacency, "min-fill"))

    @property
    def cliques(self) -> tuple[tuple[int, ...], ...]:
        return self.triangulation.tree.cliques or ((),)

    def home(self, constraint: Polynomial) -> tuple[int, ...]:
        """The largest clique that holds all of a constraint's variables."""
        variables = constraint.variables
        return next(clique for clique in self.cliques if variables.issubset(clique))


def correlative_pattern(problem: Problem, order: int) -> Pattern:
    """A dense moment block for each clique of variables."""
    graph = VariableGraph.of(problem)
    blocks: list[Block] = []
    size = 0
    homes = [(0, clique) for clique in graph.cliques]
    for j, clique in homes + [(j, graph.home(g)) for j, g in enumerate(problem.inequalities, start=1)]:
        blocks.append(Block(j, standard_basis(clique, order - problem.weights[j].half_degree)))
        check_basis_size(size := size + len(blocks[-1].monomials))
    multipliers = tuple(standard_basis(graph.home(h), 2 * order - h.degree) for h in problem.equalities)
    return Pattern(problem, tuple(blocks), multipliers)


def combined_pattern(problem: Problem, order: int, k: int) -> Pattern:
    """Splits each correlative block by term sparsity. All the graphs extend one shared set of moments."""
    coarse = correlative_pattern(problem, order)
    graphs = [(block.constraint, GrowingGraph(block.monomials)) for block in coarse.blocks]
    moments: set[Monomial] = set(problem.support)
    moments.update(square(node) for j, graph in graphs if j == 0 for node in graph.nodes)
    multipliers: list[Basis] = []
    for level in range(1, k + 1):
        sums, known = Sums(moments), len(moments)
        multipliers = [
            graded({m for m, _ in sums.quotients(h, 2 * order - h.degree)}.intersection(allowed))
            for h, allowed in zip(problem.equalities, coarse.multipliers, strict=True)
        ]
        for j, graph in graphs:
            graph.add(graph.localizing_edges(problem.weights[j], sums, level))
            graph.extend_chordally("min-fill", level)
            totals = {*graph.take_new_sums(), *map(square, graph.nodes)}
            moments.update(times(term, total) for term in problem.weights[j] for total in totals)
        for h, multiplier in zip(problem.equalities, multipliers, strict=True):
            moments.update(times(term, monomial) for term in h for monomial in multiplier)
        if len(moments) == known:
            break
    blocks = dict.fromkeys(Block(j, block) for j, graph in graphs for block in graph.frozen(level).blocks(level))
    return Pattern(problem, tuple(blocks), tuple(multipliers))
