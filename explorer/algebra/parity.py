"""Linear algebra over GF(2), on exponents mod 2. A vector is an integer with one bit for each variable."""

from collections.abc import Iterable

from explorer.algebra.monomial import Monomial


def parity_bits(monomial: Monomial) -> int:
    """Returns the vector that has a bit for each variable whose exponent is odd."""
    bits = 0
    for variable in monomial:
        bits ^= 1 << variable
    return bits


class ParitySpan:
    """The span of some vectors, held in echelon form by their highest bits.

    The terms xy and yz are kept only by changing the sign of all three variables, and xz is in their span:

    >>> span = ParitySpan([0b011, 0b110])
    >>> span.sign_changes(3), span.reduce(0b101)
    ([7], 0)
    """

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._rows: dict[int, int] = {}
        for bits in vectors:
            self.add(bits)

    @property
    def basis(self) -> list[int]:
        return list(self._rows.values())

    def add(self, bits: int) -> None:
        """Extends the span by this vector."""
        while bits and (top := bits.bit_length() - 1) in self._rows:
            bits ^= self._rows[top]
        if bits:
            self._rows[bits.bit_length() - 1] = bits

    def reduce(self, bits: int) -> int:
        """Returns a remainder that two vectors share exactly when they differ by a member of the span."""
        remainder = 0
        while bits:
            top = bits.bit_length() - 1
            if top in self._rows:
                bits ^= self._rows[top]
            else:
                bits ^= 1 << top
                remainder |= 1 << top
        return remainder

    def sign_changes(self, variables: int) -> list[int]:
        """Returns a basis of the orthogonal complement: the changes of sign that keep every monomial of the span.

        `variables` is the number of variables. A change has a bit for each variable whose sign it flips.
        """
        pivots, changes = sorted(self._rows), []
        for free in range(variables):
            if free not in self._rows:
                change = 1 << free
                for top in pivots:
                    change |= ((self._rows[top] & change).bit_count() % 2) << top
                changes.append(change)
        return changes
