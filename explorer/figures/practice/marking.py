"""Checks a student's answer to a practice task, and gives the reason for each part that is right, wrong or missing.

An answer is a list of marks. A mark is an edge or a clique that the student chose, as a tuple of its nodes.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from explorer.algebra.printing import counted, monomial_label
from explorer.figures.canvas.inspection import inspect
from explorer.figures.canvas.notes import Jump
from explorer.figures.practice.tasks import Mark, Task
from explorer.sparsity.cycles import chordless_cycle


@dataclass(frozen=True)
class Finding:
    """The verdict on one mark, with its reason."""

    verdict: Literal["wrong", "missing", "cycle", "right"]
    """`cycle` is no verdict on a mark: it reports a cycle that still lacks a chord."""
    nodes: tuple[int, ...]
    """The mark, or the cycle's nodes in their order round it."""
    reason: str


@dataclass(frozen=True)
class Marking:
    """The verdict on a whole answer."""

    is_right: bool
    summary: str
    findings: list[Finding]
    """The mistakes come first."""


def is_right(task: Task, marks: Collection[Mark]) -> bool:
    """Whether the marks are a right and complete answer. For the chords, any chordal extension is one."""
    if task.kind == "chords":
        return not chordless_cycle(task.adjacency_with(marks))
    return set(marks) == set(task.answer)


def mark_answer(task: Task, marks: Sequence[Mark]) -> Marking:
    """Returns the verdict on an answer, with a finding for each mark. The marks must have passed `Task.possible`.

    >>> from explorer.figures.practice.tasks import tasks_of
    >>> from explorer.formats.text.parser import parse
    >>> from explorer.sparsity.hierarchy import build
    >>> marking = mark_answer(tasks_of(build(parse("1 + x + x^4")))["edges"], [(0, 1), (1, 2)])
    >>> marking.summary, marking.findings[0].reason
    ('Not yet: 1 right, 1 wrong, 1 missing.', 'x · x² = x³, which is no term of the problem and no square of a node.')
    """
    if task.kind == "chords":
        return _mark_chords(task, marks)
    answer = set(task.answer)
    wrong = [Finding("wrong", mark, _why_wrong(task, mark)) for mark in marks if mark not in answer]
    missing = [Finding("missing", mark, _why_right(task, mark)) for mark in task.answer if mark not in marks]
    right = [Finding("right", mark, _why_right(task, mark)) for mark in marks if mark in answer]
    if not wrong and not missing:
        return Marking(True, _success(task), right)
    counts = {"right": len(right), "wrong": len(wrong), "missing": len(missing)}
    summary = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
    return Marking(False, f"Not yet: {summary}.", [*wrong, *missing, *right])


def _success(task: Task) -> str:
    """Returns the summary for a right answer to any task but that of the chords."""
    count = len(task.answer)
    if task.kind == "edges":
        return f"Right: G₀ has {counted(count, 'edge')}."
    if task.kind == "cliques":
        return f"Right: {counted(count, 'maximal clique')}. Each is one block of the relaxation."
    if not count:
        return "Right: no missing pair has the product of an edge, so nothing is added."
    return f"Right: the support extension adds {counted(count, 'edge')}."


def _product(task: Task, ends: Mark) -> str:
    """Returns the product of a pair of nodes as an equation, such as x · xy = x²y."""
    (u, v), graph = ends, task.graph
    product = monomial_label(graph.binary.times(graph.nodes[u], graph.nodes[v]), task.hierarchy.problem.variables)
    return f"{task.label(u)} · {task.label(v)} = {product}"


def _why_right(task: Task, mark: Mark) -> str:
    """Returns why a mark belongs to the answer. For an edge it is the inspector's brief note, as plain text."""
    if task.kind == "cliques":
        if len(mark) == 1:
            return "This node has no edge, so it is a maximal clique by itself."
        return "Every two of these are joined, and no other node is joined to them all."
    note = inspect(task.hierarchy, 0, task.step, f"e:{mark[0]}:{mark[1]}", brief=True)
    assert note
    lines = ("".join(map(_plain_text, line.parts)) for line in note.lines)
    # The mark stands beside its reason, which need not name it again.
    reason = " ".join(lines).replace(f"{task.listed(mark)} ", "It ", 1)
    # A mark that is missing was not added, so the inspector's past tense would be false.
    return reason.replace("It was added by", "It comes from").removesuffix(".") + "."


def _plain_text(part: str | Jump) -> str:
    if isinstance(part, Jump):
        return part.text
    return part


def _why_wrong(task: Task, mark: Mark) -> str:
    """Returns why a mark is not in the answer. For a clique it names a missing edge, or a node that would fit."""
    if task.kind == "edges":
        return f"{_product(task, mark)}, which is no term of the problem and no square of a node."
    if task.kind == "support":
        return f"{_product(task, mark)}, and no edge of the given graph has that product."
    adjacency = task.adjacency_with()
    for u, v in combinations(mark, 2):
        if v not in adjacency[u]:
            return f"It is no clique: {task.label(u)} and {task.label(v)} are not joined."
    further = min(set.intersection(*(adjacency[node] for node in mark)))
    return f"It is a clique, but not a maximal one: {task.label(further)} is joined to all of it."


def cycle_finding(task: Task, chords: Collection[Mark]) -> Finding | None:
    """Returns a finding on a cycle that still lacks a chord, or None if these chords make the graph chordal."""
    cycle = chordless_cycle(task.adjacency_with(chords))
    if not cycle:
        return None
    way = " → ".join(map(task.label, [*cycle, cycle[0]]))
    return Finding("cycle", tuple(cycle), f"The cycle {way} has {len(cycle)} nodes, and no edge goes across it.")


def _mark_chords(task: Task, chords: Sequence[Mark]) -> Marking:
    """Returns the verdict on a student's chords. If they make the graph chordal, it says which are needed."""
    if cycle := cycle_finding(task, chords):
        return Marking(False, "Not yet: a cycle still lacks a chord.", [cycle])
    findings = []
    for chord in chords:
        cycle = cycle_finding(task, set(chords) - {chord})
        reason = "It is allowed, but not needed: the graph is chordal without it too."
        if cycle:
            way = " → ".join(map(task.label, [*cycle.nodes, cycle.nodes[0]]))
            reason = f"Without it, the cycle {way} would have no chord."
        findings.append(Finding("right", chord, reason))
    if not chords:
        return Marking(True, "Right: the graph is chordal as it is.", findings)
    return Marking(True, f"Right: with {counted(len(chords), 'chord')} the graph is chordal.", findings)
