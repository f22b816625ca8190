// Decides which lines of a graph bend, and what they bend round. routing.js then finds their courses.
// A course is the list of points that a line runs through. A mark is a node as it stands on the screen, and a link is
// the line for all edges between two marks.

import { Router, straightCourse } from "./routing.js";

/** More lines than this are a texture in which none can be followed. Then only the bold ones bend, if they are few. */
const MOST_BENT_LINES = 1500;
/** During a drag or a zoom, every frame finds its courses anew, and has time for this many. */
const MOST_BENT_IN_MOTION = 200;
/** A stack of alike nodes is drawn in layers, which reach this many pixels beyond its mark, to the upper right. */
export const STACK_DEPTH = 7.5;
const LABEL_CORNER_RADIUS = 3;

/**
 * The last router of each picture. Its courses serve every step and selection, until something moves.
 * @type {WeakMap<Picture, Router>}
 */
const knownRouters = new WeakMap();

/**
 * Returns a router that leads lines round the marks, the labels beside them and the counter of unlinked nodes.
 * It numbers the ends of lines as the marks are numbered, with the counter after them.
 * @type {(picture: Picture, marks: Mark[], labels: Label[], counter: Badge | null, pane: Pane) => Router}
 */
export function routerFor(picture, marks, labels, counter, pane) {
  /** @type {Box[]} */
  const ends = [...marks];
  if (counter) ends.push(counter);
  const solids = ends.map((box, owner) => solidOfMark(box, owner, picture.copies[owner] > 1));
  for (const { x, y, width, height, place, isCount } of labels) {
    const standsBesideMark = !isCount && !marks[place].isBox;
    if (standsBesideMark) solids.push({ x, y, width, height, radius: LABEL_CORNER_RADIUS, owner: place });
  }
  solids.sort((a, b) => a.owner - b.owner);
  const known = knownRouters.get(picture);
  if (known && areUnmoved(known.solids, solids)) return known;
  const router = new Router(ends, solids, pane);
  knownRouters.set(picture, router);
  return router;
}

/**
 * Returns the rounded box that a mark covers, together with its layers if it is a stack.
 * @type {(mark: Box, owner: number, isStack: boolean) => Solid}
 */
function solidOfMark({ x, y, width, height }, owner, isStack) {
  const depth = isStack ? STACK_DEPTH : 0;
  const box = { x: x + depth / 2, y: y - depth / 2, width: width + depth, height: height + depth };
  return { ...box, radius: height / 2, owner };
}

/** @type {(before: Solid[], now: Solid[]) => boolean} */
function areUnmoved(before, now) {
  if (before.length !== now.length) return false;
  return before.every(({ x, y, width }, i) => x === now[i].x && y === now[i].y && width === now[i].width);
}

/**
 * Returns the links that bend round the nodes in their way: all if they are few enough, else the bold ones, else none.
 * @type {(lines: Tally[], isMoving?: boolean) => Set<Link>}
 */
export function bendingLinks(lines, isMoving = false) {
  const most = isMoving ? MOST_BENT_IN_MOTION : MOST_BENT_LINES;
  let bending = lines;
  if (bending.length > most) bending = lines.filter(({ bold }) => bold > 0);
  if (bending.length > most) bending = [];
  return new Set(bending.map(({ link }) => link));
}

/**
 * Returns the course along which a link is drawn and can be clicked.
 * @type {(figure: Figure, link: Link) => Course}
 */
export function courseOf({ marks, router, bending }, link) {
  if (bending.has(link)) return router.courseBetween(link.a, link.b);
  return straightCourse(marks[link.a], marks[link.b]);
}
