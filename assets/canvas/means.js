// Constraints that hold only in the mean. In the variable graph, a diamond marks the main variables of each.

import { overlap } from "./geometry.js";
import { paintOf, pathShape, squareAt, tagged } from "./shapes.js";

const SMALLEST_DIAMOND = 7,
  LARGEST_DIAMOND = 20;

/**
 * One for each place that has such constraints, on the upper right of its rim.
 * @type {(content: Content, marks: Mark[]) => Diamond[]}
 */
export function diamondsOf({ scene, placeOf }, marks) {
  /** @type {Map<number, Set<MeanConstraint>>} */
  const byPlace = new Map();
  for (const constraint of scene.data.inMean) {
    for (const place of constraint.mainVariables.map((variable) => placeOf[variable])) {
      if (place >= 0) byPlace.set(place, (byPlace.get(place) ?? new Set()).add(constraint));
    }
  }
  return [...byPlace].map(([place, constraints]) => {
    const { x, y, width, height } = marks[place],
      side = Math.max(SMALLEST_DIAMOND, Math.min(LARGEST_DIAMOND, 0.55 * height));
    const offset = (height + 0.6 * side) / Math.SQRT2 / 2;
    return { ...squareAt(x + (width - height) / 2 + offset, y - offset, side), constraints: [...constraints] };
  });
}

/** @type {(box: Box, rim: Paint, fill: Paint) => Shape} */
export function diamondShape({ x, y, width }, rim, fill) {
  const half = width / 2;
  return pathShape(
    [
      { x, y: y - half },
      { x: x + half, y },
      { x, y: y + half },
      { x: x - half, y },
    ],
    rim,
    fill,
  );
}

/**
 * The position of the selected constraint among a diamond's, or -1.
 * @type {(diamond: Diamond, look: Look) => number}
 */
const selectedIn = ({ constraints }, look) => constraints.findIndex(({ key }) => key === look.select);

/** @type {(figure: Figure) => Shape[]} */
export function diamondShapes({ diamonds, look, theme, scene: { style } }) {
  return diamonds.map((diamond) => {
    if (selectedIn(diamond, look) >= 0) {
      const chosen = diamondShape(
        squareAt(diamond.x, diamond.y, diamond.width + 5),
        paintOf(theme.ink, 1, 2),
        paintOf(style.inMean),
      );
      return tagged(chosen, { role: "chosen mean mark" });
    }
    const opacity = look.isSelecting ? 0.4 : 1;
    const shape = diamondShape(diamond, paintOf(theme.ink, opacity, 0.8), paintOf(style.inMean, opacity));
    return tagged(shape, { role: "mean mark" });
  });
}

/**
 * The diamond under a point, if there is one. Each click on it selects the next of its constraints.
 * @type {(figure: Figure, point: Point) => { key: string, text: string } | undefined}
 */
export function meanTargetAt({ diamonds, look }, { x, y }) {
  const diamond = diamonds.find((one) => overlap(one, squareAt(x, y, 0)));
  if (!diamond) return undefined;
  const { constraints } = diamond,
    { key, label } = constraints[(selectedIn(diamond, look) + 1) % constraints.length];
  const more = constraints.length > 1 ? `, and ${constraints.length - 1} more` : "";
  return { key, text: `Only in the mean: ${label}${more}` };
}
