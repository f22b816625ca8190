// The key to colours and line styles, for the graph and the matrix at once.

import { conflictCellShape } from "./conflicts.js";
import { cellShapes } from "./matrix_shapes.js";
import { diamondShape } from "./means.js";
import { ORIGIN } from "./scene.js";
import { boxShape, paintOf, pathShape, squareAt, textShape } from "./shapes.js";

/** @typedef {Still & { text: string }} Entry A swatch, and what it means. */

const SWATCH_HEIGHT = 16,
  LINE = [
    { x: 4, y: 8 },
    { x: 22, y: 8 },
  ],
  DISC = squareAt(9, 8, 15);

/**
 * Only what is in these figures.
 * @type {(figures: Figure[], hasMatrix: boolean) => Entry[]}
 */
export function legendEntries(figures, hasMatrix) {
  const entries = new Map(
    figures
      .flatMap((figure) => (figure.picture.tree ? treeEntries(figure) : entriesOf(figure, hasMatrix)))
      .map((entry) => [entry.text, entry]),
  );
  return [...entries.values()];
}

/** @type {(figure: Figure) => Entry[]} */
function treeEntries({ scene: { style }, theme }) {
  const disc = boxShape(DISC, paintOf(style.accent, 0.25), paintOf(style.accent), true),
    count = textShape(DISC, "n", 12, theme.ink, { isBold: true }),
    link = pathShape(LINE, paintOf(theme.border, 1, 3));
  return [
    { text: "clique of n variables", width: 19, height: SWATCH_HEIGHT, shapes: [disc, count] },
    { text: "shared variables: wider for more", width: 27, height: SWATCH_HEIGHT, shapes: [link] },
  ];
}

/** @type {(figure: Figure, hasMatrix: boolean) => Entry[]} */
function entriesOf({ scene, look, theme, picture, solids, hulls, diamonds, tallies, labels }, hasMatrix) {
  const { style } = scene,
    { ink } = theme,
    parities = new Set();
  /** For each origin, one edge of each colour that it has. @type {Map<number, Map<string, number>>} */
  const origins = new Map();
  for (let e = 0; e < scene.count && scene.edges.step[e] <= look.step; e++) {
    const origin = scene.edges.origin[e];
    origins.set(origin, (origins.get(origin) ?? new Map()).set(scene.colour(e, theme), e));
    parities.add(scene.isOdd(e));
  }
  /** @type {Entry[]} */
  const entries = [];
  /** @type {(text: string, shapes: Shape[], cell: Shape[], width?: number) => void} */
  const add = (text, shapes, cell, width = 27) => {
    const shown = hasMatrix ? cell : [];
    entries.push({ text, width: shown.length ? 42 : width, height: SWATCH_HEIGHT, shapes: [...shapes, ...shown] });
  };
  /** @type {(text: string, paint: Paint, origin: number, isOdd?: boolean, width?: number) => void} */
  const addLine = (text, paint, origin, isOdd = false, width = 2) => {
    const line = pathShape(LINE, { ...paint, width, dashes: style.dashes[origin].map((length) => 2 * length) });
    const dot =
      isOdd && origin === ORIGIN.term && picture.level === "monomials"
        ? [boxShape(squareAt(13, 8, 7), paint, null, true)]
        : [];
    add(text, [line, ...dot], cellShapes(34, 8, 14, paint, isOdd, origin));
  };
  if (scene.isOfVariables) {
    if (origins.has(ORIGIN.term)) addLine("share a term", paintOf(ink), ORIGIN.term, false, 3);
    if (origins.has(ORIGIN.shared))
      addLine(style.origins[ORIGIN.shared], paintOf(style.plain, 0.6), ORIGIN.shared, false, 1.2);
    if (diamonds.length)
      add(
        "constraint only in the mean",
        [diamondShape(squareAt(9, 8, 13), paintOf(ink, 1, 0.8), paintOf(style.inMean))],
        [],
        19,
      );
  } else {
    const green = boxShape(DISC, paintOf(style.even, 0.36), paintOf(style.even), true),
      square = cellShapes(34, 8, 14, paintOf(style.even), false, ORIGIN.term);
    const count = textShape(DISC, "n", 12, ink, { isBold: true });
    if (labels.some((label) => label.isCount)) add("n monomials", [green, count], [], 19);
    if (parities.has(false) && picture.level === "monomials") addLine("even", paintOf(style.even), ORIGIN.term);
    else if (parities.has(false)) add("even", [green], square, 19);
    if (solids.size) add("all joined", [green], [], 19);
    if (parities.has(true)) addLine("odd", paintOf(style.odd), ORIGIN.term, true);
  }
  for (const [origin, edges] of [...origins]
    .filter(([origin]) => style.dashes[origin].length)
    .sort(([a], [b]) => a - b)) {
    const [[colour, e], other] = edges;
    addLine(style.origins[origin], paintOf(other ? ink : colour), origin, !other && scene.isOdd(e));
  }
  if (look.conflictCells?.some((cell) => cell.isGhost)) {
    const ghost = pathShape(LINE, paintOf(style.conflict, 1, 4, [0.1, 6]));
    add("missing, in a conflict", [ghost], [conflictCellShape(35, 8, 14, style.conflict, { isGhost: true })]);
  }
  if (hulls.length)
    add(
      "clique",
      [
        boxShape(
          { x: 12, y: 8, width: 22, height: 14 },
          paintOf(style.accent, 0.15),
          paintOf(style.accent, 0.7, 1),
          true,
        ),
      ],
      [],
    );
  const colours = new Set(tallies.filter((tally) => tally.bold).map((tally) => scene.colour(tally.boldEdge, theme)));
  const boldColour = colours.size === 1 ? [...colours][0] : ink,
    bold = pathShape(LINE, paintOf(boldColour, 1, 3.5));
  if (look.differing?.size) add("only on this side", [pathShape(LINE, paintOf(style.differing, 0.45, 8)), bold], []);
  else if (!look.differing && !look.isSelecting && colours.size) {
    add(
      "new",
      [pathShape(LINE, paintOf(boldColour, 0.2, 8)), bold],
      [boxShape(squareAt(35, 8, 14), paintOf(style.accent, 0.3))],
    );
  }
  return entries;
}
