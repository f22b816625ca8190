// Paints a display list (see shapes.js) on an HTML canvas, and measures texts as that canvas will draw them.

import { contextOf } from "./dom.js";

/** The width of the outline that hides the lines under a text. */
const HALO_WIDTH = 3.5;
/** A text is lowered by this share of its font size, so that it looks centred on its point. */
const TEXT_DROP = 0.04;
/** Texts are measured at this font size. */
const MEASURING_FONT = 20;
/** @type {Record<TextManner["anchor"], CanvasTextAlign>} */
const ALIGNMENTS = { start: "left", middle: "center", end: "right" };

/**
 * Paints the shapes in their order. `font` is a font family.
 * @type {(context: CanvasRenderingContext2D, shapes: Shape[], font: string) => void}
 */
function strokeShapes(context, shapes, font) {
  context.lineJoin = "round";
  context.textBaseline = "middle";
  for (const shape of shapes) {
    if (shape.kind === "text") strokeText(context, shape, font);
    else if (shape.kind === "group") strokeGroup(context, shape, font);
    else strokeOutline(context, shape);
  }
}

/** @type {(context: CanvasRenderingContext2D, group: GroupShape, font: string) => void} */
function strokeGroup(context, { x, y, shapes, clip }, font) {
  context.save();
  context.translate(x, y);
  if (clip) {
    context.beginPath();
    context.rect(clip.x - clip.width / 2, clip.y - clip.height / 2, clip.width, clip.height);
    context.clip();
  }
  strokeShapes(context, shapes, font);
  context.restore();
}

/**
 * Paints a path or a box: first its fill, and then its stroke.
 * @type {(context: CanvasRenderingContext2D, shape: PathShape | BoxShape) => void}
 */
function strokeOutline(context, shape) {
  const { fill, stroke } = shape;
  context.beginPath();
  if (shape.kind === "path") {
    for (const [x, y] of shape.points) context.lineTo(x, y);
    if (fill) context.closePath();
  } else {
    const { x, y, width, height, isRound } = shape;
    if (isRound) context.roundRect(x - width / 2, y - height / 2, width, height, height / 2);
    else context.rect(x - width / 2, y - height / 2, width, height);
  }
  if (fill) {
    context.fillStyle = fill.colour;
    context.globalAlpha = fill.opacity;
    context.fill();
  }
  if (stroke) {
    context.strokeStyle = stroke.colour;
    context.globalAlpha = stroke.opacity;
    context.lineWidth = stroke.width;
    context.lineCap = stroke.hasFlatEnds ? "butt" : "round";
    context.setLineDash(stroke.dashes);
    context.stroke();
  }
}

/** @type {(context: CanvasRenderingContext2D, shape: TextShape, font: string) => void} */
function strokeText(context, { x, y, text, size, colour, anchor, halo, isVertical, isBold }, font) {
  const weight = isBold ? "bold " : "";
  context.font = `${weight}${size}px ${font}`;
  context.textAlign = ALIGNMENTS[anchor];
  context.fillStyle = colour;
  context.globalAlpha = 1;
  let at = { x, y: y + TEXT_DROP * size };
  if (isVertical) {
    // The axes are turned by a quarter, and this is the same point in the turned ones.
    context.rotate(-Math.PI / 2);
    at = { x: -y, y: x + TEXT_DROP * size };
  }
  if (halo) {
    context.strokeStyle = halo;
    context.lineWidth = HALO_WIDTH;
    context.setLineDash([]);
    context.strokeText(text, at.x, at.y);
  }
  context.fillText(text, at.x, at.y);
  if (isVertical) context.rotate(Math.PI / 2);
}

/**
 * Clears a canvas and paints a drawing on it. The canvas gets `density` pixels for each pixel of the drawing.
 * @type {(canvas: HTMLCanvasElement, still: Still, font: string, density?: number) => void}
 */
export function strokeStill(canvas, { width, height, shapes }, font, density = window.devicePixelRatio || 1) {
  canvas.width = width * density;
  canvas.height = height * density;
  const context = contextOf(canvas);
  context.scale(density, density);
  strokeShapes(context, shapes, font);
}

/**
 * Paints shapes over what a canvas holds, in the pixels of its pane, whatever zoom its context has at the moment.
 * @type {(canvas: HTMLCanvasElement, pane: Pane, shapes: Shape[], font: string) => void}
 */
export function strokeOver(canvas, pane, shapes, font) {
  const context = contextOf(canvas);
  const density = canvas.width / pane.width;
  context.save();
  context.setTransform(density, 0, 0, density, 0, 0);
  strokeShapes(context, shapes, font);
  context.restore();
}

/**
 * Returns a function that gives the width of a text in this font family, in units of the font size.
 * It measures each text only once.
 * @type {(font: string) => Ruler}
 */
export function rulerFor(font) {
  const context = contextOf(document.createElement("canvas"));
  context.font = `${MEASURING_FONT}px ${font}`;
  const widths = new Map();
  return (text) => {
    if (!widths.has(text)) widths.set(text, context.measureText(text).width / MEASURING_FONT);
    return widths.get(text);
  };
}
