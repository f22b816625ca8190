"""What a user can try next, as data: the app makes a button of each piece of advice, and the command prints its flag.

d is the relaxation order, and k the sparse order. Refining adds the edges that a solution shows to be missing. Closing
the gap is the automatic search for a relaxation whose bound meets the best feasible point.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

from explorer.relaxation.results.findings import Findings
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.options import Options
from explorer.sparsity.recommendation import recommend

_LONGER, _LEAST_LIMIT = 4, 10.0
"""A longer time limit is this many times the one in use, and at least this many seconds."""
_LARGEST_RADIUS_POWER = 150
"""A ball's radius is at most 10 to this power, so that its square is still a float."""
_MOST_SHOWN_VARIABLES = 6
"""A ball constraint in more variables is shown with an ellipsis."""


@dataclass(frozen=True)
class Advice:
    """One change. Exactly one of `options`, `settings`, `constraint` and `action` is set."""

    text: str
    """The change in words, which complete the sentence "Try …"."""
    flag: str
    """The command-line flag that makes the change. For a constraint, it is the line to add, perhaps shortened."""
    options: Options | None = None
    settings: Settings | None = None
    constraint: str = ""
    """A line of problem text to append. It changes the problem."""
    action: Literal["dense", "prove", "refine", "close_gap"] | None = None

    def __str__(self) -> str:
        return f"{self.text} ({self.flag})"


def for_failures(findings: Findings) -> list[Advice]:
    """Returns the advice for relaxations that ran out of time, are too large or were not solved."""
    options, settings = findings.options, findings.settings
    advice = []
    if any(bound.timed_out for bound in findings.bounds.values()):
        seconds = max(_LEAST_LIMIT, _LONGER * settings.time_limit)
        longer = replace(settings, time_limit=seconds)
        advice.append(Advice("a longer time limit", f"--time-limit {seconds:g}", settings=longer))
    is_too_large = all(level.bound and level.bound.status == "too_large" for level in findings.levels)
    has_failed = all(level.bound and level.bound.status in ("too_large", "unresolved") for level in findings.levels)
    if has_failed:
        # Where the solvers failed in good time, only much smaller blocks are likely to help.
        is_too_slow = all(level.bound and level.bound.timed_out for level in findings.levels)
        largest = None
        if not is_too_large and not is_too_slow:
            largest = findings.levels[0].largest
        offer = recommend(findings.problem, options, largest)
        # An offer that only stops at k = 1 is of no use, since k = 1 has failed too.
        if offer and offer.options != replace(options, max_k=1):
            advice.insert(0, Advice(offer.text, offer.flags, offer.options))
    if is_too_large:
        if (settings.solver or "auto").lower() != "auto":
            advice.append(Advice("the automatic solver", "--solver auto", settings=replace(settings, solver=None)))
        if options.extension == "maximal":
            advice.append(Advice("fewer chords", "--extension min-fill", replace(options, extension="min-fill")))
        if options.basis != "reduced" and options.sparsity == "terms":
            reduced = replace(options, basis="reduced", chords=())
            advice.append(Advice("the reduced basis", "--basis reduced", reduced))
        if findings.order > findings.problem.lowest_order:
            advice.append(_relaxation_order(findings, findings.order - 1))
    return advice


def towards_dense(findings: Findings) -> list[Advice]:
    """Returns the changes that can bring the sparse bound nearer to the dense one."""
    options, k = findings.options, len(findings.levels) + 1
    advice = []
    if _may_lack_edges(findings):
        advice.append(REFINE)
    if findings.levels[-1].bound is None:
        return advice  # The hierarchy has orders left to solve, and they come before any larger relaxation.
    if findings.in_mean and all(bound.status == "no_bound" for bound in findings.bounds.values()):
        # In the mean, a constraint such as a ball no longer keeps the higher moments from growing.
        joined = replace(options, join="constraints", edits=(), chords=())
        advice.append(Advice("a clique for every constraint", "--join constraints", joined))
    if findings.stable_at is None:
        advice.append(Advice(f"sparse order k = {k}", f"--max-k {k}", replace(options, max_k=k)))
    elif options.extension != "maximal":
        advice.append(Advice("the maximal extension", "--extension maximal", replace(options, extension="maximal")))
    if options.basis not in (None, "standard", "newton"):
        full = "standard" if findings.problem.constraints else "newton"
        advice.append(Advice("the full basis", f"--basis {full}", replace(options, basis=None, edits=(), chords=())))
    return advice


def _may_lack_edges(findings: Findings) -> bool:
    """Whether Refine has a sparse bound to start from, and no diagnosis says that it would find nothing to join."""
    has_value = any(level.bound and level.bound.value is not None for level in findings.levels)
    if not has_value or findings.options.sparsity == "variables":
        return False
    return findings.diagnosis is None or any(not one.is_across_cliques for one in findings.diagnosis.conflicts)


def beyond_dense(findings: Findings) -> list[Advice]:
    """Returns the changes that can help where the dense bound is weak too: a higher order, or a ball constraint."""
    problem = findings.problem
    advice = []
    if problem.constraints and not findings.ray and not findings.closing_tried:
        advice.append(_relaxation_order(findings, max(findings.order, findings.beyond_order) + 1))
    if problem.variables and not findings.is_confined:
        advice.append(_ball_constraint(findings))
    return advice


def _ball_constraint(findings: Findings) -> Advice:
    """Returns the advice to add a ball whose radius is a power of ten, over twice the norm of the best point.

    With a ball the quadratic module is Archimedean, so by Putinar's theorem the dense bounds converge.
    """
    names, norm = findings.problem.variables, 0.0
    if findings.best_point:
        norm = math.hypot(*findings.best_point.x.values())
    radii = (10**power for power in range(1, _LARGEST_RADIUS_POWER))
    radius = next((radius for radius in radii if radius > 2 * norm), 10**_LARGEST_RADIUS_POWER)
    squares = " + ".join(f"{name}^2" for name in names)
    shown = line = f"{squares} <= {radius**2:g}"
    if len(names) > _MOST_SHOWN_VARIABLES:
        shown = f"{names[0]}^2 + … <= {radius**2:g}"
    return Advice("a ball constraint", shown, constraint=line)


def _relaxation_order(findings: Findings, d: int) -> Advice:
    """Returns the advice to use the relaxation order d. Edits and chords are dropped, since the graphs change."""
    return Advice(f"relaxation order d = {d}", f"--order {d}", replace(findings.options, order=d, edits=(), chords=()))


DENSE = Advice("the dense relaxation", "--dense", action="dense")
PROVE = Advice("an exact proof", "--certificate FILE", action="prove")
REFINE = Advice("refining", "--refine", action="refine")
CLOSE_GAP = Advice("closing the gap", "--close-gap", action="close_gap")
