"""Turns a nearly feasible point into one that `certify` can prove feasible.

The result is a rational point that satisfies the constraints exactly, or a tiny box that holds a true solution.
Floating point first guesses the face that the point is on: which inequalities are active, and which factor of each
equality vanishes. Newton's method, on exact residuals, then meets the equalities to about 30 digits and moves just
inside the inequalities.

All distances are relative to `sizes`, the typical magnitude of each variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import factors, row_reduced
from explorer.relaxation.certify.points import RootBox, enclosed_point, exact_point
from explorer.relaxation.local.evaluator import FloatPolynomials, Floats
from explorer.relaxation.local.reformulation import Reformulation, floats, rationals
from explorer.relaxation.local.space import TINY
from explorer.relaxation.results.point import Point

ACTIVE, _NEARLY_ACTIVE = 1e-9, 1e-5
"""An inequality is taken to be active within the first distance, and in a second try within the larger one.

The second try is for degenerate constraints, at which the local solver stops farther away.
"""
_MARGIN = 1e-15
"""How far inside its inequalities a point is put, unless it meets them exactly."""
_LEAST_ROOM = _MARGIN / 100
"""A point that is less far inside an inequality is moved to the margin."""
_RESIDUAL = 1e-29
"""Newton's method ends when the point is within this distance of every equality."""
_RADIUS = Fraction(1, 10**20)
"""The radius of the box around that point in which a true solution is then proved to lie."""
_STEP_DENOMINATOR = 10**32
"""Newton's steps are rounded to fractions with this denominator, which keeps the exact coordinates short."""
_LONGEST_STEP = 1e-2
"""A longer Newton step shows that the guess is not near a solution."""
_MOST_STEPS = 16
_SIMPLE_DENOMINATOR, _SIMPLE_REACH = 12, 1e-3
"""As a last try, each coordinate within this reach of a fraction with at most this denominator is fixed there."""
_FEW_VARIABLES = 60
"""Faces can give an exact point, so they come first. With more variables than this, the plain guess precedes them."""
_MOST_FACE_VARIABLES = 250
"""With more variables, finding faces takes too long, and so does dense linear algebra."""
_RANK = 1e-11
"""Singular values below this share of the largest count as 0."""
_DAMPING = 1e-15
"""Keeps the sparse least-squares system regular when constraints depend on each other."""


class Guess(NamedTuple):
    """A nearly feasible point x, in the coordinates of the reformulated problem `form`, and each coordinate's size."""

    form: Reformulation
    x: Sequence[Fraction]
    sizes: Floats


def feasible_point_near(problem: Problem, guess: Guess) -> Point | None:
    """Returns a point near the guess that is proved to be feasible, or None. It tries several faces in turn."""
    seen = set()
    for face in filter(None, _faces_to_try(guess._replace(form=guess.form.without_objective()))):
        key = face.form.images, face.form.equalities
        if key not in seen and (point := _project(problem, face)):
            return point
        seen.add(key)
    return None


def _faces_to_try(guess: Guess) -> Iterator[Guess | None]:
    """Yields the guess restricted to each face that it may lie on, the likeliest first.

    None stands for a failed face.
    """
    form, x, sizes = guess
    if len(x) > _FEW_VARIABLES:
        yield guess
    if len(x) > _MOST_FACE_VARIABLES:
        return
    # Active linear inequalities are met exactly, or kept at a margin; then active curved ones become equalities too.
    for reach, held_degree in ((ACTIVE, 1), (_NEARLY_ACTIVE, 1), (ACTIVE, 0), (_NEARLY_ACTIVE, np.inf)):
        yield _face(guess, reach, held_degree)
    # Where gradients vanish, a solution is often simple in some of its coordinates.
    simple = [c.limit_denominator(_SIMPLE_DENOMINATOR) for c in x]
    near = np.flatnonzero(np.abs(floats(simple) - floats(x)) < _SIMPLE_REACH * sizes).tolist()
    if pins := tuple(Polynomial({(u,): 1, (): -simple[u]}) for u in near):
        yield _face(Guess(replace(form, equalities=form.equalities + pins), x, sizes), _NEARLY_ACTIVE, 1)


def _nearest_factors(polynomials: Sequence[Polynomial], guess: Guess) -> list[tuple[float, Polynomial]]:
    """Returns (distance, factor) for each polynomial: its factor whose zero set is nearest to the guess.

    The distance is a first-order estimate.
    """
    parts, x = list(map(factors, polynomials)), floats(guess.x)
    evaluator = FloatPolynomials.of([factor for some in parts for factor in some], len(x))
    distances = iter((np.abs(evaluator.values(x)) / (evaluator.slopes(x, guess.sizes) + TINY)).tolist())
    return [min([(next(distances), factor) for factor in some], key=lambda pair: pair[0]) for some in parts]


def _face(guess: Guess, reach: float, held_degree: float) -> Guess | None:
    """Returns the guess in a smaller problem, whose solutions solve this one. Returns None if that cannot be formed.

    An inequality becomes an equality if the guess is within `reach` of a factor of it whose degree is at most
    `held_degree`. Each equality is replaced by its factor that vanishes here, which settles complementarity and
    repeated factors. Linear equalities are then eliminated, again and again, until only linearly independent nonlinear
    ones are left.
    """
    while not guess.form.is_empty:
        form = guess.form
        nearest = zip(form.inequalities, _nearest_factors(form.inequalities, guess), strict=True)
        held = {g: factor for g, (distance, factor) in nearest if distance <= reach and factor.degree <= held_degree}
        equations = [factor for _, factor in _nearest_factors(form.equalities, guess)]
        if not any(p.degree == 1 for p in equations):
            equations += held.values()
        if not any(p.degree == 1 for p in equations):
            basis = list(row_reduced(equations).values())
            if any(not p.degree for p in basis):
                return None
            # Exact pivots can be tiny and spoil the conditioning, so the basis is used only if it shows something new.
            if len(basis) < len(equations) or any(p.degree == 1 for p in basis):
                equations = basis
        linear = [p for p in equations if p.degree == 1]
        if not linear:
            kept = tuple(g for g in form.inequalities if g not in held)
            return guess._replace(form=replace(form, inequalities=kept, equalities=tuple(equations)))
        if not (smaller := form.restricted(linear)):
            return None
        places = np.searchsorted(form.free, smaller.free)
        guess = Guess(smaller, [guess.x[u] for u in places], guess.sizes[places])
    return None


def _project(problem: Problem, guess: Guess) -> Point | None:
    """Moves the guess onto the feasible set, and returns the proved point, or None if that fails.

    It takes Newton steps of least norm on the equalities, and on the inequalities that are violated or nearly so.
    """
    form, x, sizes = guess
    count, polynomials, units = len(form.equalities), (*form.equalities, *form.inequalities), rationals(sizes)
    if count > len(x):
        return None
    evaluator = FloatPolynomials.of(polynomials, len(x))
    is_equality = np.arange(len(polynomials)) < count
    is_held = is_equality.copy()
    for _ in range(_MOST_STEPS):
        values = [p.at(x) for p in polynomials]
        if not any(values[:count]) and all(value >= 0 for value in values):
            return exact_point(problem, form.point(x))
        slopes, rows, columns = evaluator.derivatives
        # Each constraint is divided by the length of its gradient, so that its value estimates a signed distance.
        lengths = evaluator.slopes(floats(x), sizes) + TINY
        entries, distances = slopes.values(floats(x)) * sizes[columns] / lengths[rows], floats(values) / lengths
        if not (np.isfinite(entries).all() and np.isfinite(distances).all()):
            return None
        lacks_room = ~is_equality & (distances < _LEAST_ROOM)
        if count and np.abs(distances[:count]).max() < _RESIDUAL and not lacks_room.any():
            in_equalities = set(columns[rows < count].tolist())
            radii = [Fraction(0)] * len(units)
            for u in in_equalities:
                radii[u] = _RADIUS * units[u]
            return enclosed_point(problem, RootBox(form.images, form.equalities, tuple(x), tuple(radii)))
        is_held |= lacks_room
        # Once the inequalities have room, the equalities alone decide the last digits.
        is_chosen = is_held if lacks_room.any() else is_equality
        chosen = np.flatnonzero(is_chosen)
        jacobian = sparse.csr_array((entries, (rows, columns)), (len(polynomials), len(x)))[chosen]
        step = _least_norm_solution(jacobian, (np.where(is_equality, 0, _MARGIN) - distances)[chosen])
        if not np.abs(step).max(initial=0) < _LONGEST_STEP:
            return None
        moves = (Fraction(round(move * _STEP_DENOMINATOR), _STEP_DENOMINATOR) for move in step.tolist())
        x = [c + move * unit for c, move, unit in zip(x, moves, units, strict=True)]
    return None


def _least_norm_solution(matrix: sparse.csr_array, right: Floats) -> Floats:
    """Returns the shortest x that minimizes |matrix · x − right|, or infinities if the solve fails.

    Least squares are needed because active constraints may depend on each other.
    """
    count, n = matrix.shape
    if n <= _MOST_FACE_VARIABLES:
        return np.linalg.lstsq(matrix.toarray(), right, rcond=_RANK)[0]
    blocks = [[sparse.eye_array(n), matrix.T], [matrix, -_DAMPING * sparse.eye_array(count)]]
    try:
        return splu(sparse.block_array(blocks, format="csc")).solve(np.append(np.zeros(n), right))[:n]
    except RuntimeError:  # SuperLU's word for a singular matrix.
        return np.full(n, np.inf)
