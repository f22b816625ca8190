// Lays out a forest in horizontal layers, with the centre of each tree on top. No two links cross.
// Nodes are numbered from 0, and `neighbours` lists the nodes that each is linked to.

/** The spacing of the nodes is at most this many times the width of a leaf's column. */
const WIDEST_SPACING_IN_COLUMNS = 1.4;

/**
 * Returns the position of each node within a pane, and a distance that every two of them keep.
 * @type {(count: number, links: { a: number, b: number }[], pane: Pane) => { points: Point[], spacing: number }}
 */
export function forestLayout(count, links, { width, height }) {
  /** @type {number[][]} */
  const neighbours = Array.from({ length: count }, () => []);
  for (const { a, b } of links) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const { layers, columns, leafCount } = layersAndColumns(neighbours);
  const layerHeight = height / layers.length;
  const fullestLayer = Math.max(...layers.map((layer) => layer.length));
  const spacing = Math.min(layerHeight, width / fullestLayer, (WIDEST_SPACING_IN_COLUMNS * width) / leafCount);
  /** @type {Point[]} */
  const points = [];
  for (const [depth, layer] of layers.entries()) {
    const wanted = layer.map((node) => (width * (columns[node] + 0.5)) / leafCount);
    const xs = spreadOut(wanted, spacing, width);
    for (const [i, node] of layer.entries()) points[node] = { x: xs[i], y: (depth + 0.5) * layerHeight };
  }
  return { points, spacing };
}

/**
 * Returns the nodes of each layer from left to right, the column of each node, and the number of leaves.
 * Each leaf has a column of its own, and a parent stands midway between its first and its last child.
 * @type {(neighbours: number[][]) => { layers: number[][], columns: number[], leafCount: number }}
 */
function layersAndColumns(neighbours) {
  /** @type {number[][]} */
  const layers = [];
  /** @type {number[]} */
  const columns = [];
  let leafCount = 0;

  /** @type {(node: number, parent: number, depth: number) => void} */
  function placeSubtree(node, parent, depth) {
    layers[depth] ??= [];
    layers[depth].push(node);
    const children = neighbours[node].filter((next) => next !== parent);
    for (const child of children) placeSubtree(child, node, depth + 1);
    if (children.length) {
      columns[node] = (columns[children[0]] + columns[children[children.length - 1]]) / 2;
    } else {
      columns[node] = leafCount;
      leafCount++;
    }
  }

  for (const node of neighbours.keys()) {
    if (columns[node] === undefined) placeSubtree(centreOf(neighbours, node), -1, 0);
  }
  return { layers, columns, leafCount };
}

/**
 * Returns the centre of the tree that a node belongs to, which is the middle of a longest path.
 * The node farthest from any node is one end of such a path, and the node farthest from that end is the other.
 * @type {(neighbours: number[][], node: number) => number}
 */
function centreOf(neighbours, node) {
  /** @type {(parents: Map<number, number>) => number} */
  const farthestOf = (parents) => [...parents.keys()][parents.size - 1];
  const oneEnd = farthestOf(parentsFrom(neighbours, node));
  const parents = parentsFrom(neighbours, oneEnd);
  const path = [];
  for (let at = farthestOf(parents); at >= 0; at = parents.get(at) ?? -1) path.push(at);
  return path[Math.floor(path.length / 2)];
}

/**
 * Returns the parent of each node of a tree, in the order of a breadth-first search. That of the root is -1.
 * @type {(neighbours: number[][], root: number) => Map<number, number>}
 */
function parentsFrom(neighbours, root) {
  const parents = new Map([[root, -1]]);
  // The loop also visits the nodes that are added on the way.
  for (const node of parents.keys()) {
    for (const next of neighbours[node]) {
      if (!parents.has(next)) parents.set(next, node);
    }
  }
  return parents;
}

/**
 * Returns ascending positions that lie near the wanted ones, within the width, and at least `spacing` apart.
 * They are the mean of pushing crowded ones to the right and of pushing them to the left.
 * @type {(wanted: number[], spacing: number, width: number) => number[]}
 */
function spreadOut(wanted, spacing, width) {
  /** @type {(xs: number[]) => number[]} */
  const mirrored = (xs) => xs.map((x) => width - x).reverse();
  const toTheRight = pushedRight(wanted, spacing, width);
  const toTheLeft = mirrored(pushedRight(mirrored(wanted), spacing, width));
  return toTheRight.map((x, i) => (x + toTheLeft[i]) / 2);
}

/**
 * Returns ascending positions, each moved right as far as it must be to keep `spacing` from the one before it.
 * None lies so far right that those after it would have no room within the width.
 * @type {(xs: number[], spacing: number, width: number) => number[]}
 */
function pushedRight(xs, spacing, width) {
  const pushed = [];
  let previous = -spacing / 2;
  for (const [i, x] of xs.entries()) {
    const rightmost = width - (xs.length - i - 0.5) * spacing;
    previous = Math.min(Math.max(x, previous + spacing), rightmost);
    pushed.push(previous);
  }
  return pushed;
}
