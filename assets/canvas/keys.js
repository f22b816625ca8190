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

/**
 * The part that a selection opens, or nothing.
 * @param {string} selection
 */
export function partKey(selection) {
  if (/^[gh]/.test(selection)) return `${selection}:0`;
  return /^[cdl]/.test(selection) ? selection : "";
}
