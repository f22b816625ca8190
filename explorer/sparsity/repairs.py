"""Changes that keep the minimum and shrink the largest block, each with the size that it gives."""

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
"""Partial sums, a name for a sum, one after the other, or the same text: under both kinds of sparsity, or with
variables joined by terms alone."""
_CAUSES_TRIED = 3
_SECONDS = 5.0
_WIDE = 4
"""A constraint with fewer variables gains nothing from partial sums."""


@dataclass(frozen=True)
class Repair:
    kind: Kind
    sources: tuple[int, ...]
    """Those that it rewrites."""
    text: str
    options: Options
    largest: int


def repairs(text: str, problem: Problem, options: Options, ranking: Ranking) -> Iterator[Repair]:
    """Those for the ranking's causes and for the widest constraints. Each beats what the sparsity `both` alone does."""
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
            largest, simpler = min(sizes), best.get("name", inf) if kind == "name and split" else inf
            if largest < min(best.get(kind, to_beat), simpler):
                best[kind] = largest
                changed = tuple(source for source in sources if _is_changed(problem, rewritten.problem, source))
                yield Repair(kind, changed, rewritten.text, choices[sizes.index(largest)], int(largest))


def keeping_order(problem: Problem, changed: Problem, options: Options) -> Options:
    """The options under which the changed problem has the relaxation order that the problem had."""
    order = options.order_for(problem)
    return replace(options, edits=(), chords=(), order=options.order if changed.lowest_order >= order else order)


def _joined_by_terms(problem: Problem, options: Options) -> Options | None:
    """The options that join the variables by terms alone, or None if they do already or that would part nothing."""
    try:
        least = replace(with_least_cliques(problem, options), max_k=options.max_k)
    except InputError:
        return None
    is_new = options.join != "terms" or options.sparsity == "terms"
    return least if is_new and least.join == "terms" else None


def _is_changed(problem: Problem, rewritten: Problem, source: int) -> bool:
    part = problem.sources[source]
    if part.kind == "summand":
        return all(part.text != other.text for other in rewritten.sources)
    names = {rewritten.variables[v] for row in rewritten.constraints_of(part) for v in row.variables}
    return not names.issubset(problem.variables)


def _largest(problem: Problem, options: Options) -> float:
    try:
        sizes, _ = measure(problem, options)
    except InputError:
        return inf
    return sizes.largest if sizes else inf


def _choices(problem: Problem, rewritten: Problem, options: Options) -> list[Options]:
    """A rewrite brings constraints and variables, which a Newton or a typed basis does not allow for.

    It parts the variables, which term sparsity alone cannot use.
    """
    basis = options.basis if options.basis in BASES and options.basis != "newton" else None
    kept = replace(keeping_order(problem, rewritten, options), basis=basis)
    return [kept, replace(kept, sparsity="both")] if options.sparsity == "terms" else [kept]


def _candidates(problem: Problem, ranking: Ranking) -> list[tuple[int, ...]]:
    """Single causes, the set that helps together, and then the constraints that are nearly as wide as the widest."""
    found = [cause.sources for cause in ranking.causes[:_CAUSES_TRIED]]
    if ranking.together:
        found.append(ranking.together.sources)
    widths = [max((len(g.variables) for g in problem.constraints_of(part)), default=0) for part in problem.sources]
    widest = max(widths, default=0)
    for least in (widest, widest // 2):
        found.append(tuple(source for source, width in enumerate(widths) if width >= max(least, _WIDE)))
    return list(dict.fromkeys(filter(None, found)))


def _rewrites(text: str, problem: Problem, sources: Sequence[int]) -> Iterator[tuple[Kind, Draft]]:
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
