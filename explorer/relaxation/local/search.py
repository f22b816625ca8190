"""Multistart local search for the incumbent, the best feasible point so far, and for other points as good.

Every function takes the `Incumbents` found so far and returns new ones. All random starts are seeded. A batch of starts
goes through a rough local solve, a sharp one from the promising ends, and then a proof of feasibility.

- Starts and ends are rows, in the coordinates of a `SearchSpace`, where linear equalities are eliminated.
- A point's `ceiling` is the proved upper bound on the minimized objective there. Its `excess` estimates how far that
  lies above the local minimum.
- Where equalities factor, a branch chooses the factor of each that is to vanish. The mask `used` says which of the
  objective and the constraints count in each run.
- A mirror image of a point is its image under a sign symmetry of the problem.
- `depth` counts how often the search has been started again with the origin moved to a point that it found.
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
_FEWEST_MOMENT_STARTS = 3
_FAILURES = 4
"""A batch is abandoned after this many candidates that turn out to be no gain."""
_SLOW_PROOFS = 12
"""It is also abandoned after this many inexact points under constraints. A curve of minimizers gives any number."""
_SAME = 1e-5
"""Points this close, relative to their size, count as one minimizer."""
_IDENTICAL = 1e-9
"""A candidate this close to a known minimizer is not proved again."""
_SMALL_COORDINATE_RATIO = 1_000
"""When points are compared, no coordinate counts as smaller than the largest divided by this."""
_DISTINCT_DECIMALS = 7
"""Ends of runs that agree to this many decimals, in units of the sizes, are examined once."""
_ROUGH_VIOLATION, _SHARP_VIOLATION = 1e-3, 1e-6
"""How far the end of a rough run, and of a sharp one, may violate a constraint, relative to the size of its terms."""
_NOISE = 1e-14
"""The objective's rounding error, relative to the size of its terms."""
_NOISE_SAFETY = 100
"""A candidate is dropped only if it is worse than the best point by more than this many rounding errors."""
_LAST_DESCENT = 1e-6
"""How far the end of a run may still be from its minimizer, in units of the sizes."""
_LARGEST_VALUE = 1e200
"""A run whose objective is larger than this in size has diverged."""
_CANCELLATION = 1e8
"""The origin is moved to a point at which the objective's terms are this many times larger than its value."""
_MISPLACED = 1e-7
"""It is also moved to a point that the solver missed by more than this, in units of the sizes."""
_CLUSTER_VARIABLES = 4
"""That second reason counts only with at most this many coordinates."""
_RECENTRINGS = 3
"""One batch moves the origin at most this often, less its `depth`."""
_RECENTRED_TERMS = 3_000
"""The origin is not moved if the polynomials could then have more terms than this."""
_RECENTRED_REACH = 0.1
"""A search from a moved origin is taken to cover the points within this relative distance."""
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
    """Whether the moments of a relaxation whose bound meets the best point were searched for further minimizers."""

    @property
    def best(self) -> Point | None:
        if not self.distinct:
            return None
        return self.distinct[0]

    @property
    def x(self) -> Floats | None:
        """The best point's variables as floats, or None if there is no point."""
        if self.best is None:
            return None
        return floats(self.best.rational)

    @cached_property
    def minimizers(self) -> tuple[Point, ...]:
        """The distinct points and their mirror images. The best comes first."""
        points = (image for point in self.distinct for image in chain([point], mirror_images(self.problem, point)))
        return tuple(islice(points, MOST_MINIMIZERS))


@contextmanager
def _surviving_overflow() -> Iterator[None]:
    """Leaves the `with` block quietly on an overflow or a failed factorization.

    Both are ordinary on the way to infinity. They end one batch of starts, and earlier results are kept.
    """
    with np.errstate(all="ignore"), suppress(OverflowError, np.linalg.LinAlgError):
        yield


@cached_per_problem
def explore(problem: Problem) -> Incumbents:
    """Returns the best points from a first batch of starts. The result is cached for each problem.

    The starts lie in the variables' box, at vertices of the linear constraints, on each branch, and at each scale that
    the coefficients suggest.

    >>> from explorer.formats.text.parser import parse
    >>> [point.x["x"] for point in explore(parse("(x^2 - 9)^2")).minimizers]
    [3.0, -3.0]
    """
    if problem.constraints:
        isolation.start_early()
    return widen(Incumbents(problem), seed=0)


def widen(found: Incumbents, seed: int) -> Incumbents:
    """Returns the incumbents after one more batch of starts like that of `explore`, drawn with this seed."""
    with _surviving_overflow():
        if not (space := search_space(found.problem)):
            return found
        if not space.form.free:
            return _admit(found, space, np.zeros((1, 0)), _RECENTRINGS)
        found = _or_origin(_multistart(found, space, seed, depth=0), space)
        while found.best and space.solver.is_small:
            better = _switch_branches(found, space)
            if better.best is found.best:
                break
            found = better
    return found


def improve(found: Incumbents, starts: Iterable[Floats]) -> Incumbents:
    """Returns the incumbents after a local search from each start. The starts are in the problem's own variables."""
    points = [start for start in starts if np.isfinite(start).all()]
    with _surviving_overflow():
        if points and (space := search_space(found.problem)) and space.form.free:
            coordinates = np.clip(space.form.coordinates(np.array(points, dtype=float)), *space.limits)
            return _descend(found, space, coordinates, space.unbranched(len(points)))
    return found


def from_moments(found: Incumbents, blocks: Sequence[SolvedBlock], goal: float | None = None) -> Incumbents:
    """Returns the incumbents after a local search from the points that a solved relaxation's moments suggest.

    `goal` is a value of the minimized objective below which no point is expected. Once it is reached, a small problem
    is searched one more time at most, for further minimizers.
    """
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
        starts = starts_from(moments_of(blocks, n), n, max(_FEWEST_MOMENT_STARTS, space.batch_size), random)
        new = found
        # A large problem takes one start at a time, so that it can stop as soon as it reaches the goal.
        batches = [starts] if space.solver.is_small else starts[:, None]
        for batch in batches:
            if is_reached(new := improve(new, batch)):
                break
        fruitless = found.fruitless + 1 if new.best is found.best else 0
        return replace(new, fruitless=fruitless, has_atoms=is_reached(new))
    return found


def _multistart(found: Incumbents, space: SearchSpace, seed: int, depth: int) -> Incumbents:
    """Returns the incumbents after one batch of random starts. If no feasible point is known then, it tries harder."""
    random = np.random.default_rng(seed)
    branches = space.branches(random)
    starts = space.starts(space.batch_size + len(branches), random)
    if not seed:
        starts[0] = space.plain_start()
    used = np.concatenate([space.unbranched(space.batch_size), space.used(branches)])
    found = _descend(found, space, starts, used, depth)
    if found.best or not found.problem.constraints:
        return found
    # The active-set method can stall outside the feasible set, so a few starts go to the interior-point method.
    starts, used = starts[: 2 * _FAILURES], used[: 2 * _FAILURES]
    sizes = np.maximum(np.abs(starts), space.sizes / 2)
    ends = space.solver.minimize(starts, sizes, used, ROUGH, prefers_interior=True)
    if (found := _refine(found, space, ends, depth)).best:
        return found
    # The objective can draw every start away from the feasible set, so the last try leaves it out.
    used[:, 0] = False
    ends = space.solver.minimize(space.solver.minimize(starts, sizes, used, ROUGH), sizes, used, SHARP)
    ends = _candidates(found, space, ends, _SHARP_VIOLATION)[:_FAILURES]
    return _descend(_admit(found, space, ends, depth), space, ends, space.unbranched(len(ends)), depth)


def _or_origin(found: Incumbents, space: SearchSpace) -> Incumbents:
    """Returns the incumbents with the origin as the best point, if it is feasible and better.

    Only a large problem needs this. It does not start at the origin, and only creeps towards a flat minimum there.
    """
    problem = found.problem
    if space.solver.is_small or not found.best or problem.minimized.coefficient(()) >= found.best.ceiling:
        return found
    origin = exact_point(problem, [Fraction(0)] * len(problem.variables))
    if origin is None:
        return found
    return replace(found, distinct=(origin,), has_atoms=False)


def _switch_branches(found: Incumbents, space: SearchSpace) -> Incumbents:
    """Returns the incumbents after searches from the best point, in each of which one equality takes another factor."""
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
    """Returns the incumbents after a rough run from each start, and a sharp one from each promising end."""
    ends = space.solver.minimize(starts, np.maximum(np.abs(starts), space.sizes / 2), used, ROUGH)
    return _refine(found, space, ends, depth)


def _refine(found: Incumbents, space: SearchSpace, ends: Floats, depth: int) -> Incumbents:
    """Returns the incumbents after a sharp run from each promising end of a rough run.

    The run is scaled to the sizes at that end, and keeps to the branch that is nearest there.
    """
    ends = _candidates(found, space, ends, _ROUGH_VIOLATION)
    ends = space.solver.minimize(ends, space.sizes_at(ends), space.used(list(map(space.nearest_branch, ends))), SHARP)
    return _admit(found, space, _candidates(found, space, ends, _SHARP_VIOLATION), depth)


def _value_range(space: SearchSpace, x: Floats) -> tuple[float, float]:
    """Returns (low, high): how low the local minimum near x may be, and how high the objective at x may be."""
    polynomials, constant = space.solver.polynomials, float(space.form.objective.coefficient(()))
    value, noise = polynomials.values(x)[0] + constant, _NOISE * (polynomials.magnitudes(x)[0] + abs(constant))
    return value - _NOISE_SAFETY * noise - _LAST_DESCENT * polynomials.slopes(x, space.sizes_at(x))[0], value + noise


def _candidates(found: Incumbents, space: SearchSpace, ends: Floats, tolerance: float) -> Floats:
    """Returns the distinct ends that are feasible within the tolerance and may match the best point, lowest first."""
    polynomials, is_constraint = space.solver.polynomials, space.unbranched(1)[0]
    is_constraint[0] = False
    is_inequality = np.arange(polynomials.count) <= space.solver.inequalities
    ranked, ends = [], ends[np.isfinite(ends).all(axis=1)]
    _, first_occurrences = np.unique((ends / space.sizes).round(_DISTINCT_DECIMALS), axis=0, return_index=True)
    for x in ends[np.sort(first_occurrences)]:
        values = polynomials.values(x) / (polynomials.magnitudes(space.sizes_at(x)) + TINY)
        violation = np.where(is_inequality, -values, np.abs(values))[is_constraint].max(initial=0)
        low, high = _value_range(space, x)
        if violation <= tolerance and abs(low) < _LARGEST_VALUE and not (found.best and low > found.best.ceiling):
            ranked.append((high, x))
    ranked.sort(key=lambda pair: pair[0])
    return np.array([x for _, x in ranked]).reshape(len(ranked), ends.shape[1])


def _admit(found: Incumbents, space: SearchSpace, candidates: Floats, depth: int) -> Incumbents:
    """Returns the incumbents with those candidates added that can be proved feasible and are good enough.

    Where rounding errors may hide a better point near a candidate, it moves the origin there and searches again.
    """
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
            if found.problem.constraints and point.excess:
                slow_proofs += 1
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
    """Whether the objective's terms at x are so much larger than its value that floats lose most of its digits."""
    return bool(space.solver.polynomials.magnitudes(x)[0] > _CANCELLATION * max(abs(point.value), 1))


def _was_missed(space: SearchSpace, x: Floats, point: Point) -> bool:
    """Whether the solver stopped clearly beside the point. Several minimizers may then lie within its error."""
    misses = np.abs(space.form.coordinates(floats(point.rational)) - x)
    is_missed = (misses > _MISPLACED * space.sizes_at(x)) & (misses < _RECENTRED_REACH * np.abs(x))
    return len(x) <= _CLUSTER_VARIABLES and bool(is_missed.any())


def _recentred(space: SearchSpace, point: Point) -> SearchSpace | None:
    """Returns the space with its origin moved exactly to the point, so that the terms no longer cancel there.

    Returns None if the problem is too large for that.
    """
    centre = rationals(floats(space.form.exact_coordinates(point.rational)))
    if space.solver.is_small and (moved := space.form.moved(centre, _RECENTRED_TERMS)):
        return SearchSpace(moved, space.box)
    return None


def _are_close(a: Floats, b: Floats, tolerance: float) -> bool:
    """Whether each coordinate of b is within this relative tolerance of that of a."""
    least_size = np.abs(a).max(initial=0) / _SMALL_COORDINATE_RATIO
    return bool((np.abs(a - b) <= tolerance * np.maximum(np.abs(a), least_size)).all())


def _with_point(found: Incumbents, space: SearchSpace, point: Point) -> Incumbents:
    """Returns the incumbents with a proved point taken into account.

    A clearly better point replaces them, and a new one that is as good joins them. Otherwise `found` itself is
    returned. Of the point's mirror images, the one whose first variables are positive is kept.
    """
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
    """Whether the point is better than the other by more than the other's excess.

    Where terms cancel, the excess can be huge, and must not make a poor point the equal of a good one. So a gain
    above the relative accuracy `AIM` is always enough.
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
