"""Numbers as text, with no more digits than are known."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction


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
    context = Context(prec=digits, rounding=ROUND_FLOOR if sign > 0 else ROUND_CEILING)
    rounded = context.divide(bound.numerator, bound.denominator).normalize()
    if -5 <= rounded.adjusted() < max(digits, 4):
        return f"{rounded:f}"
    mantissa, exponent = f"{rounded:e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}"


def safe_estimate(value: float, error: float, sign: int) -> str:
    """A numerical bound less its error, rounded to the safe side at the error's own decimal place.

    >>> safe_estimate(-0.52781634, 2e-6, 1), safe_estimate(4.0, 3e-5, -1), safe_estimate(3e-9, 2e-8, 1)
    ('-0.527819', '4.00004', '-2e-08')
    """
    edge = Fraction(value) - sign * Fraction(error)
    if not (edge and error):
        return safe_digits(edge, sign)
    digits = math.floor(math.log10(abs(edge))) - math.floor(math.log10(error)) + 1
    return safe_digits(edge, sign, min(8, max(1, digits)))
