"""What a solve will cost, from its block sizes alone. The constants are rough fits to benchmarks/suite.py."""

from collections.abc import Sequence
from dataclasses import dataclass

from explorer.sparsity.pattern import Pattern

MEMORY_LIMIT = 4e9
LARGEST_BLOCK = 600


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float


def estimate(pattern: Pattern, solver: str) -> Cost:
    """Right to a factor of a few. Solvers other than SCS are taken to be interior-point methods."""
    problem = pattern.problem
    lengths = [len(g) for g in problem.weights]
    nonzeros = sum(count * _triangle(size) * lengths[j] for (j, size), count in pattern.shapes.items())
    nonzeros += sum(len(h) * len(m) for h, m in zip(problem.equalities, pattern.multipliers, strict=True))
    seconds, memory = 0.02 + 1e-5 * nonzeros, 1.5e8 + 1500.0 * nonzeros
    if solver == "SCS":
        cubes = sum(count * size**3 for (_, size), count in pattern.shapes.items())
        return Cost(seconds + 5e-5 * entries(pattern) + 3e-6 * cubes, memory)
    squares = entries(pattern, power=2)
    return Cost(seconds + 2.5e-6 * squares + 3e-10 * entries(pattern, power=3), memory + 56 * squares)


def scs_iteration_seconds(pattern: Pattern) -> float:
    return 1e-5 + 2e-7 * entries(pattern)


def schur_seconds(pattern: Pattern, rows: int, products: int) -> float:
    """For a Schur complement of these dimensions. It is infinite where that would take more than about a gigabyte."""
    if 16 * rows**2 + 130 * products > 1e9:
        return float("inf")
    sizes = len({size for _, size in pattern.shapes})
    return 20 * (1e-11 * rows**3 + 3e-9 * rows**2 + 1.2e-8 * products + 3e-4 * sizes + 3e-7 * entries(pattern))


def entries(pattern: Pattern, power: int = 1) -> int:
    """The entries of each block's upper triangle, to this power, summed over the blocks."""
    return sum(count * _triangle(size) ** power for (_, size), count in pattern.shapes.items())


def _triangle(size: int) -> int:
    return size * (size + 1) // 2


def precise_seconds(sizes: Sequence[int], rows: int) -> float:
    """In higher precision, for blocks of these sizes and this many independent equations."""
    counts = list(map(_triangle, sizes))
    products = sum(count * min(rows, 2 * count) * (count + min(rows, 2 * count)) for count in counts)
    return 60 * (3e-4 * len(sizes) + 1.5e-6 * sum(count**2 for count in counts) + 1.5e-8 * products + 6e-8 * rows**3)


def may_be_precise(sizes: Sequence[int], rows: int, free: int, budget: float) -> bool:
    """Whether it is worth eliminating the free unknowns, which can shrink the blocks, to find out the true cost."""
    if rows * (rows + free + sum(map(_triangle, sizes))) > min(3e6, 3e5 * budget):
        return False
    return precise_seconds(sizes, max(0, rows - free)) <= budget * (1 if free == 1 else 10)


def fits(pattern: Pattern, solver: str) -> bool:
    return pattern.largest <= LARGEST_BLOCK and estimate(pattern, solver).memory <= MEMORY_LIMIT


def expected_seconds(pattern: Pattern) -> float:
    """With the quicker solver, or 0 where the relaxation is refused as too large."""
    return min(estimate(pattern, solver).seconds for solver in ("CLARABEL", "SCS")) if fits(pattern, "SCS") else 0.0


def refusal(pattern: Pattern, solver: str) -> str:
    cost = estimate(pattern, solver)
    return (
        f"With a largest block of {pattern.largest:,}, {solver} would need about {cost.memory / 1e9:,.1f} GB and "
        f"{duration(cost.seconds)}. The limits are {MEMORY_LIMIT / 1e9:.0f} GB and blocks of {LARGEST_BLOCK}."
    )


def duration(seconds: float) -> str:
    for name, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {name}"
    return f"{max(1, seconds):.0f} s"
