"""A model from another format as problem text, in its author's own formulas wherever they read the same."""

import re
from collections.abc import Iterator
from contextlib import suppress

from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import number_text, polynomial_text, problem_text, signed_sum
from explorer.algebra.problem import Problem
from explorer.algebra.sources import TypedPart
from explorer.formats.text.lexer import NAME
from explorer.formats.text.parser import parse

_WIDTH = 76
_LONGEST_FORMULAS = 1_000_000
"""In characters. Trying out more would take up to a minute, so such a model is written expanded."""
_GAMS_RELATIONS = {"e": " = ", "l": " <= ", "g": " >= "}
_WORD = re.compile(rf"(?<![0-9.]){NAME}")


def transcript(problem: Problem) -> str:
    """Text that reads back as the same problem, with the names and the order of its constraints."""
    length = sum(len(part.text) for part in problem.sources)
    if problem.claim or not 0 < length <= _LONGEST_FORMULAS:
        return problem_text(problem)
    reader = _FormulaReader(problem)
    formulas = {}
    for position, part in enumerate(problem.sources):
        if part.kind == "constraint" and (formula := reader.constraint(part)):
            formulas[position] = formula
    summands = [term for part in problem.sources if part.kind == "summand" for term in reader.summand(part)]
    text = problem_text(problem, _wrapped(summands), formulas)
    # Formulas that each read well alone could still change each other's meaning.
    with suppress(InputError):
        if parse(text) == problem:
            return text
    return problem_text(problem)


class _FormulaReader:
    """Tries out the typed formulas as problem text."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._numbers = {name: number for number, name in enumerate(problem.variables)}
        self._spellings = {name.lower(): name for name in problem.variables}

    def constraint(self, part: TypedPart) -> str:
        """Its formula, or nothing if that does not read as the constraint."""
        formula = self._respelled(part.text)
        with suppress(InputError, KeyError):
            read = self._read(formula, "minimize 0 subject to ")
            rows = [self._renumbered(row, read) for row in read.constraints]
            if rows == self._problem.constraints_of(part) and len(read.equalities) == len(part.equalities):
                return formula
        return ""

    def summand(self, part: TypedPart) -> Iterator[tuple[bool, str]]:
        """Whether it is subtracted, and its formula. It is expanded if the typed one is no multiple of it."""
        if not (terms := Polynomial(part.terms)):
            return
        formula = self._respelled(part.text).lstrip("+- ")
        with suppress(InputError, KeyError, ZeroDivisionError):
            read = self._read(formula, "minimize ")
            typed, first = self._renumbered(read.objective, read), next(iter(terms))
            factor = terms[first] / typed.coefficient(first)
            if typed.scaled(factor) == terms and not read.constraints:
                yield factor < 0, formula if abs(factor) == 1 else f"{number_text(abs(factor))}*({formula})"
                return
        expanded = polynomial_text(terms, self._problem.variables)
        # Only its first term takes the sign, so the two are joined again as they were.
        yield expanded.startswith("-"), expanded.removeprefix("-")

    def _respelled(self, text: str) -> str:
        text = re.sub(r"(?i)\s*=([elg])=\s*", lambda match: _GAMS_RELATIONS[match[1].lower()], " ".join(text.split()))
        text = _WORD.sub(lambda word: self._spelling(word[0]), _without_calls(text).replace("**", "^"))
        return re.sub(r"(^|\() ?- ", r"\1-", text)

    def _spelling(self, word: str) -> str:
        return word if word in self._numbers else self._spellings.get(word.lower(), word)

    def _read(self, formula: str, opening: str) -> Problem:
        names = sorted(self._numbers.keys() & _WORD.findall(formula))
        declaration = f"variables {', '.join(names)}\n" if names else ""
        return parse(declaration + opening + formula)

    def _renumbered(self, polynomial: Polynomial, read: Problem) -> Polynomial:
        numbers = [self._numbers[name] for name in read.variables]
        return Polynomial({tuple(sorted(numbers[v] for v in monomial)): c for monomial, c in polynomial.items()})


def _without_calls(text: str) -> str:
    """GAMS's sqr(a) and power(a, n) become (a)^2 and (a)^n, without brackets around a single name."""
    pieces: list[str] = []
    calls: list[str] = []
    for piece in re.split(r"(?i)((?:\b(?:sqr|power) ?)?\(|[),])", text):
        if piece.endswith("("):
            calls.append(piece[:-1].strip().lower())
            pieces.append("(")
        elif piece == "," and calls[-1:] == ["power"]:
            pieces.append(")^(")
        elif piece == ")" and calls and calls.pop() == "sqr":
            pieces.append(")^2")
        else:
            pieces.append(piece)
    return re.sub(rf"(?<![\w)])\( ?({NAME}|[0-9]+) ?\)(?![\w(])", r"\1", "".join(pieces))


def _wrapped(summands: list[tuple[bool, str]]) -> str:
    lines = [signed_sum(summands[:1])]
    for is_subtracted, formula in summands[1:]:
        if len(lines[-1]) + len(formula) > _WIDTH:
            lines.append(" ")
        lines[-1] += f" {'-' if is_subtracted else '+'} {formula}"
    return "\n".join(lines)
