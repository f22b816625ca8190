"""Lays out a long, thin graph as a ribbon that winds through the picture: left to right, then right to left.

Lengths are in units of one edge.
"""

from collections.abc import Sequence
from math import ceil, pi, sqrt

import networkx as nx
import numpy as np
from numpy.typing import NDArray

_SHORTEST_CHAIN, _LEAST_LENGTH_PER_WIDTH = 14, 4
"""A graph is a chain if it has at least this many layers, and this many for each node of its widest layer."""
_ASPECT = 1.1
"""The width of the wound ribbon over its height. The wider pane stretches it, which makes room for wide labels."""


def chain_layers(graph: nx.Graph) -> list[list[int]]:
    """Returns the nodes, grouped by their distance from one end of the graph.

    The list is empty unless the graph is connected and much longer than wide.
    """
    *_, farthest = nx.bfs_layers(graph, 0)
    *_, opposite = nx.bfs_layers(graph, min(farthest, key=graph.degree))
    start = min(min(farthest, key=graph.degree), min(opposite, key=graph.degree))
    layers = [sorted(layer) for layer in nx.bfs_layers(graph, start)]
    is_thin = len(layers) >= max(_SHORTEST_CHAIN, _LEAST_LENGTH_PER_WIDTH * max(map(len, layers)))
    is_connected = sum(map(len, layers)) == len(graph)
    if is_thin and is_connected:
        return layers
    return []


def wind(layers: Sequence[Sequence[int]]) -> NDArray[np.float64]:
    """Returns an (x, y) for each node, along a ribbon of straight rows that are joined by half circles.

    The layers follow each other along the ribbon, and the nodes of one layer stand side by side across it.
    """
    thickness = sorted(map(len, layers))[len(layers) // 2] - 1
    row_spacing = 1.5 + 1.25 * thickness
    rows = max(2, round(sqrt(len(layers) / (_ASPECT * row_spacing))))
    # The length of a half circle is measured along its inner side, where the nodes are closest.
    bend = pi * (row_spacing - thickness) / 2
    straight = max(1, ceil((len(layers) - 1 - (rows - 1) * bend) / rows))
    points = np.zeros((sum(map(len, layers)), 2))
    for distance, layer in enumerate(layers):
        row, along = divmod(distance, straight + bend)
        angle = pi * max(0.0, along - straight) / bend
        outward = np.array([np.sin(angle), -np.cos(angle)])
        middle = np.array([min(along, straight), row_spacing / 2]) + row_spacing / 2 * outward
        offsets = np.arange(len(layer)) - (len(layer) - 1) / 2
        offsets *= min(1.0, (thickness + 0.6) / max(1, len(layer) - 1))
        if row % 2:
            # Every second row runs from right to left.
            places = middle - offsets[:, None] * outward
            places[:, 0] = straight - places[:, 0]
        else:
            places = middle + offsets[:, None] * outward
        points[list(layer)] = places + np.array([0, row * row_spacing])
    return points
