// Makes the shapes of a display list. Every drawing is such a list of paths, boxes, texts and groups, in pixels, with
// y growing downwards. A box is given by its centre.
// stroking.js puts a list on a canvas, and explorer/figures/export writes it as SVG or TikZ. Neither decides anything.

/**
 * Returns a way to fill or to stroke a shape. A fill uses only the colour and the opacity.
 * @type {(colour: string, opacity?: number, width?: number, dashes?: number[], hasFlatEnds?: boolean) => Paint}
 */
export function paintOf(colour, opacity = 1, width = 1.2, dashes = [], hasFlatEnds = false) {
  return { colour, opacity, width, dashes, hasFlatEnds };
}

/**
 * Returns a line through some points. With a fill, it is a closed polygon.
 * @type {(points: Point[], stroke: Paint, fill?: Paint | null) => Shape}
 */
export function pathShape(points, stroke, fill = null) {
  return { kind: "path", points: points.map(({ x, y }) => [x, y]), stroke, fill };
}

/**
 * Returns a straight line from one point to another.
 * @type {(from: Point, to: Point, stroke: Paint) => Shape}
 */
export const segmentShape = (from, to, stroke) => pathShape([from, to], stroke);

/**
 * Returns a rectangle.
 * @type {(box: Box, fill: Paint | null, stroke?: Paint | null) => BoxShape}
 */
export function boxShape({ x, y, width, height }, fill, stroke = null) {
  return { kind: "box", x, y, width, height, fill, stroke, isRound: false };
}

/**
 * Returns a box whose left and right ends are semicircles. A square box gives a circle.
 * @type {(box: Box, fill: Paint | null, stroke?: Paint | null) => BoxShape}
 */
export function roundShape({ x, y, width, height }, fill, stroke = null) {
  return { kind: "box", x, y, width, height, fill, stroke, isRound: true };
}

/**
 * Returns a line of text, which is centred on its point unless the manner gives another anchor.
 * @type {(at: Point, text: string, size: number, colour: string, manner?: Partial<TextManner>) => Shape}
 */
export function textShape({ x, y }, text, size, colour, manner = {}) {
  return {
    kind: "text",
    x,
    y,
    text,
    size,
    colour,
    anchor: "middle",
    halo: "",
    isFormula: false,
    isVertical: false,
    isBold: false,
    ...manner,
  };
}

/**
 * Returns a group of shapes that is moved by (x, y). It is cut off at the box `clip`, which moves with it.
 * @type {(x: number, y: number, shapes: Shape[], clip?: Box | null) => Shape}
 */
export const groupShape = (x, y, shapes, clip = null) => ({ kind: "group", x, y, shapes, clip });

/**
 * Writes into a shape what it stands for, and returns that shape.
 * Tags change nothing in the drawing. They give a TikZ file the names that make it editable.
 * @type {(shape: Shape, tags: Tags) => Shape}
 */
export const tagged = (shape, tags) => Object.assign(shape, tags);

/**
 * Returns the square whose centre is (x, y).
 * @type {(x: number, y: number, side: number) => Box}
 */
export const squareAt = (x, y, side) => ({ x, y, width: side, height: side });

/**
 * Returns the box with a margin added on each side.
 * @type {(box: Box, margin: number) => Box}
 */
export function grown({ x, y, width, height }, margin) {
  return { x, y, width: width + 2 * margin, height: height + 2 * margin };
}
