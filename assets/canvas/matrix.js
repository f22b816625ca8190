// The same pattern as a matrix. Squares are even and discs are odd; filled is G₀, hollow a chord, dotted a support edge.

import { contextOf, withAlpha } from "./dom.js";
import { pairKey } from "./keys.js";
import { ORIGIN } from "./scene.js";

/** @type {(context: CanvasRenderingContext2D, x: number, y: number, size: number, colour: string, isOdd: boolean, origin: number) => void} */
export function drawCell(context, x, y, size, colour, isOdd, origin) {
  context.fillStyle = context.strokeStyle = colour;
  const isFilled = origin < ORIGIN.support || origin >= ORIGIN.given;
  const radius = size * (isFilled ? 0.38 : 0.33), cx = x + size / 2, cy = y + size / 2;
  context.lineWidth = Math.max(1.2, size * 0.1);
  context.beginPath();
  if (isOdd) context.arc(cx, cy, radius, 0, 2 * Math.PI);
  else context.rect(cx - radius, cy - radius, 2 * radius, 2 * radius);
  if (isFilled) return context.fill();
  if (origin === ORIGIN.user) {
    context.moveTo(cx - radius, cy);
    context.lineTo(cx + radius, cy);
  }
  context.stroke();
  if (origin === ORIGIN.support || origin === ORIGIN.localizing) {
    context.beginPath();
    context.arc(cx, cy, size * 0.14, 0, 2 * Math.PI);
    context.fill();
  }
}

export class MatrixView {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(key: string) => void} onPick
   */
  constructor(canvas, onPick) {
    this.canvas = canvas;
    this.zoom = 1;
    /** The row and the column at the top left corner, and where the cells are on the canvas. */
    this.row = this.column = this.left = this.top = this.side = this.cell = 0;
    this.arrangement = "";
    /** The node of each row, and the row of each node. @type {number[]} */
    this.rows = [];
    /** @type {number[]} */
    this.place = [];
    /** @type {{ scene: import("./scene.js").Scene, look: Look, theme: Theme } | undefined} */
    this.shown = undefined;
    let last = { clientX: 0, clientY: 0 }, hasDragged = false;
    canvas.onpointerdown = (event) => ([last, hasDragged] = [event, false]);
    canvas.onpointermove = (event) => {
      const dx = event.clientX - last.clientX, dy = event.clientY - last.clientY;
      if (!event.buttons || this.zoom === 1 || (!hasDragged && Math.hypot(dx, dy) < 4)) return;
      [last, hasDragged] = [event, true];
      this.column -= dx / this.cell;
      this.row -= dy / this.cell;
      this.paint();
    };
    canvas.onclick = (event) => hasDragged || onPick(this.selectionAt(event.offsetX, event.offsetY));
  }

  /** Keeps the selection in view, or else the top left corner. @param {number} factor */
  zoomBy(factor) {
    if (!this.shown) return;
    const { scene, look } = this.shown, [first, second = first] = look.nodes;
    this.zoom = Math.max(1, Math.min(this.zoom * factor, scene.size / 8));
    if (first !== undefined) [this.row, this.column] = [first, second].map((node) => this.place[node] - scene.size / this.zoom / 2);
    this.paint();
  }

  /** @type {(scene: import("./scene.js").Scene, look: Look, theme: Theme, sorting: string) => void} */
  draw(scene, look, theme, sorting) {
    const { k } = scene.steps[look.step];
    if (scene !== this.shown?.scene) [this.zoom, this.arrangement] = [1, ""];
    if (this.arrangement !== `${sorting} ${k}`) {
      this.arrangement = `${sorting} ${k}`;
      this.rows = sorting === "elimination" ? scene.data.eliminationOrders[k - 1] : [...scene.labels.keys()];
      if (sorting === "sign") this.rows.sort((a, b) => scene.signs[a] - scene.signs[b] || a - b);
      this.place = Array(scene.size);
      this.rows.forEach((node, position) => (this.place[node] = position));
    }
    this.shown = { scene, look, theme };
    this.paint();
  }

  paint() {
    const { canvas, place } = this, width = canvas.clientWidth, height = canvas.clientHeight;
    if (!width || !this.shown) return;
    const { scene, look, theme } = this.shown, ratio = window.devicePixelRatio || 1, context = contextOf(canvas);
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    canvas.style.touchAction = this.zoom > 1 ? "none" : "auto";
    context.scale(ratio, ratio);
    const span = scene.size / this.zoom, room = Math.min(width, height) - 10;
    [this.row, this.column] = [this.row, this.column].map((start) => Math.max(0, Math.min(start, scene.size - span)));
    const [rows, columns] = [this.row, this.column].map((start) => this.rows.slice(Math.floor(start), Math.ceil(start + span)));
    const fontSize = Math.max(theme.smallest, Math.min(1.3 * theme.smallest, room / (span + 9)));
    context.font = `${fontSize}px ${scene.style.font}`;
    const longest = span * fontSize > room ? room : Math.max(...[...rows, ...columns].map((node) => context.measureText(scene.labels[node]).width));
    const margin = longest + 7 + span * fontSize <= room ? longest + 7 : 0;
    const side = (this.side = Math.min(room - margin, 56 * span)), cell = (this.cell = side / span);
    const left = (this.left = (width - side + margin) / 2), top = (this.top = (height - side + margin) / 2);
    const xOf = (/** @type {number} */ node) => left + (place[node] - this.column) * cell;
    const yOf = (/** @type {number} */ node) => top + (place[node] - this.row) * cell;

    /** @type {(node: number, middle: number, start: number, x: number, y: number) => void} */
    const write = (node, middle, start, x, y) => {
      context.fillStyle = look.nodes.has(node) ? scene.style.accent : theme.ink;
      if (middle > start && middle < start + side) context.fillText(scene.labels[node], x, y);
    };
    if (margin) {
      Object.assign(context, { textBaseline: "middle", textAlign: "right" }).save();
      for (const node of rows) write(node, yOf(node) + cell / 2, top, left - 5, yOf(node) + cell / 2);
      const isUpright = longest + 3 <= cell;
      context.textAlign = isUpright ? "center" : "left";
      if (!isUpright) context.rotate(-Math.PI / 2);
      for (const node of columns) {
        const middle = xOf(node) + cell / 2;
        write(node, middle, left, isUpright ? middle : 5 - top, isUpright ? top - 0.8 * fontSize : middle);
      }
      context.restore();
    }
    Object.assign(context, { strokeStyle: theme.border, lineWidth: 1 }).strokeRect(left, top, side, side);
    context.beginPath();
    context.rect(left, top, side + 1, side + 1);
    context.clip();
    context.fillStyle = theme.grid;
    for (const node of cell >= 7 ? rows : []) context.fillRect(left, yOf(node), side, 1);
    for (const node of cell >= 7 ? columns : []) context.fillRect(xOf(node), top, 1, side);
    this.paintCells(context, this.shown, rows, xOf, yOf);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {{ scene: import("./scene.js").Scene, look: Look, theme: Theme }} shown
   * @param {number[]} rows
   * @param {(node: number) => number} xOf
   * @param {(node: number) => number} yOf
   */
  paintCells(context, { scene, look, theme }, rows, xOf, yOf) {
    const { cell, left, top, side } = this, { u, v, origin } = scene.edges, isTiny = cell < 6;
    const dot = Math.max(cell - Number(cell > 3), 1.5), painted = new Set();
    /** Where many cells share a pixel, each layer paints it once. @type {(a: number, b: number, draw: (x: number, y: number) => void) => void} */
    const mark = (a, b, draw) => {
      const pixel = Math.round(xOf(a)) * 65536 + Math.round(yOf(b));
      if (cell < 1 && painted.size === painted.add(pixel).size) return;
      for (const [x, y] of a === b ? [[xOf(a), yOf(a)]] : [[xOf(a), yOf(b)], [xOf(b), yOf(a)]]) {
        if (x > left - cell && x < left + side && y > top - cell && y < top + side) draw(x, y);
      }
    };
    /** @type {(x: number, y: number) => void} */
    const wash = (x, y) => Object.assign(context, { fillStyle: withAlpha(scene.style.accent, 0.28) }).fillRect(x, y, Math.max(cell, 3), Math.max(cell, 3));
    if (scene.data.kind === "dense" && !scene.count) Object.assign(context, { fillStyle: withAlpha(scene.style.accent, 0.3) }).fillRect(left, top, side, side);
    context.fillStyle = theme.border;
    const inset = isTiny ? 0 : cell * 0.14, size = Math.max(1, cell - 2 * inset);
    for (const node of rows) mark(node, node, (x, y) => context.fillRect(x + inset, y + inset, size, size));
    painted.clear();
    for (const node of look.nodes) mark(node, node, wash);
    for (const isBold of [false, true]) {
      painted.clear();
      for (let e = 0, paint = ""; e < scene.count; e++) {
        if (!look.isShown(e) || look.isBold(e) !== isBold) continue;
        const colour = scene.colour(e), alpha = look.opacity(e) * (scene.isFaint(e) && !isBold ? 0.5 : 1) * (isTiny && look.opacity(e) < 1 ? 0.7 : 1);
        if (!isTiny) {
          if (isBold) mark(u[e], v[e], wash);
          mark(u[e], v[e], (x, y) => drawCell(context, x, y, cell, withAlpha(colour, alpha), scene.isOdd(e), origin[e]));
          continue;
        }
        if (paint !== (paint = colour + alpha)) context.fillStyle = withAlpha(colour, alpha);
        mark(u[e], v[e], (x, y) => context.fillRect(x, y, dot, dot));
      }
    }
    painted.clear();
    Object.assign(context, { strokeStyle: scene.style.accent, lineWidth: 2 });
    if (look.missing) mark(...look.missing, (x, y) => context.strokeRect(x, y, Math.max(cell, 4), Math.max(cell, 4)));
  }

  /** @type {(x: number, y: number) => string} */
  selectionAt(x, y) {
    const { cell, place } = this;
    if (!this.shown || x > this.left + this.side || y > this.top + this.side || (x < this.left && y < this.top)) return "";
    const { scene, look } = this.shown, column = this.column + (x - this.left) / cell, row = this.row + (y - this.top) / cell;
    const a = this.rows[Math.floor(y < this.top ? column : row)], b = this.rows[Math.floor(x < this.left ? row : column)];
    if (a === undefined || b === undefined) return "";
    let best = a === b ? `n:${a}` : pairKey("e", a, b), least = cell < 4 && a !== b ? 4 / cell : 0;
    // Cells too small to aim at: take the nearest one that is filled.
    for (let e = 0; least && e < scene.count; e++) {
      const p = place[scene.edges.u[e]] + 0.5, q = place[scene.edges.v[e]] + 0.5;
      const distance = Math.min(Math.hypot(p - row, q - column), Math.hypot(q - row, p - column));
      if (distance < least && look.isShown(e)) [best, least] = [pairKey("e", scene.edges.u[e], scene.edges.v[e]), distance];
    }
    return best;
  }
}
