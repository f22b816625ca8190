// Where everything in the graph stands: marks, labels, hulls and the counter. It needs no browser.

import { cliqueDiscs } from "./clique_tree.js";
import { bendingLinks, routerFor } from "./courses.js";
import { fitted, fontInside, largestFont } from "./fitting.js";
import { badgesOf, hullsOf } from "./hulls.js";
import { placedLabels } from "./labels.js";
import { linesOf, linksOf, solidSignTypes, tallied } from "./links.js";
import { diamondsOf } from "./means.js";
import { counted } from "./words.js";

const NETWORK_LABELS = 36;
/** In a small pane, labels keep up to this size as long as they could be so many times larger before they touch. */
const KEPT_FONT = 18,
  AMPLE_ROOM = 1.8;

/** @type {WeakMap<Picture, Gathered>} */
const gatherings = new WeakMap();

/** What holds through all steps. @type {(scene: import("./scene.js").Scene, picture: Picture) => Gathered} */
function gathered(scene, picture) {
  const known = gatherings.get(picture);
  if (known?.scene === scene) return known;
  const { placeOf, links: all } = linksOf(scene, picture),
    links = picture.tree ? [] : all;
  const heaviest = links.reduce((most, { a, b, edges }) => (a === b ? most : Math.max(most, edges.length)), 1);
  const found = { scene, picture, placeOf, links, heaviest, solids: solidSignTypes(scene, picture, links) };
  gatherings.set(picture, found);
  return found;
}

/**
 * @type {(scene: import("./scene.js").Scene, picture: Picture, look: Look, theme: Theme, isTinted?: boolean) =>
 *   Content}
 */
export function contentOf(scene, picture, look, theme, isTinted = false) {
  const all = gathered(scene, picture),
    lit = new Set([...look.nodes].map((node) => all.placeOf[node]));
  return { ...all, look, theme, isTinted, lit, progress: 1, tallies: tallied(all.links, look) };
}

/** @type {(picture: Picture, style: Style, pane: Pane, ruler: Ruler) => Fit} */
export function fitOf(picture, style, pane, ruler) {
  const { points, unit } = fitted(picture, pane.width, pane.height),
    height = style.nodeHeight;
  const widths = picture.labels.map((label) => Math.max(height, style.nodePadding + ruler(label)));
  const touching = largestFont(points, widths, height),
    kept = Math.min(KEPT_FONT, picture.frames[0].unit, touching / AMPLE_ROOM);
  const font = Math.min(touching, fontInside(points, widths, height, pane), Math.max(unit, kept));
  return { pane, points, unit, font, widths, zoom: 1 };
}

/**
 * Whether each monomial has a legible label, with room left for the edges.
 * @type {(picture: Picture, style: Style, pane: Pane, ruler: Ruler, smallest: number) => boolean}
 */
export function isLegible(picture, style, pane, ruler, smallest) {
  return (
    picture.room * smallest ** 2 <= pane.width * pane.height && fitOf(picture, style, pane, ruler).font >= smallest
  );
}

/** @type {(content: Content, fit: Fit, ruler: Ruler) => Figure} */
export function figureOf(content, fit, ruler) {
  const { scene, picture, theme } = content,
    { pane, zoom, isMoving = false } = fit,
    counter = counterOf(content, pane, ruler);
  const { marks, labels } = picture.tree ? cliqueDiscs(content, fit, ruler) : nodeMarks(content, fit, counter, ruler);
  const hulls = picture.tree ? [] : hullsOf(content, marks, zoom),
    badges = badgesOf(scene, hulls, marks, theme.smallest + 1, ruler),
    diamonds = picture.tree ? [] : diamondsOf(content, marks);
  const lines = linesOf(content),
    bending = bendingLinks(lines, isMoving),
    router = routerFor(picture, marks, labels, counter, pane);
  return { ...content, pane, zoom, isMoving, marks, labels, hulls, badges, counter, diamonds, lines, bending, router };
}

/**
 * A box, a dot or a disc for each place, and their labels.
 * @type {(content: Content, fit: Fit, counter: Badge | null, ruler: Ruler) => { marks: Mark[], labels: Label[] }}
 */
function nodeMarks(content, fit, counter, ruler) {
  const { scene, picture, theme } = content,
    { pane, zoom } = fit,
    isMap = picture.level === "map";
  const font = Math.min(Math.floor(2 * fit.font * zoom) / 2, Math.max(20, pane.height / 21)),
    isBox = !isMap && font >= theme.smallest;
  const sizes = picture.members.map(({ length }, place) =>
    isMap ? Math.max(1, Math.round(length / picture.copies[place])) : 1,
  );
  const leastRadius = Math.min(2.5, 0.14 * zoom * Math.sqrt((pane.width * pane.height) / sizes.length));
  const marks = sizes.map((size, place) => {
    if (isBox)
      return { ...fit.points[place], isBox, width: font * fit.widths[place], height: font * scene.style.nodeHeight };
    const radius = Math.max(
      leastRadius,
      isMap ? fit.unit * Math.sqrt(size * zoom) : Math.min(6, 0.42 * fit.unit * zoom),
    );
    return { ...fit.points[place], isBox, width: 2 * radius, height: 2 * radius };
  });
  const labels = isBox
    ? picture.labels.map((text, place) => ({ ...marks[place], place, text, size: font }))
    : labelsBeside(content, marks, sizes, counter, fit, ruler);
  return { marks, labels };
}

/**
 * Names beside dots and discs, and each disc's count inside it.
 * @type {(content: Content, marks: Mark[], sizes: number[], counter: Badge | null, fit: Fit, ruler: Ruler) => Label[]}
 */
function labelsBeside({ picture, theme, lit, tallies, links }, marks, sizes, counter, { pane, zoom }, ruler) {
  /** @type {(place: number, text: string, size: number) => Label} */
  const label = (place, text, size) => ({
    ...marks[place],
    place,
    text,
    size,
    width: size * ruler(text) + 3,
    height: 1.2 * size,
  });
  const beside = Math.max(
    theme.smallest,
    Math.floor(Math.min(pane.height / 24, 0.16 * Math.sqrt((pane.width * pane.height) / marks.length))),
  );
  const importance = sizes.map(
    (size, place) => size + 1e6 * Number(picture.copies[place] > 1) + 1e5 * Number(lit.has(place)),
  );
  for (const {
    link: { a, b },
    bold,
  } of tallies)
    for (const place of a === b ? [] : [a, b]) importance[place] += bold ? 3 : 1;
  const names = picture.labels
    .map((text, place) => label(place, text, beside))
    .sort((a, b) => importance[b.place] - importance[a.place]);
  const obstacles = marks.map((mark, place) =>
    picture.copies[place] > 1 ? { ...mark, width: mark.width + 16, height: mark.height + 12 } : mark,
  );
  if (counter) obstacles.push({ ...counter, isBox: true });
  // A large network is known by its shape, which labels on every node would hide.
  const isNetwork = picture.level === "monomials" && links.length > 3 * marks.length;
  const most = isNetwork ? lit.size + NETWORK_LABELS * zoom ** 2 : Infinity;
  const counts = sizes.map((size, place) => ({
    ...label(place, String(size), Math.max(theme.smallest, Math.min(26, marks[place].height / 2.6))),
    isCount: true,
  }));
  return [
    ...placedLabels(obstacles, names, pane, marks.length > 100 ? [] : links, most),
    ...counts.filter(
      ({ place, width, size }) => sizes[place] > 1 && Math.hypot(width - 3, 0.8 * size) < marks[place].width,
    ),
  ];
}

/**
 * It stays in its corner, wherever the camera goes.
 * @type {(content: Content, pane: Pane, ruler: Ruler) => Badge | null}
 */
function counterOf({ scene, picture, theme }, pane, ruler) {
  if (!picture.unlinked.length) return null;
  const text = `+ ${counted(picture.unlinked.length, scene.isOfVariables ? "variable" : "monomial")} with no edge`;
  const size = theme.smallest + 1,
    width = size * (ruler(text) + 1.4),
    height = 1.6 * size;
  return { text, size, width, height, x: pane.width - width / 2 - 6, y: pane.height - height / 2 - 3 };
}
