"""Seeded random problems of four kinds, shared by the property tests and the benchmark of verdicts."""

import random
from fractions import Fraction

import numpy as np

from explorer.formats.text.parser import parse

KINDS = ("bounded", "unbounded", "badly scaled", "constrained")


def _monomial(rng, names, degree):
    return "*".join(rng.choice(names) for _ in range(degree)) or "1"


def _terms(rng, names, count, degree):
    return " ".join(
        f"{rng.choice('+-')} {rng.randint(1, 9)}*{_monomial(rng, names, rng.randint(0, degree))}" for _ in range(count)
    )


def random_problem(kind, seed):
    """Problem text, and the size of each variable at which something interesting happens."""
    rng = random.Random(f"{kind} {seed}")
    n, degree = rng.randint(1, 3), rng.choice([2, 4, 4, 6])
    powers = [rng.randint(-3, 3) if kind == "badly scaled" else 0 for _ in range(n)]
    names = [f"(x{i + 1}*1e{-power})" for i, power in enumerate(powers)]
    top = " + ".join(f"{rng.randint(1, 5)}*{name}^{degree}" for name in names)
    lower = _terms(rng, names, rng.randint(1, 5), degree - 1)
    if kind == "unbounded":
        square = f"({_terms(rng, names, 3, degree // 2)})^2 {_terms(rng, names, 1, 2)}/{10 ** rng.randint(0, 6)}"
        text = rng.choice([f"{top} {_terms(rng, names, 4, degree)}", square])
    elif kind == "constrained":
        ball = " + ".join(f"{name}^2" for name in names)
        constraints = [
            f"{ball} <= {rng.randint(1, 9)}",
            f"-{rng.randint(1, 3)} <= {rng.choice(names)} <= {rng.randint(1, 3)}",
            f"{_terms(rng, names, 3, 2)} >= 0",
            f"{rng.choice(names)}^2 {_terms(rng, names, 2, 1)} = 1",
        ]
        chosen = [constraints[0]] * (rng.random() < 0.7) + rng.sample(constraints[1:], rng.randint(1, 2))
        objective = _terms(rng, names, 4, min(degree, 4))
        text = f"{rng.choice(['min', 'max'])}imize {objective}\nsubject to\n" + ";\n".join(chosen)
    else:
        text = f"1e{rng.randint(-6, 6) if kind == 'badly scaled' else 0}*({top} {lower})"
    return text, {f"x{i + 1}": 10.0**power for i, power in enumerate(powers)}


def sampled_optimum(text, sizes):
    """The best value of the minimized objective on feasible random points. It shares no code with the search."""
    problem = parse(text)
    rng = np.random.default_rng(1)
    scale = np.array([sizes[name] for name in problem.variables])

    def values(polynomial, x):
        total = np.zeros(len(x), dtype=np.longdouble)
        for monomial, c in polynomial.items():
            total += float(c) * x[:, list(monomial)].astype(np.longdouble).prod(axis=1)
        return total

    def best_of(x):
        feasible = np.ones(len(x), dtype=bool)
        for g in problem.inequalities:
            feasible &= values(g, x) >= 0
        for h in problem.equalities:
            feasible &= values(h, x) == 0
        x = x[feasible]
        return x[np.argmin(values(problem.minimized, x))] if len(x) else None

    cloud = rng.normal(size=(4000, len(scale))) * rng.choice([0.3, 1, 3, 10], size=(4000, 1))
    best = best_of(np.vstack([cloud, np.round(cloud)]) * scale)
    if best is None:
        return None
    for width in 0.5 ** np.arange(20):
        best = best_of(np.vstack([best, best + width * scale * rng.normal(size=(100, len(scale)))]))
    return float(problem.minimized.at([Fraction(x) for x in best.tolist()]))
