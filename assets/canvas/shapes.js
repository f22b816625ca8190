// The display list. Every picture is a list of these shapes, in pixels, with y growing downwards.
// stroking.js puts a list on a canvas, and figures/export writes it as SVG or TikZ. None of them decides anything.

/** @type {(colour: string, opacity?: number, width?: number, dashes?: number[], hasFlatEnds?: boolean) => Paint} */
export const paintOf = (colour, opacity = 1, width = 1.2, dashes = [], hasFlatEnds = false) => ({
  colour,
  opacity,
  width,
  dashes,
  hasFlatEnds,
});

/** Closed if it is filled. @type {(points: Point[], stroke: Paint, fill?: Paint | null) => Shape} */
export const pathShape = (points, stroke, fill = null) => ({
  kind: "path",
  points: points.map(({ x, y }) => [x, y]),
  stroke,
  fill,
});

/** @type {(box: Box, fill: Paint | null, stroke?: Paint | null, isRound?: boolean) => Shape} */
export const boxShape = ({ x, y, width, height }, fill, stroke = null, isRound = false) => ({
  kind: "box",
  x,
  y,
  width,
  height,
  fill,
  stroke,
  isRound,
});

/** @type {(at: Point, text: string, size: number, colour: string, manner?: Partial<TextManner>) => Shape} */
export const textShape = ({ x, y }, text, size, colour, manner = {}) => ({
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
});

/**
 * Moved by (x, y), and cut off at `clip`, which moves with it.
 * @type {(x: number, y: number, shapes: Shape[], clip?: Box | null) => Shape}
 */
export const groupShape = (x, y, shapes, clip = null) => ({ kind: "group", x, y, shapes, clip });

/**
 * Says what a shape stands for. It changes nothing in the picture, and makes a TikZ file editable.
 * @type {(shape: Shape, tags: Tags) => Shape}
 */
export const tagged = (shape, tags) => Object.assign(shape, tags);

/** @type {(x: number, y: number, side: number) => Box} */
export const squareAt = (x, y, side) => ({ x, y, width: side, height: side });

/** @type {(box: Box, margin: number) => Box} */
export const grown = ({ x, y, width, height }, margin) => ({
  x,
  y,
  width: width + 2 * margin,
  height: height + 2 * margin,
});
