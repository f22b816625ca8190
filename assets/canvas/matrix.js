// The pane that shows the graph as its adjacency matrix. It zooms, moves when it is dragged, and takes clicks.
// matrix_grid.js lays the matrix out, and matrix_shapes.js draws it.

import { clamped } from "./geometry.js";
import { KIND, keyOf, pairKey } from "./keys.js";
import { gridOf, rowsOf } from "./matrix_grid.js";
import { matrixShapes } from "./matrix_shapes.js";
import { strokeStill } from "./stroking.js";

/** A press becomes a drag once the pointer has moved this many pixels. */
const LEAST_DRAG = 4;
/** At the closest zoom, this many rows are in view. */
const FEWEST_ROWS_IN_VIEW = 8;
/** Cells with a shorter side are too small to aim at. A click then takes a filled one within this many pixels. */
const AIMING_DISTANCE = 4;

export class MatrixView {
  /** At 1, the whole matrix is in view. */
  zoom = 1;
  /** The positions of the row and the column at the upper left corner. They need not be whole numbers. */
  row = 0;
  column = 0;
  /**
   * The node of each row.
   * @type {number[]}
   */
  rows = [];
  /** The sorting and the sparse order that `rows` was made for. */
  rowsMadeFor = "";
  /** @type {{ scene: Scene, look: Look, theme: Theme } | undefined} */
  shown;
  /**
   * Where the cells stood at the last painting.
   * @type {Grid | undefined}
   */
  grid;
  /**
   * The drawing that is on the screen, or null while the pane is hidden.
   * @type {Still | null}
   */
  still = null;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Ruler} ruler
   * @param {(key: string) => void} onPick Is told the key of what was clicked (see keys.js), or "" for nothing.
   */
  constructor(canvas, ruler, onPick) {
    this.canvas = canvas;
    this.ruler = ruler;
    let last = { clientX: 0, clientY: 0 };
    let hasDragged = false;
    canvas.onpointerdown = (event) => {
      last = event;
      hasDragged = false;
    };
    canvas.onpointermove = (event) => {
      if (!this.grid || !event.buttons || this.zoom === 1) return;
      const dx = event.clientX - last.clientX;
      const dy = event.clientY - last.clientY;
      if (!hasDragged && Math.hypot(dx, dy) < LEAST_DRAG) return;
      last = event;
      hasDragged = true;
      this.column -= dx / this.grid.cell;
      this.row -= dy / this.grid.cell;
      this.paint();
    };
    canvas.onclick = (event) => {
      if (!hasDragged) onPick(this.selectionAt(event.offsetX, event.offsetY));
    };
  }

  /**
   * Multiplies the zoom by a factor, within its limits, so that 0 shows the whole matrix.
   * The view is centred on the selection. Without one, the upper left corner stays.
   * @param {number} factor
   */
  zoomBy(factor) {
    if (!this.shown) return;
    const { scene, look } = this.shown;
    this.zoom = clamped(this.zoom * factor, 1, scene.nodeCount / FEWEST_ROWS_IN_VIEW);
    const [rowNode, columnNode = rowNode] = look.nodes;
    if (rowNode !== undefined) {
      const span = scene.nodeCount / this.zoom;
      this.row = this.rows.indexOf(rowNode) - span / 2;
      this.column = this.rows.indexOf(columnNode) - span / 2;
    }
    this.paint();
  }

  /**
   * Shows a graph with its rows in the named order. A graph other than the last one is shown whole.
   * @type {(scene: Scene, look: Look, theme: Theme, sorting: string) => void}
   */
  draw(scene, look, theme, sorting) {
    const { k } = scene.steps[look.step];
    const isOtherGraph = scene !== this.shown?.scene;
    if (isOtherGraph) this.zoom = 1;
    if (isOtherGraph || this.rowsMadeFor !== `${sorting} ${k}`) {
      this.rowsMadeFor = `${sorting} ${k}`;
      this.rows = rowsOf(scene, sorting, k);
    }
    this.shown = { scene, look, theme };
    this.paint();
  }

  /** Paints the part of the matrix that is in view, after moving the view back within the matrix if need be. */
  paint() {
    const { canvas } = this;
    const pane = { width: canvas.clientWidth, height: canvas.clientHeight };
    this.still = null;
    if (!pane.width || !this.shown) return;
    const { scene, look, theme } = this.shown;
    // On a touch screen, a finger moves a zoomed matrix, and otherwise scrolls the page.
    canvas.style.touchAction = this.zoom > 1 ? "none" : "auto";
    const span = scene.nodeCount / this.zoom;
    this.row = clamped(this.row, 0, scene.nodeCount - span);
    this.column = clamped(this.column, 0, scene.nodeCount - span);
    const inView = { row: this.row, column: this.column, span };
    this.grid = gridOf(scene, this.rows, inView, pane, theme.smallest, this.ruler);
    this.still = { ...pane, shapes: matrixShapes(scene, look, theme, this.grid) };
    strokeStill(canvas, this.still, scene.style.font);
  }

  /**
   * Returns the key of what a click at a point selects: the pair of a cell, or the node of a diagonal cell or of a
   * name in the margin. Elsewhere it returns "".
   * @type {(x: number, y: number) => string}
   */
  selectionAt(x, y) {
    if (!this.shown || !this.grid) return "";
    const { cell, left, top, side } = this.grid;
    if (x > left + side || y > top + side || (x < left && y < top)) return "";
    const column = this.column + (x - left) / cell;
    const row = this.row + (y - top) / cell;
    let rowNode = this.rows[Math.floor(row)];
    let columnNode = this.rows[Math.floor(column)];
    if (y < top) rowNode = columnNode;
    if (x < left) columnNode = rowNode;
    if (rowNode === undefined || columnNode === undefined) return "";
    if (rowNode === columnNode) return keyOf(KIND.node, rowNode);
    const { scene, look } = this.shown;
    if (cell < AIMING_DISTANCE) {
      const edge = nearestFilledCell(scene, look, this.grid, row, column);
      if (edge >= 0) return pairKey(KIND.pair, scene.edges.u[edge], scene.edges.v[edge]);
    }
    return pairKey(KIND.pair, rowNode, columnNode);
  }
}

/**
 * Returns the shown edge whose cell is nearest to a position in the matrix, or -1 if none is within `AIMING_DISTANCE`.
 * @type {(scene: Scene, look: Look, grid: Grid, row: number, column: number) => number}
 */
function nearestFilledCell(scene, look, { place, cell }, row, column) {
  let nearest = -1;
  let leastDistance = AIMING_DISTANCE / cell;
  for (let edge = 0; edge < scene.edgeCount; edge++) {
    const first = place[scene.edges.u[edge]] + 0.5;
    const second = place[scene.edges.v[edge]] + 0.5;
    const distance = Math.min(Math.hypot(first - row, second - column), Math.hypot(second - row, first - column));
    if (distance < leastDistance && look.isShown(edge)) {
      nearest = edge;
      leastDistance = distance;
    }
  }
  return nearest;
}
