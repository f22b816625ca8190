"""Writes a certificate as an identity that a person can read and check, in plain text or LaTeX.

Every number in it is exact. The right side is a sum of weighted squares, each perhaps times an inequality g, and of
multiples of the equalities h. The base of a square is the polynomial that is squared.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from math import gcd, lcm

from explorer.algebra.monomial import Monomial, square
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.printing import monomial_label, monomial_latex, signed_sum
from explorer.relaxation.results.certificate import Certificate

LONGEST = 1_500
"""An identity with more characters than this, as plain text, is not shown."""
_UNREADABLE = re.compile(r"[0-9]{13}")
"""Nor is one with a number of this many digits."""
_LINE, _SINGLE_LINE, _SHORT_LEFT_SIDE = 70, 90, 25
"""Widths in characters: of a line of the right side, of an unbroken identity, and of a left side that shares a line."""

_SignedTerm = tuple[bool, str]
"""Whether a term is negative, and its text without the sign."""


def _primitive(weight: Fraction, base: Polynomial) -> tuple[Fraction, Polynomial]:
    """Returns the same weight · base², rescaled so that the base has coprime integers and starts with a plus."""
    factor = Fraction(lcm(*(c.denominator for c in base.values())), gcd(*(c.numerator for c in base.values())) or 1)
    if base and base[min(base, key=_as_written)] < 0:
        factor = -factor
    return weight / factor**2, base.scaled(factor)


def _as_written(monomial: Monomial) -> tuple[int, Monomial]:
    """Returns the key that sorts monomials as they are written, with the highest degree first."""
    return -len(monomial), monomial


def _sides(
    certificate: Certificate, number: Callable[[Fraction], str], name: Callable[[Monomial], str], squared: str
) -> tuple[str, list[_SignedTerm]]:
    """Returns the left side of the identity as text, and the terms of its right side.

    `number` writes a coefficient, `name` writes a monomial, and `squared` is the text of the exponent 2. The left side
    is f for a bound, the larger side less the smaller for a claimed inequality, and −1 for a proof of infeasibility.
    """
    problem, bound = certificate.problem, certificate.bound

    def product(coefficient: Fraction, rest: str = "") -> _SignedTerm:
        """Returns the term `coefficient` times `rest`. A factor 1 is not written."""
        if abs(coefficient) == 1 and rest:
            return coefficient < 0, rest
        return coefficient < 0, number(abs(coefficient)) + rest

    def term(coefficient: Fraction, monomial: Monomial) -> _SignedTerm:
        if not monomial:
            return product(coefficient)
        return product(coefficient, name(monomial))

    def written(polynomial: Polynomial) -> str:
        return signed_sum(term(polynomial[monomial], monomial) for monomial in sorted(polynomial, key=_as_written))

    def factor(polynomial: Polynomial) -> str:
        """Returns a polynomial as a factor: nothing for 1, a lone monomial as it is, and any other in brackets."""
        if polynomial == UNIT:
            return ""
        if list(polynomial.values()) == [1]:
            return written(polynomial)
        return f"({written(polynomial)})"

    terms = []
    for weight, base, j in certificate.squares:
        weight, base = _primitive(weight, base)
        body = factor(base) + squared
        if len(base) == 1:
            body = "".join(name(square(monomial)) for monomial in base if monomial)
        terms.append(product(weight, f"{body} {factor(problem.weights[j])}".strip()))
    for multiplier, h in zip(certificate.multipliers, problem.equalities, strict=True):
        if multiplier.degree:
            terms.append((False, factor(multiplier) + factor(h)))
        elif multiplier:
            terms.append(product(multiplier[()], factor(h)))
    if bound is None:
        return "-1", terms
    constant = []
    if bound:
        constant.append(product(bound))
    if problem.claim:
        larger, smaller = problem.claim.left, problem.claim.right
        if problem.claim.relation != ">=":
            larger, smaller = smaller, larger
        left = written(larger)
        if len(smaller) == 1 and min(smaller.values()) > 0:
            left += f" - {written(smaller)}"
        elif smaller:
            left += f" - {factor(smaller)}"
        return left, terms + constant
    if problem.sign < 0:
        # Under a maximum, f is the bound less the squares.
        terms = [(not is_negative, text) for is_negative, text in terms]
    return "f", constant + terms


def _plain_number(number: Fraction) -> str:
    if number.denominator == 1:
        return str(number)
    return f"({number})"


def _latex_number(number: Fraction) -> str:
    if number.denominator == 1:
        return str(number)
    return rf"\tfrac{{{number.numerator}}}{{{number.denominator}}}"


def identity_text(certificate: Certificate) -> str:
    """Returns the identity as one line of plain text, or "" where it is too long to read.

    >>> import explorer
    >>> identity_text(explorer.solve("prove x^2 + y^2 >= 2*x*y").certificate)
    'x² + y² − 2xy = (x − y)²'
    """
    if sum(len(base) for _, base, _ in certificate.squares) + sum(map(len, certificate.multipliers)) > LONGEST / 4:
        return ""
    names = certificate.problem.variables
    left, terms = _sides(certificate, _plain_number, lambda monomial: monomial_label(monomial, names), "²")
    text = f"{left} = {signed_sum(terms)}".replace("-", "−")
    if len(text) > LONGEST or _UNREADABLE.search(text):
        return ""
    return text


def identity_latex(certificate: Certificate) -> str:
    """Returns the identity as LaTeX, broken into lines if it is wide, or "" where it is too long to read."""
    if not identity_text(certificate):
        return ""
    names = certificate.problem.variables
    left, terms = _sides(certificate, _latex_number, lambda monomial: monomial_latex(monomial, names), "^2")
    lines = [signed_sum(terms[:1])]
    for is_negative, text in terms[1:]:
        if _width(lines[-1] + text) > _LINE:
            lines.append("{}")
        sign = "-" if is_negative else "+"
        lines[-1] += f" {sign} {text}"
    if len(lines) == 1 and _width(left + lines[0]) <= _SINGLE_LINE:
        return f"{left} = {lines[0]}"
    head = f"{left} &= "
    if _width(left) >= _SHORT_LEFT_SIDE:
        head = f"&{left} \\\\[3pt]\n&= "
    return "\\begin{aligned}\n" + head + " \\\\[3pt]\n&\\quad ".join(lines) + "\n\\end{aligned}"


def _width(latex: str) -> int:
    """Returns about how many characters a formula shows once it is typeset."""
    return sum(character not in "{}^_\\ " for character in latex.replace("tfrac", "").replace("mathit", ""))
