"""POEMA JSON problems of the type `polynomial`."""

import json
from fractions import Fraction
from typing import Any

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.problem import Problem, Sense
from explorer.formats.arithmetic import Arithmetic, Value, constant
from explorer.formats.naming import usable_names


class _Number(str):
    """A JSON number as written, so that 0.1 stays exactly 1/10."""


def read_poema(text: str) -> Problem:
    try:
        data = json.loads(text, parse_float=_Number, parse_int=_Number)
    except json.JSONDecodeError as error:
        raise InputError(f"This is not valid JSON: {error.msg}.", Place(error.lineno, error.colno)) from None
    except RecursionError:
        raise LimitError("The JSON nests deeper than the limit.") from None
    kind = _expect(data, dict, "The file").get("type", "polynomial")
    if kind != "polynomial":
        raise InputError(f"The POEMA problem type '{str(kind)[:40]}' is not supported: only 'polynomial' is.")
    if not data.get("objective") and not data.get("constraints"):
        raise InputError("This JSON has no 'objective' and no 'constraints', so it is no POEMA problem.")
    reader = _Reader(data)
    objective: Value = {}
    sense: Sense = "min"
    notices = reader.notices
    if data.get("objective"):
        goal = _expect(data["objective"], dict, "The objective").get("set", "inf")
        if goal not in ("inf", "sup"):
            raise InputError(f"The objective's set is '{str(goal)[:40]}', and must be 'inf' or 'sup'.")
        objective, sense = reader.polynomial(data["objective"], "the objective"), "min" if goal == "inf" else "max"
    else:
        notices.append("There is no objective, so this is a feasibility problem: 0 is minimized.")
    constraints = _expect(data.get("constraints") or [], list, "'constraints'")
    if len(constraints) > reader.arithmetic.limits.constraints:
        raise LimitError(f"This passes the limit of {reader.arithmetic.limits.constraints:,} constraints.")
    for number, constraint in enumerate(constraints, start=1):
        reader.constrain(_expect(constraint, dict, f"Constraint {number}"), f"constraint {number}")
    return Problem.normalized(reader.names, objective, reader.inequalities, reader.equalities, sense, notices)


def _expect(value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        name = "object" if kind is dict else "list" if kind is list else "number"
        raise InputError(f"{what} must be a JSON {name}.")
    return value


def _whole(value: Any, what: str) -> int:
    digits = _expect(value, _Number, what).removesuffix(".0")
    if not digits.isdigit() or len(digits) > 9:
        raise InputError(f"{what} must be a whole number from 0 up, of at most nine digits.")
    return int(digits)


class _Reader:
    def __init__(self, data: dict[str, Any]) -> None:
        self.arithmetic = Arithmetic()
        self.inequalities: list[Value] = []
        self.equalities: list[Value] = []
        names = _expect(data.get("variables") or [], list, "'variables'")
        count = _whole(data["nvar"], "'nvar'") if "nvar" in data else len(names)
        if names and count != len(names):
            raise InputError(f"'nvar' is {count}, and 'variables' lists {len(names)}.")
        self._variables = [self.arithmetic.variable(str(number)) for number in range(count)]
        self.names, self.notices = usable_names([str(name) for name in names] or [f"x{i + 1}" for i in range(count)])

    def polynomial(self, holder: dict[str, Any], where: str) -> Value:
        polynomial = _expect(holder.get("polynomial"), dict, f"The 'polynomial' of {where}")
        terms = _expect(polynomial.get("terms"), list, f"The 'terms' of {where}")
        return self.arithmetic.add((1, self._term(term, f"term {i} of {where}")) for i, term in enumerate(terms, 1))

    def _number(self, value: Any, what: str) -> Value:
        if isinstance(value, dict) and value.keys() == {"num", "den"}:
            return self.arithmetic.divide(
                *(self._number(_expect(value[k], _Number, what), what) for k in ("num", "den"))
            )
        text = _expect(value, _Number, what)
        return self.arithmetic.add([(-1 if text[0] == "-" else 1, self.arithmetic.number(text.lstrip("-")))])

    def _term(self, term: Any, where: str) -> Value:
        if not isinstance(term, list) or not 1 <= len(term) <= 3:
            raise InputError(f"In {where}: a term is [c], [c, exponents] or [c, exponents, variables].")
        result = self._number(term[0], f"The coefficient in {where}")
        lists = [_expect(part, list, f"Each part after the coefficient in {where}") for part in term[1:]]
        exponents = [_whole(exponent, f"An exponent in {where}") for exponent in (lists[0] if lists else [])]
        indices = [_whole(index, f"A variable in {where}") for index in lists[1]] if len(lists) == 2 else None
        indices = list(range(1, len(exponents) + 1)) if indices is None else indices
        if len(indices) != len(exponents):
            raise InputError(f"In {where}: there are {len(exponents)} exponents for {len(indices)} variables.")
        for index, exponent in zip(indices, exponents, strict=True):
            if not 1 <= index <= len(self._variables):
                raise InputError(f"In {where}: variable {index} is not among the {len(self._variables)} declared.")
            if exponent:
                power = self.arithmetic.power(self._variables[index - 1], constant(Fraction(exponent)))
                result = self.arithmetic.multiply(result, power)
        return result

    def constrain(self, constraint: dict[str, Any], where: str) -> None:
        p, kind = self.polynomial(constraint, where), constraint.get("set")
        if isinstance(kind, str):
            kind = kind.replace(" ", "")
            ends = kind[1:-1].split(",") if kind[:1] + kind[-1:] == "[]" else []
            kind = [_interval_end(end) for end in ends] or kind
        if kind in ("=0", "==0"):
            self.equalities.append(p)
        elif kind in (">=0", "<=0"):
            self.inequalities.append(p if kind == ">=0" else self.arithmetic.subtract({}, p))
        elif isinstance(kind, list) and len(kind) == 2:
            for sign, end in zip((1, -1), kind, strict=True):
                if end is not None and str(end).lower().lstrip("+") not in _INFINITE[sign]:
                    limit = self._number(end, f"Each end of the interval in {where}")
                    self.inequalities.append(self.arithmetic.add([(sign, p), (-sign, limit)]))
        else:
            raise InputError(f"The set of {where} is '{str(kind)[:40]}'. It must be >=0, <=0, =0 or an interval.")


_INFINITE = {1: ("-inf", "-infinity"), -1: ("inf", "infinity")}


def _interval_end(text: str) -> Any:
    try:
        return json.loads(text, parse_float=_Number, parse_int=_Number)
    except (json.JSONDecodeError, RecursionError):
        return text
