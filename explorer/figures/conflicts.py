"""Why a bound is weak, as text: the conflicts and the ranks of a report."""

from __future__ import annotations

from collections import Counter

from explorer.algebra.printing import counted, monomial_label
from explorer.algebra.problem import Problem
from explorer.relaxation.results.conflict import RESOLUTION, Cell, Conflict, Diagnosis
from explorer.relaxation.results.digits import supported_digits
from explorer.relaxation.results.findings import Findings
from explorer.sparsity.options import flags_of

_PRINTED_CONFLICTS, _PRINTED_CELLS = 3, 8


def diagnosis_text(findings: Findings) -> str:
    """What `solve --explain` prints after the report."""
    diagnosis = findings.diagnosis
    if diagnosis is None:
        return "No sparse order has solved blocks, so there are no cells to compare."
    lines = [diagnosis_summary(findings, diagnosis)]
    for conflict in diagnosis.conflicts[:_PRINTED_CONFLICTS]:
        lines += _conflict_lines(findings.problem, conflict)
    if diagnosis.conflicts:
        advice = "" if diagnosis.conflicts[0].is_across_cliques else " --refine joins them round by round."
        lines.append(f"A conflict is numerical evidence, and promises no gain.{advice}")
    return "\n".join([*lines, ranks_sentence(diagnosis)])


def diagnosis_summary(findings: Findings, diagnosis: Diagnosis) -> str:
    """How many conflicts there are, or what follows from there being none."""
    at, bound = f"At k = {diagnosis.k}", findings.bounds[diagnosis.k]
    if diagnosis.conflicts and diagnosis.conflicts[0].is_across_cliques:
        return f"{at} no clique of variables has a conflict of its own, but neighbouring ones have {diagnosis.count:,}."
    if diagnosis.conflicts:
        return f"{at} the solved blocks, completed to whole matrices, have {counted(diagnosis.count, 'conflict')}."
    if findings.optimum.meets_point(bound):
        return f"{at} the bound meets a feasible point, so there is no gap to explain."
    if findings.dense and bound.meets(findings.dense.value, findings.dense.error):
        start = f"{at} the bound equals the dense one, so no edge is missing."
    elif diagnosis.is_exhaustive:
        start = f"{at} there is no conflict, so no edge appears to be missing."
    else:
        return (
            f"{at} there is no conflict among the cells that were compared. They are not all those of the dense "
            "relaxation, so its bound may still be stronger."
        )
    if findings.best_point is None:
        return start
    cause = f"the relaxation order d = {findings.order} is too low"
    if not findings.problem.constraints:
        cause = "sums of squares cannot reach the optimal value"
    return f"{start} Either {cause}, or the best point is not optimal."


def ranks_sentence(diagnosis: Diagnosis) -> str:
    """Such as "Ranks of the moment blocks: 2 of rank 1, 1 of rank 3."."""
    counts = Counter(block.rank for block in diagnosis.ranks if block.constraint == 0)
    listed = ", ".join(f"{count:,} of rank {rank}" for rank, count in sorted(counts.items()))
    return f"Ranks of the moment blocks: {listed}. At rank 1, a block sees a single point."


def cell_digits(cell: Cell) -> str:
    """The value, down to the place at which two cells can be told apart."""
    return supported_digits(cell.value, RESOLUTION * cell.scale / 10)


def conflict_sentence(problem: Problem, conflict: Conflict) -> str:
    """What a real point would make of the cells, and how certain it is that the solved blocks cannot."""
    subject = conflict.subject(problem)
    cells = "Both cells" if len(conflict.cells) == 2 else "All these cells"
    rules = {
        "moment": f"{cells} stand for {subject}, so at any real point they are equal.",
        "inequality": f"The localizing cell stands for {subject}, so at any real point it equals the others' sum.",
        "equality": f"These cells should add up to {subject}, which is 0 at any feasible point.",
    }
    if not conflict.is_unavoidable:
        return f"{rules[conflict.kind]} That fails here, in one way of filling in the cells outside the blocks."
    if conflict.kind == "equality":
        return f"{rules[conflict.kind]} But the solved blocks force another sum."
    return f"{rules[conflict.kind]} But the solved blocks force them apart."


def join_label(conflict: Conflict, largest: int) -> str:
    """The words of the button that makes a conflict's edits. `largest` is the block before them."""
    if conflict.largest == largest:
        return f"Join them: block stays {largest:,}"
    return f"Join them: block {largest:,} → {conflict.largest:,}"


def _conflict_lines(problem: Problem, conflict: Conflict) -> list[str]:
    lines = [f"  {conflict_sentence(problem, conflict)}"]
    rows = [cell_row(problem, conflict, place) for place in range(len(conflict.cells))[:_PRINTED_CELLS]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines += [f"    {pair:{widths[0]}}  {value:>{widths[1]}}  {standing}" for pair, value, standing in rows]
    if len(conflict.cells) > len(rows):
        lines.append(f"    and {counted(len(conflict.cells) - len(rows), 'more cell')}")
    if conflict.edits:
        flags = flags_of({"edits": conflict.edits})
        lines.append(f"    To join them, for a largest block of {conflict.largest}: {flags}")
    return lines


def cell_row(problem: Problem, conflict: Conflict, place: int) -> tuple[str, str, str]:
    """The name of one of a conflict's cells, its value, and how that value came about."""
    cell = conflict.cells[place]
    pair = " · ".join(monomial_label(monomial, problem.variables) for monomial in cell.pair)
    if conflict.kind == "inequality" and place == 0:
        pair = f"localizing ({pair})"
    elif conflict.weights:
        pair = f"{conflict.weights[place]:+g} × ({pair})"
    if cell.is_solved:
        standing = "in a block"
    elif cell.is_forced:
        standing = "forced"
    else:
        standing = "one possible value"
    return pair, cell_digits(cell), standing
