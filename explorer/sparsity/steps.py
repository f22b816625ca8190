"""How the steps of a growing graph are numbered.

Step 0 is G₀. Sparse order k takes two steps: 2k - 1 is its support extension, and 2k its chordal extension, G_k.
One step after the last G_k stands for "stable".

>>> [sparse_order_of(step) for step in range(5)], [sparse_order_done(step) for step in range(5)]
([0, 1, 1, 2, 2], [0, 0, 1, 1, 2])
"""


def support_step(k: int) -> int:
    return 2 * k - 1


def chordal_step(k: int) -> int:
    return 2 * k


def sparse_order_of(step: int) -> int:
    """Returns the sparse order k that the step belongs to: 0 for G₀, and k for the steps 2k - 1 and 2k."""
    return (step + 1) // 2


def sparse_order_done(step: int) -> int:
    """Returns the last k whose graph G_k is finished at this step."""
    return step // 2


def is_chordal_step(step: int) -> bool:
    return step > 0 and step % 2 == 0
