"""Seeded sparse polynomials of degree 4 or 6, with and without constraints. Many have a weak bound at k = 1."""

import random

KINDS = ("no constraints", "ball", "box", "sphere", "simplex")
_SHAPES = ((4, 6), (6, 4))
"""The number of variables and the degree."""


def model(kind: str, seed: int) -> str:
    """The text of a problem: positive pure powers of top degree, and a few random terms of lower degree."""
    rng = random.Random(f"weak {kind} {seed}")
    count, degree = rng.choice(_SHAPES)
    names = [f"x{i}" for i in range(1, count + 1)]
    objective = " + ".join(f"{rng.randint(1, 9)}*{name}^{degree}" for name in names)
    for _ in range(count + 3):
        monomial = "*".join(rng.choices(names, k=rng.randint(1, degree - 1)))
        objective += f" {rng.choice('+-')} {rng.randint(1, 9)}*{monomial}"
    norm = " + ".join(f"{name}^2" for name in names)
    constraints = {
        "no constraints": "",
        "ball": f"subject to {norm} <= 1",
        "box": "subject to " + "; ".join(f"{name}^2 <= 1" for name in names),
        "sphere": f"subject to {norm} = 1",
        "simplex": f"subject to {' + '.join(names)} = 1; " + "; ".join(f"{name} >= 0" for name in names),
    }
    return f"minimize {objective} {constraints[kind]}"
