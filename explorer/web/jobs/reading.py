"""Reading what the user typed or uploaded, before it replaces their problem."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.problem import Problem
from explorer.formats.files import decode, format_of, read_text
from explorer.formats.transcript import transcript
from explorer.sparsity.options import OPTIONS, Options
from explorer.web.jobs.analysis import Request, quick_problem, read_problem


class Kinship(Enum):
    """What a new problem shares with the one before it."""

    SAME_TERMS = auto()
    """Only coefficients differ, so the graphs are the same."""
    SAME_VARIABLES = auto()
    """The variables are the same, and so are the numbers of inequalities and equalities."""
    NONE = auto()


class Reading(NamedTuple):
    """What reading a newly typed text found out."""

    options: Options
    """The options of the problem before, as far as they make sense for the new one."""
    kinship: Kinship


class Imported(NamedTuple):
    text: str
    """Problem text, with what had to be assumed as comments."""
    is_model: bool
    """Whether the file was in another format."""


def options_for_another(options: Options, has_constraints: bool) -> Options:
    """Returns the options for a new problem: without those that name monomials, or a basis that it rules out."""
    for option in OPTIONS:
        if option.declaration.names_monomials(option.value_in(options)):
            options = option.set_in(options, option.default)
    if has_constraints and options.basis == "newton":
        options = replace(options, basis=None)
    return options


def read_draft(_: Callable[[str], None], draft: Request, text_before: str) -> Iterator[Reading]:
    """Yields the reading of a typed text. `draft` has the new text, and the options of the problem before."""
    yield _reading(draft, text_before, read_problem)


def quick_reading(draft: Request, text_before: str) -> Reading | None:
    """Returns the reading if the web process can make it quickly. Otherwise None: a worker must make it."""
    try:
        return _reading(draft, text_before, quick_problem)
    except LimitError:
        return None


def _reading(draft: Request, text_before: str, read: Callable[[str], Problem]) -> Reading:
    """Reads both texts with `read`, and returns which options carry over and how alike the two problems are."""
    problem = read(draft.text)
    try:
        kinship = _kinship(problem, read(text_before))
    except InputError:
        kinship = Kinship.NONE
    if kinship is Kinship.SAME_TERMS:
        return Reading(draft.options, kinship)
    options = options_for_another(draft.options, bool(problem.constraints))
    if options.order is not None and options.order < problem.lowest_order:
        options = replace(options, order=None)
    return Reading(options, kinship)


def _kinship(problem: Problem, before: Problem) -> Kinship:
    if _shape(before) != _shape(problem):
        return Kinship.NONE
    if _terms(before) == _terms(problem):
        return Kinship.SAME_TERMS
    return Kinship.SAME_VARIABLES


def _shape(problem: Problem) -> tuple[object, ...]:
    return problem.variables, len(problem.inequalities), len(problem.equalities)


def _terms(problem: Problem) -> list[object]:
    """Returns the supports of the objective and the constraints. The objective's always includes the constant."""
    return [{(), *problem.objective}, *map(set, problem.constraints)]


def import_file(_: Callable[[str], None], data: bytes, name: str) -> Iterator[Imported]:
    """Yields an uploaded file as problem text. A model in another format is translated."""
    text, notices = decode(data)
    is_model = format_of(text, name) != "text"
    if is_model:
        problem = read_text(text, name, notices)
        text, notices = transcript(problem), list(problem.notices)
    yield Imported("".join(f"# {notice}\n" for notice in notices) + text, is_model)
