"""Repairs: changes to a problem's text or options that keep its minimum and shrink its largest block.

A source is one summand of the objective or one constraint, as typed, and is named by its position in `Problem.sources`.
The sparsity `both` splits the variables into cliques, and then applies term sparsity within each.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Literal

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.formats.rewriting.draft import Draft, drafts
from explorer.formats.rewriting.sums import name_sums, split_sums
from explorer.sparsity.options import BASES, Options
from explorer.sparsity.ranking import Ranking
from explorer.sparsity.recommendation import with_least_cliques
from explorer.sparsity.remeasure import measure

Kind = Literal["split", "name", "name and split", "both", "join"]
"""The kinds of repair. The first three rewrite the text, and the last two change only the options.

- split: a long sum in a constraint becomes a chain of partial sums, each a new variable.
- name: a sum inside a power or product is replaced by a new variable, which an equality defines.
- name and split: a sum is named, and its defining equality is then split.
- both: the sparsity becomes `both`.
- join: only terms join the variables, and whole constraints do not.
"""
_CAUSES_TRIED = 3
"""Rewrites are tried for this many of the ranking's top causes."""
_SECONDS = 5.0
"""After this many CPU seconds, no further sources are tried."""
_WIDE = 4
"""A constraint with fewer variables gains nothing from partial sums."""


@dataclass(frozen=True)
class Repair:
    """One repair: the problem text and the options after it, and the size of the largest block that they give."""

    kind: Kind
    sources: tuple[int, ...]
    """The sources that it rewrites."""
    text: str
    options: Options
    largest: int


def repairs(text: str, problem: Problem, options: Options, ranking: Ranking) -> Iterator[Repair]:
    """Yields the repairs that shrink the largest block, each with a smaller block than any earlier one of its kind.

    Changes of options come first. Rewrites are then tried on the ranking's causes, and on the constraints with the most
    variables. A rewrite must also beat what the sparsity `both` achieves without it.
    """
    options, deadline = replace(options, edits=(), chords=()), time.process_time() + _SECONDS
    to_beat = ranking.sizes.largest if ranking.sizes else inf
    if options.sparsity != "both":
        both = replace(options, sparsity="both")
        if (largest := _largest(problem, both)) < to_beat:
            to_beat = largest
            yield Repair("both", (), text, both, int(largest))
    # A rewrite need not beat this one: it keeps every constraint localized, and so may keep more of the bound.
    if (joined := _joined_by_terms(problem, options)) and (largest := _largest(problem, joined)) < to_beat:
        yield Repair("join", (), text, joined, int(largest))
    best: dict[Kind, float] = {}
    for position, sources in enumerate(_candidates(problem, ranking)):
        if position and time.process_time() > deadline:
            return
        for kind, rewritten in _rewrites(text, problem, sources):
            choices = _choices(problem, rewritten.problem, options)
            sizes = [_largest(rewritten.problem, choice) for choice in choices]
            largest = min(sizes)
            if kind == "name and split" and largest >= best.get("name", inf):
                continue  # Naming alone is simpler, and does as well.
            if largest < best.get(kind, to_beat):
                best[kind] = largest
                changed = tuple(source for source in sources if _is_changed(problem, rewritten.problem, source))
                yield Repair(kind, changed, rewritten.text, choices[sizes.index(largest)], int(largest))


def keeping_order(problem: Problem, changed: Problem, options: Options) -> Options:
    """Returns options under which the changed problem keeps the old relaxation order, even if its degree fell.

    Edits and chords are dropped, since they belong to the old problem's graphs.
    """
    order = options.order_for(problem)
    if changed.lowest_order < order:
        options = replace(options, order=order)
    return replace(options, edits=(), chords=())


def _joined_by_terms(problem: Problem, options: Options) -> Options | None:
    """The options that join the variables by terms alone, or None if they do already or that would part nothing."""
    try:
        least = replace(with_least_cliques(problem, options), max_k=options.max_k)
    except InputError:
        return None
    is_new = options.join != "terms" or options.sparsity == "terms"
    if is_new and least.join == "terms":
        return least
    return None


def _is_changed(problem: Problem, rewritten: Problem, source: int) -> bool:
    """Whether the rewrite changed this source: a summand's text is gone, or a constraint has a new variable."""
    part = problem.sources[source]
    if part.kind == "summand":
        return all(part.text != other.text for other in rewritten.sources)
    names = {rewritten.variables[v] for row in rewritten.constraints_of(part) for v in row.variables}
    return not names.issubset(problem.variables)


def _largest(problem: Problem, options: Options) -> float:
    """Returns the size of the largest moment block, or infinity if the hierarchy cannot be built."""
    try:
        sizes, _ = measure(problem, options)
    except InputError:
        return inf
    return sizes.largest if sizes else inf


def _choices(problem: Problem, rewritten: Problem, options: Options) -> list[Options]:
    """Returns the options under which to measure a rewritten problem.

    A Newton or typed basis gives way to the default, since a rewrite brings new constraints and variables. If the
    sparsity is `terms`, then `both` is tried as well: a rewrite separates variables, and term sparsity alone cannot use
    that.
    """
    kept = keeping_order(problem, rewritten, options)
    if options.basis not in BASES or options.basis == "newton":
        kept = replace(kept, basis=None)
    if options.sparsity == "terms":
        return [kept, replace(kept, sparsity="both")]
    return [kept]


def _candidates(problem: Problem, ranking: Ranking) -> list[tuple[int, ...]]:
    """Returns the sets of sources to try rewriting, the most promising first.

    They are the top single causes, the set that helps only together, the constraints with the most variables, and the
    constraints with at least half as many.
    """
    found = [cause.sources for cause in ranking.causes[:_CAUSES_TRIED]]
    if ranking.together:
        found.append(ranking.together.sources)
    widths = [max((len(g.variables) for g in problem.constraints_of(part)), default=0) for part in problem.sources]
    widest = max(widths, default=0)
    for least in (widest, widest // 2):
        found.append(tuple(source for source, width in enumerate(widths) if width >= max(least, _WIDE)))
    return list(dict.fromkeys(filter(None, found)))


def _rewrites(text: str, problem: Problem, sources: Sequence[int]) -> Iterator[tuple[Kind, Draft]]:
    """Yields each kind of rewrite that applies to these sources, with the rewritten text and its problem.

    `drafts` offers several spellings of the problem to work on. Only the first that allows some rewrite is used.
    """
    for draft, parts in drafts(text, problem, sources):
        if named := name_sums(draft, parts):
            yield "name", named
            definitions = named.problem.sources[len(draft.problem.sources) :]
            if named_and_split := split_sums(named, definitions):
                yield "name and split", named_and_split
        if split := split_sums(draft, parts):
            yield "split", split
        if named or split:
            return
