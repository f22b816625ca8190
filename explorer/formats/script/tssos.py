"""Translates the arguments of a TSSOS.jl 1.5 call into our options, and names those that have no counterpart."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, Literal

from explorer.algebra.origin import FinalCall
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import counted
from explorer.algebra.problem import Problem

_EXTENSIONS: dict[Any, Literal["maximal", "min-degree", "min-fill"]] = {
    "block": "maximal",
    "MD": "min-degree",
    "MF": "min-fill",
}
_WITHOUT_COUNTERPART = {
    "merge": "merging blocks",
    "cliques": "its own cliques",
    "blocks": "its own blocks",
    "basis": "its own basis",
    "hbasis": "its own basis for equalities",
    "ebasis": "its own basis for equalities",
    "eqTS": "a term sparsity for equalities alone",
    "normality": "normality conditions",
    "NormalSparse": "normality conditions",
    "extra_sos": "an extra sum of squares",
    "method": "its method for blocks",
    "chor_alg": "its chordal extension",
}
_GROEBNER_OPTIONS = ("GroebnerBasis", "Groebnerbasis", "quotient")
_MOST_CLIQUES_OFFERED = 8


@dataclass(frozen=True)
class Joining:
    """How TSSOS.jl joins the variables of those constraints for which it makes a difference."""

    by_terms: tuple[Polynomial, ...]
    """The constraints that join only those of their variables that share a term."""
    whole: tuple[Polynomial, ...]
    """The constraints that join all of their variables into one clique."""

    @classmethod
    def at_order(cls, problem: Problem, order: int) -> "Joining":
        """Sorts the constraints for this relaxation order. One whose multiplier would be a number joins by terms."""
        by_terms, whole = [], []
        constraints = [(g, g.half_degree == order) for g in problem.inequalities]
        constraints += [(h, h.degree == 2 * order) for h in problem.equalities]
        for polynomial, has_constant_multiplier in constraints:
            if _terms_join_all(polynomial):
                continue
            if has_constant_multiplier:
                by_terms.append(polynomial)
            else:
                whole.append(polynomial)
        return cls(tuple(by_terms), tuple(whole))


def _terms_join_all(polynomial: Polynomial) -> bool:
    """Whether each two of its variables share a term."""
    count = len(polynomial.variables)
    pairs = {pair for monomial in polynomial for pair in combinations(sorted(set(monomial)), 2)}
    return len(pairs) == count * (count - 1) // 2


def asked_by(name: str, order: int | Literal["min"] | None, options: dict[str, Any], equalities: int = 0) -> FinalCall:
    """Returns what a call asks for, as far as that does not depend on the constraints. `with_joining` adds the rest."""
    # TS is the extension for term sparsity, and CS the one for correlative sparsity. False turns either off.
    default_terms = None if "method" in options else "block"
    terms = options.get("TS", default_terms)
    variables = options.get("CS", name.startswith("cs_"))
    call = FinalCall(name, extension=_EXTENSIONS.get(terms))
    if order != "min":
        call = replace(call, order=order)
    unmatched = [f"{what} ({key})" for key, what in _WITHOUT_COUNTERPART.items() if _is_on(options.get(key, False))]

    if "TS" in options and terms not in _EXTENSIONS and not (variables is not False and terms is False):
        unmatched.append("its TS, which is no chordal extension (the comparison has other methods)")
    if equalities and not name.startswith("cs_") and all(options.get(key) is not False for key in _GROEBNER_OPTIONS):
        unmatched.append("reducing by a Gröbner basis of the equalities")
    # To extract a solution from sparse blocks, TSSOS.jl adds the first-order ones unasked.
    if options.get("MomentOne") is True or (options.get("solution") is True and terms is not False):
        call = replace(call, first_order=True)
    if variables is not False:
        heuristic = "min-fill" if variables is True else _EXTENSIONS.get(variables)
        if terms is False:
            call = replace(call, sparsity="variables", extension=_EXTENSIONS.get(variables))
        else:
            call = replace(call, sparsity="both")
        # One extension serves the variables and the terms here. Under the maximal one, the variables get min-fill.
        ours = "min-degree" if call.extension == "min-degree" else "min-fill"
        if heuristic != ours:
            unmatched.append("its chordal extension for the variables (CS)")
        if order == "min":
            call = replace(call, clique_orders=True, join="terms")
    return replace(call, unmatched=tuple(unmatched))


def _is_on(setting: Any) -> bool:
    """Whether a setting is neither `false` nor an empty array."""
    return setting is not False and getattr(setting, "items", None) != []


def with_joining(call: FinalCall, problem: Problem) -> FinalCall:
    """Adds the options that give the variable graph of `cs_tssos` at a numbered order."""
    if not call.name.startswith("cs_") or not call.sparsity or call.order is None:
        return call
    joining = Joining.at_order(problem, call.order)
    if not joining.by_terms and not joining.whole:
        return call
    if not joining.by_terms:
        return replace(call, join="constraints")
    cliques = dict.fromkeys(",".join(problem.variables[v] for v in sorted(g.variables)) for g in joining.whole)
    if len(cliques) <= _MOST_CLIQUES_OFFERED:
        return replace(call, join="terms", cliques=tuple(cliques) or None)
    kept = f"one clique for each of {counted(len(joining.whole), 'constraint')} of a lower degree"
    return replace(call, join="terms", unmatched=(*call.unmatched, kept))
