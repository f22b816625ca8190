"""Writes a solver's numbers briefly enough for the cells of a drawn matrix. `noise` is the error that they may have."""

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import Names, monomial_label, signed_sum
from explorer.relaxation.results.bound import Bound

_MOST_TERMS = 4
_DECIMALS = {-3: 3, -2: 3, -1: 2, 0: 2, 1: 1, 2: 0, 3: 0}
"""The number of decimals, by the power of ten of the leading digit. Other sizes are written with an exponent."""


def short_number(value: float, noise: float) -> str:
    """Returns a value in a few digits, or "0" if it is within the noise.

    Zeros at the end are dropped only where the value is that round, to within the noise.

    >>> [short_number(value, 1e-6) for value in (2.0000001, 2.001, -0.8044, 0.0655, 3e-7, 2.4e-4, 1234.6, 5.67e8)]
    ['2', '2.00', '−0.80', '0.066', '0', '2.4e−4', '1235', '5.7e8']
    """
    size = abs(value)
    if size <= noise:
        return "0"
    mantissa, exponent = f"{size:.1e}".split("e")
    if int(exponent) in _DECIMALS:
        mantissa, power = f"{size:.{_DECIMALS[int(exponent)]}f}", ""
    else:
        power = f"e{int(exponent)}"
    if "." in mantissa and abs(float(mantissa + power) - size) <= noise:
        mantissa = mantissa.rstrip("0").rstrip(".")
    sign = "-" if value < 0 else ""
    return f"{sign}{mantissa}{power}".replace("-", "−")


def rounded_value(bound: Bound) -> str:
    """Returns the bound in its usual digits, with a typographic minus sign.

    >>> rounded_value(Bound("optimal", -0.66501044, 1e-8))
    '−0.665011'
    """
    return str(bound).replace("-", "−")


def square_text(base: dict[Monomial, float], names: Names, noise: float) -> str:
    """Returns the square of the polynomial `base` as text, with only its largest terms written out.

    >>> square_text({(): 2.0, (0,): -1.0, (1, 1): 0.5012}, "xy", 1e-6)
    '(2 − x + 0.50y²)²'
    """
    largest = sorted(base, key=lambda monomial: -abs(base[monomial]))[:_MOST_TERMS]
    terms = []
    for monomial in (monomial for monomial in base if monomial in largest):
        size = abs(base[monomial])
        number, label = short_number(size, min(noise, size / 1000)), monomial_label(monomial, names)
        if not monomial:
            text = number
        elif number == "1":
            text = label
        elif "e" in number:
            text = f"{number}·{label}"
        else:
            text = number + label
        terms.append((base[monomial] < 0, text))
    if len(base) > _MOST_TERMS:
        terms.append((False, "…"))
    return f"({signed_sum(terms, minus='−')})²"
