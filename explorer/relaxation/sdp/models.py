"""The SOS program and the moment program of the Chordal-TSSOS paper, as cvxpy problems.

Each is the dual of the other, so solving either gives a whole `Answer`: the Gram entries q, the free unknowns t (the
bound λ, and the coefficients of the equalities' multipliers), and the moments y. A stack holds the blocks of one size.
"""

import threading
from itertools import chain
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.program import Answer, Program


def _cones(program: Program, matrix: sparse.csr_array, variable: Any, is_stacked: bool) -> list[list[Any]]:
    """Returns, for each stack, the constraints that its blocks are PSD, where the entries are matrix · variable.

    With `is_stacked`, a stack is one constraint, which compiles faster. Otherwise each block larger than 1 has its own.
    """

    def cone(positions: Any) -> Any:
        cells = matrix[positions.ravel()] @ variable
        if positions.shape[-1] == 1:
            return cells >= 0
        return cp.PSD(cp.reshape(cells, positions.shape, order="C"))

    cones = []
    for stack in program.stacks:
        if is_stacked or stack.size == 1:
            cones.append([cone(stack.positions)])
        else:
            cones.append([cone(block) for block in stack.positions])
    return cones


def _vector(value: Any, length: int) -> Floats:
    """Returns a value from cvxpy as a flat array, or NaNs of this length if the solver gave none."""
    if value is None:
        return np.full(length, np.nan)
    return np.asarray(value, dtype=float).ravel()


class SosModel:
    """The SOS side, (3.5) and under constraints (4.6): the largest λ with f - λ = Σ_j g_j Σ_cliques mᵀQm and Q ⪰ 0.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.relaxation.sdp.program import assemble
    >>> from explorer.sparsity.hierarchy import build
    >>> for problem in map(parse, ["x^4 - 2*x^2", "minimize x + y subject to x^2 + y^2 <= 2"]):
    ...     model = SosModel(assemble(build(problem).patterns[0], problem.objective))
    ...     print(round(model.problem.solve("CLARABEL", canon_backend="SCIPY"), 5))
    -1.0
    -2.0
    """

    def __init__(self, program: Program, is_stacked: bool = True) -> None:
        self._entries = program.gram.shape[1]
        matrix = sparse.hstack([program.gram * program.repeats, program.free], format="csr")
        self._unknowns = cp.Variable(matrix.shape[1])
        self._identity = matrix @ self._unknowns == program.target
        cones = _cones(
            program, sparse.eye_array(self._entries, matrix.shape[1], format="csr"), self._unknowns, is_stacked
        )
        gain = np.concatenate([np.zeros(self._entries), program.gain])
        self.problem = cp.Problem(cp.Maximize(gain @ self._unknowns), [self._identity, *chain(*cones)])

    def answer(self) -> Answer:
        unknowns = _vector(self._unknowns.value, self._unknowns.size)
        moments = _vector(self._identity.dual_value, self._identity.size)
        return Answer("solved", unknowns[: self._entries], unknowns[self._entries :], moments)


class MomentModel:
    """The moment side, (3.3) and under constraints (4.4): the least L_y(f) with y₀ = 1 and each clique's block PSD.

    >>> from explorer.formats.text.parser import parse
    >>> from explorer.relaxation.sdp.program import assemble
    >>> from explorer.sparsity.hierarchy import build
    >>> for problem in map(parse, ["x^4 - 2*x^2", "minimize x + y subject to x^2 + y^2 <= 2"]):
    ...     model = MomentModel(assemble(build(problem).patterns[0], problem.objective))
    ...     print(round(model.problem.solve("CLARABEL", canon_backend="SCIPY"), 5))
    -1.0
    -2.0
    """

    def __init__(self, program: Program, is_stacked: bool = True) -> None:
        self._stacks = program.stacks
        self._moments = cp.Variable(len(program.moments))
        self._linear = program.free.T @ self._moments == program.gain
        self._cones = _cones(program, program.gram.T.tocsr(), self._moments, is_stacked)
        self.problem = cp.Problem(cp.Minimize(program.target @ self._moments), [self._linear, *chain(*self._cones)])

    def answer(self) -> Answer:
        grams = [
            stack.flatten(np.concatenate([_vector(c.dual_value, stack.positions.size // len(cones)) for c in cones]))
            for stack, cones in zip(self._stacks, self._cones, strict=True)
        ]
        multipliers = -_vector(self._linear.dual_value, self._linear.size)
        moments = _vector(self._moments.value, self._moments.size)
        return Answer("solved", np.concatenate([np.zeros(0), *grams]), multipliers, moments)


def answer_of(model: SosModel | MomentModel) -> Answer:
    """Returns the solver's answer for a solved model. If it gave no finite numbers, the answer's `claim` says why."""
    status = model.problem.status
    if status in cp.settings.INF_OR_UNB:
        is_infeasible = status not in (cp.UNBOUNDED, cp.UNBOUNDED_INACCURATE)
        # If one side is unbounded, then its dual is infeasible.
        if isinstance(model, SosModel):
            is_sos_side_infeasible = is_infeasible
        else:
            is_sos_side_infeasible = not is_infeasible
        if is_sos_side_infeasible:
            return Answer.empty("no_certificate")
        return Answer.empty("no_moments")
    answer = model.answer()
    if all(np.isfinite(part).all() for part in (answer.q, answer.t, answer.y)):
        return answer
    return Answer.empty("no_numbers")


MODELS: dict[str, type[SosModel] | type[MomentModel]] = {"SOS": SosModel, "moment": MomentModel}
_STACK_SECONDS, _NONZERO_SECONDS = 4e-3, 2e-6
"""What cvxpy takes to compile one stack, and one nonzero of the matrices."""
_COMPILING = threading.Lock()
"""Lets one thread compile at a time, since cvxpy numbers its objects and keeps a compilation's state in globals."""


def compiling_seconds(program: Program) -> float:
    """The estimated seconds that cvxpy takes to turn the program into a solver's matrices."""
    return _STACK_SECONDS * (1 + len(program.stacks)) + _NONZERO_SECONDS * (program.gram.nnz + program.free.nnz)


class CompiledModel:
    """A model as one solver's matrices, for a caller that runs the solver itself."""

    def __init__(self, program: Program, form: str, solver: str, options: dict[str, Any]) -> None:
        with _COMPILING:
            self._model = MODELS[form](program)
            compiled = self._model.problem.get_problem_data(solver, canon_backend="SCIPY", solver_opts=options)
        self.data, self._reductions, self._inverse = compiled
        self.interface = self._reductions.solver

    def read(self, result: Any) -> Answer:
        """Returns the answer that the solver's raw result stands for.

        It avoids cvxpy's `unpack_results`, which would warn, and no thread can safely mute a warning.
        """
        solution = self._reductions.invert(result, self._inverse)
        if solution.status in cp.settings.ERROR:
            return Answer.empty("crashed")
        with np.errstate(all="ignore"):
            self._model.problem.unpack(solution)
        return answer_of(self._model)
