"""Arithmetic on polynomials while an input is expanded, within the size limits. Every format uses it.

A value is a polynomial as a plain dictionary from monomials to coefficients. A step is about one operation on one term:
steps are counted, so that an input that would take too long is refused early.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import comb, lcm

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import ONE, Monomial, times
from explorer.algebra.polynomial import Rational

# Plain dictionaries with integer coefficients where possible: several times quicker than Polynomial.
Value = dict[Monomial, Rational]

Comparison = tuple[str, Value]
"""One of >=, > and =, and the polynomial that stands in that relation to 0."""
_SIGNED_TERM = re.compile(r"([-+])(?:([0-9.]+)(?:/([0-9]+))?\*)?([^-+]+)")
_SIGNS = {"+": 1, "-": -1}
_STEPS_PER_FRACTION_PRODUCT = 5
_DEGREE_PER_EXTRA_STEP = 16
_MOST_DENOMINATORS = 500
"""With this many different denominators, a product does not look for a common one."""


def constant(number: Rational) -> Value:
    return {ONE: number} if number else {}


def as_constant(value: Value) -> Rational | None:
    """Returns the number that the value is, or None if it has a variable."""
    if not value or (len(value) == 1 and ONE in value):
        return value.get(ONE, 0)
    return None


def _times_denominator(value: Value, denominator: int) -> Value:
    """Returns the value times a common denominator of its coefficients, so that all are integers."""
    return {monomial: c.numerator * (denominator // c.denominator) for monomial, c in value.items()}


class Arithmetic:
    """Operations on values that count their work and refuse, ahead of time, what would pass a limit."""

    def __init__(self) -> None:
        self.limits = limits()
        self.steps = 0
        self._numbers: dict[str, int] = {}
        self._read: dict[str, Value] = {}
        self._factors: dict[str, Monomial] = {}
        self._too_large: int = 10**self.limits.digits

    @property
    def names(self) -> list[str]:
        """The names of the variables met so far, in the order of their numbers."""
        return list(self._numbers)

    def knows(self, name: str) -> bool:
        """Whether the name has been used as a variable."""
        return name in self._numbers

    def spend(self, steps: int) -> None:
        """Counts steps of work, and raises LimitError if all so far pass the limit."""
        self.steps += steps
        if self.steps > self.limits.expansion_steps:
            self.foresee(0)

    def check_constraints(self, count: int) -> None:
        """Raises LimitError if so many constraints pass the limit."""
        if count > self.limits.constraints:
            raise LimitError(
                f"This passes the limit of {self.limits.constraints:,} constraints. Try a smaller instance."
            )

    def compare(self, left: Value, relation: str, right: Value) -> Comparison:
        """Returns `left relation right` as a relation to 0, which is >=, > or =, and a polynomial."""
        if relation[0] == "<":
            return relation.replace("<", ">"), self.subtract(right, left)
        if relation[0] == "=":
            return "=", self.subtract(left, right)
        return relation, self.subtract(left, right)

    def foresee(self, steps: int) -> None:
        """Raises LimitError if so many further steps would pass the limit. It does not count them."""
        if self.steps + steps > self.limits.expansion_steps:
            raise LimitError(
                f"Expanding this passes the limit of {self.limits.expansion_steps:,} operations on terms. "
                "Try a lower power or a shorter sum."
            )

    def variable(self, name: str) -> Value:
        """Returns the variable of this name. A new name gets the next number."""
        number = self._numbers.setdefault(name, len(self._numbers))
        if number >= self.limits.variables:
            raise LimitError(f"This passes the limit of {self.limits.variables:,} variables. Try a smaller instance.")
        return {(number,): 1}

    def number(self, text: str) -> Value:
        """Reads a decimal number exactly. It may have a minus sign."""
        if text not in self._read:
            self._read[text] = self._decimal(text)
        return self._read[text]

    def term(self, coefficient: Value, powers: Iterable[tuple[int, int]]) -> Value:
        """Returns a constant times powers, which are given as pairs of a variable's number and an exponent."""
        monomial: list[int] = []
        for variable, exponent in powers:
            self._check_degree(len(monomial) + exponent)
            monomial += [variable] * exponent
        return {tuple(sorted(monomial)): number for number in coefficient.values()}

    def written_out(self, text: str) -> Value:
        """Returns the sum of signed terms of the plain form -1.5*x1^2*y. This is much quicker than the grammar."""
        terms = []
        for sign, top, bottom, factors in _SIGNED_TERM.findall(text.replace(" ", "")):
            monomial = tuple(sorted([v for factor in factors.split("*") for v in self._factor(factor)]))
            self._check_degree(len(monomial))
            number = self.number(top or "1")
            if bottom:
                number = self.divide(number, self.number(bottom))
            terms.append((_SIGNS[sign], {monomial: number.get(ONE, 0)}))
        return self.add(terms)

    def _factor(self, text: str) -> Monomial:
        """Returns the monomial of a power such as x1^2."""
        if text not in self._factors:
            name, _, exponent = text.partition("^")
            self._factors[text] = next(iter(self.variable(name))) * int(exponent or 1)
        return self._factors[text]

    def _decimal(self, text: str) -> Value:
        """Returns the exact value of a number such as 12, 2.5e-1 or Mathematica's 2.5*^-1."""
        mantissa, _, exponent = re.sub(r"\*\^|E", "e", text).partition("e")
        if len(text) > 2 * self.limits.digits or abs(int(exponent or 0)) > 2 * self.limits.digits:
            raise self._number_too_large()
        if text.isdigit():
            return self._checked(constant(int(text)))
        return self._checked(constant(Fraction(Decimal(f"{mantissa}e{exponent or 0}"))))

    def add(self, signed: Iterable[tuple[int, Value]]) -> Value:
        """Returns the sum of values, each given after its sign, 1 or −1."""
        total: Value = {}
        most_steps, most_terms = self.limits.expansion_steps, self.limits.terms
        for sign, value in signed:
            self.steps += len(value)
            for monomial, coefficient in value.items():
                if monomial not in total:
                    total[monomial] = coefficient if sign > 0 else -coefficient
                elif sign > 0:
                    total[monomial] = self._checked_number(total[monomial] + coefficient)
                else:
                    total[monomial] = self._checked_number(total[monomial] - coefficient)
            if self.steps > most_steps or len(total) > most_terms:
                self.foresee(0)
                self._check_terms(len(total))
        if all(total.values()):
            return total
        return {monomial: c for monomial, c in total.items() if c}

    def subtract(self, a: Value, b: Value) -> Value:
        return self.add([(1, a), (-1, b)])

    def multiply(self, a: Value, b: Value) -> Value:
        if len(a) == 1 == len(b):
            ((m, c),), ((n, d),) = a.items(), b.items()
            self._check_degree(len(m) + len(n))
            return {times(m, n): self._checked_number(c * d)}
        if not a or not b:
            return {}
        degree = max(map(len, a)) + max(map(len, b))
        self._check_degree(degree)
        denominators = {c.denominator for value in (a, b) for c in value.values()}
        are_whole = denominators == {1}
        steps_per_pair = 1 if are_whole else _STEPS_PER_FRACTION_PRODUCT
        self.spend(len(a) * len(b) * (steps_per_pair + degree // _DEGREE_PER_EXTRA_STEP))
        # Integers multiply many times quicker than fractions, so a common denominator is taken out where it is small.
        if len(denominators) < _MOST_DENOMINATORS and min(len(a), len(b)) > 2:
            scale = lcm(*denominators)
            if 1 < scale < self._too_large:
                scaled = self._product(_times_denominator(a, scale), _times_denominator(b, scale), are_whole=True)
                return self._checked({m: Fraction(c, scale**2) for m, c in scaled.items() if c})
        return self._checked({m: c for m, c in self._product(a, b, are_whole).items() if c})

    def _product(self, a: Value, b: Value, are_whole: bool) -> Value:
        """Returns the product, with zeros where terms cancel. Fractions can grow with each sum, so each is checked."""
        product: Value = {}
        for m, c in a.items():
            for n, d in b.items():
                monomial = tuple(sorted(m + n))
                total = product.get(monomial, 0) + c * d
                product[monomial] = total if are_whole else self._checked_number(total)
            self._check_terms(len(product))
        return product

    def divide(self, a: Value, b: Value) -> Value:
        """Returns a/b. Raises InputError unless b is a number other than 0."""
        divisor = as_constant(b)
        if divisor is None:
            raise InputError(
                "Division by a variable is not polynomial. Clear the fraction: multiply through by a denominator of "
                "known sign, or write t for a/b and add the constraint t*b = a."
            )
        if divisor == 0:
            raise InputError("This is a division by zero.")
        if len(a) == 1:
            return {monomial: self._checked_number(Fraction(c, divisor)) for monomial, c in a.items()}
        return self.multiply(a, constant(1 / Fraction(divisor)))

    def power(self, base: Value, exponent: Value) -> Value:
        """Returns the power. Raises InputError unless the exponent is whole, and for a base with a variable, ≥ 0."""
        count, number = as_constant(exponent), as_constant(base)
        if type(count) is int and 0 < count <= self.limits.degree and len(base) == 1:
            ((monomial, coefficient),) = base.items()
            if len(monomial) == 1 and coefficient == 1:
                return {monomial * count: 1}
        if count is None:
            raise InputError("A variable in an exponent is not polynomial.")
        if count.denominator != 1:
            raise InputError(f"The exponent {count} is not a whole number, so this power is not polynomial.")
        whole = int(count)
        if number is not None:
            return self._number_power(number, whole)
        if whole < 0:
            raise InputError(f"The exponent {whole} is negative, so this power is not polynomial.")
        degree = whole * max(map(len, base))
        self._check_degree(degree)
        if len(base) == 1:
            ((monomial, coefficient),) = base.items()
            return {tuple(sorted(monomial * whole)): self._checked_number(coefficient**whole)}
        variables = len({variable for monomial in base for variable in monomial})
        self._check_terms(min(comb(len(base) + whole - 1, whole), comb(variables + degree, degree)))
        result = constant(1)
        for remaining in reversed(range(whole)):
            start = self.steps
            result = self.multiply(result, base)
            # Later products are no smaller than this one.
            self.foresee((self.steps - start) * remaining)
        return result

    def _number_power(self, number: Rational, exponent: int) -> Value:
        """Returns a power of a number. One that would have too many digits is refused before it is computed."""
        bits = max(abs(number.numerator), number.denominator).bit_length() - 1
        if bits * abs(exponent) > self._too_large.bit_length():
            raise self._number_too_large()
        result = self._checked(constant(number ** abs(exponent)))
        if exponent < 0:
            return self.divide(constant(1), result)
        return result

    def _checked(self, value: Value) -> Value:
        return {monomial: self._checked_number(coefficient) for monomial, coefficient in value.items()}

    def _checked_number(self, number: Rational) -> Rational:
        """Returns the number, as an int if it is whole. Raises LimitError if it has too many digits."""
        if type(number) is int and abs(number) < self._too_large:
            return number
        if abs(number.numerator) >= self._too_large or number.denominator >= self._too_large:
            raise self._number_too_large()
        return number.numerator if number.denominator == 1 else number

    def _number_too_large(self) -> LimitError:
        return LimitError(f"A number here passes the limit of {self.limits.digits} digits. Try rescaling or rounding.")

    def _check_degree(self, degree: int) -> None:
        if degree > self.limits.degree:
            raise LimitError(f"This passes the limit of {self.limits.degree} on the degree. Try a lower power.")

    def _check_terms(self, count: int) -> None:
        if count > self.limits.terms:
            raise LimitError(
                f"Expanded, this passes the limit of {self.limits.terms:,} terms. Try a lower power or a shorter sum."
            )
