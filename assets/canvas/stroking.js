// Puts a display list on a canvas.

import { contextOf } from "./dom.js";

const HALO_WIDTH = 3.5;
/** @type {Record<TextManner["anchor"], CanvasTextAlign>} */
const ALIGNMENTS = { start: "left", middle: "center", end: "right" };

/** @type {(context: CanvasRenderingContext2D, shapes: Shape[], font: string) => void} */
export function strokeShapes(context, shapes, font) {
  Object.assign(context, { lineJoin: "round", textBaseline: "middle" });
  for (const shape of shapes) {
    if (shape.kind === "text") strokeText(context, shape, font);
    else if (shape.kind !== "group") strokeOutline(context, shape);
    else {
      context.save();
      context.translate(shape.x, shape.y);
      if (shape.clip) {
        context.beginPath();
        context.rect(
          shape.clip.x - shape.clip.width / 2,
          shape.clip.y - shape.clip.height / 2,
          shape.clip.width,
          shape.clip.height,
        );
        context.clip();
      }
      strokeShapes(context, shape.shapes, font);
      context.restore();
    }
  }
}

/** @type {(context: CanvasRenderingContext2D, shape: PathShape | BoxShape) => void} */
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
  Object.assign(context, {
    font: `${isBold ? "bold " : ""}${size}px ${font}`,
    textAlign: ALIGNMENTS[anchor],
    fillStyle: colour,
    globalAlpha: 1,
  });
  const [across, down] = isVertical ? [-y, x + 0.04 * size] : [x, y + 0.04 * size];
  if (isVertical) context.rotate(-Math.PI / 2);
  if (halo) {
    Object.assign(context, { strokeStyle: halo, lineWidth: HALO_WIDTH }).setLineDash([]);
    context.strokeText(text, across, down);
  }
  context.fillText(text, across, down);
  if (isVertical) context.rotate(Math.PI / 2);
}

/**
 * Clears a canvas, and gives it `density` pixels for each of the list's.
 * @type {(canvas: HTMLCanvasElement, still: Still, font: string, density?: number) => void}
 */
export function strokeStill(canvas, { width, height, shapes }, font, density = window.devicePixelRatio || 1) {
  [canvas.width, canvas.height] = [width * density, height * density];
  const context = contextOf(canvas);
  context.scale(density, density);
  strokeShapes(context, shapes, font);
}

/**
 * Measures texts in units of the font size, each only once.
 * @param {string} font
 * @returns {Ruler}
 */
export function rulerFor(font) {
  const context = Object.assign(contextOf(document.createElement("canvas")), { font: `20px ${font}` }),
    widths = new Map();
  return (text) => {
    if (!widths.has(text)) widths.set(text, context.measureText(text).width / 20);
    return widths.get(text);
  };
}
