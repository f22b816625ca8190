// A figure for a file: the problem above, then the graph with its matrix, or two graphs side by side, then the blocks.

import { blockScale, blockSquares, blocksOf, blocksText } from "./blocks.js";
import { graphShapes } from "./graph_shapes.js";
import { legendEntries } from "./legend.js";
import { boxShape, groupShape, paintOf, pathShape, squareAt, textShape } from "./shapes.js";
import { grouped } from "./words.js";

const MARGIN = 12,
  TEXT = 13,
  HEADING = 16,
  ROW = 22,
  STRIP = 60,
  STRIP_WORDS = 170,
  LARGEST_BLOCK = 30;

/** @typedef {{ figure: Figure, name: string, outcome: string }} Column A graph, with a line above it and one below. */

/** @type {(columns: Column[], matrix: Still | null, ruler: Ruler) => Still} */
export function pageOf(columns, matrix, ruler) {
  const [
      {
        figure: { theme, pane },
      },
    ] = columns,
    pitch = pane.width + 2 * MARGIN;
  const width = columns.length * pitch + (matrix ? matrix.width + MARGIN : 0),
    room = columns.length > 1 ? pane.width : width - 2 * MARGIN;
  /** @type {Shape[]} */
  const shapes = [];
  let y = 6;
  /** A text under each other in each column, wrapped. @type {(texts: string[], size: number, width?: number) => void} */
  const write = (texts, size, width = room) => {
    const blocks = texts.map((text) => wrapped(text, width / size, ruler)),
      leading = 1.4 * size;
    blocks.forEach((lines, side) =>
      lines.forEach((line, row) => {
        shapes.push(
          textShape({ x: MARGIN + side * pitch, y: y + (row + 0.5) * leading }, line, size, theme.ink, {
            anchor: "start",
          }),
        );
      }),
    );
    y += leading * Math.max(...blocks.map((lines) => lines.length)) + 2;
  };
  const titles = columns.map(({ figure }) => figure.scene.data.title);
  if (new Set(titles).size === 1) write(titles.slice(0, 1), HEADING, width - 2 * MARGIN);
  else write(titles, HEADING);
  write(
    columns.map(({ figure: { scene, look } }) => `${scene.steps[look.step].label} · ${scene.steps[look.step].facts}`),
    TEXT,
  );
  write(
    columns.map(({ name }) => name),
    TEXT,
  );
  columns.forEach(({ figure }, side) => {
    shapes.push(
      groupShape(MARGIN + side * pitch, y, graphShapes(figure), { ...pane, x: pane.width / 2, y: pane.height / 2 }),
    );
    if (side)
      shapes.push(
        pathShape(
          [y, y + pane.height].map((end) => ({ x: side * pitch, y: end })),
          paintOf(theme.grid),
        ),
      );
  });
  if (matrix) shapes.push(groupShape(pitch, y + Math.max(0, pane.height - matrix.height) / 2, matrix.shapes));
  y += Math.max(pane.height, matrix?.height ?? 0) + 6;

  let x = MARGIN;
  for (const entry of legendEntries(
    columns.map(({ figure }) => figure),
    Boolean(matrix),
  )) {
    const length = entry.width + 5 + TEXT * ruler(entry.text);
    if (x + length > width) [x, y] = [MARGIN, y + ROW];
    shapes.push(
      groupShape(x, y, [
        ...entry.shapes,
        textShape({ x: entry.width + 5, y: 8 }, entry.text, TEXT, theme.ink, { anchor: "start" }),
      ]),
    );
    x += length + 18;
  }
  y += ROW + 4;
  if (columns[0].figure.scene.isOfVariables)
    write(
      columns.map(({ figure }) => figure.scene.describeCliques()),
      TEXT,
    );
  else {
    const scale = blockScale(
      columns.map(({ figure }) => blocksOf(figure.scene, figure.look.step)),
      room - STRIP_WORDS,
      LARGEST_BLOCK,
    );
    columns.forEach(({ figure }, side) =>
      shapes.push(groupShape(MARGIN + side * pitch, y, stripShapes(figure, room - STRIP_WORDS, scale, ruler))),
    );
    y += STRIP + 4;
  }
  write(
    columns.map(({ outcome }) => outcome),
    TEXT,
  );
  const height = y + 4;
  return {
    width,
    height,
    shapes: [boxShape({ x: width / 2, y: height / 2, width, height }, paintOf(theme.paper)), ...shapes],
  };
}

/** @type {(text: string, width: number, ruler: Ruler) => string[]} */
function wrapped(text, width, ruler) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    if (lines.length && ruler(`${lines.at(-1)} ${word}`) <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/**
 * The dense block and those of the sparse order, as squares on one scale. A dense one too tall for the strip fades out.
 * @type {(figure: Figure, width: number, scale: number, ruler: Ruler) => Shape[]}
 */
function stripShapes({ scene, look, theme: { ink, border } }, width, scale, ruler) {
  const cliques = scene.cliquesAt(look.step),
    blocks = blocksOf(scene, look.step),
    { sizes } = blocks,
    middle = 38,
    fades = 8;
  const { dense, squares, end } = blockSquares(blocks, width, scale),
    left = 110 + dense;
  const shapes = ["One block", `of ${grouped(scene.size)}`].map((text, row) =>
    textShape({ x: 72, y: 18 + 17 * row }, text, TEXT, ink, { anchor: "end" }),
  );
  for (let layer = 0; layer < fades; layer++) {
    const height = dense > STRIP ? STRIP * (1 - layer / (2 * fades)) : dense;
    shapes.push(
      boxShape(
        { x: 80 + dense / 2, y: Math.max(0, STRIP - dense) / 2 + height / 2, width: dense, height },
        paintOf(border, 0.075),
      ),
    );
  }
  shapes.push(
    textShape({ x: left - 15, y: middle }, "→", TEXT, ink),
    textShape({ x: left, y: 10 }, blocksText(scene, look.step, true), TEXT, ink, { anchor: "start" }),
  );
  squares.forEach(({ left: offset, side, size }, number) => {
    const square = squareAt(left + offset + side / 2, middle, side);
    shapes.push(boxShape(square, paintOf(scene.style.accent, cliques[number] === look.clique ? 0.9 : 0.45)));
    if (side > TEXT * Math.max(1, ruler(String(size)))) shapes.push(textShape(square, String(size), 12, ink));
  });
  if (squares.length < sizes.length)
    shapes.push(
      textShape({ x: left + end + 3, y: middle }, `+${grouped(sizes.length - squares.length)}`, TEXT, ink, {
        anchor: "start",
      }),
    );
  return shapes;
}
