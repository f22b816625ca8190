"""The problem and its options as a script for TSSOS.jl 1.5."""

from explorer.algebra.printing import polynomial_text
from explorer.sparsity.hierarchy import Hierarchy

_SPARSITY = {"min-fill": "MF", "min-degree": "MD", "maximal": "block"}


def julia_script(hierarchy: Hierarchy) -> str:
    """Variables become x[1], x[2], …, so that no name of the user's is ever code."""
    problem, options = hierarchy.problem, hierarchy.options
    names = [f"x[{number + 1}]" for number in range(len(problem.variables))]
    polynomials = [polynomial_text(p, names) for p in (problem.minimized, *problem.constraints)]
    if len(problem.objective) < 2:
        # `tssos` takes only polynomials, and to Julia a lone term or number is of another type.
        polynomials[0] += " + 0*x[1]"
    if problem.constraints:
        arguments = f"pop, x, {hierarchy.order}, numeq={len(problem.equalities)}, GroebnerBasis=false"
    else:
        arguments = (
            f"pop, x, {hierarchy.order}, newton=false" if options.basis == "standard" else "pop[1], x, newton=true"
        )
    # A model serves one solve. Without one, TSSOS.jl would ask for a MOSEK licence.
    shared = f'TS="{_SPARSITY[options.extension]}", model=Model(Clarabel.Optimizer)'
    shown = "opt" if problem.sense == "min" else "isnothing(opt) ? opt : -opt"

    lines = [
        "# For TSSOS.jl 1.5. In Julia's package mode, once:",
        "#   add https://github.com/wangjie212/TSSOS DynamicPolynomials JuMP Clarabel",
        "# TSSOS.jl breaks ties in its own way, so its blocks and its sparse bounds can differ from ours.",
        "# It gives `nothing` for a sparse order that changes no block, or whose basis cannot reach a term.",
        f"# x[1], x[2], ... stand for {', '.join(problem.variables)}.",
    ]
    if problem.sense == "max":
        lines.append("# The problem is a maximum: pop[1] is minus its objective, and the bounds are turned back.")
    if options.edits or options.basis not in (None, "newton", "standard"):
        lines.append("# Edits, and a reduced or typed basis, are not carried over.")
    lines += ["using TSSOS, DynamicPolynomials, JuMP, Clarabel", f"@polyvar x[1:{max(1, len(names))}]"]
    lines += ["pop = [", *(f"    {text}," for text in polynomials), "]"]
    for k in range(1, hierarchy.last_k + 1):
        lines += [
            f"opt, sol, data = tssos({arguments if k == 1 else 'data'}, {shared})",
            f'println("k = {k}: ", {shown})',
        ]
    return "\n".join(lines) + "\n"
