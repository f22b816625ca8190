"""Ends a refinement: takes back the edits that its bound does not need."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import combinations

import numpy as np

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import counted
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.studies.closing.editing import edited
from explorer.relaxation.studies.closing.rounds import Refinement
from explorer.relaxation.studies.closing.stage import SolvedStage
from explorer.relaxation.studies.closing.state import SearchState
from explorer.sparsity.options import Edit

_SECONDS = 0.5
"""What the rounds and these trials together may take, by the estimates."""
_LEAST_TRIALS = 4


def refined_in_one_step(refinement: Refinement) -> SolvedStage | None:
    """Runs all the rounds, and returns their result as one stage without needless edits. None if they gain nothing."""
    for _ in refinement.rounds():
        pass
    start, best = refinement.start, refinement.best
    if best is start:
        return None
    rounds = counted(len(best.path) - len(start.path), "round")
    if refinement.ending in ("met", "goal"):
        best = without_needless_edits(refinement.state, start, best, refinement.budget)
    edits = counted(len(best.proposal.options.edits) - len(start.proposal.options.edits), "edit")
    why = f"Cells with one product disagreed. After {rounds} of joining them, the worst lie in blocks."
    proposal = start.then(f"Refining with {edits}", why, best.proposal.options)
    return replace(best, proposal=proposal.built_as(best.proposal.hierarchy))


def without_needless_edits(state: SearchState, start: SolvedStage, refined: SolvedStage, budget: Budget) -> SolvedStage:
    """A stage after `refined` with the same bound, fewer edits and no larger block, or else `refined` itself.

    The edits that the certificate uses least are left out first: half of them at once, and fewer after each failure.
    """
    given = len(start.proposal.options.edits)
    rounds = len(refined.path) - len(start.path)
    trials = max(_LEAST_TRIALS, round(_SECONDS / refined.proposal.seconds) - rounds)
    current, needed = refined, set(refined.proposal.options.edits[:given])
    count = (len(refined.proposal.options.edits) - given + 1) // 2
    while trials > 0 and budget.has_room_for(2 * current.work):
        edits = current.proposal.options.edits
        dropped = [text for text in _by_use(current) if text not in needed][:count]
        kept = tuple(text for text in edits if text not in dropped)
        if not dropped:
            break
        change = f"Without {counted(len(refined.proposal.options.edits) - len(kept), 'edit')}"
        options = replace(current.proposal.options, edits=kept)
        proposal = edited(refined, change, "The bound does not need these edges.", options)
        # Other chords follow from fewer edges, and they can make a block larger.
        if len(kept) > given and proposal.pattern.largest <= current.proposal.pattern.largest:
            trials -= 1
            stage = state.solve_edited(proposal, budget)
            if stage.bound.value is not None and not state.is_better(refined, stage):
                current = stage
                count = min(count, (len(kept) - len(needed) + 1) // 2)
                continue
        if len(dropped) == 1:
            needed.update(dropped)
        count = max(1, len(dropped) // 2)
    return current


def _by_use(stage: SolvedStage) -> list[str]:
    """The stage's edits, sorted from the one whose edge has the least part in the certificate.

    That part is the edge's Gram entry, times the sizes that the moments give to its two monomials.
    """
    uses: defaultdict[tuple[int, Monomial, Monomial], float] = defaultdict(float)
    for solved in stage.bound.blocks:
        sizes = np.sqrt(np.abs(np.diagonal(solved.moment)))
        parts = (solved.gram * np.outer(sizes, sizes))[np.triu_indices(len(sizes), 1)].tolist()
        for (a, b), part in zip(combinations(solved.block.monomials, 2), parts, strict=True):
            uses[solved.block.constraint, a, b] += part

    def use(text: str) -> float:
        """The part of this edit's edge in the certificate. An edit that is no single edge counts as needed."""
        edit = Edit.read(text, stage.proposal.hierarchy.problem)
        if len(edit.monomials) != 2:
            return np.inf
        return abs(uses[edit.graph, edit.monomials[0], edit.monomials[1]])

    return sorted(stage.proposal.options.edits, key=use)
