"""The options that a user can choose for a hierarchy, and the readers for those that are typed as text.

d is the relaxation order, k the sparse order, and G_k the chordal graph of order k, whose cliques are the blocks.
"""

import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple, get_args

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import counted, monomial_text
from explorer.algebra.problem import Problem
from explorer.formats.text.parser import parse
from explorer.sparsity.chordal import Extension
from explorer.sparsity.declaration import Declaration, Number, Switch, Text, Texts, Word, declare

EXTENSIONS: tuple[Extension, ...] = get_args(Extension)
Sparsity = Literal["terms", "variables", "both"]
SPARSITIES: tuple[Sparsity, ...] = get_args(Sparsity)
Join = Literal["constraints", "terms"]
BASES = ("newton", "standard", "reduced")
SPARSITY_NAMES = {"terms": "Terms", "variables": "Variables", "both": "Variables, then terms"}
_LONGEST_QUOTE = 40
"""A refusal quotes at most this many characters of what was typed."""


def _on_or_off(when_on: str, when_off: str) -> Callable[[bool], str]:
    """Returns the function that labels the value of a switch."""
    return lambda is_on: when_on if is_on else when_off


def _order_label(order: int | None) -> str:
    if not order:
        return "the lowest d"
    return f"d = {order}"


def _basis_label(basis: str | None) -> str:
    if basis and not basis.isalnum():
        return "typed basis"
    return f"{basis or 'automatic'} basis"


def _max_k_label(k: int | None) -> str:
    if not k:
        return "k until stable"
    return f"k up to {k}"


def _count_label(texts: Sequence[str], noun: str) -> str:
    """Returns a label such as "no edits", "1 edit" or "2 edits"."""
    if not texts:
        return f"no {noun}s"
    return counted(len(texts), noun)


@dataclass(frozen=True)
class Options:
    """Everything that decides the blocks of a hierarchy, besides the problem. Each field's `meaning` explains it.

    A new option is one more field here, at the end. `declaration.py` says what follows from it.
    """

    order: int | None = declare(
        None,
        Number(
            title="Order d",
            meaning="The relaxation order d: the degree of the standard basis. Under constraints a higher one is "
            "tighter and costlier. By default, the lowest that the degrees allow.",
            label=_order_label,
            placeholder="D",
            unset="lowest",
            offered=range(1, 21),
            most=100,
        ),
    )
    basis: str | None = declare(
        None,
        Text(
            title="Basis",
            meaning="The monomials that index the matrix: newton, standard, reduced, a member of the chain such as "
            "B2, or a list such as '1, x, x*y'. By default newton, or standard under constraints.",
            label=_basis_label,
            names_monomials=lambda basis: basis not in (None, *BASES),
            unset="auto",
            offered=BASES,
        ),
    )
    extension: Extension = declare(
        "min-fill",
        Word(
            title="Extension",
            meaning="How chords are chosen. Min-fill and min-degree add few; maximal completes each component (block "
            "TSSOS).",
            label=lambda extension: f"{extension} extension",
            words={extension: extension for extension in EXTENSIONS},
        ),
    )
    max_k: int | None = declare(
        None,
        Number(
            title="Max k",
            meaning="The last sparse order. By default the graphs grow until they are stable.",
            label=_max_k_label,
            placeholder="K",
            unset="stable",
            offered=range(1, 11),
            most=1000,
        ),
    )
    edits: tuple[str, ...] = declare(
        (),
        Texts(
            title="Edits",
            meaning="Monomials to join after the chords, such as 'x,y^2', or 'g1:x,y@2' for the graph of inequality 1 "
            "at k = 2. 'h:follow' lets the multipliers of the equalities follow the edited graph.",
            label=lambda edits: _count_label(edits, "edit"),
            parameter="edit",
            names_monomials=bool,
            placeholder="[gJ:]M1,M2,…[@K]",
        ),
    )
    sparsity: Sparsity = declare(
        "terms",
        Word(
            title="Sparsity",
            meaning="What splits the matrix. Terms: two monomials share a block only if the problem needs their "
            "product. Variables: one block for each group of variables that occur together, which suits real models. "
            "Both: each of those blocks is split again by terms.",
            label=lambda sparsity: SPARSITY_NAMES[sparsity].lower(),
            words=SPARSITY_NAMES,
        ),
    )
    first_order: bool = declare(
        False,
        Switch(
            title="First-order blocks",
            meaning="Each clique of variables also gets one block on 1 and its variables, such as {1, x, y}. The "
            "bound is then at least that of order d = 1.",
            label=_on_or_off("first-order blocks", "no first-order blocks"),
            is_about_cliques=True,
        ),
    )
    clique_orders: bool = declare(
        False,
        Switch(
            title="An order for each clique",
            meaning="Each clique of variables gets only the order that its own constraints need: 1 where they are "
            "quadratic, 2 where one is quartic. An order d above the lowest raises every clique's by as much.",
            label=_on_or_off("an order for each clique", "one order for all cliques"),
            is_about_cliques=True,
            can_act_on=lambda problem: problem.lowest_order > 1,
        ),
    )
    join: Join = declare(
        "constraints",
        Word(
            title="Variables joined by",
            meaning="What joins two variables. Constraints: a term of the objective, or any one constraint. Terms: "
            "only a term, of the objective or of a constraint. That gives smaller cliques, and a constraint that fits "
            "none of them holds only in the mean.",
            label=lambda join: f"joined by {join}",
            words={"constraints": "Constraints", "terms": "Terms only"},
            is_about_cliques=True,
            can_act_on=lambda problem: bool(problem.constraints),
        ),
    )
    together: tuple[str, ...] = declare(
        (),
        Texts(
            title="Your cliques",
            meaning="Variables to put into one clique of the full relaxation order, such as 'x,y,z'. Those of a "
            "constraint make it hold in more than the mean.",
            label=lambda cliques: f"{_count_label(cliques, 'clique')} of yours",
            names_monomials=bool,
            is_about_cliques=True,
            placeholder="X,Y,…",
        ),
    )
    multilinear: bool = declare(
        False,
        Switch(
            title="Multilinear",
            meaning="Works modulo the problem's own equalities x² = 1 and x² = x. No monomial then has such a variable "
            "twice, so the basis is smaller and more pairs share a product.",
            label=_on_or_off("multilinear", "not multilinear"),
            can_act_on=lambda problem: bool(BinaryVariables.of(problem)),
        ),
    )
    chords: tuple[str, ...] = declare(
        (),
        Texts(
            title="Your chords",
            meaning="Two monomials to join before the extension adds its chords, such as 'x,y^2', or 'g1:x,y@2' for "
            "the graph of inequality 1 at k = 2. The extension then adds only what is still needed.",
            label=lambda chords: f"{_count_label(chords, 'chord')} of yours",
            parameter="chord",
            names_monomials=bool,
            placeholder="[gJ:]M1,M2[@K]",
        ),
    )

    def __post_init__(self) -> None:
        for option in OPTIONS:
            declaration, value = option.declaration, option.value_in(self)
            if isinstance(declaration, Word) and value not in declaration.words:
                raise InputError(f"The {option.name} must be one of {', '.join(declaration.words)}.")
            if isinstance(declaration, Texts):
                # Callers may give a list, and options must be hashable.
                object.__setattr__(self, option.name, tuple(value))
        if self.max_k is not None and self.max_k < 1:
            raise InputError("The sparse order (max k) must be at least 1.")

    def order_for(self, problem: Problem) -> int:
        """Returns the relaxation order d for this problem. Raises `InputError` if the chosen one is too low or high."""
        if self.order is None:
            return problem.lowest_order
        if self.order < problem.lowest_order:
            raise InputError(
                f"The relaxation order {self.order} is too low: these degrees need at least {problem.lowest_order}."
            )
        if 2 * self.order > limits().degree:
            raise LimitError(f"The relaxation order passes the limit of {limits().degree // 2}. Try a lower one.")
        return self.order

    def binary_for(self, problem: Problem) -> BinaryVariables:
        """Returns the variables with x² = 1 or x² = x whose squares are reduced: none, unless `multilinear` is on."""
        if self.multilinear:
            return BinaryVariables.of(problem)
        return NO_BINARY

    def basis_for(self, problem: Problem) -> str:
        """Returns the choice of basis, with the default filled in: standard under constraints, and otherwise newton."""
        if self.basis == "newton" and problem.constraints:
            raise InputError("The Newton basis is wrong under constraints. Use the standard or the reduced basis.")
        if self.basis:
            return self.basis
        if problem.constraints:
            return "standard"
        return "newton"


class Option(NamedTuple):
    """One field of `Options`."""

    name: str
    default: Any
    declaration: Declaration

    @property
    def parameter(self) -> str:
        """Its name in a link."""
        return self.declaration.parameter or self.name

    @property
    def flag(self) -> str:
        return "--" + self.parameter.replace("_", "-")

    def value_in(self, options: Options) -> Any:
        return getattr(options, self.name)

    def label_in(self, options: Options) -> str:
        return self.declaration.label(self.value_in(options))

    def set_in(self, options: Options, value: Any) -> Options:
        """Returns a copy of the options in which this option has the given value."""
        return replace(options, **{self.name: value})


OPTIONS = tuple(Option(field.name, field.default, field.metadata["declaration"]) for field in fields(Options))


def flags_of(values: Mapping[str, Any]) -> str:
    """Returns the command-line flags that set these options to these values. A switch that is off needs none.

    >>> flags_of({"max_k": 1, "first_order": True, "clique_orders": False, "edits": ["x,y^2"]})
    "--max-k 1 --first-order --edit 'x,y^2'"
    """
    words: list[str] = []
    for name, value in values.items():
        option = next(option for option in OPTIONS if option.name == name)
        if isinstance(option.declaration, Texts):
            for text in value:
                words += [option.flag, text]
        elif value is True:
            words.append(option.flag)
        elif value:
            words += [option.flag, str(value)]
    return shlex.join(words)


def chain_position(basis: str) -> int | None:
    """Returns p if the basis is named "Bp", the p-th basis of Algorithm 4.1's chain, and otherwise None."""
    if re.fullmatch(r"B[1-9][0-9]{0,3}", basis):
        return int(basis[1:])
    return None


def read_monomial(text: str, problem: Problem) -> Monomial:
    """Reads one monomial in the problem's variables, in any spelling that a problem text allows."""
    return _read_monomial(text, problem.variables)


@lru_cache(maxsize=4096)
def _read_monomial(text: str, variables: tuple[str, ...]) -> Monomial:
    """Does the work of `read_monomial`. It is cached, since many edits name the same monomials."""
    declared = {name for name in variables if name.isalpha() or not re.fullmatch(r"\D+\d+", name)}
    shown = text.strip()[:_LONGEST_QUOTE]
    if declared:
        # Names other than those like x12 are declared, so that the parser reads them as it did in the problem.
        text = f"variables {' '.join(sorted(declared))}\n{text}"
    try:
        read = parse(text)
    except InputError as error:
        raise InputError(f"'{shown}' is not a monomial. {error.reason}") from None
    if list(read.objective.values()) != [1] or read.constraints:
        raise InputError(f"'{shown}' is not a monomial, such as 1 or x^2*y.")
    for name in read.variables:
        if name not in variables:
            raise InputError(f"'{shown}' is not a monomial of this problem: it has no variable {name}.")
    return tuple(sorted(variables.index(read.variables[v]) for v in next(iter(read.objective))))


def read_monomials(text: str, problem: Problem) -> list[Monomial]:
    """Reads monomials that are separated by commas, semicolons or lines. The comma in x[1,2] separates nothing."""
    parts = re.split(r",(?![^\[\]{}]*[\]}])|[;\n]", text)
    return [read_monomial(part, problem) for part in parts if part.strip()]


def read_clique(text: str, problem: Problem) -> set[int]:
    """Reads one entry of `Options.together`, such as "x,y,z", and returns the numbers of its variables."""
    monomials = read_monomials(text, problem)
    if not monomials or any(len(monomial) != 1 for monomial in monomials):
        raise InputError(f"The clique '{text[:_LONGEST_QUOTE]}' must list variables, as in x,y,z.")
    return {variable for (variable,) in monomials}


@dataclass(frozen=True)
class Edit:
    """A user's change to the graph G_k: its `monomials` are joined pairwise, after the chordal extension.

    The edit `h:follow` has no monomials. With it, the multipliers of the equalities at that k follow the edited G_k,
    where otherwise they follow G_(k-1).

    One of `Options.chords` is written in the same way, and goes in before the chords of the extension.
    """

    graph: int
    """0 for the moment graph, and j for the localizing graph of inequality j."""
    k: int
    monomials: tuple[Monomial, ...]

    @classmethod
    def read(cls, text: str, problem: Problem) -> "Edit":
        """Reads an edit that is written `[gJ:]m1,m2,…[@K]` or `h:follow[@K]`."""
        if follows := re.fullmatch(r"\s*h\s*:\s*follow\s*(?:@\s*([1-9][0-9]{0,3}))?\s*", text):
            return cls.of_multipliers(int(follows[1] or 1))
        edit = cls._read_listing(text, problem, "edit")
        if len(edit.monomials) < 2:
            shown = text[:_LONGEST_QUOTE]
            raise InputError(f"The edit '{shown}' must list two or more monomials, as in x,y^2 or g1:x,y@2.")
        return edit

    @classmethod
    def read_chord(cls, text: str, problem: Problem) -> "Edit":
        """Reads a chord that is written `[gJ:]m1,m2[@K]`."""
        chord = cls._read_listing(text, problem, "chord")
        if len(chord.monomials) != 2:
            shown = text[:_LONGEST_QUOTE]
            raise InputError(f"The chord '{shown}' must list two different monomials, as in x,y^2 or g1:x,y@2.")
        return chord

    @classmethod
    def _read_listing(cls, text: str, problem: Problem, kind: str) -> "Edit":
        """Reads `[gJ:]m1,m2,…[@K]`. The result has no monomials if the text has another form.

        `kind` is the word for the text in a refusal: "edit" or "chord".
        """
        match = re.fullmatch(r"\s*(?:g([0-9]{1,6})\s*:)?([^@]*)(?:@\s*([1-9][0-9]{0,3}))?\s*", text)
        if not match:
            return cls(0, 1, ())
        monomials = tuple(dict.fromkeys(read_monomials(match[2], problem)))
        if int(match[1] or 0) > len(problem.inequalities):
            shown = text[:_LONGEST_QUOTE]
            raise InputError(f"The {kind} '{shown}' names g{match[1]}, and there is no such inequality.")
        return cls(int(match[1] or 0), int(match[3] or 1), monomials)

    @classmethod
    def of_multipliers(cls, k: int) -> "Edit":
        """Returns the edit `h:follow`, which lets the equalities' multipliers follow the edited G_k."""
        return cls(0, k, ())

    @property
    def is_of_multipliers(self) -> bool:
        return not self.monomials

    def text(self, problem: Problem) -> str:
        """Returns the edit in the spelling that `read` takes."""
        text = ",".join(monomial_text(monomial, problem.variables) for monomial in self.monomials)
        if self.is_of_multipliers:
            text = "h:follow"
        if self.graph:
            text = f"g{self.graph}:{text}"
        if self.k > 1:
            text = f"{text}@{self.k}"
        return text
