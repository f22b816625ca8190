"""From a pattern to a checked bound: exact tests first, then solvers until an answer passes the checks."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.problem import Problem
from explorer.relaxation.results.bound import Bound, Ray, SolvedBlock, supported_digits
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.results.wording import ray_text
from explorer.relaxation.sdp import cost
from explorer.relaxation.sdp.presolve import Obstacle, explain, presolve
from explorer.relaxation.sdp.program import Program
from explorer.relaxation.sdp.scaling import balanced_scale, scaled, shifted
from explorer.relaxation.sdp.solvers import Answer, Form, answers, solver_named
from explorer.relaxation.studies.attempts import Attempt, attempts, solver_ranking
from explorer.relaxation.verify import checks
from explorer.relaxation.verify.checks import Measured
from explorer.relaxation.verify.points import PointSearch
from explorer.relaxation.verify.rays import find_ray
from explorer.sparsity.pattern import Pattern

# Error estimates, relative to the bound, or to the smaller of 1 and the objective's size if the bound is near 0.
AIM = 1e-6
GOOD = 1e-5
ACCEPTABLE = 1e-4
_QUICK_SECONDS = 0.1
_RETRY_SECONDS = 3.0
"""After this long, an acceptable answer is kept and no better one is sought."""
_SUSPECT_MOMENT = 1e4
_SEARCHES = 6
"""After this many solutions in a row that lead to no better point, the search for one ends."""


class Solver:
    """Solves relaxations of one problem. They share one search for points, since any point tests every bound."""

    def __init__(self, problem: Problem, settings: Settings, progress: Callable[[str], None] = lambda _: None) -> None:
        self.problem, self.settings, self.progress = problem, settings, progress
        self._chosen = solver_named(settings.solver)
        self.search = PointSearch(problem)
        self.search.explore()
        self.ray: Ray | None = find_ray(problem, self.search.x)
        self._constant = problem.minimized.coefficient(())
        self.target = problem.minimized - Polynomial.constant(self._constant)
        self._fruitless = 0
        self._solved: dict[Pattern, Bound] = {}

    def bound(self, pattern: Pattern, reuse: bool = True) -> Bound:
        """With `reuse`, blocks that were solved before are not solved again."""
        if not reuse:
            self._solved.clear()
        start = time.monotonic()
        result = self._decide(pattern, start + self.settings.time_limit)
        return self.confronted(replace(result, seconds=time.monotonic() - start))

    def confronted(self, bound: Bound) -> Bound:
        """The bound in the light of the best point, which may have been found after it."""
        point, sign = self.search.best, self.problem.sign
        if point and bound.status == "infeasible":
            reason = "The solver found the constraints infeasible, yet a point satisfies them."
            return Bound("unresolved", reason=reason, solver=bound.solver, seconds=bound.seconds)
        if not point or bound.value is None or bound.error is None or sign * bound.value <= sign * point.value:
            return bound
        if bound.meets(point.value, point.error):
            # No relaxation exceeds a feasible point, so this only moves the value towards the truth.
            return replace(bound, value=point.value) if point.exact else bound
        reason = f"The solver's value {bound} is overruled by a feasible point with the value {point.value:.8g}."
        return Bound("unresolved", reason=reason, solver=bound.solver, seconds=bound.seconds)

    def _decide(self, pattern: Pattern, deadline: float) -> Bound:
        affordable = cost.fits(pattern, "SCS")
        reduced = presolve(pattern, self.target) if affordable else None
        if isinstance(reduced, Obstacle):
            return self._emptiness(pattern, deadline) or Bound("no_bound", reason=explain(reduced, self.problem))
        if self.ray:
            return Bound("no_bound", reason=f"{ray_text(self.problem, self.ray)} Try adding a ball constraint.")
        if reduced is None:
            return Bound("too_large", reason=cost.refusal(pattern, "SCS"))
        small, program = reduced
        if not self.target and self.search.best and self.search.best.exact:
            return Bound("optimal", float(self.problem.objective.coefficient(())), 0.0, "The objective is constant.")
        if self._chosen and not cost.fits(small, self._chosen):
            return Bound("too_large", reason=cost.refusal(small, self._chosen))
        if small not in self._solved:
            self._solved[small] = self._numerically(pattern, small, program, deadline)
        return self._solved[small]

    def solver_ranking(self, pattern: Pattern) -> list[str]:
        return solver_ranking(pattern, self._chosen)

    def _numerically(self, full: Pattern, pattern: Pattern, program: Program, deadline: float) -> Bound:
        measured: list[Measured] = []
        tried: list[Attempt] = []
        best: tuple[float, Measured, str] | None = None
        faults: dict[str, str] = {}
        start = time.monotonic()
        aim = AIM if cost.expected_seconds(pattern) < _QUICK_SECONDS else GOOD

        @cache
        def without_value() -> Bound | None:
            return self._emptiness(full, deadline) or self._descent(pattern, program, deadline)

        for attempt in attempts(pattern, self._chosen, self.search, measured):
            if attempt in tried or (tried and time.monotonic() > deadline):
                continue
            tried.append(attempt)
            diverges = False
            for outcome in self._outcomes(program, attempt, deadline):
                if isinstance(outcome, str):
                    faults[attempt.solver], diverges = outcome, True
                    continue
                measured[:] = [outcome]
                relative, fault = self._judge(outcome)
                diverges = np.abs(outcome.y).max() > _SUSPECT_MOMENT
                if fault:
                    faults[attempt.solver] = f"gave an answer, but {fault}"
                elif best is None or relative < best[0]:
                    best = relative, outcome, attempt.solver
                if best and best[0] <= aim:
                    return self._optimal(pattern, *best[1:])
            if best and len(tried) > 2 and time.monotonic() - start > _RETRY_SECONDS:
                break
            if diverges and not best and (verdict := without_value()):
                return verdict
        if best:
            return self._optimal(pattern, *best[1:])
        if time.monotonic() < deadline and (verdict := without_value()):
            return verdict
        reason = "; ".join(f"{solver} {fault}" for solver, fault in faults.items()) + "."
        if time.monotonic() > deadline:
            reason = f"The time limit of {self.settings.time_limit:g} s ran out. {reason} Try a longer one."
        else:
            reason += " Try a ball constraint, or other units for the variables."
        return Bound("unresolved", reason=reason, solver=", ".join(faults))

    def _outcomes(self, program: Program, attempt: Attempt, deadline: float) -> Iterator[Measured | str]:
        """Each answer as measured, or what went wrong."""
        name = f"{attempt.solver}, {attempt.form} form"
        self.progress(name)
        scaling = scaled(program, attempt.scale, attempt.lift)
        now = time.monotonic()
        until = now + attempt.share * (deadline - now)
        tolerance = float(np.clip(1e-8 / scaling.unit, 1e-13, 1e-9))
        for answer in answers(
            scaling.program, attempt.solver, attempt.form, until, tolerance, attempt.refines, attempt.iterations
        ):
            if answer.claim != "solved":
                yield _CLAIMS.get(answer.claim, answer.note)
                continue
            with np.errstate(all="ignore"):
                outcome = checks.measure(scaling, answer, self.search.x)
                before = self.search.x
                # A first-order solver's early answers are not worth a search each.
                is_final = attempt.solver != "SCS" or self._judge(outcome)[0] <= GOOD or before is None
                if is_final and self._fruitless < _SEARCHES and not self._reached(outcome):
                    starts = self.search.starts_from(_solved_blocks(outcome))
                    self.search.improve(start for start in starts if not self._reached(outcome))
                    self._fruitless = self._fruitless + 1 if self.search.x is before else 0
                if self.search.x is not before:
                    outcome = checks.measure(scaling, answer, self.search.x)
            value = self.problem.sign * (outcome.value + float(self._constant))
            self.progress(", ".join(filter(None, [name, answer.note, f"so far {value:.7g} ± {outcome.error:.0e}"])))
            yield outcome

    def _reached(self, outcome: Measured) -> bool:
        point = self.search.best
        value = outcome.value + float(self._constant)
        return point is not None and self.problem.sign * point.value <= value + outcome.error

    def _judge(self, outcome: Measured) -> tuple[float, str]:
        value = outcome.value + float(self._constant)
        relative = outcome.error / max(abs(value), min(1.0, outcome.scaled.size))
        if outcome.fault or relative <= ACCEPTABLE:
            return relative, outcome.fault
        shown = supported_digits(self.problem.sign * value, outcome.error / 100)
        return relative, f"its value {shown} is uncertain by {outcome.error:.1g}"

    def _optimal(self, pattern: Pattern, outcome: Measured, solver: str) -> Bound:
        value, scaling = outcome.value + float(self._constant), outcome.scaled
        coefficients = iter(shifted(outcome.t, scaling.objective - scaling.free)[1:].tolist())
        return Bound(
            "optimal",
            self.problem.sign * value + 0.0,
            outcome.error + checks.ROUNDING * abs(value),
            solver=solver,
            checks=outcome.checks,
            blocks=_solved_blocks(outcome),
            multipliers=tuple({m: next(coefficients) for m in multiplier} for multiplier in pattern.multipliers),
        )

    def _confirmed(
        self, pattern: Pattern, program: Program, holds: Callable[[Answer], bool], form: Form, deadline: float
    ) -> str:
        """The first solver whose answer to a feasibility problem passes the check, or nothing."""
        for solver in self.solver_ranking(pattern):
            self.progress(f"{solver}: testing for infeasibility")
            until = time.monotonic() + (deadline - time.monotonic()) / 4
            for answer in answers(program, solver, form, until, 1e-11):
                with np.errstate(all="ignore"):
                    if holds(answer):
                        return solver
            if solver == "CLARABEL":
                break
        return ""

    def _emptiness(self, pattern: Pattern, deadline: float) -> Bound | None:
        if not self.problem.constraints or self.search.best or self.ray:
            return None
        reduced = presolve(pattern, Polynomial.constant(-1))
        if isinstance(reduced, Obstacle):
            return None
        # Balanced by the constraints alone, so that points which could satisfy them have a size near 1.
        scale = balanced_scale(replace(self.problem, objective=Polynomial()))
        program = checks.emptiness_program(scaled(reduced[1], scale).program)
        solver = self._confirmed(reduced[0], program, lambda a: checks.proves_emptiness(program, a), "SOS", deadline)
        reason = "The constraints have no common solution: with sums of squares as weights they add up to −1."
        return Bound("infeasible", reason=reason, solver=solver) if solver else None

    def _descent(self, pattern: Pattern, program: Program, deadline: float) -> Bound | None:
        balanced = scaled(program, balanced_scale(self.problem)).program
        search = checks.descent_program(balanced)
        solver = self._confirmed(pattern, search, lambda a: checks.proves_descent(balanced, a), "moment", deadline)
        reason = (
            "No certificate of this shape exists for any bound: checked moments improve the objective without end. "
            "Try a larger relaxation or a ball constraint."
        )
        return Bound("no_bound", reason=reason, solver=solver) if solver else None


_CLAIMS = {
    "no_certificate": "reported that there is no bound, which could not be confirmed",
    "no_moments": "reported that the constraints are infeasible, which could not be confirmed",
}


def _solved_blocks(outcome: Measured) -> tuple[SolvedBlock, ...]:
    """The Gram and moment matrices in the user's units."""
    scaling, program = outcome.scaled, outcome.scaled.program
    grams = program.matrices(shifted(outcome.q, scaling.objective - scaling.gram))
    moments = program.matrices(shifted(program.gram.T @ outcome.y, scaling.gram))
    return tuple(map(SolvedBlock, program.blocks, grams, moments))
