"""Relaxations that differ from another only in their edges: the problem, the order and the basis stay."""

from __future__ import annotations

from dataclasses import replace

from explorer.relaxation.studies.closing.routes import on_basis
from explorer.relaxation.studies.closing.stage import Proposal, SolvedStage
from explorer.sparsity.hierarchy import Hierarchy, build, grow
from explorer.sparsity.options import Edit, Options


def options_at(hierarchy: Hierarchy, k: int) -> Options:
    """The options of the same hierarchy that ends at sparse order k. Edits that were meant for later act there."""
    problem = hierarchy.problem
    edits = (Edit.read(text, problem) for text in hierarchy.options.edits)
    texts = tuple(replace(edit, k=min(edit.k, k)).text(problem) for edit in edits)
    options = replace(hierarchy.options, max_k=k, edits=texts)
    # Under constraints, a reduced basis depends on the last sparse order.
    may_differ = problem.constraints and hierarchy.unreduced and hierarchy.options.max_k != k
    if may_differ and build(problem, replace(options, edits=())).basis != hierarchy.basis:
        return on_basis(hierarchy.basis, options, problem)
    return options


def regrown(hierarchy: Hierarchy, options: Options) -> Hierarchy:
    """The hierarchy under other options, on the same basis and cliques of variables, which are not sought again."""
    return replace(grow(hierarchy.problem, options, hierarchy.basis, hierarchy.cover), unreduced=hierarchy.unreduced)


def edited(parent: SolvedStage, change: str, why: str, options: Options) -> Proposal:
    """The relaxation that follows the stage under options that differ only in their edges."""
    return parent.then(change, why, options).built_as(regrown(parent.proposal.hierarchy, options))
