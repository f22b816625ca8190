// Puts together all that is drawn in the graph's pane. It needs no browser. There are three stages:
//   contentOf   says what is to be drawn: a graph (the scene), its layout (the picture) and its highlights (the look)
//   fitOf       stretches the layout to a pane, and chooses a font size
//   figureOf    gives everything its position and size in pixels
// A place is whatever is drawn as one node, and its mark is its box, dot or disc on the screen. A link stands for all
// edges between two places.

import { cliqueDiscs } from "./clique_tree.js";
import { bendingLinks, routerFor } from "./courses.js";
import { fitted, fontInside, largestFont } from "./fitting.js";
import { badgesOf, hullsOf } from "./hulls.js";
import { linesOf, linksOf, shadedSignTypesOf, tallied } from "./links.js";
import { nodeMarks } from "./marks.js";
import { diamondsOf } from "./means.js";
import { counted } from "./words.js";

/**
 * Labels shrink with the pane. But they keep a font size of up to `KEPT_FONT` as long as they could be `AMPLE_ROOM`
 * times larger before they touch.
 */
const KEPT_FONT = 18;
const AMPLE_ROOM = 1.8;
/** The distance of the counter from the right and the lower side of the pane. */
const COUNTER_INSET = { x: 6, y: 3 };

/**
 * What `gathered` has last returned for each picture.
 * @type {WeakMap<Picture, Gathered>}
 */
const knownGatherings = new WeakMap();

/**
 * Returns the edges of a graph gathered into the links of a picture. This is the same at every step, so it is kept.
 * @type {(scene: Scene, picture: Picture) => Gathered}
 */
function gathered(scene, picture) {
  const known = knownGatherings.get(picture);
  if (known?.scene === scene) return known;
  const { placeOf, links: allLinks } = linksOf(scene, picture);
  // A clique tree has links of its own, and shows no edges.
  const links = picture.tree ? [] : allLinks;
  const heaviest = links.filter(({ a, b }) => a !== b).reduce((most, { edges }) => Math.max(most, edges.length), 1);
  const shadedSignTypes = shadedSignTypesOf(scene, picture, links);
  const gathering = { scene, picture, placeOf, links, heaviest, shadedSignTypes };
  knownGatherings.set(picture, gathering);
  return gathering;
}

/**
 * Returns all that is to be drawn, still without positions. If it `isTinted`, each sign type has a colour.
 * @type {(scene: Scene, picture: Picture, look: Look, theme: Theme, isTinted?: boolean) => Content}
 */
export function contentOf(scene, picture, look, theme, isTinted = false) {
  const gathering = gathered(scene, picture);
  const lit = new Set([...look.nodes].map((node) => gathering.placeOf[node]));
  return { ...gathering, look, theme, isTinted, lit, progress: 1, tallies: tallied(gathering.links, look) };
}

/**
 * Returns the positions of a picture's places in a pane, with a font size at which the boxes round their labels
 * neither overlap nor leave the pane.
 * @type {(picture: Picture, style: Style, pane: Pane, ruler: Ruler) => Fit}
 */
export function fitOf(picture, style, pane, ruler) {
  const { points, unit } = fitted(picture, pane.width, pane.height);
  const height = style.nodeHeight;
  const widths = picture.labels.map((label) => Math.max(height, style.nodePadding + ruler(label)));
  const touchingFont = largestFont(points, widths, height);
  const keptFont = Math.min(KEPT_FONT, picture.frames[0].unit, touchingFont / AMPLE_ROOM);
  const font = Math.min(touchingFont, fontInside(points, widths, height, pane), Math.max(unit, keptFont));
  return { pane, points, unit, font, widths, zoom: 1 };
}

/**
 * Returns whether each monomial can have a label of at least the `smallest` font size, with room left for the edges.
 * @type {(picture: Picture, style: Style, pane: Pane, ruler: Ruler, smallest: number) => boolean}
 */
export function isLegible(picture, style, pane, ruler, smallest) {
  const hasRoom = picture.room * smallest ** 2 <= pane.width * pane.height;
  return hasRoom && fitOf(picture, style, pane, ruler).font >= smallest;
}

/**
 * Returns the content with a position and a size for each of its parts, and with the router for its lines.
 * @type {(content: Content, fit: Fit, ruler: Ruler) => Figure}
 */
export function figureOf(content, fit, ruler) {
  const { scene, picture, theme } = content;
  const { pane, zoom, isMoving = false } = fit;
  const counter = counterOf(content, pane, ruler);
  const { marks, labels, hulls, diamonds } = nodeParts(content, fit, counter, ruler);
  const badges = badgesOf(scene, hulls, marks, theme.smallest + 1, ruler);
  const lines = linesOf(content);
  const bending = bendingLinks(lines, isMoving);
  const router = routerFor(picture, marks, labels, counter, pane);
  return { ...content, pane, zoom, isMoving, marks, labels, hulls, badges, counter, diamonds, lines, bending, router };
}

/**
 * Returns the marks and what goes with them: their labels, the outlines round cliques (hulls), and the diamonds that
 * stand for constraints in the mean. A clique tree has only marks and labels.
 * @param {Content} content
 * @param {Fit} fit
 * @param {Badge | null} counter
 * @param {Ruler} ruler
 * @returns {Pick<Figure, "marks" | "labels" | "hulls" | "diamonds">}
 */
function nodeParts(content, fit, counter, ruler) {
  if (content.picture.tree) return { ...cliqueDiscs(content, fit, ruler), hulls: [], diamonds: [] };
  const { marks, labels } = nodeMarks(content, fit, counter, ruler);
  return { marks, labels, hulls: hullsOf(content, marks, fit.zoom), diamonds: diamondsOf(content, marks) };
}

/**
 * Returns the counter, a box that tells how many nodes are not drawn because they have no edge, or null if none are.
 * It stays in the lower right corner, however the graph is zoomed or moved.
 * @type {(content: Content, pane: Pane, ruler: Ruler) => Badge | null}
 */
function counterOf({ scene, picture, theme }, pane, ruler) {
  if (!picture.unlinked.length) return null;
  const noun = scene.isOfVariables ? "variable" : "monomial";
  const text = `+ ${counted(picture.unlinked.length, noun)} with no edge`;
  const size = theme.smallest + 1;
  const width = size * (ruler(text) + 1.4);
  const height = 1.6 * size;
  const x = pane.width - width / 2 - COUNTER_INSET.x;
  const y = pane.height - height / 2 - COUNTER_INSET.y;
  return { text, size, width, height, x, y };
}
