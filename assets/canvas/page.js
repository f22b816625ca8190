// Composes a figure with captions, for an exported file. From the top down it has the problem's title, the step, the
// graph with its matrix, the legend, the strip of blocks, and the bound.
// A comparison has two graphs side by side and no matrix. Each graph, with the texts above and below it, is a column.

import { blockScale, blockSquares, blocksOf, blocksText } from "./blocks.js";
import { graphShapes } from "./graph_shapes.js";
import { SWATCH_HEIGHT, legendEntries } from "./legend.js";
import { boxShape, groupShape, paintOf, segmentShape, squareAt, textShape } from "./shapes.js";
import { grouped } from "./words.js";

/** The margin on either side of a column. All these measures are pixels. */
const PAGE_MARGIN = 12;
const TEXT_FONT = 13;
const HEADING_FONT = 16;
/** The distance between lines of text, in units of the font size. */
const LEADING = 1.4;
/** The height of a row of the legend, the gap between a sample and its words, and that between two entries. */
const LEGEND_ROW = 22;
const LEGEND_WORDS_GAP = 5;
const LEGEND_ENTRY_GAP = 18;
const STRIP_HEIGHT = 60;
/** This much of the strip's width is kept for its words. */
const STRIP_WORDS = 170;
/** The side of the largest sparse block's square is at most this. */
const LARGEST_BLOCK = 30;
/** Where the dense block's square starts, the room after it for the arrow, and the height of the arrow's axis. */
const DENSE_BLOCK_LEFT = 80;
const ARROW_ROOM = 30;
const STRIP_AXIS = 38;
/** The dense block's square is painted in this many translucent layers, which lets it fade out downwards. */
const FADING_LAYERS = 8;

/**
 * Returns the whole figure, on a background of the theme's paper colour.
 * @type {(columns: Column[], matrix: Still | null, ruler: Ruler) => Still}
 */
export function pageOf(columns, matrix, ruler) {
  const page = new PageWriter(columns, matrix, ruler);
  page.addTitles();
  page.addTexts(columns.map(({ figure }) => stepLine(figure)));
  page.addTexts(columns.map(({ name }) => name));
  page.addGraphs();
  page.addLegend();
  page.addBlocks();
  page.addTexts(columns.map(({ outcome }) => outcome));
  return page.finish();
}

/**
 * Returns the name of a figure's step, followed by its counts.
 * @type {(figure: Figure) => string}
 */
function stepLine({ scene, look }) {
  const { label, facts } = scene.steps[look.step];
  return `${label} · ${facts}`;
}

/** Fills a page from the top down. Each method adds its part below what is there. */
class PageWriter {
  /** @type {Shape[]} */
  shapes = [];
  /** Where the next part starts. */
  y = 6;

  /**
   * @param {Column[]} columns
   * @param {Still | null} matrix
   * @param {Ruler} ruler
   */
  constructor(columns, matrix, ruler) {
    this.figures = columns.map(({ figure }) => figure);
    this.matrix = matrix;
    this.ruler = ruler;
    this.theme = this.figures[0].theme;
    this.pane = this.figures[0].pane;
    this.columnWidth = this.pane.width + 2 * PAGE_MARGIN;
    this.width = columns.length * this.columnWidth;
    if (matrix) this.width += matrix.width + PAGE_MARGIN;
    /** The room for the texts of one column. Those of a single column also run under the matrix. */
    this.textWidth = this.width - 2 * PAGE_MARGIN;
    if (columns.length > 1) this.textWidth = this.pane.width;
  }

  /** @param {number} column */
  leftOf(column) {
    return PAGE_MARGIN + column * this.columnWidth;
  }

  /**
   * Adds one text to each column, in as many lines as it needs.
   * @type {(texts: string[], size?: number, width?: number) => void}
   */
  addTexts(texts, size = TEXT_FONT, width = this.textWidth) {
    const paragraphs = texts.map((text) => wrapped(text, width / size, this.ruler));
    const lineHeight = LEADING * size;
    for (const [column, lines] of paragraphs.entries()) {
      for (const [row, line] of lines.entries()) {
        const start = { x: this.leftOf(column), y: this.y + (row + 0.5) * lineHeight };
        this.shapes.push(textShape(start, line, size, this.theme.ink, { anchor: "start" }));
      }
    }
    this.y += lineHeight * Math.max(...paragraphs.map((lines) => lines.length)) + 2;
  }

  /** Adds the title of each column, or one across the page if they are the same. */
  addTitles() {
    const titles = this.figures.map(({ scene }) => scene.data.title);
    if (new Set(titles).size === 1) this.addTexts([titles[0]], HEADING_FONT, this.width - 2 * PAGE_MARGIN);
    else this.addTexts(titles, HEADING_FONT);
  }

  /** Adds the graphs, each cut off at its pane and with a rule between two, and the matrix on their right. */
  addGraphs() {
    const { shapes, pane, matrix, y } = this;
    const clip = { ...pane, x: pane.width / 2, y: pane.height / 2 };
    for (const [column, figure] of this.figures.entries()) {
      shapes.push(groupShape(this.leftOf(column), y, graphShapes(figure), clip));
      const x = column * this.columnWidth;
      if (column > 0) shapes.push(segmentShape({ x, y }, { x, y: y + pane.height }, paintOf(this.theme.grid)));
    }
    if (matrix) {
      const top = y + Math.max(0, pane.height - matrix.height) / 2;
      shapes.push(groupShape(this.columnWidth, top, matrix.shapes));
    }
    this.y += Math.max(pane.height, matrix?.height ?? 0) + 6;
  }

  /** Adds the legend, in as many rows as it needs. */
  addLegend() {
    let x = PAGE_MARGIN;
    for (const entry of legendEntries(this.figures, Boolean(this.matrix))) {
      const start = { x: entry.width + LEGEND_WORDS_GAP, y: SWATCH_HEIGHT / 2 };
      const length = start.x + TEXT_FONT * this.ruler(entry.text);
      if (x + length > this.width) {
        x = PAGE_MARGIN;
        this.y += LEGEND_ROW;
      }
      const words = textShape(start, entry.text, TEXT_FONT, this.theme.ink, { anchor: "start" });
      this.shapes.push(groupShape(x, this.y, [...entry.shapes, words]));
      x += length + LEGEND_ENTRY_GAP;
    }
    this.y += LEGEND_ROW + 4;
  }

  /** Adds each graph's strip of blocks, all on one scale. A variable graph gets a sentence on its cliques instead. */
  addBlocks() {
    const { figures } = this;
    if (figures[0].scene.isOfVariables) {
      this.addTexts(figures.map(({ scene }) => scene.describeCliques()));
      return;
    }
    const width = this.textWidth - STRIP_WORDS;
    const allBlocks = figures.map(({ scene, look }) => blocksOf(scene, look.step));
    const scale = blockScale(allBlocks, width, LARGEST_BLOCK);
    for (const [column, figure] of figures.entries()) {
      this.shapes.push(groupShape(this.leftOf(column), this.y, stripShapes(figure, width, scale, this.ruler)));
    }
    this.y += STRIP_HEIGHT + 4;
  }

  /** @returns {Still} */
  finish() {
    const { width } = this;
    const height = this.y + 4;
    const background = boxShape({ x: width / 2, y: height / 2, width, height }, paintOf(this.theme.paper));
    return { width, height, shapes: [background, ...this.shapes] };
  }
}

/**
 * Returns the lines of a text that is broken at its spaces, to a width that is given in units of the font size.
 * @type {(text: string, width: number, ruler: Ruler) => string[]}
 */
function wrapped(text, width, ruler) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const fitsLastLine = lines.length > 0 && ruler(`${lines.at(-1)} ${word}`) <= width;
    if (fitsLastLine) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/**
 * Returns the strip under a graph: the dense block, an arrow, and the blocks of the sparse order, all as squares.
 * @param {Figure} figure
 * @param {number} width The room for all squares together.
 * @param {number} scale The pixels for each row of a block.
 * @param {Ruler} ruler
 * @returns {Shape[]}
 */
function stripShapes(figure, width, scale, ruler) {
  const { scene, look, theme } = figure;
  const cliques = scene.cliquesAt(look.step);
  const { dense, squares, end } = blockSquares(blocksOf(scene, look.step), width, scale);
  const left = DENSE_BLOCK_LEFT + ARROW_ROOM + dense;
  const shapes = [
    ...denseBlockShapes(figure, dense),
    textShape({ x: left - ARROW_ROOM / 2, y: STRIP_AXIS }, "→", TEXT_FONT, theme.ink),
    textShape({ x: left, y: 10 }, blocksText(scene, look.step, true), TEXT_FONT, theme.ink, { anchor: "start" }),
  ];
  for (const [number, { left: offset, side, size }] of squares.entries()) {
    const square = squareAt(left + offset + side / 2, STRIP_AXIS, side);
    const opacity = cliques[number] === look.clique ? 0.9 : 0.45;
    shapes.push(boxShape(square, paintOf(scene.style.accent, opacity)));
    const hasRoomForSize = side > TEXT_FONT * Math.max(1, ruler(String(size)));
    if (hasRoomForSize) shapes.push(textShape(square, String(size), TEXT_FONT - 1, theme.ink));
  }
  const leftOut = cliques.length - squares.length;
  if (leftOut > 0) {
    const start = { x: left + end + 3, y: STRIP_AXIS };
    shapes.push(textShape(start, `+${grouped(leftOut)}`, TEXT_FONT, theme.ink, { anchor: "start" }));
  }
  return shapes;
}

/**
 * Returns the dense block's square, with its words on the left. A square that is too tall for the strip fades out.
 * @type {(figure: Figure, side: number) => Shape[]}
 */
function denseBlockShapes({ scene, theme }, side) {
  const x = DENSE_BLOCK_LEFT - 8;
  const shapes = [
    textShape({ x, y: 18 }, "One block", TEXT_FONT, theme.ink, { anchor: "end" }),
    textShape({ x, y: 35 }, `of ${grouped(scene.nodeCount)}`, TEXT_FONT, theme.ink, { anchor: "end" }),
  ];
  const top = Math.max(0, STRIP_HEIGHT - side) / 2;
  for (let layer = 0; layer < FADING_LAYERS; layer++) {
    let height = side;
    if (side > STRIP_HEIGHT) height = STRIP_HEIGHT * (1 - layer / (2 * FADING_LAYERS));
    const box = { x: DENSE_BLOCK_LEFT + side / 2, y: top + height / 2, width: side, height };
    shapes.push(boxShape(box, paintOf(theme.border, 0.075)));
  }
  return shapes;
}
