"""Problems, blocks and certificates as LaTeX. Only parsed names and numbers go in, never the user's text."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import float_latex, monomial_latex, polynomial_latex, signed_sum
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound, Floats, SolvedBlock
from explorer.sparsity.bases import Basis
from explorer.sparsity.pattern import Block

_MOST_BLOCKS = 200
_SHOWN_TERM, _SHOWN_SQUARE = 1e-4, 1e-7
"""Below these shares of the largest, a coefficient or a square is solver noise."""


def whole_problem_latex(problem: Problem) -> list[str]:
    """A formula for the objective, and one for each constraint, with the names g_j and h_i that other views use."""
    names = problem.variables
    lines = [rf"\text{{{problem.sense.capitalize()}imize}}\quad f = {polynomial_latex(problem.objective, names, 150)}"]
    for letter, group, relation in (("g", problem.inequalities, r"\ge 0"), ("h", problem.equalities, "= 0")):
        lines += [
            f"{letter}_{{{j}}} = {polynomial_latex(p, names, 30)} {relation}" for j, p in enumerate(group[:30], start=1)
        ]
        if len(group) > 30:
            lines.append(rf"\text{{and {len(group) - 30} more}}")
    return lines


def _matrix(rows: list[list[str]], labels: list[str], clipped: bool) -> str:
    if clipped:
        rows = [[*row, r"\cdots"] for row in rows] + [[r"\vdots"] * len(rows) + [r"\ddots"]]
        labels = [*labels, ""]
    head = " & ".join(["", *labels])
    body = r" \\ ".join(" & ".join([label, *row]) for label, row in zip(labels, rows, strict=True))
    return rf"\def\arraystretch{{1.35}}\begin{{array}}{{c|{'c' * len(labels)}}} {head} \\ \hline {body} \end{{array}}"


def block_latex(
    problem: Problem, constraint: int, block: Basis, most: int = 7, binary: BinaryVariables = NO_BINARY
) -> str:
    """The block of the moment or localizing matrix. L(p) is the moment of p, which `binary` reduces."""
    names, shown = problem.variables, block[:most]

    def entry(a: Monomial, b: Monomial) -> str:
        total = binary.times(a, b)
        if constraint:
            return f"L(g_{{{constraint}}}" + (rf"\,{monomial_latex(total, names)})" if total else ")")
        return f"L({monomial_latex(total, names)})" if total else "1"

    rows = [[entry(a, b) for b in shown] for a in shown]
    return _matrix(rows, [monomial_latex(m, names) for m in shown], len(block) > most) + r"\;\succeq 0"


def _combination(coefficients: dict[Monomial, float], problem: Problem, most: int = 6) -> str:
    largest = max(map(abs, coefficients.values()), default=0)
    kept = [(m, c) for m, c in coefficients.items() if abs(c) > _SHOWN_TERM * largest]
    terms = []
    for m, c in kept[:most]:
        text = float_latex(abs(c))
        if m:
            name = monomial_latex(m, problem.variables)
            text = name if text == "1" else rf"{text}\,{name}"
        terms.append((c < 0, text))
    if len(kept) > most:
        terms.append((False, r"\cdots"))
    return signed_sum(terms)


class _Square(NamedTuple):
    """An eigenvalue of a Gram block, with its eigenvector."""

    value: float
    vector: Floats
    block: Block


def _largest_squares(blocks: Sequence[SolvedBlock]) -> list[_Square]:
    """The squares of all these blocks, by falling eigenvalue."""
    squares = []
    for solved in blocks:
        values, vectors = np.linalg.eigh(solved.gram)
        squares += [_Square(value, vector, solved.block) for value, vector in zip(values, vectors.T, strict=True)]
    return sorted(squares, key=lambda square: -square.value)


def _square_latex(square: _Square, problem: Problem) -> str:
    """A weight times the square of a polynomial whose largest coefficient is 1, times the block's constraint."""
    lead = square.vector[np.abs(square.vector).argmax()]
    base = _combination(dict(zip(square.block.monomials, (square.vector / lead).tolist(), strict=True)), problem)
    text = rf"{float_latex(square.value * lead**2)}\,"
    if base != "1":
        text += rf"\left({base}\right)^2"
    if square.block.constraint:
        text += rf"\,g_{{{square.block.constraint}}}"
    return text


def certificate_latex(problem: Problem, bound: Bound, digits: str, most: int = 10) -> str:
    """f - bound as weighted squares, to four digits, from the eigenvectors of the Gram blocks.

    `digits` is the bound as it is printed elsewhere.
    """
    squares = _largest_squares(bound.blocks[:_MOST_BLOCKS])
    squares = [one for one in squares if one.value > max(_SHOWN_SQUARE * squares[0].value, bound.error or 0)]
    parts = [_square_latex(square, problem) for square in squares[:most]]
    if len(squares) > most or len(bound.blocks) > _MOST_BLOCKS:
        parts.append(r"\cdots\ \text{(smaller squares)}")
    for number, multiplier in enumerate(bound.multipliers[:5], start=1):
        parts.append(rf"\left({_combination(multiplier, problem)}\right) h_{{{number}}}")
    if len(bound.multipliers) > 5:
        parts.append(r"\cdots")
    value = float_latex(float(digits), 15)
    left = rf"f - ({value})" if problem.sense == "min" else rf"{value} - f"
    return rf"\begin{{aligned}} {left} \approx{{}} & " + r" \\ & + ".join(parts or ["0"]) + r"\end{aligned}"
