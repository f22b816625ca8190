"""A long, thin graph as a ribbon that winds through the frame, like lines of text that are read to and fro."""

from collections.abc import Sequence
from math import ceil, pi, sqrt

import networkx as nx
import numpy as np
from numpy.typing import NDArray

_SHORTEST_CHAIN = 14
_ASPECT = 1.1
"""Of the ribbon's frame, in links. A label is wider than high, so the pane's wider shape stretches it to fit."""


def chain_layers(graph: nx.Graph) -> list[list[int]]:
    """The nodes by their distance from one end, if the graph is connected and much longer than wide."""
    *_, farthest = nx.bfs_layers(graph, 0)
    *_, opposite = nx.bfs_layers(graph, min(farthest, key=graph.degree))
    start = min(min(farthest, key=graph.degree), min(opposite, key=graph.degree))
    layers = [sorted(layer) for layer in nx.bfs_layers(graph, start)]
    is_thin = len(layers) >= max(_SHORTEST_CHAIN, 4 * max(map(len, layers)))
    return layers if is_thin and sum(map(len, layers)) == len(graph) else []


def wind(layers: Sequence[Sequence[int]]) -> NDArray[np.float64]:
    """Each layer stands across the ribbon. Its rows are joined by half circles."""
    thickness = sorted(map(len, layers))[len(layers) // 2] - 1
    pitch = 1.5 + 1.25 * thickness
    rows = max(2, round(sqrt(len(layers) / (_ASPECT * pitch))))
    bend = pi * (pitch - thickness) / 2  # Along its inner side, where the nodes are closest.
    straight = max(1, ceil((len(layers) - 1 - (rows - 1) * bend) / rows))
    points = np.zeros((sum(map(len, layers)), 2))
    for distance, layer in enumerate(layers):
        row, along = divmod(distance, straight + bend)
        angle = pi * max(0.0, along - straight) / bend
        outward = np.array([np.sin(angle), -np.cos(angle)])
        middle = np.array([min(along, straight), pitch / 2]) + pitch / 2 * outward
        offsets = np.arange(len(layer)) - (len(layer) - 1) / 2
        offsets *= min(1.0, (thickness + 0.6) / max(1, len(layer) - 1))
        if row % 2:
            places = middle - offsets[:, None] * outward
            places[:, 0] = straight - places[:, 0]
        else:
            places = middle + offsets[:, None] * outward
        points[list(layer)] = places + np.array([0, row * pitch])
    return points
