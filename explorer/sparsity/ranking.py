"""What makes a block large: the constraints and summands without which it is smaller."""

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
"""For the sources that have terms or variables in the block."""
_UNLIKELY_SECONDS = 1.0
"""The others can change it only through the heuristic, and are tried while the whole ranking is within this."""
_ALWAYS_TRIED = 3
_SET_SECONDS = 0.6
_LARGEST_SET = 8
_WORTHWHILE = 0.9
"""A set is looked for unless one cause alone leaves at most this share of the block."""
_LARGEST_PAIRED = 300
"""Above this, multiplying out a block's entries takes longer than it saves."""


class Cause(NamedTuple):
    sources: tuple[int, ...]
    """Positions in `Problem.sources`: one, or a set that helps only together."""
    sizes: Sizes
    """Without them."""


@dataclass(frozen=True)
class Ranking:
    sizes: Sizes | None
    """As the problem stands. None if it is past a limit."""
    causes: tuple[Cause, ...] = ()
    """The single sources that shrink the block, the most effective first."""
    together: Cause | None = None
    forced: Basis = ()
    """The largest part of the block that sign types force together, whatever the terms."""
    untried: int = 0
    is_under_both: bool = False
    """Whether terms alone are past a limit and both kinds of sparsity are too, and these sizes are under `both`."""
    joining: Cause | None = None
    """Where terms alone have no cause: the constraint that keeps `both` from shrinking the block, with sizes there."""


def same_sign_part(block: Basis) -> Basis:
    """The largest part of one sign type. In a standard or Newton basis it is always a clique (Proposition 5.1).

    >>> same_sign_part(((), (1,), (0, 0), (1, 1)))  # of 1, y, x², y²
    ((), (0, 0), (1, 1))
    """
    ((commonest, _),) = Counter(map(sign_type, block)).most_common(1)
    return tuple(monomial for monomial in block if sign_type(monomial) == commonest)


def rank(problem: Problem, options: Options, chosen: Chosen | None = None) -> Iterator[Ranking]:
    """Builds the blocks again without each source, the likeliest first, and yields the ranking so far after each.

    It is about the chosen block, or else the largest of the last sparse order. The relaxation order stays.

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
        allowed = _LIKELY_SECONDS if relevance[source][0] or place < _ALWAYS_TRIED else _UNLIKELY_SECONDS
        if time.process_time() - start > allowed and not trials.knows([source]):
            continue
        found = ranking.causes
        if (sizes := trials.without([source])) and sizes.block < trials.block_size:
            found = tuple(sorted([*found, Cause((source,), sizes)], key=lambda cause: cause.sizes.block))
        yield (ranking := replace(ranking, causes=found, untried=ranking.untried - 1))
    if ranking.sizes and not ranking.causes and options.sparsity == "terms" and problem.constraints:
        yield (ranking := replace(ranking, joining=_joining_constraint(problem, options, ranking.sizes.largest)))
    best = ranking.causes[0].sizes.block if ranking.causes else inf
    if best >= _WORTHWHILE * trials.block_size:
        below = min(best, _WORTHWHILE * trials.block_size) if ranking.causes else trials.block_size
        likely = [source for source in suspects if any(relevance[source][:2])]
        yield replace(ranking, together=_small_set(trials, likely, below))


def _joining_constraint(problem: Problem, options: Options, largest: int) -> Cause | None:
    """The constraint without which cliques of variables give the smallest block, if that is below `largest`.

    Sign types force a large block under term sparsity whatever is left out. Cliques of variables part it, unless one
    constraint, such as a ball, joins the variables.
    """
    trials = _Trials(problem, replace(options, sparsity="both"), None)
    relevance = trials.relevance()
    constraints = (source for source, part in enumerate(problem.sources) if part.kind == "constraint")
    suspects = sorted(constraints, key=relevance.__getitem__, reverse=True)[:_ALWAYS_TRIED]
    found = [Cause((source,), sizes) for source in suspects if (sizes := trials.without([source]))]
    best = min(found, key=lambda cause: cause.sizes.largest, default=None)
    is_cause = best is not None and best.sizes.largest < min(largest, _WORTHWHILE * trials.block_size)
    return best if is_cause else None


def _small_set(trials: _Trials, suspects: list[int], below: float) -> Cause | None:
    """Leaves out ever more of the likeliest sources until the block shrinks, then puts back those not needed."""
    deadline = time.process_time() + _SET_SECONDS

    def helps(sources: list[int]) -> bool:
        return trials.can_matter(sources) and (sizes := trials.without(sources)) is not None and sizes.block < below

    count = 2
    while not helps(suspects[:count]):
        if count >= min(len(suspects), 4 * _LARGEST_SET) or time.process_time() > deadline:
            return None
        count *= 2
    needed = suspects[:count]
    for source in reversed(suspects[:count]):
        fewer = [other for other in needed if other != source]
        if time.process_time() < deadline + _SET_SECONDS and helps(fewer):
            needed = fewer
    sizes = trials.without(needed)
    # A block of 1 is left only when the whole problem is gone.
    return (
        Cause(tuple(sorted(needed)), sizes) if sizes and sizes.largest > 1 and 1 < len(needed) <= _LARGEST_SET else None
    )


class _Trials:
    """The sizes without some sources. Removals that take the same from the graphs are built once."""

    def __init__(self, problem: Problem, options: Options, chosen: Chosen | None) -> None:
        self._problem, self._options, self._chosen = problem, options, chosen
        self._known: dict[Hashable, Sizes | None] = {}
        self.sizes, largest = measure(problem, options, chosen)
        self.block_size = self.sizes.block if self.sizes else inf
        self._block = chosen.monomials if chosen else largest
        self._is_moment_block = not (chosen and chosen.constraint)
        # Then the moment graphs depend on the problem only through its variables, their graph and its support.
        is_standard = options.basis_for(problem) == "standard" and not options.binary_for(problem)
        self._is_plain = self._is_moment_block and is_standard and not options.clique_orders
        is_by_terms = options.sparsity != "variables" and self._is_moment_block and bool(self._block)
        is_convex = options.basis_for(problem) in ("standard", "newton")
        self.forced = same_sign_part(self._block) if is_by_terms and is_convex else ()
        self._groups = [self._variable_groups(source) for source in range(len(problem.sources))]
        self._summand_counts = Counter(chain(*(part.terms for part in problem.sources)))
        self._group_counts = Counter(chain(*self._groups))
        self._variable_counts = Counter(chain(*(set(chain(*groups)) for groups in self._groups)))

    def _monomials(self, source: int) -> set[Monomial]:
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

    def relevance(self) -> list[tuple[int, ...]]:
        """For each source a key that is larger the likelier it is a cause.

        The key counts the block's edges that the source alone makes, then those that it makes with others.
        """
        variables = set(chain(*self._block))
        entries = products(self._block) if len(self._block) <= _LARGEST_PAIRED else set()
        keys: list[tuple[int, ...]] = []
        for source, groups in enumerate(self._groups):
            terms = [monomial for monomial in self._monomials(source) if not is_even(monomial)]
            widest = max(map(len, groups), default=0)
            if not self._block:
                keys.append((0, len(terms) + widest**2, 0))
                continue
            inside = [m for m in terms if m in entries] if self._options.sparsity != "variables" else []
            alone = sum(self._problem.sources_holding(monomial) == [source] for monomial in inside)
            shared = len(inside)
            if self._options.sparsity != "terms":
                pairs = {group: len(group & variables) * (len(group & variables) - 1) for group in groups}
                alone += sum(count for group, count in pairs.items() if self._group_counts[group] == 1)
                shared += sum(pairs.values())
            keys.append((alone, shared, len(terms) + widest))
        return keys

    def _loss(self, sources: Collection[int]) -> tuple[Hashable, ...] | None:
        """The variables, groups of variables and terms that go with the sources, if nothing else matters."""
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
        return lost_variables, lost_groups, lost_terms

    def can_matter(self, sources: Collection[int]) -> bool:
        if self._chosen and self._chosen.constraint and self._problem.source_of(self._chosen.constraint - 1) in sources:
            return False
        if (loss := self._loss(sources)) is None:
            return True
        is_all_forced = len(self.forced) == self.block_size
        return any(loss[:2] if is_all_forced else loss)

    def knows(self, sources: Collection[int]) -> bool:
        return (self._loss(sources) or frozenset(sources)) in self._known

    def without(self, sources: Collection[int]) -> Sizes | None:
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
