// A figure for a paper or a slide: graphs and matrices side by side, with no caption, and cut to what they show.

import { groupShape } from "./shapes.js";

const PANEL_GAP = 28,
  BARE_MARGIN = 4;

/** Points that bound a shape. @type {(shape: Shape, ruler: Ruler) => Point[]} */
function extremesOf(shape, ruler) {
  if (shape.kind === "path") return shape.points.map(([x, y]) => ({ x, y }));
  const { x, y } = shape;
  if (shape.kind === "box")
    return [-0.5, 0.5].map((side) => ({ x: x + side * shape.width, y: y + side * shape.height }));
  if (shape.kind === "group")
    return boundsOf(shape.shapes, ruler).map((corner) => ({ x: x + corner.x, y: y + corner.y }));
  const length = shape.size * ruler(shape.text),
    start = -length * { start: 0, middle: 0.5, end: 1 }[shape.anchor];
  return [
    [start, -0.6 * shape.size],
    [start + length, 0.6 * shape.size],
  ].map(([along, aside]) => (shape.isVertical ? { x: x + aside, y: y - along } : { x: x + along, y: y + aside }));
}

/**
 * The upper left and the lower right corner of some shapes, together with those of earlier ones.
 * @type {(shapes: Shape[], ruler: Ruler, earlier?: Point[]) => Point[]}
 */
function boundsOf(shapes, ruler, earlier = []) {
  const low = { x: Infinity, y: Infinity, ...earlier.at(0) },
    high = { x: -Infinity, y: -Infinity, ...earlier.at(1) };
  for (const shape of shapes)
    for (const { x, y } of extremesOf(shape, ruler)) {
      [low.x, low.y] = [Math.min(low.x, x), Math.min(low.y, y)];
      [high.x, high.y] = [Math.max(high.x, x), Math.max(high.y, y)];
    }
  return low.x <= high.x ? [low, high] : [];
}

/** Arranges panels side by side. Each gets the room that it takes on any of the slides that were measured. */
export class BareFrame {
  /** For each panel, its upper left and its lower right corner. @type {Point[][]} */
  bounds = [];

  /** @param {Ruler} ruler */
  constructor(ruler) {
    this.ruler = ruler;
  }

  /** @param {Shape[][]} panels */
  measure(panels) {
    this.bounds = panels.map((shapes, panel) => boundsOf(shapes, this.ruler, this.bounds[panel]));
  }

  /** The still of one slide. Without `panels`, its groups are empty. @type {(panels?: Shape[][]) => Still} */
  stillOf(panels = []) {
    const height = Math.max(...this.bounds.map(([low, high]) => high.y - low.y)) + 2 * BARE_MARGIN;
    let left = BARE_MARGIN;
    const shapes = this.bounds.map(([low, high], panel) => {
      const group = groupShape(left - low.x, (height - low.y - high.y) / 2, panels[panel] ?? []);
      left += high.x - low.x + PANEL_GAP;
      return group;
    });
    return { width: left - PANEL_GAP + BARE_MARGIN, height, shapes };
  }
}
