"""Says why the largest block is large, in words and as JSON, for `analyze --explain`.

A source is a summand of the objective or a constraint, as the user typed it. A cause is a source without which the
block is smaller, and a ranking lists the causes, the most effective first. The floor is a size below which no chordal
extension can bring the largest block. Monomials of one sign type, with the same exponents modulo 2, are forced into one
block whatever the terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from explorer.algebra.printing import counted, monomial_label, part_text
from explorer.algebra.problem import Problem
from explorer.formats.text.notes import listed
from explorer.sparsity.floor import block_floor
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Options
from explorer.sparsity.ranking import Ranking, rank
from explorer.sparsity.recommendation import recommend

_MOST_LINES = 10
_MOST_NAMED_MONOMIALS = 4
_WITHOUT_EDITS = (
    "The causes are those of the blocks without the edits and your chords, which may differ from the blocks reported."
)


@dataclass(frozen=True)
class Explanation:
    problem: Problem
    options: Options
    ranking: Ranking
    floor: int | None
    first_largest: int | None
    """The largest moment block at k = 1. Like the floor, it is None for a problem that is past a limit."""


def explain_blocks(problem: Problem, options: Options, hierarchy: Hierarchy | None) -> Explanation:
    """Returns the causes of the largest block, and its floor. `hierarchy` is None if building it passed a limit."""
    *_, ranking = rank(problem, options)
    if hierarchy is None:
        return Explanation(problem, options, ranking, None, None)
    return Explanation(problem, options, ranking, block_floor(hierarchy), hierarchy.patterns[0].sizes[0][0])


def explanation_json(explanation: Explanation | None) -> dict[str, Any]:
    """Returns the JSON keys `causes` and `floor` of docs/command-line.md.

    With edits or chords of the user's it also has `notices`, to say that the causes were found without them.
    """
    if explanation is None:
        return {"causes": [], "floor": None}
    problem, causes = explanation.problem, []
    for (source,), sizes in explanation.ranking.causes:
        part = problem.sources[source]
        text = part_text(problem, part)
        causes.append({"name": part.name or None, "text": text, "line": part.line, "largest": sizes.largest})
    keys: dict[str, Any] = {"causes": causes, "floor": explanation.floor}
    if explanation.options.edits or explanation.options.chords:
        return keys | {"notices": [*problem.notices, _WITHOUT_EDITS]}
    return keys


def explanation_text(explanation: Explanation) -> str:
    """Returns what `analyze --explain` prints: the causes, remarks on them, options to try, and the floor."""
    problem, ranking = explanation.problem, explanation.ranking
    lines = ["The blocks are past a limit."]
    largest = None
    if ranking.sizes:
        largest = ranking.sizes.largest
        lines = [f"The largest block has size {largest:,}."]
    shown = [*ranking.causes[:_MOST_LINES], *filter(None, [ranking.together])]
    if shown:
        lines[0] += " The largest without each cause:"
        lines += [f"{sizes.largest:>7,}  {sources_label(problem, sources)}" for sources, sizes in shown]
    if explanation.options.edits or explanation.options.chords:
        lines.insert(0, _WITHOUT_EDITS)
    if len(ranking.causes) > _MOST_LINES:
        lines.append(f"{'':9}and {counted(len(ranking.causes) - _MOST_LINES, 'more cause')}")
    lines += remarks(problem, ranking)
    if offer := recommend(problem, explanation.options, largest):
        lines.append(f"Try {offer.text}, for a largest block of {offer.largest:,} at k = 1: {offer.flags}")
    if explanation.floor and explanation.first_largest:
        lines.append(floor_sentence(explanation.floor, explanation.first_largest, explanation.options))
    return "\n".join(lines)


def sources_label(problem: Problem, sources: Sequence[int]) -> str:
    """Returns a name for these sources: `constraint e3, line 12` for one, and `e3, e4 and e7 together` for several."""
    parts = [problem.sources[source] for source in sources]
    if len(parts) == 1:
        return parts[0].label
    return f"{listed([part.name or part.quote or part.label for part in parts], most=8)} together"


def is_forced(ranking: Ranking) -> bool:
    """Whether the block has more than one monomial, and sign types alone force all of them together."""
    return ranking.sizes is not None and len(ranking.forced) == ranking.sizes.block > 1


def remarks(problem: Problem, ranking: Ranking) -> list[str]:
    """Returns sentences on what the list of causes does not show, such as that time ran out."""
    found = []
    if ranking.joining:
        label = sources_label(problem, ranking.joining.sources)
        found.append(
            f"The variables are joined by {label}. Without it, cliques of variables would leave a largest block of "
            f"{ranking.joining.sizes.largest:,}."
        )
    elif not ranking.causes:
        subject = "No single constraint or summand"
        if ranking.untried:
            subject += " of those tried"
        effect = "shrinks it" if ranking.sizes else "brings the blocks within the limits"
        found.append(f"{subject} {effect}.")
    if ranking.is_under_both:
        found.append("These sizes are under both kinds of sparsity, variables and terms.")
    if ranking.untried:
        found.append(f"Time ran out before the least likely {ranking.untried:,} of the {len(problem.sources):,}.")
    if ranking.sizes and 2 * len(ranking.forced) > ranking.sizes.block > 1:
        members = [monomial_label(monomial, problem.variables) for monomial in ranking.forced[:_MOST_NAMED_MONOMIALS]]
        if len(ranking.forced) > len(members):
            members[-1] = "…"
        share = "all" if is_forced(ranking) else f"{len(ranking.forced):,}"
        found.append(f"Sign types force {share} of its monomials together ({', '.join(members)}).")
    return found


def floor_sentence(floor: int, largest: int, options: Options) -> str:
    """Returns a sentence that compares the floor with `largest`, the size of the largest moment block at k = 1."""
    scope = "At k = 1 no chordal extension"
    if options.sparsity != "terms":
        scope = "No chordal extension of the variable graph"
    if options.sparsity == "both":
        scope = "At k = 1 and on these cliques of variables, no chordal extension"
    verdict = f"this one has {largest:,}"
    if floor >= largest:
        verdict = "the heuristic is not to blame"
    return f"{scope} has a largest block under {floor:,}: {verdict}."
