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
"""A model whose formulas have more characters is written expanded, since trying them out would take up to a minute."""
_GAMS_RELATIONS = {"e": " = ", "l": " <= ", "g": " >= "}
_WORD = re.compile(rf"(?<![0-9.]){NAME}")


def transcript(problem: Problem) -> str:
    """Returns problem text that reads back as the same problem, with the names and the order of its constraints."""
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
    """Tries out the formulas that were typed in another format, to see whether they mean the same as problem text."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._numbers = {name: number for number, name in enumerate(problem.variables)}
        self._spellings = {name.lower(): name for name in problem.variables}

    def constraint(self, part: TypedPart) -> str:
        """Returns the constraint's formula as problem text, or "" if that does not read as the same constraint."""
        formula = self._respelled(part.text)
        with suppress(InputError, KeyError):
            read = self._read(formula, "minimize 0 subject to ")
            rows = [self._renumbered(row, read) for row in read.constraints]
            if rows == self._problem.constraints_of(part) and len(read.equalities) == len(part.equalities):
                return formula
        return ""

    def summand(self, part: TypedPart) -> Iterator[tuple[bool, str]]:
        """Yields whether the summand is subtracted, and its formula, unless the summand is 0.

        The formula is the typed one, perhaps times a number, or else the expanded terms.
        """
        if not (terms := Polynomial(part.terms)):
            return
        formula = self._respelled(part.text).lstrip("+- ")
        with suppress(InputError, KeyError, ZeroDivisionError):
            read = self._read(formula, "minimize ")
            typed, first = self._renumbered(read.objective, read), next(iter(terms))
            factor = terms[first] / typed.coefficient(first)
            if typed.scaled(factor) == terms and not read.constraints:
                if abs(factor) != 1:
                    formula = f"{number_text(abs(factor))}*({formula})"
                yield factor < 0, formula
                return
        expanded = polynomial_text(terms, self._problem.variables)
        # Only its first term takes the sign, so the two are joined again as they were.
        yield expanded.startswith("-"), expanded.removeprefix("-")

    def _respelled(self, text: str) -> str:
        """Returns the formula on one line, with GAMS's relations, functions and names spelled for problem text."""
        text = re.sub(r"(?i)\s*=([elg])=\s*", lambda match: _GAMS_RELATIONS[match[1].lower()], " ".join(text.split()))
        text = _WORD.sub(lambda word: self._spelling(word[0]), _without_calls(text).replace("**", "^"))
        return re.sub(r"(^|\() ?- ", r"\1-", text)

    def _spelling(self, word: str) -> str:
        """Returns the variable that the word names, since GAMS ignores letter case. Any other word stays as it is."""
        if word in self._numbers:
            return word
        return self._spellings.get(word.lower(), word)

    def _read(self, formula: str, opening: str) -> Problem:
        """Returns the small problem that `opening` and the formula state, with the formula's variables declared."""
        text = opening + formula
        if names := sorted(self._numbers.keys() & _WORD.findall(formula)):
            text = f"variables {', '.join(names)}\n{text}"
        return parse(text)

    def _renumbered(self, polynomial: Polynomial, read: Problem) -> Polynomial:
        """Returns a polynomial of the small problem `read` in the variable numbers of the whole problem."""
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
    """Returns the sum on lines of about _WIDTH characters. Each summand follows whether it is subtracted."""
    lines = [signed_sum(summands[:1])]
    for is_subtracted, formula in summands[1:]:
        if len(lines[-1]) + len(formula) > _WIDTH:
            lines.append(" ")
        sign = "-" if is_subtracted else "+"
        lines[-1] += f" {sign} {formula}"
    return "\n".join(lines)
