"""The statements of a model, followed up to its last solve."""

import re
from collections.abc import Iterator
from fractions import Fraction

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.polynomial import Rational
from explorer.algebra.problem import Problem, Sense
from explorer.formats.arithmetic import Row, Value, by_kind, constant
from explorer.formats.gams.directives import Directives
from explorer.formats.gams.expressions import WORD, Expressions
from explorer.formats.naming import usable_names
from explorer.formats.text.lexer import Source

_KIND = r"(?:free|positive|nonnegative|negative|binary|integer|sos[12]|semicont|semiint)"
_DECLARING = rf"(?:{_KIND}\s+)?variables?|equations?|scalars?|parameters?|models?|sets?|table|alias|acronyms?"
_KEYWORD = rf"(?:{_DECLARING}|solve|options?|display|abort)(?![\w.])"
_START = re.compile(r"[^;\s]")
# Only a new line ends a declaration, whose explanatory text may hold a keyword.
_DECLARATION_END = re.compile(rf"(?i);|\n[^\S\n]*+(?={_KEYWORD})|\Z")
_STATEMENT_END = re.compile(rf"(?i);|\s(?={_KEYWORD})|\Z")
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


def read_gams(text: str) -> Problem:
    directives = Directives(text)
    try:
        return _Program(Source(directives.text), directives.notices).problem()
    except InputError as error:
        missing = [notice for notice in directives.notices if "include" in notice]
        if not missing or isinstance(error, LimitError):
            raise
        place = Place(error.line, error.column) if error.line and error.column else None
        raise InputError(f"{error.reason} ({missing[0]})", place) from None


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

    def problem(self) -> Problem:
        statements = list(self._statements())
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

    def _statements(self) -> Iterator[tuple[int, int]]:
        """A semicolon can be left out before a keyword."""
        position = 0
        while found := _START.search(self._text, position):
            declaration = _DECLARATION.match(self._text, found.start())
            ending = _DECLARATION_END if declaration else _STATEMENT_END
            end = ending.search(self._text, declaration.end() if declaration else found.start())
            position = end.start() if end else len(self._text)
            yield found.start(), position

    def _read(self, start: int, end: int) -> None:
        text = self._text
        if match := _EQUATION.match(text, start, end):
            if match[1].lower() in self._equations:
                raise self._source.error(f"The equation {match[1]} is defined twice.", start)
            self._equations[match[1].lower()] = match.end(), end
            self._arithmetic.check_constraints(len(self._equations))
        elif match := _ASSIGNMENT.match(text, start, end):
            self._assign(match[1], (match[2] or "").lower(), match.end(), end)
        elif match := _DECLARATION.match(text, start, end):
            self._declare(match, end)
        elif _SOLVE.match(text, start, end):
            self._arithmetic.spend(len(self._names))
            unknown = self._source.error(
                "The model depends on the result of this earlier solve, which is not run.", start
            )
            self._numbers.update({f"{name}.l": unknown for name in self._names})
        elif not _SKIPPED.match(text, start, end):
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
        bounds = [row for name in self._names for row in self._bound_rows(name, is_relaxed)]
        rows = [row for name, span in self._equations.items() if name in members for row in self._equation(*span)]
        objective, rows = self._substituted(self._arithmetic.variable(goal), rows + bounds, len(rows))
        names, renamed = usable_names([self._names[name] for name in self._arithmetic.names])
        return Problem.normalized(names, objective, *by_kind(rows), sense, self._notices + renamed)

    def _equation(self, start: int, end: int) -> Iterator[Row]:
        relation = re.compile(r"=([A-Za-z])=").search(self._text, start, end)
        if not relation or relation[1].upper() not in "ELGN":
            raise self._source.error("An equation needs =E=, =L=, =G= or =N=.", relation.start() if relation else start)
        if sign := {"E": "=", "L": "<=", "G": ">="}.get(relation[1].upper()):
            value = self._expressions.value
            yield self._arithmetic.row(value(start, relation.start()), sign, value(relation.end(), end))

    def _bound_rows(self, name: str, is_relaxed: bool) -> Iterator[Row]:
        arithmetic, (kind, offset) = self._arithmetic, self._types.get(name, ("free", 0))
        is_discrete = kind in ("binary", "integer") and not is_relaxed and name not in self._continuous
        if kind not in _TYPES or (is_discrete and kind == "integer"):
            raise self._source.error(f"{kind.capitalize()} variables are not supported: {self._names[name]}.", offset)
        x = arithmetic.variable(name)
        if is_discrete:
            yield True, arithmetic.subtract(arithmetic.multiply(x, x), x)
        defaults = _TYPES["free" if is_discrete else kind]
        lower, upper = (
            _known(self._bounds.get((name, side), end)) for side, end in zip(("lo", "up"), defaults, strict=True)
        )
        if lower is not None and lower == upper:
            yield arithmetic.row(x, "=", constant(lower))
        else:
            ends = (">=", lower), ("<=", upper)
            yield from (arithmetic.row(x, relation, constant(end)) for relation, end in ends if end is not None)

    def _substituted(self, goal: Value, rows: list[Row], equations: int) -> tuple[Value, list[Row]]:
        """Solves an equation for the objective variable, where one holds it only as a linear term."""
        arithmetic, (monomial,) = self._arithmetic, goal
        (variable,) = monomial
        for position, (is_equality, row) in enumerate(rows[:equations]):
            if is_equality and [m for m in row if variable in m] == [monomial]:
                objective = arithmetic.subtract(goal, arithmetic.multiply(row, constant(1 / Fraction(row[monomial]))))

                def replaced(m: tuple[int, ...], c: Rational, by: Value = objective) -> Value:
                    rest: Value = {tuple(v for v in m if v != variable): c}
                    return (
                        arithmetic.multiply(rest, arithmetic.power(by, constant(m.count(variable))))
                        if variable in m
                        else rest
                    )

                others = rows[:position] + rows[position + 1 :]
                return objective, [
                    (kind, arithmetic.add((1, replaced(*term)) for term in value.items())) for kind, value in others
                ]
        return goal, rows


def _known(bound: Rational | InputError | None) -> Rational | None:
    if isinstance(bound, InputError):
        raise bound
    return bound
