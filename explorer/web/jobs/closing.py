"""The worker's tasks of Refine and Close the gap, two searches for a stronger relaxation.

Refine only adds edges. Close the gap may also add implied constraints and raise the order. Each relaxation on the way
is a stage, and is sent with a request by which the app can open it.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from explorer.algebra.errors import InputError
from explorer.algebra.printing import problem_text
from explorer.algebra.problem import Problem
from explorer.formats.files import format_of, read_text
from explorer.relaxation.certify.certificate_file import with_saved_derivation
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.step import Step
from explorer.relaxation.results.verdict import verdict
from explorer.web.jobs.analysis import Request, read_problem

if TYPE_CHECKING:
    from explorer.relaxation.studies.closing import Closing


@dataclass(frozen=True, eq=False)
class Way:
    """What a search has found so far: its stages, the best feasible point, and whether a bound meets that point."""

    stages: tuple[tuple[Step, Request], ...]
    """The first stage is the relaxation as the user asked for it."""
    point: Point | None
    is_closed: bool
    ending: str
    """A sentence on how the search ended. It is empty while the search goes on."""
    needs_time: bool
    """Whether a longer time limit could take the search further."""
    verdict: str
    certificate: Certificate | None
    """The exact certificate, for the problem as it was typed."""
    derivation: str
    """Why the last stage's constraints follow from that problem, as JSON. Empty if it adds none."""


@dataclass(frozen=True, eq=False)
class Refined:
    """The way by which Refine reached a relaxation, and the report of the hierarchy that it left."""

    way: Way
    before: BoundsReport

    @property
    def request(self) -> Request:
        """The request for the relaxation that Refine reached."""
        return self.way.stages[-1][1]


def for_problem_as_typed(certificate: Certificate, derivation: str) -> Certificate:
    """Returns a certificate for a search's last stage as one for the problem that the search began with."""
    if not derivation:
        return certificate
    return with_saved_derivation(certificate, json.loads(derivation))


def with_constraints(text: str, problem: Problem, lines: Sequence[str]) -> str:
    """Returns the problem's text with these inequalities added.

    The lines are appended to the user's own text if they are then read as meant. Otherwise the problem is printed anew.
    """
    if not lines:
        return text
    tail = "".join(f"  {line}\n" for line in lines)
    if not problem.constraints:
        tail = f"subject to\n{tail}"
    if format_of(text, "") == "text":
        with suppress(InputError):
            longer = f"{text.rstrip()}\n{tail}"
            read, count = read_text(longer), len(problem.inequalities)
            kept = read.variables, read.minimized, read.equalities, read.inequalities[:count]
            is_same = kept == (problem.variables, problem.minimized, problem.equalities, problem.inequalities)
            if is_same and len(read.inequalities) == count + len(lines):
                return longer
    return problem_text(problem) + tail


def search(progress: Callable[[str], None], request: Request, settings: Settings) -> Iterator[Way]:
    """Runs Close the gap, and yields the way so far whenever it has news."""
    from explorer.relaxation.studies.closing import close_gap

    for closing in close_gap(request.hierarchy(), settings, progress):
        yield _way_of(closing, request)


def refine(progress: Callable[[str], None], request: Request, settings: Settings) -> Iterator[Way]:
    """Runs Refine, and yields the way so far whenever it has news."""
    from explorer.relaxation.studies import closing

    options = closing.options_to_refine(read_problem(request.text), request.options)
    for stage in closing.refine(Request(request.text, options).hierarchy(), settings, progress):
        yield _way_of(stage, request)


def _way_of(closing: Closing, request: Request) -> Way:
    """Returns the state of a search in the form that is sent to the web process."""
    report, problem = closing.report, read_problem(request.text)
    stages = tuple(
        (step, Request(with_constraints(request.text, problem, step.constraints), step.options))
        for step in (closing.start, *report.steps)
    )
    derivation = ""
    if closing.derivation:
        derivation = json.dumps(closing.derivation.to_json(problem.variables))
    return Way(
        stages,
        report.best_point,
        closing.is_closed,
        closing.ending,
        closing.needs_time,
        verdict(report).text,
        report.certificate,
        derivation,
    )
