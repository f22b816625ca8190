"""A certificate, its file, and the check that it is true. This is all that a sceptic has to read.

    ±(f - bound) = Σ weight · base² · g_j + Σ multiplier_i · h_i,    with g₀ = 1 and every weight ≥ 0

At a feasible point each g is ≥ 0 and each h is 0, so the right side is ≥ 0 and f cannot pass the bound. The sign
is + for a minimum and - for a maximum. With -1 on the left, no point can be feasible.
Only integers and fractions are used here: no solver, no floating point, no tolerance.
"""

from __future__ import annotations

import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement
from math import lcm
from typing import Any, NamedTuple

from explorer.algebra.errors import InputError
from explorer.algebra.monomial import Monomial, times
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_text, polynomial_json
from explorer.algebra.problem import Problem
from explorer.relaxation.results.digits import safe_digits

_LARGEST_EXPONENT = 1_000


class Square(NamedTuple):
    weight: Fraction
    base: Polynomial
    constraint: int
    """The j of g_j."""


@dataclass(frozen=True)
class Certificate:
    problem: Problem
    bound: Fraction | None
    """None where it proves that the problem is infeasible."""
    squares: tuple[Square, ...]
    multipliers: tuple[Polynomial, ...]

    def flaw(self) -> str:
        """Why this proves nothing, or "" if it is true. It shares no code with the search for certificates."""
        problem = self.problem
        weights = problem.weights
        if len(self.multipliers) != len(problem.equalities):
            return f"it is for {len(self.multipliers)} equalities, and the problem has {len(problem.equalities)}"
        # Squares are expanded in integers, and those with the same factor in front are added up first.
        sums: defaultdict[tuple[int, Fraction], Counter[Monomial]] = defaultdict(Counter)
        for number, (weight, base, j) in enumerate(self.squares, start=1):
            if weight < 0:
                return f"square {number} has a negative weight"
            if not 0 <= j < len(weights):
                return f"square {number} uses inequality {j}, and the problem has {len(weights) - 1}"
            unit = lcm(*(c.denominator for c in base.values()))
            whole = [(m, int(c * unit)) for m, c in base.items()]
            expanded = sums[j, Fraction(weight, unit**2)]
            for (a, c), (b, d) in combinations_with_replacement(whole, 2):
                expanded[times(a, b)] += c * d if a == b else 2 * c * d
        sigmas: list[list[tuple[Monomial, Fraction]]] = [[] for _ in weights]
        for (j, factor), expanded in sums.items():
            sigmas[j] += [(m, factor * c) for m, c in expanded.items()]
        parts = [Polynomial.collect(sigma) * g for sigma, g in zip(sigmas, weights, strict=True)]
        parts += [multiplier * h for multiplier, h in zip(self.multipliers, problem.equalities, strict=True)]
        right = Polynomial.collect(term for part in parts for term in part.items())
        if self.bound is None:
            left = Polynomial.constant(-1)
        else:
            left = (problem.objective - Polynomial.constant(self.bound)).scaled(problem.sign)
        for monomial in left - right:
            place = f"coefficient of {monomial_text(monomial, problem.variables)}" if monomial else "constant term"
            return f"the two sides of its identity differ in the {place}, so it was changed or is for another problem"
        return ""

    def holds(self) -> bool:
        return not self.flaw()

    def to_dict(self) -> dict[str, Any]:
        """Version 2 adds only the null bound, so a bound is still written as version 1."""
        names = self.problem.variables
        return {
            "version": 2 if self.bound is None else 1,
            "bound": None if self.bound is None else str(self.bound),
            "squares": [
                {"weight": str(weight), "base": polynomial_json(base, names), "constraint": constraint}
                for weight, base, constraint in self.squares
            ],
            "multipliers": [polynomial_json(multiplier, names) for multiplier in self.multipliers],
        }

    def __str__(self) -> str:
        return "infeasible" if self.bound is None else safe_digits(self.bound, self.problem.sign)


def verify(problem: Problem, saved: str | bytes) -> Certificate:
    """The saved certificate, if it is true of this problem. Otherwise an InputError says why not.

    >>> from explorer.formats.text.parser import parse
    >>> square = {"weight": "1", "base": [["1", {"x": 1}], ["-1", {}]], "constraint": 0}
    >>> saved = json.dumps({"version": 1, "bound": "-1", "squares": [square], "multipliers": []})
    >>> verify(parse("x^2 - 2*x"), saved).bound
    Fraction(-1, 1)
    """
    try:
        certificate = _read(problem, json.loads(saved))
        flaw = certificate.flaw()
    except _UnreadableError as error:
        flaw = str(error)
    except KeyError as error:
        flaw = f"it has no {error}"
    except json.JSONDecodeError as error:
        flaw = f"it is not JSON (line {error.lineno}, column {error.colno})"
    except (AttributeError, RecursionError, TypeError, ValueError):
        flaw = "it does not have the form of a certificate"
    if flaw:
        raise InputError(f"The certificate is refused: {flaw}.")
    return certificate


class _UnreadableError(Exception):
    pass


def _read(problem: Problem, data: Any) -> Certificate:
    places = {name: place for place, name in enumerate(problem.variables)}

    def number(text: Any) -> Fraction:
        if not isinstance(text, str) or not re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?", text):
            raise _UnreadableError(f'{text!r:.40} is not a fraction such as "-3/4"')
        return Fraction(text)

    def whole(value: Any, most: int) -> int:
        if type(value) is not int or not 0 <= value <= most:
            raise _UnreadableError(f"{value!r:.40} is not a whole number from 0 to {most:,}")
        return value

    def monomial(powers: Any) -> Monomial:
        for name in powers.keys() - places.keys():
            raise _UnreadableError(f"it is for another problem, one with a variable {name!r:.40}")
        return tuple(sorted(places[name] for name, e in powers.items() for _ in range(whole(e, _LARGEST_EXPONENT))))

    def polynomial(terms: Any) -> Polynomial:
        return Polynomial.collect((monomial(powers), number(c)) for c, powers in terms)

    if data["version"] not in (1, 2):
        raise _UnreadableError(f"its version is {data['version']!r:.40}, and only 1 and 2 are known")
    bound = None if data["bound"] is None and data["version"] == 2 else number(data["bound"])
    squares = (
        Square(number(s["weight"]), polynomial(s["base"]), whole(s["constraint"], 10**9)) for s in data["squares"]
    )
    return Certificate(problem, bound, tuple(squares), tuple(map(polynomial, data["multipliers"])))
