// Fits a layout to the real pane, and decides what size of text it can carry.

/**
 * The frame nearest in shape, stretched to the pane.
 * @param {Picture} picture
 * @param {number} width
 * @param {number} height
 */
export function fitted(picture, width, height) {
  /** @param {Frame} frame */
  const distortion = (frame) => Math.abs(Math.log((frame.width / frame.height) * (height / width)));
  const frame = picture.frames.reduce((best, other) => (distortion(other) < distortion(best) ? other : best));
  const across = width / frame.width, down = height / frame.height;
  return { unit: frame.unit * Math.min(across, down), points: frame.points.map(([x, y]) => ({ x: x * across, y: y * down })) };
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
  const fonts = points.map(({ x, y }, i) => Math.min(Math.min(x, pane.width - x) / widths[i], Math.min(y, pane.height - y) / height));
  return 2 * Math.min(...fonts);
}

/**
 * Monomials where each has a legible label and there is room left for the edges, and otherwise the map.
 * @param {Sheet} sheet
 * @param {View["level"]} chosen
 * @param {(picture: Picture) => boolean} fits
 */
export function pictureFor({ pictures: { monomials, map } }, chosen, fits) {
  const wanted = chosen ? { monomials, map }[chosen] : monomials && (!map || fits(monomials)) ? monomials : map;
  return /** @type {Picture} */ (wanted ?? map ?? monomials);
}
