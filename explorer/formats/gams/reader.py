"""Reads a GAMS scalar model, by following its statements up to the last Solve.

GAMS ignores letter case, so names are kept in lower case. A statement or an expression is given by its start and end
offsets in the text. A value is a polynomial as a dictionary from monomials to coefficients.
"""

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
"""The lower and upper bound that each type gives a variable."""
_SENSES: dict[str, Sense] = {"min": "min", "max": "max"}


@dataclass(frozen=True)
class _Constraint:
    """An equation, or the bounds of one variable."""

    rows: list[Comparison]
    name: str
    text: str
    span: Span | None


def read_gams(text: str) -> Problem:
    """Returns the problem of the model's last Solve. An error names a missing include, which may be its cause."""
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
    """What the statements so far have declared and assigned."""

    def __init__(self, source: Source, notices: list[str]) -> None:
        self._source = source
        self._text = source.text
        self._notices = list(notices)
        self._expressions = Expressions(source)
        self._arithmetic = self._expressions.arithmetic
        self._names = self._expressions.variables
        self._numbers = self._expressions.numbers
        self._types: dict[str, tuple[str, int]] = {}
        """The type of each variable that has one, and the offset of its declaration."""
        self._bounds: dict[tuple[str, str], Rational | InputError | None] = {}
        """By name and attribute, such as `lo`: the number, None for an infinite one, or why it could not be read."""
        self._continuous: set[str] = set()
        """The variables with `.prior = inf`, which relaxes a discrete one."""
        self._scalars: set[str] = set()
        self._declared: dict[str, None] = {}
        """The equations that have been declared, whether or not they are defined."""
        self._equations: dict[str, tuple[int, int]] = {}
        """Where each equation is defined. It is expanded at the solve, with the values that the scalars have then."""
        self._models: dict[str, set[str]] = {}
        self._lines = Lines(source.text)
        self._spellings: dict[str, str] = {}
        """The name of each equation as it was typed."""
        self._bounded_at: dict[str, Span] = {}
        """For each variable, the place in the text that its bounds are traced to."""

    def problem(self, statements: list[tuple[int, int]]) -> Problem:
        """Follows the statements, and returns the problem of the last Solve."""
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
        """Follows one statement before the last Solve."""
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
        """Follows the declaration of variables, equations, models or scalars whose keywords are in `match`."""
        kind, noun, base = (match[1] or "").lower(), match[2].lower(), match.end()
        for item in _ITEM.finditer(self._text[base:end]):
            name, offset = item["name"].lower(), base + item.start("name")
            data = None
            if item["data"]:
                data = base + item.start("data"), base + item.end("data")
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
        """Declares a variable of this type. `data` has the offsets of its attributes, as in /lo 0, up 1/, if any."""
        self._names.setdefault(name.lower(), name)
        self._numbers.setdefault(f"{name.lower()}.l", {})
        self._arithmetic.variable(name.lower())
        if kind:
            self._types[name.lower()] = kind, offset
        if not data:
            return
        for entry in re.compile(r"[^,\s][^,\n]*").finditer(self._text, *data):
            attribute = re.match(r"(?i)(lo|up|fx|l|m|scale|prior)\b[\s=]*", entry[0])
            if not attribute:
                raise self._source.error("The data of a variable is written /lo 0, up 1/.", entry.start())
            self._assign(name, attribute[1].lower(), entry.start() + attribute.end(), entry.end())

    def _members(self, listing: str, offset: int) -> set[str]:
        """Returns the equations that a model's listing names.

        `all` is the equations declared so far, another model stands for its own, and a minus sign takes equations out.
        """
        members: set[str] = set()
        for minus, name in re.findall(r"(-?)\s*+([^\s,+-]+)", listing.lower()):
            if name == "all":
                group = {*self._declared, *self._equations}
            elif name in self._models:
                group = self._models[name]
            elif name in self._declared or name in self._equations:
                group = {name}
            else:
                raise self._source.error(f"The model lists '{name[:40]}', which is not a declared equation.", offset)
            self._arithmetic.spend(len(group))
            if minus:
                members -= group
            else:
                members |= group
        return members

    def _assign(self, written: str, attribute: str, start: int, end: int) -> None:
        """Follows `x.lo = …` and its kin, or with no attribute the assignment of a scalar.

        A right side that cannot be read is kept as its error, which is raised only if the model needs the value.
        """
        name = written.lower()
        if name not in self._names and attribute not in ("", "lo", "up", "fx"):
            # An option of a model or an equation, such as m.optfile.
            return
        if attribute and name not in self._names:
            raise self._source.error(f"{written} is not a declared variable.", start)
        if not attribute and name not in self._scalars:
            raise self._source.error(f"{written} is not a declared scalar.", start)
        spelled = re.sub(r"[\s+]", "", self._text[start:end].lower())
        if attribute == "prior" and spelled == "inf":
            self._continuous.add(name)
        elif attribute == "prior":
            self._continuous.discard(name)
        number: Rational | InputError | None = None
        if (attribute, spelled) not in (("lo", "-inf"), ("up", "inf")):
            try:
                number = self._expressions.number(start, end)
            except LimitError:
                raise
            except InputError as error:
                number = error
        sides = ["lo", "up", "l"] if attribute == "fx" else [attribute]
        for side in sides:
            key = f"{name}.{side}".rstrip(".")
            self._bounds[name, side] = number
            self._numbers.pop(key, None)
            if isinstance(number, InputError):
                self._numbers[key] = number
            elif number is not None:
                self._numbers[key] = constant(number)

    def _solve(self, start: int, end: int) -> Problem:
        """Returns the problem that this Solve statement asks for."""
        solve = _SOLVE.match(self._text, start, end)
        if not solve or not (goal := _GOAL.search(self._text, solve.end(), end)):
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
        return self._solved(_SENSES[goal[1].lower()], goal[2].lower(), members, is_relaxed)

    def _solved(self, sense: Sense, goal: str, members: set[str], is_relaxed: bool) -> Problem:
        """Returns the problem of optimizing the variable `goal` under the equations in `members` and all bounds.

        The variable is substituted out if an equation defines it. `is_relaxed` makes discrete variables continuous.
        """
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
        """Returns the match of the equation's =E=, =L=, =G= or =N=."""
        start, end = self._equations[name]
        relation = re.compile(r"=([A-Za-z])=").search(self._text, start, end)
        if relation and relation[1].upper() in "ELGN":
            return relation
        if relation:
            start = relation.start()
        raise self._source.error("An equation needs =E=, =L=, =G= or =N=.", start)

    def _equation(self, name: str) -> _Constraint:
        """Returns the equation, expanded. One with =N= constrains nothing, and has no rows."""
        (start, end), relation, rows = self._equations[name], self._relation(name), []
        if sign := {"E": "=", "L": "<=", "G": ">="}.get(relation[1].upper()):
            value = self._expressions.value
            rows.append(self._arithmetic.compare(value(start, relation.start()), sign, value(relation.end(), end)))
        text = self._text[start:end].lstrip()
        start, text = end - len(text), text.rstrip()
        return _Constraint(rows, self._spellings[name], text, self._lines.span(start, start + len(text)))

    def _restrictions(self, name: str, is_relaxed: bool) -> Iterator[_Constraint]:
        """Yields the constraints that the type and the bounds of a variable come to."""
        arithmetic, (kind, offset) = self._arithmetic, self._types.get(name, ("free", 0))
        is_discrete = kind in ("binary", "integer") and not is_relaxed and name not in self._continuous
        if kind not in _TYPES or (is_discrete and kind == "integer"):
            raise self._source.error(f"{kind.capitalize()} variables are not supported: {self._names[name]}.", offset)
        x, spelled, span = arithmetic.variable(name), self._names[name], self._bounded_at.get(name)
        lower, upper = _TYPES[kind]
        if is_discrete:
            is_zero_or_one = arithmetic.compare(arithmetic.multiply(x, x), "=", x)
            yield _Constraint([is_zero_or_one], "", f"{spelled} ∈ {{0, 1}}", span)
            lower, upper = _TYPES["free"]
        lower = _known(self._bounds.get((name, "lo"), lower))
        upper = _known(self._bounds.get((name, "up"), upper))
        limits = [(">=", lower), ("<=", upper)]
        if lower == upper:
            limits = [("=", lower)]
        ends = [(relation, Fraction(end)) for relation, end in limits if end is not None]
        if ends:
            text = f"{spelled} {ends[-1][0]} {number_text(ends[-1][1])}"
            if len(ends) == 2:
                text = f"{number_text(ends[0][1])} <= {text}"
            yield _Constraint([arithmetic.compare(x, sign, constant(end)) for sign, end in ends], "", text, span)

    def _definition(self, goal: Value, equations: list[_Constraint]) -> _Constraint | None:
        """Returns the first equality that holds the objective variable only as a linear term, or None."""
        ((variable,),) = goal
        for equation in equations:
            for relation, row in equation.rows:
                if relation == "=" and [monomial for monomial in row if variable in monomial] == [(variable,)]:
                    return equation
        return None

    def _summands(self, goal: Value, definition: _Constraint) -> Iterator[TypedPart]:
        """Yields the summands of the equation that defines the objective variable.

        Each has the terms that it adds to the objective once the equation is solved for that variable.
        """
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
        """Solves the definition for the objective variable.

        Returns the solution, which is the new objective, and the other constraints with it put in.
        """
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
    """Returns a bound that the model needs, or raises the error that reading it gave."""
    if isinstance(bound, InputError):
        raise bound
    return bound
