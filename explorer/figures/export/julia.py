"""The problem and its options as a script for TSSOS.jl 1.5."""

from fractions import Fraction

from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import monomial_text, number_text, signed_sum
from explorer.sparsity.hierarchy import Hierarchy

_EXTENSIONS = {"min-fill": "MF", "min-degree": "MD", "maximal": "block"}


def julia_script(hierarchy: Hierarchy) -> str:
    """Variables become x[1], x[2], …, so that no name of the user's is ever code."""
    problem = hierarchy.problem
    names = [f"x[{number + 1}]" for number in range(len(problem.variables))]
    polynomials = [_polynomial(p, names) for p in (problem.minimized, *problem.constraints)]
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


def _call(hierarchy: Hierarchy) -> tuple[str, str, str]:
    """The function, its arguments for k = 1 alone, and its arguments for every k."""
    problem, options = hierarchy.problem, hierarchy.options
    terms = "false" if options.sparsity == "variables" else f'"{_EXTENSIONS[options.extension]}"'
    # A model serves one solve. Without one, TSSOS.jl would ask for a MOSEK licence.
    shared = f"TS={terms}, model=Model(Clarabel.Optimizer)"
    if options.first_order:
        shared = f"MomentOne=true, {shared}"
    equalities = f"numeq={len(problem.equalities)}"
    if options.sparsity == "terms":
        rest = f"{equalities}, GroebnerBasis=false" if problem.constraints else "newton=false"
        return "tssos", f"pop, x, {hierarchy.order}, {rest}", shared
    variables = "MD" if options.extension == "min-degree" else "MF"
    return "cs_tssos", f'pop, x, {hierarchy.order}, {equalities}, CS="{variables}"', shared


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
    if options.edits or options.basis not in (None, "newton", "standard"):
        remarks.append("Edits, and a reduced or typed basis, are not carried over.")
    if options.clique_orders:
        remarks.append("Every clique of variables gets the highest relaxation order.")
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
