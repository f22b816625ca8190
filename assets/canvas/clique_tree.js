// Draws the cliques of the variable graph as their clique tree: a disc for each clique, and a line for each link.
// The tree is shown in place of the graph where the outlines round the cliques would bury each other.
// It is made as a picture like any other, whose places (the things drawn as nodes) are the cliques.

import { ascending } from "./collections.js";
import { hullsBuryEachOther } from "./hulls.js";
import { straightCourse } from "./routing.js";
import { paintOf, pathShape, roundShape, tagged, textShape } from "./shapes.js";
import { forestLayout } from "./tree_layout.js";
import { counted } from "./words.js";

/** A band of this height stays free at the bottom, for the counter of variables that have no edge. */
const COUNTER_BAND = 24;
/** The radius of the largest disc is at most this many pixels, and this share of the distance between two discs. */
const LARGEST_DISC = 22;
const DISC_SHARE_OF_SPACING = 0.44;
/** A larger pane or a zoom enlarges the discs by at most this factor. */
const MOST_DISC_GROWTH = 1.5;
/** The font size of the number in a disc, as a share of the disc's diameter. */
const COUNT_SHARE_OF_DISC = 0.42;
/** Shared variables add at most this many pixels to the width of a link. */
const WIDEST_TREE_LINK = 7;

/**
 * The tree that was last made for each picture of a variable graph, or null where none was needed.
 * @type {WeakMap<Picture, { scene: Scene, tree: Picture | null }>}
 */
const knownTrees = new WeakMap();

/**
 * Returns the picture of the clique tree that can replace the picture of a graph, or null if the view needs none.
 * Only a whole variable graph has one, at a step where its cliques are known.
 * @type {(scene: Scene, picture: Picture, view: View) => Picture | null}
 */
export function cliqueTreeOf(scene, picture, { step, focus }) {
  if (!scene.isOfVariables || !scene.steps[step].done || focus) return null;
  const known = knownTrees.get(picture);
  if (known?.scene === scene) return known.tree;
  let tree = null;
  if (hullsBuryEachOther(scene, picture)) tree = treePicture(scene, picture);
  knownTrees.set(picture, { scene, tree });
  return tree;
}

/**
 * Returns whether to show the tree where there is one. The graph is shown instead if the user has asked for it, or
 * has selected something other than a clique.
 * @type {(view: View, look: Look) => boolean}
 */
export function prefersTree({ level }, look) {
  return level !== "monomials" && (!look.isSelecting || Boolean(look.clique));
}

/**
 * Returns the picture of the clique tree, in the size of the graph's own picture.
 * The cliques of variables without an edge are left to the counter.
 * @type {(scene: Scene, picture: Picture) => Picture}
 */
function treePicture(scene, { unlinked, frames }) {
  const { width, height } = frames[0];
  const [cliques] = scene.data.cliques;
  const leftOut = new Set(unlinked);
  const numbers = [...cliques.keys()].filter((number) => !leftOut.has(cliques[number][0]));
  const placeOfClique = new Map(numbers.map((number, place) => [number, place]));
  const links = scene.data.cliqueLinks.map(([first, second]) => {
    const [a, b] = ascending([first, second].map((number) => placeOfClique.get(number) ?? 0));
    const sharedVariables = cliques[first].filter((node) => cliques[second].includes(node));
    return { a, b, shared: sharedVariables.length };
  });
  const { points, spacing } = forestLayout(numbers.length, links, { width, height: height - COUNTER_BAND });
  const unit = Math.min(LARGEST_DISC, DISC_SHARE_OF_SPACING * spacing);
  return {
    level: "monomials",
    members: numbers.map((number) => cliques[number]),
    copies: numbers.map(() => 1),
    labels: numbers.map((number) => `clique ${number + 1}`),
    caption: `The model's ${counted(cliques.length, "clique")}, as their tree`,
    room: 0,
    frames: [{ width, height, unit, points: points.map(({ x, y }) => [x, y]) }],
    unlinked,
    tree: { numbers, links },
  };
}

/**
 * Returns a disc for each clique, and as labels the numbers of their variables, where these fit inside.
 * A disc has from 60% to 100% of the largest radius, by the size of its clique.
 * @type {(content: Content, fit: Fit, ruler: Ruler) => { marks: Mark[], labels: Label[] }}
 */
export function cliqueDiscs({ picture, theme }, { points, unit, zoom }, ruler) {
  const cliques = picture.members;
  const largestRadius = Math.min(MOST_DISC_GROWTH * LARGEST_DISC, unit * zoom);
  const marks = cliques.map((clique, place) => {
    const diameter = 2 * largestRadius * (0.6 + (0.4 * clique.length) / cliques[0].length);
    return { ...points[place], width: diameter, height: diameter, isBox: false };
  });
  const counts = marks.map((mark, place) => {
    const size = Math.max(theme.smallest, Math.floor(COUNT_SHARE_OF_DISC * mark.height));
    return { ...mark, place, size, text: String(cliques[place].length), isCount: true };
  });
  return { marks, labels: counts.filter(({ text, size, width }) => size * Math.max(1, ruler(text)) < width) };
}

/**
 * Returns the line along which a link of the tree runs. It bends round other discs, except during a drag or a zoom.
 * @type {(figure: Figure, link: TreeLink) => Course}
 */
export function treeCourseOf({ router, marks, isMoving }, { a, b }) {
  if (isMoving) return straightCourse(marks[a], marks[b]);
  return router.courseBetween(a, b);
}

/**
 * Returns the shapes of the tree: its links, over them its discs, and in those their numbers.
 * @type {(figure: Figure, tree: Tree) => Shape[]}
 */
export function treeShapes(figure, { links }) {
  const counts = figure.labels.map((label) => {
    const count = textShape(label, label.text, label.size, figure.theme.ink, { isBold: true });
    return tagged(count, { role: "count", place: label.place });
  });
  return [
    ...links.map((link) => treeLinkShape(figure, link)),
    ...figure.marks.flatMap((_, place) => cliqueDiscShapes(figure, place)),
    ...counts,
  ];
}

/** @type {(figure: Figure, place: number) => boolean} */
const isSelectedClique = ({ picture, look }, place) => picture.members[place] === look.clique;

/**
 * Returns the line of a link. It is wider the more variables its cliques share, and coloured at the selected clique.
 * @type {(figure: Figure, link: TreeLink) => Shape}
 */
function treeLinkShape(figure, link) {
  const { scene, picture, theme, marks } = figure;
  const widest = Math.min(WIDEST_TREE_LINK, marks[0].width / 4);
  const width = 1 + (widest * link.shared) / picture.members[0].length;
  const isAtSelection = isSelectedClique(figure, link.a) || isSelectedClique(figure, link.b);
  const colour = isAtSelection ? scene.style.accent : theme.border;
  const { points, bend } = treeCourseOf(figure, link);
  return tagged(pathShape(points, paintOf(colour, 1, width)), { role: "tree link", ends: [link.a, link.b], bend });
}

/**
 * Returns the translucent disc of a clique, on an opaque one that hides the ends of the links.
 * @type {(figure: Figure, place: number) => Shape[]}
 */
function cliqueDiscShapes(figure, place) {
  const { scene, picture, theme, marks } = figure;
  const { accent } = scene.style;
  let disc = roundShape(marks[place], paintOf(accent, 0.25), paintOf(accent));
  if (isSelectedClique(figure, place)) {
    disc = roundShape(marks[place], paintOf(accent, 0.7), paintOf(theme.ink, 1, 2.5));
  }
  return [
    tagged(roundShape(marks[place], paintOf(theme.paper)), { role: "underlay", place }),
    tagged(disc, { role: "disc", place, name: picture.labels[place] }),
  ];
}
