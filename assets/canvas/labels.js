// Finds room for labels beside the discs and dots of a graph, which are called its marks.
// A label that does not fit is left out. None is ever shrunk.

import { Occupancy, distanceToSegment } from "./geometry.js";

/** A line counts as crossing a label if it passes the label's centre within this share of the label's height. */
const CROSSING_DISTANCE = 0.6;

/**
 * Returns the labels that have found room, with their positions. No label overlaps a mark or another label.
 * Among its free spots, a label takes the one that the fewest lines of its own mark cross.
 * @param {Mark[]} marks
 * @param {Omit<Label, "x" | "y">[]} wanted The most important is first. `place` is the number of a label's mark.
 * @param {Pane} pane
 * @param {{ a: number, b: number }[]} links The pairs of marks that a line joins.
 * @param {number} [most] At most this many labels are placed.
 * @returns {Label[]}
 */
export function placedLabels(marks, wanted, pane, links, most = Infinity) {
  const neighbours = neighbouringMarks(marks, links);
  const taken = new Occupancy();
  for (const mark of marks) {
    if (isWithinPane(mark, pane, mark.width)) taken.add(mark);
  }
  const placed = [];
  for (const label of wanted) {
    if (placed.length + 1 > most) break;
    const mark = marks[label.place];
    if (!isWithinPane(mark, pane, mark.width / 2)) continue;
    const freeSpots = spotsBeside(mark, label).filter((spot) => isWithinPane(spot, pane, 0) && taken.isFree(spot));
    if (!freeSpots.length) continue;
    const crossings = freeSpots.map((spot) => countCrossings(spot, mark, neighbours[label.place]));
    const best = freeSpots[crossings.indexOf(Math.min(...crossings))];
    taken.add(best);
    placed.push({ ...label, ...best });
  }
  return placed;
}

/**
 * Returns, for each mark, the other marks that it is linked to.
 * @type {(marks: Mark[], links: { a: number, b: number }[]) => Mark[][]}
 */
function neighbouringMarks(marks, links) {
  /** @type {Mark[][]} */
  const neighbours = marks.map(() => []);
  for (const { a, b } of links) {
    if (a === b) continue;
    neighbours[a].push(marks[b]);
    neighbours[b].push(marks[a]);
  }
  return neighbours;
}

/**
 * Returns whether a box sticks out of the pane by at most `slack` pixels.
 * @type {(box: Box, pane: Pane, slack: number) => boolean}
 */
function isWithinPane({ x, y, width, height }, pane, slack) {
  return Math.min(x, pane.width - x) + slack >= width / 2 && Math.min(y, pane.height - y) + slack >= height / 2;
}

/**
 * Returns the eight boxes in which a label could stand, the best first: below, above, right and left of its mark, and
 * then below and above it again, in line with one of the mark's sides.
 * @type {(mark: Mark, label: { width: number, height: number }) => Box[]}
 */
function spotsBeside(mark, { width, height }) {
  const across = (mark.width + width) / 2 + 1;
  const down = (mark.height + height) / 2 + 0.5;
  const shift = Math.max(0, width - mark.width) / 2;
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
  return offsets.map(([dx, dy]) => ({ x: mark.x + dx, y: mark.y + dy, width, height }));
}

/**
 * Returns how many of the straight lines from a mark to its neighbours would cross a label at this spot.
 * @type {(spot: Box, mark: Mark, neighbours: Mark[]) => number}
 */
function countCrossings(spot, mark, neighbours) {
  return neighbours.filter((other) => distanceToSegment(spot, mark, other) <= CROSSING_DISTANCE * spot.height).length;
}
