"""Numbers as text, with no more digits than are known."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

_BOUND_DIGITS = 6
"""A relaxation's bound is printed to this many digits of its size."""
_USUAL_DIGITS = 8
_MOST_DIGITS = 15
_LEAST_PLAIN_EXPONENT = -5
"""A number whose leading digit is further behind the point is written with an exponent."""
_WHOLE_DIGITS_ALWAYS_PLAIN = 4
"""A number with up to this many digits before the point is never written with a positive exponent."""
_FINEST_PLACE = -400
"""A decimal place beyond that of any float."""
_JUST_OVER_ONE = 1.013


def exact_text(number: Fraction | None) -> str | None:
    """Returns a fraction as JSON holds it, such as "-1/3". None stays None."""
    if number is None:
        return None
    return str(number)


def supported_digits(value: float, error: float, most: int = _USUAL_DIGITS) -> str:
    """Returns the value rounded to the last decimal place that is no finer than its error, in at most `most` digits.

    >>> supported_digits(-0.52781634, 2e-6), supported_digits(3e-9, 1e-8)
    ('-0.52782', '0')
    """
    if abs(value) <= error:
        return "0"
    # A place is an exponent of ten. `leading` is that of the first digit, and `place` that of the last.
    leading = math.floor(math.log10(abs(value)))
    error_place = math.ceil(math.log10(error)) if error else _FINEST_PLACE
    place = min(max(error_place, leading - most + 1), leading)
    rounded = round(value, -place)
    if _LEAST_PLAIN_EXPONENT <= leading < most and place <= 0:
        text = f"{rounded:.{-place}f}"
        if not error and "." in text:
            return text.rstrip("0").rstrip(".")
        return text
    return f"{rounded:.{max(0, leading - place)}e}"


def safe_digits(bound: Fraction, sign: int, digits: int | None = None) -> str:
    """A lower bound (sign 1) or an upper bound (sign -1), rounded towards the side on which it stays true.

    By default it has eight significant digits, or all of its whole part up to fifteen.

    >>> safe_digits(Fraction(2, 3), 1), safe_digits(Fraction(2, 3), -1), safe_digits(Fraction(-999999999), 1)
    ('0.66666666', '0.66666667', '-999999999')
    """
    fits_in_full = abs(bound) < 10**_MOST_DIGITS
    if bound.denominator == 1 and fits_in_full:
        return str(bound)
    if digits is None:
        digits = _USUAL_DIGITS
        if fits_in_full:
            digits = max(digits, len(str(abs(int(bound)))))
    return _rounded(bound, sign, digits)


def _rounded(bound: Fraction, sign: int, digits: int) -> str:
    """Returns the bound in this many significant digits, rounded down for sign 1 and up for sign -1."""
    rounding = ROUND_FLOOR if sign > 0 else ROUND_CEILING
    context = Context(prec=digits, rounding=rounding)
    rounded = context.divide(bound.numerator, bound.denominator).normalize()
    if _LEAST_PLAIN_EXPONENT <= rounded.adjusted() < max(digits, _WHOLE_DIGITS_ALWAYS_PLAIN):
        return f"{rounded:f}"
    mantissa, exponent = f"{rounded:e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}"


def bound_digits(bound: Fraction, sign: int, size: float) -> str:
    """Returns a bound on the optimum as it is printed everywhere: rounded down for sign 1, and up for sign -1.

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
