import assert from "node:assert/strict";
import test from "node:test";

import { Comparison } from "../../assets/canvas/comparison.js";
import { linksOf, tallied } from "../../assets/canvas/links.js";
import { lookAt } from "../../assets/canvas/look.js";
import { picked, searched, stopAt, toStep, walked } from "../../assets/canvas/navigation.js";
import { Player } from "../../assets/canvas/player.js";
import { exitsOf, nextExit, nextPlace } from "../../assets/canvas/walking.js";
import { data, scene, shown } from "./example.js";

const view = (changes) => ({ step: 0, select: "", focus: "", level: "", ...changes });

test("a step shows the edges so far, and its own stand out", () => {
  const look = lookAt(scene, 2, "", null);
  assert.deepEqual(shown(look), [0, 1, 2, 3, 4]);
  assert.deepEqual(shown(look).filter(look.isBold), [4]);
  assert.deepEqual(
    shown(look).map((e) => scene.colour(e)),
    ["red", "green", "green", "red", "red"],
  );
});

test("an edge lights those with its product, and one that is yet to come is missing", () => {
  assert.deepEqual([...lookAt(scene, 3, "e:0:3", null).edges], [4, 5]);
  assert.deepEqual(lookAt(scene, 2, "e:0:3", null).missing, [0, 3]);
  assert.equal(lookAt(scene, 3, "e:0:4", null).edges.size, 0);
});

test("a clique, a disc and a link light their own", () => {
  assert.deepEqual([...lookAt(scene, 2, "c:1:1", null).edges], [2, 3, 4]);
  assert.deepEqual([...lookAt(scene, 2, "d:1", null).nodes], [1, 3]);
  assert.deepEqual([...lookAt(scene, 2, "l:0:1", null).edges], [0, 3, 4]);
});

test("the walk holds back the products that are still to come", () => {
  assert.deepEqual(shown(lookAt(scene, 0, "w:0:1", null)), [0, 1]);
  assert.deepEqual(walked(scene, view({ select: "w:0:1" }), 1), { select: "w:0:2" });
  assert.deepEqual(walked(scene, view({ select: "w:0:3" }), 1), { select: "" });
});

test("the map counts every edge once: even ones in a disc, odd ones in a link", () => {
  const { links } = linksOf(scene, { members: [[0, 2], [1, 3], [4]] });
  const counts = tallied(links, lookAt(scene, 2, "", null)).map(({ link, old, bold }) => [link.a, link.b, old, bold]);
  assert.deepEqual(counts, [
    [0, 1, 2, 1],
    [0, 0, 1, 0],
    [1, 1, 1, 0],
  ]);
});

test("a step belongs to the last stop of its own graph that it has reached", () => {
  const stops = [
    [-1, 0],
    [-1, 2],
    [0, 0],
    [0, 2],
    [0, 3],
  ].map(([graph, step]) => ({ graph, step }));
  assert.deepEqual(
    [0, 1, 2, 3, 5].map((step) => stopAt(scene, stops, step)),
    [2, 2, 3, 4, 4],
  );
  assert.equal(stopAt(scene, stops.slice(3), 0), 0);
  assert.equal(walked(scene, view(), 1), null);
});

test("stepping drops a clique of another sparse order", () => {
  assert.deepEqual(toStep(scene, view({ step: 2, select: "c:1:0" }), 3), { step: 3, select: "" });
  assert.deepEqual(toStep(scene, view({ step: 4, select: "c:2:0" }), 5), { step: 5 });
});

test("a second click opens, shift pairs, and a block goes to its step", () => {
  assert.deepEqual(picked(scene, view({ select: "d:1" }), "d:1", false), { focus: "d:1", select: "" });
  assert.deepEqual(picked(scene, view({ select: "n:3" }), "n:0", true), { select: "e:0:3" });
  assert.deepEqual(picked(scene, view({ step: 3 }), "c:2:0", false), { select: "c:2:0", step: 4 });
});

test("search takes any spelling", () => {
  const found = ["y*x^2", "x**2 y", "x[10]", "x_{10}", "y, 1", "z", "1, y, x^2"].map((text) => searched(scene, text));
  assert.deepEqual(found, ["n:3", "n:3", "n:4", "n:4", "e:0:1", null, null]);
});

test("a comparison matches nodes by their monomial, and finds the edges that each side alone has", () => {
  // The pinned graph has x², 1, y and z, with the edges {x², 1}, {x², y} and {y, z}.
  const edges = { u: [0, 0, 2], v: [1, 2, 3], step: [0, 0, 0], origin: [1, 0, 0], sum: [0, 1, 2] };
  const pinned = { ...data, labels: ["x²", "1", "y", "z"], signs: [0, 0, 2, 3], edges };
  const comparison = new Comparison(scene, {
    scene: pinned,
    nodes: [1, 2, 0, -1, -1, 3],
    names: ["Pinned: a", "Now: b"],
  });
  assert.deepEqual(
    comparison.differingAt(0).map((found) => [...found]),
    [
      [1, 2],
      [0, 2, 3],
    ],
  );
  assert.deepEqual(
    comparison.differingAt(2).map((found) => [...found]),
    [[2], [0, 2, 3]],
  );
  assert.deepEqual(
    ["e:0:2", "n:3", "c:1:0"].map((key) => comparison.keyAcross(key, 0)),
    ["e:1:2", "", ""],
  );
  const sentence = comparison.describe(comparison.looksAt(view({ step: 2 }), null));
  assert.match(
    sentence,
    /share 2 edges. Only in the pinned one: 1 edge and 1 node. Only in the current one: 3 edges and 2 nodes/,
  );
});

test("the keyboard reaches every node, the counter, and every edge that is there", () => {
  const picture = { level: "monomials", members: [[0], [1], [2], [3]], copies: [1, 1, 1, 1], unlinked: [4] };
  const content = { scene, picture, placeOf: linksOf(scene, picture).placeOf, look: lookAt(scene, 2, "", null) };
  let select = "";
  assert.deepEqual(
    [1, 1, 1, 1, 1, 1, -1].map((by) => (select = nextPlace(content, select, by))),
    ["n:0", "n:1", "n:2", "n:3", "u:0", "n:0", "u:0"],
  );
  assert.deepEqual(
    [...exitsOf(content, 0)],
    [
      ["e:0:1", "n:1"],
      ["e:0:2", "n:2"],
    ],
  );
  assert.deepEqual(
    ["n:1", "e:0:1", "e:1:2"].map((key) => nextExit(content, 1, key, 1)),
    ["e:0:1", "e:1:3", "e:0:1"],
  );
});

test("Play stays on a step for as long as its sentence takes to read", (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  Object.assign(globalThis, { window: globalThis, matchMedia: () => ({ matches: true }), cancelAnimationFrame() {} });
  let steps = 0;
  new Player(
    () => {},
    () => "word ".repeat(30),
    () => {},
  ).play(() => ++steps < 1);
  context.mock.timers.tick(7500);
  assert.equal(steps, 0);
  context.mock.timers.tick(2500);
  assert.equal(steps, 1);
});
