"""Multistart local search for the incumbent, the best feasible point so far, and for its equals.

Every function takes what was found so far and gives a new value. All starts are seeded.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice

import numpy as np

from explorer.algebra.problem import Problem
from explorer.caching import cached_per_problem
from explorer.relaxation.certify.mirrors import mirror_images
from explorer.relaxation.certify.points import exact_point, is_feasible
from explorer.relaxation.local import isolation
from explorer.relaxation.local.evaluator import Floats
from explorer.relaxation.local.moments import moments_of, starts_from
from explorer.relaxation.local.polish import polish
from explorer.relaxation.local.reformulation import floats, rationals
from explorer.relaxation.local.solver import ROUGH, SHARP, Mask
from explorer.relaxation.local.space import TINY, SearchSpace, search_space
from explorer.relaxation.results.bound import SolvedBlock
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.tolerances import AIM

MOST_MINIMIZERS = 64
FRUITLESS_SEARCHES = 6
"""After this many answers in a row that lead to no better point, moments are no longer searched."""
_FAILURES = 4
"""How many candidates of one batch may turn out to be no gain."""
_SLOW_PROOFS = 12
"""And how many may need Newton's method to meet the constraints. A curve of minimizers would give any number."""
_SAME, _IDENTICAL = 1e-5, 1e-9
"""Points this close, relative to their size, are one minimizer; and so close that they need no second proof."""
_ROUGH_VIOLATION, _SHARP_VIOLATION = 1e-3, 1e-6
_NOISE, _LAST_DESCENT, _LARGEST_VALUE = 1e-14, 1e-6, 1e200
"""The objective's rounding error, relative to its terms, and how far a rough run may be from its minimizer."""
_CANCELLATION, _MISPLACED = 1e8, 1e-7
"""The origin moves to a point whose terms exceed its value by the first, or that the solver missed by the second."""
_RECENTRINGS, _RECENTRED_TERMS, _RECENTRED_REACH = 3, 3_000, 0.1
_CLUSTER_VARIABLES = 4
_BETWEEN = Fraction(377, 987)
"""A share of the way from one point to another at which no third minimizer is likely to lie."""


@dataclass(frozen=True)
class Incumbents:
    """The best feasible points that were found for a problem."""

    problem: Problem = field(repr=False)
    distinct: tuple[Point, ...] = ()
    """The points that share the best value, without mirror images."""
    fruitless: int = 0
    """How many searches from moments in a row found nothing better."""
    has_atoms: bool = False
    """Whether the moments of a relaxation that meets the best point were searched for its equals."""

    @property
    def best(self) -> Point | None:
        return self.distinct[0] if self.distinct else None

    @property
    def x(self) -> Floats | None:
        return floats(self.best.rational) if self.best else None

    @cached_property
    def minimizers(self) -> tuple[Point, ...]:
        """The distinct points and their mirror images. The best comes first."""
        points = (image for point in self.distinct for image in chain([point], mirror_images(self.problem, point)))
        return tuple(islice(points, MOST_MINIMIZERS))


@contextmanager
def _surviving_overflow() -> Iterator[None]:
    """Overflow is ordinary on the way to infinity. It ends one batch of starts, and loses nothing that was found."""
    with np.errstate(all="ignore"), suppress(OverflowError, np.linalg.LinAlgError):
        yield


@cached_per_problem
def explore(problem: Problem) -> Incumbents:
    """Starts from the box, from vertices, from each branch of a product, and at each scale the coefficients suggest.

    >>> from explorer.formats.text.parser import parse
    >>> [point.x["x"] for point in explore(parse("(x^2 - 9)^2")).minimizers]
    [3.0, -3.0]
    """
    if problem.constraints:
        isolation.start_early()
    return widen(Incumbents(problem), seed=0)


def widen(found: Incumbents, seed: int) -> Incumbents:
    """Another batch like that of `explore`, with other random starts."""
    with _surviving_overflow():
        if not (space := search_space(found.problem)):
            return found
        if not space.form.free:
            return _admit(found, space, np.zeros((1, 0)), _RECENTRINGS)
        found = _or_origin(_multistart(found, space, seed, depth=0), space)
        while (
            found.best and space.solver.is_small and (better := _switch_branches(found, space)).best is not found.best
        ):
            found = better
    return found


def improve(found: Incumbents, starts: Iterable[Floats]) -> Incumbents:
    """Descends from the given points, which are in the problem's own variables."""
    points = [start for start in starts if np.isfinite(start).all()]
    with _surviving_overflow():
        if points and (space := search_space(found.problem)) and space.form.free:
            coordinates = np.clip(space.form.coordinates(np.array(points, dtype=float)), *space.limits)
            return _descend(found, space, coordinates, space.unbranched(len(points)))
    return found


def from_moments(found: Incumbents, blocks: Sequence[SolvedBlock], goal: float | None = None) -> Incumbents:
    """Starts from a relaxation's moments. No point is expected below `goal`, a value of the minimized objective."""
    n = len(found.problem.variables)

    def is_reached(found: Incumbents) -> bool:
        return found.best is not None and goal is not None and found.best.ceiling <= goal

    if found.fruitless >= FRUITLESS_SEARCHES and not is_reached(found):
        return found
    with _surviving_overflow():
        space = search_space(found.problem)
        if not space or not n or (is_reached(found) and (found.has_atoms or not space.solver.is_small)):
            return found
        random = np.random.default_rng(found.fruitless)
        starts, new = starts_from(moments_of(blocks, n), n, max(3, space.batch_size), random), found
        for batch in [starts] if space.solver.is_small else starts[:, None]:
            if is_reached(new := improve(new, batch)):
                break
        return replace(new, fruitless=found.fruitless + 1 if new.best is found.best else 0, has_atoms=is_reached(new))
    return found


def _multistart(found: Incumbents, space: SearchSpace, seed: int, depth: int) -> Incumbents:
    random = np.random.default_rng(seed)
    branches = space.branches(random)
    starts = space.starts(space.batch_size + len(branches), random)
    if not seed:
        starts[0] = space.plain_start()
    used = np.concatenate([space.unbranched(space.batch_size), space.used(branches)])
    found = _descend(found, space, starts, used, depth)
    if found.best or not found.problem.constraints:
        return found
    # The active-set method can stall outside the feasible set, and the objective can draw every start away from it.
    starts, used = starts[: 2 * _FAILURES], used[: 2 * _FAILURES]
    sizes = np.maximum(np.abs(starts), space.sizes / 2)
    ends = space.solver.minimize(starts, sizes, used, ROUGH, prefers_interior=True)
    if (found := _refine(found, space, ends, depth)).best:
        return found
    used[:, 0] = False
    ends = space.solver.minimize(space.solver.minimize(starts, sizes, used, ROUGH), sizes, used, SHARP)
    ends = _candidates(found, space, ends, _SHARP_VIOLATION)[:_FAILURES]
    return _descend(_admit(found, space, ends, depth), space, ends, space.unbranched(len(ends)), depth)


def _or_origin(found: Incumbents, space: SearchSpace) -> Incumbents:
    """The origin, where it is better. A large problem does not start there, and only creeps towards a flat minimum."""
    problem = found.problem
    if space.solver.is_small or not found.best or problem.minimized.coefficient(()) >= found.best.ceiling:
        return found
    origin = exact_point(problem, [Fraction(0)] * len(problem.variables))
    return replace(found, distinct=(origin,), has_atoms=False) if origin else found


def _switch_branches(found: Incumbents, space: SearchSpace) -> Incumbents:
    """From the best point, with one product at a time vanishing by another factor."""
    assert found.x is not None
    x = space.form.coordinates(found.x)
    now = space.nearest_branch(x)
    branches = [
        (*now[:j], other, *now[j + 1 :])
        for j, some in enumerate(space.factors)
        for other in range(len(some) - 1)
        if other != now[j]
    ][: 2 * space.batch_size]
    return _descend(found, space, np.tile(x, (len(branches), 1)), space.used(branches))


def _descend(found: Incumbents, space: SearchSpace, starts: Floats, used: Mask, depth: int = 0) -> Incumbents:
    ends = space.solver.minimize(starts, np.maximum(np.abs(starts), space.sizes / 2), used, ROUGH)
    return _refine(found, space, ends, depth)


def _refine(found: Incumbents, space: SearchSpace, ends: Floats, depth: int) -> Incumbents:
    """A second run from each promising end, scaled to that place and kept to the factors that vanish there."""
    ends = _candidates(found, space, ends, _ROUGH_VIOLATION)
    ends = space.solver.minimize(ends, space.sizes_at(ends), space.used(list(map(space.nearest_branch, ends))), SHARP)
    return _admit(found, space, _candidates(found, space, ends, _SHARP_VIOLATION), depth)


def _value_range(space: SearchSpace, x: Floats) -> tuple[float, float]:
    """The objective at x, give or take rounding and a last descent."""
    polynomials, constant = space.solver.polynomials, float(space.form.objective.coefficient(()))
    value, noise = polynomials.values(x)[0] + constant, _NOISE * (polynomials.magnitudes(x)[0] + abs(constant))
    return value - 100 * noise - _LAST_DESCENT * polynomials.slopes(x, space.sizes_at(x))[0], value + noise


def _candidates(found: Incumbents, space: SearchSpace, ends: Floats, tolerance: float) -> Floats:
    """The distinct, nearly feasible ends that may be as good as the best point, lowest first."""
    polynomials, is_constraint = space.solver.polynomials, space.unbranched(1)[0]
    is_constraint[0] = False
    is_inequality = np.arange(polynomials.count) <= space.solver.inequalities
    ranked, ends = [], ends[np.isfinite(ends).all(axis=1)]
    for x in ends[np.sort(np.unique((ends / space.sizes).round(7), axis=0, return_index=True)[1])]:
        values = polynomials.values(x) / (polynomials.magnitudes(space.sizes_at(x)) + TINY)
        violation = np.where(is_inequality, -values, np.abs(values))[is_constraint].max(initial=0)
        low, high = _value_range(space, x)
        if violation <= tolerance and abs(low) < _LARGEST_VALUE and not (found.best and low > found.best.ceiling):
            ranked.append((high, x))
    ranked.sort(key=lambda pair: pair[0])
    return np.array([x for _, x in ranked]).reshape(len(ranked), ends.shape[1])


def _admit(found: Incumbents, space: SearchSpace, candidates: Floats, depth: int) -> Incumbents:
    """Proves the candidates in turn. Where rounding has hidden the place, it searches anew with the origin there."""
    failures, slow_proofs, recentrings = 0, 0, _RECENTRINGS - depth
    known = [floats(point.rational) for point in found.minimizers]
    tried: list[tuple[Floats, float]] = []
    for x in candidates:
        if failures == _FAILURES or slow_proofs == _SLOW_PROOFS:
            break
        if found.best and _value_range(space, x)[0] > found.best.ceiling + Fraction(found.best.excess):
            continue
        if any(_are_close(space.lift.values(x), other, _IDENTICAL) for other in known):
            continue
        if any(_are_close(x, other, reach) for other, reach in tried):
            continue
        new, reach = found, _SAME
        if point := polish(found.problem, space, x):
            new = _with_point(found, space, point)
            slow_proofs += bool(found.problem.constraints) and bool(point.excess)
            is_hidden = _cancels(space, x, point) or (not depth and new is not found and _was_missed(space, x, point))
            if is_hidden and recentrings and (closer := _recentred(space, point)):
                new, reach = _multistart(new, closer, seed=0, depth=depth + 1), _RECENTRED_REACH
                recentrings -= 1
        tried.append((x, reach))
        if new is found:
            failures += 1
        else:
            found, known = new, [floats(point.rational) for point in new.minimizers]
    return found


def _cancels(space: SearchSpace, x: Floats, point: Point) -> bool:
    return bool(space.solver.polynomials.magnitudes(x)[0] > _CANCELLATION * max(abs(point.value), 1))


def _was_missed(space: SearchSpace, x: Floats, point: Point) -> bool:
    """Whether the solver stopped clearly beside the point. Several minimizers may then lie within its error."""
    misses = np.abs(space.form.coordinates(floats(point.rational)) - x)
    is_missed = (misses > _MISPLACED * space.sizes_at(x)) & (misses < _RECENTRED_REACH * np.abs(x))
    return len(x) <= _CLUSTER_VARIABLES and bool(is_missed.any())


def _recentred(space: SearchSpace, point: Point) -> SearchSpace | None:
    """The space with its origin moved to the point, exactly, so that the terms no longer cancel there."""
    centre = rationals(floats(space.form.exact_coordinates(point.rational)))
    moved = space.form.moved(centre, _RECENTRED_TERMS) if space.solver.is_small else None
    return SearchSpace(moved, space.box) if moved else None


def _are_close(a: Floats, b: Floats, tolerance: float) -> bool:
    return bool((np.abs(a - b) <= tolerance * np.maximum(np.abs(a), np.abs(a).max(initial=0) / 1_000)).all())


def _with_point(found: Incumbents, space: SearchSpace, point: Point) -> Incumbents:
    best, orbit = found.best, [point, *islice(mirror_images(found.problem, point), MOST_MINIMIZERS)]
    point = max(orbit, key=lambda image: [coordinate > 0 for coordinate in image.x.values()])
    if best is None or _is_clearly_better(found.problem, point, best):
        return replace(found, distinct=(point,), has_atoms=False)
    if _is_clearly_better(found.problem, best, point) or len(found.minimizers) == MOST_MINIMIZERS:
        return found
    if any(_are_one(found.problem, space, point, other) for other in found.minimizers):
        return found
    points = sorted((*found.distinct, point), key=lambda point: point.ceiling)
    equals = (other for other in points if not _is_clearly_better(found.problem, points[0], other))
    return replace(found, distinct=tuple(equals))


def _is_clearly_better(problem: Problem, point: Point, other: Point) -> bool:
    """Whether the point is better by more than polishing may still gain at the other one.

    Where terms cancel, that estimate can be huge. It must not make a poor point the equal of a good one.
    """
    gain = other.ceiling - point.ceiling
    if gain <= 0 or gain > other.excess:
        return gain > 0
    f = problem.minimized
    scale = min(Fraction(1), max(abs(c) for monomial, c in f.items() if monomial))
    value = min(abs(point.ceiling), abs(point.ceiling - f.coefficient(())))
    return gain > Fraction(AIM) * max(scale, value)


def _are_one(problem: Problem, space: SearchSpace, a: Point, b: Point) -> bool:
    """Whether two equally good points are close, or lie in one flat valley or face, which is listed once."""
    x, y = (space.form.coordinates(floats(point.rational)) for point in (a, b))
    if (np.abs(x - y) <= _SAME * space.sizes_at(x)).all():
        return True
    between = [u + _BETWEEN * (v - u) for u, v in zip(a.rational, b.rational, strict=True)]
    highest = max(a.ceiling, b.ceiling) + Fraction(a.excess)
    return is_feasible(problem, between) and problem.minimized.at(between) <= highest
