"""Reads the parts of a certificate from JSON, exactly. Nothing that is read here is known to be true yet."""

import re
from fractions import Fraction
from typing import Any

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.results.certificate import Identity, Square

_LARGEST_EXPONENT = 1_000
_LARGEST_INDEX = 1_000_000_000


class RefusedError(Exception):
    """A proposed proof is unreadable or false. The message completes "The certificate is refused: …"."""


def read_number(text: Any) -> Fraction:
    if not isinstance(text, str) or not re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?", text):
        raise RefusedError(f'{text!r:.40} is not a fraction such as "-3/4"')
    return Fraction(text)


def read_index(value: Any, most: int = _LARGEST_INDEX) -> int:
    """A whole number from 0 to `most`."""
    if type(value) is not int or not 0 <= value <= most:
        raise RefusedError(f"{value!r:.40} is not a whole number from 0 to {most:,}")
    return value


def read_polynomial(problem: Problem, terms: Any) -> Polynomial:
    """From [[coefficient, {variable: exponent}], …]."""
    return _polynomial(_places(problem), terms)


def read_identity(problem: Problem, data: Any) -> Identity:
    """From what `Identity.to_dict` gives."""
    places = _places(problem)
    bound = None if data["bound"] is None else read_number(data["bound"])
    squares = tuple(
        Square(read_number(square["weight"]), _polynomial(places, square["base"]), read_index(square["constraint"]))
        for square in data["squares"]
    )
    return Identity(problem, bound, squares, tuple(_polynomial(places, terms) for terms in data["multipliers"]))


def _places(problem: Problem) -> dict[str, int]:
    return {name: place for place, name in enumerate(problem.variables)}


def _polynomial(places: dict[str, int], terms: Any) -> Polynomial:
    return Polynomial.collect((_monomial(places, powers), read_number(c)) for c, powers in terms)


def _monomial(places: dict[str, int], powers: Any) -> Monomial:
    variables: list[int] = []
    for name, exponent in powers.items():
        if name not in places:
            raise RefusedError(f"it is for another problem, one with a variable {name!r:.40}")
        variables += [places[name]] * read_index(exponent, _LARGEST_EXPONENT)
    return tuple(sorted(variables))
