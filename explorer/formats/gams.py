"""GAMS scalar models, as GLOBALLib and SparsePOP write them. Directives are ignored, and no file is opened."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.polynomial import Rational
from explorer.algebra.problem import Problem, Sense
from explorer.formats.arithmetic import Value, as_constant, constant
from explorer.formats.naming import usable_names
from explorer.formats.text.evaluation import Evaluator
from explorer.formats.text.lexer import NUMBER, Source, Token, check_brackets
from explorer.formats.text.parser import expression

_IGNORED = re.compile(r"(?ims)^\$ontext\b.*?(?:^\$offtext\b[^\n]*|\Z)|^[*$][^\n]*|'[^'\n]*'|\"[^\"\n]*\"")
_WORD = r"[A-Za-z][A-Za-z0-9_]*"
_TOKEN = re.compile(
    rf"(?P<NUMBER>{NUMBER})|(?P<NAME>{_WORD})|(?P<POW>\*\*|\^)|(?P<STAR>\*)|(?P<SLASH>/)|(?P<PLUS>\+)|(?P<MINUS>-)"
    r"|(?P<_OPEN>[(\[{])|(?P<_CLOSE>[)\]}])|(?P<_COMMA>,)|(?P<OTHER>\S)"
)
_DECLARATION = re.compile(r"(?i)(?:(\w+)\s+)?variables?\b")
_EQUATION = re.compile(rf"({_WORD})\s*\.\.")
_ATTRIBUTE = re.compile(rf"({_WORD})\s*\.\s*(\w+)\s*=")
_SKIPPED = re.compile(r"(?i)(?:equations?|options?|display)\b")
_TYPES: dict[str, tuple[Rational | None, Rational | None]] = {
    "free": (None, None),
    "positive": (0, None),
    "nonnegative": (0, None),
    "negative": (None, 0),
    "binary": (None, None),
}


def read_gams(text: str) -> Problem:
    model = _Model(Source(text.replace("\r\n", "\n").replace("\r", "\n")))
    for start, end in model.statements():
        model.read(start, end)
    return model.problem()


class _Model:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._text = _IGNORED.sub(lambda match: re.sub(r".", " ", match[0]), source.text)
        self._evaluator = Evaluator(source)
        self._arithmetic = self._evaluator.arithmetic
        self._names: dict[str, str] = {}
        self._types: dict[str, str] = {}
        self._bounds: dict[tuple[str, str], Rational | None] = {}
        self._equations: dict[str, tuple[bool, Value]] = {}
        self._models: dict[str, list[str]] = {}
        self._goal: tuple[Sense, str, str] | None = None

    def statements(self) -> Iterator[tuple[int, int]]:
        return (match.span() for match in re.finditer(r"[^;\s][^;]*", self._text))

    def read(self, start: int, end: int) -> None:
        text = self._text
        if match := _EQUATION.match(text, start, end):
            self._equation(match[1].lower(), match.end(), end)
        elif match := _ATTRIBUTE.match(text, start, end):
            self._attribute(match, end)
        elif _SKIPPED.match(text, start, end):
            return
        elif match := _DECLARATION.match(text, start, end):
            self._declare(match, end)
        elif match := re.match(r"(?is)models?\s+(\w+)[^/]*/([^/]*)/", text[start:end]):
            self._models[match[1].lower()] = re.findall(r"[^\s,]+", match[2].lower())
        elif match := re.match(r"(?is)solve\s+(\w+).*?\b(min|max)\w*\s+(\w+)", text[start:end]):
            self._known(match[3], start + match.start(3))
            self._goal = "min" if match[2].lower() == "min" else "max", match[3].lower(), match[1].lower()
        else:
            word = text[start:end].split()[0][:40]
            raise self._source.error(f"'{word}' starts a statement that a scalar GAMS model does not have.", start)

    def _known(self, name: str, offset: int) -> str:
        if name.lower() not in self._names:
            raise self._source.error(f"{name} is not a declared variable.", offset)
        return name.lower()

    def _declare(self, match: re.Match[str], end: int) -> None:
        kind, body = (match[1] or "").lower(), self._text[match.end() : end]
        if kind and kind not in _TYPES:
            reason = f"{kind.capitalize()} variables are not supported: {' '.join(body.split())[:60]}."
            raise self._source.error(reason, match.start())
        if found := re.search(r"[(/]", body):
            raise self._source.error("Only scalar variables, without data, are supported.", match.end() + found.start())
        # Words after a name, up to the next comma or line end, describe it.
        for name in re.findall(rf"(?:^|[,\n])[^\S\n]*({_WORD})", body):
            self._names.setdefault(name.lower(), name)
            self._arithmetic.variable(name.lower())
            if kind:
                self._types[name.lower()] = kind

    def _attribute(self, match: re.Match[str], end: int) -> None:
        attribute = match[2].lower()
        if attribute not in ("lo", "up", "fx"):
            return
        name = self._known(match[1], match.start())
        written = re.sub(r"[\s+]", "", self._text[match.end() : end].lower())
        number: Rational | None = None
        if (attribute, written) not in (("lo", "-inf"), ("up", "inf")):
            number = as_constant(self._value(match.end(), end))
            if number is None:
                raise self._source.error(f"The bound on {match[1]} must be a number.", match.end())
        for side in ("lo", "up") if attribute == "fx" else (attribute,):
            self._bounds[name, side] = number

    def _equation(self, name: str, start: int, end: int) -> None:
        relation = re.compile(r"=([A-Za-z])=").search(self._text, start, end)
        if not relation or relation[1].upper() not in "ELGN":
            raise self._source.error("An equation needs =E=, =L= or =G=.", relation.start() if relation else start)
        left, right, kind = self._value(start, relation.start()), self._value(relation.end(), end), relation[1].upper()
        if kind != "N":
            self._equations[name] = (
                kind == "E",
                self._arithmetic.subtract(*((right, left) if kind == "L" else (left, right))),
            )
        if len(self._equations) > self._arithmetic.limits.constraints:
            reason = f"This passes the limit of {self._arithmetic.limits.constraints:,} constraints."
            raise self._source.error(reason, start, LimitError)

    def _value(self, start: int, end: int) -> Value:
        tokens = [Token(m.lastgroup or "", m[0], m.start()) for m in _TOKEN.finditer(self._text, start, end)]
        if not tokens:
            raise self._source.error("An expression is missing here.", start)
        check_brackets(self._source, tokens)
        return self._evaluator.value(expression(self._source, list(self._without_functions(tokens))))

    def _without_functions(self, tokens: list[Token]) -> Iterator[Token]:
        """sqr(a) becomes ((a)^(2)), and power(a, n) becomes ((a)^(n))."""
        calls: list[str] = []
        called = ""
        for token, after in zip(tokens, [*tokens[1:], None], strict=True):
            spelled = ""
            if token.type == "NAME" and after and after.type == "_OPEN":
                called = token.value.lower()
                if called not in ("sqr", "power"):
                    raise self._source.error(f"The function {token.value} is not polynomial.", token.offset)
                continue
            if token.type == "NAME":
                token = replace(token, value=self._known(token.value, token.offset))
            elif token.type == "_OPEN":
                calls.append(called)
                spelled, called = "((" if called else "", ""
            elif token.type == "_COMMA" and calls[-1:] == ["power"]:
                spelled, calls[-1] = ")^(", "exponent"
            elif token.type == "_CLOSE":
                if calls[-1] == "power":
                    raise self._source.error("power takes two arguments.", token.offset)
                spelled = {"sqr": ")^(2))", "exponent": "))"}.get(calls.pop(), "")
            elif token.type == "OTHER":
                raise self._source.error(f"The character {token.value!r} has no meaning here.", token.offset)
            kinds = {"(": "_OPEN", ")": "_CLOSE", "^": "POW", "2": "NUMBER"}
            yield from [Token(kinds[c], c, token.offset) for c in spelled] or [token]

    def problem(self) -> Problem:
        notices = []
        if self._goal is None and "objvar" in self._names:
            self._goal = "min", "objvar", ""
            notices.append("There is no Solve statement, so objvar is minimized.")
        if self._goal is None:
            raise InputError("The model has no 'Solve … minimizing …' statement, so its objective is unknown.")
        sense, goal, model = self._goal
        listed = self._models.get(model, ["all"])
        if unknown := [name for name in listed if name != "all" and name not in self._equations]:
            raise InputError(f"The model lists '{unknown[0][:40]}', which is not a defined equation.")
        rows = [row for name, row in self._equations.items() if "all" in listed or name in listed]
        rows += [row for name in self._names for row in self._bound_rows(name)]
        objective, rows = self._substituted(self._arithmetic.variable(goal), rows)
        names, renamed = usable_names([self._names[name] for name in self._arithmetic.names])
        inequalities, equalities = ([value for is_equality, value in rows if is_equality == kind] for kind in (0, 1))
        return Problem.normalized(names, objective, inequalities, equalities, sense, notices + renamed)

    def _bound_rows(self, name: str) -> Iterator[tuple[bool, Value]]:
        arithmetic, kind = self._arithmetic, self._types.get(name, "free")
        x = arithmetic.variable(name)
        lower, upper = (
            self._bounds.get((name, side), end) for side, end in zip(("lo", "up"), _TYPES[kind], strict=True)
        )
        if kind == "binary":
            yield True, arithmetic.subtract(arithmetic.multiply(x, x), x)
        if lower is not None and lower == upper:
            yield True, arithmetic.subtract(x, constant(lower))
            return
        if lower is not None:
            yield False, arithmetic.subtract(x, constant(lower))
        if upper is not None:
            yield False, arithmetic.subtract(constant(upper), x)

    def _substituted(self, goal: Value, rows: list[tuple[bool, Value]]) -> tuple[Value, list[tuple[bool, Value]]]:
        """Solves an equation for the objective variable, where one holds it only as a linear term."""
        arithmetic, (monomial,) = self._arithmetic, goal
        (variable,) = monomial
        for position, (is_equality, row) in enumerate(rows[: len(self._equations)]):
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
