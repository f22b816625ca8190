"""Learn's picture of the moment side: the solved moment matrix, with one clique's block picked out."""

from html import escape

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import monomial_label
from explorer.figures.lesson_pictures import cell_kind
from explorer.figures.split.numbers import short_number
from explorer.relaxation.results.bound import Bound
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy

_NOISE = 0.005
"""A solver's moments are accurate only to about the square root of its bound's error."""


def solved_moments(bound: Bound) -> dict[Monomial, str]:
    """Returns the rounded value of each moment that some block has, by its monomial."""
    return {
        times(a, b): short_number(solved.moment[row, column], _NOISE)
        for solved in bound.blocks
        for row, a in enumerate(solved.block.monomials)
        for column, b in enumerate(solved.block.monomials)
    }


def moment_matrix(hierarchy: Hierarchy, block: Basis, moments: dict[Monomial, str]) -> str:
    """Returns the solved moment matrix as an HTML table, in which the cells of `block` stand out."""
    basis, names = hierarchy.basis, hierarchy.problem.variables

    def label(monomial: Monomial) -> str:
        return escape(monomial_label(monomial, names))

    def cell(a: Monomial, b: Monomial) -> str:
        product = times(a, b)
        if product not in moments:
            return '<td class="empty"><span>not needed</span></td>'
        role = "block" if a in block and b in block else "outside"
        return f'<td class="{cell_kind(a, b)} {role}">L({label(product)}) ≈ <b>{moments[product]}</b></td>'

    head = "".join(f'<th scope="col">{label(b)}</th>' for b in basis)
    rows = "".join(f'<tr><th scope="row">{label(a)}</th>{"".join(cell(a, b) for b in basis)}</tr>' for a in basis)
    return (
        '<div class="tsp-moments" tabindex="0"><table class="tsp-gram" aria-label="The moment matrix">'
        f'<tr><th scope="col">L</th>{head}</tr>{rows}</table></div>'
    )
