"""A problem's variable graph, and its largest block under each kind of sparsity. Neither waits for the term graphs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from explorer.algebra.errors import LimitError
from explorer.algebra.limits import limited
from explorer.algebra.problem import Problem
from explorer.caching import bounded_cache
from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.picture import Picture
from explorer.figures.canvas.subjects import VariableSubject
from explorer.sparsity.ladder import Ladder, climb_ladder
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import INSTANT_LIMITS, Request, quick_problem, read_problem
from explorer.web.jobs.layouts import Layouts


@dataclass(frozen=True)
class Structure:
    subject: VariableSubject
    ladder: Ladder = field(default_factory=dict)
    """Empty until it is known, and where the variables form one clique, so that there is nothing to choose."""
    layouts: Layouts = field(default_factory=dict)
    """That of the whole graph, if a page was waiting for it."""


def _stages(problem: Problem, options: Options) -> Iterator[Structure]:
    structure = Structure(VariableSubject.of(problem, options))
    yield structure
    if len(structure.subject.variable_cliques) > 1:
        yield replace(structure, ladder=climb_ladder(problem, options))


def find_structure(progress: Callable[[str], None], request: Request, is_drawn: bool) -> Iterator[Structure]:
    """A graph that is to be drawn comes with its layout, which would otherwise compete with all that follows it."""
    progress("joining the variables")
    layouts: Layouts = {}
    for structure in _stages(read_problem(request.text), request.options):
        subject = structure.subject
        if is_drawn and not layouts and subject.problem.variables:
            outline = Picture.of(subject, 0, part_of(subject, 0), "monomials").outline
            layouts = {(outline,): [layout(outline)]}
        yield replace(structure, layouts=layouts)


@bounded_cache(megabytes=4)
def quick_structure(request: Request) -> Structure | None:
    """Made in the web process if tight limits show it to be quick. Otherwise None: that is a job for a worker."""
    try:
        with limited(INSTANT_LIMITS):
            *_, structure = _stages(quick_problem(request.text), request.options)
    except LimitError:
        return None
    is_whole = not structure.ladder or {"variables", "both"} <= set(structure.ladder)
    return structure if is_whole else None
