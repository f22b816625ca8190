// Marks the constraints that hold only in the mean. Such a constraint fits no clique of variables, so the relaxation
// imposes it only on its expected value. In the variable graph, each of its main variables carries a small diamond.

import { clamped, isInBox } from "./geometry.js";
import { paintOf, pathShape, squareAt, tagged } from "./shapes.js";

/** The width of a diamond is this share of its node's height, within these limits in pixels. */
const DIAMOND_SHARE_OF_NODE = 0.55;
const SMALLEST_DIAMOND = 7;
const LARGEST_DIAMOND = 20;
/** The diamond of the selected constraint is wider by this many pixels. */
const SELECTED_DIAMOND_GROWTH = 5;

/**
 * Returns a diamond for each drawn node that has such constraints, on the upper right of its rim.
 * @param {Content} content
 * @param {Mark[]} marks The drawn nodes. `placeOf` in the content has the number of each variable's mark.
 * @returns {Diamond[]}
 */
export function diamondsOf({ scene, placeOf }, marks) {
  /** @type {Map<number, Set<MeanConstraint>>} */
  const constraintsAt = new Map();
  for (const constraint of scene.data.inMean) {
    for (const variable of constraint.mainVariables) {
      const place = placeOf[variable];
      if (place >= 0) constraintsAt.set(place, (constraintsAt.get(place) ?? new Set()).add(constraint));
    }
  }
  return [...constraintsAt].map(([place, constraints]) => {
    const { x, y, width, height } = marks[place];
    const side = clamped(DIAMOND_SHARE_OF_NODE * height, SMALLEST_DIAMOND, LARGEST_DIAMOND);
    // The right end of a mark is a semicircle. The diamond lies just outside it, at 45 degrees.
    const centreOfRightEnd = x + (width - height) / 2;
    const offset = (height + 0.6 * side) / Math.SQRT2 / 2;
    return { ...squareAt(centreOfRightEnd + offset, y - offset, side), constraints: [...constraints] };
  });
}

/**
 * Returns the diamond whose corners are the middles of a square's sides.
 * @type {(square: Box, rim: Paint, fill: Paint) => Shape}
 */
export function diamondShape({ x, y, width }, rim, fill) {
  const half = width / 2;
  const corners = [
    { x, y: y - half },
    { x: x + half, y },
    { x, y: y + half },
    { x: x - half, y },
  ];
  return pathShape(corners, rim, fill);
}

/**
 * Returns the position of the selected constraint among those of a diamond, or -1.
 * @type {(diamond: Diamond, look: Look) => number}
 */
const selectedIn = ({ constraints }, look) => constraints.findIndex(({ key }) => key === look.select);

/**
 * Returns the shapes of all diamonds. Those of the selected constraint are larger, and any selection fades the others.
 * @type {(figure: Figure) => Shape[]}
 */
export function diamondShapes({ diamonds, look, theme, scene }) {
  const colour = scene.style.inMean;
  const opacity = look.isSelecting ? 0.4 : 1;
  return diamonds.map((diamond) => {
    if (selectedIn(diamond, look) < 0) {
      const shape = diamondShape(diamond, paintOf(theme.ink, opacity, 0.8), paintOf(colour, opacity));
      return tagged(shape, { role: "mean mark" });
    }
    const larger = squareAt(diamond.x, diamond.y, diamond.width + SELECTED_DIAMOND_GROWTH);
    return tagged(diamondShape(larger, paintOf(theme.ink, 1, 2), paintOf(colour)), { role: "chosen mean mark" });
  });
}

/**
 * Returns what a click at this point would select, with its tooltip, if the point lies on a diamond.
 * Each click on a diamond selects the next of its constraints.
 * @type {(figure: Figure, point: Point) => Target | undefined}
 */
export function meanTargetAt({ diamonds, look }, point) {
  const diamond = diamonds.find((candidate) => isInBox(point, candidate));
  if (!diamond) return undefined;
  const { constraints } = diamond;
  const { key, label } = constraints[(selectedIn(diamond, look) + 1) % constraints.length];
  let text = `Only in the mean: ${label}`;
  if (constraints.length > 1) text += `, and ${constraints.length - 1} more`;
  return { key, text };
}
