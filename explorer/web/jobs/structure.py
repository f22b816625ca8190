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
    """The largest block and the basis size at k = 1 if x² = 1 or x² = x were used to reduce the monomials."""

    largest: int
    monomials: int


@dataclass(frozen=True)
class Structure:
    """The variable graph (correlative sparsity), and the cheaper options that the pages can offer."""

    subject: VariableSubject
    ladder: Ladder = field(default_factory=dict)
    """The largest block under each kind of sparsity. It is empty until known, or if the variables form one clique."""
    layouts: Layouts = field(default_factory=dict)
    """The node positions of the whole variable graph, if a page was waiting to draw it."""
    recommendation: Recommendation | None = None
    """Options with smaller blocks. Only the page knows the blocks in use, and so whether to offer them."""
    reduction: Reduction | None = None
    """None unless `can_reduce`."""

    @property
    def has_choices(self) -> bool:
        """Whether there are other options to offer: several cliques of variables, a recommendation or a reduction."""
        return len(self.subject.variable_cliques) > 1 or bool(self.recommendation or self.reduction)


def with_multilinear(options: Options) -> Options:
    """Returns the options with `multilinear` on. Edits and a typed basis go, since they may name a square."""
    return replace(switched(options, options.sparsity), multilinear=True)


def can_reduce(problem: Problem, options: Options) -> bool:
    """Whether the problem has binary variables that the options do not use yet."""
    return not options.multilinear and bool(BinaryVariables.of(problem))


def _stages(problem: Problem, options: Options) -> Iterator[Structure]:
    """Yields the variable graph alone, and then again with the choices, if any. One past a limit is left out."""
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
    """Yields the variable graph, and then the same with the choices of options.

    If the graph `is_drawn`, it comes with its layout, which as a separate job would compete with the term graphs.
    """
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
    """Returns the structure if it can be found within `INSTANT_LIMITS`. Otherwise None: a worker must find it."""
    try:
        with limited(INSTANT_LIMITS):
            *_, structure = _stages(quick_problem(request.text), request.options)
            if _is_whole(structure):
                return structure
            return None
    except LimitError:
        return None


def _is_whole(structure: Structure) -> bool:
    """Whether the structure is sure to have all its choices. The tight limits may have left one out."""
    problem, options = structure.subject.problem, structure.subject.options
    if structure.ladder and not {"variables", "both"} <= set(structure.ladder):
        return False
    if structure.reduction is None and can_reduce(problem, options):
        return False
    return structure.recommendation is not None or not needs_least_cliques(problem, options)
