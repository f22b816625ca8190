// The matrix pane: the same pattern as the graph, which zooms, moves and takes clicks.

import { pairKey } from "./keys.js";
import { gridOf, matrixShapes, rowsOf } from "./matrix_shapes.js";
import { strokeStill } from "./stroking.js";

export class MatrixView {
  zoom = 1;
  /** The row and the column at the top left corner. */
  row = 0;
  column = 0;
  arrangement = "";
  /** The node of each row. @type {number[]} */ rows = [];
  /** @type {{ scene: import("./scene.js").Scene, look: Look, theme: Theme } | undefined} */ shown;
  /** @type {Grid | undefined} */ grid;
  /** @type {Still | null} */ still = null;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Ruler} ruler
   * @param {(key: string) => void} onPick
   */
  constructor(canvas, ruler, onPick) {
    this.canvas = canvas;
    this.ruler = ruler;
    let last = { clientX: 0, clientY: 0 },
      hasDragged = false;
    canvas.onpointerdown = (event) => ([last, hasDragged] = [event, false]);
    canvas.onpointermove = (event) => {
      const dx = event.clientX - last.clientX,
        dy = event.clientY - last.clientY;
      if (!this.grid || !event.buttons || this.zoom === 1 || (!hasDragged && Math.hypot(dx, dy) < 4)) return;
      [last, hasDragged] = [event, true];
      this.column -= dx / this.grid.cell;
      this.row -= dy / this.grid.cell;
      this.paint();
    };
    canvas.onclick = (event) => hasDragged || onPick(this.selectionAt(event.offsetX, event.offsetY));
  }

  /** Keeps the selection in view, or else the top left corner. @param {number} factor */
  zoomBy(factor) {
    if (!this.shown) return;
    const { scene, look } = this.shown,
      [first, second = first] = look.nodes;
    this.zoom = Math.max(1, Math.min(this.zoom * factor, scene.size / 8));
    if (first !== undefined)
      [this.row, this.column] = [first, second].map((node) => this.rows.indexOf(node) - scene.size / this.zoom / 2);
    this.paint();
  }

  /** @type {(scene: import("./scene.js").Scene, look: Look, theme: Theme, sorting: string) => void} */
  draw(scene, look, theme, sorting) {
    const { k } = scene.steps[look.step];
    if (scene !== this.shown?.scene) [this.zoom, this.arrangement] = [1, ""];
    if (this.arrangement !== `${sorting} ${k}`)
      [this.arrangement, this.rows] = [`${sorting} ${k}`, rowsOf(scene, sorting, k)];
    this.shown = { scene, look, theme };
    this.paint();
  }

  paint() {
    const { canvas } = this,
      pane = { width: canvas.clientWidth, height: canvas.clientHeight };
    this.still = null;
    if (!pane.width || !this.shown) return;
    const { scene, look, theme } = this.shown,
      span = scene.size / this.zoom;
    canvas.style.touchAction = this.zoom > 1 ? "none" : "auto";
    [this.row, this.column] = [this.row, this.column].map((start) => Math.max(0, Math.min(start, scene.size - span)));
    this.grid = gridOf(
      scene,
      this.rows,
      { row: this.row, column: this.column, span },
      pane,
      theme.smallest,
      this.ruler,
    );
    this.still = { ...pane, shapes: matrixShapes(scene, look, theme, this.grid) };
    strokeStill(canvas, this.still, scene.style.font);
  }

  /** @type {(x: number, y: number) => string} */
  selectionAt(x, y) {
    if (!this.shown || !this.grid) return "";
    const { scene, look } = this.shown,
      { cell, place, left, top, side } = this.grid;
    if (x > left + side || y > top + side || (x < left && y < top)) return "";
    const column = this.column + (x - left) / cell,
      row = this.row + (y - top) / cell;
    const a = this.rows[Math.floor(y < top ? column : row)],
      b = this.rows[Math.floor(x < left ? row : column)];
    if (a === undefined || b === undefined) return "";
    let best = a === b ? `n:${a}` : pairKey("e", a, b),
      least = cell < 4 && a !== b ? 4 / cell : 0;
    // Cells too small to aim at: take the nearest one that is filled.
    for (let e = 0; least && e < scene.count; e++) {
      const p = place[scene.edges.u[e]] + 0.5,
        q = place[scene.edges.v[e]] + 0.5;
      const distance = Math.min(Math.hypot(p - row, q - column), Math.hypot(q - row, p - column));
      if (distance < least && look.isShown(e))
        [best, least] = [pairKey("e", scene.edges.u[e], scene.edges.v[e]), distance];
    }
    return best;
  }
}
