"""A student's answers on the Practice page. The browser's tab keeps them, and a link never does: links are shared."""

from typing import Any, NamedTuple

Marks = tuple[tuple[int, ...], ...]
"""The edges or cliques that the student has marked, each as the numbers of its nodes."""
_MOST_ATTEMPTS, _MOST_MARKS = 24, 300


class Attempt(NamedTuple):
    task: str
    """The task's name."""
    marks: Marks = ()
    checked: Marks | None = None
    """The marks as they were last checked."""


def attempt_at(attempts: tuple[Attempt, ...], task: str) -> Attempt:
    """The attempt at the task with this name, or an empty one."""
    return next((attempt for attempt in attempts if attempt.task == task), Attempt(task))


def with_attempt(attempts: tuple[Attempt, ...], attempt: Attempt) -> tuple[Attempt, ...]:
    """The attempts with this one last, in place of any at the same task. The oldest are forgotten."""
    others = (other for other in attempts if other.task != attempt.task)
    return (*others, attempt)[-_MOST_ATTEMPTS:]


def read_marks(value: object) -> Marks | None:
    """The marks in a list of lists of whole numbers, or None if the browser has sent anything else."""
    if not isinstance(value, list) or len(value) > _MOST_MARKS:
        return None
    if not all(isinstance(mark, list) and all(type(node) is int for node in mark) for mark in value):
        return None
    return tuple(map(tuple, value))


def read_attempts(rows: list[Any]) -> tuple[Attempt, ...]:
    """The attempts that JSON has made into lists. Raises a ValueError or a TypeError if those are damaged."""
    rows = rows[-_MOST_ATTEMPTS:]
    return tuple(Attempt(str(task), read_marks(marks) or (), read_marks(checked)) for task, marks, checked in rows)
