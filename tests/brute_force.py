"""The paper's definitions read literally, on exponent vectors, and strategies for small problems."""

from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem


def vector(monomial, n):
    return tuple(monomial.count(v) for v in range(n))


def add(*vectors):
    return tuple(map(sum, zip(*vectors, strict=True)))


def support(polynomial, n):
    return {vector(monomial, n) for monomial in polynomial}


def up_to(n, degree):
    return {v for v in product(range(degree + 1), repeat=n) if sum(v) <= degree}


def pairs_where(nodes, holds):
    return {frozenset(pair) for pair in combinations(nodes, 2) if holds(add(*pair))}


def edge_set(graph, step, n):
    return {frozenset((vector(graph.nodes[e.u], n), vector(graph.nodes[e.v], n))) for e in graph.edges_at(step)}


def half_newton_polytope(points, n):
    """One feasibility LP for each candidate."""
    matrix = np.array([[*point, 1] for point in points]).T
    candidates = up_to(n, max(map(sum, points)) // 2)
    return {c for c in candidates if linprog(np.zeros(len(points)), A_eq=matrix, b_eq=[*add(c, c), 1]).status == 0}


def polynomials(n, degree, terms):
    monomials = st.lists(st.integers(0, n - 1), max_size=degree).map(lambda m: tuple(sorted(m)))
    coefficients = st.integers(-5, 5).filter(bool)
    return st.dictionaries(monomials, coefficients, min_size=1, max_size=terms).map(Polynomial)


@st.composite
def problems(draw, constrained=None, bounded=False):
    n = draw(st.integers(2, 3))
    constrained = draw(st.booleans()) if constrained is None else constrained
    degree = 4 if constrained or n == 3 else 6
    objective = draw(polynomials(n, degree - 1, 5)) + Polynomial({(v,) * degree: 1 for v in range(n)})
    inequalities = equalities = ()
    if constrained and bounded:
        # The origin is strictly feasible, and the ball keeps the set compact.
        extra = draw(polynomials(n, 2, 3))
        ball = Polynomial({(): 2, **{(v, v): -1 for v in range(n)}})
        inequalities = ball, extra + Polynomial.constant(1 - extra.coefficient(()))
    elif constrained:
        inequalities = tuple(draw(st.lists(polynomials(n, 3, 3), min_size=1, max_size=2)))
        equalities = tuple(draw(st.lists(polynomials(n, 2, 3), max_size=1)))
    return Problem(tuple(f"x{v + 1}" for v in range(n)), objective, inequalities, equalities)
