// Arranges a figure for a paper or a slide: graphs and matrices side by side, with no caption and no empty border.
// Each graph or matrix is a panel, which is given as a list of shapes (see shapes.js).

import { groupShape } from "./shapes.js";

const PANEL_GAP = 28;
const BARE_MARGIN = 4;
/** The share of a text's length that lies before its point, for each anchor. */
const SHARE_BEFORE_ANCHOR = { start: 0, middle: 0.5, end: 1 };
/** How far a text reaches above and below its point, in units of the font size. */
const HALF_TEXT_HEIGHT = 0.6;

/**
 * Returns some points whose bounding box is that of a shape.
 * @type {(shape: Shape, ruler: Ruler) => Point[]}
 */
function extremesOf(shape, ruler) {
  if (shape.kind === "path") return shape.points.map(([x, y]) => ({ x, y }));
  if (shape.kind === "text") return extremesOfText(shape, ruler);
  const { x, y } = shape;
  if (shape.kind === "group") {
    return boundsOf(shape.shapes, ruler).map((corner) => ({ x: x + corner.x, y: y + corner.y }));
  }
  return [
    { x: x - shape.width / 2, y: y - shape.height / 2 },
    { x: x + shape.width / 2, y: y + shape.height / 2 },
  ];
}

/**
 * Returns two opposite corners of the box round a text. A vertical text runs upwards.
 * @type {(shape: TextShape, ruler: Ruler) => Point[]}
 */
function extremesOfText({ x, y, text, size, anchor, isVertical }, ruler) {
  const length = size * ruler(text);
  const start = -length * SHARE_BEFORE_ANCHOR[anchor];
  const corners = [
    { along: start, aside: -HALF_TEXT_HEIGHT * size },
    { along: start + length, aside: HALF_TEXT_HEIGHT * size },
  ];
  if (isVertical) return corners.map(({ along, aside }) => ({ x: x + aside, y: y - along }));
  return corners.map(({ along, aside }) => ({ x: x + along, y: y + aside }));
}

/**
 * Returns the upper left and the lower right corner of the box that holds some shapes and the `earlier` such box.
 * The list is empty if there is nothing to hold.
 * @type {(shapes: Shape[], ruler: Ruler, earlier?: Point[]) => Point[]}
 */
function boundsOf(shapes, ruler, earlier = []) {
  const low = { x: Infinity, y: Infinity, ...earlier.at(0) };
  const high = { x: -Infinity, y: -Infinity, ...earlier.at(1) };
  for (const shape of shapes) {
    for (const { x, y } of extremesOf(shape, ruler)) {
      low.x = Math.min(low.x, x);
      low.y = Math.min(low.y, y);
      high.x = Math.max(high.x, x);
      high.y = Math.max(high.y, y);
    }
  }
  if (low.x <= high.x) return [low, high];
  return [];
}

/**
 * Puts panels side by side. Each panel gets the room that it needs on any of the measured slides, so that nothing
 * jumps from one slide to the next.
 */
export class BareFrame {
  /**
   * For each panel, the upper left and the lower right corner of its room.
   * @type {Point[][]}
   */
  bounds = [];

  /** @param {Ruler} ruler */
  constructor(ruler) {
    this.ruler = ruler;
  }

  /**
   * Enlarges the room of each panel so that it holds the panels of one more slide.
   * @param {Shape[][]} panels
   */
  measure(panels) {
    this.bounds = panels.map((shapes, panel) => boundsOf(shapes, this.ruler, this.bounds[panel]));
  }

  /**
   * Returns the drawing of one slide, with a group of shapes for each panel. Without `panels`, the groups are empty.
   * @type {(panels?: Shape[][]) => Still}
   */
  stillOf(panels = []) {
    const height = Math.max(...this.bounds.map(([low, high]) => high.y - low.y)) + 2 * BARE_MARGIN;
    const shapes = [];
    let left = BARE_MARGIN;
    for (const [panel, [low, high]] of this.bounds.entries()) {
      shapes.push(groupShape(left - low.x, (height - low.y - high.y) / 2, panels[panel] ?? []));
      left += high.x - low.x + PANEL_GAP;
    }
    return { width: left - PANEL_GAP + BARE_MARGIN, height, shapes };
  }
}
