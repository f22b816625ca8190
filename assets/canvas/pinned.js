// The pane of the pinned graph, an earlier one that the user keeps beside the current graph to compare them.
// It cannot be zoomed or dragged by itself: its nodes stand wherever those of the current graph do.

import { figureOf } from "./figure.js";
import { graphShapes } from "./graph_shapes.js";
import { strokeStill } from "./stroking.js";
import { followPointer, targetAt } from "./targets.js";

export class PinnedView {
  /**
   * What is to be drawn, or undefined while nothing is pinned.
   * @type {Content | undefined}
   */
  content;
  /**
   * What is on the screen.
   * @type {Figure | undefined}
   */
  figure;
  /** @type {Shape[]} */
  shapes = [];
  /** The key of a selection in this pane that the current graph has no match for, such as a clique, or "". */
  select = "";

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} tip The element for tooltips.
   * @param {Ruler} ruler
   * @param {(key: string) => void} onPick Is told the key of what was clicked (see keys.js), or "" for nothing.
   */
  constructor(canvas, tip, ruler, onPick) {
    this.canvas = canvas;
    this.ruler = ruler;
    canvas.onclick = ({ offsetX: x, offsetY: y }) => onPick(targetAt(this.figure, { x, y }).key);
    followPointer(canvas, tip, () => this.figure);
  }

  /**
   * Paints the pinned graph, if there is one.
   * @param {Fit} fit Where the current graph's nodes stand on the screen.
   */
  paint(fit) {
    this.figure = this.content && figureOf(this.content, fit, this.ruler);
    if (!this.figure) return;
    this.shapes = graphShapes(this.figure);
    strokeStill(this.canvas, { ...fit.pane, shapes: this.shapes }, this.figure.scene.style.font);
  }
}
