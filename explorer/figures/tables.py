"""Reports as rows of text, for the terminal, the pages and CSV."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from explorer.algebra.printing import counted, polynomial_label
from explorer.figures.identity import identity_text
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits, supported_digits
from explorer.relaxation.results.findings import Level
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.wording import nearness_text, point_text, theorem_text
from explorer.relaxation.studies.entry import Entry

Row = dict[str, str]


def size_summary(sizes: Sequence[int], most: int = 6) -> str:
    """`4, 2×2, 1×3` is one block of size 4, two of size 2 and three of size 1."""
    parts = [f"{size}×{count}" if count > 1 else str(size) for size, count in sorted(Counter(sizes).items())[::-1]]
    return ", ".join(parts if len(parts) <= most else [*parts[: most - 1], "…", parts[-1]])


def gap_text(bound: Bound | None, reference: Bound | None) -> str:
    if not bound or not reference or bound.value is None or reference.value is None:
        return ""
    error = (bound.error or 0) + (reference.error or 0)
    return supported_digits(abs(reference.value - bound.value), error, most=3)


def bound_cells(bound: Bound | None) -> Row:
    return {
        "bound": str(bound or ""),
        "± error": f"{bound.error:.0e}" if bound and bound.error else "",
        "seconds": f"{bound.seconds:.2f}" if bound else "",
        "solver": (bound.solver or ("" if bound.status == "too_large" else "exact test")) if bound else "",
    }


def entry_cells(entry: Entry, unsolved: str = "") -> Row:
    sizes = {"largest block": entry.largest, "blocks": entry.blocks, "moments": entry.moments}
    cells = bound_cells(entry.bound)
    counts = {name: f"{size:,}" if size else "" for name, size in sizes.items()}
    reach = safe_digits(Fraction(min(entry.bound.box)), 1, 2) if entry.bound and entry.bound.box else ""
    return {"bound": cells["bound"] or unsolved, "holds for |x| ≤": reach, **counts, "seconds": cells["seconds"]}


def standing(report: Report, bound: Bound | None) -> str:
    if bound is None or bound.value is None:
        return ""
    return "proved" if report.is_proved(bound) else "numerical"


def bound_phrase(report: Report, bound: Bound) -> str:
    """Such as "proved bound -0.5278", "numerical bound 3" or "no bound". A proved number is true to its last digit."""
    if bound.value is None:
        return str(bound)
    sign, proved = report.problem.sign, report.proved
    if proved is None or not report.is_proved(bound):
        return f"numerical bound {bound}"
    return f"proved bound {bound if sign * Fraction(str(bound)) <= sign * proved else safe_digits(proved, sign)}"


def bound_rows(report: Report) -> list[Row]:
    def row(name: str, level: Level | None, bound: Bound | None, gap: str) -> Row:
        cells = bound_cells(bound)
        return {
            "relaxation": name,
            "bound": cells.pop("bound"),
            "± error": cells.pop("± error"),
            "standing": standing(report, bound),
            "gap to dense": gap,
            "largest block": f"{level.largest:,}" if level else "",
            "blocks": f"{level.count:,}" if level else "",
            "moments": f"{level.moments:,}" if level and level.moments else "",
            **cells,
        }

    rows = [row(f"k = {level.k}", level, level.bound, gap_text(level.bound, report.dense)) for level in report.levels]
    return rows + ([row("dense", report.dense_level, report.dense, "")] if report.dense or report.dense_level else [])


def bound_notes(report: Report) -> list[str]:
    """Each reason once, with the relaxations that it belongs to."""
    names: dict[str, list[str]] = {}
    for name, bound in [*((f"k = {level.k}", level.bound) for level in report.levels), ("Dense", report.dense)]:
        if bound and bound.reason and bound.reason not in report.verdict:
            names.setdefault(bound.reason, []).append(name)
    return [f"{', '.join(group)}: {reason}" for reason, group in names.items()]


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


def report_parts(report: Report) -> tuple[list[str], list[Row], list[str]]:
    """The lines above the table, its rows, and the lines below it."""
    problem = report.problem
    ending = f"stable at k = {report.stable_at}" if report.stable_at else f"not yet stable at k = {len(report.levels)}"
    facts = [counted(len(problem.variables), "variable"), counted(len(problem.constraints), "constraint")]
    facts += [f"relaxation order {report.order}", f"basis of {len(report.basis):,}", ending]
    goal = f"{problem.sense}imize {polynomial_label(problem.objective, problem.variables)}"
    if claim := problem.claim:
        left, right = (polynomial_label(side, problem.variables) for side in (claim.left, claim.right))
        goal = f"prove {left} {'≥' if claim.relation == '>=' else '≤'} {right}"
    lines = [goal, ", ".join(facts)]
    lines += [f"Note: {notice}" for notice in problem.notices]
    rows = bound_rows(report)
    if not any(level.bound for level in report.levels):
        for row, level in zip(rows, report.levels, strict=True):
            row["moment blocks (size×count)"] = size_summary(level.blocks[0])
            row["localizing blocks"] = size_summary([size for sizes in level.blocks[1:] for size in sizes])
        return lines, rows, []
    below = bound_notes(report)
    if point := report.best_point:
        value = supported_digits(point.value, point.error)
        below.append(f"Best point: {value} at {point_text(problem, point)}{nearness_text(point)}")
    if certificate := report.certificate:
        below.append(f"Proved in exact arithmetic ({report.certified}): {theorem_text(certificate)}")
        below += [identity] if problem.claim and (identity := identity_text(certificate)) else []
    elif report.certified and report.best_bound:
        below.append(report.certified)
    return lines, rows, [*below, report.verdict]
