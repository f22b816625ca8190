// The edges of a graph, gathered by the places of a picture that they join.

const LARGEST_DRAWN_CLIQUE = 24,
  LARGEST_IN_A_CROWD = 12,
  CROWD = 36;

/**
 * Every edge with both ends in the picture is in exactly one link. A link from a place to itself is of one parity.
 * @param {import("./scene.js").Scene} scene
 * @param {Picture} picture
 */
export function linksOf(scene, picture) {
  const placeOf = new Int32Array(scene.size).fill(-1),
    { u, v } = scene.edges;
  picture.members.forEach((members, place) => members.forEach((node) => (placeOf[node] = place)));
  /** @type {Map<number, Link>} */
  const links = new Map();
  for (let e = 0; e < scene.count; e++) {
    const a = Math.min(placeOf[u[e]], placeOf[v[e]]),
      b = Math.max(placeOf[u[e]], placeOf[v[e]]);
    const key = 2 * (a * scene.size + b) + Number(scene.isOdd(e));
    if (a >= 0) links.get(key)?.edges.push(e) ?? links.set(key, { a, b, edges: [e] });
  }
  return { placeOf, links: [...links.values()] };
}

/**
 * How many of each link's edges recede and how many stand out, with one of each. Empty links are left out.
 * @param {Link[]} links
 * @param {Look} look
 * @returns {Tally[]}
 */
export function tallied(links, look) {
  const tallies = [];
  for (const link of links) {
    let old = 0,
      bold = 0,
      oldEdge = -1,
      boldEdge = -1;
    for (const e of link.edges) {
      if (!look.isShown(e)) continue;
      if (look.isBold(e)) boldEdge = bold++ ? boldEdge : e;
      else oldEdge = old++ ? oldEdge : e;
    }
    if (old + bold) tallies.push({ link, old, bold, oldEdge, boldEdge });
  }
  return tallies;
}

/**
 * The tallies that are drawn as lines: not those inside a disc, nor those that a shading stands for.
 * @param {Content} content
 */
export function linesOf({ scene, look, solids, tallies }) {
  const showsBoldInShade = !look.clique && look.edges.size <= 400;
  return tallies.filter(({ link, bold }) => {
    const [e] = link.edges;
    if (scene.isOdd(e)) return true;
    const isShaded = solids.has(scene.signs[scene.edges.u[e]]);
    return link.a !== link.b && (!isShaded || (bold > 0 && showsBoldInShade));
  });
}

/**
 * Large sign types whose monomials are all joined from the start. Thousands of lines would say less than a shading.
 * @param {import("./scene.js").Scene} scene
 * @param {Picture} picture
 * @param {Link[]} links
 * @returns {Map<number, number[]>} The places of each such sign type.
 */
export function solidSignTypes(scene, picture, links) {
  /** @type {Map<number, number[]>} */
  const places = new Map();
  /** @type {Map<number, number>} */
  const joined = new Map();
  if (picture.level === "map") return places;
  picture.members.forEach(([node], place) => {
    if (node !== undefined) places.get(scene.signs[node])?.push(place) ?? places.set(scene.signs[node], [place]);
  });
  for (const {
    edges: [e],
  } of links) {
    const sign = scene.signs[scene.edges.u[e]];
    if (!scene.isOdd(e) && !scene.edges.step[e]) joined.set(sign, (joined.get(sign) ?? 0) + 1);
  }
  const largest = picture.members.length > CROWD ? LARGEST_IN_A_CROWD : LARGEST_DRAWN_CLIQUE;
  return new Map(
    [...places].filter(
      ([sign, { length }]) => length > largest && 2 * (joined.get(sign) ?? 0) === length * (length - 1),
    ),
  );
}
