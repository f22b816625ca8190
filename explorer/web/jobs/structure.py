"""A problem's variable graph, and what other options would do to its blocks. Neither waits for the term graphs."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from explorer.algebra.binary import BinaryVariables
from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limited
from explorer.algebra.problem import Problem
from explorer.caching import bounded_cache
from explorer.figures.canvas.layout.frames import layout
from explorer.figures.canvas.parts import part_of
from explorer.figures.canvas.picture import Picture
from explorer.figures.canvas.subjects import VariableSubject
from explorer.sparsity.hierarchy import build
from explorer.sparsity.ladder import Ladder, climb_ladder, switched
from explorer.sparsity.options import Options
from explorer.sparsity.recommendation import Recommendation, needs_least_cliques, recommend
from explorer.web.jobs.analysis import INSTANT_LIMITS, Request, quick_problem, read_problem
from explorer.web.jobs.layouts import Layouts


@dataclass(frozen=True)
class Reduction:
    """The relaxation at k = 1 under `multilinear`."""

    largest: int
    monomials: int


@dataclass(frozen=True)
class Structure:
    subject: VariableSubject
    ladder: Ladder = field(default_factory=dict)
    """Empty until it is known, and where the variables form one clique, so that there is nothing to choose."""
    layouts: Layouts = field(default_factory=dict)
    """That of the whole graph, if a page was waiting for it."""
    recommendation: Recommendation | None = None
    """Whether it is worth offering depends on the blocks in use, which only the page learns."""
    reduction: Reduction | None = None
    """None unless `can_reduce`."""

    @property
    def has_choices(self) -> bool:
        """Whether a page that shows term graphs has anything to say about it."""
        return len(self.subject.variable_cliques) > 1 or bool(self.recommendation or self.reduction)


def with_multilinear(options: Options) -> Options:
    """Edits and a typed basis are left behind, since they may name monomials with a square."""
    return replace(switched(options, options.sparsity), multilinear=True)


def can_reduce(problem: Problem, options: Options) -> bool:
    """Whether the problem has binary variables that the options do not use yet."""
    return not options.multilinear and bool(BinaryVariables.of(problem))


def _stages(problem: Problem, options: Options) -> Iterator[Structure]:
    """The graph, and then the choices. One that passes a limit is left out."""
    structure = Structure(VariableSubject.of(problem, options))
    yield structure
    if len(structure.subject.variable_cliques) > 1:
        structure = replace(structure, ladder=climb_ladder(problem, options))
    structure = replace(structure, recommendation=recommend(problem, options))
    if can_reduce(problem, options):
        with suppress(InputError):
            reduced = build(problem, replace(with_multilinear(options), max_k=1))
            structure = replace(structure, reduction=Reduction(reduced.patterns[0].largest, len(reduced.basis)))
    if structure.has_choices:
        yield structure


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
            return structure if _is_whole(structure) else None
    except LimitError:
        return None


def _is_whole(structure: Structure) -> bool:
    """False if tight limits may have left out a choice."""
    problem, options = structure.subject.problem, structure.subject.options
    if structure.ladder and not {"variables", "both"} <= set(structure.ladder):
        return False
    if structure.reduction is None and can_reduce(problem, options):
        return False
    return structure.recommendation is not None or not needs_least_cliques(problem, options)
