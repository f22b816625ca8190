"""Seeded problems of the kinds that small global optimization libraries hold, with at most 12 variables."""

import math
from collections.abc import Callable, Sequence
from random import Random


def _linear(coefficients: Sequence[float], names: Sequence[str]) -> str:
    """Returns the text of the linear combination of `names` with these coefficients."""
    return " + ".join(f"({c:g})*{name}" for c, name in zip(coefficients, names, strict=True) if c) or "0"


def _names(n: int, stem: str = "x") -> list[str]:
    return [f"{stem}{i}" for i in range(1, n + 1)]


def _problem(objective: str, constraints: Sequence[str]) -> str:
    return f"minimize {objective}\nsubject to\n" + "\n".join(constraints)


def _sparse_coefficient(random: Random) -> int:
    """Returns a whole number from -9 to 9, which is set to 0 three times in ten."""
    coefficient = random.randint(-9, 9)
    if random.random() < 0.7:
        return coefficient
    return 0


def _polytope(random: Random, names: Sequence[str], rows: int, is_boxed: bool) -> list[str]:
    """Returns linear constraints that a point with whole coordinates satisfies.

    Without a box the variables are nonnegative, and the first row, whose coefficients are positive, bounds them.
    """
    inside = [random.randint(0, 4) for _ in names]
    lines = []
    for x, c in zip(names, inside, strict=True):
        if is_boxed:
            lines.append(f"0 <= {x} <= {c + random.randint(1, 8)}")
        else:
            lines.append(f"{x} >= 0")
    for row in range(rows):
        if row == 0 and not is_boxed:
            a = [random.randint(1, 9) for _ in names]
        else:
            a = [_sparse_coefficient(random) for _ in names]
        if any(a):
            lines.append(
                f"{_linear(a, names)} <= {sum(c * x for c, x in zip(a, inside, strict=True)) + random.randint(1, 15)}"
            )
    return lines


def concave(random: Random) -> str:
    """Returns a concave quadratic on a polytope."""
    names = _names(random.randint(2, 12))
    curved = names[: max(2, len(names) - random.randint(0, 4))]
    squares = " + ".join(f"{random.choice([0.5, 1, 2, 5, 50])}*({x} - {random.randint(0, 4)})^2" for x in curved)
    objective = f"{_linear([random.randint(-20, 20) for _ in names], names)} - ({squares})"
    return _problem(objective, _polytope(random, names, random.randint(1, 10), random.random() < 0.5))


def bilinear(random: Random) -> str:
    """Returns a bilinear objective in x and y, on one joint polytope or on one for each."""
    left, right = _names(random.randint(1, 5)), _names(random.randint(1, 5), "y")
    products = [f"{x}*{y}" for x in left for y in right if random.random() < 0.5] or ["x1*y1"]
    terms = [*products, *left, *right]
    rows = random.randint(2, 6)
    if random.random() < 0.5:
        constraints = _polytope(random, left + right, 2 * rows, True)
    else:
        constraints = _polytope(random, left, rows, False) + _polytope(random, right, rows, False)
    return _problem(_linear([random.choice([-1, 1]) * random.randint(1, 9) for _ in terms], terms), constraints)


def indefinite(random: Random) -> str:
    """Returns a random quadratic on a simplex or a box."""
    names = _names(random.randint(3, 10))
    terms = [f"{x}*{y}" for i, x in enumerate(names) for y in names[i:] if random.random() < 0.5] + names
    if random.random() < 0.5:
        constraints = [f"{' + '.join(names)} = 1", *(f"{x} >= 0" for x in names)]
    else:
        constraints = _polytope(random, names, 0, True)
    return _problem(_linear([random.randint(-9, 9) or 1 for _ in terms], terms), constraints)


def hidden_bounds(random: Random) -> str:
    """A product of two linear forms, in variables that have no bounds of their own."""
    names = _names(random.randint(2, 6))
    forms = [[random.randint(-3, 3) + 9 * (i == j) for j in range(len(names))] for i in range(len(names))]
    constraints = [f"{_linear(a, names)} >= {-random.randint(1, 30)}" for a in forms]
    constraints.append(
        f"{_linear([sum(column) for column in zip(*forms, strict=True)], names)} <= {random.randint(5, 60)}"
    )
    u, v = (f"({_linear([random.randint(-4, 4) or 1 for _ in names], names)} + {random.randint(0, 9)})" for _ in "uv")
    extra = f"{u} >= -{random.randint(1, 5)}"
    if random.randint(0, 1):
        constraints.append(extra)
    return _problem(f"{u}*{v} + x1", constraints)


def pooling(random: Random) -> str:
    """Haverly's network: two sources feed a pool of quality q, and a third goes straight to two products."""
    a, b, c = random.choice([3, 3.5, 4]), random.choice([0.5, 1, 1.2]), random.choice([1.8, 2, 2.2])
    costs = [random.randint(4, 7), random.randint(12, 16), random.randint(9, 11)]
    prices, limits = (
        [random.randint(8, 11), random.randint(14, 17)],
        [random.choice([2.4, 2.5, 2.8]), random.choice([1.4, 1.5, 1.7])],
    )
    flows = ["x1", "x2", "y1", "y2", "z1", "z2"]
    objective = _linear([*costs[:2], -prices[0], -prices[1], costs[2] - prices[0], costs[2] - prices[1]], flows)
    constraints = ["x1 + x2 = y1 + y2", f"q*(y1 + y2) = {a}*x1 + {b}*x2", *(f"{x} >= 0" for x in flows)]
    constraints.append(random.choice([f"{b} <= q <= {a}", "0 <= q <= 500", "q >= 0"]))
    has_totals = random.random() < 0.5
    for j, limit in enumerate(limits, start=1):
        demand = random.choice([100, 200, 600])
        constraints.append(f"q*y{j} + {c}*z{j} <= {limit}*(y{j} + z{j})")
        if has_totals:
            constraints += [f"w{j} = y{j} + z{j}", f"0 <= w{j} <= {demand}"]
        else:
            constraints.append(f"y{j} + z{j} <= {demand}")
    return _problem(objective, constraints)


def complementarity(random: Random) -> str:
    """A bilevel program, with the follower's optimality conditions as constraints."""
    count = random.randint(2, 5)
    slacks, prices = _names(count, "s"), _names(count, "u")
    rows = [(0, -1, 0), (random.randint(0, 2), 1, random.randint(10, 20))]
    rows += [(random.randint(-3, 3), random.choice([-2, -1, 1, 2]), random.randint(6, 24)) for _ in range(count - 2)]
    constraints = ["0 <= x <= 8", "y >= 0"]
    cap = random.choice(["", " <= 200", " <= 20"])
    for (a, b, c), s, u in zip(rows, slacks, prices, strict=True):
        constraints += [f"({a})*x + ({b})*y + {s} = {c}", f"{s}*{u} = 0", f"{s} >= 0", f"0 <= {u}{cap}"]
    is_quadratic = random.random() < 0.5
    if is_quadratic:
        slope = f"2*(y - {random.randint(1, 5)}) - {random.choice([0.5, 1.5])}*x"
    else:
        slope = random.choice(["1", "-1"])
    constraints.append(f"{slope} + {_linear([b for _, b, _ in rows], prices)} = 0")
    squares = f"(x - {random.randint(1, 8)})^2 + (2*y - {random.randint(-1, 12)})^2"
    if is_quadratic:
        return _problem(squares, constraints)
    return _problem(f"({random.randint(-4, 4)})*x - {random.randint(1, 4)}*y", constraints)


def design(random: Random) -> str:
    """Bilinear limits on variables whose sizes differ by up to five powers of ten, in boxes away from 0."""
    names = _names(random.randint(3, 8))
    sizes = [10.0 ** random.randint(-1, 4) for _ in names]
    constraints = [
        f"{random.choice([0.1, 0.5, 0.8]) * size:g} <= {x} <= {random.choice([1.2, 2, 10]) * size:g}"
        for x, size in zip(names, sizes, strict=True)
    ]

    def mixture(count: int, unit: float) -> tuple[str, float]:
        """Returns the text of a sum of terms of about the size `unit`, and its value at the point `sizes`."""
        terms, coefficients, value = [], [], 0.0
        for _ in range(count):
            members = random.sample(range(len(names)), random.choice([1, 2, 2]))
            size = math.prod(sizes[v] for v in members)
            weight = round(random.choice([-1, 1]) * random.uniform(0.3, 3), 3) * unit
            terms.append("*".join(names[v] for v in members))
            coefficients.append(weight / size)
            value += weight
        return _linear(coefficients, terms), value

    for _ in range(random.randint(2, 6)):
        unit = 10.0 ** random.randint(-1, 5)
        text, value = mixture(3, unit)
        constraints.append(f"{text} <= {value + random.uniform(0.05, 0.5) * unit:.6g}")
    return _problem(mixture(4, 10.0 ** random.randint(0, 4))[0], constraints)


def exchangers(random: Random) -> str:
    """Heat exchangers in series: the least total area, with areas in thousands and temperatures in hundreds."""
    count, flow = random.randint(2, 3), 1000 * random.randint(60, 140)
    temperatures = ["100", *_names(count - 1, "t"), "500"]
    constraints = [f"10 <= {t} <= 1000" for t in temperatures[1:-1]]
    for i in range(1, count + 1):
        cold, warm, hot = temperatures[i - 1], temperatures[i], 600
        if i < count:
            hot = random.randint(26, 32) * 10 + 100 * (i - 1)
        constraints += [f"100 <= a{i} <= 20000", f"10 <= s{i} <= 1000", f"s{i} + {warm} - {cold} <= {hot}"]
        constraints.append(f"{random.randint(4, 12) * 10}*a{i}*(s{i} - {cold}) >= {flow}*({warm} - {cold})")
    return _problem(" + ".join(_names(count, "a")), constraints)


def cliques(random: Random) -> str:
    """The largest clique of a graph, as a quadratic on the simplex (Motzkin and Straus)."""
    names = _names(random.randint(5, 11))
    edges = [f"{x}*{y}" for i, x in enumerate(names) for y in names[:i] if random.random() < 0.5] or ["x1*x2"]
    return _problem(f"-({' + '.join(edges)})", [f"{' + '.join(names)} = 1", *(f"{x} >= 0" for x in names)])


def curved(random: Random) -> str:
    """Cubic or quartic terms on a box, outside a ball or on a surface."""
    names = _names(random.randint(2, 5))

    def terms(count: int, degree: int) -> str:
        monomials = ["*".join(random.choices(names, k=random.randint(1, degree))) for _ in range(count)]
        return _linear([random.randint(-5, 5) or 1 for _ in monomials], monomials)

    constraints = [f"{-random.randint(0, 3)} <= {x} <= {random.randint(2, 6)}" for x in names]
    surface = terms(3, 3)
    # With each xᵢ written as 1^i, this is the surface's value where all variables are 1.
    at_ones = f"({surface.replace('x', '1^')})"
    constraints.append(random.choice([f"{surface} = {at_ones}", f"{surface} <= {at_ones} + 1"]))
    if random.randint(0, 1):
        constraints.append(f"{' + '.join(f'{x}^2' for x in names)} >= 1.5")
    return _problem(terms(6, random.choice([3, 4])), constraints)


KINDS: dict[str, Callable[[Random], str]] = {
    kind.__name__.replace("_", " "): kind
    for kind in (
        concave,
        bilinear,
        indefinite,
        hidden_bounds,
        pooling,
        complementarity,
        design,
        exchangers,
        cliques,
        curved,
    )
}


def model(kind: str, seed: int) -> str:
    """Returns the text of the problem with this kind and seed."""
    return KINDS[kind](Random(f"{kind} {seed}"))
