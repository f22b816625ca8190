"""Many relaxations of one problem side by side: methods, and the (d, k) grid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from explorer.algebra.errors import InputError, LimitError
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.optimum import Optimum
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.solvers.budget import NOTICEABLE, Budget
from explorer.relaxation.studies.entry import Entry
from explorer.sparsity.hierarchy import Hierarchy, build
from explorer.sparsity.methods import METHODS, Baseline
from explorer.sparsity.pattern import Pattern
from explorer.sparsity.symmetry import dense_moments, symmetry_pattern

if TYPE_CHECKING:
    # These load NumPy and SciPy, which a comparison of block sizes does without.
    from explorer.relaxation.bounding.trial import Progress
    from explorer.relaxation.local.search import Incumbents

UNTIL_STABLE = 10**6
_DIAGONALLY_DOMINANT, _MOST_PAIRS_UNASKED = ("dsos", "sdsos"), 150
"""These relaxations often have no bound, which takes a solver far longer to find than their size suggests."""


Candidate = tuple[Entry, Pattern | None]


def method_candidate(baseline: Baseline, k: int, name: str) -> Candidate:
    if name not in METHODS:
        raise InputError(f"'{name[:40]}' is not a method. Use {', '.join(METHODS)}.")
    try:
        pattern = METHODS[name].pattern(baseline, k)
    except LimitError as error:
        return Entry.of(name, error), None
    if name == "dense":
        moments = dense_moments(baseline.problem, baseline.order, baseline.dense_basis, baseline.binary)
        if moments is not None:
            return replace(Entry.of(name, pattern.knowing_moments(moments)), moments=moments), pattern
    return Entry.of(name, pattern), pattern


def grid_candidates(hierarchy: Hierarchy, orders: int) -> list[Candidate]:
    """The array (4.5), from the lowest order up. Under term sparsity alone, k = 0 is the dense relaxation."""
    problem, found = hierarchy.problem, list[Candidate]()
    basis = hierarchy.options.basis if hierarchy.options.basis == "reduced" else None
    for d in range(problem.lowest_order, problem.lowest_order + orders):
        try:
            row = build(problem, replace(hierarchy.options, order=d, basis=basis, edits=(), chords=()))
            patterns = list(enumerate(row.patterns, start=1))
            if row.options.sparsity == "terms":
                patterns.append((0, symmetry_pattern(problem, d, row.dense_basis, row.binary)))
        except LimitError as error:
            return [*found, (Entry.of(f"d = {d}, k = 1", error, 1, d), None)]
        found += [(Entry.of(f"d = {d}, " + (f"k = {k}" if k else "dense"), p, k, d), p) for k, p in patterns]
    return found


def solved(
    candidates: Sequence[Candidate],
    settings: Settings,
    progress: Progress = lambda _: None,
    within: float = inf,
) -> Iterator[list[Entry]]:
    """Yields all entries after each solve, cheapest first. Those expected to take more than `within` stay unsolved."""
    from explorer.relaxation.bounding.choice import check_against_point
    from explorer.relaxation.bounding.one_bound import solve_pattern
    from explorer.relaxation.local.search import explore

    entries = [entry for entry, _ in candidates]
    points: dict[int, Incumbents] = {}
    yield list(entries)
    for position in sorted(range(len(entries)), key=lambda position: entries[position].expected_seconds):
        entry, pattern = candidates[position]
        if pattern is None or entry.bound or entry.expected_seconds > within:
            continue
        if within < inf and entry.name in _DIAGONALLY_DOMINANT and len(pattern.blocks) > _MOST_PAIRS_UNASKED:
            continue
        key = id(pattern.problem)

        def named(text: str, name: str = entry.name) -> None:
            progress(f"{name}: {text}")

        # The search comes first, so that each time is the method's own.
        result, points[key], _ = solve_pattern(pattern, settings, points.get(key) or explore(pattern.problem), named)
        entries[position] = replace(entry, bound=replace(result, blocks=(), multipliers=(), certificate=None))
        for other, (_, sibling) in enumerate(candidates):
            if sibling and sibling.problem is pattern.problem and (bound := entries[other].bound):
                entries[other] = replace(entries[other], bound=check_against_point(bound, points[key]))
        yield list(entries)
    for key, incumbents in points.items():
        progress("proving the best bound")
        own = [position for position, (_, p) in enumerate(candidates) if p and id(p.problem) == key]
        optimum = _optimum([(entries[i], candidates[i][1]) for i in own], incumbents, settings)
        for position in own:
            if bound := entries[position].bound:
                entries[position] = replace(entries[position], bound=optimum.with_proof(bound))
        yield list(entries)


def _optimum(candidates: Sequence[Candidate], incumbents: Incumbents, settings: Settings) -> Optimum:
    """What solved relaxations of one problem show, with the cheap proof that a report has, and so with its digits."""
    from explorer.relaxation.proving.certificates import find_certificates
    from explorer.relaxation.studies.proof import is_cheap

    problem = incumbents.problem
    finite = [(e.name, e.bound, p) for e, p in candidates if p and e.bound and e.bound.value is not None]
    cheap = [(bound, p) for name, bound, p in finite if name not in _DIAGONALLY_DOMINANT and is_cheap(p)]
    certificates: list[Certificate] = []
    if cheap:
        best = max((bound for bound, _ in cheap), key=lambda bound: problem.sign * bound.safe_value)
        equals = (pair for pair in cheap if pair[0].meets(best.value, best.error))
        bound, pattern = min(equals, key=lambda pair: pair[1].largest)
        certificates = find_certificates(pattern, bound, incumbents, Budget(min(settings.time_limit, NOTICEABLE)))
    certificate = max(certificates, key=lambda one: problem.sign * (one.bound or 0), default=None)
    return Optimum(problem, certificate, incumbents.best, None, tuple(bound for _, bound, _ in finite))


def compare_methods(
    baseline: Baseline, names: Sequence[str], settings: Settings | None, progress: Progress = lambda _: None
) -> list[Entry]:
    """Each method at the options' `max_k`, or where it is stable. Without settings, nothing is solved."""
    candidates = [method_candidate(baseline, baseline.options.max_k or UNTIL_STABLE, name) for name in names]
    if settings is None:
        return [replace(entry, bound=entry.bound if pattern is None else None) for entry, pattern in candidates]
    *_, entries = solved(candidates, settings, progress)
    return entries
