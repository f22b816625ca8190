"""The constraints and summands of a problem as they were typed: the things that a user can change."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from explorer.algebra.errors import Place
from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Rational

Terms = Mapping[Monomial, Rational]
_LONGEST_QUOTE = 44


class Span(NamedTuple):
    """From a first character to the place after the last."""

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
    """Empty where the format has no formulas."""
    span: Span | None = None
    inequalities: tuple[int, ...] = ()
    equalities: tuple[int, ...] = ()
    """Positions in the problem's fields of these names."""
    terms: Terms = field(default_factory=dict)
    """What a summand adds to the objective. The summands add up to it."""
    instances: tuple[str, ...] = ()
    """For a family, the counters behind each inequality and then each equality: `i = 3`."""
    cancelled: Mapping[tuple[str, ...], Rational] = field(default_factory=dict)
    """A summand's further terms, by the names of their factors. Each has a variable that cancels between summands."""

    @property
    def line(self) -> int | None:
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
        return f"{called}, line {self.line}" if self.span else called


class Lines:
    """Turns offsets into places, without counting the lines anew each time."""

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
    """Whether it is linear, and in one variable."""
    return len(polynomial) <= 2 and [len(monomial) for monomial in polynomial if monomial] == [1]


class ConstraintList:
    """A reader's constraints, numbered as the problem will number them."""

    def __init__(self) -> None:
        self.inequalities: list[Terms] = []
        self.equalities: list[Terms] = []
        self.strict: set[int] = set()
        self.parts: list[TypedPart] = []

    def add(
        self,
        rows: Iterable[tuple[str, Terms]],
        name: str = "",
        text: str = "",
        span: Span | None = None,
        instances: tuple[str, ...] = (),
    ) -> None:
        """Adds one typed constraint. Each row is a polynomial that is `>=`, `>` or `=` 0, and may have an instance."""
        rows = list(rows)
        first_inequality, first_equality = len(self.inequalities), len(self.equalities)
        for relation, polynomial in rows:
            if relation == ">":
                self.strict.add(len(self.inequalities))
            (self.equalities if relation[0] == "=" else self.inequalities).append(polynomial)
        if not rows:
            return
        if instances:
            by_kind = sorted(zip(rows, instances, strict=True), key=lambda pair: pair[0][0][0] == "=")
            instances = tuple(instance for _, instance in by_kind)
        kind: Literal["constraint", "bound"] = "bound" if all(is_bound(row) for _, row in rows) else "constraint"
        inequalities = tuple(range(first_inequality, len(self.inequalities)))
        equalities = tuple(range(first_equality, len(self.equalities)))
        self.parts.append(TypedPart(kind, name, text, span, inequalities, equalities, instances=instances))
