"""Learn's picture of the moment side: the whole moment matrix, with one clique's block picked out."""

from html import escape

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import monomial_label
from explorer.sparsity.hierarchy import Hierarchy


def moments_of(nodes: tuple[Monomial, ...], cliques: list[tuple[int, ...]]) -> set[Monomial]:
    return {times(nodes[u], nodes[v]) for clique in cliques for u in clique for v in clique}


def moment_matrix(hierarchy: Hierarchy, k: int, chosen: int) -> str:
    """HTML. Entries in no clique are left out; those that repeat a moment of the chosen block are ringed."""
    graph, names = hierarchy.graphs[0], hierarchy.problem.variables
    cliques = graph.tree(k).cliques
    kept = {(u, v) for clique in cliques for u in clique for v in clique}
    block, shared = cliques[chosen], moments_of(graph.nodes, [cliques[chosen]])
    labels = [escape(monomial_label(node, names)) for node in graph.nodes]

    def cell(u: int, v: int) -> str:
        product = times(graph.nodes[u], graph.nodes[v])
        if (u, v) not in kept:
            return "<td></td>"
        parity = "odd" if any(product.count(variable) % 2 for variable in product) else "even"
        role = "block" if u in block and v in block else "shared" if product in shared else ""
        text = f"L({escape(monomial_label(product, names))})" if product else "1"
        return f'<td class="{parity} {role}">{text}</td>'

    head = "".join(f'<th scope="col">{label}</th>' for label in labels)
    rows = "".join(
        f'<tr><th scope="row">{label}</th>{"".join(cell(u, v) for v in range(len(labels)))}</tr>'
        for u, label in enumerate(labels)
    )
    return (
        f'<div class="tsp-moments" tabindex="0"><table aria-label="The moment matrix"><tr><td></td>{head}</tr>'
        f"{rows}</table></div>"
    )
