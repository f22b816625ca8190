// The cliques of variables as their tree. It takes the graph's place where their hulls would bury each other.

import { hullsBuryEachOther } from "./hulls.js";
import { straightCourse } from "./routing.js";
import { boxShape, paintOf, pathShape, tagged, textShape } from "./shapes.js";
import { forestLayout } from "./tree_layout.js";
import { counted } from "./words.js";

/** A band at the bottom stays free for the counter of unlinked variables. */
const COUNTER_BAND = 24;
const LARGEST_DISC = 22;

/** @type {WeakMap<Picture, { scene: import("./scene.js").Scene, tree: Picture | null }>} */
const trees = new WeakMap();

/**
 * The picture of the tree, if this step of a whole variable graph needs one. Its places are cliques.
 * @type {(scene: import("./scene.js").Scene, picture: Picture, view: View) => Picture | null}
 */
export function cliqueTreeOf(scene, picture, { step, focus }) {
  if (!scene.isOfVariables || !scene.steps[step].done || focus) return null;
  if (trees.get(picture)?.scene !== scene)
    trees.set(picture, { scene, tree: hullsBuryEachOther(scene, picture) ? treePicture(scene, picture) : null });
  return trees.get(picture)?.tree ?? null;
}

/**
 * The tree gives way to the graph if that was asked for, or if something in it is selected.
 * @type {(view: View, look: Look) => boolean}
 */
export const prefersTree = ({ level }, look) => level !== "monomials" && (!look.isSelecting || Boolean(look.clique));

/** @type {(scene: import("./scene.js").Scene, picture: Picture) => Picture} */
function treePicture(scene, { unlinked, frames: [{ width, height }] }) {
  const [cliques] = scene.data.cliques,
    aside = new Set(unlinked),
    numbers = [...cliques.keys()].filter((number) => !aside.has(cliques[number][0])),
    places = new Map(numbers.map((number, place) => [number, place]));
  const links = scene.data.cliqueLinks.map((ends) => {
    const [a, b] = ends.map((number) => places.get(number) ?? 0).sort((p, q) => p - q);
    return { a, b, shared: cliques[ends[0]].filter((node) => cliques[ends[1]].includes(node)).length };
  });
  const { points, spacing } = forestLayout(numbers.length, links, { width, height: height - COUNTER_BAND });
  return {
    level: "monomials",
    members: numbers.map((number) => cliques[number]),
    copies: numbers.map(() => 1),
    labels: numbers.map((number) => `clique ${number + 1}`),
    caption: `The model's ${counted(cliques.length, "clique")}, as their tree`,
    room: 0,
    frames: [{ width, height, unit: Math.min(LARGEST_DISC, 0.44 * spacing), points: points.map(({ x, y }) => [x, y]) }],
    unlinked,
    tree: { numbers, links },
  };
}

/**
 * A disc for each clique, larger for more variables, with their number inside where it fits.
 * @type {(content: Content, fit: Fit, ruler: Ruler) => { marks: Mark[], labels: Label[] }}
 */
export function cliqueDiscs({ picture: { members }, theme }, { points, unit, zoom }, ruler) {
  const largest = Math.min(1.5 * LARGEST_DISC, unit * zoom);
  const marks = members.map(({ length }, place) => {
    const side = 2 * largest * (0.6 + (0.4 * length) / members[0].length);
    return { ...points[place], width: side, height: side, isBox: false };
  });
  const labels = marks.map((mark, place) => {
    const size = Math.max(theme.smallest, Math.floor(0.42 * mark.height));
    return { ...mark, place, size, text: String(members[place].length), isCount: true };
  });
  return { marks, labels: labels.filter(({ text, size, width }) => size * Math.max(1, ruler(text)) < width) };
}

/** The course of a link of the tree. @type {(figure: Figure, link: TreeLink) => Course} */
export const treeCourseOf = ({ router, marks, isMoving }, { a, b }) =>
  isMoving ? straightCourse(marks[a], marks[b]) : router.courseBetween(a, b);

/** A link is wider the more variables its cliques share. @type {(figure: Figure, tree: Tree) => Shape[]} */
export function treeShapes(figure, { links }) {
  const { scene, picture, look, theme, marks, labels } = figure,
    { accent } = scene.style,
    widest = Math.min(7, 0.25 * marks[0].width);
  const isChosen = (/** @type {number} */ place) => picture.members[place] === look.clique;
  const lines = links.map((link) => {
    const { points, bend } = treeCourseOf(figure, link),
      paint = paintOf(theme.border, 1, 1 + (widest * link.shared) / picture.members[0].length);
    if (isChosen(link.a) || isChosen(link.b)) paint.colour = accent;
    return tagged(pathShape(points, paint), { role: "tree link", ends: [link.a, link.b], bend });
  });
  const discs = marks.flatMap((mark, place) => {
    const [wash, rim] = isChosen(place) ? [0.7, paintOf(theme.ink, 1, 2.5)] : [0.25, paintOf(accent)];
    return [
      tagged(boxShape(mark, paintOf(theme.paper), null, true), { role: "underlay", place }),
      tagged(boxShape(mark, paintOf(accent, wash), rim, true), { role: "disc", place, name: picture.labels[place] }),
    ];
  });
  const counts = labels.map((label) =>
    tagged(textShape(label, label.text, label.size, theme.ink, { isBold: true }), {
      role: "count",
      place: label.place,
    }),
  );
  return [...lines, ...discs, ...counts];
}
