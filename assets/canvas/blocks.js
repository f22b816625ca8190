// The measures and the words of the strip under the graph. That strip shows the one dense block of the moment matrix,
// and beside it the blocks of one sparse order, all as squares on one scale. strip.js and page.js draw it.

import { counted, grouped } from "./words.js";

/** The gap between two squares, in pixels. */
const SQUARE_GAP = 2;
/** A square with a shorter side is left out. The first never is, and is drawn with at least the second side. */
const SMALLEST_SQUARE = 2.5;
const SMALLEST_FIRST_SQUARE = 1.5;
/** The dense square takes at most this share of the strip's width. */
const WIDEST_DENSE_SHARE = 0.4;
/** The scale is reduced so that all squares fit, but not to this share of the usual scale or less. */
const LEAST_SHRINKAGE = 0.7;

/**
 * Returns the pixels for each row of a block. One scale serves all these graphs, so that their blocks can be compared.
 * At that scale, the dense square may be taller than the strip.
 * @param {BlockSizes[]} graphs
 * @param {number} width The room for all squares of one graph together.
 * @param {number} height The room for the largest sparse block.
 */
export function blockScale(graphs, width, height) {
  const scales = graphs.map(({ dense, sizes }) => {
    const usual = Math.min(height / sizes[0], (WIDEST_DENSE_SHARE * width) / dense);
    const allRows = sizes.reduce((sum, size) => sum + size, dense);
    const fittingAll = (width - SQUARE_GAP * sizes.length) / allRows;
    if (fittingAll > LEAST_SHRINKAGE * usual) return Math.min(fittingAll, usual);
    return usual;
  });
  return Math.min(...scales);
}

/**
 * Returns the size of a graph's dense block, and the sizes of its blocks at the sparse order of a step.
 * @type {(scene: Scene, step: number) => BlockSizes}
 */
export function blocksOf(scene, step) {
  return { dense: scene.nodeCount, sizes: scene.cliquesAt(step).map((clique) => clique.length) };
}

/**
 * Returns, in pixels, the side of the dense square, the squares of the sparse blocks, and where their row ends.
 * The row ends before the first block that has no room or is too small to see.
 * @param {BlockSizes} blocks
 * @param {number} width The room for all squares together.
 * @param {number} scale The pixels for each row of a block.
 */
export function blockSquares({ dense, sizes }, width, scale) {
  const squares = [];
  let left = 0;
  for (const size of sizes) {
    const isTooSmall = size * scale < SMALLEST_SQUARE;
    // Half a pixel allows for rounding.
    const hasNoRoom = left + (size + dense) * scale > width + 0.5;
    if (squares.length && (isTooSmall || hasNoRoom)) break;
    squares.push({ left, side: Math.max(SMALLEST_FIRST_SQUARE, size * scale), size });
    left += size * scale + SQUARE_GAP;
  }
  return { dense: dense * scale, squares, end: left };
}

/**
 * Returns words such as "of size 3" or "(1 of size 4, 2 of size 3)".
 * With more than `mostListed` different sizes, they give only the range: "of size 1 to 9".
 * @param {number[]} sizes The sizes of the blocks, largest first.
 */
export function sizesText(sizes, mostListed = 3) {
  const distinct = [...new Set(sizes)];
  if (distinct.length > mostListed) return `of size ${sizes.at(-1)} to ${sizes[0]}`;
  if (distinct.length === 1) return `of size ${sizes[0]}`;
  const counts = distinct.map((size) => {
    const count = sizes.lastIndexOf(size) - sizes.indexOf(size) + 1;
    return `${grouped(count)} of size ${size}`;
  });
  return `(${counts.join(", ")})`;
}

/**
 * Returns the line above the squares, such as "At k = 1: 4 blocks of size 3". A brief one does not list several sizes.
 * @type {(scene: Scene, step: number, isBrief: boolean) => string}
 */
export function blocksText(scene, step, isBrief) {
  if (scene.data.kind === "dense") return "It stays one block";
  const { k, done } = scene.steps[step];
  const { sizes } = blocksOf(scene, step);
  const when = done ? "At" : "Coming at";
  const start = `${when} k = ${k}: ${counted(sizes.length, "block")}`;
  if (isBrief) return `${start} ${sizesText(sizes, 1)}`;
  return `${start} ${sizesText(sizes)}`;
}
