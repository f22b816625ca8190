// Keys are the short texts that name a selection or an opened part of a graph, in the view and in links.
// A key is a letter for its kind and some numbers, with colons between them: "e:2:7" is the pair of the nodes 2 and 7.
// docs/links.md lists them all.

/** The letter of each kind of key. U and V stand for nodes, K for a sparse order, and I for a position in a list. */
export const KIND = {
  /** n:U is a node. */
  node: "n",
  /** e:U:V is a pair of nodes, whether or not an edge joins them. */
  pair: "e",
  /** d:U is the disc that stands for all monomials of the sign type of U. */
  disc: "d",
  /** l:U:V is the link between two discs. */
  link: "l",
  /** g:U is a stack of alike discs, and h:U a stack of alike monomials. */
  discStack: "g",
  monomialStack: "h",
  /** u:0 is the counter of the nodes without an edge among monomials, and u:1 that on the map of sign types. */
  counter: "u",
  /** c:K:I is a maximal clique. */
  clique: "c",
  /** p:I is a connected component. */
  component: "p",
  /** f:I is a conflict of the solved relaxation. */
  conflict: "f",
  /** s:I is a summand or a constraint of the problem, and t:I one of its terms. */
  source: "s",
  term: "t",
  /** w:STEP:I is one of the products that made a step's new edges. "Show me" walks through these. */
  product: "w",
  /** x:K:I is one elimination of a chordal extension. "Eliminations" walks through these. */
  elimination: "x",
};
const KINDS_OF_NODES = [KIND.node, KIND.pair, KIND.disc, KIND.link, KIND.discStack, KIND.monomialStack];

/**
 * Returns the kind of a key, followed by its numbers.
 * @type {(key: string) => [string, ...number[]]}
 */
export function parseKey(key) {
  const [kind, ...parts] = key.split(":");
  return [kind, ...parts.map(Number)];
}

/** @type {(kind: string, ...numbers: number[]) => string} */
export const keyOf = (kind, ...numbers) => [kind, ...numbers].join(":");

/**
 * Returns the key of two nodes, with the smaller one first.
 * @type {(kind: string, a: number, b: number) => string}
 */
export const pairKey = (kind, a, b) => keyOf(kind, Math.min(a, b), Math.max(a, b));

/**
 * Returns whether a key is of one of these kinds.
 * @type {(key: string, ...kinds: string[]) => boolean}
 */
export const hasKind = (key, ...kinds) => kinds.some((kind) => key.startsWith(kind));

/**
 * Returns whether the numbers in a key of this kind are nodes.
 * @type {(kind: string) => boolean}
 */
export const namesNodes = (kind) => KINDS_OF_NODES.includes(kind);

/**
 * Returns the key that selects a place of a picture: a node, a disc or a stack. The key names one node of the place.
 * @type {(picture: Picture, place: number, node?: number) => string}
 */
export function placeKey({ level, copies, members }, place, node = members[place][0]) {
  const isStack = copies[place] > 1;
  if (level === "map" && isStack) return keyOf(KIND.discStack, node);
  if (level === "map") return keyOf(KIND.disc, node);
  if (isStack) return keyOf(KIND.monomialStack, node);
  return keyOf(KIND.node, node);
}

/**
 * Returns the key that selects a picture's counter of the nodes that have no edge.
 * @type {(picture: Picture) => string}
 */
export const counterKey = ({ level }) => keyOf(KIND.counter, Number(level === "map"));

/**
 * Returns the key of the part that a second click on a selection opens, or "" if it opens none.
 * A stack or the counter opens at its first page.
 * @type {(selection: string) => string}
 */
export function partKey(selection) {
  if (hasKind(selection, KIND.discStack, KIND.monomialStack, KIND.counter)) return `${selection}:0`;
  if (hasKind(selection, KIND.clique, KIND.disc, KIND.link)) return selection;
  return "";
}
