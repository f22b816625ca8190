"""The constraints and summands of a problem as they were typed: the things that a user can change."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Literal, NamedTuple

from explorer.algebra.errors import Place
from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Rational

Terms = Mapping[Monomial, Rational]
_LONGEST_QUOTE = 44


class Span(NamedTuple):
    """A stretch of the input, from its first character to the place after its last."""

    start: Place
    end: Place


@dataclass(frozen=True, slots=True)
class TypedPart:
    """One constraint, or one summand of the objective.

    A family `… for i in 1:n`, a chain `0 <= x <= 1` and a `sum(…)` are each one part, however much they expand to.
    """

    kind: Literal["constraint", "bound", "summand"]
    """A bound is a constraint that only compares single variables with numbers."""
    name: str = ""
    text: str = ""
    """The formula as it was typed. It is empty where the format has no formulas."""
    span: Span | None = None
    inequalities: tuple[int, ...] = ()
    equalities: tuple[int, ...] = ()
    """These two hold a constraint's positions in `Problem.inequalities` and in `Problem.equalities`."""
    terms: Terms = field(default_factory=dict)
    """What a summand adds to the objective, with its sign. The objective is the sum of these over all summands."""
    instances: tuple[str, ...] = ()
    """For a family, the counters behind each inequality and then each equality: `i = 3`."""
    cancelled: Mapping[tuple[str, ...], Rational] = field(default_factory=dict)
    """A summand's further terms, by the names of their factors. Each has a variable that cancels between summands."""

    @property
    def line(self) -> int | None:
        """The line of the input on which the part starts, if that is known."""
        return self.span.start.line if self.span else None

    @property
    def quote(self) -> str:
        """The text on one line, without its middle if it is long."""
        text = " ".join(self.text.split())
        if len(text) <= _LONGEST_QUOTE:
            return text
        tail = _LONGEST_QUOTE // 3
        return f"{text[: _LONGEST_QUOTE - tail - 1]}…{text[-tail:]}"

    @property
    def label(self) -> str:
        """Plain text that tells the user which part is meant.

        >>> TypedPart("constraint", "e3", "x*y = 1", Span(Place(12, 1), Place(12, 8))).label
        'constraint e3, line 12'
        >>> TypedPart("summand", text="(x + y)^4").label
        'summand (x + y)^4'
        """
        called = f"{self.kind} {self.name or self.quote}".strip()
        if self.kind == "summand" and not self.name and not self.text:
            called = "the objective"
        if self.span:
            return f"{called}, line {self.line}"
        return called


class Lines:
    """Converts between offsets into a text and its lines and columns, without counting the lines anew each time."""

    def __init__(self, text: str) -> None:
        self._starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._starts, offset)
        return Place(line, offset - self._starts[line - 1] + 1)

    def span(self, start: int, end: int) -> Span:
        return Span(self.place(start), self.place(end))

    def offset(self, place: Place) -> int:
        return self._starts[place.line - 1] + place.column - 1


def is_bound(polynomial: Terms) -> bool:
    """Whether the polynomial is linear and has one variable, so that a constraint on it bounds that variable."""
    return len(polynomial) <= 2 and [len(monomial) for monomial in polynomial if monomial] == [1]


class ConstraintList:
    """Collects the constraints of an input while it is read, numbered as the problem will number them."""

    def __init__(self) -> None:
        self.inequalities: list[Terms] = []
        self.equalities: list[Terms] = []
        self.strict: set[int] = set()
        """The positions of the inequalities that were typed with < or >."""
        self.parts: list[TypedPart] = []

    def add(
        self,
        rows: Iterable[tuple[str, Terms]],
        name: str = "",
        text: str = "",
        span: Span | None = None,
        instances: tuple[str, ...] = (),
    ) -> None:
        """Adds one typed constraint, which may expand to many rows.

        A row is a relation (`>=`, `>`, `=` or `==`) and the polynomial that stands in it to 0. For a family,
        `instances` has the counters' values for each row, as in `i = 3`.
        """
        rows = list(rows)
        first_inequality, first_equality = len(self.inequalities), len(self.equalities)
        for relation, polynomial in rows:
            if relation == ">":
                self.strict.add(len(self.inequalities))
            if relation.startswith("="):
                self.equalities.append(polynomial)
            else:
                self.inequalities.append(polynomial)
        if not rows:
            return
        if instances:
            # A part lists its inequalities before its equalities.
            are_equalities = [relation.startswith("=") for relation, _ in rows]
            ordered = sorted(zip(are_equalities, instances, strict=True), key=itemgetter(0))
            instances = tuple(instance for _, instance in ordered)
        kind: Literal["constraint", "bound"] = "constraint"
        if all(is_bound(row) for _, row in rows):
            kind = "bound"
        inequalities = tuple(range(first_inequality, len(self.inequalities)))
        equalities = tuple(range(first_equality, len(self.equalities)))
        self.parts.append(TypedPart(kind, name, text, span, inequalities, equalities, instances=instances))
