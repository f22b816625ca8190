// Draws a view of a graph without a browser, for the SVG, TikZ and Beamer exports. The result is a still: a list of
// shapes with its size (see shapes.js). explorer/figures/export/drawings.py runs this file in QuickJS, so neither it
// nor anything that it imports may use the DOM or locales.
// A column is one graph with its captions, of which a comparison has two. A panel is a graph or a matrix without any.

import { BareFrame } from "./bare.js";
import { cliqueTreeOf, prefersTree } from "./clique_tree.js";
import { Comparison } from "./comparison.js";
import { draggedFit, fingerprintOf } from "./dragging.js";
import { contentOf, figureOf, fitOf, isLegible } from "./figure.js";
import { pictureFor } from "./fitting.js";
import { graphShapes } from "./graph_shapes.js";
import { lookAt } from "./look.js";
import { gridOf, rowsOf, sortingOf } from "./matrix_grid.js";
import { matrixShapes } from "./matrix_shapes.js";
import { pageOf } from "./page.js";
import { Scene, themeOf } from "./scene.js";

/** The side of the matrix in a figure with captions, in pixels. */
const MATRIX_SIDE = 300;
/** To make the monomials legible, a graph is enlarged by at most this factor. */
const MOST_GROWTH = 2;
/** If that would not suffice, its nodes are dots, and it is enlarged by this factor. */
const GROWTH_FOR_DOTS = 1.4;
/** Without captions a matrix is larger, and it grows further so that up to so many rows have their names. */
const BARE_MATRIX_SIDE = 420;
const MOST_NAMED_ROWS = 50;
/** The names beside such a matrix take about the room of this many rows. */
const ROWS_FOR_NAMES = 10;
/** With few rows, those names are as large as the ones in the graph beside it. */
const FEW_ROWS = 15;
const FONT_OF_FEW_ROWS = 18;

/**
 * @typedef {object} StillData What drawings.py sends.
 * @property {SceneData} scene The graph.
 * @property {Sheet} sheet Its layouts.
 * @property {View} view
 * @property {Note | null} note The explanation of the selection, which may name more to highlight.
 * @property {PinData | null} pin The graph to compare it with.
 * @property {string[]} outcomes For each sparse order, a line on its blocks and its bound.
 * @property {"graph" | "matrix" | ""} only The one part to draw, with no captions, or "" for the whole figure.
 */

/**
 * Returns the figure of the view's step.
 * @type {(data: StillData, ruler: Ruler) => Still}
 */
export function stillOf(data, ruler) {
  const painter = new Painter(data, ruler);
  const columns = painter.columnsAt(data.view, data.note);
  if (data.only) {
    const panels = painter.panelsOf(columns, [data.only]);
    const frame = new BareFrame(ruler);
    frame.measure(panels);
    return frame.stillOf(panels);
  }
  if (data.pin) return pageOf(columns, null, ruler);
  return pageOf(columns, painter.captionedMatrixOf(columns[0].figure), ruler);
}

/**
 * Paints a slide for each step at which the stepper stops, and hands its title and its panels to `take`.
 * Returns the frame that all slides share, with an empty group for each panel.
 * Slides are handed over one by one, since QuickJS has no room for many large ones.
 * @type {(data: StillData, ruler: Ruler, take: (slide: { title: string, panels: Shape[][] }) => void) => Still}
 */
export function paintSlides(data, ruler, take) {
  const { graph, stops, steps } = data.scene;
  const painter = new Painter(data, ruler);
  const frame = new BareFrame(ruler);
  for (const { label, step } of stops.filter((stop) => stop.graph === graph)) {
    const columns = painter.columnsAt({ ...data.view, step, select: "" }, null);
    const panels = painter.panelsOf(columns, partsOfSlide(data));
    frame.measure(panels);
    take({ title: `${label} · ${steps[step].facts}`, panels });
  }
  return frame.stillOf();
}

/**
 * Returns the names of the parts that a slide shows for each graph.
 * @type {(data: StillData) => string[]}
 */
function partsOfSlide({ only, pin }) {
  if (only) return [only];
  if (pin) return ["graph"];
  return ["graph", "matrix"];
}

/** Draws the steps of one graph, and holds what is the same at all of them. */
class Painter {
  /**
   * @param {StillData} data
   * @param {Ruler} ruler
   */
  constructor(data, ruler) {
    const { style } = data.scene;
    this.data = data;
    this.ruler = ruler;
    this.scene = new Scene(data.scene);
    this.theme = themeOf(style, false, style.smallestFont);
    this.comparison = data.pin && new Comparison(this.scene, data.pin);
    /** @type {(monomials: Picture) => boolean} */
    const fits = (monomials) => isLegible(monomials, style, monomials.frames[0], ruler, style.smallestFont);
    this.picture = pictureFor(data.sheet, data.view.level, fits);
    this.fit = this.fitFor(this.picture);
  }

  /**
   * Returns the positions of a picture's nodes, with the dragged ones moved.
   * A file can have any size, so where monomials would be too small to read, the pane grows.
   * @type {(picture: Picture) => Fit}
   */
  fitFor(picture) {
    const { style } = this.scene;
    const { width, height } = picture.frames[0];
    let fit = fitOf(picture, style, { width, height }, this.ruler);
    if (picture.level !== "map" && !picture.tree && fit.font < style.smallestFont) {
      // A tenth of a pixel more allows for rounding.
      const needed = (style.smallestFont + 0.1) / fit.font;
      const growth = needed <= MOST_GROWTH ? needed : GROWTH_FOR_DOTS;
      fit = fitOf(picture, style, { width: growth * width, height: growth * height }, this.ruler);
    }
    return draggedFit(fit, fingerprintOf(picture), this.data.view.dragged);
  }

  /**
   * Returns the column of the graph in a view, or in a comparison those of the pinned and of the current graph.
   * @type {(view: View, note: Note | null) => Column[]}
   */
  columnsAt(view, note) {
    const { comparison, theme, ruler } = this;
    if (!comparison) return [this.singleColumnAt(view, note)];
    const looks = comparison.looksAt(view, note);
    return comparison.picturesOf(this.picture).map((picture, side) => {
      const content = contentOf(comparison.scenes[side], picture, looks[side], theme, view.isTinted);
      const outcome = comparison.outcomeOf(side, looks[side]);
      return { figure: figureOf(content, this.fit, ruler), name: comparison.names[side], outcome };
    });
  }

  /**
   * Returns the column of a graph that stands alone. It shows the clique tree where the screen would.
   * @type {(view: View, note: Note | null) => Column}
   */
  singleColumnAt(view, note) {
    const { scene, theme, ruler } = this;
    const look = lookAt(scene, view.step, view.select, note);
    let { picture, fit } = this;
    const tree = cliqueTreeOf(scene, picture, view);
    if (tree && prefersTree(view, look)) {
      picture = tree;
      fit = this.fitFor(tree);
    }
    const figure = figureOf(contentOf(scene, picture, look, theme, view.isTinted), fit, ruler);
    const { k, done } = scene.steps[view.step];
    let outcome = "";
    if (done) outcome = this.data.outcomes[k - 1] ?? "";
    return { figure, name: picture.caption, outcome };
  }

  /**
   * Returns the shapes of each named part ("graph" or "matrix") of each column.
   * @type {(columns: Column[], parts: string[]) => Shape[][]}
   */
  panelsOf(columns, parts) {
    const panels = [];
    for (const { figure } of columns) {
      for (const part of parts) {
        if (part === "graph") panels.push(graphShapes(figure));
        else panels.push(this.bareMatrixOf(figure).shapes);
      }
    }
    return panels;
  }

  /**
   * Returns the matrix for a figure with captions.
   * @type {(figure: Figure) => Still}
   */
  captionedMatrixOf(figure) {
    return this.matrixOf(figure, this.rowsShownIn(figure), MATRIX_SIDE, this.theme.smallest);
  }

  /**
   * Returns the matrix for a figure without captions, in a size that suits its number of rows.
   * @type {(figure: Figure) => Still}
   */
  bareMatrixOf(figure) {
    const { smallest } = this.theme;
    const rows = this.rowsShownIn(figure);
    if (rows.length > MOST_NAMED_ROWS) return this.matrixOf(figure, rows, MATRIX_SIDE, smallest);
    const side = Math.max(BARE_MATRIX_SIDE, smallest * (rows.length + ROWS_FOR_NAMES));
    const font = rows.length <= FEW_ROWS ? FONT_OF_FEW_ROWS : smallest;
    return this.matrixOf(figure, rows, side, font);
  }

  /**
   * Returns the nodes that a figure shows or counts, in the order of the matrix's rows.
   * @type {(figure: Figure) => number[]}
   */
  rowsShownIn({ scene, look, picture }) {
    const shown = new Set([...picture.members.flat(), ...picture.unlinked]);
    const sorting = sortingOf(scene, this.data.view.sorting);
    return rowsOf(scene, sorting, scene.steps[look.step].k).filter((node) => shown.has(node));
  }

  /** @type {(figure: Figure, rows: number[], side: number, smallestFont: number) => Still} */
  matrixOf({ scene, look, theme }, rows, side, smallestFont) {
    const pane = { width: side, height: side };
    const grid = gridOf(scene, rows, { row: 0, column: 0, span: rows.length }, pane, smallestFont, this.ruler);
    return { ...pane, shapes: matrixShapes(scene, look, theme, grid) };
  }
}
