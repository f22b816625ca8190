"""Summands that an objective cannot do without: the leading squares that keep it bounded."""

from collections import Counter
from collections.abc import Sequence

from explorer.algebra.monomial import Monomial, is_even
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem

_MOST_DIRECTIONS = 20


def keeps_bounded(problem: Problem, sources: Sequence[int]) -> bool:
    """Whether without these sources the objective falls without end towards one of their squares.

    Only variables that no constraint has are let grow. False can also mean that no such direction was found.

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
    """Whether the terms that grow fastest, as each variable grows by its exponent in `direction`, hold no square.

    Their sum then takes a negative value, since its mean over all changes of sign has no positive term.
    """
    weights = Counter(direction)
    growth = {term: sum(weights[variable] for variable in term) for term in f}
    fastest = max(growth.values(), default=0)
    return fastest > 0 and not any(_is_square(f, term) for term in f if growth[term] == fastest)
