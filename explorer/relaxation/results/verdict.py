"""What the findings mean, in words. "Proved", "globally optimal" and "infeasible" are said only of theorems."""

from fractions import Fraction
from typing import Literal, NamedTuple

from explorer.algebra.printing import number_text
from explorer.relaxation.results import advice
from explorer.relaxation.results.advice import Advice
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits, supported_digits
from explorer.relaxation.results.findings import Findings
from explorer.relaxation.results.wording import (
    box_text,
    exact_point_text,
    inequality_text,
    ray_text,
    theorem_text,
)

Kind = Literal[
    "optimal",  # A proved bound meets a feasible point.
    "meets",  # A numerical bound does.
    "equal",
    "below_dense",
    "dense_below_point",
    "bound",
    "no_bound",
    "infeasible",
    "unresolved",
    "proved",  # This and the next answer a claim. An open claim has the kind that its bounds give.
    "false",
]


class Verdict(NamedTuple):
    kind: Kind
    text: str
    advice: tuple[Advice, ...] = ()

    def __str__(self) -> str:
        *others, last = [*map(str, self.advice)] or [""]
        return self.text + (f" Try {', '.join(others)}{' or ' if others else ''}{last}." if last else "")


def verdict(found: Findings) -> Verdict:
    if not found.bounds:
        return Verdict("unresolved", "Nothing has been solved yet.")
    if settled := _settled_claim(found):
        return Verdict(settled.kind, _sentences(settled.text, *_replacements(found)))
    if empty := next((bound for bound in found.bounds.values() if bound.status == "infeasible"), None):
        return Verdict("infeasible", _sentences("The problem is infeasible.", empty.reason, *_replacements(found)))
    finite = [(level.k, level.bound) for level in found.levels if level.bound and level.bound.value is not None]
    missing = [str(one.k) for one in found.levels if one.bound and one.bound.status in ("unresolved", "too_large")]
    if finite:
        _, top = max(finite, key=lambda pair: found.problem.sign * (pair[1].value or 0))
        kind, text = _compared(found, *next(pair for pair in finite if pair[1].meets(top.value, top.error)))
    else:
        kind, text = _without_sparse_bound(found)
    text = _sentences(
        "The claim is open: neither a proof nor a counterexample was found." if found.claim else "",
        found.beyond,
        text,
        f"There is no answer at k = {', '.join(missing)}." if finite and missing else "",
        _standing(found),
        *_replacements(found),
    )
    return Verdict(kind, text, _advice(found, kind))


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _replacements(found: Findings) -> list[str]:
    """Where the solver that the user named did not give a result: which did, and why."""
    chosen = (found.settings.solver or "auto").upper()
    reasons = {
        bound.solver_label or bound.solver: bound.replaced or "an exact proof needs the most accurate solver"
        for bound in found.bounds.values()
        if chosen != "AUTO" and bound.solver not in ("", chosen) and (bound.replaced or bound.status == "infeasible")
    }
    return [f"{chosen} was asked for, and {solver} took its place: {why}." for solver, why in reasons.items()]


def _settled_claim(found: Findings) -> Verdict | None:
    if found.claim == "proved" and found.certificate:
        return Verdict("proved", f"Proved: {theorem_text(found.certificate)}, by an identity in exact arithmetic.")
    if (point := found.counterexample) and point.ceiling is not None:
        place, exactly = exact_point_text(found.problem, point), number_text(-point.ceiling)
        if not point.exact:
            place = f"a feasible point within {safe_digits(Fraction(point.distance), -1, 1)} of {place}"
        amount = exactly if point.exact and len(exactly) <= 24 else f"at least {safe_digits(-point.ceiling, 1, 4)}"
        return Verdict("false", f"The claim is false. At {place} it fails by {amount}.")
    return None


def _standing(found: Findings) -> str:
    """How much of the best bound is a theorem."""
    best, proved = found.best_bound, found.proved
    theorem = "" if proved is None else inequality_text(found.problem, proved)
    if best is None or found.is_proved(best):
        return f"Proved: {theorem}." if theorem and (found.claim or not (best and _proved_gap(found, best))) else ""
    text = f"The {'dense ' * (best is found.dense)}bound is numerical, not proved"
    if best.box:
        text += f": its error estimate of {best.error:.0e} holds where {box_text(found.problem, best.box)}"
    return f"{text}. What is proved is weaker: {theorem}." if theorem else f"{text}."


def _without_sparse_bound(found: Findings) -> tuple[Kind, str]:
    dense, solved = found.dense, [level for level in found.levels if level.bound]
    last = (solved[-1].bound if solved else dense) or Bound("unresolved")
    known = (
        _sentences(f"The dense bound is {dense}.", _pinned(found, dense)) if dense and dense.value is not None else ""
    )
    if last.status != "no_bound":
        return "unresolved", _sentences("No sparse bound could be established.", last.reason, known)
    tried = ", ".join(str(level.k) for level in solved if level.bound and level.bound.status == "no_bound")
    scope = f"at k = {tried}" + (f" of relaxation order d = {found.order}" if found.problem.constraints else "")
    if dense and dense.status == "no_bound":
        scope += ", nor from the dense relaxation"
    ray = ray_text(found.problem, found.ray) if found.ray else ""
    text = _sentences(f"There is no finite bound {scope}.", "" if ray in last.reason else ray, last.reason, known)
    return "below_dense" if known else "no_bound", text


def _meets_point(found: Findings, bound: Bound | None) -> bool:
    point = found.best_point
    return bool(bound and point and bound.meets(point.value, point.error))


def _proved_gap(found: Findings, bound: Bound) -> str:
    """How closely the optimum is proved to be known, if this bound meets a point and a proof stands for it."""
    point, proved = found.best_point, found.proved
    if not (point and point.ceiling is not None and proved is not None):
        return ""
    if not (_meets_point(found, bound) and found.is_proved(bound)):
        return ""
    gap = point.ceiling - found.problem.sign * proved
    return f"proved to within {safe_digits(gap, -1, 1)}" if gap else "proved exactly"


def _pinned(found: Findings, dense: Bound) -> str:
    if gap := _proved_gap(found, dense):
        return f"The dense bound meets a feasible point, so it is the {found.problem.sense}imum ({gap})."
    return "The dense bound meets a feasible point." if _meets_point(found, dense) else ""


def _compared(found: Findings, k: int, best: Bound) -> tuple[Kind, str]:
    side, short = ("lower", "below") if found.problem.sense == "min" else ("upper", "above")
    dense, point, optimum = found.dense, found.best_point, f"{found.problem.sense}imum"
    has_dense = dense is not None and dense.value is not None
    equal = dense is not None and best.meets(dense.value, dense.error)
    if _meets_point(found, best):
        text = f"k = {k} the {side} bound {best} meets a feasible point"
        between = "The dense bound lies between the two, so it has this value too, without being solved."
        note = "It equals the dense bound." if equal else "" if has_dense else between
        if (gap := _proved_gap(found, best)) and not found.claim:
            return "optimal", _sentences(f"Globally optimal: at {text}, so it is the {optimum} ({gap}).", note)
        return "meets", _sentences(f"At {text}, so it appears to be the {optimum}.", note)
    bracket, shown = "", str(best)
    if point:
        # Rounded to its error, a bound just short of the point could seem to pass it.
        if found.problem.sign * (float(shown) - point.value) >= 0:
            shown = supported_digits(best.value or 0, (best.error or 0) / 10)
        reached = supported_digits(point.value, point.error, most=7)
        bracket = f"The best point found has the value {reached}."
    if equal:
        text = f"At k = {k} the {side} bound {shown} equals the dense bound: sparsity loses nothing."
        if not point:
            return "equal", f"{text} No feasible point was found to compare it with."
        return "dense_below_point", f"{text} The dense bound itself is {short} the best point found, {reached}."
    if dense is None or not has_dense:
        why = {"too_large": "is too large to solve", "unresolved": "is unresolved"}.get(dense.status if dense else "")
        text = f"At k = {k} the {side} bound is {shown}. The dense one {why or 'was not solved'}."
        return "bound", _sentences(text, bracket)
    last = found.levels[-1]
    if found.stable_at is None or not last.bound or last.bound.value is None:
        text = f"Up to here the best {side} bound is {shown}, {short} the dense bound {dense}."
    else:
        text = f"Stable, but not exact: the hierarchy stops at {shown}, {short} the dense bound {dense}."
    return "below_dense", _sentences(text, _pinned(found, dense) or bracket)


def _advice(found: Findings, kind: Kind) -> tuple[Advice, ...]:
    if kind == "optimal":
        return ()
    offers, best = advice.for_failures(found), found.best_bound
    is_open = kind in ("bound", "no_bound") and not found.ray and not (found.dense and found.dense.status == "no_bound")
    is_open = is_open and not found.beyond
    if kind == "below_dense" or is_open:
        offers += advice.towards_dense(found)
    if is_open and found.dense is None:
        offers.append(advice.DENSE)
    if (
        kind in ("dense_below_point", "no_bound")
        or (kind == "bound" and found.beyond)
        or (kind == "unresolved" and not offers)
    ):
        offers += advice.beyond_dense(found)
    if kind != "meets" and not found.ray and not found.steps:
        offers.append(advice.CLOSE_GAP)
    if best and not found.is_proved(best) and not found.certified:
        offers.append(advice.PROVE)
    return tuple(offers)
