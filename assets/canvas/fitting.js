// Fits a graph's layout to the pane that it is drawn in, and finds how large its labels can be there.
// The server lays a picture out in a few rectangles of different shapes, called frames. It may send two pictures of one
// graph, at two levels: one of single monomials, and the map, which has a disc for each sign type.

/** Only a pane narrower than this may take the tall frame, since that one arranges the nodes in another way. */
const NARROW_PANE = 460;

/**
 * Returns the positions of a picture's nodes in a pane. They are those of the frame nearest in shape, stretched.
 * It also returns the frame's `unit`, which is its measure for the size of nodes, on the new scale.
 * @type {(picture: Picture, width: number, height: number) => { unit: number, points: Point[] }}
 */
export function fitted(picture, width, height) {
  /** @type {(frame: Frame) => number} */
  const distortionOf = (frame) => Math.abs(Math.log((frame.width / frame.height) * (height / width)));
  const candidates = picture.frames.filter((frame) => width < NARROW_PANE || frame.width > frame.height);
  const distortions = candidates.map(distortionOf);
  let best = 0;
  for (let i = 1; i < candidates.length; i++) {
    if (distortions[i] < distortions[best]) best = i;
  }
  const frame = candidates[best];
  const scaleX = width / frame.width;
  const scaleY = height / frame.height;
  return {
    unit: frame.unit * Math.min(scaleX, scaleY),
    points: frame.points.map(([x, y]) => ({ x: x * scaleX, y: y * scaleY })),
  };
}

/**
 * Returns the largest font size at which the boxes round the labels do not overlap.
 * @param {Point[]} points The centres of the boxes.
 * @param {number[]} widths Their widths, in units of the font size.
 * @param {number} height Their common height, in the same units.
 */
export function largestFont(points, widths, height) {
  let font = Infinity;
  for (let a = 0; a < points.length; a++) {
    for (let b = 0; b < a; b++) {
      const touchingSideways = (2 * Math.abs(points[a].x - points[b].x)) / (widths[a] + widths[b]);
      const touchingUpright = Math.abs(points[a].y - points[b].y) / height;
      font = Math.min(font, Math.max(touchingSideways, touchingUpright));
    }
  }
  return font;
}

/**
 * Returns the largest font size at which every such box lies inside the pane.
 * @type {(points: Point[], widths: number[], height: number, pane: Pane) => number}
 */
export function fontInside(points, widths, height, pane) {
  const fonts = points.map(({ x, y }, i) => {
    const roomSideways = 2 * Math.min(x, pane.width - x);
    const roomUpright = 2 * Math.min(y, pane.height - y);
    return Math.min(roomSideways / widths[i], roomUpright / height);
  });
  return Math.min(...fonts);
}

/**
 * Returns the picture to show, among those that the server has sent. It is that of the level that the user has chosen,
 * or of the only level that suits the graph. If neither is set, it is the monomials if they fit, and else the map.
 * @param {Sheet} sheet
 * @param {View["level"]} chosen
 * @param {(monomials: Picture) => boolean} fits Tells whether the monomials would be legible.
 * @returns {Picture}
 */
export function pictureFor({ pictures, usual }, chosen, fits) {
  const { monomials, map } = pictures;
  const level = chosen || usual;
  if (level) return /** @type {Picture} */ (pictures[level] ?? map ?? monomials);
  if (monomials && (!map || fits(monomials))) return monomials;
  return /** @type {Picture} */ (map);
}
