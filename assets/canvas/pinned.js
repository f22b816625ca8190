// The pane of the pinned graph. It has no camera of its own: its nodes stand wherever those of the current graph do.

import { figureOf } from "./figure.js";
import { graphShapes } from "./graph_shapes.js";
import { strokeStill } from "./stroking.js";
import { followPointer, targetAt } from "./targets.js";

export class PinnedView {
  /** @type {Content | undefined} */ content;
  /** @type {Figure | undefined} */ figure;
  /** @type {Shape[]} */ shapes = [];
  /** A selection that the current graph has no match for, such as a clique. */
  select = "";

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {HTMLElement} tip
   * @param {Ruler} ruler
   * @param {(key: string) => void} onPick
   */
  constructor(canvas, tip, ruler, onPick) {
    this.canvas = canvas;
    this.ruler = ruler;
    canvas.onclick = ({ offsetX: x, offsetY: y }) => onPick(targetAt(this.figure, { x, y }).key);
    followPointer(canvas, tip, () => this.figure);
  }

  /** @param {Fit} fit */
  paint(fit) {
    this.figure = this.content && figureOf(this.content, fit, this.ruler);
    if (!this.figure) return;
    this.shapes = graphShapes(this.figure);
    strokeStill(this.canvas, { ...fit.pane, shapes: this.shapes }, this.figure.scene.style.font);
  }
}
