"""Interval arithmetic in rationals, and the bounds on variables that one constraint implies.

Theorem (inclusion; Moore, Interval Analysis, 1966): each operation here returns an interval that holds the result for
every choice of numbers from its operands. Only roots are not exact, and they are rounded outwards.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from explorer.algebra.monomial import Monomial, powers
from explorer.algebra.polynomial import Polynomial

_ROOT_BITS = 48
_ZERO = Fraction(0)


class Interval(NamedTuple):
    """An end that is None is infinite. Where `low` exceeds `high`, the interval is empty."""

    low: Fraction | None = None
    high: Fraction | None = None

    @property
    def width(self) -> Fraction | None:
        if self.low is None or self.high is None:
            return None
        return self.high - self.low

    def intersect(self, other: Interval) -> Interval:
        lows = [end for end in (self.low, other.low) if end is not None]
        highs = [end for end in (self.high, other.high) if end is not None]
        return Interval(max(lows, default=None), min(highs, default=None))

    def shift(self, by: Fraction) -> Interval:
        return Interval(*(None if end is None else end + by for end in self))

    def scale(self, factor: Fraction) -> Interval:
        """By a factor other than 0."""
        low, high = (None if end is None else end * factor for end in self)
        if factor > 0:
            return Interval(low, high)
        return Interval(high, low)

    def multiply(self, other: Interval) -> Interval:
        """The extremes of a product are at the corners."""
        corners = [_multiply_ends(a, b) for a in self._extended() for b in other._extended()]
        return Interval(*(end if isinstance(end, Fraction) else None for end in (min(corners), max(corners))))

    def power(self, exponent: int) -> Interval:
        low, high = (None if end is None else end**exponent for end in self)
        if exponent % 2 or (self.low is not None and self.low >= 0):
            return Interval(low, high)
        if self.high is not None and self.high <= 0:
            return Interval(high, low)
        if low is None or high is None:
            return Interval(_ZERO, None)
        return Interval(_ZERO, max(low, high))

    def invert(self) -> Interval | None:
        """The reciprocals, or None if the interval holds 0."""
        low, high = self
        if (low is not None and low > 0) or (high is not None and high < 0):
            return Interval(*(1 / end if end else _ZERO for end in (high, low)))
        return None

    def _extended(self) -> tuple[Fraction | float, Fraction | float]:
        return -math.inf if self.low is None else self.low, math.inf if self.high is None else self.high


Box = Mapping[int, Interval]
"""An interval for each variable, by its number."""


def _multiply_ends(a: Fraction | float, b: Fraction | float) -> Fraction | float:
    """The only floats are ±∞. An infinite end is never reached, so its product with 0 is 0."""
    if a == 0 or b == 0:
        return _ZERO
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return a * b
    return math.inf if (a > 0) == (b > 0) else -math.inf


def bounds_of(v: int, interval: Interval) -> list[Polynomial]:
    """x − low ≥ 0 and high − x ≥ 0, for the ends that are finite."""
    ends = zip((1, -1), interval, strict=True)
    return [Polynomial({(v,): sign, (): -sign * end}) for sign, end in ends if end is not None]


def read_bound(g: Polynomial) -> tuple[int, Interval] | None:
    """The variable and the interval that g ≥ 0 describes, if g is linear in a single variable."""
    if g.degree != 1 or len(g.variables) != 1:
        return None
    (v,) = g.variables
    return v, Interval(-g.coefficient(()), None).scale(1 / g[v,])


def box_from(variables: Iterable[int], constraints: Iterable[Polynomial]) -> dict[int, Interval]:
    """The box in which those of the constraints g ≥ 0 hold that are bounds on these variables."""
    box = dict.fromkeys(variables, Interval())
    for v, interval in filter(None, map(read_bound, constraints)):
        if v in box:
            box[v] = box[v].intersect(interval)
    return box


def propagate(g: Polynomial, box: Box) -> Iterator[tuple[int, Interval]]:
    """Pairs (v, I) such that x_v is in I at every point x of the box with g(x) ≥ 0.

    Each term of g is at least minus the most that the others can be. Dividing by its other factors and taking a root
    bounds one variable. This is feasibility-based bound tightening (Belotti, Lee, Liberti, Margot and Wächter, 2009).
    """
    # ax² + bx is one term, a(x + b/2a)² − b²/4a, so that a ball off the origin bounds its variables too.
    squares: list[Monomial] = [m for m in g if len(m) == 2 and m[0] == m[1]]
    centres = {m: -g.coefficient(m[:1]) / (2 * g[m]) for m in squares}
    terms = {m: c for m, c in g.items() if m and not (len(m) == 1 and m + m in centres)}
    constant = g.coefficient(()) - sum(g[m] * centre**2 for m, centre in centres.items())

    def highest(m: Monomial) -> Fraction | None:
        if m in centres:
            return box[m[0]].shift(-centres[m]).power(2).scale(terms[m]).high
        return _range(m, box).scale(terms[m]).high

    highs, unbounded = {}, []
    for m in terms:
        highs[m] = highest(m)
        if highs[m] is None:
            unbounded.append(m)
        if len(unbounded) > 1:
            return
    total = constant + sum(high for high in highs.values() if high is not None)
    for m in unbounded or terms:
        allowed = Interval((highs[m] or 0) - total, None).scale(1 / terms[m])
        centre = centres.get(m, _ZERO)
        for v, exponent in powers(m):
            if len(m) == exponent:
                yield v, _roots(allowed, exponent, box[v].shift(-centre)).shift(centre)
            elif inverse := _range(tuple(w for w in m if w != v), box).invert():
                yield v, _roots(allowed.multiply(inverse), exponent, box[v])


def _range(monomial: Monomial, box: Box) -> Interval:
    """Of a monomial other than 1."""
    result, *others = (box[v].power(exponent) for v, exponent in powers(monomial))
    for other in others:
        result = result.multiply(other)
    return result


def _roots(power: Interval, exponent: int, known: Interval) -> Interval:
    """Where x lies, if it is in `known` and x^exponent is in `power`."""
    if exponent % 2:
        return Interval(_root(power.low, exponent).low, _root(power.high, exponent).high)
    low = high = None
    if power.high is not None:
        high = _root(max(power.high, _ZERO), exponent).high
        low = high and -high
    # x is outside (−inner, inner). That bounds it where one of the two sides is ruled out.
    if power.low is not None and power.low > 0 and (inner := _root(power.low, exponent).low):
        if known.low is not None and known.low > -inner:
            low = inner
        elif known.high is not None and known.high < inner:
            high = -inner
    return Interval(low, high)


def _root(number: Fraction | None, exponent: int) -> Interval:
    """A narrow interval round the real root, which is one point if the root is rational.

    Only integers are used, so a saved derivation is checked alike on every machine.
    """
    if not number or exponent == 1:
        return Interval(number, number)
    if number < 0:
        return _root(-number, exponent).scale(Fraction(-1))
    unit = number.denominator << _ROOT_BITS
    scaled = int(number * unit**exponent)
    floor = _integer_root(scaled, exponent)
    return Interval(Fraction(floor, unit), Fraction(floor + (floor**exponent < scaled), unit))


def _integer_root(number: int, exponent: int) -> int:
    """The largest integer whose power is at most `number`, by Newton's method from above."""
    root = 1 << (number.bit_length() // exponent + 1)
    while root**exponent > number:
        root = ((exponent - 1) * root + number // root ** (exponent - 1)) // exponent
    return root
