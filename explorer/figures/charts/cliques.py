"""Plotly charts of the maximal cliques of one chordal graph: their sizes, and their clique tree.

`chosen` is the position in `tree.cliques` of the clique that the user has selected.
"""

from collections import Counter
from collections.abc import Callable, Sequence

import networkx as nx
import numpy as np
import plotly.graph_objects as go

from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GOLD, GREY
from explorer.sparsity.chordal import CliqueTree

_LARGEST_TREE = 12
"""The chart of a clique tree shows at most this many cliques."""
_TALLEST_LINEAR_BAR = 200
"""With more cliques of one size than this, the axis of counts is logarithmic."""
_INK, _LIGHT_BLUE = "#101418", "#9CCBEA"


def sizes_chart(tree: CliqueTree, chosen: int, height: int = 260) -> go.Figure:
    """Returns a bar chart of how many cliques have each size. The bar of the chosen clique's size is gold."""
    sizes, counts = zip(*sorted(Counter(map(len, tree.cliques)).items()), strict=True)
    colours = [ACCENT] * len(sizes)
    colours[sizes.index(len(tree.cliques[chosen]))] = GOLD
    figure = go.Figure(
        go.Bar(
            x=list(map(str, sizes)),
            y=counts,
            text=counts,
            textposition="outside",
            marker_color=colours,
            cliponaxis=False,
            hoverinfo="skip",
        )
    )
    scale = "log" if max(counts) > _TALLEST_LINEAR_BAR else "linear"
    figure.update_xaxes(type="category").update_yaxes(showticklabels=False, showgrid=False, type=scale)
    return framed(figure, height, "clique size", "cliques")


def tree_chart(
    tree: CliqueTree, chosen: int, members: Callable[[Sequence[int]], str], height: int = 260
) -> tuple[go.Figure, str]:
    """Returns a chart of the clique tree, and a caption that is "" unless cliques were left out.

    Of a large tree, only the cliques nearest to the chosen one are drawn. `members` gives the text for a list of nodes,
    which is shown when the pointer is over a clique, or over the link between two.
    """
    forest, total, caption = nx.Graph(tree.links), len(tree.cliques), ""
    if total > _LARGEST_TREE:
        forest.add_node(chosen)
        nearest = list(nx.single_source_shortest_path_length(forest, chosen))[:_LARGEST_TREE]
        caption = f"The {len(nearest)} of {total:,} cliques that are nearest to the chosen one."
        forest = nx.Graph(forest.subgraph(nearest))
    else:
        forest.add_nodes_from(range(total))
    at, leaves = _tree_positions(forest)
    lowest = min(y for _, y in at.values())

    figure = go.Figure()
    lines = [
        [coordinate for a, b in forest.edges for coordinate in (at[a][axis], at[b][axis], None)] for axis in (0, 1)
    ]
    figure.add_scatter(x=lines[0], y=lines[1], mode="lines", line={"color": GREY}, hoverinfo="skip")
    shared = {(a, b): sorted(set(tree.cliques[a]) & set(tree.cliques[b])) for a, b in forest.edges}
    middles = [[(at[a][axis] + at[b][axis]) / 2 for a, b in shared] for axis in (0, 1)]
    figure.add_scatter(
        x=middles[0],
        y=middles[1],
        mode="markers",
        marker={"size": 6, "color": GREY},
        hoverinfo="text",
        hovertext=[f"shared: {members(nodes)}" for nodes in shared.values()],
    )
    is_roomy, has_short_numbers = leaves <= 7 and lowest > -4, max(at) < 99
    size = 26 if is_roomy else 22
    font = 14 if is_roomy and has_short_numbers else 12
    colours = dict.fromkeys(at, _LIGHT_BLUE) | {chosen: GOLD}
    symbols = dict.fromkeys(at, "circle") | {chosen: "square"}
    figure.add_scatter(
        x=[x for x, _ in at.values()],
        y=[y for _, y in at.values()],
        mode="markers+text",
        text=[str(clique + 1) for clique in at],
        customdata=list(at),
        hovertext=[members(tree.cliques[clique]) for clique in at],
        hoverinfo="text",
        textfont={"color": _INK, "size": font},
        marker={"size": size, "color": list(colours.values()), "symbol": list(symbols.values()), "opacity": 1},
        unselected={"marker": {"opacity": 1}, "textfont": {"color": _INK}},
        cliponaxis=False,
    )
    figure.update_xaxes(visible=False, range=[0.3, leaves + 0.7])
    figure.update_yaxes(visible=False, range=[lowest - 0.5, 0.3])
    return framed(figure, height).update_layout(showlegend=False), caption


def _tree_positions(forest: nx.Graph) -> tuple[dict[int, tuple[float, float]], int]:
    """Returns an (x, y) for each node of a forest, and the number of its leaves.

    Each tree hangs from its centre, at y = 0, with each generation one lower. The leaves stand at x = 1, 2, …, and a
    parent stands above the mean of its children.
    """
    at: dict[int, tuple[float, float]] = {}
    leaves = 0

    def place(node: int, parent: int | None, depth: int) -> None:
        nonlocal leaves
        children = [other for other in sorted(forest[node]) if other != parent]
        for child in children:
            place(child, node, depth + 1)
        if children:
            at[node] = (float(np.mean([at[child][0] for child in children])), -depth)
        else:
            leaves += 1
            at[node] = (leaves, -depth)

    for part in sorted(nx.connected_components(forest), key=min):
        place(min(nx.center(forest.subgraph(part))), None, 0)
    return at, leaves
