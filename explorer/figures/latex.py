"""Problems, blocks and certificates as LaTeX. Only parsed names and numbers go in, never the user's text."""

import numpy as np

from explorer.algebra.binary import NO_BINARY, BinaryVariables
from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import float_latex, monomial_latex, polynomial_latex, signed_sum
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound, SolvedBlock
from explorer.sparsity.bases import Basis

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


def _squares(solved: SolvedBlock, problem: Problem) -> list[tuple[float, str]]:
    values, vectors = np.linalg.eigh(solved.gram)
    weight = rf"\,g_{{{solved.block.constraint}}}" if solved.block.constraint else ""
    squares = []
    for value, vector in zip(values.tolist(), vectors.T, strict=True):
        lead = vector[np.abs(vector).argmax()]
        base = _combination(dict(zip(solved.block.monomials, (vector / lead).tolist(), strict=True)), problem)
        body = "" if base == "1" else rf"\left({base}\right)^2"
        squares.append((value, rf"{float_latex(value * lead**2)}\,{body}{weight}"))
    return squares


def certificate_latex(problem: Problem, bound: Bound, digits: str, most: int = 10) -> str:
    """f - bound as weighted squares, to four digits, from the eigenvectors of the Gram blocks.

    `digits` is the bound as it is printed elsewhere.
    """
    squares = sorted((square for solved in bound.blocks[:200] for square in _squares(solved, problem)), reverse=True)
    parts = [text for value, text in squares if value > max(_SHOWN_SQUARE * squares[0][0], bound.error or 0)]
    hidden = len(parts) > most or len(bound.blocks) > 200
    if hidden:
        parts[most:] = [r"\cdots\ \text{(smaller squares)}"]
    for number, multiplier in enumerate(bound.multipliers[:5], start=1):
        parts.append(rf"\left({_combination(multiplier, problem)}\right) h_{{{number}}}")
    if len(bound.multipliers) > 5:
        parts.append(r"\cdots")
    value = float_latex(float(digits), 15)
    left = rf"f - ({value})" if problem.sense == "min" else rf"{value} - f"
    return rf"\begin{{aligned}} {left} \approx{{}} & " + r" \\ & + ".join(parts or ["0"]) + r"\end{aligned}"
