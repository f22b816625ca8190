// A forest in layers, with the centre of each tree on top. No two links cross.

/**
 * The nodes of a tree in the order of a breadth-first search, each with its parent.
 * @type {(neighbours: number[][], root: number) => Map<number, number>}
 */
function parentsFrom(neighbours, root) {
  const parents = new Map([[root, -1]]);
  for (const [node] of parents) for (const next of neighbours[node]) if (!parents.has(next)) parents.set(next, node);
  return parents;
}

/** The middle of a longest path of a node's tree. @type {(neighbours: number[][], node: number) => number} */
function centreOf(neighbours, node) {
  const lastOf = (/** @type {Map<number, number>} */ parents) => [...parents.keys()][parents.size - 1];
  const parents = parentsFrom(neighbours, lastOf(parentsFrom(neighbours, node))),
    path = [];
  for (let at = lastOf(parents); at >= 0; at = parents.get(at) ?? -1) path.push(at);
  return path[path.length >> 1];
}

/**
 * The points of the nodes within a pane, and the least distance between two of them.
 * @type {(count: number, links: { a: number, b: number }[], pane: Pane) => { points: Point[], spacing: number }}
 */
export function forestLayout(count, links, { width, height }) {
  const neighbours = Array.from({ length: count }, () => /** @type {number[]} */ ([]));
  for (const { a, b } of links) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  /** Each leaf has a column of its own, and a parent stands over the middle of its children. @type {number[]} */
  const columns = [];
  /** @type {number[][]} */
  const layers = [];
  let leaves = 0;
  /** @type {(node: number, parent: number, depth: number) => number} */
  function place(node, parent, depth) {
    (layers[depth] ??= []).push(node);
    const below = neighbours[node].filter((next) => next !== parent).map((next) => place(next, node, depth + 1));
    return (columns[node] = below.length ? (below[0] + below[below.length - 1]) / 2 : leaves++);
  }
  for (let node = 0; node < count; node++) if (!(node in columns)) place(centreOf(neighbours, node), -1, 0);

  const pitch = height / layers.length,
    spacing = Math.min(pitch, width / Math.max(...layers.map(({ length }) => length)), (1.4 * width) / leaves);
  /** @type {Point[]} */
  const points = [];
  layers.forEach((layer, depth) => {
    // Where the columns are narrower than the spacing, the nodes of a layer make way to both sides.
    const wanted = layer.map((node) => (width * (columns[node] + 0.5)) / leaves);
    const pushedRight = pushedApart(wanted, spacing, width),
      mirrored = (/** @type {number[]} */ xs) => xs.map((x) => width - x).reverse(),
      pushedLeft = mirrored(pushedApart(mirrored(wanted), spacing, width));
    layer.forEach((node, i) => (points[node] = { x: (pushedRight[i] + pushedLeft[i]) / 2, y: (depth + 0.5) * pitch }));
  });
  return { points, spacing };
}

/**
 * Ascending positions, each moved right as far as it must be to keep its distance, but within the width.
 * @type {(xs: number[], spacing: number, width: number) => number[]}
 */
function pushedApart(xs, spacing, width) {
  let last = -spacing / 2;
  return xs.map((x, i) => (last = Math.min(Math.max(x, last + spacing), width - (xs.length - i - 0.5) * spacing)));
}
