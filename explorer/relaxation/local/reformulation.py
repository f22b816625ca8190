"""Rewrites a problem exactly in other coordinates, which suit a local search better.

Linear equalities are eliminated, and the origin can be moved. "Variables" are the problem's own, and "coordinates" are
the new ones.
"""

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
"""A change of coordinates is refused if the nonlinear polynomials could have more terms than this after it."""
_MOST_ELIMINATED = 80
"""With more equalities than this, elimination would fill in, so only those that fix one variable are eliminated."""


def rationals(x: Floats) -> tuple[Fraction, ...]:
    """Returns the shortest decimal fractions that round to these floats."""
    return tuple(Fraction(repr(coordinate)) for coordinate in x.tolist())


def floats(x: Sequence[Fraction]) -> Floats:
    return np.array([float(coordinate) for coordinate in x], dtype=float)


@dataclass(frozen=True, eq=False)
class Reformulation:
    """A problem to minimize, in coordinates of which each is one of the problem's variables minus a constant."""

    objective: Polynomial
    inequalities: tuple[Polynomial, ...]
    equalities: tuple[Polynomial, ...]
    free: tuple[int, ...]
    """The variable that each coordinate stands for. The other variables were eliminated."""
    images: tuple[Polynomial, ...]
    """Each variable of the problem, as an affine function of the coordinates."""

    @classmethod
    def of(cls, problem: Problem) -> Reformulation:
        """Returns the problem in its own variables, with its constraints simplified."""
        free = tuple(range(len(problem.variables)))
        inequalities, equalities = _simplify_constraints(problem.inequalities, problem.equalities)
        return cls(problem.minimized, inequalities, equalities, free, tuple(map(variable, free)))

    @cached_property
    def origin(self) -> Floats:
        """The values of the free variables where all coordinates are 0."""
        return floats([self.images[v].coefficient(()) for v in self.free])

    @property
    def is_empty(self) -> bool:
        """Whether the feasible set is plainly empty: a constraint has become a false statement about constants."""
        return any(not p.degree for p in (*self.inequalities, *self.equalities))

    def point(self, coordinates: Sequence[Fraction]) -> tuple[Fraction, ...]:
        """Returns the values of the problem's variables at these coordinates."""
        return tuple(image.at(coordinates) for image in self.images)

    def coordinates(self, x: Floats) -> Floats:
        """Returns the coordinates of a point, or of each row of points, given in the problem's variables."""
        return x[..., list(self.free)] - self.origin

    def exact_coordinates(self, x: Sequence[Fraction]) -> tuple[Fraction, ...]:
        """Returns the coordinates of a rational point that is given in the problem's variables."""
        return tuple(x[v] - self.images[v].coefficient(()) for v in self.free)

    def moved(self, origin: Sequence[Fraction], budget: int = _LARGEST_EXPANSION) -> Reformulation | None:
        """Returns the problem with its origin at these coordinates, or None if it could exceed `budget` terms."""
        images = {u: Polynomial({(): c, (u,): 1}) for u, c in enumerate(origin) if c}
        return self._changed(images, self.free, budget)

    def restricted(self, equations: Sequence[Polynomial]) -> Reformulation | None:
        """Returns the problem on the subspace where the linear equations hold, in fewer coordinates.

        Returns None if the equations contradict each other, or if the polynomials would grow too long.
        """
        # Coordinates with relatively large coefficients are eliminated first, as in pivoting.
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
        """Returns the problem with as many linear equalities eliminated as possible.

        Eliminating some can make others linear. A power of a linear polynomial counts as linear.
        """
        form = self
        while True:
            is_large = len(form.equalities) > _MOST_ELIMINATED
            candidates = [h for h in form.equalities if not is_large or len(h.variables) == 1]
            linear = [parts[0] for parts in map(factors, candidates) if [p.degree for p in parts] == [1]]
            if not linear or not (smaller := form.restricted(linear)):
                return form
            form = smaller

    def pull_back(self, polynomial: Polynomial) -> Polynomial:
        """Returns a polynomial in the problem's variables, rewritten in the coordinates."""
        return substituted(polynomial, {v: self.images[v] for v in polynomial.variables})

    def without_objective(self) -> Reformulation:
        return replace(self, objective=Polynomial())

    def _changed(self, images: Mapping[int, Polynomial], free: tuple[int, ...], budget: int) -> Reformulation | None:
        """Returns the problem with these images in place of its coordinates, or None if it could pass the budget."""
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
    """Returns the inequalities and equalities, normalized, without those that are repeated or plainly true.

    An inequality −p² ≥ 0 becomes an equality, and so does a pair g ≥ 0 and −g ≥ 0.
    """
    distinct = dict.fromkeys(normalized(g) for g in inequalities if g.degree or g.coefficient(()) < 0)
    support_counts = Counter(map(tuple, distinct))
    always_active = dict.fromkeys(
        g for g in distinct if (support_counts[tuple(g)] > 1 and -g in distinct) or is_negated_square(g)
    )
    equations = dict.fromkeys(_with_positive_first_term(normalized(h)) for h in (*equalities, *always_active) if h)
    return tuple(g for g in distinct if g not in always_active), tuple(equations)


def _with_positive_first_term(h: Polynomial) -> Polynomial:
    """Returns h or −h, so that the two spellings of one equality compare equal."""
    if next(iter(h.values())) > 0:
        return h
    return -h
