"""Says in words why a bound is weak, from the conflicts and the ranks of the solved blocks.

A cell is one entry of a moment or localizing matrix, after the solved blocks were completed to a whole PSD matrix. A
conflict is a set of cells whose values no point could give, such as two cells with the same product and different
values. A diagnosis holds the conflicts and the ranks of one sparse order.
"""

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
    """Returns what `solve --explain` prints after the report: a summary, the worst conflicts, and the ranks."""
    diagnosis = findings.diagnosis
    if diagnosis is None:
        return "No sparse order has solved blocks, so there are no cells to compare."
    lines = [diagnosis_summary(findings, diagnosis)]
    for conflict in diagnosis.conflicts[:_PRINTED_CONFLICTS]:
        lines += _conflict_lines(findings.problem, conflict)
    if diagnosis.conflicts:
        caveat = "A conflict is numerical evidence, and promises no gain."
        if not diagnosis.conflicts[0].is_across_cliques:
            caveat += " --refine joins them round by round."
        lines.append(caveat)
    return "\n".join([*lines, ranks_sentence(diagnosis)])


def diagnosis_summary(findings: Findings, diagnosis: Diagnosis) -> str:
    """Returns a sentence or two on how many conflicts there are, or on what follows from there being none."""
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
    """Returns a count of the moment blocks by their rank, such as "2 of rank 1, 1 of rank 3", within a sentence."""
    counts = Counter(block.rank for block in diagnosis.ranks if block.constraint == 0)
    listed = ", ".join(f"{count:,} of rank {rank}" for rank, count in sorted(counts.items()))
    return f"Ranks of the moment blocks: {listed}. At rank 1, a block sees a single point."


def cell_digits(cell: Cell) -> str:
    """Returns the cell's value as text, down to the decimal place at which two cells can be told apart."""
    return supported_digits(cell.value, RESOLUTION * cell.scale / 10)


def conflict_sentence(problem: Problem, conflict: Conflict) -> str:
    """Returns two sentences: what the cells would satisfy at a real point, and how certain it is that they fail to."""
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
    """Returns the label of the button that adds a conflict's edges. `largest` is the largest block before that."""
    if conflict.largest == largest:
        return f"Join them: block stays {largest:,}"
    return f"Join them: block {largest:,} → {conflict.largest:,}"


def _conflict_lines(problem: Problem, conflict: Conflict) -> list[str]:
    """Returns the terminal's lines for a conflict: its meaning, a table of its cells, and the flags that join them."""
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
    """Returns three texts on `conflict.cells[place]`: its name, its value, and how that value came about."""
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
