// The conflicts of a solved relaxation: ghost edges in the graph and marked cells in the matrix, with one selection.

import { distanceToCourse } from "./geometry.js";
import { pairKey } from "./keys.js";
import { pointAlong, roomiestShare } from "./routing.js";
import { boxShape, paintOf, pathShape, squareAt, textShape } from "./shapes.js";

const LOOP_SEGMENTS = 20,
  GHOST_REACH = 7;
/** A ghost always bends by this share of its length, so that it hides no link between the same two discs. */
const GHOST_BEND = 0.08;
/** With more ghosts than this, those of the other conflicts make way for the selected one's. */
const MOST_GHOSTS = 12;
const MOST_VALUES = 8;

/**
 * The look of a step, with the conflicts if they belong to it, and with a round's new edges as its news.
 * @type {(look: Look, scene: import("./scene.js").Scene, overlay: Overlay | null) => Look}
 */
export function withOverlay(look, scene, overlay) {
  if (!overlay || look.step < overlay.step) return look;
  const all = overlay.cells.map((cell) => ({ ...cell, isChosen: look.select === `f:${cell.conflict}` }));
  const isCrowded = all.filter((cell) => cell.isGhost).length > MOST_GHOSTS,
    first = all.find((cell) => cell.isChosen) ?? all[0];
  const conflictCells = all.filter(
    (cell) => cell.isChosen || (cell.isGhost && (!isCrowded || cell.conflict === first.conflict)),
  );
  const news = new Set(overlay.news.map((ends) => scene.edgeBetween(...ends)));
  if (look.isSelecting || !overlay.sentence) return { ...look, conflictCells };
  return {
    ...look,
    conflictCells,
    isNew: (e) => news.has(e),
    isBold: (e) => news.has(e),
    opacity: (e) => (news.size && !news.has(e) ? 0.5 : 1),
  };
}

/**
 * The conflict that a pair is a ghost edge of, or else the key as it is.
 * @type {(look: Look | undefined, key: string) => string}
 */
export function conflictKey(look, key) {
  const cells = look?.conflictCells?.filter(({ u, v, isGhost }) => isGhost && pairKey("e", u, v) === key) ?? [];
  const cell = cells.find(({ isChosen }) => isChosen) ?? cells[0];
  return cell ? `f:${cell.conflict}` : key;
}

/**
 * The points that a cell's line runs through. Those of a cell that a block holds are its edge's.
 * @type {(figure: Figure, cell: ConflictCell) => Point[]}
 */
function conflictCourse({ marks, placeOf, counter, picture, router }, { u, v, isGhost }) {
  const [a, b] = [u, v].map((node) => (picture.unlinked.includes(node) ? marks.length : placeOf[node]));
  if (a < 0 || b < 0) return [];
  if (a !== b) return router.courseBetween(Math.min(a, b), Math.max(a, b), isGhost ? GHOST_BEND : 0).points;
  const { x, y, height } = marks[a] ?? counter;
  return Array.from({ length: LOOP_SEGMENTS + 1 }, (_, i) => {
    const angle = (2 * Math.PI * i) / LOOP_SEGMENTS;
    return { x: x + 14 * Math.sin(angle), y: y - (height / 4 + 14) * (1 - Math.cos(angle)) };
  });
}

/** The selected conflict's ghosts are bold. @type {(figure: Figure) => Shape[]} */
export function ghostShapes(figure) {
  const colour = figure.scene.style.conflict,
    ghosts = figure.look.conflictCells?.filter((cell) => cell.isGhost) ?? [];
  return ghosts.flatMap((cell) => {
    const course = conflictCourse(figure, cell);
    if (!course.length) return [];
    if (!cell.isChosen) return [pathShape(course, paintOf(colour, figure.look.isSelecting ? 0.5 : 1, 3, [0.1, 8]))];
    return [pathShape(course, paintOf(colour, 0.2, 14)), pathShape(course, paintOf(colour, 1, 5, [0.1, 10]))];
  });
}

/**
 * The selected conflict's values, each where its line is farthest from the nodes, the other lines and their values.
 * @type {(figure: Figure) => Shape[]}
 */
export function conflictValueShapes(figure) {
  const { theme, scene, marks, look } = figure,
    size = theme.smallest + 3;
  /** @type {Point[]} */
  const taken = [...marks];
  const cells = look.conflictCells?.filter((cell) => cell.isChosen && cell.value) ?? [];
  const shown = cells.slice(0, MOST_VALUES);
  const pointsOn = (/** @type {Point[]} */ line) => Array.from({ length: 9 }, (_, i) => pointAlong(line, (i + 1) / 10));
  return shown.flatMap((cell) => {
    const course = conflictCourse(figure, cell);
    if (!course.length) return [];
    // Where two lines cross, a value could be taken for either's.
    const otherLines = shown.filter((other) => other !== cell).map((other) => conflictCourse(figure, other));
    const onOthers = otherLines.filter((line) => line.length).flatMap(pointsOn);
    const at = pointAlong(course, roomiestShare(course, [...taken, ...onOthers]));
    taken.push(at);
    const pill = { ...at, width: size * (0.62 * cell.value.length + 1), height: 1.5 * size };
    return [
      boxShape(pill, paintOf(theme.paper), paintOf(scene.style.conflict, 1, 2), true),
      textShape(at, cell.value, size, theme.ink),
    ];
  });
}

/** The ghost under a point, if there is one. @type {(figure: Figure, point: Point) => ConflictCell | undefined} */
export function ghostAt(figure, point) {
  return figure.look.conflictCells?.find(
    (cell) => cell.isGhost && distanceToCourse(point, conflictCourse(figure, cell)) < GHOST_REACH,
  );
}

/**
 * A ghost's cell is shaded, and every cell of the selected conflict is framed.
 * @type {(x: number, y: number, size: number, colour: string, cell: { isGhost: boolean, isChosen?: boolean }) => Shape}
 */
export function conflictCellShape(x, y, size, colour, { isGhost, isChosen }) {
  const fill = isGhost ? paintOf(colour, isChosen ? 0.75 : 0.35) : null;
  return boxShape(squareAt(x, y, Math.max(0.9 * size, 6)), fill, isChosen ? paintOf(colour, 1, 2.5) : null);
}
