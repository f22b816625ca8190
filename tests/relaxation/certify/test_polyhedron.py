import numpy as np

from explorer.formats.text.parser import parse
from explorer.relaxation.certify.derivation import add_up
from explorer.relaxation.certify.polyhedron import Polyhedron

WEDGE = Polyhedron(parse("minimize x subject to 2*x + y <= 7; x - 3*y <= 7; x + y >= -5").inequalities, 2)


def test_a_vertex_minimizes_the_cost():
    assert WEDGE.vertex(np.array([-1.0, 0.0])).round(9).tolist() == [4, -1]
    assert WEDGE.vertex(np.array([0.0, 5.0])).round(9).tolist() == [-2, -3]


def test_multipliers_add_up_to_the_bound_exactly():
    assert dict(add_up(WEDGE.multipliers(0, -1))) == {(): 4, (0,): -1}
    assert dict(add_up(WEDGE.multipliers(1, 1))) == {(): 3, (1,): 1}
    assert all(product.weight > 0 for product in WEDGE.multipliers(1, 1))


def test_rough_multipliers_nearly_do():
    WEDGE.vertex(np.array([-1.0, 0.0]))
    assert {m: round(c, 9) for m, c in add_up(WEDGE.rough_multipliers()).items() if abs(c) > 1e-9} == {(): 4, (0,): -1}


def test_nothing_is_proposed_without_an_optimum():
    assert WEDGE.multipliers(0, 1) == ()
    assert all(WEDGE.vertex(np.array(cost)) is None for cost in ([0.0, 0.0], [np.nan, 1.0], [0.0, -1.0]))
    assert Polyhedron([], 1).vertex(np.ones(1)) is None
