// The display lists of a view, made without a browser. figures/export/drawings.py runs it for SVG, TikZ and Beamer.

import { BareFrame } from "./bare.js";
import { cliqueTreeOf, prefersTree } from "./clique_tree.js";
import { Comparison } from "./comparison.js";
import { draggedFit, fingerprintOf } from "./dragging.js";
import { contentOf, figureOf, fitOf, isLegible } from "./figure.js";
import { pictureFor } from "./fitting.js";
import { graphShapes } from "./graph_shapes.js";
import { lookAt } from "./look.js";
import { gridOf, matrixShapes, rowsOf, sortingOf } from "./matrix_shapes.js";
import { pageOf } from "./page.js";
import { Scene, themeOf } from "./scene.js";

const MATRIX_SIDE = 300,
  MOST_GROWTH = 2,
  GROWTH_FOR_DOTS = 1.4;
/** Without a page round it, a matrix is larger, and grows so that up to so many rows have their names. */
const BARE_MATRIX_SIDE = 420,
  MOST_NAMED_ROWS = 50;
/** With few rows, its names are as large as those in the graph beside it. */
const FEW_ROWS = 15,
  FONT_OF_FEW_ROWS = 18;

/**
 * @typedef {object} StillData
 * @property {SceneData} scene
 * @property {Sheet} sheet
 * @property {View} view
 * @property {Note | null} note
 * @property {PinData | null} pin
 * @property {string[]} outcomes
 * @property {"graph" | "matrix" | ""} only The one part to draw, with no captions.
 */

/** The figure of the view's step. @type {(data: StillData, ruler: Ruler) => Still} */
export function stillOf(data, ruler) {
  const painter = new Painter(data, ruler),
    columns = painter.columnsAt(data.view, data.note);
  if (!data.only) return pageOf(columns, data.pin ? null : painter.matrixOf(columns[0].figure, MATRIX_SIDE), ruler);
  const frame = new BareFrame(ruler),
    panels = painter.panelsOf(columns, [data.only]);
  frame.measure(panels);
  return frame.stillOf(panels);
}

/**
 * Paints each step at which the stepper stops, without captions, and returns a still with an empty group for each
 * panel. Slides are handed over one by one, since the engine of the exports has no room for many large ones.
 * @type {(data: StillData, ruler: Ruler, take: (slide: { title: string, panels: Shape[][] }) => void) => Still}
 */
export function paintSlides(data, ruler, take) {
  const painter = new Painter(data, ruler),
    frame = new BareFrame(ruler),
    { graph, stops, steps } = data.scene;
  const parts = data.only || data.pin ? [data.only || "graph"] : ["graph", "matrix"];
  for (const { label, step } of stops.filter((stop) => stop.graph === graph)) {
    const panels = painter.panelsOf(painter.columnsAt({ ...data.view, step, select: "" }, null), parts);
    frame.measure(panels);
    take({ title: `${label} · ${steps[step].facts}`, panels });
  }
  return frame.stillOf();
}

/** Holds what is the same at every step. */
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
    this.picture = pictureFor(data.sheet, data.view.level, (monomials) =>
      isLegible(monomials, style, monomials.frames[0], ruler, style.smallestFont),
    );
    this.fit = this.fitFor(this.picture);
  }

  /** A file can be any size, so where monomials would be too small to read, the pane grows. @param {Picture} picture */
  fitFor(picture) {
    const { style } = this.scene,
      { width, height } = picture.frames[0];
    let fit = fitOf(picture, style, { width, height }, this.ruler);
    if (picture.level !== "map" && !picture.tree && fit.font < style.smallestFont) {
      const needed = (style.smallestFont + 0.1) / fit.font,
        growth = needed <= MOST_GROWTH ? needed : GROWTH_FOR_DOTS;
      fit = fitOf(picture, style, { width: growth * width, height: growth * height }, this.ruler);
    }
    return draggedFit(fit, fingerprintOf(picture), this.data.view.dragged);
  }

  /**
   * The graph, or the pinned and the current one.
   * @type {(view: View, note: Note | null) => import("./page.js").Column[]}
   */
  columnsAt(view, note) {
    const { scene, comparison, theme, ruler } = this;
    if (comparison) {
      const looks = comparison.looksAt(view, note);
      return comparison.picturesOf(this.picture).map((own, side) => ({
        figure: figureOf(contentOf(comparison.scenes[side], own, looks[side], theme, view.isTinted), this.fit, ruler),
        name: comparison.names[side],
        outcome: comparison.outcomeOf(side, looks[side]),
      }));
    }
    const look = lookAt(scene, view.step, view.select, note),
      { k, done } = scene.steps[view.step],
      tree = prefersTree(view, look) ? cliqueTreeOf(scene, this.picture, view) : null;
    const [picture, fit] = tree ? [tree, this.fitFor(tree)] : [this.picture, this.fit],
      figure = figureOf(contentOf(scene, picture, look, theme, view.isTinted), fit, ruler);
    return [{ figure, name: picture.caption, outcome: (done && this.data.outcomes[k - 1]) || "" }];
  }

  /** The matrix of the nodes that a figure shows. @type {(figure: Figure, side?: number) => Still} */
  matrixOf({ scene, look, picture, theme }, side) {
    const inside = new Set([...picture.members.flat(), ...picture.unlinked]),
      sorting = sortingOf(scene, this.data.view.sorting),
      rows = rowsOf(scene, sorting, scene.steps[look.step].k).filter((node) => inside.has(node));
    const font = !side && rows.length <= FEW_ROWS ? FONT_OF_FEW_ROWS : theme.smallest;
    side ??=
      rows.length > MOST_NAMED_ROWS ? MATRIX_SIDE : Math.max(BARE_MATRIX_SIDE, theme.smallest * (rows.length + 10));
    const pane = { width: side, height: side },
      grid = gridOf(scene, rows, { row: 0, column: 0, span: rows.length }, pane, font, this.ruler);
    return { ...pane, shapes: matrixShapes(scene, look, theme, grid) };
  }

  /**
   * The shapes of the named parts of each column.
   * @type {(columns: import("./page.js").Column[], parts: string[]) => Shape[][]}
   */
  panelsOf(columns, parts) {
    return columns.flatMap(({ figure }) =>
      parts.map((part) => (part === "graph" ? graphShapes(figure) : this.matrixOf(figure).shapes)),
    );
  }
}
