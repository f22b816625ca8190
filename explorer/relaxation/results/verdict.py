"""What a report means, in words. Two numbers count as equal only within their error estimates."""

from typing import Literal, NamedTuple

from explorer.relaxation.results.bound import Bound, supported_digits
from explorer.relaxation.results.report import Report
from explorer.relaxation.results.wording import ray_text

Kind = Literal["optimal", "equal", "below_dense", "dense_below_point", "bound", "no_bound", "infeasible", "unresolved"]


class Verdict(NamedTuple):
    kind: Kind
    text: str


def verdict(report: Report) -> Verdict:
    solved = [(level.k, level.bound) for level in report.levels if level.bound]
    bounds = [bound for _, bound in solved] + ([report.dense] if report.dense else [])
    if not bounds:
        return Verdict("unresolved", "Nothing has been solved yet.")
    if empty := next((bound for bound in bounds if bound.status == "infeasible"), None):
        return Verdict("infeasible", f"The problem is infeasible. {empty.reason}")
    finite = [(k, bound) for k, bound in solved if bound.value is not None]
    if not finite:
        return _without_sparse_bound(report, solved[-1][1] if solved else bounds[-1])
    _, top = max(finite, key=lambda pair: report.problem.sign * (pair[1].value or 0))
    k, best = next(pair for pair in finite if pair[1].meets(top.value, top.error))
    result = _compared(report, k, best)
    if missing := [str(level) for level, bound in solved if bound.status in ("unresolved", "too_large")]:
        return result._replace(text=f"{result.text} There is no answer at k = {', '.join(missing)}.")
    return result


def _words(report: Report) -> tuple[str, str, str]:
    return ("lower", "below", "minimum") if report.problem.sense == "min" else ("upper", "above", "maximum")


def _without_sparse_bound(report: Report, last: Bound) -> Verdict:
    dense = report.dense
    if last.status != "no_bound":
        text = f"No sparse bound could be established. {last.reason}"
        return Verdict(
            "unresolved", text + (f" The dense bound is {dense}." if dense and dense.value is not None else "")
        )
    if dense and dense.value is not None:
        return Verdict("below_dense", f"No sparse order gives a finite bound; the dense one is {dense}. {last.reason}")
    ray = ray_text(report.problem, report.ray) if report.ray else ""
    scope = "at any sparse order, nor from the dense relaxation" if dense and dense.status == "no_bound" else "here"
    return Verdict(
        "no_bound", f"There is no finite bound {scope}. {'' if ray in last.reason else ray + ' '}{last.reason}"
    )


def _compared(report: Report, k: int, best: Bound) -> Verdict:
    side, short, optimum = _words(report)
    dense, point = report.dense, report.best_point
    has_dense = dense is not None and dense.value is not None
    equal = dense is not None and best.meets(dense.value, dense.error)
    if point and best.meets(point.value, point.error):
        text = f"Globally optimal: at k = {k} the {side} bound {best} meets a feasible point, so it is the {optimum}"
        error = (best.error or 0) + point.error
        text += f" (to within {error:.0e})." if best.error else "."
        if equal:
            text += " It equals the dense bound."
        elif not has_dense:
            text += " The dense bound lies between the two, so it has this value too, without being solved."
        return Verdict("optimal", text)
    reached = supported_digits(point.value, point.error, most=7) if point else ""
    bracket = (
        f" The {optimum} lies between {dense if has_dense else best} and the best point's {reached}." if point else ""
    )
    if equal:
        text = f"At k = {k} the {side} bound {best} equals the dense bound: sparsity loses nothing."
        if not point:
            return Verdict("equal", f"{text} No feasible point was found to compare it with.")
        advice = "a higher order" if report.problem.constraints else "a ball constraint and a higher order"
        return Verdict(
            "dense_below_point",
            f"{text} The dense bound itself is {short} the best point found.{bracket} To narrow this, try {advice}.",
        )
    if dense is None or not has_dense:
        why = {"too_large": "is too large to solve", "unresolved": "is unresolved"}.get(dense.status if dense else "")
        return Verdict(
            "bound", f"At k = {k} the {side} bound is {best}. The dense one {why or 'was not solved'}.{bracket}"
        )
    if point and dense.meets(point.value, point.error):
        bracket = f" The dense bound meets a feasible point, so it is the {optimum}."
    last = report.levels[-1]
    if report.stable_at is None or not last.bound or last.bound.value is None:
        text = (
            f"Up to here the best {side} bound is {best}, {short} the dense bound {dense}. A higher k may close the "
            "gap."
        )
    else:
        is_reduced = report.dense_level is not None and len(report.basis) != report.dense_level.blocks[0][0]
        advice = f"The maximal extension{' on the full basis' if is_reduced else ''} closes the gap."
        text = f"Stable, but not exact: the hierarchy stops at {best}, {short} the dense bound {dense}. {advice}"
    return Verdict("below_dense", text + bracket)
