"""Finds out whether an objective needs certain summands to stay bounded below, so that advice does not drop them.

A square here is a term with even exponents and a positive coefficient. A source is a summand or constraint as typed,
named by its position in `Problem.sources`.
"""

from collections import Counter
from collections.abc import Sequence

from explorer.algebra.monomial import Monomial, is_even
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem

_MOST_DIRECTIONS = 20
"""At most this many lost squares are tried as directions, those of highest degree first."""


def keeps_bounded(problem: Problem, sources: Sequence[int]) -> bool:
    """Whether deleting these sources is found to make the objective unbounded below.

    For each square x^a that the deletion loses, the objective is followed along the curves x_i = ±c_i·t^(a_i) as t
    grows. Only variables that occur in no constraint may grow. False can also mean that no such curve was found.

    >>> from explorer.formats.text.parser import parse
    >>> problem = parse("x^6 + y^6 - 3*x^4*y + x^2")
    >>> [keeps_bounded(problem, [source]) for source in range(4)]
    [True, True, False, False]
    """
    before, after = problem.minimized, problem.without(sources).minimized
    constrained = {variable for constraint in problem.constraints for term in constraint for variable in term}
    lost = (term for term in before if _is_square(before, term) and not _is_square(after, term))
    free = sorted((term for term in lost if term and constrained.isdisjoint(term)), key=len, reverse=True)
    return any(_falls(after, term) and not _falls(before, term) for term in free[:_MOST_DIRECTIONS])


def _is_square(f: Polynomial, term: Monomial) -> bool:
    return is_even(term) and f.get(term, 0) > 0


def _falls(f: Polynomial, direction: Monomial) -> bool:
    """Whether f is unbounded below as each variable grows like t to the power of its exponent in `direction`.

    The test is that none of the fastest-growing terms is a square. Their sum then takes a negative value, since its
    mean over all changes of sign has no positive term.
    """
    weights = Counter(direction)
    growth = {term: sum(weights[variable] for variable in term) for term in f}
    fastest = max(growth.values(), default=0)
    return fastest > 0 and not any(_is_square(f, term) for term in f if growth[term] == fastest)
