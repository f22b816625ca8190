"""The problem and its options as a script for TSSOS.jl 1.5."""

from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import counted, monomial_text, number_text, signed_sum
from explorer.formats.script.tssos import Joining
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import OPTIONS

_EXTENSIONS = {"min-fill": "MF", "min-degree": "MD", "maximal": "block"}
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
"""The script names every other option that is set as not carried over."""


def julia_script(hierarchy: Hierarchy) -> str:
    """Variables become x[1], x[2], …, so that no name of the user's is ever code."""
    problem = hierarchy.problem
    names = [f"x[{number + 1}]" for number in range(len(problem.variables))]
    polynomials = [_polynomial(p, names) for p in (problem.minimized, *problem.inequalities, *_equalities(hierarchy))]
    if len(problem.objective) < 2:
        # `tssos` takes only polynomials, and to Julia a lone term or number is of another type.
        polynomials[0] += " + 0.0*x[1]"
    function, first, shared = _call(hierarchy)
    shown = "opt" if problem.sense == "min" else "isnothing(opt) ? opt : -opt"

    lines = [f"# {remark}" for remark in _remarks(hierarchy)]
    lines += ["using TSSOS, DynamicPolynomials, JuMP, Clarabel", f"@polyvar x[1:{max(1, len(names))}]"]
    lines += ["pop = [", *(f"    {text}," for text in polynomials), "]"]
    for k in range(1, hierarchy.last_k + 1):
        lines += [
            f"opt, sol, data = {function}({first if k == 1 else 'data'}, {shared})",
            f'println("k = {k}: ", {shown})',
        ]
    return "\n".join(lines) + "\n"


def _signs(hierarchy: Hierarchy) -> list[int]:
    """Returns the variables with x² = 1 that are reduced. They go to TSSOS.jl's `nb`, in place of their equalities."""
    return sorted(hierarchy.options.binary_for(hierarchy.problem).signs)


def _equalities(hierarchy: Hierarchy) -> list[Polynomial]:
    binary = hierarchy.options.binary_for(hierarchy.problem)
    replaced = {binary.equality_of[variable] for variable in binary.signs}
    return [h for position, h in enumerate(hierarchy.problem.equalities) if position not in replaced]


def _has_least_orders(hierarchy: Hierarchy) -> bool:
    """Whether the options are those of TSSOS.jl's order "min"."""
    options = hierarchy.options
    is_lowest = hierarchy.order == hierarchy.problem.lowest_order
    return options.sparsity != "terms" and options.clique_orders and options.join == "terms" and is_lowest


def _call(hierarchy: Hierarchy) -> tuple[str, str, str]:
    """The function, its arguments for k = 1 alone, and its arguments for every k."""
    problem, options = hierarchy.problem, hierarchy.options
    terms = "false" if options.sparsity == "variables" else f'"{_EXTENSIONS[options.extension]}"'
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
        rest = f"{equalities}, GroebnerBasis=false" if problem.constraints else "newton=false"
        return "tssos", f"pop, {listed}, {hierarchy.order}, {rest}", shared
    variables = "MD" if options.extension == "min-degree" else "MF"
    order = '"min"' if _has_least_orders(hierarchy) else hierarchy.order
    return "cs_tssos", f'pop, {listed}, {order}, {equalities}, CS="{variables}"', shared


def _remarks(hierarchy: Hierarchy) -> list[str]:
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
    for option in OPTIONS:
        if option.name not in _TRANSLATED and option.value_in(options) != option.default:
            remarks.append(f"The option {option.flag} is not carried over.")
    if options.binary_for(problem).bits:
        remarks.append("TSSOS.jl reduces only by x^2 = 1, so x^2 = x stays an equality, and the basis is larger.")
    if options.sparsity != "terms":
        remarks += _remarks_on_cliques(hierarchy)
    return remarks


def _remarks_on_cliques(hierarchy: Hierarchy) -> list[str]:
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
    """Every coefficient is a Float64: Julia's integers overflow in silence, and a vector's entries share one type."""
    terms = []
    for monomial, coefficient in reversed(list(polynomial.items())):
        factors = [_float(abs(coefficient)), monomial_text(monomial, names)] if monomial else [_float(abs(coefficient))]
        terms.append((coefficient < 0, "*".join(factors)))
    return signed_sum(terms) if terms else "0.0"


def _float(number: Fraction) -> str:
    """1.0/3.0 stays a quotient, so that the script reads back as the same problem."""
    return "/".join(f"{part}.0" if part.isdigit() else part for part in number_text(number).split("/"))
