// Gathers the edges of a graph into the lines that are drawn.
// A picture draws the graph's nodes at places, and a place may hold many nodes, such as all monomials of one sign type
// (those in which the same variables have odd powers). A link is the set of all edges between two places, or inside
// one. An edge inside a sign type is even, and one between two sign types is odd.

import { appendUnder } from "./collections.js";

/** A fully joined sign type with more monomials than this is shaded, and its edges are not drawn one by one. */
const LARGEST_DRAWN_CLIQUE = 24;
/** In a picture with more than `CROWD` places, that limit is this one. */
const LARGEST_IN_A_CROWD = 12;
const CROWD = 36;
/** Bold edges are drawn over such a shading only if the selection highlights at most this many edges. */
const MOST_EDGES_OVER_SHADING = 400;

/**
 * Returns the links of a picture, and for each node its place, or -1 if the picture does not show it.
 * Every edge with both ends in the picture is in exactly one link. The edges of a link are all even or all odd.
 * @type {(scene: Scene, picture: Picture) => { placeOf: Int32Array, links: Link[] }}
 */
export function linksOf(scene, picture) {
  const { u, v } = scene.edges;
  const placeOf = new Int32Array(scene.nodeCount).fill(-1);
  for (const [place, members] of picture.members.entries()) {
    for (const node of members) placeOf[node] = place;
  }
  /** @type {Map<number, Link>} */
  const links = new Map();
  for (let edge = 0; edge < scene.edgeCount; edge++) {
    const a = Math.min(placeOf[u[edge]], placeOf[v[edge]]);
    const b = Math.max(placeOf[u[edge]], placeOf[v[edge]]);
    if (a < 0) continue;
    const endsAndParity = 2 * (a * scene.nodeCount + b) + Number(scene.isOdd(edge));
    const link = links.get(endsAndParity);
    if (link) link.edges.push(edge);
    else links.set(endsAndParity, { a, b, edges: [edge] });
  }
  return { placeOf, links: [...links.values()] };
}

/**
 * Returns a tally for each link that has a shown edge: how many of its shown edges are ordinary (`old`), how many are
 * `bold`, and the first edge of either sort.
 * @type {(links: Link[], look: Look) => Tally[]}
 */
export function tallied(links, look) {
  const tallies = [];
  for (const link of links) {
    const tally = { link, old: 0, bold: 0, oldEdge: -1, boldEdge: -1 };
    for (const edge of link.edges) {
      if (!look.isShown(edge)) continue;
      if (look.isBold(edge)) {
        if (tally.bold === 0) tally.boldEdge = edge;
        tally.bold++;
      } else {
        if (tally.old === 0) tally.oldEdge = edge;
        tally.old++;
      }
    }
    if (tally.old + tally.bold > 0) tallies.push(tally);
  }
  return tallies;
}

/**
 * Returns the tallies that are drawn as lines. Odd links always are. An even link is not if it lies inside one place,
 * or if a shading stands for it and it is not bold.
 * @type {(content: Content) => Tally[]}
 */
export function linesOf({ scene, look, shadedSignTypes, tallies }) {
  const showsBoldOverShading = !look.clique && look.edges.size <= MOST_EDGES_OVER_SHADING;
  return tallies.filter(({ link, bold }) => {
    const [edge] = link.edges;
    if (scene.isOdd(edge)) return true;
    if (link.a === link.b) return false;
    const isShaded = shadedSignTypes.has(scene.signs[scene.edges.u[edge]]);
    return !isShaded || (bold > 0 && showsBoldOverShading);
  });
}

/**
 * Returns the places of each sign type that is drawn as a shaded region, since thousands of lines would say less.
 * These are the large sign types whose monomials are all joined from the first step on. The map has none.
 * @type {(scene: Scene, picture: Picture, links: Link[]) => Map<number, number[]>}
 */
export function shadedSignTypesOf(scene, picture, links) {
  if (picture.level === "map") return new Map();
  /** @type {Map<number, number[]>} */
  const placesOfType = new Map();
  for (const [place, members] of picture.members.entries()) {
    if (members.length) appendUnder(placesOfType, scene.signs[members[0]], place);
  }
  /** @type {Map<number, number>} */
  const firstLinksOfType = new Map();
  for (const link of links) {
    const [edge] = link.edges;
    if (scene.isOdd(edge) || scene.edges.step[edge] > 0) continue;
    const type = scene.signs[scene.edges.u[edge]];
    firstLinksOfType.set(type, (firstLinksOfType.get(type) ?? 0) + 1);
  }
  const largestDrawn = picture.members.length > CROWD ? LARGEST_IN_A_CROWD : LARGEST_DRAWN_CLIQUE;
  const shaded = [...placesOfType].filter(([type, places]) => {
    const pairs = (places.length * (places.length - 1)) / 2;
    return places.length > largestDrawn && firstLinksOfType.get(type) === pairs;
  });
  return new Map(shaded);
}
