"""Writes problems, blocks and numerical certificates as LaTeX.

Only parsed names and numbers go in, and never the user's own text.
"""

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
_MOST_OBJECTIVE_TERMS, _MOST_CONSTRAINT_TERMS = 150, 30
_MOST_CONSTRAINTS = 30
"""This many inequalities are written out, and this many equalities."""
_MOST_BLOCKS, _MOST_MULTIPLIERS = 200, 5
"""A certificate takes its squares from this many blocks, and shows the multipliers of this many equalities."""


def whole_problem_latex(problem: Problem) -> list[str]:
    """Returns a formula for the objective and one for each constraint, under the names f, g_j and h_j."""
    names = problem.variables
    objective = polynomial_latex(problem.objective, names, _MOST_OBJECTIVE_TERMS)
    lines = [rf"\text{{{problem.sense.capitalize()}imize}}\quad f = {objective}"]
    for letter, group, relation in (("g", problem.inequalities, r"\ge 0"), ("h", problem.equalities, "= 0")):
        for j, constraint in enumerate(group[:_MOST_CONSTRAINTS], start=1):
            lines.append(f"{letter}_{{{j}}} = {polynomial_latex(constraint, names, _MOST_CONSTRAINT_TERMS)} {relation}")
        if len(group) > _MOST_CONSTRAINTS:
            lines.append(rf"\text{{and {len(group) - _MOST_CONSTRAINTS} more}}")
    return lines


def _matrix(rows: list[list[str]], labels: list[str], clipped: bool) -> str:
    """Returns a square array with the labels along its top and its left. If `clipped`, it ends in dots both ways."""
    if clipped:
        rows = [[*row, r"\cdots"] for row in rows] + [[r"\vdots"] * len(rows) + [r"\ddots"]]
        labels = [*labels, ""]
    head = " & ".join(["", *labels])
    body = r" \\ ".join(" & ".join([label, *row]) for label, row in zip(labels, rows, strict=True))
    return rf"\def\arraystretch{{1.35}}\begin{{array}}{{c|{'c' * len(labels)}}} {head} \\ \hline {body} \end{{array}}"


def block_latex(
    problem: Problem, constraint: int, block: Basis, most: int = 7, binary: BinaryVariables = NO_BINARY
) -> str:
    """Returns the condition that one block is PSD, with its first `most` rows written out.

    `constraint` is 0 for a block of the moment matrix, and j for one of the localizing matrix of g_j. An entry L(p) is
    the moment of p, after the squares of the `binary` variables are reduced.
    """
    names, shown = problem.variables, block[:most]

    def entry(a: Monomial, b: Monomial) -> str:
        total = binary.times(a, b)
        factors = []
        if constraint:
            factors.append(f"g_{{{constraint}}}")
        if total:
            factors.append(monomial_latex(total, names))
        if not factors:
            return "1"
        return "L(" + r"\,".join(factors) + ")"

    rows = [[entry(a, b) for b in shown] for a in shown]
    return _matrix(rows, [monomial_latex(m, names) for m in shown], len(block) > most) + r"\;\succeq 0"


def _combination(coefficients: dict[Monomial, float], problem: Problem, most: int = 6) -> str:
    """Returns a polynomial with floating-point coefficients, without its noise, and cut off after `most` terms."""
    largest = max(map(abs, coefficients.values()), default=0)
    kept = [(monomial, value) for monomial, value in coefficients.items() if abs(value) > _SHOWN_TERM * largest]
    terms = []
    for monomial, value in kept[:most]:
        text = float_latex(abs(value))
        if monomial and text == "1":
            text = monomial_latex(monomial, problem.variables)
        elif monomial:
            text += rf"\,{monomial_latex(monomial, problem.variables)}"
        terms.append((value < 0, text))
    if len(kept) > most:
        terms.append((False, r"\cdots"))
    return signed_sum(terms)


class _Square(NamedTuple):
    """An eigenvalue of a Gram block, with its eigenvector."""

    value: float
    vector: Floats
    block: Block


def _largest_squares(blocks: Sequence[SolvedBlock]) -> list[_Square]:
    """Returns one square for each eigenvalue of these Gram blocks, the largest eigenvalue first."""
    squares = []
    for solved in blocks:
        values, vectors = np.linalg.eigh(solved.gram)
        squares += [_Square(value, vector, solved.block) for value, vector in zip(values, vectors.T, strict=True)]
    return sorted(squares, key=lambda square: -square.value)


def _square_latex(square: _Square, problem: Problem) -> str:
    """Returns a weight, times the square of a polynomial whose largest coefficient is 1, times the block's g_j."""
    lead = square.vector[np.abs(square.vector).argmax()]
    base = _combination(dict(zip(square.block.monomials, (square.vector / lead).tolist(), strict=True)), problem)
    text = rf"{float_latex(square.value * lead**2)}\,"
    if base != "1":
        text += rf"\left({base}\right)^2"
    if square.block.constraint:
        text += rf"\,g_{{{square.block.constraint}}}"
    return text


def certificate_latex(problem: Problem, bound: Bound, digits: str, most: int = 10) -> str:
    """Returns f − bound as a sum of the `most` largest weighted squares, and of multiples of the equalities.

    The squares come from the eigenvectors of the Gram blocks and have four digits, so the identity is approximate.
    `digits` is the bound as it is printed elsewhere.
    """
    squares = _largest_squares(bound.blocks[:_MOST_BLOCKS])
    squares = [one for one in squares if one.value > max(_SHOWN_SQUARE * squares[0].value, bound.error or 0)]
    parts = [_square_latex(square, problem) for square in squares[:most]]
    if len(squares) > most or len(bound.blocks) > _MOST_BLOCKS:
        parts.append(r"\cdots\ \text{(smaller squares)}")
    for number, multiplier in enumerate(bound.multipliers[:_MOST_MULTIPLIERS], start=1):
        parts.append(rf"\left({_combination(multiplier, problem)}\right) h_{{{number}}}")
    if len(bound.multipliers) > _MOST_MULTIPLIERS:
        parts.append(r"\cdots")
    value = float_latex(float(digits), 15)
    left = rf"f - ({value})" if problem.sense == "min" else rf"{value} - f"
    return rf"\begin{{aligned}} {left} \approx{{}} & " + r" \\ & + ".join(parts or ["0"]) + r"\end{aligned}"
