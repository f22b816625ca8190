// The conflicts of a solved relaxation: ghost edges in the graph and marked cells in the matrix, with one selection.

import { distanceToSegment, overlap } from "./geometry.js";
import { pairKey } from "./keys.js";
import { boxShape, paintOf, pathShape, squareAt, textShape } from "./shapes.js";

const GHOST_SEGMENTS = 20,
  GHOST_REACH = 7;
/** How far the middle of an arc lies from the straight line, as a share of its length. The gentlest come first. */
const GHOST_BENDS = [0.08, -0.08, 0.16, -0.16, 0.26, -0.26];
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

/** The conflict that a pair is a ghost edge of, or else the key as it is. @type {(look: Look | undefined, key: string) => string} */
export function conflictKey(look, key) {
  const cells = look?.conflictCells?.filter(({ u, v, isGhost }) => isGhost && pairKey("e", u, v) === key) ?? [];
  const cell = cells.find(({ isChosen }) => isChosen) ?? cells[0];
  return cell ? `f:${cell.conflict}` : key;
}

/**
 * The points that a cell's line runs through. A ghost is an arc, which goes round other nodes where it can.
 * @type {(figure: Figure, cell: ConflictCell) => Point[]}
 */
function conflictCourse({ marks, placeOf, counter, picture, pane }, { u, v, isGhost }) {
  const [a, b] = [u, v].map((node) => marks[placeOf[node]] ?? (picture.unlinked.includes(node) ? counter : null));
  if (!a || !b) return [];
  const shares = Array.from({ length: GHOST_SEGMENTS + 1 }, (_, i) => i / GHOST_SEGMENTS);
  if (a === b)
    return shares.map((t) => ({
      x: a.x + 14 * Math.sin(2 * Math.PI * t),
      y: a.y - (a.height / 4 + 14) * (1 - Math.cos(2 * Math.PI * t)),
    }));
  /** @param {number} bend */
  const arc = (bend) =>
    shares.map((t) => {
      const aside = 4 * bend * t * (1 - t);
      return { x: a.x + t * (b.x - a.x) + aside * (b.y - a.y), y: a.y + t * (b.y - a.y) - aside * (b.x - a.x) };
    });
  if (!isGhost) return arc(0);
  const others = marks.filter((mark) => mark !== a && mark !== b),
    frame = { x: pane.width / 2, y: pane.height / 2, ...pane };
  /** @param {Point} point */
  const isHidden = ({ x, y }) =>
    !overlap(frame, squareAt(x, y, 0)) || others.some((mark) => overlap(mark, squareAt(x, y, 16)));
  const courses = GHOST_BENDS.map(arc),
    hidden = courses.map((course) => course.filter(isHidden).length);
  return courses[hidden.indexOf(Math.min(...hidden))];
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

/** The selected conflict's values, each where its line is farthest from the nodes and the others. @type {(figure: Figure) => Shape[]} */
export function conflictValueShapes(figure) {
  const { theme, scene, marks, look } = figure,
    size = theme.smallest + 3;
  /** @type {Point[]} */
  const taken = [...marks];
  const room = (/** @type {Point} */ { x, y }) =>
    Math.min(...taken.map((other) => Math.hypot((x - other.x) / 2, y - other.y)));
  const cells = look.conflictCells?.filter((cell) => cell.isChosen && cell.value) ?? [];
  return cells.slice(0, MOST_VALUES).flatMap((cell) => {
    const [at] = conflictCourse(figure, cell)
      .slice(4, -4)
      .sort((a, b) => room(b) - room(a));
    if (!at) return [];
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
  return figure.look.conflictCells?.find((cell) => {
    const course = cell.isGhost ? conflictCourse(figure, cell) : [];
    return course.slice(1).some((end, i) => distanceToSegment(point, course[i], end) < GHOST_REACH);
  });
}

/** A ghost's cell is shaded, and every cell of the selected conflict is framed. @type {(x: number, y: number, size: number, colour: string, cell: { isGhost: boolean, isChosen?: boolean }) => Shape} */
export function conflictCellShape(x, y, size, colour, { isGhost, isChosen }) {
  const fill = isGhost ? paintOf(colour, isChosen ? 0.75 : 0.35) : null;
  return boxShape(squareAt(x, y, Math.max(0.9 * size, 6)), fill, isChosen ? paintOf(colour, 1, 2.5) : null);
}
