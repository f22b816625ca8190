"""Checks that a problem with auxiliary variables, a lifting, is equivalent to an earlier one, by eliminating them."""

from collections.abc import Sequence

from explorer.algebra.monomial import Monomial
from explorer.algebra.polynomial import UNIT, Polynomial, Rational
from explorer.algebra.problem import Problem

_Row = dict[Monomial, Rational]
"""The terms of a constraint or of the objective, which the elimination changes in place."""


def is_lifting(lifted: Problem, original: Problem) -> bool:
    """Whether `lifted` is `original` with new variables, each defined by one constraint after the original ones.

    If so, the two have the same feasible points in the original variables, and the same objective there.
    An equality s = p is substituted. An inequality s ≥ p is too, where s stands only in inequalities that it
    makes harder as it grows, so that s = p is its best value (Fourier–Motzkin elimination); and likewise s ≤ p.

    >>> from explorer.formats.text.parser import parse
    >>> ball = parse("min x s.t. x^2 + y^2 <= 1")
    >>> is_lifting(parse("min x s.t. s + y^2 <= 1; s >= x^2"), ball)
    True
    >>> is_lifting(parse("min x s.t. s + y^2 <= 1; s <= x^2"), ball)
    False
    """
    if not set(original.variables) <= set(lifted.variables):
        return False
    if (lifted.sense, lifted.strict) != (original.sense, original.strict):
        return False
    inequalities, equalities = len(original.inequalities), len(original.equalities)
    old = {name: number for number, name in enumerate(original.variables)}
    new = {number for number, name in enumerate(lifted.variables) if name not in old}
    rows: list[_Row] = [dict(g) for g in lifted.inequalities[:inequalities]]
    rows += [dict(p) for p in (*lifted.equalities[:equalities], lifted.objective)]
    definitions = _definitions(lifted, original, new)
    if definitions is None:
        return False
    # For each new variable, the positions of the rows in which it may occur.
    holders = {variable: set[int]() for variable in new}
    for position, row in enumerate(rows):
        for variable in new.intersection(v for monomial in row for v in monomial):
            holders[variable].add(position)
    for variable, definition, is_equality in reversed(definitions):
        slope = definition[variable,]
        value = Polynomial({m: -c / slope for m, c in definition.items() if m != (variable,)})
        for position in holders[variable]:
            terms = [monomial for monomial in rows[position] if variable in monomial]
            # The row is an inequality, linear in the variable, that pushes it against its defining inequality.
            is_opposed = position < inequalities and terms == [(variable,)] and rows[position][variable,] * slope < 0
            if terms and not (is_equality or is_opposed):
                return False
            _substitute(rows[position], terms, variable, value)
        for other in value.variables & new:
            holders[other] |= holders[variable]
    number = [old.get(name, -1) for name in lifted.variables]
    renumbered = [Polynomial({tuple(sorted(number[v] for v in m)): c for m, c in row.items()}) for row in rows]
    return renumbered == [*original.constraints, original.objective]


def _definitions(lifted: Problem, original: Problem, new: set[int]) -> list[tuple[int, Polynomial, bool]] | None:
    """Returns, in typed order, each new variable, the constraint that defines it, and whether that is an equality.

    Returns None unless each added constraint brings in exactly one new variable, in a linear term, and all are brought
    in.
    """
    found, undefined = [], set(new)
    for part in lifted.sources:
        added = [(lifted.inequalities[i], False) for i in part.inequalities if i >= len(original.inequalities)]
        added += [(lifted.equalities[i], True) for i in part.equalities if i >= len(original.equalities)]
        for row, is_equality in added:
            fresh = [monomial for monomial in row if undefined.intersection(monomial)]
            if len(fresh) != 1 or len(fresh[0]) != 1:
                return None
            undefined.remove(fresh[0][0])
            found.append((fresh[0][0], row, is_equality))
    if undefined or len(found) != len(lifted.constraints) - len(original.constraints):
        return None
    return found


def _substitute(row: _Row, terms: Sequence[Monomial], variable: int, value: Polynomial) -> None:
    """Replaces the variable by `value` in these terms of the row.

    It works in place, so that a chain of n partial sums takes n steps and not n².
    """
    powers = [UNIT]
    for monomial in terms:
        while len(powers) <= monomial.count(variable):
            powers.append(powers[-1] * value)
        rest = Polynomial({tuple(v for v in monomial if v != variable): row.pop(monomial)})
        for term, coefficient in (rest * powers[monomial.count(variable)]).items():
            row[term] = row.get(term, 0) + coefficient
            if not row[term]:
                del row[term]
