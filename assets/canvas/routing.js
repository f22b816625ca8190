// The course of a line between two nodes. It is straight if that passes no other node, else the gentlest arc that
// does so, and else a detour. A course depends only on where the nodes stand, so it holds through all steps.

import { Obstacle, obstaclesRound } from "./obstacles.js";

/** How far the middle of an arc may lie from the straight line: a share of its length, and some pixels more. */
const STEEPEST_BEND = 0.2,
  BEND_ALLOWANCE = 16;
/** An arc passes an obstacle at this many times its clearance, so that nobody takes it to end there. */
const ARC_BERTH = 1.6;
const ARC_SEGMENTS = 16,
  FILLET_SEGMENTS = 4;
/** The search for a detour prefers corners near its goal by this factor, and gives up after so many corners. */
const GREED = 1.3,
  MOST_CORNERS = 300;

/** @type {(a: Point, b: Point) => number} */
const lengthBetween = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);

/** @type {(a: Point, b: Point, share: number) => Point} */
const between = (a, b, share) => ({ x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });

/** @type {(a: Point, b: Point) => Course} */
export const straightCourse = (a, b) => ({ points: [a, b], bend: 0 });

/**
 * A parabola whose middle lies `bend` pixels to the left of the way from a to b.
 * @type {(a: Point, b: Point, bend: number) => Course}
 */
function arcCourse(a, b, bend) {
  const points = [a],
    steepness = (4 * bend) / lengthBetween(a, b);
  for (let i = 1; i < ARC_SEGMENTS; i++) {
    const t = i / ARC_SEGMENTS,
      aside = steepness * t * (1 - t);
    points.push({ x: a.x + t * (b.x - a.x) + aside * (b.y - a.y), y: a.y + t * (b.y - a.y) - aside * (b.x - a.x) });
  }
  return { points: [...points, b], bend };
}

/** The first part of a course, up to a share of its length. @type {(points: Point[], share: number) => Point[]} */
export function startOf(points, share) {
  if (share >= 1) return points;
  const lengths = points.slice(1).map((point, i) => lengthBetween(points[i], point));
  let rest = share * lengths.reduce((sum, length) => sum + length),
    last = 0;
  while (last < lengths.length - 1 && rest > lengths[last]) rest -= lengths[last++];
  return [...points.slice(0, last + 1), between(points[last], points[last + 1], rest / (lengths[last] || 1))];
}

/** The point at a share of a course's length. @type {(points: Point[], share: number) => Point} */
export const pointAlong = (points, share) => /** @type {Point} */ (startOf(points, share).at(-1));

/**
 * Of the shares along the middle of a course, the one where a short text is farthest from the taken points.
 * @type {(points: Point[], taken: Point[]) => number}
 */
export function roomiestShare(points, taken) {
  const shares = [0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6].map((step) => 0.5 + 0.05 * step);
  const rooms = shares.map((share) => {
    const { x, y } = pointAlong(points, share);
    return Math.min(...taken.map((other) => Math.hypot((x - other.x) / 2, y - other.y)));
  });
  return shares[rooms.indexOf(Math.max(...rooms))];
}

export class Router {
  /** @type {Map<string, Course>} */
  courses = new Map();
  /** @type {Obstacle[] | undefined} */
  found;

  /**
   * @param {Point[]} ends Where lines can end, by their numbers.
   * @param {Solid[]} solids A line may cross those whose `owner` is one of its ends.
   * @param {Pane} pane
   */
  constructor(ends, solids, pane) {
    this.ends = ends;
    this.solids = solids;
    this.pane = pane;
  }

  get obstacles() {
    return (this.found ??= obstaclesRound(this.solids));
  }

  /**
   * The course between two ends. With a `leastBend`, as a share of its length, it is an arc even where the way is free.
   * Where nodes lie on each other there may be no way, and then it is straight.
   * @type {(a: number, b: number, leastBend?: number) => Course}
   */
  courseBetween(a, b, leastBend = 0) {
    const key = `${a} ${b} ${leastBend}`;
    let course = this.courses.get(key);
    if (!course) this.courses.set(key, (course = this.route(a, b, leastBend)));
    return course;
  }

  /** @type {(a: number, b: number, leastBend: number) => Course} */
  route(a, b, leastBend) {
    const from = this.ends[a],
      to = this.ends[b],
      straight = straightCourse(from, to);
    const isFree = !this.obstacles.some((one) => one.blocks(from, to) && one.owner !== a && one.owner !== b);
    if ((isFree && !leastBend) || lengthBetween(from, to) < 1) return straight;
    const foreign = this.obstacles.filter(({ owner }) => owner !== a && owner !== b),
      { width, height } = this.pane;
    /** @param {Point} point */
    const isInPane = ({ x, y }) => x > 1 && y > 1 && x < width - 1 && y < height - 1;
    const isAllowed = isInPane(from) && isInPane(to) ? isInPane : () => true;
    return gentlestArc(from, to, foreign, leastBend, isAllowed) ?? detour(from, to, foreign, isAllowed) ?? straight;
  }
}

/** @type {(points: Point[], obstacles: Obstacle[]) => boolean} */
function isClear(points, obstacles) {
  for (const obstacle of obstacles)
    for (let i = 1; i < points.length; i++) if (obstacle.blocks(points[i - 1], points[i])) return false;
  return true;
}

/**
 * Each obstacle rules out a range of bends. This is the arc with the least bend that is left, if there is one.
 * @type {(a: Point, b: Point, obstacles: Obstacle[], leastBend: number, isAllowed: (point: Point) => boolean) =>
 *   Course | undefined}
 */
function gentlestArc(a, b, obstacles, leastBend, isAllowed) {
  const length = lengthBetween(a, b),
    ux = (b.x - a.x) / length,
    uy = (b.y - a.y) / length,
    steepest = STEEPEST_BEND * length + BEND_ALLOWANCE;
  const ranges = [{ low: -leastBend * length, high: leastBend * length }],
    near = [];
  for (const obstacle of obstacles) {
    const dx = obstacle.x - a.x,
      dy = obstacle.y - a.y,
      size = obstacle.across + obstacle.down;
    if (Math.abs(dx * uy - dy * ux) > steepest + size || Math.abs(dx * ux + dy * uy - length / 2) > length / 2 + size)
      continue;
    near.push(obstacle);
    const berth = (ARC_BERTH - 1) * obstacle.clearance + 0.3;
    let low = Infinity,
      high = -Infinity;
    for (const { x, y } of obstacle.corners) {
      const t = ((x - a.x) * ux + (y - a.y) * uy) / length,
        aside = (x - a.x) * uy - (y - a.y) * ux;
      if (t <= 0 || t >= 1) continue;
      low = Math.min(low, (aside - berth) / (4 * t * (1 - t)));
      high = Math.max(high, (aside + berth) / (4 * t * (1 - t)));
    }
    if (low < high) ranges.push({ low, high });
  }
  let left = 0,
    right = 0;
  for (const { low, high } of ranges.sort((p, q) => p.low - q.low)) if (low <= left) left = Math.max(left, high);
  for (const { low, high } of ranges.sort((p, q) => q.high - p.high)) if (high >= right) right = Math.min(right, low);
  // Where both sides are as good, the lines of a regular pattern all take the same.
  for (const bend of left <= 2 - 1.1 * right ? [left, right] : [right, left]) {
    const arc = Math.abs(bend) <= steepest && arcCourse(a, b, bend);
    if (arc && arc.points.every(isAllowed) && isClear(arc.points, near)) return arc;
  }
  return undefined;
}

/** @typedef {{ at: Point, before: Waypoint | null, length: number, estimate: number }} Waypoint */

/**
 * A short way by the corners of obstacles, if one is found. It is an A* search of their visibility graph, which looks
 * only at the obstacles that are in its way.
 * @type {(a: Point, b: Point, obstacles: Obstacle[], isAllowed: (point: Point) => boolean) => Course | undefined}
 */
function detour(a, b, obstacles, isAllowed) {
  if (obstacles.some((obstacle) => obstacle.blocks(a, a) || obstacle.blocks(b, b))) return undefined;
  /** @type {Waypoint[]} */
  const open = [{ at: a, before: null, length: 0, estimate: 0 }],
    reached = new Set();
  while (open.length && reached.size < MOST_CORNERS) {
    let best = 0;
    for (let i = 1; i < open.length; i++) if (open[i].estimate < open[best].estimate) best = i;
    const [here] = open.splice(best, 1);
    if (reached.has(here.at)) continue;
    reached.add(here.at);
    // A set also goes through what is added to it on the way.
    const aims = new Set([b]);
    for (const aim of aims) {
      const obstacle = nearestInWay(here.at, aim, obstacles);
      if (obstacle) obstacle.tangentsFrom(here.at).forEach((corner) => aims.add(corner));
      else if (aim === b) return { points: rounded(tautWay(here, b, obstacles), obstacles), bend: 0 };
      else if (!reached.has(aim) && isAllowed(aim)) {
        const length = here.length + lengthBetween(here.at, aim);
        open.push({ at: aim, before: here, length, estimate: length + GREED * lengthBetween(aim, b) });
      }
    }
  }
  return undefined;
}

/**
 * Of the obstacles that block a segment, the nearest to its start.
 * @type {(a: Point, b: Point, obstacles: Obstacle[]) => Obstacle | undefined}
 */
function nearestInWay(a, b, obstacles) {
  const left = Math.min(a.x, b.x),
    right = Math.max(a.x, b.x),
    top = Math.min(a.y, b.y),
    bottom = Math.max(a.y, b.y);
  let nearest,
    least = Infinity;
  for (let i = 0; i < obstacles.length; i++) {
    const one = obstacles[i];
    if (one.x + one.across < left || one.x - one.across > right) continue;
    if (one.y + one.down < top || one.y - one.down > bottom || !one.blocks(a, b)) continue;
    const distance = lengthBetween(a, one);
    if (distance < least) [nearest, least] = [one, distance];
  }
  return nearest;
}

/**
 * The way that the search has found, without the corners that it can do without.
 * @type {(last: Waypoint, goal: Point, obstacles: Obstacle[]) => Point[]}
 */
function tautWay(last, goal, obstacles) {
  const points = [goal];
  for (let here = /** @type {Waypoint | null} */ (last); here; here = here.before)
    if (!here.before || nearestInWay(here.before.at, points[0], obstacles)) points.unshift(here.at);
  return points;
}

/**
 * The same way with each corner rounded, as far as half of its clearance allows.
 * @type {(way: Point[], obstacles: Obstacle[]) => Point[]}
 */
function rounded(way, obstacles) {
  return way.flatMap((corner, i) => {
    if (i === 0 || i === way.length - 1) return corner;
    const before = lengthBetween(corner, way[i - 1]),
      after = lengthBetween(corner, way[i + 1]);
    const ends = (/** @type {number} */ reach) => [
      between(corner, way[i - 1], reach / before),
      between(corner, way[i + 1], reach / after),
    ];
    const [back, ahead] = ends(1),
      depthPerReach = lengthBetween(corner, between(back, ahead, 0.5)) / 2,
      { clearance } = /** @type {Corner} */ (corner);
    const [start, end] = ends(Math.min(before / 2, after / 2, clearance / 2 / depthPerReach));
    const fillet = Array.from({ length: FILLET_SEGMENTS + 1 }, (_, step) => {
      const t = step / FILLET_SEGMENTS;
      return between(between(start, corner, t), between(corner, end, t), t);
    });
    const grazed = obstacles.filter((one) => one.blocks(start, end)).map(({ solid }) => new Obstacle(solid, 0));
    return isClear(fillet, grazed) ? fillet : corner;
  });
}
