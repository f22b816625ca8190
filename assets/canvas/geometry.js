// Plane geometry. A box is given by its centre.

/** @type {(a: Point, b: Point, c: Point) => number} */
const turnOf = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

/**
 * Andrew's monotone chain.
 * @param {Point[]} points
 */
export function convexHull(points) {
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  return [sorted, [...sorted].reverse()].flatMap((run) => {
    /** @type {Point[]} */
    const chain = [];
    for (const point of run) {
      while (chain.length > 1 && turnOf(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  });
}

/**
 * A rounded outline round boxes with round ends, at a distance from them.
 * @param {Box[]} boxes
 * @param {number} margin
 */
export function outlineRound(boxes, margin) {
  const angles = Array.from({ length: 24 }, (_, i) => ((i + 0.5) * Math.PI) / 12);
  return convexHull(
    boxes.flatMap(({ x, y, width, height }) =>
      angles.map((angle) => ({
        x: x + (Math.sign(Math.cos(angle)) * (width - height)) / 2 + (height / 2 + margin) * Math.cos(angle),
        y: y + (height / 2 + margin) * Math.sin(angle),
      })),
    ),
  );
}

/** @type {(point: Point, hull: Point[]) => boolean} */
export const isInside = (point, hull) =>
  hull.every((corner, i) => turnOf(corner, hull[(i + 1) % hull.length], point) >= 0);

/** @type {(point: Point, a: Point, b: Point) => number} */
export function distanceToSegment({ x, y }, a, b) {
  const dx = b.x - a.x,
    dy = b.y - a.y;
  const share = Math.max(0, Math.min(1, ((x - a.x) * dx + (y - a.y) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(a.x + share * dx - x, a.y + share * dy - y);
}

/** @type {(point: Point, course: Point[]) => number} */
export function distanceToCourse(point, course) {
  let least = Infinity;
  for (let i = 1; i < course.length; i++) least = Math.min(least, distanceToSegment(point, course[i - 1], course[i]));
  return least;
}

/** @type {(a: Box, b: Box) => boolean} */
export const overlap = (a, b) =>
  2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

/** Boxes on a coarse grid, to ask quickly whether a spot is free. */
export class Occupancy {
  constructor() {
    /** @type {Map<number, Box[]>} */
    this.cells = new Map();
  }

  /** @param {Box} box */
  cellsOf({ x, y, width, height }) {
    const keys = [],
      side = 48;
    for (let i = Math.floor((x - width / 2) / side); i <= (x + width / 2) / side; i++) {
      for (let j = Math.floor((y - height / 2) / side); j <= (y + height / 2) / side; j++) keys.push(i * 65536 + j);
    }
    return keys;
  }

  /** @param {Box} box */
  add(box) {
    for (const key of this.cellsOf(box)) this.cells.get(key)?.push(box) ?? this.cells.set(key, [box]);
  }

  /** @param {Box} box */
  isFree(box) {
    return this.cellsOf(box).every((key) => !this.cells.get(key)?.some((other) => overlap(box, other)));
  }
}
