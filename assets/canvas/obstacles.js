// The obstacles that the lines of a graph must keep off. routing.js leads lines round them.
// Each node or label is a solid, which is a box with rounded corners. Its obstacle is an octagon that surrounds the
// solid at some distance, called the clearance.

import { clamped } from "./geometry.js";

/** The limits of the clearance, in pixels. */
const LEAST_CLEARANCE = 0.6;
const MOST_CLEARANCE = 7;
/** The clearance is at most this share of the gap to the nearest neighbour, so that a line can pass between the two. */
const CLEARANCE_SHARE_OF_GAP = 0.36;
/** A line may enter an octagon by this many pixels, so that rounding errors never stop it from running along a side. */
const ROUNDING = 0.01;

export class Obstacle {
  /**
   * @param {Solid} solid
   * @param {number} clearance
   */
  constructor(solid, clearance) {
    const { x, y, width, height, radius, owner } = solid;
    this.x = x;
    this.y = y;
    this.solid = solid;
    /** The node that it belongs to. A line that ends at that node may cross it. */
    this.owner = owner;
    this.clearance = clearance;
    // Relative to its centre, the octagon is where |dx| ≤ across, |dy| ≤ down and |dx| + |dy| ≤ slant.
    const across = width / 2 + clearance;
    const down = height / 2 + clearance;
    const slant = (width + height) / 2 - 2 * radius + Math.SQRT2 * (radius + clearance);
    this.across = across;
    this.down = down;
    this.slant = slant;
    /**
     * The eight corners, in their order round the octagon.
     * @type {Corner[]}
     */
    this.corners = [
      [across, slant - across],
      [slant - down, down],
      [down - slant, down],
      [-across, slant - across],
      [-across, across - slant],
      [down - slant, -down],
      [slant - down, -down],
      [across, across - slant],
    ].map(([dx, dy]) => ({ x: x + dx, y: y + dy, clearance }));
  }

  /**
   * Returns whether the segment from a to b enters the octagon. By the separating axis theorem it does, unless their
   * projections are apart on one of the octagon's four axes or on the segment's normal.
   * @type {(a: Point, b: Point) => boolean}
   */
  blocks(a, b) {
    const { across, down, slant } = this;
    // The segment reaches from its middle (x, y), relative to the octagon's centre, by ±(dx, dy).
    const x = (a.x + b.x) / 2 - this.x;
    const y = (a.y + b.y) / 2 - this.y;
    const dx = (b.x - a.x) / 2;
    const dy = (b.y - a.y) / 2;
    if (Math.abs(x) - Math.abs(dx) > across - ROUNDING) return false;
    if (Math.abs(y) - Math.abs(dy) > down - ROUNDING) return false;
    if (Math.abs(x + y) - Math.abs(dx + dy) > slant - ROUNDING) return false;
    if (Math.abs(x - y) - Math.abs(dx - dy) > slant - ROUNDING) return false;
    // Along the segment's normal, the octagon reaches farthest at one of two corners.
    const normalX = Math.abs(dy);
    const normalY = Math.abs(dx);
    const reach = Math.max(normalX * across + normalY * (slant - across), normalX * (slant - down) + normalY * down);
    return Math.abs(x * dy - y * dx) <= reach - ROUNDING * (normalX + normalY);
  }

  /**
   * Returns the two corners by which a line from a point outside gets past the octagon, one on either side.
   * From one of its own corners, these are the two neighbouring corners.
   * @type {(from: Point) => Corner[]}
   */
  tangentsFrom(from) {
    const { corners } = this;
    const own = corners.indexOf(/** @type {Corner} */ (from));
    if (own >= 0) return [corners[(own + 1) % corners.length], corners[(own + corners.length - 1) % corners.length]];
    let left = corners[0];
    let right = corners[0];
    for (const corner of corners) {
      const dx = corner.x - from.x;
      const dy = corner.y - from.y;
      if ((left.x - from.x) * dy < (left.y - from.y) * dx) left = corner;
      if ((right.x - from.x) * dy > (right.y - from.y) * dx) right = corner;
    }
    return [left, right];
  }
}

/**
 * Returns the distance between two solids. It is negative if they overlap.
 * @type {(a: Solid, b: Solid) => number}
 */
function gapBetween(a, b) {
  const radii = a.radius + b.radius;
  const dx = Math.max(0, Math.abs(a.x - b.x) - (a.width + b.width) / 2 + radii);
  const dy = Math.max(0, Math.abs(a.y - b.y) - (a.height + b.height) / 2 + radii);
  return Math.sqrt(dx * dx + dy * dy) - radii;
}

/** @type {(solid: Solid) => number} */
const leftSideOf = ({ x, width }) => x - width / 2;

/**
 * Returns the obstacle of each solid, from left to right.
 * A larger solid gets more clearance, as far as that leaves a way between it and its nearest neighbour.
 * @type {(solids: Solid[]) => Obstacle[]}
 */
export function obstaclesRound(solids) {
  const sorted = [...solids].sort((a, b) => leftSideOf(a) - leftSideOf(b));
  const gaps = gapsToNeighbours(sorted);
  return sorted.map((solid, i) => {
    const wanted = Math.min(MOST_CLEARANCE, 1 + 0.4 * solid.radius);
    return new Obstacle(solid, clamped(CLEARANCE_SHARE_OF_GAP * gaps[i], LEAST_CLEARANCE, wanted));
  });
}

/**
 * Returns, for each solid, the distance to the nearest solid of another node.
 * Solids that are too far apart to limit each other's clearance are not compared, so a distance may be Infinity.
 * @param {Solid[]} sorted The solids, sorted by their left sides.
 */
function gapsToNeighbours(sorted) {
  const gaps = sorted.map(() => Infinity);
  for (const [i, solid] of sorted.entries()) {
    const reach = solid.x + solid.width / 2 + 3 * MOST_CLEARANCE;
    for (let j = i + 1; j < sorted.length && leftSideOf(sorted[j]) < reach; j++) {
      if (sorted[j].owner === solid.owner) continue;
      const gap = gapBetween(solid, sorted[j]);
      gaps[i] = Math.min(gaps[i], gap);
      gaps[j] = Math.min(gaps[j], gap);
    }
  }
  return gaps;
}
