"""From a point that is nearly feasible to one that `certify` accepts: a rational point, or a tiny box with a root.

Floating point guesses which constraints are active. Newton's method, on exact residuals, then meets the equalities
to about 30 digits and moves just inside the inequalities.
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
"""Distances, relative to the variables' sizes, within which a constraint is taken to be met. Where constraints are
degenerate the local solver stops farther away."""
_MARGIN = 1e-15
"""How far inside its inequalities a point is put, unless it meets them exactly."""
_RESIDUAL, _RADIUS, _DIGITS = 1e-29, Fraction(1, 10**20), 10**32
"""The equalities are met to the first, in a box of the second radius, by steps that are rounded to the third."""
_LONGEST_STEP, _STEPS = 1e-2, 16
_SIMPLE_DENOMINATOR, _SIMPLE_REACH = 12, 1e-3
_FEW_VARIABLES, _MOST_FACE_VARIABLES = 60, 250
"""Up to the first, faces are tried first, as they can give an exact point. Beyond the second they take too long."""
_RANK, _DAMPING = 1e-11, 1e-15


class Guess(NamedTuple):
    """A point in the coordinates of a reformulation, and the size of each coordinate."""

    form: Reformulation
    x: Sequence[Fraction]
    sizes: Floats


def feasible_point_near(problem: Problem, guess: Guess) -> Point | None:
    """The first of several readings of the guess that can be proved."""
    seen = set()
    for face in filter(None, _readings(guess._replace(form=guess.form.without_objective()))):
        key = face.form.images, face.form.equalities
        if key not in seen and (point := _project(problem, face)):
            return point
        seen.add(key)
    return None


def _readings(guess: Guess) -> Iterator[Guess | None]:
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
    """For each, the factor whose zeros are nearest, and their distance: to first order, in units of the sizes."""
    parts, x = list(map(factors, polynomials)), floats(guess.x)
    evaluator = FloatPolynomials.of([factor for some in parts for factor in some], len(x))
    distances = iter((np.abs(evaluator.values(x)) / (evaluator.slopes(x, guess.sizes) + TINY)).tolist())
    return [min([(next(distances), factor) for factor in some], key=lambda pair: pair[0]) for some in parts]


def _face(guess: Guess, reach: float, held_degree: float) -> Guess | None:
    """A smaller problem whose solutions solve this one, with independent curved equalities only.

    Inequalities within `reach`, up to `held_degree`, become equalities. Each product is replaced by its factor that
    vanishes here, which settles complementarity and repeated factors.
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
    """Newton's method with steps of least norm, on the equalities and on the inequalities that lack room."""
    form, x, sizes = guess
    count, polynomials, units = len(form.equalities), (*form.equalities, *form.inequalities), rationals(sizes)
    if count > len(x):
        return None
    evaluator = FloatPolynomials.of(polynomials, len(x))
    is_equality = np.arange(len(polynomials)) < count
    is_held = is_equality.copy()
    for _ in range(_STEPS):
        values = [p.at(x) for p in polynomials]
        if not any(values[:count]) and all(value >= 0 for value in values):
            return exact_point(problem, form.point(x))
        slopes, rows, columns = evaluator.derivatives
        lengths = evaluator.slopes(floats(x), sizes) + TINY
        entries, distances = slopes.values(floats(x)) * sizes[columns] / lengths[rows], floats(values) / lengths
        if not (np.isfinite(entries).all() and np.isfinite(distances).all()):
            return None
        lacks_room = ~is_equality & (distances < _MARGIN / 100)
        if count and np.abs(distances[:count]).max() < _RESIDUAL and not lacks_room.any():
            moving = set(columns[rows < count].tolist())
            radii = tuple(_RADIUS * unit * (u in moving) for u, unit in enumerate(units))
            return enclosed_point(problem, RootBox(form.images, form.equalities, tuple(x), radii))
        is_held |= lacks_room
        # Once the inequalities have room, the equalities alone decide the last digits.
        chosen = np.flatnonzero(is_held if lacks_room.any() else is_equality)
        jacobian = sparse.csr_array((entries, (rows, columns)), (len(polynomials), len(x)))[chosen]
        step = _least_norm_solution(jacobian, (np.where(is_equality, 0, _MARGIN) - distances)[chosen])
        if not np.abs(step).max(initial=0) < _LONGEST_STEP:
            return None
        moves = (Fraction(round(move * _DIGITS), _DIGITS) for move in step.tolist())
        x = [c + move * unit for c, move, unit in zip(x, moves, units, strict=True)]
    return None


def _least_norm_solution(matrix: sparse.csr_array, right: Floats) -> Floats:
    """In least squares, since active constraints may depend on each other."""
    count, n = matrix.shape
    if n <= _MOST_FACE_VARIABLES:
        return np.linalg.lstsq(matrix.toarray(), right, rcond=_RANK)[0]
    blocks = [[sparse.eye_array(n), matrix.T], [matrix, -_DAMPING * sparse.eye_array(count)]]
    try:
        return splu(sparse.block_array(blocks, format="csc")).solve(np.append(np.zeros(n), right))[:n]
    except RuntimeError:  # SuperLU's word for a singular matrix.
        return np.full(n, np.inf)
