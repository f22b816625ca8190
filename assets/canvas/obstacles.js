// What a line must keep off: each node or label, as an octagon that surrounds it at some distance.

const LEAST_CLEARANCE = 0.6,
  MOST_CLEARANCE = 7;
/** A line may run along a side of an octagon, whatever the rounding. */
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
    this.owner = owner;
    this.clearance = clearance;
    // The octagon is where |dx| ≤ across, |dy| ≤ down and |dx| + |dy| ≤ slant.
    const across = (this.across = width / 2 + clearance),
      down = (this.down = height / 2 + clearance),
      slant = (this.slant = (width + height) / 2 - 2 * radius + Math.SQRT2 * (radius + clearance));
    /** In their order round it. @type {Corner[]} */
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
   * Whether the segment from a to b enters the octagon: no axis of either separates them.
   * @type {(a: Point, b: Point) => boolean}
   */
  blocks(a, b) {
    const x = (a.x + b.x) / 2 - this.x,
      y = (a.y + b.y) / 2 - this.y,
      dx = (b.x - a.x) / 2,
      dy = (b.y - a.y) / 2,
      { across, down, slant } = this;
    if (Math.abs(x) - Math.abs(dx) > across - ROUNDING || Math.abs(y) - Math.abs(dy) > down - ROUNDING) return false;
    if (Math.abs(x + y) - Math.abs(dx + dy) > slant - ROUNDING) return false;
    if (Math.abs(x - y) - Math.abs(dx - dy) > slant - ROUNDING) return false;
    const p = Math.abs(dy),
      q = Math.abs(dx),
      reach = Math.max(p * across + q * (slant - across), p * (slant - down) + q * down);
    return Math.abs(x * dy - y * dx) <= reach - ROUNDING * (p + q);
  }

  /** The two corners by which a line from a point outside, or from a corner, gets past. @param {Point} from */
  tangentsFrom(from) {
    const { corners } = this,
      own = corners.indexOf(/** @type {Corner} */ (from));
    if (own >= 0) return [corners[(own + 1) % 8], corners[(own + 7) % 8]];
    let left = corners[0],
      right = left;
    for (const corner of corners) {
      const dx = corner.x - from.x,
        dy = corner.y - from.y;
      if ((left.x - from.x) * dy < (left.y - from.y) * dx) left = corner;
      if ((right.x - from.x) * dy > (right.y - from.y) * dx) right = corner;
    }
    return [left, right];
  }
}

/** The distance between two boxes with rounded corners. @type {(a: Solid, b: Solid) => number} */
function gapBetween(a, b) {
  const radii = a.radius + b.radius,
    dx = Math.max(0, Math.abs(a.x - b.x) - (a.width + b.width) / 2 + radii),
    dy = Math.max(0, Math.abs(a.y - b.y) - (a.height + b.height) / 2 + radii);
  return Math.sqrt(dx * dx + dy * dy) - radii;
}

/**
 * The obstacles from left to right. Each has as much clearance as leaves a way between it and its nearest neighbour.
 * @param {Solid[]} solids
 */
export function obstaclesRound(solids) {
  const leftOf = (/** @type {Solid} */ { x, width }) => x - width / 2;
  const sorted = [...solids].sort((a, b) => leftOf(a) - leftOf(b)),
    gaps = sorted.map(() => Infinity);
  sorted.forEach((solid, i) => {
    const reach = solid.x + solid.width / 2 + 3 * MOST_CLEARANCE;
    for (let j = i + 1; j < sorted.length && leftOf(sorted[j]) < reach; j++) {
      if (sorted[j].owner === solid.owner) continue;
      const gap = gapBetween(solid, sorted[j]);
      gaps[i] = Math.min(gaps[i], gap);
      gaps[j] = Math.min(gaps[j], gap);
    }
  });
  return sorted.map((solid, i) => {
    const wanted = Math.min(MOST_CLEARANCE, 1 + 0.4 * solid.radius);
    return new Obstacle(solid, Math.max(LEAST_CLEARANCE, Math.min(wanted, 0.36 * gaps[i])));
  });
}
