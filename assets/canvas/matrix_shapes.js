// Turns a graph's adjacency matrix into a display list, for the screen and for exported files.
// Each edge fills two cells. An even edge is a square and an odd one a disc. The symbol is filled for an edge of the
// first graph G₀, hollow for a chord, dotted for an edge from support extension, and struck through for the user's own.
// The grid, from matrix_grid.js, says where the cells stand. The look, from look.js, says what is highlighted.

import { conflictCellShape } from "./conflicts.js";
import { ORIGIN } from "./scene.js";
import { boxShape, groupShape, paintOf, roundShape, segmentShape, squareAt, tagged, textShape } from "./shapes.js";

/** Cells with a shorter side, in pixels, have no symbols, only colours. */
const SMALLEST_SYMBOL = 6;
/** Cells with a shorter side have no lines between them. */
const SMALLEST_RULED = 7;
/** Cells with a shorter side are merged into spots of this side. */
const FINEST_GRAIN = 1.5;
/** Spots with a longer side have a gap of one pixel between them. */
const LARGEST_GAPLESS_GRAIN = 3;
/** The distance of the names from the cells. */
const NAME_GAP = 5;

/**
 * Returns the symbol of an edge in a cell.
 * @type {(cell: Box, paint: Paint, isOdd: boolean, origin: number) => Shape[]}
 */
export function cellShapes({ x, y, width: side }, paint, isOdd, origin) {
  const parity = isOdd ? "odd" : "even";
  const symbolShape = isOdd ? roundShape : boxShape;
  const isInFirstGraph = origin < ORIGIN.support || origin >= ORIGIN.given;
  if (isInFirstGraph) return [tagged(symbolShape(squareAt(x, y, 0.76 * side), paint), { role: `${parity} cell` })];
  const stroke = { ...paint, width: Math.max(1.2, side / 10) };
  const radius = 0.33 * side;
  const hollow = tagged(symbolShape(squareAt(x, y, 2 * radius), null, stroke), { role: `hollow ${parity} cell` });
  if (origin === ORIGIN.chord) return [hollow];
  if (origin === ORIGIN.user) return [hollow, segmentShape({ x: x - radius, y }, { x: x + radius, y }, stroke)];
  return [hollow, tagged(roundShape(squareAt(x, y, 0.28 * side), paint), { role: `${parity} cell dot` })];
}

/**
 * Returns all shapes of the matrix, as one group whose origin is the upper left corner of the cells.
 * @type {(scene: Scene, look: Look, theme: Theme, grid: Grid) => Shape[]}
 */
export function matrixShapes(scene, look, theme, grid) {
  const { left, top, side } = grid;
  const square = squareAt(side / 2, side / 2, side);
  const names = [...rowNameShapes(scene, look, theme, grid), ...columnNameShapes(scene, look, theme, grid)];
  const cells = groupShape(0, 0, [...ruleShapes(theme, grid), ...entryShapes(scene, look, theme, grid)], square);
  const frame = boxShape(square, null, paintOf(theme.border, 1, 1));
  // A dense block that came without its edges is shaded as a whole.
  if (scene.hasUnlistedEdges) frame.fill = paintOf(scene.style.accent, 0.3);
  return [groupShape(left, top, [...names, cells, tagged(frame, { role: "matrix frame" })])];
}

/**
 * Returns the thin lines between the rows and between the columns, or none if the cells are too small.
 * @type {(theme: Theme, grid: Grid) => Shape[]}
 */
function ruleShapes(theme, { rows, columns, place, row, column, side, cell }) {
  if (cell < SMALLEST_RULED) return [];
  const paint = paintOf(theme.grid, 1, 1);
  const ys = rows.map((node) => (place[node] - row) * cell);
  const xs = columns.map((node) => (place[node] - column) * cell);
  const rules = [
    ...ys.map((y) => segmentShape({ x: 0, y }, { x: side, y }, paint)),
    ...xs.map((x) => segmentShape({ x, y: 0 }, { x, y: side }, paint)),
  ];
  return rules.map((rule) => tagged(rule, { role: "matrix rule" }));
}

/**
 * Returns the names to write along one side of the matrix, each with its distance from the corner and its colour.
 * @param {Scene} scene
 * @param {Look} look
 * @param {Theme} theme
 * @param {Grid} grid
 * @param {number[]} nodes The nodes of the rows, or of the columns, that are in view.
 * @param {number} start The position in the whole matrix at which the view starts on that side.
 */
function namesAlong(scene, look, theme, { place, side, cell, margin, stride }, nodes, start) {
  if (!margin) return [];
  return nodes.flatMap((node) => {
    const at = (place[node] - start + 0.5) * cell;
    const isWritten = at > 0 && at < side && place[node] % stride === 0;
    if (!isWritten) return [];
    const colour = look.nodes.has(node) ? scene.style.accent : theme.ink;
    return { at, name: scene.labels[node], colour };
  });
}

/** @type {(scene: Scene, look: Look, theme: Theme, grid: Grid) => Shape[]} */
function rowNameShapes(scene, look, theme, grid) {
  return namesAlong(scene, look, theme, grid, grid.rows, grid.row).map(({ at, name, colour }) => {
    const text = textShape({ x: -NAME_GAP, y: at }, name, grid.font, colour, { anchor: "end", isFormula: true });
    return tagged(text, { role: "row label" });
  });
}

/**
 * Returns the names above the columns. They run upwards, unless the longest of them fits the width of a cell.
 * @type {(scene: Scene, look: Look, theme: Theme, grid: Grid) => Shape[]}
 */
function columnNameShapes(scene, look, theme, grid) {
  const { font, margin, cell } = grid;
  const fitsAcross = margin - 4 <= cell;
  /** @type {Partial<TextManner>} */
  const upwards = { anchor: "start", isFormula: true, isVertical: true };
  const texts = namesAlong(scene, look, theme, grid, grid.columns, grid.column).map(({ at, name, colour }) => {
    if (fitsAcross) return textShape({ x: at, y: -0.8 * font }, name, font, colour, { isFormula: true });
    return textShape({ x: at, y: -NAME_GAP }, name, font, colour, upwards);
  });
  return texts.map((text) => tagged(text, { role: "column label" }));
}

/**
 * Returns what the cells hold, from the bottom up: the diagonal, the ordinary edges, the bold edges, the cells of
 * conflicts, and a frame round a selected pair that has no edge.
 * @type {(scene: Scene, look: Look, theme: Theme, grid: Grid) => Shape[]}
 */
function entryShapes(scene, look, theme, grid) {
  const { u, v, origin } = scene.edges;
  const { accent, conflict } = scene.style;
  const cells = new CellPainter(grid);
  for (const node of grid.rows) cells.enter(node, node, theme.border, 1, false, ORIGIN.term);
  for (const shape of cells.shapes) tagged(shape, { role: "diagonal cell" });
  for (const node of look.nodes) cells.highlight(node, node, accent);

  const { ordinary, bold } = edgesInPaintingOrder(scene, look);
  for (const edge of ordinary) {
    let opacity = look.opacity(edge);
    if (scene.isOfConstraint(edge)) opacity /= 2;
    cells.enter(u[edge], v[edge], scene.colour(edge, theme), opacity, scene.isOdd(edge), origin[edge]);
  }
  for (const edge of bold) {
    if (!cells.raster) cells.highlight(u[edge], v[edge], accent);
    cells.enter(u[edge], v[edge], scene.colour(edge, theme), look.opacity(edge), scene.isOdd(edge), origin[edge]);
  }

  for (const cell of look.conflictCells ?? []) {
    cells.addShape(cell.u, cell.v, (x, y) => conflictCellShape(x, y, grid.cell, conflict, cell));
  }
  if (look.missing) {
    const [a, b] = look.missing;
    cells.addShape(a, b, (x, y) => boxShape(squareAt(x, y, Math.max(grid.cell, 4)), null, paintOf(accent, 1, 2)));
  }
  return [...(cells.raster?.shapes() ?? []), ...cells.shapes];
}

/**
 * Returns the shown edges, parted into ordinary and bold ones. Of tiny cells that share a spot, the last painted is
 * kept. Between variables that should be an edge for a shared term, so there the order is reversed.
 * @type {(scene: Scene, look: Look) => { ordinary: number[], bold: number[] }}
 */
function edgesInPaintingOrder(scene, look) {
  const ordinary = [];
  const bold = [];
  for (let edge = 0; edge < scene.edgeCount; edge++) {
    if (!look.isShown(edge)) continue;
    if (look.isBold(edge)) bold.push(edge);
    else ordinary.push(edge);
  }
  if (scene.isOfVariables) {
    ordinary.reverse();
    bold.reverse();
  }
  return { ordinary, bold };
}

/** Collects the shapes in the cells of a grid. A pair of nodes has two cells, and a node with itself has one. */
class CellPainter {
  /** @type {Shape[]} */
  shapes = [];

  /** @param {Grid} grid */
  constructor(grid) {
    this.grid = grid;
    /** Takes the colours of the cells if they are too small for symbols. */
    this.raster = grid.cell < SMALLEST_SYMBOL ? new Raster(grid) : null;
  }

  /**
   * Calls `visit` with the centre of each cell of a pair that is in view.
   * @type {(a: number, b: number, visit: (x: number, y: number) => void) => void}
   */
  visitPair(a, b, visit) {
    this.visitCell(a, b, visit);
    if (a !== b) this.visitCell(b, a, visit);
  }

  /** @type {(rowNode: number, columnNode: number, visit: (x: number, y: number) => void) => void} */
  visitCell(rowNode, columnNode, visit) {
    const { place, row, column, side, cell } = this.grid;
    const x = (place[columnNode] - column + 0.5) * cell;
    const y = (place[rowNode] - row + 0.5) * cell;
    const isInView = x > -cell / 2 && x < side + cell / 2 && y > -cell / 2 && y < side + cell / 2;
    if (isInView) visit(x, y);
  }

  /**
   * Adds a shape to the cells of a pair. `shapeAt` makes it from the centre of a cell.
   * @type {(a: number, b: number, shapeAt: (x: number, y: number) => Shape) => void}
   */
  addShape(a, b, shapeAt) {
    this.visitPair(a, b, (x, y) => this.shapes.push(shapeAt(x, y)));
  }

  /**
   * Puts the symbol of an edge into the cells of a pair, or only its colour if they are tiny.
   * @type {(a: number, b: number, colour: string, opacity: number, isOdd: boolean, origin: number) => void}
   */
  enter(a, b, colour, opacity, isOdd, origin) {
    const { raster, grid, shapes } = this;
    if (raster) {
      // Tiny bold cells get no highlight, so the faded ones fade further.
      const spotOpacity = opacity < 1 ? 0.7 * opacity : 1;
      this.visitPair(a, b, (x, y) => raster.set(x, y, colour, spotOpacity));
    } else {
      const paint = paintOf(colour, opacity);
      this.visitPair(a, b, (x, y) => shapes.push(...cellShapes(squareAt(x, y, grid.cell), paint, isOdd, origin)));
    }
  }

  /**
   * Shades the cells of a pair. The shading is at least 3 pixels wide, however small they are.
   * @type {(a: number, b: number, colour: string) => void}
   */
  highlight(a, b, colour) {
    const side = Math.max(this.grid.cell, 3);
    this.addShape(a, b, (x, y) => tagged(boxShape(squareAt(x, y, side), paintOf(colour, 0.28)), { role: "lit cell" }));
  }
}

/** A square of coloured spots, for cells that are too small for symbols. Of cells in one spot, the last is kept. */
class Raster {
  /**
   * The different paints that the spots have.
   * @type {Paint[]}
   */
  paints = [];

  /** @param {Grid} grid */
  constructor({ side, cell, row, column }) {
    /** The side of a spot. */
    this.grain = Math.max(cell, FINEST_GRAIN);
    /** The upper left corner of the first spot. It lies outside the view if that starts in the middle of a cell. */
    this.origin = { x: -(column % 1) * cell, y: -(row % 1) * cell };
    this.spotsPerRow = Math.ceil(side / this.grain) + 2;
    /** For each spot, row by row, its position in `paints` plus 1, or 0 if it is empty. */
    this.spots = new Uint8Array(this.spotsPerRow ** 2);
  }

  /**
   * Colours the spot in which a point lies.
   * @type {(x: number, y: number, colour: string, opacity: number) => void}
   */
  set(x, y, colour, opacity) {
    const { paints, grain, origin } = this;
    let number = 0;
    while (number < paints.length && (paints[number].colour !== colour || paints[number].opacity !== opacity)) number++;
    if (number === paints.length) paints.push(paintOf(colour, opacity));
    const row = Math.floor((y - origin.y) / grain);
    const column = Math.floor((x - origin.x) / grain);
    this.spots[row * this.spotsPerRow + column] = number + 1;
  }

  /** Returns rectangles for the coloured spots, sorted by paint. Without gaps, a run of one paint is one rectangle. */
  shapes() {
    const { spots, spotsPerRow, grain, origin } = this;
    const gap = grain > LARGEST_GAPLESS_GRAIN ? 1 : 0;
    /** @type {Shape[][]} */
    const shapesByPaint = this.paints.map(() => []);
    let end = 0;
    while (end < spots.length) {
      const start = end;
      end++;
      if (!spots[start]) continue;
      while (!gap && end % spotsPerRow !== 0 && spots[end] === spots[start]) end++;
      const length = end - start;
      const x = origin.x + ((start % spotsPerRow) + length / 2) * grain;
      const y = origin.y + (Math.floor(start / spotsPerRow) + 0.5) * grain;
      const number = spots[start] - 1;
      const run = boxShape({ x, y, width: length * grain - gap, height: grain - gap }, this.paints[number]);
      shapesByPaint[number].push(tagged(run, { role: "tiny cells" }));
    }
    return shapesByPaint.flat();
  }
}
