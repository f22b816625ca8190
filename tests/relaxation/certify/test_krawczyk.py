from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import sparse

from explorer.algebra.polynomial import Polynomial
from explorer.formats.text.parser import parse
from explorer.relaxation.certify.krawczyk import contracts, holds_solution, variation


def holds(equations, centre, radii):
    problem = parse(f"minimize x subject to {equations}")
    return holds_solution(problem.equalities, list(map(Fraction, centre)), list(map(Fraction, radii)))


def test_the_variation_is_reached_at_a_corner_and_passed_nowhere():
    p = parse("x^3 - 2*x*y + 5*y^2*z + z + 7").objective
    radii = [Fraction(1, 2), Fraction(1, 3), Fraction(0)]
    for centre in product(map(Fraction, (-2, 1)), repeat=3):
        corners = product(*([c - r, c + r] for c, r in zip(centre, radii, strict=True)))
        largest = max(abs(p.at(corner) - p.at(centre)) for corner in corners)
        assert largest <= variation(p, centre, radii)
        assert centre != (1, -2, 1) or largest == variation(p, centre, radii)


@pytest.mark.parametrize(
    ("equations", "centre", "radii"),
    [
        ("x^2 = 2", ["1.4142"], ["1e-4"]),
        ("1e-9*x^2 = 2e-9", ["-1.4142"], ["1e-4"]),
        ("x^2 + y^2 = 1", ["0.7071", "-0.7071"], ["1e-4", "1e-4"]),
        ("x^2 + y^2 = 1", ["0.5", "0.866"], ["0", "1e-3"]),
        ("x^2 + y^2 = 4; x*y = 1", ["1.93185", "0.51764"], ["1e-4", "1e-4"]),
        ("x = 1000", ["1100"], ["300"]),
    ],
)
def test_a_box_round_a_regular_root_is_accepted(equations, centre, radii):
    assert holds(equations, centre, radii)


@pytest.mark.parametrize(
    ("equations", "centre", "radii"),
    [
        ("x^2 = 2", ["1.4142"], ["1.35e-5"]),
        ("x^2 = 2", ["1.4143"], ["8.6e-5"]),
        ("1e-9*x = 1e-9", ["1.001"], ["0.000999"]),
        ("x = 1000", ["1100"], ["99"]),
        ("x^2 + y^2 = 1", ["0.5", "0.866"], ["0", "2.5e-5"]),
        ("x^2 + y^2 = 1", ["0.5", "0.866"], ["0", "0"]),
        ("x^2 + 0.001 = 0", ["0.1"], ["1"]),
        ("x^2 + 1 = 0", ["10"], ["100"]),
        ("x = 1; y = 5", ["1", "1"], ["1", "1"]),
        ("y = 5; x = 1", ["1", "1"], ["1", "1"]),
        ("x + y = 1; x + y = 1 + 1e-40", ["0.5", "0.5"], ["1", "1"]),
        ("x + y = 1; x + 1.000001*y = 1", ["0.5", "0.5"], ["0.4", "0.4"]),
        ("x = 1; x^2 = 1 + 1e-40", ["1"], ["1e-10"]),
        ("x = 1", ["0"], ["1e-400"]),
    ],
)
def test_a_box_that_just_misses_every_root_is_refused(equations, centre, radii):
    assert not holds(equations, centre, radii)


def test_a_tiny_residual_without_a_root_is_refused():
    for offset, radius in product(("0", "1e-20", "1e-3"), ("1e-25", "1e-10", "1")):
        assert not holds("(x - 1)^2 + 1e-40 = 0", [1 + Fraction(offset)], [radius])
    assert holds_solution([], [Fraction(0)], [Fraction(0)])


def test_a_long_chain_is_checked_in_all_its_columns():
    chain = [Polynomial({(v,): 1, (v + 1,): 3, (): -4}) for v in range(270)]
    centre, radii = [Fraction(1)] * 271, [Fraction(1, 10)] * 271
    assert holds_solution(chain, centre, radii)
    assert not holds_solution([*chain[:-1], chain[-1] + Polynomial.constant(Fraction(41, 100))], centre, radii)


def test_a_poor_or_partial_inverse_proves_nothing():
    identity, first, second = sparse.eye_array(2, format="csr"), np.eye(2, 1), np.eye(2, 1, -1)
    assert contracts(identity, [first, second], 0.4)
    assert not contracts(identity, [first, second], 1.001)
    assert not any(
        contracts(identity, columns, 0) for columns in ([first, 0 * second], [first], [np.full((2, 2), np.nan)])
    )
    assert not contracts(identity, [np.array([[1, 0.6], [0, 1]])], 0.26)
    assert not contracts(sparse.csr_array([[0.1]]), [np.array([[10.0]])], 0.101)


def test_a_product_that_is_right_only_by_rounding_proves_nothing():
    # In floats this is exactly 1. But the entries of J are rounded too, and C magnifies that beyond measure.
    jacobian, inverse = sparse.csr_array([[0.5, 0.5]]), np.array([[2.0**53 + 2], [-(2.0**53)]])
    assert (jacobian @ inverse).item() == 1 and not contracts(jacobian, [inverse], 0)
