"""The search itself. Every function takes what was found so far and gives a new value; all starts are seeded."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice

import numpy as np

from explorer.algebra.problem import Problem
from explorer.algebra.rational import value_at
from explorer.caching import cached_per_problem
from explorer.relaxation.local import signs
from explorer.relaxation.local.chart import floats
from explorer.relaxation.local.descent import ROUGH, SHARP, Mask
from explorer.relaxation.local.moments import moments_of, starts_from
from explorer.relaxation.local.polish import ceiling, local_sizes, polished
from explorer.relaxation.local.terrain import Terrain, terrain
from explorer.relaxation.results.bound import Floats, SolvedBlock
from explorer.relaxation.results.point import Point

MOST_MINIMIZERS = 64
_SEARCHES = 6
"""After this many answers in a row that lead to no better point, moments are no longer searched."""
_FAILURES = 4
"""How many candidates of one batch may turn out to be no gain."""
_SAME = 1e-5
"""Points this close, relative to their size, are one."""


@dataclass(frozen=True)
class Found:
    problem: Problem = field(repr=False)
    distinct: tuple[Point, ...] = ()
    """The points that share the best value, without mirror images."""
    fruitless: int = 0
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
        points = (image for point in self.distinct for image in chain([point], _mirrored(self.problem, point)))
        return tuple(islice(points, MOST_MINIMIZERS))


@contextmanager
def _quietly() -> Iterator[None]:
    """Overflow is ordinary on the way to infinity. It ends one batch of starts, and loses nothing that was found."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except (OverflowError, np.linalg.LinAlgError):
            return


@cached_per_problem
def explore(problem: Problem) -> Found:
    """Starts from the box, from vertices, from each branch of a product, and at each scale the coefficients suggest.

    >>> from explorer.formats.text.parser import parse
    >>> [point.x["x"] for point in explore(parse("(x^2 - 9)^2")).minimizers]
    [3.0, -3.0]
    """
    return widen(Found(problem), seed=0)


def widen(found: Found, seed: int) -> Found:
    """Another batch like that of `explore`."""
    random = np.random.default_rng(seed)
    with _quietly():
        if not (land := terrain(found.problem)):
            return found
        if not land.chart.free:
            return _with_candidates(found, land, np.zeros((1, 0)))
        choices = land.choices(random)
        starts = land.starts(land.count + len(choices), random)
        used = np.concatenate([land.whole(land.count), land.used(choices)])
        found = _searched(found, land, starts, used)
        if not found.best and land.solver.is_batched:
            # The objective may have drawn every start away for good. Without it, they only seek the constraints.
            seeker, sizes = Terrain(land.chart.without_objective()).solver, np.maximum(np.abs(starts), land.sizes / 2)
            ends = seeker.descend(seeker.descend(starts, sizes, used, ROUGH), sizes, used, SHARP)
            ends = _promising(found, land, ends, 1e-6)[:_FAILURES]
            found = _searched(_with_candidates(found, land, ends), land, ends, land.whole(len(ends)))
        while choices and found.best and (better := _with_other_branch(found, land)).best is not found.best:
            found = better
    return found


def improve(found: Found, starts: Iterable[Floats]) -> Found:
    """Descends from the given points."""
    points = [start for start in starts if np.isfinite(start).all()]
    with _quietly():
        if points and (land := terrain(found.problem)) and land.chart.free:
            coordinates = np.clip(land.chart.coordinates(np.array(points, dtype=float)), *land.limits)
            return _searched(found, land, coordinates, land.whole(len(points)))
    return found


def around(found: Found, sizes: Floats) -> Found:
    """Starts at another scale: `sizes` has one for each variable."""
    with _quietly():
        land = terrain(found.problem)
        return improve(found, sizes * np.random.default_rng(1).uniform(-2, 2, (land.count if land else 0, len(sizes))))
    return found


def from_moments(found: Found, blocks: Sequence[SolvedBlock], goal: float | None = None) -> Found:
    """Starts from a relaxation's moments. No point is expected below `goal`, a value of the minimized objective."""
    n = len(found.problem.variables)

    def is_reached(found: Found) -> bool:
        return found.best is not None and goal is not None and ceiling(found.best) <= goal

    if found.fruitless >= _SEARCHES and not is_reached(found):
        return found
    with _quietly():
        land = terrain(found.problem)
        if not land or not n or (is_reached(found) and (found.has_atoms or not land.solver.is_batched)):
            return found
        starts = starts_from(moments_of(blocks, n), n, max(3, land.count), np.random.default_rng(found.fruitless))
        new = found
        for batch in [starts] if land.solver.is_batched else starts[:, None]:
            if is_reached(new := improve(new, batch)):
                break
        return replace(new, fruitless=found.fruitless + 1 if new.best is found.best else 0, has_atoms=is_reached(new))
    return found


def _with_other_branch(found: Found, land: Terrain) -> Found:
    """From the best point, with one product at a time vanishing by another factor."""
    assert found.x is not None
    x = land.chart.coordinates(found.x)
    now = land.nearest_choice(x, local_sizes(x, land.sizes))
    choices = [
        (*now[:j], other, *now[j + 1 :])
        for j, some in enumerate(land.branches)
        for other in range(len(some) - 1)
        if other != now[j]
    ][: 2 * land.count]
    return _searched(found, land, np.tile(x, (len(choices), 1)), land.used(choices))


def _searched(found: Found, land: Terrain, starts: Floats, used: Mask) -> Found:
    solver = land.solver
    ends = solver.descend(starts, np.maximum(np.abs(starts), land.sizes / 2), used, ROUGH)
    ends = _promising(found, land, ends, 1e-3)
    # The second run is scaled to where the first ended, and keeps to the factors that vanish there.
    sizes = local_sizes(ends, land.sizes)
    used = land.used([land.nearest_choice(x, size) for x, size in zip(ends, sizes, strict=True)])
    ends = solver.descend(ends, sizes, used, SHARP)
    return _with_candidates(found, land, _promising(found, land, ends, 1e-6))


def _value_range(land: Terrain, x: Floats) -> tuple[float, float]:
    """The objective at x, give or take rounding and a last descent."""
    system = land.solver.system
    slope = np.abs(system.gradient(x, np.eye(1, system.count)[0])) @ local_sizes(x, land.sizes)
    constant = float(land.chart.objective.coefficient(()))
    value, noise = system.values(x)[0] + constant, 1e-14 * system.magnitudes(x)[0] + 1e-15 * abs(constant)
    return value - 100 * noise - 1e-6 * slope, value + noise


def _promising(found: Found, land: Terrain, ends: Floats, tolerance: float) -> Floats:
    """The distinct, nearly feasible ends that may be as good as the best point, lowest first."""
    system, whole = land.solver.system, land.whole(1)[0]
    is_inequality = np.arange(len(whole)) < len(land.chart.inequalities)
    ranked, ends = [], ends[np.isfinite(ends).all(axis=1)]
    for x in ends[np.sort(np.unique((ends / land.sizes).round(7), axis=0, return_index=True)[1])]:
        values = (system.values(x) / (system.magnitudes(local_sizes(x, land.sizes)) + 1e-300))[1:]
        violation = np.where(is_inequality, -values, np.abs(values))[whole].max(initial=0)
        low, high = _value_range(land, x)
        if violation <= tolerance and abs(low) < 1e200 and not (found.best and low > ceiling(found.best)):
            ranked.append((high, x))
    ranked.sort(key=lambda pair: pair[0])
    return np.array([x for _, x in ranked]).reshape(len(ranked), ends.shape[1])


def _with_candidates(found: Found, land: Terrain, candidates: Floats) -> Found:
    failures, known = 0, [floats(point.rational) for point in found.minimizers]
    tried: list[Floats] = []
    for x in candidates:
        if failures == _FAILURES:
            break
        if found.best and _value_range(land, x)[0] > ceiling(found.best) + found.best.error:
            continue
        whole = land.lift.values(x)
        if any(_are_close(whole, other, 1e-9) for other in known) or any(_are_close(x, other) for other in tried):
            continue
        tried.append(x)
        point = polished(found.problem, land, x, found.best)
        new = _with_point(found, land, point) if point else found
        failures += new is found
        if new is not found:
            found, known = new, [floats(point.rational) for point in new.minimizers]
    return found


def _are_close(a: Floats, b: Floats, tolerance: float = _SAME) -> bool:
    return bool((np.abs(a - b) <= tolerance * np.maximum(np.abs(a), 1e-3 * np.abs(a).max(initial=0))).all())


def _with_point(found: Found, land: Terrain, point: Point) -> Found:
    best, orbit = found.best, [point, *islice(_mirrored(found.problem, point), MOST_MINIMIZERS)]
    point = max(orbit, key=lambda image: [coordinate > 0 for coordinate in image.x.values()])
    if best is None:
        return replace(found, distinct=(point,))
    gain, tolerance = ceiling(best) - ceiling(point), best.error + point.error
    if gain > tolerance:
        return replace(found, distinct=(point,), has_atoms=False)
    others = found.minimizers
    if gain < -tolerance or len(others) == MOST_MINIMIZERS:
        return found
    if any(_are_one(found.problem, land, point, other) for other in others):
        return found
    return replace(found, distinct=tuple(sorted((*found.distinct, point), key=ceiling)))


def _are_one(problem: Problem, land: Terrain, a: Point, b: Point) -> bool:
    """Whether two equally good points are close, or lie in one flat valley or face, which is listed once."""
    x, y = (land.chart.coordinates(floats(point.rational)) for point in (a, b))
    if (np.abs(x - y) <= _SAME * local_sizes(x, land.sizes)).all():
        return True
    share = Fraction(377, 987)
    between = [u + share * (v - u) for u, v in zip(a.rational, b.rational, strict=True)]
    return (
        not any(value_at(h, between) for h in problem.equalities)
        and all(value_at(g, between) >= 0 for g in problem.inequalities)
        and value_at(problem.minimized, between) <= max(ceiling(a), ceiling(b)) + Fraction(a.error)
    )


def _mirrored(problem: Problem, point: Point) -> Iterator[Point]:
    for image in signs.images(problem, point):
        yield replace(point, x=dict(zip(problem.variables, map(float, image), strict=True)), rational=image)
