"""Splitting a monomial into two members of a basis."""

from collections.abc import Sequence

from explorer.algebra.monomial import ONE, Monomial, powers


class Splitter:
    """Finds edges from their sums, so that the work follows the graph and not the square of the basis."""

    def __init__(self, basis: Sequence[Monomial]) -> None:
        self.index = {monomial: position for position, monomial in enumerate(basis)}
        self.degree = max(map(len, basis), default=0)
        self._prefixes = {monomial[:length] for monomial in basis for length in range(len(monomial) + 1)}

    def pairs(self, total: Monomial) -> list[tuple[int, int]]:
        """The positions u ≤ v with basis[u] · basis[v] = total."""
        if len(total) > 2 * self.degree:
            return []
        prefixes, index = self._prefixes, self.index
        halves = [(ONE, ONE)]
        for variable, exponent in powers(total):
            shares = [((variable,) * taken, (variable,) * (exponent - taken)) for taken in range(exponent + 1)]
            halves = [
                (longer_left, longer_right)
                for left, right in halves
                for to_left, to_right in (shares[exponent // 2 + exponent % 2 :] if left == right else shares)
                if (longer_left := left + to_left) in prefixes and (longer_right := right + to_right) in prefixes
            ]
        found = [(index[left], index[right]) for left, right in halves if left in index and right in index]
        return sorted((u, v) if u <= v else (v, u) for u, v in found)
