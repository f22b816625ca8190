// Lays out a graph's adjacency matrix: the order of its rows, and where its cells and names stand in a pane.
// The matrix has a row and a column for each node, both in the same order.

/** With more nodes than this, rows are sorted by sign type unless the user chooses otherwise. */
const MOST_ROWS_BY_DEGREE = 20;
/** The side of a cell is at most this many pixels. */
const LARGEST_CELL = 56;
/** The matrix and its names together are this many pixels smaller than the pane. */
const MATRIX_PADDING = 10;
/** The margin for the names is this many pixels wider than the longest of them. */
const NAME_PADDING = 7;
/** The font size is chosen as if the names took the room of this many more rows. */
const NAME_LENGTH_IN_ROWS = 9;
/** Names are at most this many times as large as the smallest font. */
const LARGEST_NAME_GROWTH = 1.3;
/** The distance between names, in units of the font size. Monomials are low, so they may stand closer than prose. */
const LINE_PITCH = 0.9;

/**
 * Returns the name of the order of the rows: "degree", "sign" or "elimination".
 * It is the one that the user has chosen, or if that is "", the one that suits the graph's size.
 * @type {(scene: Scene, chosen: string) => string}
 */
export function sortingOf(scene, chosen) {
  const usual = scene.nodeCount > MOST_ROWS_BY_DEGREE ? "sign" : "degree";
  const sorting = chosen || usual;
  // Variables have no sign types.
  if (scene.isOfVariables && sorting === "sign") return "degree";
  return sorting;
}

/**
 * Returns the node of each row. By "degree", that is the nodes' own order. "sign" keeps each sign type together, and
 * "elimination" is the elimination order of the chordal graph at sparse order k.
 * @type {(scene: Scene, sorting: string, k: number) => number[]}
 */
export function rowsOf(scene, sorting, k) {
  if (sorting === "elimination") return scene.data.eliminationOrders[k - 1];
  const nodes = [...scene.labels.keys()];
  if (sorting === "sign") nodes.sort((a, b) => scene.signs[a] - scene.signs[b] || a - b);
  return nodes;
}

/**
 * Returns where the cells stand in a pane, and how much room the names of the rows and columns get.
 * @param {Scene} scene
 * @param {number[]} order The node of each row.
 * @param {{ row: number, column: number, span: number }} view `span` rows and columns are in view, from these on.
 * @param {Pane} pane
 * @param {number} smallest The smallest font size that may be used.
 * @param {Ruler} ruler
 * @returns {Grid}
 */
export function gridOf(scene, order, { row, column, span }, pane, smallest, ruler) {
  const rows = order.slice(Math.floor(row), Math.ceil(row + span));
  const columns = order.slice(Math.floor(column), Math.ceil(column + span));
  const place = Array(scene.nodeCount).fill(NaN);
  for (const [position, node] of order.entries()) place[node] = position;

  const room = Math.min(pane.width, pane.height) - MATRIX_PADDING;
  const font = Math.max(smallest, Math.min(LARGEST_NAME_GROWTH * smallest, room / (span + NAME_LENGTH_IN_ROWS)));
  const heightOfAllNames = span * LINE_PITCH * font;
  // Where not even every other name can fit, none is measured.
  let longestName = room;
  if (heightOfAllNames <= 2 * room) {
    longestName = font * Math.max(...[...rows, ...columns].map((node) => ruler(scene.labels[node])));
  }
  const stride = Math.ceil(heightOfAllNames / Math.max(1, room - longestName - NAME_PADDING));
  // Where a projector's font leaves no room for every name, every other one still tells which part is which.
  const largestStride = smallest > scene.style.smallestFont ? 2 : 1;
  const margin = stride <= largestStride ? longestName + NAME_PADDING : 0;

  const side = Math.min(room - margin, LARGEST_CELL * span);
  const left = (pane.width - side + margin) / 2;
  const top = (pane.height - side + margin) / 2;
  return { rows, columns, place, row, column, left, top, side, cell: side / span, font, margin, stride };
}
