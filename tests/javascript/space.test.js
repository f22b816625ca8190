import assert from "node:assert/strict";
import test from "node:test";

import { blockScale, blockSquares, sizesText } from "../../assets/canvas/blocks.js";
import { fitted, largestFont, pictureFor } from "../../assets/canvas/fitting.js";
import { convexHull, isInside, outlineRound } from "../../assets/canvas/geometry.js";
import { placedLabels } from "../../assets/canvas/labels.js";
import { random } from "./example.js";

const apart = (a, b) =>
  Math.abs(a.x - b.x) >= (a.width + b.width) / 2 - 1e-9 || Math.abs(a.y - b.y) >= (a.height + b.height) / 2 - 1e-9;
const pairs = (items) => items.flatMap((a, i) => items.slice(0, i).map((b) => [a, b]));

test("a hull has the corners and nothing else", () => {
  const points = [
    [0, 0],
    [2, 0],
    [1, 1],
    [2, 2],
    [1, 0],
    [0, 2],
  ].map(([x, y]) => ({ x, y }));
  assert.deepEqual(
    convexHull(points).map(({ x, y }) => [x, y]),
    [
      [0, 0],
      [2, 0],
      [2, 2],
      [0, 2],
    ],
  );
  const outline = outlineRound([{ x: 0, y: 0, width: 60, height: 20 }], 5);
  assert.deepEqual(
    [33, 37].map((x) => isInside({ x, y: 0 }, outline)),
    [true, false],
  );
});

test("at the largest font no boxes overlap, and just above it some do", () => {
  const next = random(1);
  const points = Array.from({ length: 30 }, () => ({ x: 500 * next(), y: 300 * next() }));
  const widths = points.map(() => 1 + 4 * next());
  const font = largestFont(points, widths, 1.6);
  const isClear = (size) =>
    pairs(points.map((p, i) => ({ ...p, width: size * widths[i], height: 1.6 * size }))).every(([a, b]) => apart(a, b));
  assert.deepEqual([isClear(font), isClear(1.01 * font)], [true, false]);
});

test("labels keep their size, stay in the pane and cover nothing", () => {
  const next = random(2);
  const pane = { width: 400, height: 300 };
  const marks = Array.from({ length: 150 }, () => ({ x: 400 * next(), y: 300 * next(), width: 8, height: 8 }));
  const labels = placedLabels(
    marks,
    marks.map((_, place) => ({ place, size: 12, width: 40, height: 14 })),
    pane,
    [],
  );
  assert.ok(labels.length > 20 && labels.length < 150);
  assert.ok(pairs(labels).every(([a, b]) => apart(a, b)));
  assert.ok(
    labels.every(
      (l) =>
        l.size === 12 && l.x >= 20 && l.x <= 380 && l.y >= 7 && l.y <= 293 && marks.every((mark) => apart(l, mark)),
    ),
  );
});

test("the frame nearest in shape is stretched to the pane", () => {
  const frames = [
    [600, 400],
    [300, 600],
  ].map(([width, height]) => ({ width, height, unit: 10, points: [[width / 3, height]] }));
  assert.deepEqual(fitted({ frames }, 150, 400), { unit: 5, points: [{ x: 50, y: 400 }] });
});

test("monomials are drawn if they fit or were asked for", () => {
  const sheet = { pictures: { monomials: "m", map: "s" } };
  const chosen = [
    ["", true],
    ["", false],
    ["monomials", false],
    ["map", true],
  ].map(([level, fits]) => pictureFor(sheet, level, () => fits));
  assert.deepEqual(chosen, ["m", "s", "m", "s"]);
  assert.equal(
    pictureFor({ ...sheet, usual: "monomials" }, "", () => false),
    "m",
  );
});

test("blocks share the dense block's scale and stay in the strip", () => {
  for (const [dense, sizes] of [
    [10, [3, 3, 2]],
    [120, Array(94).fill(14)],
    [5000, [200, 3, 1]],
  ]) {
    const strip = blockSquares({ dense, sizes }, 600, blockScale([{ dense, sizes }], 600, 26));
    assert.ok(strip.squares.every(({ side, size }) => Math.abs(side / size - strip.dense / dense) < 1e-9));
    assert.ok(strip.squares.length > 0 && strip.dense + strip.end <= 603);
  }
  assert.equal(sizesText([3, 3, 2]), "(2 of size 3, 1 of size 2)");
});
