"""Local search for a feasible point. Each candidate is evaluated and checked before it counts."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import lcm, prod

import networkx as nx
import numpy as np
from scipy.optimize import minimize

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Floats, Point, SolvedBlock
from explorer.relaxation.sdp.scaling import balanced_scale, radii
from explorer.relaxation.verify.numeric import NumericSystem

FEASIBILITY = 1e-13
"""How far a constraint may be off, relative to the size of its own terms."""
_FAR = 100.0
_LARGEST_CONSTRAINED = 1_000


class PointSearch:
    """Keeps the best feasible point so far. The starts are seeded, so a problem always gives the same point."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.x: Floats | None = None
        self.best: Point | None = None
        self._n = n = len(problem.variables)
        self._f = NumericSystem([problem.minimized - Polynomial.constant(problem.minimized.coefficient(()))], n)
        self._constraints = NumericSystem(problem.constraints, n)
        self._is_equality = np.arange(len(problem.constraints)) >= len(problem.inequalities)
        self._sizes = np.exp2(np.clip(balanced_scale(problem), -200, 200))
        self._lowest = np.inf
        self._random = np.random.default_rng(0)

    def explore(self) -> None:
        """Seeded starts at several sizes."""
        enclosing = radii(self.problem)
        sizes = np.array([enclosing.get(v, self._sizes[v]) for v in range(self._n)])
        spread = np.array([v not in enclosing for v in range(self._n)])
        starts = [np.minimum(sizes, 1), np.zeros(self._n)]
        for factor in (1, 1, 1, 3, 0.3, 30, 1, 1e3, 3, 1e6)[: 10 if self._n <= 6 else 4 if self._n <= 20 else 0]:
            starts.append(sizes * self._random.uniform(-1, 1, self._n) * np.where(spread, factor, 1))
        self.improve(starts[: 1 if self._n > 20 else None])

    def improve(self, starts: Iterable[Floats]) -> None:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for start in starts:
                if np.isfinite(start).all():
                    self._offer(self._descend(start))

    def starts_from(self, blocks: Sequence[SolvedBlock]) -> Iterator[Floats]:
        """The first moments; sizes from the second with signs from a rank-one rounding; then random signs."""
        means, squares = np.zeros(self._n), np.zeros(self._n)
        correlations: defaultdict[tuple[int, int], float] = defaultdict(float)
        for solved in blocks:
            monomials = solved.block.monomials
            if solved.block.constraint or solved.block.factor is not None:
                continue
            # The constant takes part as one more variable, whose sign is known.
            low = [(a, m[0] if m else self._n) for a, m in enumerate(monomials) if len(m) <= 1]
            for a, u in low:
                for b, v in low:
                    correlations[u, v] = solved.moment[a, b]
            for a, m in enumerate(monomials):
                if m and m[0] == m[-1] and (len(m) == 1 or not squares[m[0]]):
                    squares[m[0]] = abs(solved.moment[a, a]) ** (1 / len(m))
        for v in range(self._n):
            means[v] = correlations.get((v, self._n), 0.0)
        sizes = np.sqrt(squares)
        yield means
        yield sizes * _rank_one_signs(correlations, self._n)
        for _ in range(6 if self._n <= 20 else 1):
            yield means + np.sqrt(np.abs(squares - means**2)) * self._random.choice([-1, 1], self._n)

        if self._n <= 20:
            yield self._best_signs(sizes)

    def _best_signs(self, sizes: Floats) -> Floats:
        """Sparse moments can fix the sizes of a minimizer and say nothing of its signs, so many signs are tried."""
        points = sizes * self._random.choice([-1.0, 1.0], (min(4096, 8 << self._n), self._n))
        return points[np.argmin(self._f.on_grid(*points.T)[0])] if self._n else sizes

    def _descend(self, start: Floats) -> Floats:
        if self._n == 0 or (self.problem.constraints and self._n > _LARGEST_CONSTRAINED):
            return start
        x = start
        # A second run is scaled to where the first ended, which sharpens it.
        for _ in range(2):
            sizes = np.where(x != 0, np.maximum(np.abs(x), min(1.0, np.abs(x).max())), np.abs(x).max() or 1.0)
            unit = self._f.magnitudes(sizes)[0] / max(1, self._n) or 1.0

            def objective(z: Floats, sizes: Floats = sizes, unit: float = unit) -> tuple[float, Floats]:
                return self._f.values(z * sizes)[0] / unit, self._f.jacobian(z * sizes)[0] * sizes / unit

            if self.problem.constraints:
                options = {"maxiter": 100, "ftol": 1e-14}
                found = minimize(objective, x / sizes, jac=True, method="SLSQP", options=options,
                                 constraints=self._scaled_constraints(sizes))  # fmt: skip
            else:
                options = {"maxiter": 300, "ftol": 0.0, "gtol": 1e-13}
                found = minimize(objective, x / sizes, jac=True, method="L-BFGS-B", options=options)
            if not np.isfinite(self._f.values(found.x * sizes)[0]):
                break
            x = found.x * sizes
            if not self._f.values(x)[0] < self._lowest:
                break
        return x

    def _scaled_constraints(self, sizes: Floats) -> list[dict[str, object]]:
        system = self._constraints
        units = system.magnitudes(sizes) + 1e-300
        return [
            {
                "type": kind,
                "fun": lambda z, rows=rows: (system.values(z * sizes) / units)[rows],
                "jac": lambda z, rows=rows: (system.jacobian(z * sizes) * sizes / units[:, None])[rows],
            }
            for kind, rows in (("eq", self._is_equality), ("ineq", ~self._is_equality))
            if rows.any()
        ]

    def _violations(self, x: Floats) -> Floats:
        values = self._constraints.values(x)
        return np.where(self._is_equality, np.abs(values), -values) / (self._constraints.magnitudes(x) + 1e-300)

    def _projected(self, x: Floats) -> Floats:
        """Newton steps onto the equalities, and to just inside the inequalities that are violated."""
        rows = self._is_equality.copy()
        for _ in range(12):
            violations = self._violations(x)
            if not np.isfinite(violations).all() or (violations <= np.where(self._is_equality, 1e-15, 0)).all():
                break
            rows |= violations > 0
            sizes = self._constraints.magnitudes(x) + 1e-300
            wanted = np.where(self._is_equality, 0, 2e-15) - self._constraints.values(x) / sizes
            slopes = (self._constraints.jacobian(x) / sizes[:, None])[rows]
            lengths = np.abs(slopes).max(axis=1, initial=0) + 1e-300
            if not np.isfinite(lengths).all():
                break
            x = x + np.linalg.lstsq(slopes / lengths[:, None], wanted[rows] / lengths, rcond=None)[0]
        return x

    def _offer(self, found: Floats) -> None:
        """Tries the point rounded first: optima are often simple, and degenerate constraints hold only there."""
        snapped = np.where(np.abs(found) > 1e-7 * max(1, np.abs(found).max(initial=0)), found, 0)
        for rounded in (np.round(found, 2), np.round(found, 5), snapped, found):
            x = self._projected(rounded) + 0.0
            value, size = self._f.values(x)[0], self._f.magnitudes(x)[0]
            if value < self._lowest - 1e-15 * size and size < 1e200 and (self._violations(x) <= FEASIBILITY).all():
                self._accept(x, size)

    def _accept(self, x: Floats, size: float) -> None:
        problem, decimals = self.problem, [Fraction(repr(coordinate)) for coordinate in x.tolist()]
        exact_value = _exactly(problem.minimized, decimals)
        value = float(exact_value - problem.minimized.coefficient(()))
        if value >= self._lowest:
            return
        shortfalls = [max(-_exactly(g, decimals), Fraction(0)) for g in problem.inequalities]
        shortfalls += [abs(_exactly(h, decimals)) for h in problem.equalities]
        # Far enough out, x + y = 1 and x + y = 2 both hold to 13 digits. So the tolerance stops growing with the point.
        allowed = 2 * FEASIBILITY * self._constraints.magnitudes(np.minimum(np.abs(x), _FAR * self._sizes))
        if any(shortfall > most for shortfall, most in zip(shortfalls, allowed.tolist(), strict=True)):
            return
        exact = not any(shortfalls)
        error = 1e-12 * size + 1e-15 * abs(float(exact_value)) + (0 if exact else self._cost_of_rounding(x))
        self.x, self._lowest = x, value
        coordinates = dict(zip(problem.variables, x.tolist(), strict=True))
        self.best = Point(problem.sign * float(exact_value) + 0.0, coordinates, exact, float(error))

    def _cost_of_rounding(self, x: Floats) -> float:
        """What the objective can gain from the tolerance, priced by the multipliers of the active constraints."""
        active = self._is_equality | (self._violations(x) > -FEASIBILITY)
        prices = np.linalg.lstsq(self._constraints.jacobian(x)[active].T, self._f.jacobian(x)[0], rcond=None)[0]
        return float(FEASIBILITY * np.abs(prices) @ self._constraints.magnitudes(x)[active])


def _exactly(polynomial: Polynomial, point: Sequence[Fraction]) -> Fraction:
    """Polynomial.at over a common denominator, which is many times quicker on long polynomials."""
    unit = lcm(*(point[v].denominator for v in polynomial.variables))
    whole = {v: int(point[v] * unit) for v in polynomial.variables}
    sums: defaultdict[tuple[int, int], int] = defaultdict(int)
    for monomial, c in polynomial.items():
        sums[len(monomial), c.denominator] += c.numerator * prod(whole[v] for v in monomial)
    return sum((Fraction(total, d * unit**degree) for (degree, d), total in sums.items()), Fraction(0))


def _rank_one_signs(correlations: dict[tuple[int, int], float], n: int) -> Floats:
    """Signs that agree with the strongest second moments. Where the blocks have rank one, they agree with all."""
    graph = nx.empty_graph(n + 1)
    graph.add_weighted_edges_from((u, v, abs(c)) for (u, v), c in correlations.items() if u < v and abs(c) > 1e-6)
    signs = np.ones(n + 1)
    tree = nx.maximum_spanning_tree(graph)
    for component in nx.connected_components(tree):
        for u, v in nx.bfs_edges(tree, max(component)):
            signs[v] = signs[u] * np.sign(correlations[u, v])
    return signs[:n]
