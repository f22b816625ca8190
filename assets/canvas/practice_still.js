// The graph of a task for paper. figures/export/worksheet.py runs it without a browser.

import { contentOf, figureOf, fitOf } from "./figure.js";
import { fontInside, largestFont } from "./fitting.js";
import { graphShapes } from "./graph_shapes.js";
import { markedLook, markedScene } from "./practice_marks.js";
import { themeOf } from "./scene.js";

/** Half the width of a page. It grows until the labels fit. */
const PRINTED_PANE = { width: 400, height: 320 };
const PRINTED_FONT = 18;

/** @type {(data: { board: Board, marks: Marked[] }, ruler: Ruler) => Still} */
export function practiceStill({ board, marks }, ruler) {
  const { picture, style } = board,
    scene = markedScene(board, marks),
    theme = themeOf(style, false, style.smallestFont);
  const growth = Math.max(1, (style.smallestFont + 1) / fitOf(picture, style, PRINTED_PANE, ruler).font),
    pane = { width: growth * PRINTED_PANE.width, height: growth * PRINTED_PANE.height };
  // On paper there is no zoom, so the labels take the room that they have.
  const fit = fitOf(picture, style, pane, ruler),
    { points, widths } = fit;
  const room = Math.min(
    0.6 * largestFont(points, widths, style.nodeHeight),
    fontInside(points, widths, style.nodeHeight, pane),
  );
  const font = Math.max(fit.font, Math.min(PRINTED_FONT, room));
  const content = contentOf(scene, picture, markedLook(scene, [], [], null), theme);
  return { ...pane, shapes: graphShapes(figureOf(content, { ...fit, font }, ruler)) };
}
