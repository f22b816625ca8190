"""Reports as rows of text, for the terminal, the pages and CSV."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from explorer.algebra.printing import counted, polynomial_label
from explorer.figures.identity import identity_text
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits
from explorer.relaxation.results.findings import Level, relaxation_label
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.verdict import verdict
from explorer.relaxation.results.wording import gap_text, point_text, theorem_text
from explorer.relaxation.studies.entry import Entry

Row = dict[str, str]
_MOST_NAMED = 3


def size_summary(sizes: Sequence[int], most: int = 6) -> str:
    """`4, 2×2, 1×3` is one block of size 4, two of size 2 and three of size 1."""
    parts = [f"{size}×{count}" if count > 1 else str(size) for size, count in sorted(Counter(sizes).items())[::-1]]
    return ", ".join(parts if len(parts) <= most else [*parts[: most - 1], "…", parts[-1]])


def _size_cells(largest: int | None, blocks: int | None, moments: int | None) -> Row:
    sizes = {"largest block": largest, "blocks": blocks, "moments": moments}
    return {name: f"{size:,}" if size else "" for name, size in sizes.items()}


def _effort_cells(bound: Bound | None) -> Row:
    if bound is None:
        return {"seconds": "", "solver": ""}
    without_solver = "" if bound.status == "too_large" else "exact test"
    return {"seconds": f"{bound.seconds:.2f}", "solver": bound.solver or without_solver}


def entry_cells(entry: Entry, unsolved: str = "") -> Row:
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


def bound_phrase(report: Report, bound: Bound) -> str:
    """Such as "proved bound -0.5279", "numerical bound 2.9999" or "no bound"."""
    if bound.value is None:
        return str(bound)
    stated = report.optimum.state(bound)
    return f"{stated.standing} bound {stated.digits}"


def bound_phrases(report: Report) -> dict[int, str]:
    """For each sparse order k that has a bound."""
    return {level.k: bound_phrase(report, level.bound) for level in report.levels if level.bound}


def bound_rows(report: Report) -> list[Row]:
    """One for each relaxation. `bound` is true as printed, and `estimate` is what the solver's answer suggests."""

    def row(name: str, level: Level | None, bound: Bound | None, gap: str) -> Row:
        cells = {"relaxation": name} | dict.fromkeys(("bound", "standing", "estimate"), "")
        if bound:
            stated = report.optimum.state(bound)
            standing = "" if bound.value is None else stated.standing
            cells |= {"bound": stated.digits, "standing": standing, "estimate": bound.estimate_text}
        sizes = _size_cells(level.largest, level.count, level.moments) if level else _size_cells(0, 0, 0)
        effort = _effort_cells(bound)
        if level and not level.is_needed:
            effort = {"seconds": "", "solver": "not needed"}
        return cells | {"gap to dense": gap} | sizes | effort

    rows = [row(relaxation_label(one.k), one, one.bound, gap_text(one.bound, report.dense)) for one in report.levels]
    if report.dense or report.dense_level:
        rows.append(row("dense", report.dense_level, report.dense, ""))
    return rows


def bound_notes(report: Report) -> list[str]:
    """Each reason once, with the relaxations that it belongs to. The one that the verdict gives is left out."""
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
    """Aligned columns. One that is empty throughout is left out."""
    columns = [[name, *(row[name] for row in rows)] for name in rows[0] if any(row[name] for row in rows)]
    widths = [max(map(len, column)) for column in columns]
    lines = zip(
        *([cell.ljust(width) for cell in column] for column, width in zip(columns, widths, strict=True)), strict=True
    )
    return "\n".join("  ".join(line).rstrip() for line in lines)


def report_text(report: Report) -> str:
    above, rows, below = report_parts(report)
    return "\n\n".join(filter(None, ["\n".join(above), text_table(rows), "\n".join(below)]))


def _mean_sentence(report: Report) -> str:
    labels = list(map(report.problem.constraint_label, report.in_mean[:_MOST_NAMED]))
    if len(report.in_mean) > _MOST_NAMED:
        labels.append(f"and {len(report.in_mean) - _MOST_NAMED:,} more")
    return f"Imposed only in the mean, for lack of a clique: {'; '.join(labels)}"


def report_parts(report: Report) -> tuple[list[str], list[Row], list[str]]:
    """The lines above the table, its rows, and the lines below it."""
    problem = report.problem
    ending = f"stable at k = {report.stable_at}" if report.stable_at else f"not yet stable at k = {len(report.levels)}"
    facts = [counted(len(problem.variables), "variable"), counted(len(problem.constraints), "constraint")]
    if report.options.sparsity != "terms":
        cliques = report.variable_cliques
        facts.append(
            f"{counted(len(cliques), 'clique')} of up to {counted(max(map(len, cliques), default=0), 'variable')}"
        )
    facts += [f"relaxation order {report.order}", f"basis of {len(report.basis):,}", ending]
    goal = f"{problem.sense}imize {polynomial_label(problem.objective, problem.variables)}"
    if claim := problem.claim:
        left, right = (polynomial_label(side, problem.variables) for side in (claim.left, claim.right))
        goal = f"prove {left} {'≥' if claim.relation == '>=' else '≤'} {right}"
    lines = [goal, ", ".join(facts)]
    if report.in_mean:
        lines.append(_mean_sentence(report))
    lines += [f"Note: {notice}" for notice in problem.notices]
    rows = bound_rows(report)
    if not any(level.bound for level in report.levels):
        for row, level in zip(rows, report.levels, strict=True):
            row["moment blocks (size×count)"] = size_summary(level.blocks[0])
            row["localizing blocks"] = size_summary([size for sizes in level.blocks[1:] for size in sizes])
        return lines, rows, []
    below = bound_notes(report)
    if point := report.best_point:
        below.append(f"Best point: {report.optimum.primal_digits} at {point_text(problem, point)}")
    if certificate := report.certificate:
        theorem = theorem_text(certificate, report.optimum.size)
        below.append(f"Proved in exact arithmetic ({report.certified}): {theorem}")
        below += [identity] if problem.claim and (identity := identity_text(certificate)) else []
    elif report.proof_failure and report.best_bound:
        below.append(report.proof_failure)
    return lines, rows, [*below, report.verdict]
