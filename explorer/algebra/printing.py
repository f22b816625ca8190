"""Monomials, polynomials and problems written out.

A function's ending says how: `_text` gives problem text that can be read back, `_label` gives short Unicode for
display, and `_latex` and `_json` give those formats. `names` holds the name of each variable by its number.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from explorer.algebra.monomial import ONE, Monomial, powers
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.sources import TypedPart

Names = Sequence[str]
JsonPolynomial = list[tuple[str, dict[str, int]]]

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNFIT_AS_NAME = re.compile(
    r"(?i)[0-9].*|(?:min|max)(?:imi[sz]e)?(?:_.*)?|sum|prod|for|in|range|and|st|subject_to|prove|sage"
)
"""What the problem text would take for a number or a keyword, and not for a constraint's name."""
_INDEXED = re.compile(r"(.*?[^0-9_])([0-9]+(?:_[0-9]+)*)?")
_LONGEST_NUMBER = 14
"""A number with more characters is displayed by its first digits and an ellipsis."""
_SHOWN_DIGITS = 5


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Returns the count with its noun, as in `1 variable` and `1,200 variables`."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {plural or noun + 's'}"


@lru_cache(maxsize=5_000)
def _stem_and_index(name: str) -> tuple[str, str]:
    """Splits a name such as x1_2 into `x` and `1,2`. The index is "" if the name has none."""
    match = _INDEXED.fullmatch(name)
    if not match:
        return name, ""
    return match[1], (match[2] or "").replace("_", ",")


def monomial_text(monomial: Monomial, names: Names) -> str:
    """Returns the monomial as in `x1^2*x3`."""
    factors = []
    for variable, exponent in powers(monomial):
        if exponent > 1:
            factors.append(f"{names[variable]}^{exponent}")
        else:
            factors.append(names[variable])
    return "*".join(factors) or "1"


@lru_cache(maxsize=5_000)
def _power_label(name: str, exponent: int) -> tuple[str, bool]:
    """Returns a power as in `x₁²`, and whether the name is a word, which a dot must part from its neighbours."""
    stem, index = _stem_and_index(name)
    label = stem + index.translate(_SUBSCRIPTS)
    if exponent > 1:
        label += str(exponent).translate(_SUPERSCRIPTS)
    return label, len(stem) > 1


def monomial_label(monomial: Monomial, names: Names) -> str:
    """Returns the monomial as in `x₁²x₃`."""
    factors, joint = [], ""
    for variable in dict.fromkeys(monomial):
        label, is_word = _power_label(names[variable], monomial.count(variable))
        factors.append(label)
        if is_word:
            joint = "·"
    return joint.join(factors) or "1"


def monomial_latex(monomial: Monomial, names: Names) -> str:
    factors, joint = [], " "
    for variable, exponent in powers(monomial):
        factor, index = _stem_and_index(names[variable])
        if len(factor) > 1:
            factor = r"\mathit{" + factor.replace("_", r"\_") + r"}"
            joint = r"\,"
        if index:
            factor += f"_{{{index}}}"
        if exponent > 1:
            factor += f"^{{{exponent}}}"
        factors.append(factor)
    return joint.join(factors) or "1"


def number_text(number: Fraction) -> str:
    """Returns the number exactly: as a decimal where a short one exists, and otherwise as p/q."""
    if number.denominator == 1:
        return str(number)
    decimal = repr(float(number))
    is_exact = Decimal(decimal).as_integer_ratio() == number.as_integer_ratio()
    if is_exact and len(decimal) <= len(str(number)) + 2:
        return decimal
    return str(number)


def float_latex(number: float, digits: int = 4) -> str:
    """Returns the number to so many significant digits, with a power of ten if it is very large or small."""
    mantissa, _, exponent = f"{number:.{digits}g}".partition("e")
    if not exponent:
        return mantissa
    return rf"{mantissa}{{\cdot}}10^{{{int(exponent)}}}"


def _truncated(number: Fraction) -> float:
    """Returns the first digits without rounding, as they stand before an ellipsis."""
    return float(Context(prec=_SHOWN_DIGITS, rounding=ROUND_DOWN).divide(number.numerator, number.denominator))


def _number_latex(number: Fraction) -> str:
    """Returns a positive coefficient exactly if it is short, and otherwise its first digits with dots."""
    text = number_text(number)
    if len(text) > _LONGEST_NUMBER:
        shortened = float_latex(_truncated(number), _SHOWN_DIGITS)
        has_no_exponent = 1e-4 <= number < 10**_SHOWN_DIGITS
        if has_no_exponent:
            return shortened + r"{\ldots}"
        return shortened.replace(r"{\cdot}", r"{\ldots}{\cdot}")
    if "/" in text:
        return rf"\tfrac{{{number.numerator}}}{{{number.denominator}}}"
    if "e" in text:
        return float_latex(float(number), _LONGEST_NUMBER)
    return text


def _number_label(number: Fraction) -> str:
    """Returns a positive coefficient so that a variable can follow it directly: `2`, `(1/3)` or `0.12345…`."""
    text = number_text(number)
    if len(text) > _LONGEST_NUMBER:
        return f"{_truncated(number):.{_SHOWN_DIGITS}g}…"
    if "/" in text or "e" in text:
        return f"({text})"
    return text


def signed_sum(terms: Iterable[tuple[bool, str]], minus: str = "-") -> str:
    """Joins terms, each given as whether it is negative and its text without a sign. No terms give "0"."""
    pieces: list[str] = []
    for is_negative, body in terms:
        if pieces:
            sign = minus if is_negative else "+"
            pieces.append(f"{sign} {body}")
        elif is_negative:
            pieces.append(minus + body)
        else:
            pieces.append(body)
    if not pieces:
        return "0"
    return " ".join(pieces)


def _terms(
    polynomial: Mapping[Monomial, Fraction],
    number: Callable[[Fraction], str],
    monomial: Callable[[Monomial], str],
    product: str,
) -> list[tuple[bool, str]]:
    """Returns, for each term in writing order, whether it is negative and its text without the sign.

    `number` and `monomial` write the two parts of a term, and `product` stands between them.
    """
    terms = []
    for m in sorted(polynomial, key=writing_order):
        is_negative = polynomial[m].numerator < 0
        size = -polynomial[m] if is_negative else polynomial[m]
        if not m:
            body = number(size)
        elif size == 1:
            body = monomial(m)
        else:
            body = number(size) + product + monomial(m)
        terms.append((is_negative, body))
    return terms


def writing_order(monomial: Monomial) -> tuple[int, int, Monomial]:
    """Returns a sort key that puts the highest degree first, and pure powers before mixed terms, as people write."""
    return -len(monomial), len(set(monomial)), monomial


def _abridged(terms: list[tuple[bool, str]], most: int, dots: str) -> list[tuple[bool, str]]:
    """Returns at most `most` terms: the first ones, dots, and the last."""
    if len(terms) <= most:
        return terms
    return [*terms[: most - 2], (False, dots), terms[-1]]


def polynomial_text(polynomial: Polynomial, names: Names) -> str:
    return signed_sum(_terms(polynomial, number_text, lambda m: monomial_text(m, names), "*"))


def polynomial_label(polynomial: Polynomial, names: Names, most: int = 8) -> str:
    terms = _terms(polynomial, _number_label, lambda m: monomial_label(m, names), "")
    return signed_sum(_abridged(terms, most, "…"), minus="−")


def polynomial_latex(polynomial: Polynomial, names: Names, most: int = 12) -> str:
    terms = _terms(polynomial, _number_latex, lambda m: monomial_latex(m, names), r"\,")
    return signed_sum(_abridged(terms, most, r"\cdots"))


def polynomial_json(polynomial: Polynomial, names: Names) -> JsonPolynomial:
    """Returns each term as its coefficient in text and the exponent of each of its variables."""
    return [(str(c), {names[v]: e for v, e in powers(monomial)}) for monomial, c in polynomial.items()]


def constraints_label(problem: Problem) -> str:
    """Returns words such as `7 constraints and 28 bounds`.

    Each inequality and each equality counts, however it was typed.
    """
    bounds = sum(len(part.inequalities) + len(part.equalities) for part in problem.sources if part.kind == "bound")
    others = len(problem.constraints) - bounds
    if not bounds:
        return counted(others, "constraint")
    if not others:
        return counted(bounds, "bound")
    return f"{counted(others, 'constraint')} and {counted(bounds, 'bound')}"


def size_label(problem: Problem) -> str:
    """Returns words such as `5 variables, 7 constraints and 2 bounds`."""
    return f"{counted(len(problem.variables), 'variable')}, {constraints_label(problem)}"


def _sides(polynomial: Polynomial, names: Names, is_negated: bool = False) -> tuple[str, str]:
    """Returns the two sides of `polynomial = 0` in text: the terms with variables, and the number that they equal.

    With `is_negated`, both sides change sign.
    """
    varying = {monomial: coefficient for monomial, coefficient in polynomial.items() if monomial}
    terms = _terms(varying, number_text, lambda m: monomial_text(m, names), "*")
    constant = polynomial.coefficient(ONE)
    left = signed_sum((is_negative != is_negated, text) for is_negative, text in terms)
    right = constant if is_negated else -constant
    return left, number_text(right)


def _inequality_lines(problem: Problem, positions: Sequence[int]) -> list[str]:
    """Returns these inequalities as lines of problem text.

    A lower bound that is followed by an upper bound on the same terms makes one line with it.
    """
    lines: list[str] = []
    # If the last line is a lower bound: its terms, and how it would open a chain, as in "0 <= ".
    lower: tuple[str, str] | None = None
    for position in positions:
        g = problem.inequalities[position]
        ending = "" if position in problem.strict else "="
        starts_negative = g.degree > 0 and g[min(g, key=writing_order)] < 0
        terms, limit = _sides(g, problem.variables, is_negated=starts_negative)
        if not starts_negative:
            lines.append(f"{terms} >{ending} {limit}")
            lower = terms, f"{limit} <{ending} "
            continue
        # Below a line with x_i, 1 <= i <= 3 would be read as the range of its index.
        if lower and lower[0] == terms and f"_{terms}" not in "".join(problem.variables):
            lines[-1] = f"{lower[1]}{terms} <{ending} {limit}"
        else:
            lines.append(f"{terms} <{ending} {limit}")
        lower = None
    return lines


def constraint_lines(problem: Problem, part: TypedPart) -> list[str]:
    """Returns a typed constraint as lines of problem text, expanded, with its numbers on the right."""
    equalities = [" = ".join(_sides(problem.equalities[i], problem.variables)) for i in part.equalities]
    return _inequality_lines(problem, part.inequalities) + equalities


def part_text(problem: Problem, part: TypedPart) -> str:
    """Returns a constraint or a summand as it was typed, or expanded if its format has no formulas."""
    if part.text:
        return part.text
    if part.kind == "summand":
        return polynomial_text(Polynomial(part.terms), problem.variables)
    return "; ".join(constraint_lines(problem, part))


def name_prefix(name: str) -> str:
    """Returns the `name: ` that labels a constraint in problem text, changed as far as the text requires, or ""."""
    plain = re.sub(r"[\W_]+", "_", name, flags=re.ASCII).strip("_")
    if not plain:
        return ""
    if _UNFIT_AS_NAME.fullmatch(plain):
        return f"c_{plain}: "
    return f"{plain}: "


def problem_text(problem: Problem, objective: str = "", formulas: Mapping[int, str] | None = None) -> str:
    """Returns text that reads back as the same problem, with the names and the order of its constraints.

    Every polynomial is written expanded, except where the caller gives its text: `objective`, or `formulas` for some
    positions in `problem.sources`.
    """
    names = problem.variables
    lines = [f"{problem.sense}imize {objective or polynomial_text(problem.objective, names)}"]
    if claim := problem.claim:
        lines = [f"prove {polynomial_text(claim.left, names)} {claim.relation} {polynomial_text(claim.right, names)}"]
    # A declaration keeps a name such as xy or a1b from being read as a product.
    if not all(re.fullmatch(r"[A-Za-z][0-9]*", name) for name in names):
        lines.insert(0, "variables " + ", ".join(names))
    if problem.constraints:
        lines.append("subject to")
    for position, part in enumerate(_all_parts(problem)):
        if formulas and position in formulas:
            own = [formulas[position]]
        else:
            own = constraint_lines(problem, part)
        lines += [f"  {name_prefix(part.name)}{line}" for line in own]
    return "\n".join(lines) + "\n"


def _all_parts(problem: Problem) -> list[TypedPart]:
    """Returns the typed parts, and one more that holds the constraints that were added after reading.

    If constraints were removed, the typed parts no longer fit, and that one part holds them all.
    """
    inequalities = sum(len(part.inequalities) for part in problem.sources)
    equalities = sum(len(part.equalities) for part in problem.sources)
    parts = list(problem.sources)
    if inequalities > len(problem.inequalities) or equalities > len(problem.equalities):
        parts, inequalities, equalities = [], 0, 0
    added = tuple(range(inequalities, len(problem.inequalities))), tuple(range(equalities, len(problem.equalities)))
    return [*parts, TypedPart("constraint", inequalities=added[0], equalities=added[1])]
