"""POEMA JSON problems of the type `polynomial`."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.problem import Problem, Sense
from explorer.algebra.sources import ConstraintList
from explorer.formats.arithmetic import Arithmetic, Comparison, Value
from explorer.formats.naming import usable_names

_TRAILING_COMMA = re.compile(r'("(?:[^"\\]|\\.)*+"?)|,(?=\s*[\]}])')
_WHOLE_TYPE = re.compile(r"(?:u|big)?int(?:eger)?[0-9]*")
_REAL_TYPE = re.compile(r"any|(?:big)?float[0-9]*|double|real|number|rational(?:\{\w+\})?")
_REAL_VARIABLE = ("", "real", "reals", "r", "ℝ", "continuous", "float", "float64", "free")
_BINARY_VARIABLE = ("binary", "bin", "bool", "boolean", "{0,1}")
_JSON_NAMES: dict[type, str] = {dict: "object", list: "list"}
_DESCRIPTIVE_KEYS = ("name", "author", "doc", "version", "uuid")


class _Number(str):
    """A JSON number as written, so that 0.1 stays exactly 1/10."""


def read_poema(text: str) -> Problem:
    try:
        strict = _TRAILING_COMMA.sub(lambda match: match[1] or " ", text)
        data = json.loads(strict, parse_float=_Number, parse_int=_Number, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"This is not valid JSON: {error.msg}.", Place(error.lineno, error.colno)) from None
    except RecursionError:
        raise LimitError("The JSON nests deeper than the limit.") from None
    kind = _word(_expect(data, dict, "The file").get("type", "polynomial"))
    if kind != "polynomial":
        raise InputError(f"The POEMA problem type '{str(kind)[:40]}' is not supported: only 'polynomial' is.")
    if not data.get("objective") and not data.get("constraints"):
        raise InputError("This JSON has no 'objective' and no 'constraints', so it is no POEMA problem.")
    reader = _Reader(data)
    objective: Value = {}
    sense: Sense = "min"
    notices = reader.notices
    if data.get("objective"):
        goal = _word(_expect(data["objective"], dict, "The objective").get("set", "inf"))
        if goal not in ("inf", "sup", "min", "max"):
            raise InputError(f"The objective's set is '{str(goal)[:40]}', and must be 'inf' or 'sup'.")
        objective, sense = (
            reader.polynomial(data["objective"], "the objective"),
            "min" if goal in ("inf", "min") else "max",
        )
    else:
        notices.append("There is no objective, so this is a feasibility problem: 0 is minimized.")
    constraints = _expect(data.get("constraints") or [], list, "'constraints'")
    reader.arithmetic.check_constraints(len(constraints))
    for number, constraint in enumerate(constraints, start=1):
        rows = reader.rows(_expect(constraint, dict, f"Constraint {number}"), f"constraint {number}")
        name = constraint.get("name")
        reader.constraints.add(rows, " ".join(name.split())[:60] if isinstance(name, str) else f"c{number}")
    reader.restrict(data.get("vartypes"))
    notices += [
        f"The key '{key[:40]}' is not read."
        for key in data
        if key.startswith(("constr", "obj")) and key not in ("constraints", "objective")
    ]
    return Problem.from_parts(reader.names, objective, (), reader.constraints, sense, notices)


def _word(value: Any) -> str:
    return "".join(str(value).split()).lower()


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        word = _word(key)
        if word not in found:
            found[word] = value
        elif found[word] != value and word not in _DESCRIPTIVE_KEYS:
            raise InputError(f"The key '{key[:40]}' is given twice, with different values.")
    return found


def _expect(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        raise InputError(f"{what} must be a JSON {_JSON_NAMES.get(kind, 'number')}.")
    return value


def _whole(value: Any, what: str) -> int:
    digits = _expect(value, str, what).strip().removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 9):
        raise InputError(f"{what} must be a whole number from 0 up, of at most nine digits.")
    return int(digits)


class _Reader:
    def __init__(self, data: dict[str, Any]) -> None:
        self.arithmetic = Arithmetic()
        self.constraints = ConstraintList()
        names = _expect(data.get("variables") or [], list, "'variables'")
        count = (
            _whole(data["nvar"], "'nvar'") if data.get("nvar") is not None else len(names) or _highest_variable(data)
        )
        if names and count != len(names):
            raise InputError(f"'nvar' is {count}, and 'variables' lists {len(names)}.")
        self._variables = [self.arithmetic.variable(str(number)) for number in range(count)]
        self.names, self.notices = usable_names(
            [str(name).strip() for name in names] or [f"x{i + 1}" for i in range(count)]
        )

    def polynomial(self, holder: dict[str, Any], where: str) -> Value:
        polynomial = _expect(holder.get("polynomial"), dict, f"The 'polynomial' of {where}")
        terms = _expect(polynomial.get("terms"), list, f"The 'terms' of {where}")
        kind = _word(polynomial.get("coeftype") or "real")
        if not _WHOLE_TYPE.fullmatch(kind) and not _REAL_TYPE.fullmatch(kind):
            shown = str(polynomial["coeftype"])[:40]
            raise InputError(f"The coeftype '{shown}' of {where} is not supported: coefficients must be real numbers.")
        if "vartypes" in polynomial:
            self.restrict(polynomial["vartypes"])
        values = [self._term(term, f"term {i} of {where}") for i, term in enumerate(terms, 1)]
        if _WHOLE_TYPE.fullmatch(kind) and any(c.denominator != 1 for value in values for c in value.values()):
            raise InputError(
                f"The coeftype of {where} is an integer type, and a coefficient is not whole. Use Float64."
            )
        return self.arithmetic.add((1, value) for value in values)

    def restrict(self, kinds: Any) -> None:
        """`vartypes`: one for all variables, or one for each."""
        kinds = [kinds or ""] * len(self._variables) if not isinstance(kinds, list) or not kinds else kinds
        if len(kinds) != len(self._variables):
            raise InputError(f"'vartypes' lists {len(kinds)} types for {len(self._variables)} variables.")
        self.arithmetic.spend(len(kinds))
        for name, x, kind in zip(self.names, self._variables, kinds, strict=True):
            if _word(kind) in _BINARY_VARIABLE:
                row = self.arithmetic.compare(self.arithmetic.multiply(x, x), "=", x)
                self.constraints.add([row], text=f"{name} ∈ {{0, 1}}")
            elif _word(kind) not in _REAL_VARIABLE:
                reason = f"'vartypes' gives {name} the type '{str(kind)[:40]}'. Only real and binary are supported."
                raise InputError(reason)

    def _number(self, value: Any, what: str) -> Value:
        if isinstance(value, dict) and value.keys() == {"num", "den"}:
            return self.arithmetic.divide(
                *(self._number(_expect(value[k], _Number, what), what) for k in ("num", "den"))
            )
        if type(value) is str and (ratio := re.fullmatch(r"(-?[0-9]+)//?([0-9]+)", _word(value))):
            return self._number({"num": _Number(ratio[1]), "den": _Number(ratio[2])}, what)
        if type(value) is str and re.fullmatch(r"-?[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?", _word(value)):
            value = _Number(_word(value))
        text = _expect(value, _Number, what)
        return self.arithmetic.number(text)

    def _term(self, term: Any, where: str) -> Value:
        if not isinstance(term, list) or not 1 <= len(term) <= 3:
            raise InputError(f"In {where}: a term is [c], [c, exponents] or [c, exponents, variables].")
        coefficient = self._number(term[0], f"The coefficient in {where}")
        lists = [_expect(part, list, f"Each part after the coefficient in {where}") for part in term[1:]]
        exponents = [_whole(exponent, f"An exponent in {where}") for exponent in (lists[0] if lists else [])]
        indices = [_whole(index, f"A variable in {where}") for index in lists[1]] if len(lists) == 2 else None
        indices = list(range(1, len(exponents) + 1)) if indices is None else indices
        if len(indices) != len(exponents):
            raise InputError(f"In {where}: there are {len(exponents)} exponents for {len(indices)} variables.")
        for index in indices:
            if not 1 <= index <= len(self._variables):
                raise InputError(f"In {where}: variable {index} is not among the {len(self._variables)} declared.")
        return self.arithmetic.term(coefficient, zip((index - 1 for index in indices), exponents, strict=True))

    def rows(self, constraint: dict[str, Any], where: str) -> Iterator[Comparison]:
        p, kind = self.polynomial(constraint, where), constraint.get("set")
        if isinstance(kind, str):
            kind = "".join(kind.split()).replace("≥", ">=").replace("≤", "<=")
            ends = kind[1:-1].split(",") if kind[:1] + kind[-1:] == "[]" else []
            kind = [_interval_end(end) for end in ends] or kind
        if kind in ("=0", "==0"):
            yield "=", p
        elif kind in (">=0", "<=0"):
            yield ">=", p if kind == ">=0" else self.arithmetic.subtract({}, p)
        elif isinstance(kind, list) and len(kind) == 2:
            for sign, end in zip((1, -1), kind, strict=True):
                if end is not None and str(end).lower().lstrip("+") not in _INFINITE[sign]:
                    limit = self._number(end, f"Each end of the interval in {where}")
                    yield ">=", self.arithmetic.add([(sign, p), (-sign, limit)])
        else:
            raise InputError(f"The set of {where} is '{str(kind)[:40]}'. It must be >=0, <=0, =0 or an interval.")


def _highest_variable(data: dict[str, Any]) -> int:
    """The number of variables that the terms speak of. Malformed ones are refused later, with their place."""
    constraints = data.get("constraints")
    highest = 0
    for holder in (data.get("objective"), *(constraints if isinstance(constraints, list) else ())):
        with suppress(TypeError, KeyError, IndexError, InputError):
            for term in holder["polynomial"]["terms"]:  # type: ignore[index]
                indices = (
                    [_whole(index, "") for index in term[2]] if len(term) == 3 else [len(term[1]) if term[1:] else 0]
                )
                highest = max([highest, *indices])
    return highest


_INFINITE = {1: ("-inf", "-infinity"), -1: ("inf", "infinity")}


def _interval_end(text: str) -> Any:
    try:
        return json.loads(text, parse_float=_Number, parse_int=_Number)
    except (json.JSONDecodeError, RecursionError):
        return text
