// Selections and parts are short keys such as "e:2:7". docs/app.md lists them.

/**
 * @param {string} key
 * @returns {[string, ...number[]]}
 */
export function parseKey(key) {
  const [kind, ...parts] = key.split(":");
  return [kind, ...parts.map(Number)];
}

/** @type {(kind: string, a: number, b: number) => string} */
export const pairKey = (kind, a, b) => `${kind}:${Math.min(a, b)}:${Math.max(a, b)}`;

/** What selects a place of a picture, by way of one of its nodes. @type {(picture: Picture, place: number, node?: number) => string} */
export function placeKey({ level, copies, members }, place, node = members[place][0]) {
  const [single, stack] = level === "map" ? "dg" : "nh";
  return `${copies[place] > 1 ? stack : single}:${node}`;
}

/** What selects the counter of nodes that have no edge. @param {Picture} picture */
export const counterKey = ({ level }) => `u:${Number(level === "map")}`;

/**
 * The part that a selection opens, or nothing.
 * @param {string} selection
 */
export function partKey(selection) {
  if (/^[ghu]/.test(selection)) return `${selection}:0`;
  return /^[cdl]/.test(selection) ? selection : "";
}
