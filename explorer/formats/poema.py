"""Reads problems of the type `polynomial` in POEMA's JSON format. docs/scripts-and-files.md says what is accepted.

A value is a polynomial as a dictionary from monomials to coefficients. The arguments `what` and `where` are words that
name a part of the file in an error.
"""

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
_SENSES: dict[str, Sense] = {"inf": "min", "min": "min", "sup": "max", "max": "max"}
_INFINITE = {1: ("-inf", "-infinity"), -1: ("inf", "infinity")}
"""The spellings of an end that bounds nothing: under 1 for an interval's lower end, and under −1 for its upper end."""


class _Number(str):
    """A JSON number as written, so that 0.1 stays exactly 1/10."""


def read_poema(text: str) -> Problem:
    """Returns the problem that the JSON text states. Raises InputError for anything that is not understood."""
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
        if goal not in _SENSES:
            raise InputError(f"The objective's set is '{str(goal)[:40]}', and must be 'inf' or 'sup'.")
        objective, sense = reader.polynomial(data["objective"], "the objective"), _SENSES[goal]
    else:
        notices.append("There is no objective, so this is a feasibility problem: 0 is minimized.")
    constraints = _expect(data.get("constraints") or [], list, "'constraints'")
    reader.arithmetic.check_constraints(len(constraints))
    for number, constraint in enumerate(constraints, start=1):
        rows = reader.rows(_expect(constraint, dict, f"Constraint {number}"), f"constraint {number}")
        name = constraint.get("name")
        if not isinstance(name, str):
            name = f"c{number}"
        reader.constraints.add(rows, " ".join(name.split())[:60])
    reader.restrict(data.get("vartypes"))
    notices += [
        f"The key '{key[:40]}' is not read."
        for key in data
        if key.startswith(("constr", "obj")) and key not in ("constraints", "objective")
    ]
    return Problem.from_parts(reader.names, objective, (), reader.constraints, sense, notices)


def _word(value: Any) -> str:
    """Returns a key or a keyword in lower case and without spaces, which is how they are compared."""
    return "".join(str(value).split()).lower()


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Returns a JSON object with its keys as words. Refuses a key that is given twice with different values."""
    found: dict[str, Any] = {}
    for key, value in pairs:
        word = _word(key)
        if word not in found:
            found[word] = value
        elif found[word] != value and word not in _DESCRIPTIVE_KEYS:
            raise InputError(f"The key '{key[:40]}' is given twice, with different values.")
    return found


def _expect(value: Any, kind: type, what: str) -> Any:
    """Returns the value if it is of this kind, and raises InputError otherwise."""
    if not isinstance(value, kind):
        raise InputError(f"{what} must be a JSON {_JSON_NAMES.get(kind, 'number')}.")
    return value


def _whole(value: Any, what: str) -> int:
    """Returns a count or an index, which may be written as 2, 2.0 or "2"."""
    digits = _expect(value, str, what).strip().removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= 9):
        raise InputError(f"{what} must be a whole number from 0 up, of at most nine digits.")
    return int(digits)


class _Reader:
    """Holds the file's variables and its constraints so far, and reads polynomials in those variables."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.arithmetic = Arithmetic()
        self.constraints = ConstraintList()
        names = _expect(data.get("variables") or [], list, "'variables'")
        if data.get("nvar") is None:
            count = len(names) or _highest_variable(data)
        else:
            count = _whole(data["nvar"], "'nvar'")
        if names and count != len(names):
            raise InputError(f"'nvar' is {count}, and 'variables' lists {len(names)}.")
        self._variables = [self.arithmetic.variable(str(number)) for number in range(count)]
        self.names, self.notices = usable_names(
            [str(name).strip() for name in names] or [f"x{i + 1}" for i in range(count)]
        )

    def polynomial(self, holder: dict[str, Any], where: str) -> Value:
        """Returns the polynomial of `holder`, which is the objective or a constraint."""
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
        """Applies `vartypes`, one type for all variables or one for each: a binary variable x gets x² = x."""
        if not isinstance(kinds, list) or not kinds:
            kinds = [kinds or ""] * len(self._variables)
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
        """Returns the exact value of a JSON number, of {"num": 1, "den": 3}, or of a string such as "1//3" or "0.5"."""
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
        """Returns the term [c], [c, exponents] or [c, exponents, variables], whose variables count from 1."""
        if not isinstance(term, list) or not 1 <= len(term) <= 3:
            raise InputError(f"In {where}: a term is [c], [c, exponents] or [c, exponents, variables].")
        coefficient = self._number(term[0], f"The coefficient in {where}")
        lists = [_expect(part, list, f"Each part after the coefficient in {where}") for part in term[1:]]
        exponents = []
        if lists:
            exponents = [_whole(exponent, f"An exponent in {where}") for exponent in lists[0]]
        if len(lists) == 2:
            indices = [_whole(index, f"A variable in {where}") for index in lists[1]]
        else:
            indices = list(range(1, len(exponents) + 1))
        if len(indices) != len(exponents):
            raise InputError(f"In {where}: there are {len(exponents)} exponents for {len(indices)} variables.")
        for index in indices:
            if not 1 <= index <= len(self._variables):
                raise InputError(f"In {where}: variable {index} is not among the {len(self._variables)} declared.")
        return self.arithmetic.term(coefficient, zip((index - 1 for index in indices), exponents, strict=True))

    def rows(self, constraint: dict[str, Any], where: str) -> Iterator[Comparison]:
        """Yields what a constraint says, as pairs of a relation to 0 and a polynomial. An interval gives up to two."""
        p, kind = self.polynomial(constraint, where), constraint.get("set")
        if isinstance(kind, str):
            kind = "".join(kind.split()).replace("≥", ">=").replace("≤", "<=")
            if kind.startswith("[") and kind.endswith("]"):
                kind = [_interval_end(end) for end in kind[1:-1].split(",")]
        if kind in ("=0", "==0"):
            yield "=", p
        elif kind == ">=0":
            yield ">=", p
        elif kind == "<=0":
            yield ">=", self.arithmetic.subtract({}, p)
        elif isinstance(kind, list) and len(kind) == 2:
            for sign, end in zip((1, -1), kind, strict=True):
                if end is not None and str(end).lower().lstrip("+") not in _INFINITE[sign]:
                    limit = self._number(end, f"Each end of the interval in {where}")
                    yield ">=", self.arithmetic.add([(sign, p), (-sign, limit)])
        else:
            raise InputError(f"The set of {where} is '{str(kind)[:40]}'. It must be >=0, <=0, =0 or an interval.")


def _highest_variable(data: dict[str, Any]) -> int:
    """Returns the highest variable that any term names. Malformed terms are refused later, with their place."""
    holders: list[Any] = [data.get("objective")]
    if isinstance(data.get("constraints"), list):
        holders += data["constraints"]
    highest = 0
    for holder in holders:
        with suppress(TypeError, KeyError, IndexError, InputError):
            for term in holder["polynomial"]["terms"]:
                if len(term) == 3:
                    highest = max([highest, *(_whole(index, "") for index in term[2])])
                elif term[1:]:
                    highest = max(highest, len(term[1]))
    return highest


def _interval_end(text: str) -> Any:
    """Returns one end of an interval that was written within a string: as JSON if it is that, or else as text."""
    try:
        return json.loads(text, parse_float=_Number, parse_int=_Number)
    except (json.JSONDecodeError, RecursionError):
        return text
