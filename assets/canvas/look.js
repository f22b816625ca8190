// Decides which nodes and edges of a graph are shown, highlighted or faded, at one step and under one selection.
// The answer is called a look. The graph, the matrix and the table all draw from the same one.

import { KIND, parseKey } from "./keys.js";

/** The opacities of an edge at an eliminated node, of one outside the selection, and of an old one beside new ones. */
const ELIMINATED_OPACITY = 0.08;
const UNSELECTED_OPACITY = 0.3;
export const OLD_EDGE_OPACITY = 0.5;

/**
 * Returns the look of a graph at a step. Selected edges are bold. Without a selection, the step's new edges are.
 * @param {Scene} scene
 * @param {number} step
 * @param {string} selection The key of what is selected (see keys.js), or "".
 * @param {Note | null} note The server's explanation of the selection, which may name more to highlight.
 * @param {Set<number> | null} [differing] In a comparison, the edges that the other graph lacks. They are bold in
 *   place of the new ones.
 * @returns {Look}
 */
export function lookAt(scene, step, selection, note, differing = null) {
  const { u, v, step: madeAt } = scene.edges;
  const { nodes, edges, missing, clique } = highlightsOf(scene, step, selection, note);
  const gone = new Set(note?.gone);
  const pending = new Set(edgesJoining(scene, note?.pending));
  const isSelecting = nodes.size + edges.size > 0;
  const hasNewEdges = step > 0 && scene.products[step].size > 0;
  const [kind, walkedStep, walkedProduct] = parseKey(selection);

  /** @type {(edge: number) => boolean} */
  const isNew = (edge) => hasNewEdges && madeAt[edge] === step;

  /** @type {(edge: number) => boolean} */
  function isShown(edge) {
    // A walk through the products of a step holds back the edges of those that it has not reached.
    if (kind === KIND.product && madeAt[edge] === walkedStep && scene.productPosition[edge] > walkedProduct) {
      return false;
    }
    return madeAt[edge] <= step && !pending.has(edge);
  }

  /** @type {(edge: number) => boolean} */
  function isBold(edge) {
    if (isSelecting) return edges.has(edge);
    if (differing) return differing.has(edge);
    return isNew(edge);
  }

  /** @type {(edge: number) => number} */
  function opacity(edge) {
    if (gone.has(u[edge]) || gone.has(v[edge])) return ELIMINATED_OPACITY;
    if (isBold(edge)) return 1;
    if (isSelecting) return UNSELECTED_OPACITY;
    if (differing || hasNewEdges) return OLD_EDGE_OPACITY;
    return 1;
  }

  const highlights = { nodes, edges, gone, missing, clique, isSelecting, differing };
  return { step, select: selection, ...highlights, isNew, isShown, isBold, opacity };
}

/**
 * Returns the nodes and the edges that a selection and its note highlight at a step.
 * `missing` is a selected pair that no edge joins, and `clique` has the nodes of a selected clique.
 * @param {Scene} scene
 * @param {number} step
 * @param {string} selection
 * @param {Note | null} note
 * @returns {Pick<Look, "nodes" | "edges" | "missing" | "clique">}
 */
function highlightsOf(scene, step, selection, note) {
  const { signs } = scene;
  const { u, v, sum, step: madeAt } = scene.edges;
  const [kind, a, b] = parseKey(selection);
  const nodes = new Set(note?.nodes);
  /** @type {Set<number>} */
  const edges = new Set();
  /** @type {Look["missing"]} */
  let missing = null;
  const clique = selectedClique(scene, selection);

  /** @param {(edge: number) => boolean} isWanted */
  function addEdgesWhere(isWanted) {
    for (let edge = 0; edge < scene.edgeCount && madeAt[edge] <= step; edge++) {
      if (isWanted(edge)) edges.add(edge);
    }
  }
  const addEndsOfEdges = () => edges.forEach((edge) => nodes.add(u[edge]).add(v[edge]));

  if (kind === KIND.node) {
    nodes.add(a);
    addEdgesWhere((edge) => u[edge] === a || v[edge] === a);
  } else if (kind === KIND.pair) {
    const chosen = scene.edgeBetween(a, b) ?? -1;
    nodes.add(a).add(b);
    // All edges with the same product are highlighted together.
    addEdgesWhere((edge) => sum[edge] === sum[chosen]);
    if (!edges.has(chosen)) missing = [a, b];
  } else if (clique) {
    for (const node of clique) nodes.add(node);
    addEdgesWhere((edge) => nodes.has(u[edge]) && nodes.has(v[edge]));
  } else if (kind === KIND.disc || kind === KIND.discStack || kind === KIND.monomialStack) {
    for (const node of nodesOfDiscOrStack(scene, kind, a)) nodes.add(node);
    addEdgesWhere((edge) => nodes.has(u[edge]) || nodes.has(v[edge]));
  } else if (kind === KIND.link) {
    /** @type {(from: number, to: number) => boolean} */
    const leadsAlongLink = (from, to) => signs[from] === signs[a] && signs[to] === signs[b];
    addEdgesWhere((edge) => leadsAlongLink(u[edge], v[edge]) || leadsAlongLink(v[edge], u[edge]));
    addEndsOfEdges();
  } else if (kind === KIND.product) {
    addEdgesWhere((edge) => madeAt[edge] === a && scene.productPosition[edge] === b);
    addEndsOfEdges();
  }
  for (const edge of edgesJoining(scene, note?.edges)) edges.add(edge);
  return { nodes, edges, missing, clique };
}

/**
 * Returns the nodes of the clique that a key names, or null if it names none.
 * @type {(scene: Scene, key: string) => number[] | null}
 */
export function selectedClique(scene, key) {
  const [kind, k, number] = parseKey(key);
  if (kind !== KIND.clique) return null;
  return scene.data.cliques[k - 1]?.[number] ?? null;
}

/**
 * Returns the nodes that the key of a disc or a stack highlights: all of the sign type of the node that it names, or
 * for a stack of monomials that node alone.
 * @type {(scene: Scene, kind: string, named: number) => number[]}
 */
function nodesOfDiscOrStack({ signs }, kind, named) {
  const all = [...signs.keys()];
  if (kind === KIND.monomialStack) return all.filter((node) => node === named);
  return all.filter((node) => signs[node] === signs[named]);
}

/**
 * Returns the edges that join these pairs of nodes. A pair that no edge ever joins is skipped.
 * @type {(scene: Scene, pairs?: [number, number][]) => number[]}
 */
function edgesJoining(scene, pairs = []) {
  return pairs.flatMap(([a, b]) => scene.edgeBetween(a, b) ?? []);
}
