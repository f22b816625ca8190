"""The relaxation in SDPA sparse format, for any outside solver."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from explorer.algebra.errors import InputError, LimitError
from explorer.relaxation.results.bound import Floats
from explorer.relaxation.sdp.cost import LARGEST_BLOCK, MEMORY_LIMIT, assembly_cost
from explorer.relaxation.sdp.presolve import Obstacle, presolve
from explorer.relaxation.sdp.program import TINY, Integers, Program, assemble
from explorer.sparsity.pattern import Pattern

_RANK = 1e-10
"""A pivot of the QR factorization below this counts as 0."""


def sdpa_text(pattern: Pattern) -> str:
    """Returns the text of an SDPA file with the moment form: minimize c·y where Σ y_i F_i - F_0 is PSD.

    Its header says how to recover the bound from the optimal value.
    """
    problem = pattern.problem
    if pattern.largest > LARGEST_BLOCK or assembly_cost(pattern).memory > MEMORY_LIMIT:
        raise LimitError(
            f"With a largest block of {pattern.largest:,}, this relaxation is too large to write out. The limits are "
            f"blocks of {LARGEST_BLOCK} and {MEMORY_LIMIT / 10**9:.0f} GB of memory."
        )
    reduced = presolve(pattern, problem.minimized)
    if isinstance(reduced, Obstacle):
        program = assemble(pattern.as_typed(), problem.minimized)
    else:
        program = reduced.program
    sizes: list[int] = []
    places: list[tuple[int, int, int]] = []  # For each column: SDPA's block, row and column, which count from 1.
    for stack in program.stacks:
        if stack.size == 1:
            continue
        for _ in range(stack.count):
            sizes.append(stack.size)
            places += [(len(sizes), a + 1, b + 1) for a in range(stack.size) for b in range(a, stack.size)]
    rows, slopes = _independent_rows(program)
    # Blocks of size 1, each equation as two inequalities, and the slopes share one diagonal block.
    equations = program.free[:, 1:]
    matrix = sparse.hstack([program.gram, equations, -equations, slopes], format="csr")
    if linear := matrix.shape[1] - len(places):
        sizes.append(-linear)
        places += [(len(sizes), a + 1, a + 1) for a in range(linear)]
    if not len(rows):
        raise InputError("This relaxation has no free moment, so there is no SDP to export.")
    lines = [
        "* bound = sign * (constant + optimal value)",
        f"* sign = {problem.sign}",
        f"* constant = {float(program.target[0])!r}",
        str(len(rows)),
        str(len(sizes)),
        " ".join(map(str, sizes)),
        " ".join(map(repr, program.target[rows].tolist())),
    ]
    entries = sparse.vstack([-matrix[[0]], matrix[rows]]).tocoo()
    for row, column, value in zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True):
        lines.append(f"{row} {' '.join(map(str, places[column]))} {value!r}")
    return "\n".join(lines) + "\n"


def _independent_rows(program: Program) -> tuple[Integers, sparse.csc_array]:
    """Returns the rows of the moments to export, and a column for each slope, an extra inequality explained below.

    Solvers need linearly independent F_i. Of moments that occur only in fixed sums, some are set to 0, which loses
    nothing.

    Where a group of moments can lower the objective without changing any block, as x³ can in `minimize x^3`, there is
    no bound. The group then gets a slope: the inequality that its part of the objective is ≤ 0. That keeps the SDP
    unbounded, and makes its F_i independent and not empty.
    """
    matrix = sparse.hstack([program.gram, program.free], format="csc")
    # A moment that has some column to itself is independent of all others. The rest are examined group by group.
    is_kept = np.zeros(matrix.shape[0], dtype=bool)
    is_kept[matrix.indices[matrix.indptr[:-1][np.diff(matrix.indptr) == 1]]] = True
    doubtful = np.flatnonzero(~is_kept)
    part = matrix.tocsr()[doubtful]
    count, labels = 0, np.zeros(0, dtype=np.int64)
    if len(doubtful):
        count, labels = connected_components(abs(part) @ abs(part).T, directed=False)
    slopes = sparse.lil_array((matrix.shape[0], count))
    for label in range(count):
        members = doubtful[labels == label]
        rows = part[np.flatnonzero(labels == label)]
        dense = np.column_stack([rows[:, np.unique(rows.indices)].toarray(), program.target[members]])
        kept = members[_row_basis(dense)]
        is_kept[kept] = True
        if len(kept) > len(_row_basis(dense[:, :-1])):
            slopes[kept, label] = -program.target[kept]
    columns = slopes.tocsc()
    return np.flatnonzero(is_kept)[1:], columns[:, np.flatnonzero(np.diff(columns.indptr))]


def _row_basis(matrix: Floats) -> Integers:
    """Returns the numbers of a largest set of linearly independent rows, by QR with pivoting."""
    if not matrix.size:
        return np.zeros(0, dtype=np.int64)
    triangle, order = linalg.qr((matrix / (np.abs(matrix).max(axis=0) + TINY)).T, mode="r", pivoting=True)
    return order[: (np.abs(np.diagonal(triangle)) > _RANK).sum()]
