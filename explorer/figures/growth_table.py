"""Writes the table of a growth study as HTML, CSV and LaTeX.

A growth study solves one problem at several values of a size parameter such as n. The table has a row for each size. A
series is one method, at one sparse order if it has those, and gets three columns: largest block, bound and time.
"""

import csv
import io
from html import escape
from typing import NamedTuple

from explorer.figures.export.tex_text import formula
from explorer.relaxation.studies.entry import Entry
from explorer.relaxation.studies.growth import Growth
from explorer.sparsity.options import OPTIONS, Options

COLUMNS = ("largest block", "bound", "seconds")
UNSOLVED = "not solved"
STANDING = "A bound with * is proved. The others are numerical: checked, but not proved."
_MOST_LINES, _LONGEST_LINE = 40, 200
"""The comments of a LaTeX file quote this many lines of the problem's text, and cut each line to this length."""


class _Cells(NamedTuple):
    """The three texts of one series at one size. `has_number` is false where `bound` holds words instead."""

    largest: str
    bound: str
    seconds: str
    has_number: bool = False
    is_proved: bool = False


def _cells(entry: Entry, unsolved: str) -> _Cells:
    """Returns the texts for one relaxation. `unsolved` stands in for a bound that has not been sought yet."""
    largest, bound = str(entry.largest or ""), entry.bound
    if bound is None:
        return _Cells(largest, unsolved, "")
    if bound.status == "too_large":
        return _Cells(largest, str(bound), "")
    if bound.value is None and bound.timed_out:
        return _Cells(largest, "out of time", f"{bound.seconds:.2f}")
    return _Cells(largest, str(bound), f"{bound.seconds:.2f}", bound.value is not None, bound.proved is not None)


def growth_notes(growth: Growth) -> list[str]:
    """Returns notes on why a size is left out, and why a series has no bound.

    Each kind of failure of a series is explained once, at the first size that has it.
    """
    notes = [f"{growth.name} = {size} is left out: {reason}" for size, reason in growth.left_out.items()]
    for column, series in enumerate(growth.series):
        first_notes: dict[str, str] = {}
        for size, row in growth.rows.items():
            if (bound := row[column].bound) and bound.value is None:
                first_notes.setdefault(bound.status, f"{series.title}, at {growth.name} = {size}: {bound.reason}")
        notes += first_notes.values()
    return notes


def growth_html(growth: Growth, unsolved: str) -> str:
    """Returns the table as HTML. `unsolved` stands in for a bound that has not been sought yet."""
    groups = "".join(f'<th scope="colgroup" colspan="3">{escape(one.title)}</th>' for one in growth.series)
    columns = "".join(f'<th scope="col">{name}</th>' for name in COLUMNS * len(growth.series))
    body = ""
    for size, row in growth.rows.items():
        body += f'<tr><th scope="row">{size}</th>'
        for cells in (_cells(entry, unsolved) for entry in row):
            star = "*" if cells.is_proved else ""
            body += f"<td>{cells.largest}</td><td>{escape(cells.bound)}<span>{star}</span></td><td>{cells.seconds}</td>"
        body += "</tr>"
    return (
        '<div class="tsp-table tsp-growth" tabindex="0"><table aria-label="Growth"><thead>'
        f'<tr><th scope="col" rowspan="2">{escape(growth.name)}</th>{groups}</tr><tr>{columns}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
    )


def growth_csv(growth: Growth) -> str:
    """Returns the table as CSV, a line for each size and series. No text starts like a spreadsheet's formula."""
    file = io.StringIO()
    sizes = ["largest_block", "blocks", "moments"]
    names = ["method", "sparse_order", *sizes, "status", "bound", "standing", "seconds", "solver", "reason"]
    writer = csv.DictWriter(file, ["size", *names])
    writer.writerow({"size": growth.name} | {name: name for name in names})
    for size, row in growth.rows.items():
        for series, entry in zip(growth.series, row, strict=True):
            record: dict[str, object] = {"size": size, "method": series.method, "status": "not_solved"}
            record |= {"largest_block": entry.largest, "blocks": entry.blocks, "moments": entry.moments}
            cells = _cells(entry, UNSOLVED)
            if series.has_orders:
                record["sparse_order"] = series.k
            if bound := entry.bound:
                record |= {"status": bound.status, "seconds": cells.seconds}
                record |= {"solver": bound.solver, "reason": bound.reason}
            if cells.has_number:
                standing = "proved" if cells.is_proved else "numerical"
                record |= {"bound": cells.bound, "standing": standing}
            writer.writerow(record)
    for size, reason in growth.left_out.items():
        writer.writerow({"size": size, "status": "left_out", "reason": f"Left out: {reason}"})
    return file.getvalue()


def _latex_cells(cells: _Cells) -> list[str]:
    """Returns the three texts as LaTeX, with a dash for an empty one, and a star after a proved bound."""
    bound = cells.bound
    if cells.has_number:
        number, _, exponent = bound.partition("e")
        if exponent:
            number += rf"\cdot 10^{{{int(exponent)}}}"
        bound = f"${number}$"
        if cells.is_proved:
            bound += r"\rlap{*}"
    return [cells.largest or "--", bound, cells.seconds or "--"]


def _latex_comments(growth: Growth, text: str, options: Options) -> list[str]:
    """Returns comment lines with the problem's text, its options and the notes.

    TeX reads nothing of a comment, so the user's text never becomes a command.
    """
    lines = text.splitlines()
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["..."]
    lines += [f"{one.parameter}: {one.value_in(options)}" for one in OPTIONS if one.value_in(options) != one.default]
    comments = []
    for line in (part for whole in [*lines, *growth_notes(growth)] for part in whole.splitlines()):
        if len(line) > _LONGEST_LINE:
            line = f"{line[:_LONGEST_LINE]} ..."
        comments.append(f"% {line}")
    return comments


def growth_latex(growth: Growth, text: str, options: Options) -> str:
    """Returns a LaTeX `article` with the table. It needs only graphicx, and quotes the problem's `text` in comments."""
    groups = [
        rf"\multicolumn{{3}}{{c|}}{{{one.title.replace(f'k = {one.k}', f'$k = {one.k}$')}}}" for one in growth.series
    ]
    rows = [
        [str(size), *(cell for entry in row for cell in _latex_cells(_cells(entry, UNSOLVED)))]
        for size, row in growth.rows.items()
    ]
    lines = [
        *_latex_comments(growth, text, options),
        r"\documentclass{article}",
        r"\usepackage{graphicx}",
        r"\begin{document}",
        r"\begin{table}",
        r"\centering",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{|r|{'rrr|' * len(growth.series)}}}",
        r"\hline",
        " & ".join(["", *groups]) + r" \\",
        " & ".join([f"${formula(growth.name)}$", *("mb", "bound", "time") * len(growth.series)]) + r" \\",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline",
        r"\end{tabular}}",
        rf"\caption{{The largest block (mb), the bound, and the time in seconds. {STANDING}}}",
        r"\end{table}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
