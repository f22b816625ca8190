"""A box that holds every feasible point. Each step is exact or rounds outwards, so the box is a theorem."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from explorer.algebra.monomial import Monomial, powers
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.rational import log_size
from explorer.caching import bounded_cache
from explorer.relaxation.certify.polyhedron import Polyhedron

_ROUNDS = 6
_LP_VARIABLES = 40
_TERM_VISITS = 20_000
_LARGEST, _LONGEST = 10**100, 10**24
_GAIN = Fraction(1, 100)
"""Another round follows only where an interval shrank by this share of its width."""


class Interval(NamedTuple):
    """An end that is None is infinite. Where `low` exceeds `high`, no point is feasible."""

    low: Fraction | None = None
    high: Fraction | None = None

    @property
    def width(self) -> Fraction | None:
        return None if self.low is None or self.high is None else self.high - self.low

    def scaled(self, factor: Fraction) -> Interval:
        """By a factor other than 0."""
        low, high = (None if end is None else end * factor for end in self)
        return Interval(low, high) if factor > 0 else Interval(high, low)

    def times(self, other: Interval) -> Interval:
        products = [
            Fraction(0) if a == 0 or b == 0 else a * b if a and b else math.inf * _sign(a, i) * _sign(b, j)
            for i, a in enumerate(self)
            for j, b in enumerate(other)
        ]
        return Interval(*(end if isinstance(end, Fraction) else None for end in (min(products), max(products))))

    def power(self, exponent: int) -> Interval:
        low, high = (None if end is None else end**exponent for end in self)
        if exponent % 2 or (self.low is not None and self.low >= 0):
            return Interval(low, high)
        if self.high is not None and self.high <= 0:
            return Interval(high, low)
        return Interval(Fraction(0), None if low is None or high is None else max(low, high))


def _sign(end: Fraction | None, side: int) -> int:
    return 2 * side - 1 if end is None else 1 if end > 0 else -1


@bounded_cache(megabytes=16, key=lambda problem: (problem.inequalities, problem.equalities, len(problem.variables)))
def enclosure(problem: Problem) -> tuple[Interval, ...]:
    """Interval propagation through every constraint, and linear programs over the linear ones.

    >>> from explorer.formats.text.parser import parse
    >>> [str(side.high) for side in enclosure(parse("minimize x subject to x >= 1; y >= 2; x*y <= 6"))]
    ['3', '6']
    """
    n = len(problem.variables)
    box = [Interval()] * n
    sides = sorted((*problem.constraints, *(-h for h in problem.equalities)), key=len)
    _propagate(sides, box)
    if n <= _LP_VARIABLES and any(g.degree == 1 and len(g.variables) > 1 for g in sides) and not is_empty(box):
        polyhedron = Polyhedron([*problem.inequalities, *walls(box)], problem.equalities, n)
        for v in range(n):
            low, high = polyhedron.least(v, 1), polyhedron.least(v, -1)
            _narrow(box, v, Interval(low, None if high is None else -high))
        _propagate(sides, box)
    return tuple(box)


def is_empty(box: Sequence[Interval]) -> bool:
    return any((side.width or 0) < 0 for side in box)


def walls(box: Sequence[Interval]) -> list[Polynomial]:
    """The box as linear inequalities."""
    return [
        Polynomial({(v,): sign, (): -sign * end})
        for v, side in enumerate(box)
        for sign, end in zip((1, -1), side, strict=True)
        if end is not None
    ]


def _propagate(sides: Sequence[Polynomial], box: list[Interval]) -> None:
    for _ in range(max(1, min(_ROUNDS, _TERM_VISITS // (1 + sum(map(len, sides)))))):
        gains = [_narrow(box, v, interval) for g in sides for v, interval in _consequences(g, box)]
        if not any(gains) or is_empty(box):
            return


def _narrow(box: list[Interval], v: int, new: Interval) -> bool:
    """Tells whether the gain is worth another round."""
    old = box[v]
    lows = [end for end in (old.low, _tidy(new.low, -1)) if end is not None]
    highs = [end for end in (old.high, _tidy(new.high, 1)) if end is not None]
    box[v] = now = Interval(max(lows, default=None), min(highs, default=None))
    return now != old and (old.width is None or (now.width or 0) < (1 - _GAIN) * old.width)


def _tidy(end: Fraction | None, outwards: int) -> Fraction | None:
    """Keeps the numbers short, which would otherwise double in length each round."""
    if end is None or abs(end) > _LARGEST:
        return None
    if end.denominator <= _LONGEST:
        return end
    unit = Fraction(2) ** max(-400, math.floor(log_size(end)) - 60)
    return outwards * math.ceil(outwards * end / unit) * unit


def _range(monomial: Monomial, box: Sequence[Interval]) -> Interval:
    parts = [box[v].power(exponent) for v, exponent in powers(monomial)] or [Interval(Fraction(1), Fraction(1))]
    result = parts[0]
    for part in parts[1:]:
        result = result.times(part)
    return result


def _consequences(g: Polynomial, box: Sequence[Interval]) -> Iterator[tuple[int, Interval]]:
    """From g ≥ 0: each term is at least minus the most that the others can be."""
    # ax² + bx is one term, a(x + b/2a)² − b²/4a, so that a ball off the origin bounds its variables too.
    centres = {m[0]: -g.coefficient(m[:1]) / (2 * c) for m, c in g.items() if len(m) == 2 and m[0] == m[1]}
    terms = {m: c for m, c in g.items() if m and not (len(m) == 1 and m[0] in centres)}
    constant = g.coefficient(()) - sum(g[v, v] * centre**2 for v, centre in centres.items())
    shifts: dict[Monomial, Fraction] = {(v, v): centre for v, centre in centres.items() if centre}

    def highest(m: Monomial) -> Fraction | None:
        whole = _moved(box[m[0]], -shifts[m]).power(2) if m in shifts else _range(m, box)
        return whole.scaled(terms[m]).high

    highs = {m: highest(m) for m in terms}
    endless = [m for m, high in highs.items() if high is None]
    total = constant + sum(high for high in highs.values() if high is not None)
    for m in terms if not endless else endless if len(endless) == 1 else ():
        allowed = Interval((highs[m] or 0) - total, None).scaled(1 / terms[m])
        shift = shifts.get(m, Fraction(0))
        for v, exponent in powers(m):
            rest = _range(tuple(w for w in m if w != v), box)
            if inverse := _inverse(rest):
                power = allowed if len(m) == exponent else allowed.times(inverse)
                yield v, _moved(_roots(power, exponent, _moved(box[v], -shift)), shift)


def _moved(interval: Interval, by: Fraction) -> Interval:
    return Interval(*(None if end is None else end + by for end in interval)) if by else interval


def _inverse(interval: Interval) -> Interval | None:
    low, high = interval
    if (low is not None and low > 0) or (high is not None and high < 0):
        return Interval(*(1 / end if end else Fraction(0) for end in (high, low)))
    return None


def _roots(power: Interval, exponent: int, now: Interval) -> Interval:
    """Where x lies, if it is in `now` and x^exponent is in `power`."""
    if exponent % 2:
        return Interval(_root(power.low, exponent, -1), _root(power.high, exponent, 1))
    outer = _root(None if power.high is None else max(power.high, Fraction(0)), exponent, 1)
    inner = _root(power.low, exponent, -1) if power.low is not None and power.low > 0 else None
    low, high = None if outer is None else -outer, outer
    if inner and now.low is not None and now.low > -inner:
        low = inner
    elif inner and now.high is not None and now.high < inner:
        high = -inner
    return Interval(low, high)


def _root(number: Fraction | None, exponent: int, outwards: int) -> Fraction | None:
    """A rational on the given side of the real root, or the root itself where that is simple."""
    if not number or exponent == 1:
        return number
    size = log_size(number) / exponent
    if abs(size) > 300:
        return None
    guess = Fraction(2.0**size) * (1 if number > 0 else -1)
    for root in (guess.limit_denominator(10**4), guess + outwards * abs(guess) / 2**40):
        if outwards * (root**exponent - number) >= 0 and abs(root - guess) <= abs(guess) / 2**39:
            return root
    return None
