// Labels beside discs and dots. One that does not fit is left out; none is ever shrunk.

import { Occupancy, distanceToSegment } from "./geometry.js";

/**
 * @param {Mark[]} marks
 * @param {Omit<Label, "x" | "y">[]} wanted The most important first.
 * @param {{ width: number, height: number }} pane
 * @param {{ a: number, b: number }[]} links A label keeps off those of its own mark as far as it can.
 * @param {number} [most]
 * @returns {Label[]}
 */
export function placedLabels(marks, wanted, pane, links, most = Infinity) {
  const taken = new Occupancy(),
    neighbours = marks.map(() => /** @type {Mark[]} */ ([]));
  for (const { a, b } of links) if (a !== b) neighbours[a].push(marks[b]) && neighbours[b].push(marks[a]);
  /** @type {(box: Box, slack: number) => boolean} */
  const isInPane = ({ x, y, width, height }, slack) =>
    Math.min(x, pane.width - x) + slack >= width / 2 && Math.min(y, pane.height - y) + slack >= height / 2;
  marks.filter((mark) => isInPane(mark, mark.width)).forEach((mark) => taken.add(mark));
  return wanted.flatMap((label) => {
    const mark = marks[label.place];
    if (most < 1 || !isInPane(mark, mark.width / 2)) return [];
    const across = (mark.width + label.width) / 2 + 1,
      down = (mark.height + label.height) / 2 + 0.5;
    const shift = Math.max(0, label.width - mark.width) / 2;
    const offsets = [
      [0, down],
      [0, -down],
      [across, 0],
      [-across, 0],
      [shift, down],
      [-shift, down],
      [shift, -down],
      [-shift, -down],
    ];
    const { width, height } = label;
    const free = offsets
      .map(([dx, dy]) => ({ x: mark.x + dx, y: mark.y + dy, width, height }))
      .filter((box) => isInPane(box, 0) && taken.isFree(box));
    const crossings = free.map(
      (box) => neighbours[label.place].filter((other) => distanceToSegment(box, mark, other) <= 0.6 * height).length,
    );
    const spot = free[crossings.indexOf(Math.min(...crossings))];
    if (!spot) return [];
    taken.add(spot);
    most--;
    return { ...label, ...spot };
  });
}
