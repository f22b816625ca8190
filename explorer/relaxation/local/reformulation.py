"""A problem in other coordinates, reached exactly: linear equalities eliminated, and the origin moved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import (
    factors,
    is_negated_square,
    normalized,
    solved,
    substituted,
    substitution_size,
    variable,
)
from explorer.relaxation.local.evaluator import Floats

_LARGEST_EXPANSION = 20_000
"""The number of terms that a change of coordinates may lead to."""
_MOST_ELIMINATED = 80
"""More linear equalities than this would fill in when eliminated, so only those that fix a variable are."""


def rationals(x: Floats) -> tuple[Fraction, ...]:
    """The shortest decimals that round to these numbers."""
    return tuple(Fraction(repr(coordinate)) for coordinate in x.tolist())


def floats(x: Sequence[Fraction]) -> Floats:
    return np.array([float(coordinate) for coordinate in x], dtype=float)


@dataclass(frozen=True, eq=False)
class Reformulation:
    """The coordinates are the problem's `free` variables, less the `origin`. The other variables follow from them."""

    objective: Polynomial
    inequalities: tuple[Polynomial, ...]
    equalities: tuple[Polynomial, ...]
    free: tuple[int, ...]
    images: tuple[Polynomial, ...]
    """Each variable of the problem, in the coordinates."""

    @classmethod
    def of(cls, problem: Problem) -> Reformulation:
        free = tuple(range(len(problem.variables)))
        inequalities, equalities = _simplify_constraints(problem.inequalities, problem.equalities)
        return cls(problem.minimized, inequalities, equalities, free, tuple(map(variable, free)))

    @cached_property
    def origin(self) -> Floats:
        return floats([self.images[v].coefficient(()) for v in self.free])

    @property
    def is_empty(self) -> bool:
        """Whether a constraint has become a false statement about numbers."""
        return any(not p.degree for p in (*self.inequalities, *self.equalities))

    def point(self, coordinates: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return tuple(image.at(coordinates) for image in self.images)

    def coordinates(self, x: Floats) -> Floats:
        return x[..., list(self.free)] - self.origin

    def exact_coordinates(self, x: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return tuple(x[v] - self.images[v].coefficient(()) for v in self.free)

    def moved(self, origin: Sequence[Fraction], budget: int = _LARGEST_EXPANSION) -> Reformulation | None:
        """With the origin at these coordinates, or None where the polynomials would grow too long."""
        images = {u: Polynomial({(): c, (u,): 1}) for u, c in enumerate(origin) if c}
        return self._changed(images, self.free, budget)

    def restricted(self, equations: Sequence[Polynomial]) -> Reformulation | None:
        """To where the linear equations hold. None where they cannot, or where the polynomials would grow too long."""
        weights: dict[tuple[int, ...], float] = {}
        for equation in equations:
            largest = max(abs(c) for m, c in equation.items() if m)
            weights |= {m: max(weights.get(m, 0.0), float(abs(c) / largest)) for m, c in equation.items() if m}
        solution = solved(equations, lambda m: weights.get(m, 0.0))
        if solution is None:
            return None
        kept = [u for u in range(len(self.free)) if u not in solution]
        images = {u: variable(new) for new, u in enumerate(kept) if new != u}
        images |= {u: substituted(image, images) for u, image in solution.items()}
        return self._changed(images, tuple(self.free[u] for u in kept), _LARGEST_EXPANSION)

    def without_linear_equalities(self) -> Reformulation:
        """As far as that goes: solving some can make others linear. A power of a linear polynomial counts as one."""
        form = self
        while True:
            is_large = len(form.equalities) > _MOST_ELIMINATED
            candidates = [h for h in form.equalities if not is_large or len(h.variables) == 1]
            linear = [parts[0] for parts in map(factors, candidates) if [p.degree for p in parts] == [1]]
            if not (smaller := linear and form.restricted(linear)):
                return form
            form = smaller

    def pull_back(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial in the problem's variables, written in the coordinates."""
        return substituted(polynomial, {v: self.images[v] for v in polynomial.variables})

    def without_objective(self) -> Reformulation:
        return replace(self, objective=Polynomial())

    def _changed(self, images: Mapping[int, Polynomial], free: tuple[int, ...], budget: int) -> Reformulation | None:
        curved = [p for p in (self.objective, *self.inequalities, *self.equalities) if p.degree > 1]
        # Fixing a variable lengthens nothing. It is done at any size, since no point on x² = 0 could be proved without.
        can_grow = any(len(image) > 1 for image in images.values())
        if can_grow and (sum(map(len, curved)) > budget or sum(substitution_size(p, images) for p in curved) > budget):
            return None

        def changed(polynomials: Sequence[Polynomial]) -> tuple[Polynomial, ...]:
            return tuple(substituted(p, {v: images[v] for v in p.variables if v in images}) for p in polynomials)

        inequalities, equalities = _simplify_constraints(changed(self.inequalities), changed(self.equalities))
        return Reformulation(substituted(self.objective, images), inequalities, equalities, free, changed(self.images))


def _simplify_constraints(
    inequalities: Sequence[Polynomial], equalities: Sequence[Polynomial]
) -> tuple[tuple[Polynomial, ...], tuple[Polynomial, ...]]:
    """Drops what is repeated or plainly true, and reads −p² ≥ 0, or g ≥ 0 with −g ≥ 0, as an equality."""
    sides = dict.fromkeys(normalized(g) for g in inequalities if g.degree or g.coefficient(()) < 0)
    shapes = Counter(map(tuple, sides))
    pinched = dict.fromkeys(g for g in sides if (shapes[tuple(g)] > 1 and -g in sides) or is_negated_square(g))
    levels = [normalized(h) for h in (*equalities, *pinched) if h]
    unsigned = dict.fromkeys(h if next(iter(h.values())) > 0 else -h for h in levels)
    return tuple(g for g in sides if g not in pinched), tuple(unsigned)
