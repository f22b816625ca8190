"""Expanding what a user wrote, within the limits. Shared by every reader."""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import comb

from explorer.algebra.errors import InputError, LimitError
from explorer.algebra.limits import limits
from explorer.algebra.monomial import ONE, Monomial, times
from explorer.algebra.polynomial import Rational

# Plain dictionaries with integer coefficients where possible: several times quicker than Polynomial.
Value = dict[Monomial, Rational]


def constant(number: Rational) -> Value:
    return {ONE: number} if number else {}


def as_constant(value: Value) -> Rational | None:
    return value.get(ONE, 0) if not value or (len(value) == 1 and ONE in value) else None


class Arithmetic:
    """Operations on values that count their work and refuse, ahead of time, what would pass a limit."""

    def __init__(self) -> None:
        self.limits = limits()
        self.steps = 0
        self._numbers: dict[str, int] = {}
        self._too_large: int = 10**self.limits.digits

    @property
    def names(self) -> list[str]:
        return list(self._numbers)

    def spend(self, steps: int) -> None:
        self.steps += steps
        self.foresee(0)

    def foresee(self, steps: int) -> None:
        if self.steps + steps > self.limits.expansion_steps:
            raise LimitError(
                f"Expanding this passes the limit of {self.limits.expansion_steps:,} operations on terms. "
                "Try a lower power or a shorter sum."
            )

    def variable(self, name: str) -> Value:
        number = self._numbers.setdefault(name, len(self._numbers))
        if number >= self.limits.variables:
            raise LimitError(f"This passes the limit of {self.limits.variables:,} variables. Try a smaller instance.")
        return {(number,): 1}

    def number(self, text: str) -> Value:
        """Reads a decimal number exactly."""
        mantissa, _, exponent = re.sub(r"\*\^|E", "e", text).partition("e")
        if len(text) > 2 * self.limits.digits or abs(int(exponent or 0)) > 2 * self.limits.digits:
            raise self._number_too_large()
        if text.isdigit():
            return self._checked(constant(int(text)))
        return self._checked(constant(Fraction(f"{mantissa}e{exponent or 0}")))

    def add(self, signed: Iterable[tuple[int, Value]]) -> Value:
        total: Value = {}
        for sign, value in signed:
            self.spend(len(value))
            for monomial, coefficient in value.items():
                term = coefficient if sign > 0 else -coefficient
                if monomial in total:
                    term = self._checked_number(total[monomial] + term)
                total[monomial] = term
            self._check_terms(len(total))
        return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}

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
        fractional = any(c.denominator != 1 for value in (a, b) for c in value.values())
        self.spend(len(a) * len(b) * ((5 if fractional else 1) + degree // 16))
        product: Value = {}
        for m, c in a.items():
            for n, d in b.items():
                monomial = times(m, n)
                product[monomial] = self._checked_number(product.get(monomial, 0) + c * d)
            self._check_terms(len(product))
        return {monomial: coefficient for monomial, coefficient in product.items() if coefficient}

    def divide(self, a: Value, b: Value) -> Value:
        divisor = as_constant(b)
        if divisor is None:
            raise InputError("Division by a variable is not polynomial. Only division by a number is allowed.")
        if divisor == 0:
            raise InputError("This is a division by zero.")
        return self.multiply(a, constant(1 / Fraction(divisor)))

    def power(self, base: Value, exponent: Value) -> Value:
        count, number = as_constant(exponent), as_constant(base)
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
        for _ in range(whole):
            result = self.multiply(result, base)
        return result

    def _number_power(self, number: Rational, exponent: int) -> Value:
        bits = max(abs(number.numerator), number.denominator).bit_length() - 1
        if bits * abs(exponent) > self._too_large.bit_length():
            raise self._number_too_large()
        result = self._checked(constant(number ** abs(exponent)))
        return result if exponent >= 0 else self.divide(constant(1), result)

    def _checked(self, value: Value) -> Value:
        return {monomial: self._checked_number(coefficient) for monomial, coefficient in value.items()}

    def _checked_number(self, number: Rational) -> Rational:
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
