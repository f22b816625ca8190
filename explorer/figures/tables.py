"""Turns a report into rows and lines of text, for the terminal, the pages and notebooks.

A level is one relaxation with its block sizes: a sparse order k, or the dense one. A bound's standing says whether it
is proved or only numerical.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from explorer.algebra.printing import counted, polynomial_label
from explorer.figures.identity import identity_text
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits
from explorer.relaxation.results.findings import Level, relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.results.wording import gap_text, point_text, theorem_text
from explorer.relaxation.studies.entry import Entry

Row = dict[str, str]
"""One row of a table, from each column's heading to its text."""
_MOST_NAMED = 3


def size_summary(sizes: Sequence[int], most: int = 6) -> str:
    """Returns block sizes as size×count, largest first. A list of more than `most` sizes loses its middle.

    >>> size_summary([4, 2, 2, 1, 1, 1])
    '4, 2×2, 1×3'
    """
    parts = []
    for size, count in sorted(Counter(sizes).items(), reverse=True):
        if count == 1:
            parts.append(str(size))
        else:
            parts.append(f"{size}×{count}")
    if len(parts) > most:
        parts = [*parts[: most - 1], "…", parts[-1]]
    return ", ".join(parts)


def _size_cells(largest: int | None, blocks: int | None, moments: int | None) -> Row:
    """Returns the three columns on a relaxation's size. A size that is None or 0 is not known, and stays empty."""
    sizes = {"largest block": largest, "blocks": blocks, "moments": moments}
    cells = dict.fromkeys(sizes, "")
    for name, size in sizes.items():
        if size:
            cells[name] = f"{size:,}"
    return cells


def _effort_cells(bound: Bound | None) -> Row:
    """Returns the columns `seconds` and `solver`. A result that needed no solver is credited to an exact test."""
    if bound is None:
        return {"seconds": "", "solver": ""}
    without_solver = "" if bound.status == "too_large" else "exact test"
    return {"seconds": f"{bound.seconds:.2f}", "solver": bound.solver or without_solver}


def entry_cells(entry: Entry, unsolved: str = "") -> Row:
    """Returns the row of one relaxation in a comparison. `unsolved` stands in for a bound that is not there yet."""
    bound = entry.bound
    reach = ""
    if bound and bound.proved is not None:
        reach = "∞ (proved)"
    elif bound and bound.box:
        reach = safe_digits(Fraction(min(bound.box)), 1, 2)
    sizes = _size_cells(entry.largest, entry.blocks, entry.moments)
    return {
        "bound": str(bound or unsolved),
        "holds for |x| ≤": reach,
        **sizes,
        "seconds": _effort_cells(bound)["seconds"],
    }


def bound_phrase(report: BoundsReport, bound: Bound) -> str:
    """Returns a bound with its standing, such as "proved bound -0.5279", "numerical bound 2.9999" or "no bound"."""
    if bound.value is None:
        return str(bound)
    stated = report.optimum.state(bound)
    return f"{stated.standing} bound {stated.digits}"


def bound_phrases(report: BoundsReport) -> dict[int, str]:
    """Returns the `bound_phrase` of each sparse order k that has been solved."""
    return {level.k: bound_phrase(report, level.bound) for level in report.levels if level.bound}


def bound_rows(report: BoundsReport) -> list[Row]:
    """Returns the table of bounds, with one row for each sparse order and one for the dense relaxation if there is one.

    The column `bound` is true as printed, and `estimate` is the value that the solver's answer suggests.
    """

    def row(name: str, level: Level | None, bound: Bound | None, gap: str) -> Row:
        cells = {"relaxation": name} | dict.fromkeys(("bound", "standing", "estimate"), "")
        if bound:
            stated = report.optimum.state(bound)
            cells |= {"bound": stated.digits, "estimate": bound.estimate_text}
            if bound.value is not None:
                cells["standing"] = stated.standing
        sizes = _size_cells(None, None, None)
        if level:
            sizes = _size_cells(level.largest, level.count, level.moments)
        effort = _effort_cells(bound)
        if level and not level.is_needed:
            effort = {"seconds": "", "solver": "not needed"}
        return cells | {"gap to dense": gap} | sizes | effort

    rows = [row(relaxation_label(one.k), one, one.bound, gap_text(one.bound, report.dense)) for one in report.levels]
    if report.dense or report.dense_level:
        rows.append(row("dense", report.dense_level, report.dense, ""))
    return rows


def bound_notes(report: BoundsReport) -> list[str]:
    """Returns the notes under the table: each reason that a bound gives, once, after the relaxations that give it.

    A reason that the verdict already quotes is left out.
    """
    names: dict[str, list[str]] = {}
    for name, bound in report.bounds.items():
        if bound.reason:
            names.setdefault(bound.reason, []).append(relaxation_label(name).replace("dense", "Dense"))
    if quoted := verdict(report).quoted:
        names.pop(quoted.reason, None)
    notes = [f"{', '.join(group)}: {reason}" for reason, group in names.items()]
    if first := next((level for level in report.levels if not level.is_needed), None):
        assert first.bound
        notes.append(f"From k = {first.k} on: {first.bound.reason}")
    return notes


def text_table(rows: Sequence[Mapping[str, str]]) -> str:
    """Returns the rows as aligned plain text, under their headings. A column that is empty throughout is left out."""
    columns = [[name, *(row[name] for row in rows)] for name in rows[0] if any(row[name] for row in rows)]
    widths = [max(map(len, column)) for column in columns]
    padded = [[cell.ljust(width) for cell in column] for column, width in zip(columns, widths, strict=True)]
    return "\n".join("  ".join(line).rstrip() for line in zip(*padded, strict=True))


def report_text(report: BoundsReport) -> str:
    """Returns the whole report as the terminal prints it."""
    above, rows, below = report_parts(report)
    return "\n\n".join(filter(None, ["\n".join(above), text_table(rows), "\n".join(below)]))


def _mean_sentence(report: BoundsReport) -> str:
    """Returns the line that names the constraints which fit no clique of variables, and so hold only in the mean."""
    labels = list(map(report.problem.constraint_label, report.in_mean[:_MOST_NAMED]))
    if len(report.in_mean) > _MOST_NAMED:
        labels.append(f"and {len(report.in_mean) - _MOST_NAMED:,} more")
    return f"Imposed only in the mean, for lack of a clique: {'; '.join(labels)}"


def report_parts(report: BoundsReport) -> tuple[list[str], list[Row], list[str]]:
    """Returns the report in three parts: the lines above its table, the table's rows, and the lines below it.

    Where nothing was solved, the table lists the block sizes, and there are no lines below it.
    """
    above, rows = _heading_lines(report), bound_rows(report)
    if any(level.bound for level in report.levels):
        return above, rows, _result_lines(report)
    for row, level in zip(rows, report.levels, strict=True):
        row["moment blocks (size×count)"] = size_summary(level.blocks[0])
        row["localizing blocks"] = size_summary([size for sizes in level.blocks[1:] for size in sizes])
    return above, rows, []


def _heading_lines(report: BoundsReport) -> list[str]:
    """Returns the lines that state the problem, the size of its hierarchy, and any notices on how it was read."""
    problem = report.problem
    facts = [counted(len(problem.variables), "variable"), counted(len(problem.constraints), "constraint")]
    if report.options.sparsity != "terms":
        cliques = report.variable_cliques
        largest = max(map(len, cliques), default=0)
        facts.append(f"{counted(len(cliques), 'clique')} of up to {counted(largest, 'variable')}")
    facts += [f"relaxation order {report.order}", f"basis of {len(report.basis):,}"]
    if report.stable_at:
        facts.append(f"stable at k = {report.stable_at}")
    else:
        facts.append(f"not yet stable at k = {len(report.levels)}")
    goal = f"{problem.sense}imize {polynomial_label(problem.objective, problem.variables)}"
    if claim := problem.claim:
        left, right = (polynomial_label(side, problem.variables) for side in (claim.left, claim.right))
        relation = "≥" if claim.relation == ">=" else "≤"
        goal = f"prove {left} {relation} {right}"
    lines = [goal, ", ".join(facts)]
    if report.in_mean:
        lines.append(_mean_sentence(report))
    return lines + [f"Note: {notice}" for notice in problem.notices]


def _result_lines(report: BoundsReport) -> list[str]:
    """Returns the notes on the bounds, the best point, what was proved or why nothing was, and the verdict."""
    lines = bound_notes(report)
    if point := report.best_point:
        lines.append(f"Best point: {report.optimum.primal_digits} at {point_text(report.problem, point)}")
    if certificate := report.certificate:
        theorem = theorem_text(certificate, report.optimum.size)
        lines.append(f"Proved in exact arithmetic ({report.certified}): {theorem}")
        if report.problem.claim and (identity := identity_text(certificate)):
            lines.append(identity)
    elif report.proof_failure and report.best_bound:
        lines.append(report.proof_failure)
    return [*lines, report.verdict]
