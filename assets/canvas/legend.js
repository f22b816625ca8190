// Makes the legend, which explains the colours and line styles of the graph and of the matrix at once.
// Each entry is a small drawing with a few words. The drawing has a sample from the graph on its left and, if the
// matrix is shown, the matching cell on its right. Only what occurs in the figures gets an entry.
//
// An edge is even if the product of its two monomials is a square, and otherwise odd. The map of sign types draws all
// monomials with the same exponents mod 2 as one disc. A conflict is a set of missing edges that stand for one moment,
// and to which the solved blocks give different values. In the graph of the variables, an edge comes from a shared term
// or only from a shared constraint, and a constraint g ≥ 0 that fits no clique holds only in the mean: L(g) ≥ 0.

import { DOT_DASH, conflictCellShape, ghostsOf } from "./conflicts.js";
import { EVEN_FILL_OPACITY } from "./graph_shapes.js";
import { cellShapes } from "./matrix_shapes.js";
import { diamondShape } from "./means.js";
import { ORIGIN } from "./scene.js";
import { boxShape, paintOf, pathShape, roundShape, squareAt, textShape } from "./shapes.js";

export const SWATCH_HEIGHT = 16;
/** The width of an entry's drawing, by what it holds. */
export const SWATCH_WIDTHS = { disc: 19, line: 27, withCell: 42 };
/** Where the samples stand in that drawing. */
const SAMPLE_LINE = [
  { x: 4, y: 8 },
  { x: 22, y: 8 },
];
const SAMPLE_DISC = squareAt(9, 8, 15);
const SAMPLE_DOT = squareAt(13, 8, 7);
const SAMPLE_DIAMOND = squareAt(9, 8, 13);
const SAMPLE_HULL = { x: 12, y: 8, width: 22, height: 14 };
const SAMPLE_CELL = squareAt(34, 8, 14);
const SAMPLE_SHADED_CELL = squareAt(35, 8, 14);

/**
 * @typedef {object} Sample An entry of the legend, before it is known whether the matrix is shown.
 * @property {string} text
 * @property {Shape[]} inGraph
 * @property {Shape[]} [inMatrix]
 * @property {number} [width] The width of `inGraph`, if it is not that of a line.
 */

/**
 * Returns the entries for one figure, or for the two of a comparison. No text occurs twice.
 * @type {(figures: Figure[], hasMatrix: boolean) => LegendEntry[]}
 */
export function legendEntries(figures, hasMatrix) {
  const samplesByText = new Map(figures.flatMap(samplesOf).map((sample) => [sample.text, sample]));
  return [...samplesByText.values()].map(({ text, inGraph, inMatrix, width = SWATCH_WIDTHS.line }) => {
    if (!hasMatrix || !inMatrix) return { text, width, height: SWATCH_HEIGHT, shapes: inGraph };
    return { text, width: SWATCH_WIDTHS.withCell, height: SWATCH_HEIGHT, shapes: [...inGraph, ...inMatrix] };
  });
}

/**
 * Returns the samples for all that one figure shows, in the order of the legend.
 * @type {(figure: Figure) => Sample[]}
 */
function samplesOf(figure) {
  const { scene, picture, look, hulls } = figure;
  if (picture.tree) return cliqueTreeSamples(figure);
  const shown = shownEdgeKinds(figure);
  const samples = [];
  if (scene.isOfVariables) samples.push(...variableSamples(figure, shown));
  else samples.push(...monomialSamples(figure, shown));
  samples.push(...dashedSamples(figure, shown));
  if (ghostsOf(look).length) samples.push(ghostSample(scene.style));
  if (hulls.length) {
    const { accent } = scene.style;
    samples.push({
      text: "clique",
      inGraph: [roundShape(SAMPLE_HULL, paintOf(accent, 0.15), paintOf(accent, 0.7, 1))],
    });
  }
  return [...samples, ...boldSamples(figure)];
}

/**
 * @typedef {object} EdgeKinds The kinds of edges that a graph has at some step.
 * @property {boolean} hasEven
 * @property {boolean} hasOdd
 * @property {Map<number, Map<string, number>>} byOrigin For each origin, one edge of each colour that it occurs in.
 */

/** @type {(figure: Figure) => EdgeKinds} */
function shownEdgeKinds({ scene, look, theme }) {
  const kinds = { hasEven: false, hasOdd: false, byOrigin: new Map() };
  for (let edge = 0; edge < scene.edgeCount && scene.edges.step[edge] <= look.step; edge++) {
    const origin = scene.edges.origin[edge];
    if (!kinds.byOrigin.has(origin)) kinds.byOrigin.set(origin, new Map());
    kinds.byOrigin.get(origin).set(scene.colour(edge, theme), edge);
    if (scene.isOdd(edge)) kinds.hasOdd = true;
    else kinds.hasEven = true;
  }
  return kinds;
}

/**
 * Returns the sample of one kind of edge: its line, with the dashes of its origin, and its cell.
 * @param {Style} style
 * @param {string} text
 * @param {Paint} paint
 * @param {number} origin
 * @param {{ isOdd?: boolean, width?: number }} [options]
 * @returns {Sample}
 */
function edgeSample(style, text, paint, origin, { isOdd = false, width = 2 } = {}) {
  const dashes = style.dashes[origin].map((length) => 2 * length);
  return {
    text,
    inGraph: [pathShape(SAMPLE_LINE, { ...paint, width, dashes })],
    inMatrix: cellShapes(SAMPLE_CELL, paint, isOdd, origin),
  };
}

/**
 * Returns the samples for the discs and the links of a clique tree.
 * @type {(figure: Figure) => Sample[]}
 */
function cliqueTreeSamples({ scene, theme }) {
  const disc = roundShape(SAMPLE_DISC, paintOf(scene.style.accent, 0.25), paintOf(scene.style.accent));
  return [
    { text: "clique of n variables", inGraph: [disc, sampleCount(theme)], width: SWATCH_WIDTHS.disc },
    { text: "shared variables: wider for more", inGraph: [pathShape(SAMPLE_LINE, paintOf(theme.border, 1, 3))] },
  ];
}

/**
 * Returns the bold "n" that stands for the count inside a disc.
 * @type {(theme: Theme) => Shape}
 */
const sampleCount = (theme) => textShape(SAMPLE_DISC, "n", 12, theme.ink, { isBold: true });

/**
 * Returns the samples that only the variable graph has: its two kinds of solid edges, and its diamonds.
 * @type {(figure: Figure, shown: EdgeKinds) => Sample[]}
 */
function variableSamples({ scene, theme, diamonds }, { byOrigin }) {
  const { style } = scene;
  const samples = [];
  if (byOrigin.has(ORIGIN.term)) {
    samples.push(edgeSample(style, "share a term", paintOf(theme.ink), ORIGIN.term, { width: 3 }));
  }
  if (byOrigin.has(ORIGIN.shared)) {
    const grey = paintOf(style.plain, 0.6);
    samples.push(edgeSample(style, style.origins[ORIGIN.shared], grey, ORIGIN.shared, { width: 1.2 }));
  }
  if (diamonds.length) {
    const diamond = diamondShape(SAMPLE_DIAMOND, paintOf(theme.ink, 1, 0.8), paintOf(style.inMean));
    samples.push({ text: "constraint only in the mean", inGraph: [diamond], width: SWATCH_WIDTHS.disc });
  }
  return samples;
}

/**
 * Returns the samples that only a graph of monomials has: the count in a disc, even edges, shading and odd edges.
 * On the map of sign types, even edges lie inside the discs, so their sample is a green disc.
 * @type {(figure: Figure, shown: EdgeKinds) => Sample[]}
 */
function monomialSamples({ scene, picture, theme, labels, shadedSignTypes }, { hasEven, hasOdd }) {
  const { style } = scene;
  const isMap = picture.level === "map";
  const greenDisc = roundShape(SAMPLE_DISC, paintOf(style.even, EVEN_FILL_OPACITY), paintOf(style.even));
  const asDisc = { inGraph: [greenDisc], width: SWATCH_WIDTHS.disc };
  const samples = [];
  if (labels.some((label) => label.isCount)) {
    samples.push({ text: "n monomials", inGraph: [greenDisc, sampleCount(theme)], width: SWATCH_WIDTHS.disc });
  }
  if (hasEven) {
    const even = edgeSample(style, "even", paintOf(style.even), ORIGIN.term);
    if (isMap) Object.assign(even, asDisc);
    samples.push(even);
  }
  if (shadedSignTypes.size) samples.push({ text: "all joined", ...asDisc });
  if (hasOdd) {
    const odd = edgeSample(style, "odd", paintOf(style.odd), ORIGIN.term, { isOdd: true });
    if (!isMap) odd.inGraph.push(roundShape(SAMPLE_DOT, paintOf(style.odd)));
    samples.push(odd);
  }
  return samples;
}

/**
 * Returns a sample for each origin whose edges are dashed, such as chords.
 * It has the colour of those edges if they all have one, and otherwise that of text.
 * @type {(figure: Figure, shown: EdgeKinds) => Sample[]}
 */
function dashedSamples({ scene, theme }, { byOrigin }) {
  const { style } = scene;
  const dashed = [...byOrigin].filter(([origin]) => style.dashes[origin].length).sort(([a], [b]) => a - b);
  return dashed.map(([origin, edgesByColour]) => {
    const text = style.origins[origin];
    if (edgesByColour.size > 1) return edgeSample(style, text, paintOf(theme.ink), origin);
    const [[colour, edge]] = edgesByColour;
    return edgeSample(style, text, paintOf(colour), origin, { isOdd: scene.isOdd(edge) });
  });
}

/**
 * Returns the sample of an edge that is missing from a conflict of the solved relaxation.
 * @type {(style: Style) => Sample}
 */
function ghostSample(style) {
  const { x, y, width } = SAMPLE_SHADED_CELL;
  return {
    text: "missing, in a conflict",
    inGraph: [pathShape(SAMPLE_LINE, paintOf(style.conflict, 1, 4, [DOT_DASH, 6]))],
    inMatrix: [conflictCellShape(x, y, width, style.conflict, { isGhost: true })],
  };
}

/**
 * Returns the sample that says what bold lines mean, or none if there are none or they are just the selection.
 * In a comparison they are the edges that the other graph lacks, and otherwise they are the new edges.
 * @type {(figure: Figure) => Sample[]}
 */
function boldSamples({ scene, look, theme, tallies }) {
  const { style } = scene;
  const colours = new Set(tallies.filter((tally) => tally.bold).map((tally) => scene.colour(tally.boldEdge, theme)));
  let colour = theme.ink;
  if (colours.size === 1) colour = [...colours][0];
  const line = pathShape(SAMPLE_LINE, paintOf(colour, 1, 3.5));
  if (look.differing?.size) {
    const gold = pathShape(SAMPLE_LINE, paintOf(style.differing, 0.45, 8));
    return [{ text: "only on this side", inGraph: [gold, line] }];
  }
  if (look.differing || look.isSelecting || !colours.size) return [];
  const glow = pathShape(SAMPLE_LINE, paintOf(colour, 0.2, 8));
  return [{ text: "new", inGraph: [glow, line], inMatrix: [boxShape(SAMPLE_SHADED_CELL, paintOf(style.accent, 0.3))] }];
}
