"""The examples menu: problem files under assets/examples, and families of any size."""

import random
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement
from typing import Literal

from explorer.algebra.monomial import Monomial
from explorer.algebra.printing import monomial_text, signed_sum
from explorer.resources import ASSETS


@dataclass(frozen=True)
class Example:
    """An entry of the examples menu: its problem text, and the options with which it opens."""

    title: str
    note: str
    text: str
    group: str
    order: int | None = None
    basis: str | None = None
    sparsity: Literal["terms", "variables", "both"] = "terms"


@cache
def examples() -> dict[str, Example]:
    """Returns the examples under assets/examples by name, in the menu's order."""
    folder = ASSETS / "examples"
    index = tomllib.loads((folder / "index.toml").read_text("utf-8"))
    return {
        name: Example(text=(folder / f"{name}.txt").read_text("utf-8").strip(), **entry)
        for name, entry in index.items()
    }


DOMAINS = {
    "free": "",
    "ball": "\nsubject to\n  sum(x[i]^2 for i in 1:n) <= 1",
    "cube": "\nsubject to\n  x[i]^2 <= 1 for i in 1:n",
}


@dataclass(frozen=True)
class Family:
    """A problem that exists for each number n of variables, from `smallest` to `largest`.

    The objective is problem text in terms of n, or a function that draws one at random.
    """

    title: str
    note: str
    objective: str | Callable[[int, random.Random], str]
    smallest: int = 2
    largest: int = 200
    usual: int = 6

    @property
    def is_random(self) -> bool:
        return callable(self.objective)

    def text(self, n: int, domain: str = "free", seed: int = 1) -> str:
        """Returns the problem text for n variables, on one of the DOMAINS."""
        if isinstance(self.objective, str):
            return f"n = {n}\nminimize {self.objective}{DOMAINS[domain]}"
        # The terms are drawn for this n, so it is not offered as a named integer.
        return f"minimize {self.objective(n, random.Random(seed))}{DOMAINS[domain].replace('1:n', f'1:{n}')}"


def _random_sum(monomials: list[Monomial], n: int, rng: random.Random, positive: int = 0) -> str:
    """Returns the text of these monomials with random coefficients in (−1, 1), the first `positive` in (0, 1)."""
    names = [f"x{i + 1}" for i in range(n)]
    terms = []
    for position, monomial in enumerate(monomials):
        size = str(rng.randint(1, 99) / 100)
        is_negative = position >= positive and rng.random() < 0.5
        terms.append((is_negative, f"{size}*{monomial_text(monomial, names)}".removesuffix("*1")))
    return signed_sum(terms)


def _up_to(n: int, degree: int) -> list[Monomial]:
    """Returns all monomials in n variables up to the degree, with the constant first."""
    return [m for length in range(degree + 1) for m in combinations_with_replacement(range(n), length)]


def _randpoly1(n: int, rng: random.Random) -> str:
    """Returns a sum of up to n random squares of degree at most 6.

    This is the paper's randpoly1(n, 6, n, p), with p such that a square has about three terms.
    """
    pool = _up_to(n, 3)
    squares: list[list[Monomial]] = [[] for _ in range(n)]
    for monomial in pool:
        if rng.random() < 3 * n / len(pool):
            rng.choice(squares).append(monomial)
    return "\n  + ".join(f"({_random_sum(square, n, rng)})^2" for square in squares if square) or "0"


def _randpoly2(n: int, rng: random.Random) -> str:
    """Returns a positive constant and sixth powers, plus n random lower terms: the paper's randpoly2(n, 6, 2n + 1)."""
    return _random_sum([(), *((v,) * 6 for v in range(n)), *rng.sample(_up_to(n, 5)[1:], n)], n, rng, positive=n + 1)


_ROSENBROCK = "1 + sum(100*(x[i] - x[i-1]^2)^2 + (1 - x[i])^2 for i in 2:n)"
_COUPLING = " + sum(x[i]^2*x[j]^2 for i in 1:n for j in i+1:n)"
FAMILIES = {
    "f_n": Family(
        "Example 5.4",
        "One block of n + 1, and the rest of size 3 or 1, whatever n is.",
        "sum(x[i]^2 + x[i]^4 for i in 1:n) + sum((x[i] - x[j])^4 for i in 1:n for j in 1:n)",
        smallest=1,
        largest=100,
    ),
    "broyden-banded": Family(
        "Broyden banded",
        "With the reduced basis the blocks stop at 19. Correlative sparsity needs 120.",
        "sum((x[i]*(2 + 5*x[i]^2) + 1 + (1 + x[i])*x[i] "
        "- sum((1 + x[j])*x[j] for j in max(1, i-5):min(n, i+1)))^2 for i in 1:n)",
        largest=40,
    ),
    "broyden-tridiagonal": Family(
        "Broyden tridiagonal",
        "On the ball, one constraint ties all variables together, and term sparsity still splits the blocks.",
        "((3 - 2*x[1])*x[1] - 2*x[2] + 1)^2 "
        "+ sum(((3 - 2*x[i])*x[i] - x[i-1] - 2*x[i+1] + 1)^2 for i in 2:n-1) "
        "+ ((3 - 2*x[n])*x[n] - x[n-1] + 1)^2",
    ),
    "rosenbrock": Family("Generalized Rosenbrock", "A chain of variables: both kinds of sparsity apply.", _ROSENBROCK),
    "modified-rosenbrock": Family(
        "Modified Rosenbrock",
        "Every two variables share a term, so there is no correlative sparsity. The largest block is about n.",
        _ROSENBROCK + _COUPLING,
        usual=10,
    ),
    "chained-singular": Family(
        "Modified chained singular",
        "The bound is 0, and the coefficients span five orders of magnitude.",
        "sum((x[i] + 10*x[i+1])^2 + 5*(x[i+2] - x[i+3])^2 "
        "+ (x[i+1] - 2*x[i+2])^4 + 10*(x[i] - 10*x[i+3])^4 for i in 1:2:n-3)" + _COUPLING,
        smallest=4,
    ),
    "randpoly1": Family(
        "randpoly1", "A random sum of squares of degree 6. Its Newton basis is small.", _randpoly1, largest=15, usual=4
    ),
    "randpoly2": Family(
        "randpoly2", "Sixth powers plus n random terms. Try the reduced basis.", _randpoly2, largest=15, usual=4
    ),
}
