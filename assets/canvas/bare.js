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

/** The upper left and the lower right corner of some shapes. @type {(shapes: Shape[], ruler: Ruler) => Point[]} */
function boundsOf(shapes, ruler) {
  const points = shapes.flatMap((shape) => extremesOf(shape, ruler));
  const [first = { x: 0, y: 0 }] = points;
  return [Math.min, Math.max].map((pick) =>
    points.reduce((corner, { x, y }) => ({ x: pick(corner.x, x), y: pick(corner.y, y) }), first),
  );
}

/**
 * One still for each slide, from the shapes of its panels. A panel has the same place on all slides.
 * @type {(slides: Shape[][][], ruler: Ruler) => Still[]}
 */
export function bareStills(slides, ruler) {
  const bounds = slides[0].map((_, panel) =>
    boundsOf(
      slides.flatMap((panels) => panels[panel]),
      ruler,
    ),
  );
  const height = Math.max(...bounds.map(([low, high]) => high.y - low.y)) + 2 * BARE_MARGIN;
  let left = BARE_MARGIN;
  const origins = bounds.map(([low, high]) => {
    const origin = { x: left - low.x, y: (height - low.y - high.y) / 2 };
    left += high.x - low.x + PANEL_GAP;
    return origin;
  });
  const width = left - PANEL_GAP + BARE_MARGIN;
  return slides.map((panels) => ({
    width,
    height,
    shapes: panels.map((shapes, panel) => groupShape(origins[panel].x, origins[panel].y, shapes)),
  }));
}
