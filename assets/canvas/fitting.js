// Fits a layout to the real pane, and decides what size of text it can carry.

/** Only a pane narrower than this takes the tall frame, which alone has another arrangement. */
const NARROW_PANE = 460;

/**
 * The frame nearest in shape, stretched to the pane.
 * @param {Picture} picture
 * @param {number} width
 * @param {number} height
 */
export function fitted(picture, width, height) {
  /** @param {Frame} frame */
  const distortion = (frame) => Math.abs(Math.log((frame.width / frame.height) * (height / width)));
  const frame = picture.frames
    .filter((frame) => width < NARROW_PANE || frame.width > frame.height)
    .reduce((best, other) => (distortion(other) < distortion(best) ? other : best));
  const across = width / frame.width,
    down = height / frame.height;
  return {
    unit: frame.unit * Math.min(across, down),
    points: frame.points.map(([x, y]) => ({ x: x * across, y: y * down })),
  };
}

/**
 * The largest font at which no two boxes touch.
 * @param {Point[]} points
 * @param {number[]} widths In units of the font size, as is the height.
 * @param {number} height
 */
export function largestFont(points, widths, height) {
  let font = Infinity;
  for (let a = 0; a < points.length; a++) {
    for (let b = 0; b < a; b++) {
      const across = (2 * Math.abs(points[a].x - points[b].x)) / (widths[a] + widths[b]);
      font = Math.min(font, Math.max(across, Math.abs(points[a].y - points[b].y) / height));
    }
  }
  return font;
}

/**
 * The largest font at which every box is inside the pane.
 * @type {(points: Point[], widths: number[], height: number, pane: { width: number, height: number }) => number}
 */
export function fontInside(points, widths, height, pane) {
  const fonts = points.map(({ x, y }, i) =>
    Math.min(Math.min(x, pane.width - x) / widths[i], Math.min(y, pane.height - y) / height),
  );
  return 2 * Math.min(...fonts);
}

/**
 * The level that was chosen, or the only one that suits the graph. Failing that, monomials if they fit.
 * @param {Sheet} sheet
 * @param {View["level"]} chosen
 * @param {(picture: Picture) => boolean} fits
 */
export function pictureFor({ pictures, usual }, chosen, fits) {
  const { monomials, map } = pictures,
    level = chosen || usual;
  if (level) return /** @type {Picture} */ (pictures[level] ?? map ?? monomials);
  return /** @type {Picture} */ (monomials && (!map || fits(monomials)) ? monomials : map);
}
