"""Finds the shape of one connected graph: a position for each node, before the whole is scaled to fit a picture.

Most graphs are laid out by Graphviz's neato, which minimizes stress: the difference between distances in the picture
and in the graph. Those that stress would tangle become a wheel round a hub, rings round a clique, or a wound chain.

An edge is called a link here. The nodes are 0, 1, …, `count` − 1, and `areas` has the number of monomials that each
stands for. G₀ is the graph at step 0, and G₁ is its first chordal extension.
"""

import threading
from collections.abc import Sequence

import networkx as nx
import numpy as np
import pygraphviz
from numpy.typing import NDArray

from explorer.figures.canvas.layout.chains import chain_layers, wind
from explorer.sparsity.steps import chordal_step

Points = NDArray[np.float64]
"""One row (x, y) for each node."""
Ends = NDArray[np.intp]
"""One row for each link, with its two nodes."""
Link = tuple[int, int, int]
"""Two nodes, and the step that first joins them."""

_GRAPHVIZ = threading.Lock()
"""Graphviz keeps global state."""
_LENGTHS = (1.0, 1.0, 1.3, 1.8)
"""A link's length at step 0, 1, 2, and later. Later links are longer, so that the cycles of G₀ look like cycles."""
_MODEL_LENGTHS = (1.0, 1.8)
"""The length of a link between two variables that share a term, and between two that share only a constraint."""
_SMALLEST_WHEEL, _MOST_LINKS_ON_A_RIM = 25, 6
"""A wheel has at least this many nodes, and each node of its rim has at most this many links to others there."""
_LONGEST_SINGLE_RIM = 40
"""A rim of more nodes is staggered in three rows."""
_FEWEST_SPOKES = 10
"""A node of the innermost ring goes to the centre only if it has at least this many links beyond that ring."""
_SEEDS, _MOST_NODES_TO_RETRY, _MOST_LINKS_TO_RETRY = 5, 36, 90
"""A graph within these sizes is laid out from this many random starts, and the clearest result is kept."""
_LARGEST_UNOPENED = 12
_MOST_RINGS = 3
_POINTS_PER_INCH = 72
"""Graphviz takes lengths in inches, and gives positions in points."""
_LARGEST_FOR_MAJORIZATION = 100
"""Beyond this many nodes, stochastic gradient descent reaches the same stress in a quarter of the time."""
_LARGEST_FOR_STRESS = 1_000
"""Stress takes the distances of all pairs. Beyond this many nodes, forces with a quadtree take its place."""


def shape(areas: Sequence[int], links: Sequence[Link]) -> Points:
    """Returns the positions for a connected graph of monomials, with its long axis horizontal.

    Links are about 1 long, and longer between large nodes.
    """
    count = len(areas)
    if count == 2:
        return np.array([[-0.5, -0.25], [0.5, 0.25]])
    if order := _round_a_hub(count, links):
        return _wheel(order)
    if tiers := _tiers(count, links):
        return _rings(count, tiers, links)
    guiding = _guiding(count, links)
    lengths = [_LENGTHS[min(step, 3)] * (areas[u] * areas[v]) ** 0.22 for u, v, step in guiding]
    points = _level(_clearest(count, guiding, lengths, may_retry=count > 4))
    length, breadth = np.ptp(points, axis=0)
    if length > 5 * breadth:
        # A chain in a straight line would leave most of its cell empty.
        points[:, 1] += 0.2 * length * np.cos(1.5 * np.pi * (points[:, 0] - points[:, 0].min()) / length)
    return _opened(points)


def model_shape(areas: Sequence[int], links: Sequence[Link]) -> Points:
    """Returns the positions for a connected graph of variables. A long chain is wound, and a clique becomes a ring.

    In place of its step, a link has 0 if its two variables share a term, and 1 if they share only a constraint.
    """
    count = len(areas)
    graph = nx.Graph((u, v) for u, v, _ in links)
    if count == 2 or 2 * len(links) == count * (count - 1):
        return shape(areas, [(u, v, 0) for u, v, _ in links])
    if layers := chain_layers(graph):
        return wind(layers)
    # A constraint joins all that it sums. Its terms show what is really side by side, such as a grid's lines.
    lengths = [_MODEL_LENGTHS[kind] for _, _, kind in links]
    return _opened(_level(_clearest(count, links, lengths, may_retry=True)))


def _clearest(count: int, links: Sequence[Link], lengths: Sequence[float], may_retry: bool) -> Points:
    """Returns neato's layout. For a small graph, if `may_retry`, it is the least cluttered of several."""
    if not may_retry or count > _MOST_NODES_TO_RETRY or len(links) > _MOST_LINKS_TO_RETRY:
        return _neato(count, links, lengths, seed=1)
    tries = [_neato(count, links, lengths, seed) for seed in range(1, _SEEDS + 1)]
    return min(tries, key=lambda points: _clutter(points, links))


def _level(points: Points) -> Points:
    """Returns the points centred on 0, and turned so that their principal axis is horizontal."""
    points = points - points.mean(axis=0)
    angle = np.arctan2(2 * points[:, 0] @ points[:, 1], points[:, 0] @ points[:, 0] - points[:, 1] @ points[:, 1]) / 2
    return points @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def _opened(points: Points) -> Points:
    """Returns the points with each coordinate moved halfway to where evenly spaced ones, in the same order, would be.

    That opens the tight knots in which stress leaves cliques. A small graph comes back as it is.
    """
    count = len(points)
    if count <= _LARGEST_UNOPENED:
        return points
    ranks = np.argsort(np.argsort(points.round(4), axis=0, kind="stable"), axis=0) / (count - 1)
    return (points + ranks * np.ptp(points, axis=0)) / 2


def _round_a_hub(count: int, links: Sequence[Link]) -> list[int]:
    """Returns a hub, a node that is joined to all others, and then those others in an order with neighbours close.

    The monomial 1 is often a hub. The list is empty unless there is one, and the other nodes are many and hardly joined
    among themselves. Stress would see only the hub of such a graph, and tangle the rest.
    """
    graph = nx.Graph((u, v) for u, v, _ in links)
    hub = max(graph, key=graph.degree)
    if count < _SMALLEST_WHEEL or graph.degree[hub] < count - 1:
        return []
    graph.remove_node(hub)
    if max(degree for _, degree in graph.degree) > _MOST_LINKS_ON_A_RIM:
        return []
    return [hub, *nx.utils.cuthill_mckee_ordering(graph)]


def _wheel(order: Sequence[int]) -> Points:
    """Returns positions with the first node of `order` at the centre, and the others in that order round a rim.

    A long rim is staggered, so that the edges along it show.
    """
    rim = np.arange(len(order) - 1)
    rows = 1 if len(rim) <= _LONGEST_SINGLE_RIM else 3
    spots = np.zeros(len(order), dtype=complex)
    spots[list(order[1:])] = (3 - 0.35 * (rim % rows)) * np.exp(2j * np.pi * rim / len(rim))
    return np.column_stack([spots.real, spots.imag])


def _tiers(count: int, links: Sequence[Link]) -> list[list[int]]:
    """Returns the nodes, grouped by their distance in G₁ from its core, or [] if rings do not suit the graph.

    The core is the k-core of the highest k. Rings suit if it is nearly a clique, and is either the whole graph or large
    with little hanging on it. The nodes that only a later step connects form a last group.
    """
    early = nx.empty_graph(count)
    early.add_edges_from((u, v) for u, v, step in links if step <= chordal_step(1))
    depths = nx.core_number(early)
    deepest = max(depths.values())
    core = [node for node, depth in depths.items() if depth == deepest]
    inner = early.subgraph(core).number_of_edges()
    is_whole = len(core) == count and (count > 4 or not any(step for _, _, step in links))
    outer = early.number_of_edges() - inner
    dominates = len(core) >= 6 and outer <= min(3 * inner, 2 * (count - len(core))) and count <= 10 * len(core)
    is_nearly_clique = 2 * inner > 0.8 * len(core) * (len(core) - 1)
    if not (is_whole or dominates) or not is_nearly_clique:
        return []
    tiers = [sorted(tier) for tier in nx.bfs_layers(early, core)]
    later = sorted(set(early).difference(*tiers))
    if len(tiers) > _MOST_RINGS:
        return []
    if later:
        tiers.append(later)
    return tiers


def _rings(count: int, tiers: list[list[int]], links: Sequence[Link]) -> Points:
    """Returns positions with each tier evenly spaced on a ring, and each node near its neighbours on the inner rings.

    Directions from the centre are complex numbers of modulus 1, and 0 for a node that has no place yet.
    """
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for u, v, _ in sorted(links, key=lambda link: link[2]):
        neighbours[u].append(v)
        neighbours[v].append(u)
    directions, radii = np.zeros(count, dtype=complex), np.zeros(count)
    hub, *others = sorted(tiers[0], key=lambda node: -len(neighbours[node]))
    spokes, fewer = (len(neighbours[node]) - len(others) for node in (hub, others[0]))
    if spokes >= max(_FEWEST_SPOKES, 2 * fewer):
        # The hub is on no ring, and so stays at the centre, from where its edges cross little.
        tiers = [sorted(others), *tiers[1:]]
    for depth, tier in enumerate(tiers):
        pulls = np.array([directions[[n for n in neighbours[node] if directions[n]][:4]].sum() for node in tier])
        angles, is_free = np.angle(pulls), pulls == 0
        angles[is_free] = np.linspace(-np.pi, np.pi, is_free.sum(), endpoint=False)
        ranks = np.argsort(np.argsort(angles.round(6), kind="stable"))
        even = np.exp(2j * np.pi * ranks / len(tier))
        # The innermost ring starts at the top. Each other one is turned to follow the pulls as well as it can.
        turn = -1j
        if depth:
            turn = np.exp(1j * np.angle(pulls @ even.conj()))
        directions[tier] = even * turn
        radii[tier] = (0.4 + len(tiers[0]) / 12) * (1 + 0.4 * depth)
    return np.column_stack([directions.real, directions.imag]) * radii[:, None]


def _guiding(count: int, links: Sequence[Link]) -> list[Link]:
    """Returns the links that shape the layout, which are usually all.

    Where the steps after G₁ add far more links than it has, they would pull the picture into a ball. Then only those of
    G₁ are kept, and the later ones that first connect two of its components.
    """
    if len(links) <= 2.5 * sum(step <= chordal_step(1) for _, _, step in links):
        return list(links)
    components, kept = nx.utils.UnionFind(range(count)), []
    for u, v, step in sorted(links, key=lambda link: link[2]):
        if step <= chordal_step(1) or components[u] != components[v]:
            kept.append((u, v, step))
        components.union(u, v)
    return kept


def _neato(count: int, links: Sequence[Link], lengths: Sequence[float], seed: int) -> Points:
    """Returns Graphviz's positions for a graph whose links should have these lengths, from one random start."""
    nodes = " ".join(map(str, range(count)))
    edges = " ".join(f"{u}--{v}[len={length:.2f}]" for (u, v, _), length in zip(links, lengths, strict=True))
    method = "maxiter=200" if count <= _LARGEST_FOR_MAJORIZATION else "mode=sgd"
    settings = f'start={seed} {method} splines="" overlap=true node[shape=point label=""]'
    program = "neato" if count <= _LARGEST_FOR_STRESS else "sfdp"
    with _GRAPHVIZ:
        graph = pygraphviz.AGraph(string=f"graph {{ {settings} {nodes} {edges} }}")
        try:
            graph.layout(program)
            places = [graph.get_node(node).attr["pos"].split(",") for node in range(count)]
        finally:
            graph.close()
    return np.array(places, dtype=float) / _POINTS_PER_INCH


def _clutter(points: Points, links: Sequence[Link]) -> float:
    """Returns a score that is lower for a clearer layout: the crossings of links, plus the links that graze a node.

    A crossing counts in full where both links are in G₀, and less otherwise.
    """
    ends = np.array([link[:2] for link in links])
    start, span = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    offsets = points[ends.T][:, None] - start[None, :, None]
    sides = span[:, None, 0] * offsets[..., 1] - span[:, None, 1] * offsets[..., 0]
    # Entry (i, j) tells whether link j has an end on each side of the line through link i. Two cross if that is mutual.
    straddles = sides[0] * sides[1] < -1e-9
    weights = np.where([step > 0 for _, _, step in links], 0.4, 1)
    grazes = is_foreign(len(points), ends) & (np.linalg.norm(away_from_links(points, ends), axis=2) < 0.2)
    return round(float(weights @ (straddles & straddles.T) @ weights / 2 + grazes.sum()), 2)


def is_foreign(count: int, ends: Ends) -> NDArray[np.bool_]:
    """Returns, for each node and each link, whether the node is neither of the link's ends."""
    return np.asarray((np.arange(count)[:, None, None] != ends[None]).all(axis=2))


def away_from_links(points: Points, ends: Ends) -> Points:
    """Returns, for each node and each link, the vector to the node from the nearest point of the link."""
    start, span = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    offsets = points[:, None] - start
    share = np.clip(np.einsum("nli,li->nl", offsets, span) / ((span**2).sum(axis=1) + 1e-9), 0, 1)
    return offsets - share[:, :, None] * span
