// The painting rules of the matrix. Squares are even and discs are odd; filled is G₀, hollow a chord, dotted a support
// edge.

import { conflictCellShape } from "./conflicts.js";
import { ORIGIN } from "./scene.js";
import { boxShape, groupShape, paintOf, pathShape, squareAt, tagged, textShape } from "./shapes.js";

const SMALLEST_SYMBOL = 6,
  SMALLEST_RULED = 7,
  FINEST_GRAIN = 1.5,
  LARGEST_CELL = 56;
/** In units of the font size. Monomials are low, so their lines may stand closer than those of prose. */
const LINE_PITCH = 0.9;

/**
 * The order of the rows: the chosen one, or else the usual one.
 * @type {(scene: import("./scene.js").Scene, chosen: string) => string}
 */
export function sortingOf(scene, chosen) {
  const sorting = chosen || (scene.size > 20 ? "sign" : "degree");
  // Variables have no sign types.
  return scene.isOfVariables && sorting === "sign" ? "degree" : sorting;
}

/** The node of each row. @type {(scene: import("./scene.js").Scene, sorting: string, k: number) => number[]} */
export function rowsOf(scene, sorting, k) {
  if (sorting === "elimination") return scene.data.eliminationOrders[k - 1];
  const rows = [...scene.labels.keys()];
  return sorting === "sign" ? rows.sort((a, b) => scene.signs[a] - scene.signs[b] || a - b) : rows;
}

/**
 * Where the cells stand in a pane. `span` rows and columns are in view, from `row` and `column` on.
 * @type {(scene: import("./scene.js").Scene, order: number[], view: { row: number, column: number, span: number },
 *   pane: Pane, smallest: number, ruler: Ruler) => Grid}
 */
export function gridOf(scene, order, { row, column, span }, pane, smallest, ruler) {
  const [rows, columns] = [row, column].map((start) => order.slice(Math.floor(start), Math.ceil(start + span)));
  const place = Array(scene.size).fill(NaN),
    room = Math.min(pane.width, pane.height) - 10;
  order.forEach((node, position) => (place[node] = position));
  const font = Math.max(smallest, Math.min(1.3 * smallest, room / (span + 9))),
    needed = span * LINE_PITCH * font;
  const longest =
    needed > 2 * room ? room : font * Math.max(...[...rows, ...columns].map((node) => ruler(scene.labels[node])));
  // Where a projector's font leaves no room for every name, every other one still tells which part is which.
  const stride = Math.ceil(needed / Math.max(1, room - longest - 7)),
    margin = stride <= (smallest > scene.style.smallestFont ? 2 : 1) ? longest + 7 : 0;
  const side = Math.min(room - margin, LARGEST_CELL * span);
  const left = (pane.width - side + margin) / 2,
    top = (pane.height - side + margin) / 2;
  return { rows, columns, place, row, column, left, top, side, cell: side / span, font, margin, stride };
}

/** @type {(x: number, y: number, size: number, paint: Paint, isOdd: boolean, origin: number) => Shape[]} */
export function cellShapes(x, y, size, paint, isOdd, origin) {
  const parity = isOdd ? "odd" : "even";
  if (origin < ORIGIN.support || origin >= ORIGIN.given)
    return [tagged(boxShape(squareAt(x, y, 0.76 * size), paint, null, isOdd), { role: `${parity} cell` })];
  const line = { ...paint, width: Math.max(1.2, size / 10) },
    radius = 0.33 * size,
    shapes = [tagged(boxShape(squareAt(x, y, 2 * radius), null, line, isOdd), { role: `hollow ${parity} cell` })];
  if (origin === ORIGIN.user)
    shapes.push(
      pathShape(
        [
          { x: x - radius, y },
          { x: x + radius, y },
        ],
        line,
      ),
    );
  else if (origin !== ORIGIN.chord)
    shapes.push(tagged(boxShape(squareAt(x, y, 0.28 * size), paint, null, true), { role: `${parity} cell dot` }));
  return shapes;
}

/** @type {(scene: import("./scene.js").Scene, look: Look, theme: Theme, grid: Grid) => Shape[]} */
export function matrixShapes(scene, look, theme, grid) {
  const { left, top, side, cell, place, rows, columns } = grid,
    frame = squareAt(side / 2, side / 2, side),
    rule = paintOf(theme.grid, 1, 1);
  /** @type {Shape[]} */
  const rules = [];
  if (cell >= SMALLEST_RULED) {
    for (const y of rows.map((node) => (place[node] - grid.row) * cell))
      rules.push(
        pathShape(
          [
            { x: 0, y },
            { x: side, y },
          ],
          rule,
        ),
      );
    for (const x of columns.map((node) => (place[node] - grid.column) * cell))
      rules.push(
        pathShape(
          [
            { x, y: 0 },
            { x, y: side },
          ],
          rule,
        ),
      );
  }
  const border = boxShape(
    frame,
    scene.hasUnlistedEdges ? paintOf(scene.style.accent, 0.3) : null,
    paintOf(theme.border, 1, 1),
  );
  return [
    groupShape(left, top, [
      ...nameShapes(scene, look, theme, grid),
      groupShape(
        0,
        0,
        [...rules.map((line) => tagged(line, { role: "matrix rule" })), ...entryShapes(scene, look, theme, grid)],
        frame,
      ),
      tagged(border, { role: "matrix frame" }),
    ]),
  ];
}

/** @type {(scene: import("./scene.js").Scene, look: Look, theme: Theme, grid: Grid) => Shape[]} */
function nameShapes(scene, look, theme, { rows, columns, place, row, column, side, cell, font, margin, stride }) {
  if (!margin) return [];
  /** @type {(nodes: number[], start: number, write: (at: number, name: string, colour: string) => Shape) => Shape[]} */
  const along = (nodes, start, write) =>
    nodes.flatMap((node) => {
      const at = (place[node] - start + 0.5) * cell,
        colour = look.nodes.has(node) ? scene.style.accent : theme.ink;
      return at > 0 && at < side && place[node] % stride === 0 ? write(at, scene.labels[node], colour) : [];
    });
  const isUpright = margin - 4 <= cell;
  return [
    ...along(rows, row, (y, name, colour) =>
      tagged(textShape({ x: -5, y }, name, font, colour, { anchor: "end", isFormula: true }), { role: "row label" }),
    ),
    ...along(columns, column, (x, name, colour) => {
      if (isUpright) return textShape({ x, y: -0.8 * font }, name, font, colour, { isFormula: true });
      return textShape({ x, y: -5 }, name, font, colour, { anchor: "start", isFormula: true, isVertical: true });
    }).map((shape) => tagged(shape, { role: "column label" })),
  ];
}

/** @type {(scene: import("./scene.js").Scene, look: Look, theme: Theme, grid: Grid) => Shape[]} */
function entryShapes(scene, look, theme, { place, row, column, rows, side, cell }) {
  const { u, v, origin } = scene.edges,
    { accent } = scene.style,
    wash = paintOf(accent, 0.28);
  const raster = cell < SMALLEST_SYMBOL ? new Raster(side, cell, row, column) : null;
  /** @type {Shape[]} */
  const shapes = [];
  /**
   * The middles of a pair's cells that are in view.
   * @type {(a: number, b: number, draw: (x: number, y: number) => void) => void}
   */
  const visit = (a, b, draw) => {
    for (let turn = a === b ? 1 : 0; turn < 2; turn++) {
      const x = (place[turn ? a : b] - column + 0.5) * cell,
        y = (place[turn ? b : a] - row + 0.5) * cell;
      if (x > -cell / 2 && x < side + cell / 2 && y > -cell / 2 && y < side + cell / 2) draw(x, y);
    }
  };
  /** @type {(a: number, b: number, colour: string, opacity: number, isOdd: boolean, origin: number) => void} */
  const enter = (a, b, colour, opacity, isOdd, origin) =>
    visit(a, b, (x, y) => {
      if (raster) raster.set(x, y, colour, opacity < 1 ? 0.7 * opacity : 1);
      else shapes.push(...cellShapes(x, y, cell, paintOf(colour, opacity), isOdd, origin));
    });
  /** @type {(x: number, y: number) => void} */
  const light = (x, y) =>
    void shapes.push(tagged(boxShape(squareAt(x, y, Math.max(cell, 3)), wash), { role: "lit cell" }));
  for (const node of rows) enter(node, node, theme.border, 1, false, ORIGIN.term);
  for (const shape of shapes) tagged(shape, { role: "diagonal cell" });
  for (const node of look.nodes) visit(node, node, light);
  const bolds = [];
  for (let turn = 0; turn < scene.count; turn++) {
    // Of tiny cells that share a spot the last is kept, and between variables that should be a shared term.
    const e = scene.isOfVariables ? scene.count - 1 - turn : turn;
    if (!look.isShown(e)) continue;
    if (look.isBold(e)) bolds.push(e);
    else
      enter(
        u[e],
        v[e],
        scene.colour(e, theme),
        look.opacity(e) * (scene.isOfConstraint(e) ? 0.5 : 1),
        scene.isOdd(e),
        origin[e],
      );
  }
  for (const e of bolds) {
    if (!raster) visit(u[e], v[e], light);
    enter(u[e], v[e], scene.colour(e, theme), look.opacity(e), scene.isOdd(e), origin[e]);
  }
  for (const one of look.conflictCells ?? [])
    visit(one.u, one.v, (x, y) => shapes.push(conflictCellShape(x, y, cell, scene.style.conflict, one)));
  if (look.missing)
    visit(...look.missing, (x, y) =>
      shapes.push(boxShape(squareAt(x, y, Math.max(cell, 4)), null, paintOf(accent, 1, 2))),
    );
  return [...(raster?.shapes() ?? []), ...shapes];
}

/** Cells too small for a symbol. Of those that share a spot the last is kept, and a run of one colour is one shape. */
class Raster {
  /** @param {number} side @param {number} cell @param {number} row @param {number} column */
  constructor(side, cell, row, column) {
    this.grain = Math.max(cell, FINEST_GRAIN);
    this.origin = { x: -(column % 1) * cell, y: -(row % 1) * cell };
    this.count = Math.ceil(side / this.grain) + 2;
    /** For each spot, its place in `paints`, counted from 1. */
    this.spots = new Uint8Array(this.count ** 2);
    /** @type {Paint[]} */
    this.paints = [];
  }

  /** @type {(x: number, y: number, colour: string, opacity: number) => void} */
  set(x, y, colour, opacity) {
    const { paints, grain, origin } = this;
    let number = 0;
    while (number < paints.length && (paints[number].colour !== colour || paints[number].opacity !== opacity)) number++;
    paints[number] ??= paintOf(colour, opacity);
    this.spots[Math.floor((y - origin.y) / grain) * this.count + Math.floor((x - origin.x) / grain)] = number + 1;
  }

  shapes() {
    const { spots, count, grain, origin } = this,
      gap = grain > 3 ? 1 : 0,
      byPaint = this.paints.map(() => /** @type {Shape[]} */ ([]));
    for (let start = 0, end = 1; start < spots.length; start = end++) {
      if (!spots[start]) continue;
      while (!gap && end % count && spots[end] === spots[start]) end++;
      const x = origin.x + ((start % count) + (end - start) / 2) * grain,
        y = origin.y + (Math.floor(start / count) + 0.5) * grain;
      const box = { x, y, width: (end - start) * grain - gap, height: grain - gap },
        number = spots[start] - 1;
      byPaint[number].push(tagged(boxShape(box, this.paints[number]), { role: "tiny cells" }));
    }
    return byPaint.flat();
  }
}
