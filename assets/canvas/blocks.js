// The dense block and the blocks of one sparse order, as squares on one scale.

const GAP = 2, SMALLEST = 2.5;

/**
 * The dense square may be taller than the strip. Blocks that have no room, or are too small to see, are only counted.
 * @param {number} dense
 * @param {number[]} sizes Largest first.
 * @param {number} width For all squares together.
 * @param {number} height For the largest block.
 */
export function blockSquares(dense, sizes, width, height) {
  const usual = Math.min(height / sizes[0], (0.4 * width) / dense);
  const whole = (width - GAP * sizes.length) / sizes.reduce((sum, size) => sum + size, dense);
  const scale = whole > 0.7 * usual ? Math.min(whole, usual) : usual, squares = [];
  let left = 0;
  for (const size of sizes) {
    if (squares.length && (size * scale < SMALLEST || left + (size + dense) * scale > width + 0.5)) break;
    squares.push({ left, side: Math.max(1.5, size * scale), size });
    left += size * scale + GAP;
  }
  return { dense: dense * scale, squares, end: left };
}

/** @param {number[]} sizes Largest first. */
export function sizesText(sizes) {
  const kinds = [...new Set(sizes)];
  if (kinds.length > 3) return `of size ${sizes[sizes.length - 1]} to ${sizes[0]}`;
  if (kinds.length === 1) return `of size ${sizes[0]}`;
  return `(${kinds.map((kind) => `${(sizes.lastIndexOf(kind) - sizes.indexOf(kind) + 1).toLocaleString("en")} of size ${kind}`).join(", ")})`;
}
