"""What to try next, as data: the app makes a button of it, and the command line prints its flag."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from explorer.relaxation.results.findings import Findings
from explorer.relaxation.results.settings import Settings
from explorer.sparsity.options import Options
from explorer.sparsity.recommendation import recommend

_LONGER, _LEAST_LIMIT = 4, 10.0


@dataclass(frozen=True)
class Advice:
    """One change. Exactly one of `options`, `settings`, `constraint` and `action` is set."""

    text: str
    """It completes "Try …"."""
    flag: str
    """The same on the command line. For a constraint it is the line to add."""
    options: Options | None = None
    settings: Settings | None = None
    constraint: str = ""
    """A line of problem text to append. It changes the problem."""
    action: Literal["dense", "prove", "refine", "close_gap"] | None = None

    def __str__(self) -> str:
        return f"{self.text} ({self.flag})"


def for_failures(findings: Findings) -> list[Advice]:
    """For relaxations that ran out of time, are too large or were not solved."""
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
        largest = None if is_too_large or is_too_slow else findings.levels[0].largest
        offer = recommend(findings.problem, options, largest)
        # It has no use where it only stops at k = 1, which has failed too.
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
    """Changes that bring the sparse bound nearer to the dense one."""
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
    """Changes that can help where the dense bound is weak too."""
    problem = findings.problem
    advice = []
    if problem.constraints and not findings.ray and not findings.closing_tried:
        advice.append(_relaxation_order(findings, max(findings.order, findings.beyond_order) + 1))
    if problem.variables and not findings.is_confined:
        # With a ball the quadratic module is Archimedean, so by Putinar's theorem the dense bounds converge.
        reach = math.hypot(*findings.best_point.x.values()) if findings.best_point else 0.0
        radius = next((10**power for power in range(1, 150) if 10**power > 2 * reach), 10**150)
        line = f"{' + '.join(f'{name}^2' for name in problem.variables)} <= {radius**2:g}"
        shown = line if len(problem.variables) <= 6 else f"{problem.variables[0]}^2 + … <= {radius**2:g}"
        advice.append(Advice("a ball constraint", shown, constraint=line))
    return advice


def _relaxation_order(findings: Findings, d: int) -> Advice:
    return Advice(f"relaxation order d = {d}", f"--order {d}", replace(findings.options, order=d, edits=(), chords=()))


DENSE = Advice("the dense relaxation", "--dense", action="dense")
PROVE = Advice("an exact proof", "--certificate FILE", action="prove")
REFINE = Advice("refining", "--refine", action="refine")
CLOSE_GAP = Advice("closing the gap", "--close-gap", action="close_gap")
