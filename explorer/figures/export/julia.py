"""Writes the problem and its options as a Julia script for TSSOS.jl 1.5."""

from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import counted, monomial_text, number_text, signed_sum
from explorer.formats.script.tssos import Joining
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import OPTIONS

_EXTENSIONS = {"min-fill": "MF", "min-degree": "MD", "maximal": "block"}
"""TSSOS.jl's names for our chordal extensions. For any other extension the script uses min-fill, and says so."""
_TRANSLATED = (
    "order",
    "basis",
    "extension",
    "max_k",
    "sparsity",
    "first_order",
    "clique_orders",
    "join",
    "multilinear",
)
"""The options that the script passes on. Its opening comment names any other that is set as not carried over."""


def julia_script(hierarchy: Hierarchy) -> str:
    """Returns a script that solves the hierarchy's sparse orders one by one, and prints each bound.

    The variables become x[1], x[2], …, so that no name of the user's is ever code.
    """
    problem = hierarchy.problem
    names = [f"x[{number + 1}]" for number in range(len(problem.variables))]
    polynomials = [_polynomial(p, names) for p in (problem.minimized, *problem.inequalities, *_equalities(hierarchy))]
    if len(problem.objective) < 2:
        # `tssos` takes only polynomials, and to Julia a lone term or number is of another type.
        polynomials[0] += " + 0.0*x[1]"
    function, first, shared = _call(hierarchy)
    shown = "opt"
    if problem.sense == "max":
        shown = "isnothing(opt) ? opt : -opt"

    lines = [f"# {remark}" for remark in _remarks(hierarchy)]
    lines += ["using TSSOS, DynamicPolynomials, JuMP, Clarabel", f"@polyvar x[1:{max(1, len(names))}]"]
    lines += ["pop = [", *(f"    {text}," for text in polynomials), "]"]
    for k in range(1, hierarchy.last_k + 1):
        # Each later sparse order goes on from the `data` of the one before.
        source = first if k == 1 else "data"
        lines += [f"opt, sol, data = {function}({source}, {shared})", f'println("k = {k}: ", {shown})']
    return "\n".join(lines) + "\n"


def _signs(hierarchy: Hierarchy) -> list[int]:
    """Returns the variables with x² = 1 that are reduced. They go to TSSOS.jl's `nb`, in place of their equalities."""
    return sorted(hierarchy.options.binary_for(hierarchy.problem).signs)


def _equalities(hierarchy: Hierarchy) -> list[Polynomial]:
    """Returns the equalities that the script lists: all but those x² = 1 that `nb` stands for."""
    binary = hierarchy.options.binary_for(hierarchy.problem)
    replaced = {binary.equality_of[variable] for variable in binary.signs}
    return [h for position, h in enumerate(hierarchy.problem.equalities) if position not in replaced]


def _has_least_orders(hierarchy: Hierarchy) -> bool:
    """Whether the options match TSSOS.jl's order "min", which gives each clique of variables its least order."""
    options = hierarchy.options
    is_lowest = hierarchy.order == hierarchy.problem.lowest_order
    return options.sparsity != "terms" and options.clique_orders and options.join == "terms" and is_lowest


def _call(hierarchy: Hierarchy) -> tuple[str, str, str]:
    """Returns the TSSOS.jl function's name, the arguments of only its first call, and the arguments of every call."""
    problem, options = hierarchy.problem, hierarchy.options
    extension = _EXTENSIONS.get(options.extension, _EXTENSIONS["min-fill"])
    terms = "false" if options.sparsity == "variables" else f'"{extension}"'
    # A model serves one solve. Without one, TSSOS.jl would ask for a MOSEK licence.
    shared = f"TS={terms}, model=Model(Clarabel.Optimizer)"
    if options.first_order:
        shared = f"MomentOne=true, {shared}"
    equalities = f"numeq={len(_equalities(hierarchy))}"
    listed = "x"
    if signs := _signs(hierarchy):
        equalities += f", nb={len(signs)}"
        # `nb` counts from the start of the list of variables.
        in_order = signs + sorted(set(range(len(problem.variables))) - set(signs))
        if in_order != sorted(in_order):
            listed = f"x[{[variable + 1 for variable in in_order]}]"
    if options.sparsity == "terms":
        rest = "newton=false"
        if problem.constraints:
            rest = f"{equalities}, GroebnerBasis=false"
        return "tssos", f"pop, {listed}, {hierarchy.order}, {rest}", shared
    variables = "MD" if options.extension == "min-degree" else "MF"
    order = '"min"' if _has_least_orders(hierarchy) else hierarchy.order
    return "cs_tssos", f'pop, {listed}, {order}, {equalities}, CS="{variables}"', shared


def _remarks(hierarchy: Hierarchy) -> list[str]:
    """Returns the lines of the script's opening comment: how to run it, and where it differs from our relaxation."""
    problem, options = hierarchy.problem, hierarchy.options
    remarks = [
        "For TSSOS.jl 1.5. In Julia's package mode, once:",
        "  add https://github.com/wangjie212/TSSOS DynamicPolynomials JuMP Clarabel",
        "TSSOS.jl breaks ties in its own way, so its blocks and its sparse bounds can differ from ours.",
        "It gives `nothing` for a sparse order that changes no block, or whose basis cannot reach a term.",
        f"x[1], x[2], ... stand for {', '.join(problem.variables)}.",
    ]
    if problem.sense == "max":
        remarks.append("The problem is a maximum: pop[1] is minus its objective, and the bounds are turned back.")
    if options.basis_for(problem) == "newton":
        remarks.append("TSSOS.jl needs MOSEK for the Newton basis, so this uses the standard one, which is larger.")
    if options.basis not in (None, "newton", "standard"):
        remarks.append("A reduced or typed basis is not carried over.")
    if options.extension not in _EXTENSIONS:
        remarks.append(f"TSSOS.jl has no {options.extension} extension, so this uses min-fill.")
    for option in OPTIONS:
        if option.name not in _TRANSLATED and option.value_in(options) != option.default:
            remarks.append(f"The option {option.flag} is not carried over.")
    if options.binary_for(problem).bits:
        remarks.append("TSSOS.jl reduces only by x^2 = 1, so x^2 = x stays an equality, and the basis is larger.")
    if options.sparsity != "terms":
        remarks += _remarks_on_cliques(hierarchy)
    return remarks


def _remarks_on_cliques(hierarchy: Hierarchy) -> list[str]:
    """Returns the lines of that comment on how TSSOS.jl treats cliques of variables otherwise than we do."""
    options = hierarchy.options
    remarks = ["TSSOS.jl puts a constraint into every clique of variables that holds it, and we put it into one."]
    if not _has_least_orders(hierarchy):
        joining = Joining.at_order(hierarchy.problem, hierarchy.order)
        if options.clique_orders:
            remarks.append("Every clique of variables gets the highest relaxation order.")
        if options.join == "constraints" and joining.by_terms:
            count = counted(len(joining.by_terms), "constraint")
            remarks.append(f"For {count} of the highest degree it joins variables as --join terms does.")
        if options.join == "terms" and joining.whole:
            count = counted(len(joining.whole), "constraint")
            remarks.append(f"For {count} of a lower degree it joins variables as --join constraints does.")
    if (options.sparsity, options.extension) == ("variables", "maximal"):
        remarks.append("TSSOS.jl has no maximal extension for the variables, so this uses min-fill.")
    return remarks


def _polynomial(polynomial: Polynomial, names: list[str]) -> str:
    """Returns a polynomial as Julia code, with every coefficient a Float64.

    Julia's integers overflow in silence, and the entries of a vector must share one type.
    """
    terms = []
    for monomial, coefficient in reversed(list(polynomial.items())):
        text = _float(abs(coefficient))
        if monomial:
            text += f"*{monomial_text(monomial, names)}"
        terms.append((coefficient < 0, text))
    if not terms:
        return "0.0"
    return signed_sum(terms)


def _float(number: Fraction) -> str:
    """Returns a number as Julia floats. A third stays 1.0/3.0, so that the script reads back as the same problem."""
    parts = []
    for part in number_text(number).split("/"):
        if part.isdigit():
            part += ".0"
        parts.append(part)
    return "/".join(parts)
