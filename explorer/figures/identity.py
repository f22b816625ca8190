"""A certificate as an identity that a person can read and check: every number in it is exact."""

import re
from collections.abc import Callable
from fractions import Fraction
from math import gcd, lcm

from explorer.algebra.monomial import Monomial, square
from explorer.algebra.polynomial import UNIT, Polynomial
from explorer.algebra.printing import monomial_label, monomial_latex, signed_sum
from explorer.relaxation.results.certificate import Certificate

LONGEST = 1_500
"""Characters. An identity that is longer as plain text is not shown."""
_UNREADABLE = re.compile(r"[0-9]{13}")
_LINE = 70


def _primitive(weight: Fraction, base: Polynomial) -> tuple[Fraction, Polynomial]:
    """The same square, with coprime integers in its base."""
    factor = Fraction(lcm(*(c.denominator for c in base.values())), gcd(*(c.numerator for c in base.values())) or 1)
    factor *= -1 if base and base[min(base, key=_as_written)] < 0 else 1
    return weight / factor**2, base.scaled(factor)


def _as_written(monomial: Monomial) -> tuple[int, Monomial]:
    return -len(monomial), monomial


def _sides(
    certificate: Certificate, number: Callable[[Fraction], str], name: Callable[[Monomial], str], squared: str
) -> tuple[str, list[tuple[bool, str]]]:
    """The left side, and the signed terms of the right."""
    problem, bound = certificate.problem, certificate.bound

    def product(c: Fraction, *factors: str) -> tuple[bool, str]:
        rest = "".join(factors)
        return c < 0, rest if abs(c) == 1 and rest else number(abs(c)) + rest

    def written(p: Polynomial) -> str:
        return signed_sum(product(p[m], name(m) if m else "") for m in sorted(p, key=_as_written))

    def factor(p: Polynomial) -> str:
        if p == UNIT:
            return ""
        return written(p) if list(p.values()) == [1] else f"({written(p)})"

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
    constant = [product(bound)] if bound else []
    if problem.claim:
        larger, smaller = (problem.claim.left, problem.claim.right)[:: 1 if problem.claim.relation == ">=" else -1]
        is_plain = len(smaller) == 1 and min(smaller.values()) > 0
        left = written(larger) + (f" - {written(smaller) if is_plain else factor(smaller)}" if smaller else "")
        return left, terms + constant
    return "f", constant + [(negative != (problem.sign < 0), text) for negative, text in terms]


def identity_text(certificate: Certificate) -> str:
    """Or "" where it is too long to read.

    >>> import explorer
    >>> identity_text(explorer.solve("prove x^2 + y^2 >= 2*x*y").certificate)
    'x² + y² − 2xy = (x − y)²'
    """
    if sum(len(base) for _, base, _ in certificate.squares) + sum(map(len, certificate.multipliers)) > LONGEST / 4:
        return ""
    names = certificate.problem.variables
    left, terms = _sides(
        certificate, lambda c: str(c) if c.denominator == 1 else f"({c})", lambda m: monomial_label(m, names), "²"
    )
    text = f"{left} = {signed_sum(terms)}".replace("-", "−")
    return "" if len(text) > LONGEST or _UNREADABLE.search(text) else text


def identity_latex(certificate: Certificate) -> str:
    """Broken into lines, or "" where it is too long to read."""
    if not identity_text(certificate):
        return ""
    names = certificate.problem.variables

    def number(c: Fraction) -> str:
        return str(c) if c.denominator == 1 else rf"\tfrac{{{c.numerator}}}{{{c.denominator}}}"

    left, terms = _sides(certificate, number, lambda m: monomial_latex(m, names), "^2")
    lines = [signed_sum(terms[:1])]
    for negative, text in terms[1:]:
        if _width(lines[-1] + text) > _LINE:
            lines.append("{}")
        lines[-1] += f" {'-' if negative else '+'} {text}"
    if len(lines) == 1 and _width(left + lines[0]) <= _LINE + 20:
        return f"{left} = {lines[0]}"
    head = f"{left} &= " if _width(left) < 25 else f"&{left} \\\\[3pt]\n&= "
    return "\\begin{aligned}\n" + head + " \\\\[3pt]\n&\\quad ".join(lines) + "\n\\end{aligned}"


def _width(latex: str) -> int:
    return sum(character not in "{}^_\\ " for character in latex.replace("tfrac", "").replace("mathit", ""))
