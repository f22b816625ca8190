"""Checks each number and inequality of a printed report in exact arithmetic, against a planted optimum."""

import random
import re
from fractions import Fraction
from typing import NamedTuple

import explorer

KINDS = ("far", "flat", "strict", "badly scaled", "unattained", "irrational", "weak bound")
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?:/\d+)?"


class Truth(NamedTuple):
    text: str
    optimum: Fraction
    """Of the minimized objective."""
    is_attained: bool = True


def planted_truth(number):
    """The problem with this number. The kinds take turns, and every third problem is a maximization."""
    kind, rng = KINDS[number % len(KINDS)], random.Random(f"printed {number}")
    value = Fraction(rng.randint(-2000, 2000), rng.choice([1, 3, 7, 100]))
    a, b = (Fraction(rng.randint(1, 400), rng.choice([3, 100])) for _ in range(2))
    constraints, is_attained = "", True
    if kind == "far":
        f = f"(x - {rng.randint(500, 9000)} - {a})^2*(x^2 + 1) + (y - {b})^2"
    elif kind == "flat":
        f = f"(x - {a})^{rng.choice([4, 6, 8])} + (y - {b})^2"
    elif kind == "strict":
        is_attained = rng.random() < 0.5
        f, constraints = f"(x - {a})^2 + (y - {b})^2", f"x > {a - is_attained}; y < {b + 1}"
    elif kind == "badly scaled":
        power = rng.choice([-9, -4, 6, 12])
        f, value = f"1e{power}*((x/1000 - {a})^2 + (1000*y - {b})^4)", value * Fraction(10) ** power
    elif kind == "unattained":
        f, constraints, is_attained = f"{a}*x^2", f"x*y = {b}", False
    elif kind == "irrational":
        f, constraints = f"(x*y - 1)^2 + (x - {rng.choice([2, 3, 5])}*y)^2", "x >= 0"
    else:
        # The first order gives -3/2 for the triangle, whose least value is -1.
        f = f"x*y + y*z + x*z + 1 + 10^{rng.randint(3, 12)}*(w - 1)"
        constraints = "x^2 = 1; y^2 = 1; z^2 = 1; w >= 1"
    goal = f"maximize -({f}) - ({value})" if number % 3 == 2 else f"minimize {f} + ({value})"
    return Truth(f"{goal} subject to {constraints}" if constraints else goal, value, is_attained)


def false_statements(truth, report, text):
    """What the text says, of this report's problem, that is not so."""
    problem, sign, least = report.problem, report.problem.sign, truth.optimum
    table = re.findall(rf"^(?:k = \d+|dense) +({NUMBER}) +(?:proved|numerical)", text, re.M)
    bounds = re.findall(rf"(?:f [≥≤]|(?:lower|upper|dense) bound(?: is)?|stops at) ({NUMBER})", text)
    yield from (f"{bound} is no bound" for bound in table + bounds if sign * Fraction(bound) > least)
    values = re.findall(rf"(?:Best point:|has the value|best point found,) ({NUMBER})", text)
    yield from (f"no point reaches {value}" for value in values if sign * Fraction(value) < least)
    if ("f ≥" in text and sign < 0) or ("f ≤" in text and sign > 0):
        yield "an inequality points the wrong way"
    for shown, within in re.findall(rf" is ({NUMBER}) \(proved (?:to within ({NUMBER})|exactly)\)", text):
        if abs(least - sign * Fraction(shown)) > Fraction(within or 0):
            yield f"{shown} is not within {within or 0} of the optimum"
    if "Globally optimal" in text:
        gap = sign * (Fraction(values[0]) - report.proved)
        if gap > Fraction(101, 10**6) * max(1, abs(least)):
            yield f"a gap of {float(gap)} is called optimal"
    if not truth.is_attained and re.search(r"the (min|max)imum|(min|max)imizer", text):
        yield "an optimum that no point attains is called a minimum"
    if "infeasible" in text or "without end along" in text:
        yield "the problem is feasible and bounded"
    if found := re.search(
        rf"Best point: ({NUMBER}) at (.*?)(?: \(the point itself is within ({NUMBER}).*)?$", text, re.M
    ):
        x = [Fraction(coordinate) for coordinate in re.findall(rf"= ({NUMBER})", found[2])]
        yield from _false_of_point(problem, x, sign * Fraction(found[1]), Fraction(found[3] or 0))


def _false_of_point(problem, x, value, distance):
    def reach(p):
        """The most that p can change within the distance."""
        sizes = type(p)({m: abs(c) for m, c in p.items()})
        return sizes.at([abs(c) + distance for c in x]) - sizes.at([abs(c) for c in x])

    if any(abs(h.at(x)) > reach(h) for h in problem.equalities):
        yield "an equality fails at the point"
    for j, g in enumerate(problem.inequalities):
        if g.at(x) + reach(g) < 0 or (j in problem.strict and g.at(x) + reach(g) == 0):
            yield "an inequality fails at the point"
    there = problem.minimized.at(x)
    if there - reach(problem.minimized) > value or abs(there - value) > max(1, abs(value)) / 10**6:
        yield f"the objective at the printed point is {float(there)}"


def printed_faults(number):
    truth = planted_truth(number)
    report = explorer.solve(truth.text, dense=number % 2 == 0, time_limit=20)
    return list(false_statements(truth, report, str(report)))
