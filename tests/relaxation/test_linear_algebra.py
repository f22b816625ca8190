"""The one rational elimination and the one over GF(2), against SymPy and brute force."""

import random
from fractions import Fraction
from functools import reduce
from itertools import product
from operator import xor

import pytest
import sympy

from explorer.algebra.elimination import reduced_echelon_form
from explorer.algebra.parity import ParitySpan


@pytest.mark.parametrize("seed", range(20))
def test_the_reduced_echelon_form_is_sympys(seed):
    rng = random.Random(seed)
    matrix = [[rng.choice([0, 0, 0, 1, -1, 2, 7]) for _ in range(6)] for _ in range(rng.randint(1, 7))]
    rows = reduced_echelon_form(({j: Fraction(c) for j, c in enumerate(row) if c} for row in matrix), min)
    expected, pivots = sympy.Matrix(matrix).rref()
    assert [[rows[pivot].get(j, 0) for j in range(6)] for pivot in sorted(rows)] == expected.tolist()[: len(pivots)]


@pytest.mark.parametrize("seed", range(20))
def test_a_span_over_gf2_and_its_complement(seed):
    rng = random.Random(seed)
    vectors = [rng.getrandbits(6) for _ in range(rng.randint(0, 5))]

    def sums(some):
        return {reduce(xor, chosen, 0) for chosen in product(*((0, vector) for vector in some))}

    span, members = ParitySpan(vectors), sums(vectors)
    assert all((span.reduce(a) == span.reduce(21)) == (a ^ 21 in members) for a in range(64))
    assert sums(span.sign_changes(6)) == {a for a in range(64) if not any((a & v).bit_count() % 2 for v in vectors)}
