// Finds the course of a line between two nodes, which is the list of points that the line runs through.
// A line is straight if that passes no other node or label. Otherwise it is the gentlest arc that passes none, and
// failing that a detour round their corners. Each node or label is an octagonal obstacle (see obstacles.js).
// A course depends only on where the nodes stand, so it holds through all steps of a graph.

import { Obstacle, obstaclesRound } from "./obstacles.js";

/** The middle of an arc lies at most this share of its length from the straight line, and so many pixels more. */
const STEEPEST_BEND = 0.2;
const BEND_ALLOWANCE = 16;
/** An arc passes an obstacle at this many times its clearance, so that nobody takes it to end there. */
const ARC_BERTH = 1.6;
/** It keeps this many pixels more, since it is drawn as straight segments. */
const ARC_SLACK = 0.3;
/** The number of segments in an arc, and in a rounded corner of a detour. */
const ARC_SEGMENTS = 16;
const FILLET_SEGMENTS = 4;
/** The search for a detour weights the distance to its goal by this factor, and gives up after so many corners. */
const GREED = 1.3;
const MOST_CORNERS = 300;
/** The shares of a line's length at which a text or a dot may stand, from the middle outwards. */
const TEXT_SHARES = [0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6].map((twentieths) => 0.5 + 0.05 * twentieths);

/** @typedef {(point: Point) => boolean} Allowed Tells whether a line may pass through a point. */

/** @type {(a: Point, b: Point) => number} */
const lengthBetween = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

/**
 * Returns the point at a share of the way from a to b.
 * @type {(a: Point, b: Point, share: number) => Point}
 */
const between = (a, b, share) => ({ x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });

/** @type {(a: Point, b: Point) => Course} */
export const straightCourse = (a, b) => ({ points: [a, b], bend: 0 });

/**
 * Returns a parabola from a to b, whose middle lies `bend` pixels to the left of the straight line.
 * @type {(a: Point, b: Point, bend: number) => Course}
 */
function arcCourse(a, b, bend) {
  const steepness = (4 * bend) / lengthBetween(a, b);
  const points = [a];
  for (let i = 1; i < ARC_SEGMENTS; i++) {
    const t = i / ARC_SEGMENTS;
    const aside = steepness * t * (1 - t);
    points.push({ x: a.x + t * (b.x - a.x) + aside * (b.y - a.y), y: a.y + t * (b.y - a.y) - aside * (b.x - a.x) });
  }
  return { points: [...points, b], bend };
}

/**
 * Returns the first part of a course, up to a share of its length.
 * @type {(points: Point[], share: number) => Point[]}
 */
export function startOf(points, share) {
  if (share >= 1) return points;
  const lengths = points.slice(1).map((point, i) => lengthBetween(points[i], point));
  let rest = share * lengths.reduce((sum, length) => sum + length);
  let segment = 0;
  while (segment < lengths.length - 1 && rest > lengths[segment]) {
    rest -= lengths[segment];
    segment++;
  }
  const end = between(points[segment], points[segment + 1], rest / (lengths[segment] || 1));
  return [...points.slice(0, segment + 1), end];
}

/**
 * Returns the point at a share of a course's length.
 * @type {(points: Point[], share: number) => Point}
 */
export const pointAlong = (points, share) => /** @type {Point} */ (startOf(points, share).at(-1));

/**
 * Returns the share of a course's length, from 0.2 to 0.8, at which a short text is farthest from the taken points.
 * A text is wider than it is high, so a sideways distance counts half.
 * @type {(points: Point[], taken: Point[]) => number}
 */
export function roomiestShare(points, taken) {
  const rooms = TEXT_SHARES.map((share) => {
    const { x, y } = pointAlong(points, share);
    return Math.min(...taken.map((other) => Math.hypot((x - other.x) / 2, y - other.y)));
  });
  return TEXT_SHARES[rooms.indexOf(Math.max(...rooms))];
}

/** Finds the courses among one arrangement of nodes, and remembers them. */
export class Router {
  /** @type {Map<string, Course>} */
  knownCourses = new Map();
  /** @type {Obstacle[] | undefined} */
  knownObstacles;

  /**
   * @param {Point[]} ends The points at which lines can end. An end is known by its position in this list.
   * @param {Solid[]} solids The nodes and labels. A line may cross those whose `owner` is one of its ends.
   * @param {Pane} pane
   */
  constructor(ends, solids, pane) {
    this.ends = ends;
    this.solids = solids;
    this.pane = pane;
  }

  get obstacles() {
    this.knownObstacles ??= obstaclesRound(this.solids);
    return this.knownObstacles;
  }

  /**
   * Returns the course between two ends. With a `leastBend`, as a share of its length, it is an arc even where the
   * straight way is free. Where nodes lie on each other there may be no free way, and then it is straight.
   * @type {(a: number, b: number, leastBend?: number) => Course}
   */
  courseBetween(a, b, leastBend = 0) {
    const key = `${a} ${b} ${leastBend}`;
    let course = this.knownCourses.get(key);
    if (!course) {
      course = this.findCourse(a, b, leastBend);
      this.knownCourses.set(key, course);
    }
    return course;
  }

  /** @type {(a: number, b: number, leastBend: number) => Course} */
  findCourse(a, b, leastBend) {
    const from = this.ends[a];
    const to = this.ends[b];
    const straight = straightCourse(from, to);
    /** @type {(obstacle: Obstacle) => boolean} */
    const isForeign = ({ owner }) => owner !== a && owner !== b;
    const isFree = !this.obstacles.some((obstacle) => obstacle.blocks(from, to) && isForeign(obstacle));
    if ((isFree && !leastBend) || lengthBetween(from, to) < 1) return straight;
    const foreign = this.obstacles.filter(isForeign);
    // A line between two visible nodes must not leave the pane.
    const mustStayInPane = this.isInPane(from) && this.isInPane(to);
    /** @type {Allowed} */
    const isAllowed = (point) => !mustStayInPane || this.isInPane(point);
    return gentlestArc(from, to, foreign, leastBend, isAllowed) ?? detour(from, to, foreign, isAllowed) ?? straight;
  }

  /** @param {Point} point */
  isInPane({ x, y }) {
    return x > 1 && y > 1 && x < this.pane.width - 1 && y < this.pane.height - 1;
  }
}

/**
 * Returns whether the line through some points enters none of the obstacles.
 * @type {(points: Point[], obstacles: Obstacle[]) => boolean}
 */
function isClear(points, obstacles) {
  for (const obstacle of obstacles) {
    for (let i = 1; i < points.length; i++) {
      if (obstacle.blocks(points[i - 1], points[i])) return false;
    }
  }
  return true;
}

/** @typedef {{ start: Point, length: number, ux: number, uy: number }} Axis A straight line, with its unit vector. */
/** @typedef {{ low: number, high: number }} BendRange Bends in pixels. Those to the left are positive. */

/**
 * Returns the arc from a to b with the least bend that passes all obstacles, if there is one that is not too steep.
 * Each obstacle rules out a range of bends, and so does `leastBend`, which is a share of the length.
 * @type {(a: Point, b: Point, obstacles: Obstacle[], leastBend: number, isAllowed: Allowed) => Course | undefined}
 */
function gentlestArc(a, b, obstacles, leastBend, isAllowed) {
  const length = lengthBetween(a, b);
  const axis = { start: a, length, ux: (b.x - a.x) / length, uy: (b.y - a.y) / length };
  const steepest = STEEPEST_BEND * length + BEND_ALLOWANCE;
  const near = obstacles.filter((obstacle) => isNearAxis(obstacle, axis, steepest));
  const blocked = near.map((obstacle) => bendsBlockedBy(obstacle, axis)).filter(({ low, high }) => low < high);
  const tooGentle = { low: -leastBend * length, high: leastBend * length };
  for (const bend of leastFreeBends([tooGentle, ...blocked])) {
    if (Math.abs(bend) > steepest) continue;
    const arc = arcCourse(a, b, bend);
    if (arc.points.every(isAllowed) && isClear(arc.points, near)) return arc;
  }
  return undefined;
}

/**
 * Returns whether an obstacle may reach into the band that runs along an axis, `halfWidth` pixels to either side.
 * @type {(obstacle: Obstacle, axis: Axis, halfWidth: number) => boolean}
 */
function isNearAxis(obstacle, { start, length, ux, uy }, halfWidth) {
  const dx = obstacle.x - start.x;
  const dy = obstacle.y - start.y;
  const size = obstacle.across + obstacle.down;
  return (
    Math.abs(dx * uy - dy * ux) <= halfWidth + size && Math.abs(dx * ux + dy * uy - length / 2) <= length / 2 + size
  );
}

/**
 * Returns the range of bends at which an arc along an axis would come too near an obstacle. The range may be empty.
 * At the share t of its length, an arc lies 4t(1 − t) times its bend beside the axis.
 * @type {(obstacle: Obstacle, axis: Axis) => BendRange}
 */
function bendsBlockedBy(obstacle, { start, length, ux, uy }) {
  const berth = (ARC_BERTH - 1) * obstacle.clearance + ARC_SLACK;
  let low = Infinity;
  let high = -Infinity;
  for (const { x, y } of obstacle.corners) {
    const t = ((x - start.x) * ux + (y - start.y) * uy) / length;
    if (t <= 0 || t >= 1) continue;
    const aside = (x - start.x) * uy - (y - start.y) * ux;
    low = Math.min(low, (aside - berth) / (4 * t * (1 - t)));
    high = Math.max(high, (aside + berth) / (4 * t * (1 - t)));
  }
  return { low, high };
}

/**
 * Returns the least bend to the left and the least to the right that lie inside none of the ranges, the gentler first.
 * @type {(ranges: BendRange[]) => number[]}
 */
function leastFreeBends(ranges) {
  let left = 0;
  for (const { low, high } of ranges.sort((p, q) => p.low - q.low)) {
    if (low <= left) left = Math.max(left, high);
  }
  let right = 0;
  for (const { low, high } of ranges.sort((p, q) => q.high - p.high)) {
    if (high >= right) right = Math.min(right, low);
  }
  // The left wins a near tie, by 2 pixels and 10%, so that the lines of a regular pattern all bend to one side.
  if (left <= 2 - 1.1 * right) return [left, right];
  return [right, left];
}

/**
 * @typedef {object} Waypoint A point that the search for a detour has found a way to.
 * @property {Point} at
 * @property {Waypoint | null} before The point before it on that way.
 * @property {number} length The length of that way.
 * @property {number} estimate That length, plus the weighted straight distance to the goal.
 */

/**
 * Returns a short course from a to b round the corners of obstacles, if one is found.
 * This is a weighted A* search of their visibility graph, which looks only at the obstacles that are in its way.
 * @type {(a: Point, b: Point, obstacles: Obstacle[], isAllowed: Allowed) => Course | undefined}
 */
function detour(a, b, obstacles, isAllowed) {
  if (obstacles.some((obstacle) => obstacle.blocks(a, a) || obstacle.blocks(b, b))) return undefined;
  /** @type {Waypoint[]} */
  const open = [{ at: a, before: null, length: 0, estimate: 0 }];
  const reached = new Set();
  while (open.length && reached.size < MOST_CORNERS) {
    const here = takeMostPromising(open);
    if (reached.has(here.at)) continue;
    reached.add(here.at);
    // Aim at the goal. Where an obstacle hides an aim, aim at its two sides too: the loop also visits what is added.
    const aims = new Set([b]);
    for (const aim of aims) {
      const obstacle = nearestInWay(here.at, aim, obstacles);
      if (obstacle) {
        for (const corner of obstacle.tangentsFrom(here.at)) aims.add(corner);
      } else if (aim === b) {
        return { points: withRoundedCorners(tautWay(here, b, obstacles), obstacles), bend: 0 };
      } else if (!reached.has(aim) && isAllowed(aim)) {
        const length = here.length + lengthBetween(here.at, aim);
        open.push({ at: aim, before: here, length, estimate: length + GREED * lengthBetween(aim, b) });
      }
    }
  }
  return undefined;
}

/**
 * Removes the waypoint with the least estimate from a list, and returns it.
 * @type {(open: Waypoint[]) => Waypoint}
 */
function takeMostPromising(open) {
  let best = 0;
  for (let i = 1; i < open.length; i++) {
    if (open[i].estimate < open[best].estimate) best = i;
  }
  return open.splice(best, 1)[0];
}

/**
 * Returns the obstacle nearest to a among those that block the segment from a to b, if any does.
 * @type {(a: Point, b: Point, obstacles: Obstacle[]) => Obstacle | undefined}
 */
function nearestInWay(a, b, obstacles) {
  const left = Math.min(a.x, b.x);
  const right = Math.max(a.x, b.x);
  const top = Math.min(a.y, b.y);
  const bottom = Math.max(a.y, b.y);
  let nearest;
  let leastDistance = Infinity;
  for (let i = 0; i < obstacles.length; i++) {
    const obstacle = obstacles[i];
    // Comparing bounding boxes is quick, and rules out most obstacles.
    if (obstacle.x + obstacle.across < left || obstacle.x - obstacle.across > right) continue;
    if (obstacle.y + obstacle.down < top || obstacle.y - obstacle.down > bottom) continue;
    if (!obstacle.blocks(a, b)) continue;
    const distance = lengthBetween(a, obstacle);
    if (distance < leastDistance) {
      nearest = obstacle;
      leastDistance = distance;
    }
  }
  return nearest;
}

/**
 * Returns the points of the way that the search has found, from its start to the goal, without needless corners.
 * @type {(last: Waypoint, goal: Point, obstacles: Obstacle[]) => Point[]}
 */
function tautWay(last, goal, obstacles) {
  const points = [goal];
  let here = last;
  while (here.before) {
    const isNeeded = nearestInWay(here.before.at, points[0], obstacles) !== undefined;
    if (isNeeded) points.unshift(here.at);
    here = here.before;
  }
  return [here.at, ...points];
}

/**
 * Returns a way in which each corner is replaced by a short curve, unless that curve would touch a node or a label.
 * @type {(way: Point[], obstacles: Obstacle[]) => Point[]}
 */
function withRoundedCorners(way, obstacles) {
  return way.flatMap((point, i) => {
    if (i === 0 || i === way.length - 1) return [point];
    const [start, end] = filletEnds(way[i - 1], /** @type {Corner} */ (point), way[i + 1]);
    // The curve is the quadratic Bézier curve whose control point is the corner.
    const fillet = Array.from({ length: FILLET_SEGMENTS + 1 }, (_, step) => {
      const t = step / FILLET_SEGMENTS;
      return between(between(start, point, t), between(point, end, t), t);
    });
    const grazed = obstacles.filter((obstacle) => obstacle.blocks(start, end));
    const withoutClearance = grazed.map(({ solid }) => new Obstacle(solid, 0));
    if (isClear(fillet, withoutClearance)) return fillet;
    return [point];
  });
}

/**
 * Returns the two points between which a corner is rounded off, one on each of its segments.
 * The curve takes at most half of either segment, and cuts the corner by at most half of its clearance.
 * @type {(previous: Point, corner: Corner, next: Point) => Point[]}
 */
function filletEnds(previous, corner, next) {
  const lengthBefore = lengthBetween(corner, previous);
  const lengthAfter = lengthBetween(corner, next);
  /** @type {(reach: number) => Point[]} */
  const endsAt = (reach) => [
    between(corner, previous, reach / lengthBefore),
    between(corner, next, reach / lengthAfter),
  ];
  const [back, ahead] = endsAt(1);
  const depthPerReach = lengthBetween(corner, between(back, ahead, 0.5)) / 2;
  return endsAt(Math.min(lengthBefore / 2, lengthAfter / 2, corner.clearance / 2 / depthPerReach));
}
