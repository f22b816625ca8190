// Plane geometry: convex hulls, distances and overlaps. A box is given by its centre.

import { appendUnder } from "./collections.js";

/** A rounded outline takes this many points round each box. */
const OUTLINE_DIRECTIONS = 24;
/** The side of a cell in the grid of an `Occupancy`, in pixels. */
const OCCUPANCY_CELL = 48;
/** A cell's number is its column times this, plus its row. */
const OCCUPANCY_ROWS = 65536;

/**
 * Returns the number between `least` and `most` that is nearest to the value. If the two cross, `least` wins.
 * @type {(value: number, least: number, most: number) => number}
 */
export const clamped = (value, least, most) => Math.max(least, Math.min(most, value));

/**
 * Returns the cross product of b − a and c − a. Its sign tells on which side of the line from a to b the point c lies.
 * @type {(a: Point, b: Point, c: Point) => number}
 */
const turnOf = (a, b, c) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

/**
 * Returns the corners of the points' convex hull, in their order round it. This is Andrew's monotone chain algorithm.
 * @type {(points: Point[]) => Point[]}
 */
export function convexHull(points) {
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  return [...halfHull(sorted), ...halfHull([...sorted].reverse())];
}

/**
 * Returns one side of the convex hull of sorted points. The last point is left out, since it starts the other side.
 * @type {(sorted: Point[]) => Point[]}
 */
function halfHull(sorted) {
  /** @type {Point[]} */
  const chain = [];
  for (const point of sorted) {
    while (chain.length > 1 && turnOf(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
    chain.push(point);
  }
  return chain.slice(0, -1);
}

/**
 * Returns a convex, rounded outline that surrounds some boxes at the distance `margin`.
 * The left and right ends of each box are taken to be semicircles.
 * @type {(boxes: Box[], margin: number) => Point[]}
 */
export function outlineRound(boxes, margin) {
  const angles = Array.from({ length: OUTLINE_DIRECTIONS }, (_, i) => ((i + 0.5) * Math.PI) / (OUTLINE_DIRECTIONS / 2));
  const points = boxes.flatMap(({ x, y, width, height }) => {
    const radius = height / 2 + margin;
    return angles.map((angle) => {
      const centreOfEnd = x + (Math.sign(Math.cos(angle)) * (width - height)) / 2;
      return { x: centreOfEnd + radius * Math.cos(angle), y: y + radius * Math.sin(angle) };
    });
  });
  return convexHull(points);
}

/**
 * Returns whether a point lies in or on a polygon that `convexHull` has made.
 * @type {(point: Point, hull: Point[]) => boolean}
 */
export function isInside(point, hull) {
  return hull.every((corner, i) => turnOf(corner, hull[(i + 1) % hull.length], point) >= 0);
}

/** @type {(point: Point, a: Point, b: Point) => number} */
export function distanceToSegment({ x, y }, a, b) {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  // A segment of length 0 must not cause a division by 0.
  const squaredLength = dx * dx + dy * dy || 1;
  const share = Math.max(0, Math.min(1, ((x - a.x) * dx + (y - a.y) * dy) / squaredLength));
  return Math.hypot(a.x + share * dx - x, a.y + share * dy - y);
}

/**
 * Returns the distance from a point to the line that runs through the points of `course`.
 * @type {(point: Point, course: Point[]) => number}
 */
export function distanceToCourse(point, course) {
  let least = Infinity;
  for (let i = 1; i < course.length; i++) least = Math.min(least, distanceToSegment(point, course[i - 1], course[i]));
  return least;
}

/**
 * Returns whether two boxes overlap. Boxes that only touch do not.
 * @type {(a: Box, b: Box) => boolean}
 */
export function overlap(a, b) {
  return 2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;
}

/** @type {(point: Point, box: Box) => boolean} */
export const isInBox = ({ x, y }, box) => overlap(box, { x, y, width: 0, height: 0 });

/** A set of boxes that tells quickly whether another box would overlap one of them. It files them on a coarse grid. */
export class Occupancy {
  /**
   * The boxes that reach into each cell of the grid, by the cell's number.
   * @type {Map<number, Box[]>}
   */
  cells = new Map();

  /**
   * Returns the numbers of the cells that a box reaches into.
   * @type {(box: Box) => number[]}
   */
  cellsOf({ x, y, width, height }) {
    const firstColumn = Math.floor((x - width / 2) / OCCUPANCY_CELL);
    const lastColumn = Math.floor((x + width / 2) / OCCUPANCY_CELL);
    const firstRow = Math.floor((y - height / 2) / OCCUPANCY_CELL);
    const lastRow = Math.floor((y + height / 2) / OCCUPANCY_CELL);
    const numbers = [];
    for (let column = firstColumn; column <= lastColumn; column++) {
      for (let row = firstRow; row <= lastRow; row++) numbers.push(column * OCCUPANCY_ROWS + row);
    }
    return numbers;
  }

  /** @param {Box} box */
  add(box) {
    for (const cell of this.cellsOf(box)) appendUnder(this.cells, cell, box);
  }

  /**
   * Returns whether a box overlaps none of those that were added.
   * @type {(box: Box) => boolean}
   */
  isFree(box) {
    return this.cellsOf(box).every((cell) => !this.cells.get(cell)?.some((other) => overlap(box, other)));
  }
}
