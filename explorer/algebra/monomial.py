"""Monomials as sorted tuples of variable indices: x₀²x₃ is (0, 0, 3).

The size follows the degree and not the number of variables, which keeps problems in 200 variables cheap.
"""

from collections.abc import Iterable

Monomial = tuple[int, ...]
ONE: Monomial = ()


def times(a: Monomial, b: Monomial) -> Monomial:
    return tuple(sorted(a + b))


def square(monomial: Monomial) -> Monomial:
    return times(monomial, monomial)


def divide(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    """Returns the quotient, or None where the division is not exact."""
    rest = list(monomial)
    for variable in divisor:
        if variable not in rest:
            return None
        rest.remove(variable)
    return tuple(rest)


def powers(monomial: Monomial) -> list[tuple[int, int]]:
    """Returns the pairs (variable, exponent)."""
    return [(variable, monomial.count(variable)) for variable in dict.fromkeys(monomial)]


def sign_type(monomial: Monomial) -> Monomial:
    """Returns the exponents mod 2, given as the variables whose exponent is odd."""
    odd: Monomial = ()
    for variable in monomial:
        is_repeated = odd and odd[-1] == variable
        odd = odd[:-1] if is_repeated else (*odd, variable)
    return odd


def is_even(monomial: Monomial) -> bool:
    """Whether every exponent is even, so that the monomial is a square."""
    return monomial[::2] == monomial[1::2]


def graded(monomials: Iterable[Monomial]) -> tuple[Monomial, ...]:
    """Sorts by degree, then lexicographically: 1, x, y, x², xy, y². Every tie-break rests on this order."""
    return tuple(sorted(sorted(monomials), key=len))
