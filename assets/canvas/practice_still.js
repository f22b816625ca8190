// Draws the graph of a task for a printed worksheet. explorer/figures/export/worksheet.py runs this without a browser.

import { contentOf, figureOf, fitOf } from "./figure.js";
import { fontInside, largestFont } from "./fitting.js";
import { graphShapes } from "./graph_shapes.js";
import { markedLook, markedScene } from "./practice_marks.js";
import { themeOf } from "./scene.js";

/** The usual size of the drawing, which is half the width of a page. It grows until the labels are legible. */
const PRINTED_PANE = { width: 400, height: 320 };
/** Labels grow up to this font size, and up to this share of the size at which they would touch. */
const PRINTED_FONT = 18;
const SHARE_OF_TOUCHING_FONT = 0.6;

/**
 * Returns the drawing of a task's given graph, together with some marked edges or cliques.
 * @type {(data: { board: Board, marks: Marked[] }, ruler: Ruler) => Still}
 */
export function practiceStill({ board, marks }, ruler) {
  const { picture, style } = board;
  const scene = markedScene(board, marks);
  const theme = themeOf(style, false, style.smallestFont);
  const content = contentOf(scene, picture, markedLook(scene, [], [], null), theme);
  const fit = printedFit(picture, style, ruler);
  return { ...fit.pane, shapes: graphShapes(figureOf(content, fit, ruler)) };
}

/**
 * Returns the pane, the positions of the nodes and the font size for paper.
 * There is no zoom on paper, so the labels take the room that they have.
 * @type {(picture: Picture, style: Style, ruler: Ruler) => Fit}
 */
function printedFit(picture, style, ruler) {
  const growth = Math.max(1, (style.smallestFont + 1) / fitOf(picture, style, PRINTED_PANE, ruler).font);
  const pane = { width: growth * PRINTED_PANE.width, height: growth * PRINTED_PANE.height };
  const fit = fitOf(picture, style, pane, ruler);
  const fontApart = SHARE_OF_TOUCHING_FONT * largestFont(fit.points, fit.widths, style.nodeHeight);
  const fontInPane = fontInside(fit.points, fit.widths, style.nodeHeight, pane);
  return { ...fit, font: Math.max(fit.font, Math.min(PRINTED_FONT, fontApart, fontInPane)) };
}
