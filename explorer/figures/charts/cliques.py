"""Plotly charts of the cliques of one sparse order."""

from collections import Counter
from collections.abc import Callable, Sequence

import networkx as nx
import numpy as np
import plotly.graph_objects as go

from explorer.figures.charts.basic import framed
from explorer.figures.style import ACCENT, GOLD, GREY
from explorer.sparsity.chordal import CliqueTree

_LARGEST_TREE = 12


def sizes_chart(tree: CliqueTree, chosen: int, height: int = 260) -> go.Figure:
    sizes, counts = zip(*sorted(Counter(map(len, tree.cliques)).items()), strict=True)
    colours = [GOLD if size == len(tree.cliques[chosen]) else ACCENT for size in sizes]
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
    figure.update_xaxes(type="category").update_yaxes(
        showticklabels=False, showgrid=False, type="log" if max(counts) > 200 else "linear"
    )
    return framed(figure, height, "clique size", "cliques")


def tree_chart(
    tree: CliqueTree, chosen: int, members: Callable[[Sequence[int]], str], height: int = 260
) -> tuple[go.Figure, str]:
    """The clique forest, or its part nearest to the chosen clique, and what is hidden. `members` names nodes."""
    forest, total, hidden = nx.Graph(tree.links), len(tree.cliques), ""
    forest.add_nodes_from([chosen] if total > _LARGEST_TREE else range(total))
    if total > _LARGEST_TREE:
        nearest = list(nx.single_source_shortest_path_length(forest, chosen))[:_LARGEST_TREE]
        hidden = f"The {len(nearest)} of {total:,} cliques that are nearest to the chosen one."
        forest = nx.Graph(forest.subgraph(nearest))
    at: dict[int, tuple[float, float]] = {}
    leaves = 0

    def place(clique: int, parent: int | None, depth: int) -> None:
        nonlocal leaves
        children = [other for other in sorted(forest[clique]) if other != parent]
        for child in children:
            place(child, clique, depth + 1)
        leaves += not children
        at[clique] = (float(np.mean([at[child][0] for child in children])) if children else leaves, -depth)

    for part in sorted(nx.connected_components(forest), key=min):
        place(min(nx.center(forest.subgraph(part))), None, 0)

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
    size = 26 if leaves <= 7 and min(y for _, y in at.values()) > -4 else 22
    figure.add_scatter(
        x=[x for x, _ in at.values()],
        y=[y for _, y in at.values()],
        mode="markers+text",
        text=[str(clique + 1) for clique in at],
        customdata=list(at),
        hovertext=[members(tree.cliques[clique]) for clique in at],
        hoverinfo="text",
        textfont={"color": "#101418", "size": 14 if max(at) < 99 and size > 22 else 12},
        marker={
            "size": size,
            "color": [GOLD if c == chosen else "#9CCBEA" for c in at],
            "symbol": ["square" if c == chosen else "circle" for c in at],
            "opacity": 1,
        },
        unselected={"marker": {"opacity": 1}, "textfont": {"color": "#101418"}},
        cliponaxis=False,
    )
    figure.update_xaxes(visible=False, range=[0.3, leaves + 0.7]).update_yaxes(
        visible=False, range=[min(y for _, y in at.values()) - 0.5, 0.3]
    )
    return framed(figure, height).update_layout(showlegend=False), hidden
