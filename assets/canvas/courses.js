// Which lines of a figure bend round which nodes. routing.js finds how.

import { Router, straightCourse } from "./routing.js";

/**
 * More lines than this are a texture in which none can be followed. Then only those that stand out bend, if they are
 * few.
 */
const MOST_BENT_LINES = 1500;
/** While the camera or a node moves, every frame finds its courses anew, and has time for this many. */
const MOST_BENT_IN_MOTION = 200;
/** How far the layers of a stack reach beyond its mark, to the upper right. */
export const STACK_DEPTH = 7.5;

/**
 * The last router of each picture. It serves every step and selection, until something moves.
 * @type {WeakMap<Picture, Router>}
 */
const routers = new WeakMap();

/**
 * The router whose ends are the places of a picture, and after them its counter.
 * @type {(picture: Picture, marks: Mark[], labels: Label[], counter: Badge | null, pane: Pane) => Router}
 */
export function routerFor(picture, marks, labels, counter, pane) {
  const ends = counter ? [...marks, counter] : marks;
  const solids = ends.map(({ x, y, width, height }, owner) => {
    const depth = picture.copies[owner] > 1 ? STACK_DEPTH : 0;
    const [across, down] = [width + depth, height + depth];
    return { x: x + depth / 2, y: y - depth / 2, width: across, height: down, radius: height / 2, owner };
  });
  for (const { x, y, width, height, place, isCount } of labels)
    if (!isCount && !marks[place].isBox) solids.push({ x, y, width, height, radius: 3, owner: place });
  solids.sort((a, b) => a.owner - b.owner);
  const known = routers.get(picture);
  /** @type {(solid: Solid, i: number) => boolean} */
  const isUnmoved = ({ x, y, width }, i) => x === solids[i].x && y === solids[i].y && width === solids[i].width;
  if (known?.solids.length === solids.length && known.solids.every(isUnmoved)) return known;
  const router = new Router(ends, solids, pane);
  routers.set(picture, router);
  return router;
}

/** The links that bend round the nodes in their way. @type {(lines: Tally[], isMoving?: boolean) => Set<Link>} */
export function bendingLinks(lines, isMoving = false) {
  const most = isMoving ? MOST_BENT_IN_MOTION : MOST_BENT_LINES,
    chosen = [lines, lines.filter(({ bold }) => bold)].find(({ length }) => length <= most) ?? [];
  return new Set(chosen.map(({ link }) => link));
}

/** The course along which a link is drawn and can be clicked. @type {(figure: Figure, link: Link) => Course} */
export function courseOf({ marks, router, bending }, link) {
  return bending.has(link) ? router.courseBetween(link.a, link.b) : straightCourse(marks[link.a], marks[link.b]);
}
