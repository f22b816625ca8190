"""Puts the findings about a problem into words. Each number and each promise is read from `Findings.optimum`.

k is the sparse order. A bound meets a point, or equals another bound, if they agree within their numerical errors. The
gap is closed if a proved bound and a feasible point are within the tolerance. A claim is an inequality that the user
asked to have proved.
"""

from fractions import Fraction
from typing import Literal, NamedTuple

from explorer.algebra.printing import number_text
from explorer.relaxation.results import advice
from explorer.relaxation.results.advice import Advice
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits, supported_digits
from explorer.relaxation.results.findings import Findings
from explorer.relaxation.results.optimum import Optimum
from explorer.relaxation.results.wording import box_text, gap_text, inequality_text, point_text, ray_text, theorem_text

Kind = Literal[
    "optimal",  # The two proved ends meet.
    "meets",  # Only a numerical bound meets the point.
    "equal",  # The sparse bound equals the dense one.
    "below_dense",  # The sparse bound is weaker than the dense one, or there is only a dense one.
    "dense_below_point",  # The two are equal, and both fall short of the best point.
    "bound",  # There is a sparse bound, and no dense one to judge it by.
    "no_bound",  # The relaxations have no finite bound.
    "infeasible",
    "unresolved",  # The solvers gave no usable answer.
    "proved",  # This and the next answer a claim. An open claim has the kind that its bounds give.
    "false",
]
_LONGEST_FRACTION = 24
"""An exact value is printed as it is if it has at most this many characters."""


class Verdict(NamedTuple):
    kind: Kind
    text: str
    advice: tuple[Advice, ...] = ()
    quoted: Bound | None = None
    """The bound whose reason is part of the text."""

    @property
    def tone(self) -> Literal["good", "warning", "info"]:
        """Its colour. Green is only for a theorem that settles the question."""
        if self.kind in ("optimal", "proved"):
            return "good"
        if self.kind in ("no_bound", "infeasible", "unresolved", "false"):
            return "warning"
        return "info"

    def __str__(self) -> str:
        if not self.advice:
            return self.text
        *others, last = map(str, self.advice)
        if others:
            return f"{self.text} Try {', '.join(others)} or {last}."
        return f"{self.text} Try {last}."


def verdict(findings: Findings) -> Verdict:
    """Returns what the findings mean, in a few sentences, and what to try next."""
    if not findings.bounds:
        return Verdict("unresolved", "Nothing has been solved yet.")
    if settled := _settled_claim(findings) or _infeasible(findings):
        return settled._replace(text=_sentences(settled.text, *_replacements(findings)))
    finite = [(level.k, level.bound) for level in findings.levels if level.bound and level.bound.value is not None]
    missing = [str(one.k) for one in findings.levels if one.bound and one.bound.status in ("unresolved", "too_large")]
    if finite:
        # The verdict names the lowest k whose bound equals the strongest, unless only the strongest meets the point.
        _, top = max(finite, key=lambda pair: findings.problem.sign * (pair[1].value or 0))
        k, best = next(pair for pair in finite if pair[1].meets(top.value, top.error))
        if not findings.optimum.meets_point(best) and findings.optimum.meets_point(top):
            k, best = next(pair for pair in finite if pair[1] is top)
        if findings.optimum.is_closed_by(best) and not findings.claim:
            main = _globally_optimal(findings, k, best)
        elif findings.optimum.meets_point(best):
            main = _meeting_point(findings, k, best)
        else:
            main = _short_of_point(findings, k, best)
    else:
        main = _without_sparse_bound(findings)
    sentences = [findings.beyond, main.text]
    if findings.claim:
        sentences.insert(0, "The claim is open: neither a proof nor a counterexample was found.")
    if finite and missing:
        sentences.append(f"There is no answer at k = {', '.join(missing)}.")
    if any(bound.timed_out for bound in findings.bounds.values()):
        sentences.append(f"The time limit was {findings.settings.time_limit:g} s.")
    if main.kind != "optimal":
        sentences.append(_standing(findings))
    return main._replace(text=_sentences(*sentences, *_replacements(findings)), advice=_advice(findings, main.kind))


def _sentences(*parts: str) -> str:
    """Joins the parts that are not empty with spaces."""
    return " ".join(filter(None, parts))


def _replacements(findings: Findings) -> list[str]:
    """Returns a sentence for each solver that took the place of the one that the user named, with the reason."""
    chosen = (findings.settings.solver or "auto").upper()
    reasons = {
        bound.solver_label or bound.solver: bound.replaced or "an exact proof needs the most accurate solver"
        for bound in findings.bounds.values()
        if chosen != "AUTO" and bound.solver not in ("", chosen) and (bound.replaced or bound.status == "infeasible")
    }
    return [f"{chosen} was asked for, and {solver} took its place: {why}." for solver, why in reasons.items()]


def _infeasible(findings: Findings) -> Verdict | None:
    """Returns the verdict for a problem that is proved to be infeasible, and otherwise None."""
    for bound in findings.bounds.values():
        if bound.status == "infeasible":
            return Verdict("infeasible", _sentences("The problem is infeasible.", bound.reason), quoted=bound)
    return None


def _settled_claim(findings: Findings) -> Verdict | None:
    """Returns the verdict for a claim that is proved or refuted, and otherwise None."""
    if findings.claim == "proved" and findings.certificate:
        return Verdict("proved", f"Proved: {theorem_text(findings.certificate)}, by an identity in exact arithmetic.")
    point = findings.counterexample
    if point is None:
        return None
    amount = f"at least {safe_digits(-point.ceiling, sign=1, digits=4)}"
    if point.exact and len(exactly := number_text(-point.ceiling)) <= _LONGEST_FRACTION:
        amount = exactly
    place = point_text(findings.problem, point, most=12, every_digit=True)
    return Verdict("false", f"The claim is false. At {place} it fails by {amount}.")


def _standing(findings: Findings) -> str:
    """Returns the sentences that say how much of the best bound is proved, or "" if there is no bound at all."""
    optimum = findings.optimum
    best = optimum.estimate
    theorem = ""
    if optimum.dual is not None:
        theorem = inequality_text(findings.problem, optimum.dual, optimum.size)
    if best is None or optimum.state(best).is_proved:
        if not theorem:
            return ""
        return f"Proved: {theorem}."
    subject = "dense bound" if best is findings.dense else "bound"
    text = f"The {subject} is numerical, not proved"
    if best.box:
        text += f": it holds where {box_text(findings.problem, best.box)}, and may fail further out"
    if theorem:
        return f"{text}. What is proved is weaker: {theorem}."
    return f"{text}."


def _without_sparse_bound(findings: Findings) -> Verdict:
    """Returns the verdict when no sparse order gave a value: either there is no finite bound, or the solvers failed."""
    dense, solved = findings.dense, [level for level in findings.levels if level.bound]
    last = dense or Bound("unresolved")
    if solved and solved[-1].bound:
        last = solved[-1].bound
    known = ""
    if dense and dense.value is not None:
        known = _sentences(
            f"The dense bound is {findings.optimum.state(dense).digits}.", _dense_meeting(findings, dense)
        )
    if last.status != "no_bound":
        text = _sentences("No sparse bound could be established.", last.reason, known)
        return Verdict("unresolved", text, quoted=last)
    scope = "at k = " + ", ".join(str(level.k) for level in solved if level.bound and level.bound.status == "no_bound")
    if findings.problem.constraints:
        scope += f" of relaxation order d = {findings.order}"
    if dense and dense.status == "no_bound":
        scope += ", nor from the dense relaxation"
    ray = ""
    if findings.ray and not last.rests_on_ray:
        ray = ray_text(findings.problem, findings.ray)
    is_numerical = any(bound.status == "no_bound" and bound.solver for bound in findings.bounds.values())
    if is_numerical and not findings.ray:
        text = _sentences(f"The solver found no finite bound {scope}.", last.reason, known)
    else:
        text = _sentences(f"There is no finite bound {scope}.", ray, last.reason, known)
    if known:
        return Verdict("below_dense", text, quoted=last)
    return Verdict("no_bound", text, quoted=last)


def _conclusion(optimum: Optimum) -> str:
    """Returns the clause "so the minimum is …" for a closed gap, with no finer digits than the gap allows."""
    assert optimum.dual is not None and optimum.primal is not None and optimum.gap is not None
    if not optimum.gap and len(exactly := number_text(optimum.primal)) <= _LONGEST_FRACTION:
        return f"so the {optimum.name} is {exactly} (proved exactly)"
    known = supported_digits(float(optimum.primal), float(optimum.gap))
    distance = max(abs(end - Fraction(known)) for end in (optimum.dual, optimum.primal))
    return f"so the {optimum.name} is {known} (proved to within {safe_digits(distance, sign=-1, digits=1)})"


def _reaching(optimum: Optimum, bound: Bound) -> str:
    """Returns the end of a sentence about a bound that meets the best point or closes the gap, from its verb on."""
    verb = "meets" if optimum.meets_point(bound) else "comes close to"
    if optimum.is_closed_by(bound):
        return f"{verb} a feasible point, {_conclusion(optimum)}."
    return f"{verb} a feasible point."


def _dense_meeting(findings: Findings, dense: Bound) -> str:
    """Returns the sentence that the dense bound meets the best point or closes the gap, or "" if it does neither."""
    optimum = findings.optimum
    if optimum.meets_point(dense) or optimum.is_closed_by(dense):
        return f"The dense bound {_reaching(optimum, dense)}"
    return ""


def _side(findings: Findings) -> str:
    return "lower" if findings.problem.sense == "min" else "upper"


def _globally_optimal(findings: Findings, k: int, best: Bound) -> Verdict:
    """Returns the verdict when the bound `best`, of sparse order k, is proved and closes the gap."""
    optimum, dense = findings.optimum, findings.dense
    bound = f"the {_side(findings)} bound {optimum.state(best).digits}"
    sentences = [f"Globally optimal: at k = {k} {bound} {_reaching(optimum, best)}"]
    if not optimum.is_attained:
        sentences.append("No point is shown to attain it exactly.")
    if dense is None or dense.value is None:
        if optimum.meets_point(best) and not findings.closing_tried:
            sentences.append("The dense bound lies between the two, so it has this value too, without being solved.")
    elif best.meets(dense.value, dense.error) and not best.is_coarse:
        sentences.append("It equals the dense bound.")
    return Verdict("optimal", _sentences(*sentences))


def _meeting_point(findings: Findings, k: int, best: Bound) -> Verdict:
    """Returns the verdict for a bound that meets the best point numerically, with no proof to close the gap."""
    bound, dense = f"the {_side(findings)} bound {findings.optimum.state(best).digits}", findings.dense
    sentences = [f"At k = {k} {bound} meets a feasible point, so it appears to be the optimal value."]
    if dense is None or dense.value is None:
        if not findings.closing_tried:
            sentences.append(
                "The dense bound lies between the two, so it appears to be the same, without being solved."
            )
    elif best.meets(dense.value, dense.error):
        sentences.append("It equals the dense bound.")
    return Verdict("meets", _sentences(*sentences))


def _short_of_point(findings: Findings, k: int, best: Bound) -> Verdict:
    """Returns the verdict when the best sparse bound meets no feasible point.

    It compares that bound with the dense one.
    """
    optimum, dense, side = findings.optimum, findings.dense, _side(findings)
    shown = optimum.state(best).digits
    short = "below" if findings.problem.sense == "min" else "above"
    reached = ""
    if optimum.primal_digits:
        reached = f"The best point found has the value {optimum.primal_digits}."
    if dense is None or dense.value is None:
        text = f"At k = {k} the {side} bound is {shown}."
        return Verdict("bound", _sentences(text, _why_no_dense_bound(findings), reached))
    if best.meets(dense.value, dense.error):
        if best.is_coarse:
            text = f"At k = {k} the {side} bound is {shown}. The constant is too large to tell it from the dense bound."
            return Verdict("bound", _sentences(text, reached))
        text = f"At k = {k} the {side} bound {shown} equals the dense bound: sparsity loses nothing."
        if optimum.primal is None:
            return Verdict("equal", f"{text} No feasible point was found to compare it with.")
        if meeting := _dense_meeting(findings, dense):
            return Verdict("equal", f"{text} {meeting}")
        text += f" The dense bound itself is {short} the best point found, {optimum.primal_digits}."
        return Verdict("dense_below_point", text)
    dense_shown, last = optimum.state(dense).digits, findings.levels[-1].bound
    if findings.problem.sign * (dense.value - (best.value or 0)) < 0:
        text = f"At k = {k} the {side} bound is {shown}. The dense one came out weaker, at {dense_shown}."
        return Verdict("bound", _sentences(text, reached))
    if shown == dense_shown:
        difference = gap_text(best, dense)
        text = f"At k = {k} the {side} bound is {shown}. It lies {short} the dense bound by only {difference}."
        return Verdict("below_dense", _sentences(text, _dense_meeting(findings, dense) or reached))
    text = f"Stable, but not exact: the hierarchy stops at {shown}, {short} the dense bound {dense_shown}."
    if findings.stable_at is None or last is None or last.value is None:
        text = f"Up to here the best {side} bound is {shown}, {short} the dense bound {dense_shown}."
    return Verdict("below_dense", _sentences(text, _dense_meeting(findings, dense) or reached))


def _why_no_dense_bound(findings: Findings) -> str:
    """Returns the sentence on why the dense relaxation has no value, or "" if `findings.beyond` speaks for it."""
    if findings.dense:
        fates = {"too_large": "is too large to solve", "unresolved": "is unresolved", "no_bound": "gave no bound"}
        return f"The dense one {fates.get(findings.dense.status, 'was not solved')}."
    if findings.beyond:
        return ""
    return "The dense one was not solved."


def _advice(findings: Findings, kind: Kind) -> tuple[Advice, ...]:
    """Returns what to try after a verdict of this kind.

    It offers nothing that was just done: closing the gap has tried the stronger relaxations, and a proof may have
    failed.
    """
    if kind == "optimal":
        return ()
    offers, best = advice.for_failures(findings), findings.optimum.estimate
    is_hopeless = bool(findings.ray or findings.beyond or (findings.dense and findings.dense.status == "no_bound"))
    may_be_sparsity = kind in ("bound", "no_bound") and not is_hopeless
    if (kind == "below_dense" or may_be_sparsity) and not findings.closing_tried:
        offers += advice.towards_dense(findings)
    if may_be_sparsity and findings.dense is None and not findings.closing_tried:
        offers.append(advice.DENSE)
    is_stuck = (kind == "bound" and bool(findings.beyond)) or (kind == "unresolved" and not offers)
    if kind in ("dense_below_point", "no_bound") or is_stuck:
        offers += advice.beyond_dense(findings)
    if kind != "meets" and not findings.ray and not findings.closing_tried:
        offers.append(advice.CLOSE_GAP)
    if best and not findings.optimum.state(best).is_proved and not findings.proof_was_asked:
        offers.append(advice.PROVE)
    return tuple(offers)
