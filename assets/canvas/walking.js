// Walking through the graph by keyboard: from node to node, round a node's edges, and along one of them.

import { counterKey, pairKey, parseKey, placeKey } from "./keys.js";

/** @type {<T>(items: T[], position: number, by: number) => T | undefined} */
function following(items, position, by) {
  if (position < 0) return items.at(by > 0 ? 0 : -1);
  return items[(position + by + items.length) % items.length];
}

/** The next node or disc, and after the last one the counter. @type {(content: Content, select: string, by: number) => string} */
export function nextPlace({ scene, picture, placeOf }, select, by) {
  const keys = picture.members.flatMap((members, place) =>
    (scene.isOfVariables ? members : members.slice(0, 1)).map((node) => placeKey(picture, place, node)),
  );
  if (picture.unlinked.length) keys.push(counterKey(picture));
  const [kind, node] = parseKey(select),
    isPlaced = /^[nedlgh]$/.test(kind) && placeOf[node] >= 0;
  const here =
    isPlaced && !keys.includes(select)
      ? placeKey(picture, placeOf[node], scene.isOfVariables ? node : undefined)
      : select;
  return following(keys, keys.indexOf(here), by) ?? "";
}

/**
 * The edges or links at a node, each with the key of its other end.
 * @type {(content: Content, from: number) => Map<string, string>}
 */
export function exitsOf({ scene, picture, placeOf, look }, from) {
  const { u, v } = scene.edges,
    isMap = picture.level === "map",
    exits = new Map();
  const unit = (/** @type {number} */ node) => (isMap ? scene.signs[node] : node);
  for (let e = 0; e < scene.count; e++) {
    const a = unit(u[e]),
      b = unit(v[e]),
      other = a === unit(from) ? v[e] : u[e];
    if (a === b || (a !== unit(from) && b !== unit(from)) || !look.isShown(e) || placeOf[other] < 0) continue;
    exits.set(
      pairKey(isMap ? "l" : "e", a, b),
      placeKey(picture, placeOf[other], scene.isOfVariables ? other : undefined),
    );
  }
  return exits;
}

/** @type {(content: Content, from: number, select: string, by: number) => string | undefined} */
export function nextExit(content, from, select, by) {
  const keys = [...exitsOf(content, from).keys()];
  return following(keys, keys.indexOf(select), by);
}
