"""The search for a Putinar certificate on given blocks: solve, round, and where that fails, apply facial reduction.

Rounding keeps a Gram matrix PSD only if it is definite. Where none is, each basis is cut down to the common range of
all solutions, a face of the PSD cone (Peyrl and Parrilo, 2008). Whatever is found, `certify` checks it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from explorer.algebra.polynomial import Polynomial
from explorer.relaxation.proving.rounding import round_to_certificate
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.tolerances import MARGINS
from explorer.relaxation.sdp.checks import positive_part, residual
from explorer.relaxation.sdp.face import Face
from explorer.relaxation.sdp.presolve import Obstacle, presolve
from explorer.relaxation.sdp.program import Answer, Program, constant_of, target_of
from explorer.relaxation.sdp.scaling import Scale
from explorer.relaxation.solvers import flint
from explorer.relaxation.solvers.base import Attempt, FloatSolver, Situation
from explorer.relaxation.solvers.budget import Budget
from explorer.relaxation.solvers.registry import general_bids, ranked_bids
from explorer.sparsity.pattern import Pattern

_SHORT_BITS = (0, 1, 2, 3, 5, 8, 14, 24)
"""Small identities are first rounded coarsely, to get one that a person can read."""
SHORT_ENTRIES = 150
_REDUCTIONS, _LARGEST_LATTICE = 8, 80
_TOLERANCE, _LEAST_MARGIN = 1e-12, 1e-9
_ROOM_FOR_REPAIR = 30
"""A margin this many times the residual keeps the blocks PSD when the identity is made exact."""
_EMPTY = 1e-7
"""In double precision, a diagonal entry below this is taken to be 0."""
_EARLY, _LATE = 1e-6, 1e-10
"""Eigenvalues well below the first are taken to be 0, and are known to about the second."""


@dataclass(frozen=True)
class IdentitySearch:
    """The blocks that an identity may use, and the means for finding one."""

    pattern: Pattern
    scale: Scale
    budget: Budget

    @cached_property
    def solver(self) -> FloatSolver:
        """The quickest general solver for these blocks."""
        return general_bids(self.pattern)[0].solver

    def face(self, bound: Fraction | None, zeros: Sequence[Sequence[Fraction]] = ()) -> Face | None:
        """The exact SDP whose solutions prove `bound` on the minimized objective, or None if it plainly has none.

        With None for the bound, the solutions prove infeasibility. Each square is made to vanish at the points in
        `zeros`.
        """
        problem = self.pattern.problem
        target = Polynomial.constant(-1) if bound is None else problem.minimized - Polynomial.constant(bound)
        reduced = presolve(self.pattern, target)
        if isinstance(reduced, Obstacle):
            return None
        face = Face.of(reduced.pattern, target, False, self.scale)
        for zero in zeros:
            face = face.vanishing_at(zero)
        return face


def near_optimum(search: IdentitySearch) -> Certificate | None:
    """A certificate for a bound just below the relaxation's value, or None if rounding fails.

    The SDP is solved in double precision with a margin on the Gram diagonals, so that rounding keeps the blocks PSD.
    """
    problem = search.pattern.problem
    reduced = presolve(search.pattern, target_of(problem))
    if isinstance(reduced, Obstacle):
        return None
    face = Face.of(reduced.pattern, target_of(problem), True, search.scale)
    quick = _quick_solution(reduced.pattern, face.program, search.budget)
    for answer in chain(quick, _solutions(face.program, search)):
        if found := round_to_certificate(face, _exact(answer.q), _exact(answer.t), constant_of(problem), [44]):
            return found
    return None


def _quick_solution(pattern: Pattern, program: Program, budget: Budget) -> Iterator[Answer]:
    """Yields one solution with the least margin from a special solver, if that is quicker than the general ones.

    The solver is stopped once its duality gap is small beside what the margin costs.
    """
    solver = ranked_bids(Situation(pattern, program))[0].solver
    if solver.is_general or not isinstance(solver, FloatSolver):
        return
    identity = _LEAST_MARGIN * (program.repeats == 1)
    inner = replace(program, target=program.target - program.gram @ identity)
    for answer in solver.guarded_answers(inner, Attempt(solver, solver.forms[0]), budget, _TOLERANCE):
        if answer.claim != "solved":
            return
        gap, miss = abs(inner.target @ answer.y - answer.t[0]), np.abs(residual(inner, answer.q, answer.t)).max()
        margin_cost = answer.y @ (program.gram @ identity)
        if gap < max(_LEAST_MARGIN, margin_cost / 4) and miss < _LEAST_MARGIN / 2:
            yield replace(answer, q=answer.q + identity)
            return


def _solutions(program: Program, search: IdentitySearch) -> Iterator[Answer]:
    """Yields solutions with ever wider margins on the Gram diagonals, until the SDP has none."""
    for margin in MARGINS[2:] if search.solver.is_first_order else MARGINS:
        if (answer := _solution(program, search, margin)) is None:
            return
        yield answer


def in_double_precision(
    search: IdentitySearch, bound: Fraction | None, zeros: Sequence[Sequence[Fraction]] = ()
) -> Certificate | None:
    """A certificate for exactly this bound, or None if none is found. With None for the bound, for infeasibility.

    `zeros` are feasible points at which the bound is attained. Where rounding fails, a smaller face is tried.
    """
    faces: Iterator[Face] = filter(None, [search.face(bound, zeros)])
    for _ in range(_REDUCTIONS):
        if (face := next(faces, None)) is None:
            break
        if not face.parts:
            return round_to_certificate(face, [], [Fraction(0)] * len(face.free), bound, [0])
        # An interior-point method ends in the middle of the face by itself.
        if answer := _solution(face.program, search, _EARLY if search.solver.is_first_order else 0.0):
            if found := round_to_certificate(face, _exact(answer.q), _exact(answer.t), bound, _bits(face, 44)):
                return found
            faces = _smaller_faces(face, positive_part(face.program, answer.q)[0])
    return None


def _smaller_faces(face: Face, q: Floats) -> Iterator[Face]:
    """Yields faces that the solution q seems to lie in: without its zero rows, which is safer, then on its range."""
    diagonal = max(1.0, q.max()) * (face.program.repeats == 1)
    yield from filter(None, [_without_rows(face, q > _EMPTY * diagonal)])
    yield from filter(None, [_smaller(face, _exact(q + _EARLY * diagonal), _exact(q + _LATE * diagonal))])


def in_high_precision(
    search: IdentitySearch, bound: Fraction | None, allowance: float, zeros: Sequence[Sequence[Fraction]] = ()
) -> Certificate | None:
    """The same as `in_double_precision`. It gives up if a solve is expected to take over `allowance` seconds."""
    face = search.face(bound, zeros)
    for _ in range(_REDUCTIONS):
        if face is None:
            break
        claim, found = flint.solve_face(face, search.budget, allowance)
        if claim == "solved":
            return round_to_certificate(face, found[0].q, found[0].t, bound, _bits(face, 44, 70, 110, 180, 300))
        face = _smaller(face, found[0].q, found[1].q) if claim == "singular" else None
    return None


def _bits(face: Face, *fine: int) -> tuple[int, ...]:
    """The precisions to round the Gram entries to, one after another."""
    return _SHORT_BITS + fine if face.entries <= SHORT_ENTRIES else fine


def _without_rows(face: Face, is_used: NDArray[np.bool_]) -> Face | None:
    """The face without the basis elements whose diagonal entry is not used, or None if all are used."""
    used = iter(is_used[face.program.repeats == 1].tolist())
    smaller = face.with_bases([[p for p in basis if next(used)] for _, basis in face.parts])
    return smaller if smaller.entries < face.entries else None


def _smaller(face: Face, early: Sequence[Fraction], late: Sequence[Fraction]) -> Face | None:
    """The face on the range of the Gram matrices, or None if that is no smaller or too large to find.

    The range is read from two iterates: an eigenvalue that shrinks from the early one to the late one is taken to be 0.
    """
    if not flint.is_installed() or max(face.sizes, default=0) > _LARGEST_LATTICE:
        return None
    from explorer.relaxation.sdp.multiprecision import rational_range

    smaller = rational_range(face, early, late)
    return smaller if smaller.entries < face.entries else None


def _exact(values: Floats) -> list[Fraction]:
    """The floats as exact fractions."""
    return list(map(Fraction, values.tolist()))


def _solution(program: Program, search: IdentitySearch, margin: float) -> Answer | None:
    """A solution whose Gram matrices less margin · I are PSD, or None if the solver finds none."""
    identity = margin * (program.repeats == 1)
    inner = replace(program, target=program.target - program.gram @ identity)
    last = None
    for form in search.solver.forms:
        if last or search.budget.is_spent:
            break
        for answer in search.solver.guarded_answers(inner, Attempt(search.solver, form), search.budget, _TOLERANCE):
            if answer.claim == "no_certificate":
                return None
            if answer.claim == "solved":
                last = replace(answer, q=answer.q + identity)
                miss = np.abs(residual(inner, positive_part(inner, answer.q)[0], answer.t)).max()
                if miss < max(margin, _LEAST_MARGIN) / _ROOM_FOR_REPAIR:
                    break
    return last
