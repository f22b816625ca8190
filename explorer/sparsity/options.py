"""What a user can choose about a hierarchy."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import monomial_text
from explorer.algebra.problem import Problem
from explorer.formats.text.parser import parse
from explorer.sparsity.chordal import Extension

EXTENSIONS: tuple[Extension, ...] = get_args(Extension)
Sparsity = Literal["terms", "variables", "both"]
SPARSITIES: tuple[Sparsity, ...] = get_args(Sparsity)
BASES = ("newton", "standard", "reduced")


@dataclass(frozen=True)
class Options:
    order: int | None = None
    """The relaxation order d."""
    basis: str | None = None
    """One of BASES, a member of the chain such as B2, or a list of monomials."""
    extension: Extension = "min-fill"
    max_k: int | None = None
    """The last sparse order."""
    edits: tuple[str, ...] = ()
    sparsity: Sparsity = "terms"
    """`terms` is the paper's hierarchy, `variables` is correlative sparsity, and `both` is CS-TSSOS."""
    first_order: bool = False
    """Whether each clique of variables also gets a dense block on 1 and its variables."""
    clique_orders: bool = False
    """Whether each clique of variables gets only the relaxation order that its own degrees need.

    An `order` above the problem's lowest raises every clique's by as much.
    """

    def __post_init__(self) -> None:
        if self.sparsity not in SPARSITIES:
            raise InputError(f"The sparsity must be one of {', '.join(SPARSITIES)}.")
        if self.extension not in EXTENSIONS:
            raise InputError(f"The extension must be one of {', '.join(EXTENSIONS)}.")
        if self.max_k is not None and self.max_k < 1:
            raise InputError("The sparse order (max k) must be at least 1.")

    def order_for(self, problem: Problem) -> int:
        if self.order is None:
            return problem.lowest_order
        if self.order < problem.lowest_order:
            raise InputError(
                f"The relaxation order {self.order} is too low: these degrees need at least {problem.lowest_order}."
            )
        if 2 * self.order > limits().degree:
            raise LimitError(f"The relaxation order passes the limit of {limits().degree // 2}. Try a lower one.")
        return self.order

    def basis_for(self, problem: Problem) -> str:
        if self.basis == "newton" and problem.constraints:
            raise InputError("The Newton basis is wrong under constraints. Use the standard or the reduced basis.")
        return self.basis or ("standard" if problem.constraints else "newton")


def chain_position(basis: str) -> int | None:
    """2 for B2."""
    return int(basis[1:]) if re.fullmatch(r"B[1-9][0-9]{0,3}", basis) else None


def read_monomial(text: str, problem: Problem) -> Monomial:
    """One monomial in the problem's variables, in any spelling of the problem text."""
    letters = {name for name in problem.variables if name.isalpha() or not re.fullmatch(r"\D+\d+", name)}
    shown = text.strip()[:40]
    try:
        read = parse(f"variables {' '.join(sorted(letters))}\n{text}" if letters else text)
    except InputError as error:
        raise InputError(f"'{shown}' is not a monomial. {error.reason}") from None
    if list(read.objective.values()) != [1] or read.constraints:
        raise InputError(f"'{shown}' is not a monomial, such as 1 or x^2*y.")
    for name in read.variables:
        if name not in problem.variables:
            raise InputError(f"'{shown}' is not a monomial of this problem: it has no variable {name}.")
    return tuple(sorted(problem.variables.index(read.variables[v]) for v in next(iter(read.objective))))


def read_monomials(text: str, problem: Problem) -> list[Monomial]:
    parts = re.split(r",(?![^\[\]{}]*[\]}])|[;\n]", text)
    return [read_monomial(part, problem) for part in parts if part.strip()]


@dataclass(frozen=True)
class Edit:
    """Joins some nodes of a graph pairwise, after the chords of G_k: two make a chord, more a clique."""

    graph: int
    k: int
    monomials: tuple[Monomial, ...]

    @classmethod
    def read(cls, text: str, problem: Problem) -> "Edit":
        """From `[gJ:]m1,m2,…[@K]`."""
        match = re.fullmatch(r"\s*(?:g([0-9]{1,6})\s*:)?([^@]*)(?:@\s*([1-9][0-9]{0,3}))?\s*", text)
        monomials = tuple(dict.fromkeys(read_monomials(match[2], problem))) if match else ()
        if not match or len(monomials) < 2:
            raise InputError(f"The edit '{text[:40]}' must list two or more monomials, as in x,y^2 or g1:x,y@2.")
        if int(match[1] or 0) > len(problem.inequalities):
            raise InputError(f"The edit '{text[:40]}' names g{match[1]}, and there is no such inequality.")
        return cls(int(match[1] or 0), int(match[3] or 1), monomials)

    def text(self, problem: Problem) -> str:
        members = ",".join(monomial_text(monomial, problem.variables) for monomial in self.monomials)
        return (f"g{self.graph}:" if self.graph else "") + members + (f"@{self.k}" if self.k > 1 else "")
