// Draws the conflicts of a solved relaxation, in the graph and in the matrix.
// A conflict is a set of cells of the moment matrix that stand for one monomial and hold different numbers.
// A cell that lies in no block is a ghost: its edge is missing, and the graph shows it as a dotted line.

import { distanceToCourse } from "./geometry.js";
import { KIND, keyOf, pairKey } from "./keys.js";
import { OLD_EDGE_OPACITY } from "./look.js";
import { pointAlong, roomiestShare } from "./routing.js";
import { boxShape, paintOf, pathShape, roundShape, squareAt, textShape } from "./shapes.js";

/** A ghost whose ends are drawn as one node is a loop, with this many segments and this radius in pixels. */
const LOOP_SEGMENTS = 20;
const LOOP_RADIUS = 14;
/** A click within this many pixels of a ghost selects it. */
const GHOST_REACH = 7;
/** A ghost always bends by this share of its length, so that it hides no link between the same two discs. */
const GHOST_BEND = 0.08;
/** With more ghosts than this, only those of one conflict are drawn: the selected one, or else the first. */
const MOST_GHOSTS = 12;
/** At most this many values of the selected conflict are written into the graph. */
const MOST_VALUES = 8;
/** The width of a digit, in units of the font size. */
const DIGIT_WIDTH = 0.62;
/** A dash this short is a dot, since lines have round ends. */
export const DOT_DASH = 0.1;

/**
 * Returns the look (what is shown and highlighted) with what a solve adds to it, from the overlay's step on.
 * That is the cells of the conflicts. In a round of Refine, the edges that the round added also count as the new ones.
 * @type {(look: Look, scene: Scene, overlay: Overlay | null) => Look}
 */
export function withOverlay(look, scene, overlay) {
  if (!overlay || look.step < overlay.step) return look;
  const conflictCells = cellsToDraw(overlay.cells, look.select);
  if (look.isSelecting || !overlay.sentence) return { ...look, conflictCells };
  const added = new Set(overlay.news.map(([a, b]) => scene.edgeBetween(a, b)));
  /** @type {(edge: number) => boolean} */
  const isAdded = (edge) => added.has(edge);
  /** @type {(edge: number) => number} */
  function opacity(edge) {
    if (added.size && !isAdded(edge)) return OLD_EDGE_OPACITY;
    return 1;
  }
  return { ...look, conflictCells, isNew: isAdded, isBold: isAdded, opacity };
}

/**
 * Returns all cells of the selected conflict, marked as chosen, and the ghosts of the others unless they are too many.
 * @type {(cells: ConflictCell[], selection: string) => ConflictCell[]}
 */
function cellsToDraw(cells, selection) {
  const all = cells.map((cell) => ({ ...cell, isChosen: selection === keyOf(KIND.conflict, cell.conflict) }));
  const isCrowded = all.filter((cell) => cell.isGhost).length > MOST_GHOSTS;
  const leading = all.find((cell) => cell.isChosen) ?? all[0];
  return all.filter((cell) => cell.isChosen || (cell.isGhost && (!isCrowded || cell.conflict === leading.conflict)));
}

/**
 * Returns the key of a conflict if `key` names a pair that is one of its drawn ghosts. Otherwise it returns `key`.
 * @type {(look: Look | undefined, key: string) => string}
 */
export function conflictKey(look, key) {
  const ghosts = ghostsOf(look).filter(({ u, v }) => pairKey(KIND.pair, u, v) === key);
  const ghost = ghosts.find(({ isChosen }) => isChosen) ?? ghosts[0];
  if (!ghost) return key;
  return keyOf(KIND.conflict, ghost.conflict);
}

/**
 * Returns the ghosts that are drawn.
 * @type {(look: Look | undefined) => ConflictCell[]}
 */
export const ghostsOf = (look) => look?.conflictCells?.filter((cell) => cell.isGhost) ?? [];

/**
 * Returns the points that the line of a cell runs through in the graph, or none if one of its ends is not drawn.
 * A cell that is no ghost has an edge, and its line is that of the edge.
 * @type {(figure: Figure, cell: ConflictCell) => Point[]}
 */
function conflictCourse({ marks, placeOf, counter, picture, router }, { u, v, isGhost }) {
  // A node without edges is drawn in the counter, which the router numbers after all other marks.
  /** @type {(node: number) => number} */
  function endOf(node) {
    if (picture.unlinked.includes(node)) return marks.length;
    return placeOf[node];
  }
  const a = Math.min(endOf(u), endOf(v));
  const b = Math.max(endOf(u), endOf(v));
  if (a < 0) return [];
  if (a === b) return loopAbove(marks[a] ?? counter);
  const leastBend = isGhost ? GHOST_BEND : 0;
  return router.courseBetween(a, b, leastBend).points;
}

/**
 * Returns the points of an ellipse that rises from the centre of a box and comes back to it.
 * @type {(box: Box) => Point[]}
 */
function loopAbove({ x, y, height }) {
  return Array.from({ length: LOOP_SEGMENTS + 1 }, (_, i) => {
    const angle = (2 * Math.PI * i) / LOOP_SEGMENTS;
    return { x: x + LOOP_RADIUS * Math.sin(angle), y: y - (height / 4 + LOOP_RADIUS) * (1 - Math.cos(angle)) };
  });
}

/**
 * Returns a dotted line for each ghost. Those of the selected conflict are bold, and lie on a glow.
 * @type {(figure: Figure) => Shape[]}
 */
export function ghostShapes(figure) {
  const colour = figure.scene.style.conflict;
  const opacityOfOthers = figure.look.isSelecting ? 0.5 : 1;
  return ghostsOf(figure.look).flatMap((ghost) => {
    const course = conflictCourse(figure, ghost);
    if (!course.length) return [];
    if (!ghost.isChosen) return [pathShape(course, paintOf(colour, opacityOfOthers, 3, [DOT_DASH, 8]))];
    const glow = pathShape(course, paintOf(colour, 0.2, 14));
    return [glow, pathShape(course, paintOf(colour, 1, 5, [DOT_DASH, 10]))];
  });
}

/**
 * Returns the values of the selected conflict's cells, each in a small frame on its line.
 * A value stands where its line is farthest from the nodes, from the other lines and from their values.
 * @type {(figure: Figure) => Shape[]}
 */
export function conflictValueShapes(figure) {
  const { theme, scene, marks, look } = figure;
  const size = theme.smallest + 3;
  const cells = look.conflictCells?.filter((cell) => cell.isChosen && cell.value) ?? [];
  const lines = cells
    .slice(0, MOST_VALUES)
    .map((cell) => ({ value: cell.value, course: conflictCourse(figure, cell) }))
    .filter(({ course }) => course.length);
  /** @type {Point[]} */
  const taken = [...marks];
  return lines.flatMap((line) => {
    const { value, course } = line;
    // Where two lines cross, a value could be taken for either's.
    const onOtherLines = lines.filter((other) => other !== line).flatMap((other) => pointsAtTenths(other.course));
    const at = pointAlong(course, roomiestShare(course, [...taken, ...onOtherLines]));
    taken.push(at);
    const frame = { ...at, width: size * (DIGIT_WIDTH * value.length + 1), height: 1.5 * size };
    return [
      roundShape(frame, paintOf(theme.paper), paintOf(scene.style.conflict, 1, 2)),
      textShape(at, value, size, theme.ink),
    ];
  });
}

/**
 * Returns the nine points that part a line into tenths.
 * @type {(course: Point[]) => Point[]}
 */
const pointsAtTenths = (course) => Array.from({ length: 9 }, (_, i) => pointAlong(course, (i + 1) / 10));

/**
 * Returns the ghost whose line passes near a point, if there is one.
 * @type {(figure: Figure, point: Point) => ConflictCell | undefined}
 */
export function ghostAt(figure, point) {
  return ghostsOf(figure.look).find((ghost) => distanceToCourse(point, conflictCourse(figure, ghost)) < GHOST_REACH);
}

/**
 * Returns the square that marks a conflict's cell in the matrix, round the centre (x, y).
 * A ghost is shaded, and every cell of the selected conflict is framed.
 * @param {number} x
 * @param {number} y
 * @param {number} size The side of a cell of the matrix.
 * @param {string} colour
 * @param {{ isGhost: boolean, isChosen?: boolean }} cell
 * @returns {Shape}
 */
export function conflictCellShape(x, y, size, colour, { isGhost, isChosen }) {
  const shape = boxShape(squareAt(x, y, Math.max(0.9 * size, 6)), null);
  if (isGhost) shape.fill = paintOf(colour, 0.35);
  if (isGhost && isChosen) shape.fill = paintOf(colour, 0.75);
  if (isChosen) shape.stroke = paintOf(colour, 1, 2.5);
  return shape;
}
