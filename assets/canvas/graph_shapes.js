// Turns a graph whose parts have their positions (a figure) into a display list, for the screen and for exported files.
// From the bottom up, the list has regions, lines, nodes and texts. link_shapes.js makes the lines.
// A place is whatever is drawn as one node: a monomial, a disc for a whole sign type, or a stack of many alike ones.
// An edge is even if the product of its two monomials is a square. It is bold if it is new at this step or selected,
// and differing if only one of two compared graphs has it. `progress` runs from 0 to 1 while a step is animated.

import { treeShapes } from "./clique_tree.js";
import { conflictValueShapes, ghostShapes } from "./conflicts.js";
import { STACK_DEPTH } from "./courses.js";
import { outlineRound } from "./geometry.js";
import { KIND, hasKind } from "./keys.js";
import { linkShapes, missingEdgeShapes } from "./link_shapes.js";
import { diamondShapes } from "./means.js";
import { grown, paintOf, pathShape, roundShape, tagged, textShape } from "./shapes.js";

/** The tints of sign types are light in either theme, so the text on them is always dark. */
const INK_ON_TINTS = "#101418";
/** The opacity of the fill of a clique's outline, where few of them overlap. */
const USUAL_HULL_OPACITY = 0.075;
/** The shading of a fully joined sign type reaches this many pixels beyond its nodes. */
const SHADING_MARGIN = 4;
/** A stack has this many layers behind its front one. */
const LAYERS_BEHIND = 3;
/** The opacity of the green in a place that holds even edges, and the same while something else is selected. */
export const EVEN_FILL_OPACITY = 0.36;
const FADED_EVEN_FILL_OPACITY = 0.16;
/** A node up to this height gets a thinner ring when it is highlighted. */
const SMALL_MARK = 12;

/**
 * Returns all shapes of a figure, in the order in which they are painted.
 * @type {(figure: Figure) => Shape[]}
 */
export function graphShapes(figure) {
  const { picture, theme, labels, badges } = figure;
  if (picture.tree) return [...treeShapes(figure, picture.tree), ...counterShapes(figure)];
  const missingEdge = missingEdgeShapes(figure);
  return [
    ...shadingShapes(figure),
    ...hullShapes(figure),
    ...linkShapes(figure),
    ...ghostShapes(figure),
    ...missingEdge.stubs,
    ...placeShapes(figure),
    ...diamondShapes(figure),
    ...labels.map((label) => labelShape(figure, label)),
    ...badges.map((badge) => textShape(badge, badge.text, badge.size, theme.ink, { halo: theme.node })),
    ...counterShapes(figure),
    ...conflictValueShapes(figure),
    ...missingEdge.words,
  ];
}

/**
 * Returns a translucent polygon with a stronger rim of the same colour.
 * @type {(outline: Point[], colour: string, opacity: number, rimWidth: number) => Shape}
 */
function regionShape(outline, colour, opacity, rimWidth) {
  return pathShape(outline, paintOf(colour, 0.7, rimWidth), paintOf(colour, opacity));
}

/**
 * Returns a green region round each large sign type whose monomials are all joined. It stands for those edges.
 * @type {(figure: Figure) => Shape[]}
 */
function shadingShapes({ scene, marks, shadedSignTypes }) {
  return [...shadedSignTypes.values()].map((places) => {
    const ownMarks = places.map((place) => marks[place]);
    const region = regionShape(outlineRound(ownMarks, SHADING_MARGIN), scene.style.even, 0.2, 1.5);
    return tagged(region, { role: "all joined" });
  });
}

/**
 * Returns a region for each clique that has an outline (a hull). That of the selected clique is stronger.
 * @type {(figure: Figure) => Shape[]}
 */
function hullShapes({ scene, look, hulls }) {
  const { accent } = scene.style;
  const opacity = hullOpacity(scene, look);
  return hulls.map(({ outline, isChosen }) => {
    if (isChosen) return tagged(regionShape(outline, accent, 0.25, 2), { role: "chosen hull" });
    // A paler hull also has a thinner rim.
    return tagged(regionShape(outline, accent, opacity, 9 * opacity), { role: "hull" });
  });
}

/**
 * Returns the opacity of an unselected hull. The more cliques the average variable lies in, the paler each must be.
 * @type {(scene: Scene, look: Look) => number}
 */
function hullOpacity(scene, look) {
  if (!scene.isOfVariables) return USUAL_HULL_OPACITY;
  const memberships = scene.cliquesAt(look.step).reduce((sum, clique) => sum + clique.length, 0);
  const cliquesPerVariable = memberships / scene.nodeCount;
  const opacityOfAll = look.clique ? 0.1 : 0.2;
  return Math.min(USUAL_HULL_OPACITY, opacityOfAll / cliquesPerVariable);
}

/**
 * Returns the shapes of all places, without their labels.
 * @type {(figure: Figure) => Shape[]}
 */
function placeShapes(figure) {
  const { scene, picture, marks, theme, tallies, lit } = figure;
  /** @type {Map<number, Tally>} */
  const evenEdgesInside = new Map();
  const linked = new Set();
  for (const tally of tallies) {
    const { a, b, edges } = tally.link;
    linked.add(a).add(b);
    if (a === b && !scene.isOfVariables && !scene.isOdd(edges[0])) evenEdgesInside.set(a, tally);
  }
  return marks.flatMap((mark, place) => {
    const name = picture.labels[place];
    const isSingleDot = !mark.isBox && picture.members[place].length === 1;
    // While other nodes have edges, a dot that has none yet is only a pale spot.
    if (isSingleDot && linked.size > 0 && !linked.has(place) && !lit.has(place)) {
      return tagged(roundShape(mark, paintOf(theme.grid)), { role: "waiting vertex", place, name });
    }
    if (isAbsent(figure, place)) {
      const outline = roundShape(mark, paintOf(theme.paper), paintOf(theme.grid));
      return tagged(outline, { role: "absent vertex", place, name });
    }
    const inner = evenEdgesInside.get(place);
    return [...bodyShapes(figure, place, inner), ...ringShapes(figure, place, inner)];
  });
}

/**
 * Returns whether a place has no node left: all are eliminated, or only the other graph of a comparison has them.
 * @type {(figure: Figure, place: number) => boolean}
 */
const isAbsent = ({ picture, look }, place) => picture.members[place].every((node) => look.gone.has(node));

/**
 * Returns the box, dot or disc of a place, in several layers if it is a stack.
 * It has the tint of its sign type if the user asked for that. Otherwise it is green if it holds even edges.
 * @param {Figure} figure
 * @param {number} place
 * @param {Tally} [inner] The even edges inside the place, if it has some.
 * @returns {Shape[]}
 */
function bodyShapes({ scene, picture, marks, theme, look, lit, isTinted }, place, inner) {
  const { style } = scene;
  const mark = marks[place];
  const rim = paintOf(theme.border);
  if (inner) rim.colour = style.even;
  let colour = mark.isBox ? theme.node : theme.grid;
  if (isTinted) colour = style.tints[scene.signs[picture.members[place][0]] % style.tints.length];
  let greenOpacity = EVEN_FILL_OPACITY;
  if (look.isSelecting && !lit.has(place)) greenOpacity = FADED_EVEN_FILL_OPACITY;
  const deepestLayer = picture.copies[place] > 1 ? LAYERS_BEHIND : 0;
  const shapes = [];
  for (let depth = deepestLayer; depth >= 0; depth--) {
    const offset = (STACK_DEPTH * depth) / LAYERS_BEHIND;
    const layer = { ...mark, x: mark.x + offset, y: mark.y - offset };
    if (inner && !isTinted) {
      // The green is translucent, so an opaque layer hides the lines under it.
      shapes.push(tagged(roundShape(layer, paintOf(theme.paper)), { role: "underlay", place }));
      shapes.push(tagged(roundShape(layer, paintOf(style.even, greenOpacity), rim), { role: "even vertex", place }));
    } else {
      shapes.push(tagged(roundShape(layer, paintOf(colour), rim), { role: "vertex", place }));
    }
  }
  tagged(shapes[shapes.length - 1], { name: picture.labels[place] });
  return shapes;
}

/**
 * Returns the rings round a place. If bold edges lie inside it, one ring is drawn as those edges would be.
 * If the place is highlighted, another has the colour of the selection.
 * @param {Figure} figure
 * @param {number} place
 * @param {Tally} [inner] The even edges inside the place, if it has some.
 * @returns {Shape[]}
 */
function ringShapes({ scene, marks, look, lit, progress }, place, inner) {
  const { style } = scene;
  const mark = marks[place];
  const isLit = lit.has(place);
  /** @type {Shape[]} */
  const shapes = [];
  /** @type {(role: string, margin: number, paint: Paint) => void} */
  function addRing(role, margin, paint) {
    shapes.push(tagged(roundShape(grown(mark, margin), null, paint), { role, place }));
  }
  const isInSelectedClique = isLit && look.clique;
  if (inner?.bold && !isInSelectedClique) {
    const dashes = style.dashes[scene.edges.origin[inner.boldEdge]].map((length) => 2.5 * length);
    if (look.differing?.has(inner.boldEdge)) addRing("differing rim", 3, paintOf(style.differing, 0.45, 8));
    addRing("bold rim", 1, paintOf(style.even, progress, 3.5, dashes));
  }
  if (isLit) {
    const marginForOtherRings = shapes.length ? 4 : 0;
    const width = mark.height > SMALL_MARK ? 3 : 2;
    addRing("chosen rim", marginForOtherRings, paintOf(style.accent, 1, width));
  }
  return shapes;
}

/**
 * Returns the text of a label. A name beside its node has a halo, which hides the lines under it.
 * The count in a disc is bold, so that it is not taken for the monomial 1.
 * @type {(figure: Figure, label: Label) => Shape}
 */
function labelShape(figure, label) {
  const { theme, picture, marks } = figure;
  const { place, text, size, isCount = false } = label;
  const isInsideMark = marks[place].x === label.x && marks[place].y === label.y;
  let colour = theme.ink;
  if (isAbsent(figure, place)) colour = theme.border;
  else if (isInsideMark && figure.isTinted) colour = INK_ON_TINTS;
  const halo = isInsideMark ? "" : theme.paper;
  if (isCount) return tagged(textShape(label, text, size, colour, { halo, isBold: true }), { role: "count", place });
  // The label of a stack has words in it.
  const isFormula = picture.copies[place] === 1;
  return tagged(textShape(label, text, size, colour, { halo, isFormula }), { role: "vertex label", place });
}

/**
 * Returns the box and the text of the counter of nodes that have no edge, if the figure has one.
 * @type {(figure: Figure) => Shape[]}
 */
function counterShapes({ counter, picture, look, theme, scene }) {
  if (!counter) return [];
  const isLit = hasKind(look.select, KIND.counter) || picture.unlinked.some((node) => look.nodes.has(node));
  let rim = paintOf(theme.border);
  if (isLit) rim = paintOf(scene.style.accent, 1, 3);
  return [roundShape(counter, paintOf(theme.grid), rim), textShape(counter, counter.text, counter.size, theme.ink)];
}
