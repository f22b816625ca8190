"""Finds what makes a block large, by deleting constraints and summands and building the blocks again.

A source is one summand of the objective or one constraint, as the user typed it, and is named by its position in
`Problem.sources`. A cause is a source, or a small set of them, without which the block is smaller. A monomial's sign
type is its exponents mod 2. The sparsity is `terms`, `variables` (cliques of variables) or `both`.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from math import inf
from typing import NamedTuple

from explorer.algebra.errors import InputError
from explorer.algebra.monomial import Monomial, is_even, sign_type
from explorer.algebra.problem import Problem
from explorer.sparsity.bases import Basis, products
from explorer.sparsity.options import Options
from explorer.sparsity.remeasure import Chosen, Sizes, measure

_LIKELY_SECONDS = 15.0
"""A source that alone makes some edge of the block is tried until the ranking has taken this many CPU seconds."""
_UNLIKELY_SECONDS = 1.0
"""The same for the other sources, which seldom shrink the block except by changing the heuristic's choices."""
_ALWAYS_TRIED = 3
"""This many of the top suspects count as likely in any case."""
_SET_SECONDS = 0.6
"""The CPU seconds for finding a set of sources that shrinks the block. Trimming that set gets as long again."""
_LARGEST_SET = 8
"""A set of more sources than this is not reported."""
_MOST_DELETED = 4 * _LARGEST_SET
"""The search for a set gives up if deleting this many sources does not help."""
_WORTHWHILE = 0.9
"""A cause is worthwhile if it leaves less than this share of the block. If no single one is, a set is looked for."""
_LARGEST_PAIRED = 300
"""For a larger block, listing the products of its monomials to rank the suspects takes longer than it saves."""


class Cause(NamedTuple):
    sources: tuple[int, ...]
    """Positions in `Problem.sources`: one, or a set that helps only together."""
    sizes: Sizes
    """The block sizes of the problem without these sources."""


@dataclass(frozen=True)
class Ranking:
    """The causes of one block's size, as far as they have been found."""

    sizes: Sizes | None
    """The block sizes of the problem as it stands, or None if its graphs pass a limit."""
    causes: tuple[Cause, ...] = ()
    """The single sources that shrink the block, the most effective first."""
    together: Cause | None = None
    """A small set of sources that shrinks the block only when all of them are deleted."""
    forced: Basis = ()
    """The largest part of the block that sign types force together, whatever the terms."""
    untried: int = 0
    """How many sources that could matter have not been tried."""
    is_under_both: bool = False
    """Whether the causes were measured under the sparsity `both` although `terms` was asked for.

    That is done when the problem as it stands passes a limit under each of the two.
    """
    joining: Cause | None = None
    """The constraint that keeps the sparsity `both` from shrinking the block, with the sizes under `both` without it.

    It is looked for only when the sparsity is `terms` and no single source is a cause.
    """


def same_sign_part(block: Basis) -> Basis:
    """Returns the block's monomials of its commonest sign type.

    In a standard or Newton basis they always form a clique (Proposition 5.1).

    >>> same_sign_part(((), (1,), (0, 0), (1, 1)))  # of 1, y, x², y²
    ((), (0, 0), (1, 1))
    """
    ((commonest, _),) = Counter(map(sign_type, block)).most_common(1)
    return tuple(monomial for monomial in block if sign_type(monomial) == commonest)


def rank(problem: Problem, options: Options, chosen: Chosen | None = None) -> Iterator[Ranking]:
    """Builds the blocks again without each source, the likeliest first, and yields the ranking so far after each.

    The block in question is `chosen`, or else the largest moment block of the last sparse order. The relaxation order
    stays as it is, even if a deletion lowers the degree.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("sum(x[i]^4 for i in 1:5) + x1*x2 + (x1 + x2 + x3 + x4)^4")
    >>> *_, ranking = rank(problem, Options())
    >>> ranking.sizes.block, problem.sources[ranking.causes[0].sources[0]].text, ranking.causes[0].sizes.block
    (10, '(x1 + x2 + x3 + x4)^4', 6)
    """
    start = time.process_time()
    options = replace(options, order=options.order_for(problem), edits=(), chords=())
    trials = _Trials(problem, options, chosen)
    ranking = Ranking(trials.sizes, forced=trials.forced)
    if trials.sizes is None and options.sparsity == "terms":
        # So many variables are too many for term sparsity whatever is left out. The question is what joins them.
        under_both = _Trials(problem, replace(options, sparsity="both"), chosen)
        if under_both.sizes is None:
            trials, ranking = under_both, Ranking(None, is_under_both=True)
    relevance = trials.relevance()
    suspects = sorted(range(len(problem.sources)), key=relevance.__getitem__, reverse=True)
    waiting = [source for source in suspects if trials.can_matter([source])]
    yield (ranking := replace(ranking, untried=len(waiting)))
    for place, source in enumerate(waiting):
        is_likely = relevance[source].own_edges > 0 or place < _ALWAYS_TRIED
        allowed = _LIKELY_SECONDS if is_likely else _UNLIKELY_SECONDS
        if time.process_time() - start > allowed and not trials.knows([source]):
            continue
        found = ranking.causes
        if (sizes := trials.without([source])) and sizes.block < trials.block_size:
            found = tuple(sorted([*found, Cause((source,), sizes)], key=lambda cause: cause.sizes.block))
        yield (ranking := replace(ranking, causes=found, untried=ranking.untried - 1))
    if ranking.sizes and not ranking.causes and options.sparsity == "terms" and problem.constraints:
        yield (ranking := replace(ranking, joining=_joining_constraint(problem, options, ranking.sizes.largest)))
    size_to_beat = trials.block_size
    if ranking.causes:
        size_to_beat = _WORTHWHILE * trials.block_size
        if ranking.causes[0].sizes.block < size_to_beat:
            return
    likely = [source for source in suspects if relevance[source].own_edges or relevance[source].edges]
    yield replace(ranking, together=_small_set(trials, likely, size_to_beat))


def _joining_constraint(problem: Problem, options: Options, largest: int) -> Cause | None:
    """Returns the constraint whose deletion gives the smallest block under the sparsity `both`.

    It returns None unless that block is below `largest`, and clearly below what `both` gives with the constraint.

    Sign types force a large block under term sparsity whatever is left out. Cliques of variables part it, unless one
    constraint, such as a ball, joins the variables.
    """
    trials = _Trials(problem, replace(options, sparsity="both"), None)
    relevance = trials.relevance()
    constraints = (source for source, part in enumerate(problem.sources) if part.kind == "constraint")
    suspects = sorted(constraints, key=relevance.__getitem__, reverse=True)[:_ALWAYS_TRIED]
    found = [Cause((source,), sizes) for source in suspects if (sizes := trials.without([source]))]
    best = min(found, key=lambda cause: cause.sizes.largest, default=None)
    if best is not None and best.sizes.largest < min(largest, _WORTHWHILE * trials.block_size):
        return best
    return None


def _small_set(trials: _Trials, suspects: list[int], below: float) -> Cause | None:
    """Returns a small set of sources whose deletion brings the block's size under `below`, or None if none is found.

    It deletes the first 2, 4, 8, … suspects until the block shrinks, and then puts back each one that is not needed.
    """
    deadline = time.process_time() + _SET_SECONDS

    def helps(sources: list[int]) -> bool:
        return trials.can_matter(sources) and (sizes := trials.without(sources)) is not None and sizes.block < below

    count = 2
    while not helps(suspects[:count]):
        if count >= min(len(suspects), _MOST_DELETED) or time.process_time() > deadline:
            return None
        count *= 2
    needed = suspects[:count]
    for source in reversed(suspects[:count]):
        fewer = [other for other in needed if other != source]
        if time.process_time() < deadline + _SET_SECONDS and helps(fewer):
            needed = fewer
    sizes = trials.without(needed)
    # A block of 1 is left only when the whole problem is gone.
    if sizes and sizes.largest > 1 and 1 < len(needed) <= _LARGEST_SET:
        return Cause(tuple(sorted(needed)), sizes)
    return None


class _Relevance(NamedTuple):
    """How likely a source is to be a cause. Compared as a tuple, the larger is the likelier."""

    own_edges: int
    """A count of the block's edges that this source alone makes: its odd terms, and its pairs of variables."""
    edges: int
    """The same count, with the edges that other sources make too."""
    size: int
    """The number of the source's odd terms, plus the most variables that it joins."""


class _Loss(NamedTuple):
    """What the moment graphs lose when some sources are deleted."""

    variables: frozenset[int]
    groups: frozenset[frozenset[int]]
    """The sets of variables that no remaining source has as a term or constraint."""
    terms: frozenset[Monomial]


class _Trials:
    """Measures the block with some sources deleted. Deletions that change the graphs in the same way are built once."""

    def __init__(self, problem: Problem, options: Options, chosen: Chosen | None) -> None:
        self._problem, self._options, self._chosen = problem, options, chosen
        self._known: dict[Hashable, Sizes | None] = {}
        self.sizes, largest = measure(problem, options, chosen)
        self.block_size = self.sizes.block if self.sizes else inf
        self._block = chosen.monomials if chosen else largest
        self._is_moment_block = not (chosen and chosen.constraint)
        is_standard = options.basis_for(problem) == "standard" and not options.binary_for(problem)
        # In the plain case the block depends on the problem only through its variables, their graph and its support.
        self._is_plain = self._is_moment_block and is_standard and not options.clique_orders
        is_by_terms = options.sparsity != "variables" and self._is_moment_block and bool(self._block)
        is_convex = options.basis_for(problem) in ("standard", "newton")
        self.forced: Basis = ()
        if is_by_terms and is_convex:
            self.forced = same_sign_part(self._block)
        self._groups = [self._variable_groups(source) for source in range(len(problem.sources))]
        self._summand_counts = Counter(chain(*(part.terms for part in problem.sources)))
        self._group_counts = Counter(chain(*self._groups))
        self._variable_counts = Counter(chain(*(set(chain(*groups)) for groups in self._groups)))

    def _monomials(self, source: int) -> set[Monomial]:
        """Returns the monomials that occur in a source."""
        part = self._problem.sources[source]
        return set(part.terms).union(*self._problem.constraints_of(part))

    def _variable_groups(self, source: int) -> set[frozenset[int]]:
        """The sets of variables that a source joins."""
        part = self._problem.sources[source]
        terms = filter(self._problem.objective.__contains__, part.terms)
        constraints = self._problem.constraints_of(part)
        if self._options.join == "terms":
            return set(map(frozenset, chain(terms, *constraints)))
        return {*map(frozenset, terms), *(frozenset(g.variables) for g in constraints)}

    def relevance(self) -> list[_Relevance]:
        """Returns for each source an estimate of how likely it is to be a cause."""
        variables = set(chain(*self._block))
        entries: set[Monomial] = set()
        if len(self._block) <= _LARGEST_PAIRED:
            entries = products(self._block)
        keys = []
        for source, groups in enumerate(self._groups):
            terms = [monomial for monomial in self._monomials(source) if not is_even(monomial)]
            widest = max(map(len, groups), default=0)
            if not self._block:
                # The graphs pass a limit, so there is no block to compare with. Any edge of the source may be in it.
                keys.append(_Relevance(0, len(terms) + widest**2, 0))
                continue
            own_edges = edges = 0
            if self._options.sparsity != "variables":
                inside = [monomial for monomial in terms if monomial in entries]
                own_edges += sum(self._problem.sources_holding(monomial) == [source] for monomial in inside)
                edges += len(inside)
            if self._options.sparsity != "terms":
                pairs = {group: len(group & variables) * (len(group & variables) - 1) for group in groups}
                own_edges += sum(count for group, count in pairs.items() if self._group_counts[group] == 1)
                edges += sum(pairs.values())
            keys.append(_Relevance(own_edges, edges, len(terms) + widest))
        return keys

    def _loss(self, sources: Collection[int]) -> _Loss | None:
        """Returns what the graphs lose with these sources, or None if the deletion could change more than that."""
        problem, parts = self._problem, [self._problem.sources[source] for source in sources]
        is_last = sum(len(problem.constraints_of(part)) for part in parts) == len(problem.constraints)
        # The terms of two summands can cancel, or cease to.
        is_shared = any(self._summand_counts[monomial] > 1 for part in parts for monomial in part.terms if monomial)
        if not self._is_plain or is_last or is_shared or any(part.cancelled for part in parts):
            return None
        groups = Counter(chain(*(self._groups[source] for source in sources)))
        variables = Counter(chain(*(set(chain(*self._groups[source])) for source in sources)))
        lost_variables = frozenset(v for v, count in variables.items() if count == self._variable_counts[v])
        lost_groups: frozenset[frozenset[int]] = frozenset()
        lost_terms: frozenset[Monomial] = frozenset()
        if self._options.sparsity != "terms":
            lost_groups = frozenset(g for g, count in groups.items() if len(g) > 1 and count == self._group_counts[g])
        if self._options.sparsity != "variables":
            # An even term is the square of a node, which joins the same pairs.
            odd = (m for source in sources for m in self._monomials(source) if not is_even(m))
            lost_terms = frozenset(m for m in odd if all(holder in sources for holder in problem.sources_holding(m)))
        return _Loss(lost_variables, lost_groups, lost_terms)

    def can_matter(self, sources: Collection[int]) -> bool:
        """Whether deleting the sources could shrink the block.

        Deleting a localizing block's own constraint does not count.
        """
        if self._chosen and self._chosen.constraint and self._problem.source_of(self._chosen.constraint - 1) in sources:
            return False
        if (loss := self._loss(sources)) is None:
            return True
        if len(self.forced) == self.block_size:
            # Sign types force the whole block together, so losing terms cannot shrink it.
            return bool(loss.variables or loss.groups)
        return any(loss)

    def knows(self, sources: Collection[int]) -> bool:
        """Whether `without` has the answer for these sources already, and so costs no time."""
        return (self._loss(sources) or frozenset(sources)) in self._known

    def without(self, sources: Collection[int]) -> Sizes | None:
        """Returns the block sizes with these sources deleted, or None if that problem cannot be built."""
        key = self._loss(sources) or frozenset(sources)
        if key not in self._known:
            try:
                rest = self._problem.without(sources)
                chosen = self._chosen and self._chosen.moved(self._problem, sources, rest)
                self._known[key] = measure(rest, self._options, chosen)[0]
            except InputError:
                # A typed basis can hold a variable that is gone.
                self._known[key] = None
        return self._known[key]
