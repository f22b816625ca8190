"""Estimates the time and memory of a solve from its block sizes.

The constants here and in solvers/ are fitted to benchmarks/suite.py. A `Pattern` is the list of a relaxation's blocks.
"""

from dataclasses import dataclass

from explorer.sparsity.pattern import Pattern

MEMORY_LIMIT = 4e9
LARGEST_BLOCK = 600
"""A relaxation that needs more bytes than `MEMORY_LIMIT`, or has a larger block than this, is refused."""
_START_SECONDS, _START_BYTES = 0.02, 1.5e8
"""The cost of any solve."""
_NONZERO_SECONDS, _NONZERO_BYTES = 1e-5, 1500
"""The cost of each nonzero in the program's matrices."""
_SQUARE_SECONDS, _SQUARE_BYTES, _CUBE_SECONDS = 2.5e-6, 56, 3e-10
"""In an interior-point method, the factors of the square and of the cube of each block's number of entries."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float
    """In bytes."""


def assembly_cost(pattern: Pattern) -> Cost:
    """Returns the estimated cost of building the program and compiling it with cvxpy."""
    count = nonzeros(pattern)
    return Cost(_START_SECONDS + _NONZERO_SECONDS * count, _START_BYTES + _NONZERO_BYTES * count)


def nonzeros(pattern: Pattern) -> int:
    """Returns the number of nonzero entries in the program's matrices, without assembling them."""
    problem = pattern.problem
    lengths = [len(g) for g in problem.weights]
    in_blocks = sum(count * triangle(size) * lengths[j] for (j, size), count in pattern.shapes.items())
    return in_blocks + sum(len(h) * len(m) for h, m in zip(problem.equalities, pattern.multipliers, strict=True))


def interior_point_cost(pattern: Pattern) -> Cost:
    """Returns the estimated cost of assembly and a general interior-point solve.

    Such a method factors a matrix with a row for each Gram entry, so a block of size s takes about s⁴ bytes and s⁶
    steps.
    """
    assembly, squares = assembly_cost(pattern), entries(pattern, power=2)
    seconds = assembly.seconds + _SQUARE_SECONDS * squares + _CUBE_SECONDS * entries(pattern, power=3)
    return Cost(seconds, assembly.memory + _SQUARE_BYTES * squares)


def entries(pattern: Pattern, power: int = 1) -> int:
    """Returns the sum over the blocks of (the number of entries in the block's upper triangle) to this power."""
    return sum(count * triangle(size) ** power for (_, size), count in pattern.shapes.items())


def triangle(size: int) -> int:
    """Returns the number of entries in the upper triangle of a matrix of this size, the diagonal included."""
    return size * (size + 1) // 2


def duration(seconds: float) -> str:
    """Returns a time in round words, such as "40 s" or "3 hours"."""
    for name, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {name}"
    return f"{max(1, seconds):.0f} s"
