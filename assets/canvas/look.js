// What a step and a selection light. Every view draws from the same answer.

import { parseKey } from "./keys.js";

/**
 * @param {import("./scene.js").Scene} scene
 * @param {number} step
 * @param {string} selection
 * @param {Note | null} note The server's answer for the selection, if it has come.
 * @param {Set<number> | null} [differing] Beside another graph, the edges that it lacks. They stand out in place of the new ones.
 * @returns {Look}
 */
export function lookAt(scene, step, selection, note, differing = null) {
  const { u, v, sum, step: made } = scene.edges,
    { signs } = scene;
  const [kind, a, b] = parseKey(selection);
  const nodes = new Set(note?.nodes),
    gone = new Set(note?.gone);
  /** @type {Set<number>} */
  const edges = new Set();
  /** @param {(e: number) => boolean} test */
  const light = (test) => {
    for (let e = 0; e < scene.count && made[e] <= step; e++) if (test(e)) edges.add(e);
  };
  const lightEnds = () => edges.forEach((e) => nodes.add(u[e]).add(v[e]));
  /** @type {Look["missing"]} */
  let missing = null;
  const clique = kind === "c" ? (scene.data.cliques[a - 1]?.[b] ?? null) : null;
  if (kind === "n") {
    nodes.add(a);
    light((e) => u[e] === a || v[e] === a);
  } else if (kind === "e") {
    const chosen = scene.edgeBetween(a, b) ?? -1;
    nodes.add(a).add(b);
    light((e) => sum[e] === sum[chosen]);
    if (!edges.has(chosen)) missing = [a, b];
  } else if (clique) {
    clique.forEach((node) => nodes.add(node));
    light((e) => nodes.has(u[e]) && nodes.has(v[e]));
  } else if (kind === "d" || kind === "g" || kind === "h") {
    signs.forEach((sign, node) => (kind === "h" ? node === a : sign === signs[a]) && nodes.add(node));
    light((e) => nodes.has(u[e]) || nodes.has(v[e]));
  } else if (kind === "l") {
    const joins = /** @type {(x: number, y: number) => boolean} */ (x, y) =>
      signs[x] === signs[a] && signs[y] === signs[b];
    light((e) => joins(u[e], v[e]) || joins(v[e], u[e]));
    lightEnds();
  } else if (kind === "w") {
    light((e) => made[e] === a && scene.turn[e] === b);
    lightEnds();
  }
  /** @param {[number, number][]} [pairs] */
  const named = (pairs = []) => pairs.flatMap((ends) => scene.edgeBetween(...ends) ?? []);
  named(note?.edges).forEach((e) => edges.add(e));
  const pending = new Set(named(note?.pending));
  const isSelecting = nodes.size + edges.size > 0,
    hasNews = step > 0 && scene.products[step].size > 0;
  /** @param {number} e */
  const isNew = (e) => hasNews && made[e] === step;
  const standsOut = differing ? (/** @type {number} */ e) => differing.has(e) : isNew;
  return {
    step,
    select: selection,
    nodes,
    edges,
    gone,
    missing,
    clique,
    isSelecting,
    differing,
    isNew,
    isShown: (e) => made[e] <= step && !pending.has(e) && !(kind === "w" && made[e] === a && scene.turn[e] > b),
    isBold: (e) => (isSelecting ? edges.has(e) : standsOut(e)),
    opacity(e) {
      if (gone.has(u[e]) || gone.has(v[e])) return 0.08;
      if (isSelecting) return edges.has(e) ? 1 : 0.3;
      return (differing || hasNews) && !standsOut(e) ? 0.5 : 1;
    },
  };
}
