// Works out where the keyboard leads in a graph: from node to node, round the edges of a node, and along one of them.
// The answers are the keys of selections, such as "n:3" (see keys.js). A place is whatever is drawn as one node: a
// monomial, a disc for a sign type, a stack of alike ones, or a few variables with the same neighbours.

import { KIND, counterKey, namesNodes, pairKey, parseKey, placeKey } from "./keys.js";

/**
 * Returns the item after a position if `by` is 1, and the one before it if `by` is −1, going round at the ends.
 * From the position −1, which stands for none, it returns the first or the last item.
 * @type {<Item>(items: Item[], position: number, by: number) => Item | undefined}
 */
function following(items, position, by) {
  if (position >= 0) return items[(position + by + items.length) % items.length];
  if (by > 0) return items.at(0);
  return items.at(-1);
}

/**
 * Returns the key at which the keyboard stops for a node. Each variable is a stop of its own, but monomials that share
 * a place share one stop.
 * @type {(content: Content, node: number) => string}
 */
function stopKeyOf({ scene, picture, placeOf }, node) {
  if (scene.isOfVariables) return placeKey(picture, placeOf[node], node);
  return placeKey(picture, placeOf[node]);
}

/**
 * Returns the key of the node or disc after the selection if `by` is 1, or of the one before it if `by` is −1.
 * After the last one comes the counter of nodes without an edge. From an edge, the walk goes on from its first end.
 * @type {(content: Content, select: string, by: number) => string}
 */
export function nextPlace(content, select, by) {
  const { scene, picture, placeOf } = content;
  const keys = picture.members.flatMap((members, place) => {
    if (!members.length) return [];
    if (scene.isOfVariables) return members.map((node) => placeKey(picture, place, node));
    return [placeKey(picture, place)];
  });
  if (picture.unlinked.length) keys.push(counterKey(picture));
  const [kind, node] = parseKey(select);
  let position = keys.indexOf(select);
  if (position < 0 && namesNodes(kind) && placeOf[node] >= 0) position = keys.indexOf(stopKeyOf(content, node));
  return following(keys, position, by) ?? "";
}

/**
 * Returns the exits of a node: for the key of each of its shown edges, the key of that edge's other end.
 * On the map of sign types, the exits are the links from the node's disc to other discs.
 * @type {(content: Content, from: number) => Map<string, string>}
 */
export function exitsOf(content, from) {
  const { scene, picture, placeOf, look } = content;
  const { u, v } = scene.edges;
  const isMap = picture.level === "map";
  const kind = isMap ? KIND.link : KIND.pair;
  /** @type {(node: number) => number} */
  const drawnAs = (node) => (isMap ? scene.signs[node] : node);
  const here = drawnAs(from);
  const exits = new Map();
  for (let edge = 0; edge < scene.edgeCount; edge++) {
    const a = drawnAs(u[edge]);
    const b = drawnAs(v[edge]);
    const leavesHere = a !== b && (a === here || b === here);
    if (!leavesHere || !look.isShown(edge)) continue;
    const otherEnd = a === here ? v[edge] : u[edge];
    if (placeOf[otherEnd] >= 0) exits.set(pairKey(kind, a, b), stopKeyOf(content, otherEnd));
  }
  return exits;
}

/**
 * Returns the key of a node's exit after the selected one if `by` is 1, or before it if `by` is −1.
 * Returns undefined if the node has no exit.
 * @type {(content: Content, from: number, select: string, by: number) => string | undefined}
 */
export function nextExit(content, from, select, by) {
  const keys = [...exitsOf(content, from).keys()];
  return following(keys, keys.indexOf(select), by);
}
