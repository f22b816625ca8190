"""The size of the largest block at k = 1 under each kind of sparsity, so that a user can choose between them.

This list of sizes is called the ladder. Its rungs are `dense` (no sparsity), `terms` (term sparsity), `variables`
(correlative sparsity) and `both`.
"""

from dataclasses import replace
from typing import Literal, NamedTuple

from explorer.algebra.errors import LimitError
from explorer.algebra.problem import Problem
from explorer.sparsity.chordal import Extension
from explorer.sparsity.clique_bases import clique_bases, lossless_monomials
from explorer.sparsity.cover import Cover, cover_problem, variable_extension
from explorer.sparsity.hierarchy import build
from explorer.sparsity.options import BASES, Options, Sparsity
from explorer.sparsity.ranking import same_sign_part


class BlockSize(NamedTuple):
    size: int
    relation: Literal["", "≤", "≥"] = ""
    """Empty if the size is exact. Otherwise the true size is at most (≤) or at least (≥) `size`."""

    def __str__(self) -> str:
        return f"{self.relation} {self.size:,}".strip()


Ladder = dict[Literal["dense"] | Sparsity, BlockSize]


def switched(options: Options, sparsity: Sparsity) -> Options:
    """Returns the options with another kind of sparsity.

    Edits, chords and a typed basis are dropped, since they name the monomials of the old kind's graphs.
    """
    basis = options.basis if options.basis in BASES else None
    return replace(options, sparsity=sparsity, basis=basis, edits=(), chords=())


def climb_ladder(problem: Problem, options: Options) -> Ladder:
    """Returns the largest block at k = 1 under each kind of sparsity. A kind that passes a limit is left out.

    Above d = 1 a basis in all variables is seldom built, so `dense` and `terms` may be only bounds on the size.

    Under `terms`, each sign type of a standard or Newton basis is a clique (Proposition 5.1).

    >>> from explorer.formats.text.parser import parse
    >>> chain = parse("minimize sum(x[i]^4 + x[i]*x[i+1] for i in 1:9) subject to x[10]^2 <= 1")
    >>> {kind: str(size) for kind, size in climb_ladder(chain, Options()).items()}
    {'dense': '66', 'terms': '≥ 11', 'variables': '6', 'both': '3'}
    """
    covers: dict[Extension, Cover] = {}

    def cover_for(sparsity: Sparsity) -> Cover:
        """Returns the cliques of variables. `variables` and `both` share them, unless their extensions differ."""
        chosen = switched(options, sparsity)
        extension = variable_extension(chosen)
        if extension not in covers:
            covers[extension] = cover_problem(problem, chosen)
        return covers[extension]

    is_standard = bool(problem.constraints) or options.basis == "standard"
    variables, order, binary = range(len(problem.variables)), options.order_for(problem), options.binary_for(problem)
    standard_size = binary.count_monomials(variables, order)
    ladder: Ladder = {"dense": BlockSize(standard_size)}
    if not is_standard:
        ladder["dense"] = BlockSize(standard_size, "≤")
    try:
        if order == 1 or binary:
            # At d = 1 the full basis is no more than the cliques' monomials together. Binary variables have no
            # squares in the basis, so sign types give no useful limit.
            ladder["terms"] = _measure_largest(problem, options, "terms")
        elif is_standard and options.basis in (None, "standard"):
            ladder["terms"] = BlockSize(binary.count_monomials(variables, order // 2), "≥")
        elif options.basis in (None, "newton"):
            cover = cover_for("both")
            shares = clique_bases(problem, cover, lossless_monomials(problem, cover))
            ladder["terms"] = BlockSize(len(same_sign_part(tuple(set().union(*shares)))), "≥")
    except LimitError:
        pass
    kinds: tuple[Sparsity, ...] = ("variables", "both")
    for kind in kinds:
        try:
            ladder[kind] = _measure_largest(problem, options, kind, cover_for(kind))
        except LimitError:
            continue
    return ladder


def _measure_largest(problem: Problem, options: Options, sparsity: Sparsity, cover: Cover | None = None) -> BlockSize:
    """Builds the hierarchy at k = 1 under this sparsity, and returns the size of its largest block."""
    return BlockSize(build(problem, replace(switched(options, sparsity), max_k=1), cover).patterns[0].largest)
