"""SymPy expressions, read without importing SymPy.

They are written out as problem text, so the parser's limits hold, and SymPy is never asked to expand anything.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import polynomial_text
from explorer.algebra.problem import Problem
from explorer.algebra.sources import ConstraintList, TypedPart
from explorer.formats.naming import usable_names
from explorer.formats.text.lexer import NAME
from explorer.formats.text.parser import parse

_RELATIONS = {">=": ">=", "<=": "<=", ">": ">", "<": "<", "==": "="}
_RESTRICTIONS = ("is_nonnegative", "is_nonpositive", "is_integer", "is_nonzero")
_BITS_OF_A_DOUBLE = 53


def is_symbolic(value: object) -> bool:
    """Whether the value is one of SymPy's objects."""
    return any(kind.__module__.partition(".")[0] == "sympy" for kind in type(value).__mro__)


def read_symbolic(parts: Sequence[Any]) -> Problem:
    """Returns the problem of `parts`: the expression to minimize, then constraints such as `g >= 0` and `Eq(h, 0)`."""
    objective, *constraints = parts
    numbers: dict[Any, int] = {}
    try:
        lines = [f"minimize {_text(objective, numbers)}"]
        if constraints:
            lines.append("subject to")
        lines += [_relation(constraint, place, numbers) for place, constraint in enumerate(constraints, start=1)]
        problem = parse("\n".join(lines))
    except InputError as error:
        # A place in text that the user never saw would only mislead.
        raise type(error)(error.reason) from None
    except RecursionError:
        raise LimitError("The SymPy expression is nested too deeply. Try expanding it first.") from None
    symbols = list(numbers)
    used = [symbols[int(name[1:])] for name in problem.variables]
    names, notices = _names([str(symbol) for symbol in used])
    if restricted := [str(s) for s in used if any(getattr(s, restriction) for restriction in _RESTRICTIONS)]:
        notices.append(f"SymPy's assumptions on {', '.join(restricted)} are ignored. State them as constraints.")
    listed, summands = ConstraintList(), []
    for part in problem.sources:
        if part.kind == "summand":
            summands.append(TypedPart("summand", text=polynomial_text(Polynomial(part.terms), names), terms=part.terms))
        else:
            listed.add(problem.rows_of(part), text=str(constraints[len(listed.parts)]))
    return Problem.from_parts(names, problem.objective, summands, listed, notices=(*problem.notices, *notices))


def _relation(constraint: Any, place: int, numbers: dict[Any, int]) -> str:
    """Returns the constraint at this place of the list as problem text. `numbers` is as in `_text`."""
    if not is_symbolic(constraint) or getattr(constraint, "rel_op", "") not in _RELATIONS:
        raise InputError(
            f"Constraint {place} is {constraint!s:.60}, and must be a SymPy relation such as g >= 0 or Eq(h, 0). "
            "Python's == gives True or False, and so does SymPy where a symbol's assumptions settle the relation."
        )
    return f"{_text(constraint.lhs, numbers)} {_RELATIONS[constraint.rel_op]} {_text(constraint.rhs, numbers)}"


def _text(node: Any, numbers: dict[Any, int]) -> str:
    """Returns the expression as problem text, and gives each new symbol a number in `numbers`.

    A symbol is written as x and its number, so that its own name is never read as syntax.
    """

    def holds(*flags: str) -> bool:
        return all(getattr(node, flag, False) for flag in flags)

    if holds("is_Poly"):
        return _text(node.as_expr(), numbers)
    if holds("is_symbol", "is_commutative"):
        return f"x{numbers.setdefault(node, len(numbers))}"
    if holds("is_Rational"):
        return f"({node})"
    if holds("is_Float"):
        # A double is read as the shortest decimal that gives it, so 0.1 is 1/10.
        if node._prec <= _BITS_OF_A_DOUBLE and 1e-300 < abs(node) < 1e300:
            return f"({float(node)!r})"
        return f"({node})"
    if holds("is_Add"):
        return "(" + " + ".join(_text(term, numbers) for term in node.args) + ")"
    if holds("is_Mul"):
        return "*".join(_text(factor, numbers) for factor in node.args)
    if holds("is_Pow") and node.exp.is_Integer and (node.exp >= 0 or node.base.is_Number):
        power = f"({_text(node.base, numbers)})^{abs(node.exp)}"
        if node.exp < 0:
            return f"(1/{power})"
        return power
    raise InputError(f"{node!s:.60} is not a polynomial with rational or decimal coefficients in commuting symbols.")


def _names(printed: list[str]) -> tuple[list[str], list[str]]:
    """Returns names for the symbols that the problem text can hold, and a notice if any had to change."""
    for name, count in Counter(printed).items():
        if count > 1:
            raise InputError(f"Two different SymPy symbols are both called {name}. Their assumptions may differ.")
    kept = {name for name in printed if not name.isascii() and re.fullmatch(NAME, name) and name.isalnum()}
    others = [name for name in printed if name not in kept]
    usable, notices = usable_names(others)
    renamed = dict(zip(others, usable, strict=True))
    return [renamed.get(name, name) for name in printed], notices
