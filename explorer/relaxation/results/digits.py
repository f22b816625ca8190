"""Numbers as text, with no more digits than are known."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

_BOUND_DIGITS, _MOST_DIGITS = 6, 15
_JUST_OVER_ONE = 1.013


def supported_digits(value: float, error: float, most: int = 8) -> str:
    """The value down to the last decimal place that is no finer than its error.

    >>> supported_digits(-0.52781634, 2e-6), supported_digits(3e-9, 1e-8)
    ('-0.52782', '0')
    """
    if abs(value) <= error:
        return "0"
    leading = math.floor(math.log10(abs(value)))
    place = max(math.ceil(math.log10(error)) if error else -400, leading - most + 1)
    place = min(place, leading)
    rounded = round(value, -place)
    if -5 <= leading < most and place <= 0:
        text = f"{rounded:.{-place}f}"
        return text.rstrip("0").rstrip(".") if not error and "." in text else text
    return f"{rounded:.{max(0, leading - place)}e}"


def safe_digits(bound: Fraction, sign: int, digits: int | None = None) -> str:
    """A lower bound (sign 1) or an upper bound (sign -1), rounded towards the side on which it stays true.

    By default it has eight significant digits, or all of its whole part up to fifteen.

    >>> safe_digits(Fraction(2, 3), 1), safe_digits(Fraction(2, 3), -1), safe_digits(Fraction(-999999999), 1)
    ('0.66666666', '0.66666667', '-999999999')
    """
    if bound.denominator == 1 and abs(bound) < 10**15:
        return str(bound)
    if digits is None:
        digits = max(8, len(str(abs(int(bound))))) if abs(bound) < 10**15 else 8
    return _rounded(bound, sign, digits)


def _rounded(bound: Fraction, sign: int, digits: int) -> str:
    context = Context(prec=digits, rounding=ROUND_FLOOR if sign > 0 else ROUND_CEILING)
    rounded = context.divide(bound.numerator, bound.denominator).normalize()
    if -5 <= rounded.adjusted() < max(digits, 4):
        return f"{rounded:f}"
    mantissa, exponent = f"{rounded:e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}"


def bound_digits(bound: Fraction, sign: int, size: float) -> str:
    """How a bound on the optimum is printed, wherever it appears. It is rounded to the safe side.

    `size` is that of the `Bound`, and the last digit is about a millionth of it. That is coarser than the errors of
    most solves and proofs, so that solving the same relaxation again, or proving it, gives the same digits.

    >>> bound_digits(Fraction("-0.52781634"), 1, 1.0), bound_digits(Fraction("35511.2014"), -1, 35511.2)
    ('-0.527817', '35511.3')
    >>> bound_digits(Fraction("-3e-9"), 1, 1.0), bound_digits(Fraction("9998.49999998"), 1, 3.0)
    ('-1e-06', '9998.49999')
    """
    if bound.denominator == 1 and abs(bound) < 10**_MOST_DIGITS:
        return str(bound)
    # A size that is a power of ten to within its error must not fall on either side by chance.
    place = math.ceil(math.log10(size / _JUST_OVER_ONE)) - _BOUND_DIGITS
    units = sign * math.floor(sign * bound / Fraction(10) ** place)
    digits = min(len(str(abs(units))), _MOST_DIGITS)
    return _rounded(units * Fraction(10) ** place, sign, digits)
