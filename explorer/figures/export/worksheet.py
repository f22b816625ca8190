"""Writes a worksheet, or its solutions, as one HTML file to print.

It has the four tasks of the Practice page: the edges of G₀, the chords, the maximal cliques, and the support extension.
"""

from collections.abc import Sequence
from html import escape

from explorer.algebra.printing import polynomial_label
from explorer.algebra.problem import Problem
from explorer.figures.canvas.bundle import canvas_file
from explorer.figures.export.drawings import paint
from explorer.figures.export.shapes import read_still
from explorer.figures.export.svg import svg_text
from explorer.figures.practice.board import board_of
from explorer.figures.practice.marking import mark_answer
from explorer.figures.practice.tasks import WORDING, Kind, Mark, Task, tasks_of
from explorer.sparsity.hierarchy import Hierarchy

_ON_PAPER: dict[Kind, str] = {
    "edges": "",
    "chords": "Copy your G₀ first, and draw the chords dashed. The result is G₁.",
    "cliques": "List those of your G₁. What is the size of the largest block?",
    "support": "Copy your G₁ first, and draw the new edges dotted.",
}
"""What is added to each instruction on paper. No picture there has an edge, which would answer the task before it."""
_ONE_OF_MANY = "Any chordal extension is right. Tasks 3 and 4 are solved for this one, and differ for another."


def worksheet_html(hierarchy: Hierarchy, title: str, has_solutions: bool) -> str:
    """Returns the worksheet, or with `has_solutions` the sheet of solutions. Those use the hierarchy's own chords."""
    tasks = list(tasks_of(hierarchy).values())
    heading, write = escape(title), _question
    if has_solutions:
        heading, write = f"{heading}: solutions", _solution
    sections = (
        f"<section><h2>{number}. {WORDING[task.kind].title}</h2>{write(task)}</section>"
        for number, task in enumerate(tasks, start=1)
    )
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        f"<title>{heading}</title>\n<style>{canvas_file('worksheet.css')}</style>\n<h1>{heading}</h1>",
        f'<p class="problem">{"<br>".join(map(escape, _statement(hierarchy.problem)))}</p>',
        f"<p>Its terms are {escape(', '.join(tasks[0].terms))}. The nodes are the monomials of the basis.</p>",
    ]
    if hierarchy.binary:
        lines.append(f"<p>Products are reduced by {escape(hierarchy.binary.rules)}.</p>")
    return "\n".join([*lines, "<main>", *sections, "</main>\n</html>\n"])


def _statement(problem: Problem) -> list[str]:
    """Returns the problem in full as plain text: a line for the objective, and one for any constraints."""
    objective, *constraints = (
        polynomial_label(polynomial, problem.variables, most=len(polynomial) + 2)
        for polynomial in (problem.objective, *problem.constraints)
    )
    relations = [*("≥ 0" for _ in problem.inequalities), *("= 0" for _ in problem.equalities)]
    for position in problem.strict:
        relations[position] = "> 0"
    lines = [f"{problem.sense.capitalize()}imize {objective}"]
    if constraints:
        lines.append("subject to " + ", ".join(map(" ".join, zip(constraints, relations, strict=True))))
    return lines


def _question(task: Task) -> str:
    """Returns the HTML that sets a task: its instruction, and the bare nodes to draw on or lines to write on."""
    space = '<div class="lines"></div>'
    if task.kind != "cliques":
        space = _figure(task, [], shows_given=False)
    return f"<p>{WORDING[task.kind].instruction} {_ON_PAPER[task.kind]}</p>{space}"


def _solution(task: Task) -> str:
    """Returns the HTML that solves a task: a summary, the graph with the answer, and the reason for each part of it."""
    marking = mark_answer(task, task.answer)
    summary = marking.summary.removeprefix("Right: ")
    summary = summary[0].upper() + summary[1:]
    if task.kind == "chords" and task.answer:
        summary += f" {_ONE_OF_MANY}"
    items = []
    for finding in marking.findings:
        reason = finding.reason
        if task.kind == "cliques":
            reason = f"A block of size {len(finding.nodes)}."
        items.append(f"<li><b>{escape(task.listed(finding.nodes))}</b> {escape(reason)}</li>")
    return f"<p>{escape(summary)}</p>{_figure(task, task.answer, shows_given=True)}<ul>{''.join(items)}</ul>"


def _figure(task: Task, marks: Sequence[Mark], shows_given: bool) -> str:
    """Returns the task's graph as SVG, with these edges or cliques marked, and its given edges if `shows_given`."""
    board = board_of(task)
    if not shows_given:
        board["given"] = []
    page, _ = paint("practiceStill", {"board": board, "marks": marks}, "practice_still.js")
    return svg_text(read_still(page, WORDING[task.kind].title))
