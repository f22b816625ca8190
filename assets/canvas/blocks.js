// The dense block and the blocks of one sparse order, as squares on one scale.

import { counted, grouped } from "./words.js";

const GAP = 2,
  SMALLEST = 2.5;

/**
 * Pixels for each row of a block, so that the blocks of all these graphs can be compared. The dense square may be taller than the strip.
 * @param {{ dense: number, sizes: number[] }[]} graphs Sizes come largest first.
 * @param {number} width For all squares of one graph together.
 * @param {number} height For the largest block.
 */
export function blockScale(graphs, width, height) {
  return Math.min(
    ...graphs.map(({ dense, sizes }) => {
      const usual = Math.min(height / sizes[0], (0.4 * width) / dense);
      const whole = (width - GAP * sizes.length) / sizes.reduce((sum, size) => sum + size, dense);
      return whole > 0.7 * usual ? Math.min(whole, usual) : usual;
    }),
  );
}

/** @type {(scene: import("./scene.js").Scene, step: number) => { dense: number, sizes: number[] }} */
export const blocksOf = (scene, step) => ({
  dense: scene.size,
  sizes: scene.cliquesAt(step).map(({ length }) => length),
});

/**
 * Blocks that have no room, or are too small to see, are left out.
 * @param {{ dense: number, sizes: number[] }} blocks
 * @param {number} width
 * @param {number} scale
 */
export function blockSquares({ dense, sizes }, width, scale) {
  const squares = [];
  let left = 0;
  for (const size of sizes) {
    if (squares.length && (size * scale < SMALLEST || left + (size + dense) * scale > width + 0.5)) break;
    squares.push({ left, side: Math.max(1.5, size * scale), size });
    left += size * scale + GAP;
  }
  return { dense: dense * scale, squares, end: left };
}

/** @param {number[]} sizes Largest first. */
export function sizesText(sizes, mostKinds = 3) {
  const kinds = [...new Set(sizes)];
  if (kinds.length > mostKinds) return `of size ${sizes[sizes.length - 1]} to ${sizes[0]}`;
  if (kinds.length === 1) return `of size ${sizes[0]}`;
  return `(${kinds.map((kind) => `${grouped(sizes.lastIndexOf(kind) - sizes.indexOf(kind) + 1)} of size ${kind}`).join(", ")})`;
}

/** @type {(scene: import("./scene.js").Scene, step: number, isBrief: boolean) => string} */
export function blocksText(scene, step, isBrief) {
  const { k, done } = scene.steps[step],
    { sizes } = blocksOf(scene, step);
  if (scene.data.kind === "dense") return "It stays one block";
  return `${done ? "At" : "Coming at"} k = ${k}: ${counted(sizes.length, "block")} ${sizesText(sizes, isBrief ? 1 : 3)}`;
}
