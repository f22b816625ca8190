"""The statements of a model, followed up to its last solve."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.polynomial import Rational
from explorer.algebra.printing import number_text
from explorer.algebra.problem import Problem, Sense
from explorer.algebra.sources import ConstraintList, Lines, Span, TypedPart
from explorer.formats.arithmetic import Comparison, Value, constant
from explorer.formats.gams.directives import Directives
from explorer.formats.gams.expressions import WORD, Expressions
from explorer.formats.gams.statements import split_statements
from explorer.formats.naming import usable_names
from explorer.formats.text.lexer import Source

_DECLARATION = re.compile(r"(?i)(?:(\w+)\s+(?=var))?(variable|equation|scalar|parameter|model)s?(?![\w.])")
_ITEM = re.compile(rf"(?:^|(?<=[,\n/]))[^\S\n]*+(?P<name>{WORD})(?P<text>[^,\n/]*+)(?:\s*+/(?P<data>[^/]*+)/)?")
_EQUATION = re.compile(rf"({WORD})\s*\.\.")
_ASSIGNMENT = re.compile(rf"({WORD})(?:\s*\.\s*(\w+))?\s*=")
_SKIPPED = re.compile(r"(?i)(?:options?(?![^;]*\b(?:clear|kill)\s*=)|display|abort|files?|put\w*|execute_unload)\b")
_SOLVE = re.compile(r"(?i)solve\s+(\w+)")
_GOAL = re.compile(r"(?i)\b(min|max)(?:imi[sz](?:ing|e))?\s+(\w+)")
_RELAXED = re.compile(r"(?i)\br(?:mip|minlp|miqcp)\b")
_TYPES: dict[str, tuple[Rational | None, Rational | None]] = {
    "free": (None, None),
    "positive": (0, None),
    "nonnegative": (0, None),
    "negative": (None, 0),
    "binary": (0, 1),
    "integer": (0, None),
}


@dataclass(frozen=True)
class _Constraint:
    """An equation, or the bounds of one variable."""

    rows: list[Comparison]
    name: str
    text: str
    span: Span | None


def read_gams(text: str) -> Problem:
    directives = Directives(text)
    code, statements = split_statements(directives.text)
    try:
        return _Program(Source(code), directives.notices).problem(statements)
    except LimitError:
        raise
    except InputError as error:
        missing = [notice for notice in directives.notices if "include" in notice]
        raise error.noting(missing[:1]) from None


class _Program:
    def __init__(self, source: Source, notices: list[str]) -> None:
        self._source = source
        self._text = source.text
        self._notices = list(notices)
        self._expressions = Expressions(source)
        self._arithmetic = self._expressions.arithmetic
        self._names = self._expressions.variables
        self._numbers = self._expressions.numbers
        self._types: dict[str, tuple[str, int]] = {}
        self._bounds: dict[tuple[str, str], Rational | InputError | None] = {}
        self._continuous: set[str] = set()
        self._scalars: set[str] = set()
        self._declared: dict[str, None] = {}
        self._equations: dict[str, tuple[int, int]] = {}
        """Where each is defined. It is expanded at the solve, with the values that the scalars have then."""
        self._models: dict[str, set[str]] = {}
        self._lines = Lines(source.text)
        self._spellings: dict[str, str] = {}
        """The name of each equation as it was typed."""
        self._bounded_at: dict[str, Span] = {}

    def problem(self, statements: list[tuple[int, int]]) -> Problem:
        solves = [span for span in statements if _SOLVE.match(self._text, *span)]
        for start, end in statements:
            if not solves or start < solves[-1][0]:
                self._read(start, end)
            # A type is set when the file is compiled, so it also holds for a solve that comes before it.
            elif (match := _DECLARATION.match(self._text, start, end)) and match[1]:
                for item in _ITEM.finditer(self._text[match.end() : end]):
                    self._types[item["name"].lower()] = match[1].lower(), start
        if not solves:
            if "objvar" not in self._names:
                raise InputError("The model has no 'Solve … minimizing …' statement, so its objective is unknown.")
            self._notices.append("There is no Solve statement, so objvar is minimized.")
            return self._solved("min", "objvar", set(self._equations), is_relaxed=False)
        start, end = solves[-1]
        if len(solves) > 1:
            line = Place.at(self._text, start).line
            self._notices.append(f"There are {len(solves)} Solve statements. The last one, on line {line}, is read.")
        return self._solve(start, end)

    def _read(self, start: int, end: int) -> None:
        text = self._text
        if match := _EQUATION.match(text, start, end):
            if match[1].lower() in self._equations:
                raise self._source.error(f"The equation {match[1]} is defined twice.", start)
            self._equations[match[1].lower()] = match.end(), end
            self._spellings[match[1].lower()] = match[1]
            self._arithmetic.check_constraints(len(self._equations))
        elif match := _ASSIGNMENT.match(text, start, end):
            self._assign(match[1], (match[2] or "").lower(), match.end(), end)
            if (match[2] or "").lower() in ("lo", "up", "fx"):
                self._bounded_at[match[1].lower()] = self._lines.span(start, end)
        elif match := _DECLARATION.match(text, start, end):
            self._declare(match, end)
        elif _SOLVE.match(text, start, end):
            self._arithmetic.spend(len(self._names))
            unknown = self._source.error(
                "The model depends on the result of this earlier solve, which is not run.", start
            )
            self._numbers.update({f"{name}.l": unknown for name in self._names})
        elif not _SKIPPED.match(text, start, end) and text[start:end].strip():
            word = text[start:end].split()[0][:40]
            raise self._source.error(f"'{word}' starts a statement that a scalar GAMS model does not have.", start)

    def _declare(self, match: re.Match[str], end: int) -> None:
        kind, noun, base = (match[1] or "").lower(), match[2].lower(), match.end()
        for item in _ITEM.finditer(self._text[base:end]):
            name, offset = item["name"].lower(), base + item.start("name")
            data = (base + item.start("data"), base + item.end("data")) if item["data"] else None
            if item["text"].startswith("("):
                raise self._source.error(f"Only scalar models are supported, and {item['name']} has an index.", offset)
            if re.match(r"\s*(?:\.\.|\.\w+\s*=|=)", item["text"]):
                raise self._source.error(f"A semicolon is missing before {item['name']}.", offset)
            if noun == "variable":
                self._declare_variable(item["name"], kind, match.start(), data)
                if kind or data:
                    self._bounded_at.setdefault(name, self._lines.span(offset, offset + len(name)))
            elif noun == "equation":
                self._declared[name] = None
            elif noun == "model":
                self._models[name] = self._members(item["data"] or "", offset)
            else:
                self._scalars.add(name)
                if data:
                    self._assign(name, "", *data)

    def _declare_variable(self, name: str, kind: str, offset: int, data: tuple[int, int] | None) -> None:
        self._names.setdefault(name.lower(), name)
        self._numbers.setdefault(f"{name.lower()}.l", {})
        self._arithmetic.variable(name.lower())
        if kind:
            self._types[name.lower()] = kind, offset
        for entry in re.compile(r"[^,\s][^,\n]*").finditer(self._text, *data) if data else ():
            attribute = re.match(r"(?i)(lo|up|fx|l|m|scale|prior)\b[\s=]*", entry[0])
            if not attribute:
                raise self._source.error("The data of a variable is written /lo 0, up 1/.", entry.start())
            self._assign(name, attribute[1].lower(), entry.start() + attribute.end(), entry.end())

    def _members(self, listing: str, offset: int) -> set[str]:
        """`all` is the equations declared so far. A model can be listed, and a minus sign takes out."""
        members: set[str] = set()
        for sign, name in re.findall(r"(-?)\s*+([^\s,+-]+)", listing.lower()):
            group = {*self._declared, *self._equations} if name == "all" else self._models.get(name, {name})
            self._arithmetic.spend(len(group))
            if (
                name != "all"
                and name not in self._models
                and name not in self._declared
                and name not in self._equations
            ):
                raise self._source.error(f"The model lists '{name[:40]}', which is not a declared equation.", offset)
            members = members - group if sign else members | group
        return members

    def _assign(self, written: str, attribute: str, start: int, end: int) -> None:
        name = written.lower()
        if name not in self._names and attribute not in ("", "lo", "up", "fx"):
            return
        if name not in (self._names if attribute else self._scalars):
            raise self._source.error(f"{written} is not a declared {'variable' if attribute else 'scalar'}.", start)
        spelled = re.sub(r"[\s+]", "", self._text[start:end].lower())
        if attribute == "prior":
            self._continuous = self._continuous | {name} if spelled == "inf" else self._continuous - {name}
        number: Rational | InputError | None = None
        if (attribute, spelled) not in (("lo", "-inf"), ("up", "inf")):
            try:
                number = self._expressions.number(start, end)
            except LimitError:
                raise
            except InputError as error:
                number = error
        for side in ("lo", "up", "l") if attribute == "fx" else (attribute,):
            key = f"{name}.{side}".rstrip(".")
            self._bounds[name, side] = number
            self._numbers.pop(key, None)
            if number is not None:
                self._numbers[key] = number if isinstance(number, InputError) else constant(number)

    def _solve(self, start: int, end: int) -> Problem:
        solve = _SOLVE.match(self._text, start, end)
        goal = _GOAL.search(self._text, solve.end(), end) if solve else None
        if not solve or not goal:
            raise self._source.error("This Solve has no 'minimizing' or 'maximizing', so it has no objective.", start)
        if goal[2].lower() not in self._names:
            raise self._source.error(f"{goal[2]} is not a declared variable.", goal.start(2))
        if self._models and solve[1].lower() not in self._models:
            raise self._source.error(f"{solve[1]} is not a declared model.", solve.start(1))
        members = self._models.get(solve[1].lower(), set(self._equations))
        if undefined := sorted(members - self._equations.keys()):
            self._notices.append(f"The equation {undefined[0]} is declared and never defined, so it is left out.")
        if undeclared := sorted(self._equations.keys() - self._declared.keys() - members):
            self._notices.append(f"The equation {undeclared[0]} is not in the model {solve[1]}, so it is left out.")
        is_relaxed = bool(_RELAXED.search(self._text, solve.end(), end))
        return self._solved("min" if goal[1].lower() == "min" else "max", goal[2].lower(), members, is_relaxed)

    def _solved(self, sense: Sense, goal: str, members: set[str], is_relaxed: bool) -> Problem:
        bounds = [bound for name in self._names for bound in self._restrictions(name, is_relaxed)]
        equations = [self._equation(name) for name in self._equations if name in members]
        objective = self._arithmetic.variable(goal)
        constraints, summands = equations + bounds, []
        if definition := self._definition(objective, equations):
            constraints = [constraint for constraint in constraints if constraint is not definition]
            summands = list(self._summands(objective, definition))
            objective, constraints = self._substituted(objective, definition, constraints)
        listed = ConstraintList()
        for constraint in constraints:
            listed.add(constraint.rows, constraint.name, constraint.text, constraint.span)
        names, renamed = usable_names([self._names[name] for name in self._arithmetic.names])
        return Problem.from_parts(names, objective, summands, listed, sense, self._notices + renamed)

    def _relation(self, name: str) -> re.Match[str]:
        start, end = self._equations[name]
        relation = re.compile(r"=([A-Za-z])=").search(self._text, start, end)
        if not relation or relation[1].upper() not in "ELGN":
            raise self._source.error("An equation needs =E=, =L=, =G= or =N=.", relation.start() if relation else start)
        return relation

    def _equation(self, name: str) -> _Constraint:
        (start, end), relation, rows = self._equations[name], self._relation(name), []
        if sign := {"E": "=", "L": "<=", "G": ">="}.get(relation[1].upper()):
            value = self._expressions.value
            rows.append(self._arithmetic.compare(value(start, relation.start()), sign, value(relation.end(), end)))
        text = self._text[start:end].lstrip()
        start, text = end - len(text), text.rstrip()
        return _Constraint(rows, self._spellings[name], text, self._lines.span(start, start + len(text)))

    def _restrictions(self, name: str, is_relaxed: bool) -> Iterator[_Constraint]:
        """What the type and the bounds of a variable say."""
        arithmetic, (kind, offset) = self._arithmetic, self._types.get(name, ("free", 0))
        is_discrete = kind in ("binary", "integer") and not is_relaxed and name not in self._continuous
        if kind not in _TYPES or (is_discrete and kind == "integer"):
            raise self._source.error(f"{kind.capitalize()} variables are not supported: {self._names[name]}.", offset)
        x, spelled, span = arithmetic.variable(name), self._names[name], self._bounded_at.get(name)
        if is_discrete:
            yield _Constraint(
                [arithmetic.compare(arithmetic.multiply(x, x), "=", x)], "", f"{spelled} ∈ {{0, 1}}", span
            )
        defaults = _TYPES["free" if is_discrete else kind]
        lower, upper = (
            _known(self._bounds.get((name, side), end)) for side, end in zip(("lo", "up"), defaults, strict=True)
        )
        limits = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
        ends = [(relation, Fraction(end)) for relation, end in limits if end is not None]
        if ends:
            text = f"{spelled} {ends[-1][0]} {number_text(ends[-1][1])}"
            if len(ends) == 2:
                text = f"{number_text(ends[0][1])} <= {text}"
            yield _Constraint([arithmetic.compare(x, sign, constant(end)) for sign, end in ends], "", text, span)

    def _definition(self, goal: Value, equations: list[_Constraint]) -> _Constraint | None:
        """The first equality that holds the objective variable only as a linear term."""
        ((variable,),) = goal
        for equation in equations:
            for relation, row in equation.rows:
                if relation == "=" and [monomial for monomial in row if variable in monomial] == [(variable,)]:
                    return equation
        return None

    def _summands(self, goal: Value, definition: _Constraint) -> Iterator[TypedPart]:
        """Those of the equation that defines the objective, each with what it adds once that is solved for."""
        name, (monomial,) = definition.name.lower(), goal
        (start, end), relation = self._equations[name], self._relation(name)
        factor = -1 / Fraction(definition.rows[0][1][monomial])
        for scale, side in (factor, (start, relation.start())), (-factor, (relation.end(), end)):
            for first, last, value in self._expressions.summands(*side):
                if terms := {m: scale * c for m, c in value.items() if monomial[0] not in m}:
                    yield TypedPart("summand", "", self._text[first:last], self._lines.span(first, last), terms=terms)

    def _substituted(
        self, goal: Value, definition: _Constraint, others: list[_Constraint]
    ) -> tuple[Value, list[_Constraint]]:
        """Solves the definition for the objective variable, and puts that into the other constraints."""
        arithmetic, ((variable,),), row = self._arithmetic, goal, definition.rows[0][1]
        objective = arithmetic.subtract(goal, arithmetic.multiply(row, constant(1 / Fraction(row[variable,]))))

        def term(monomial: tuple[int, ...], coefficient: Rational) -> Value:
            rest: Value = {tuple(v for v in monomial if v != variable): coefficient}
            if variable not in monomial:
                return rest
            return arithmetic.multiply(rest, arithmetic.power(objective, constant(monomial.count(variable))))

        def substituted(constraint: _Constraint) -> _Constraint:
            rows = [(sign, arithmetic.add((1, term(*item)) for item in row.items())) for sign, row in constraint.rows]
            return replace(constraint, rows=rows)

        return objective, list(map(substituted, others))


def _known(bound: Rational | InputError | None) -> Rational | None:
    if isinstance(bound, InputError):
        raise bound
    return bound
