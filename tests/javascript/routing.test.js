import assert from "node:assert/strict";
import test from "node:test";

import { draggedFit, withDrag, withoutDrags } from "../../assets/canvas/dragging.js";
import { distanceToCourse } from "../../assets/canvas/geometry.js";
import { Router, pointAlong } from "../../assets/canvas/routing.js";
import { forestLayout } from "../../assets/canvas/tree_layout.js";
import { random } from "./example.js";

const PANE = { width: 600, height: 400 };

function routerOf(points, radius) {
  const solids = points.map((point, owner) => ({ ...point, width: 2 * radius, height: 2 * radius, radius, owner }));
  return new Router(points, solids, PANE);
}
const row = (y) => [100, 300, 500].map((x) => ({ x, y }));

test("a line is straight where it can be, and else an arc that stays in the pane", () => {
  assert.deepEqual(routerOf(row(200), 15).courseBetween(0, 1).points, row(200).slice(0, 2));
  assert.notEqual(routerOf(row(200), 15).courseBetween(0, 1, 0.08).bend, 0);
  for (const y of [16, 384]) {
    const { points, bend } = routerOf(row(y), 15).courseBetween(0, 2);
    const middle = pointAlong(points, 0.5);
    assert.ok(Math.abs(middle.x - 300) < 1e-6 && Math.abs(middle.y - (y - bend)) < 1e-6);
    assert.ok(Math.abs(bend) > 20 && middle.y > 0 && middle.y < 400);
  }
});

test("in a crowd every line finds a way, and keeps off every other node", () => {
  const next = random(3);
  const points = [];
  while (points.length < 90) {
    const point = { x: 20 + 560 * next(), y: 20 + 360 * next() };
    if (points.every(({ x, y }) => Math.hypot(x - point.x, y - point.y) > 36)) points.push(point);
  }
  const router = routerOf(points, 15);
  let detours = 0;
  for (let a = 0; a < 4; a++)
    for (let b = a + 1; b < points.length; b++) {
      const course = router.courseBetween(a, b);
      detours += !course.bend && course.points.length > 2;
      assert.deepEqual([course.points[0], course.points.at(-1)], [points[a], points[b]]);
      assert.ok(points.every((point, i) => i === a || i === b || distanceToCourse(point, course.points) > 15));
    }
  assert.ok(detours > 50);
});

test("a line whose end lies under another node stays straight", () => {
  const points = [...row(200), { x: 105, y: 200 }];
  assert.equal(routerOf(points, 15).courseBetween(0, 2).points.length, 2);
});

test("dragged nodes hold in any pane, and only in their own picture", () => {
  let dragged = withDrag("", "a", 1, { x: 60, y: 40 }, PANE);
  dragged = withDrag(withDrag(dragged, "b", 0, { x: 0, y: 0 }, PANE), "a", 1, { x: 300, y: 100 }, PANE);
  const fit = { pane: { width: 100, height: 100 }, points: row(7) };
  assert.deepEqual(draggedFit(fit, "a", dragged).points, row(7).with(1, { x: 50, y: 25 }));
  assert.equal(withoutDrags(dragged, "a"), "b:0:0:0");
});

test("the nodes of a forest keep their distance, stay in the pane, and link only neighbouring layers", () => {
  const next = random(4);
  for (const count of [1, 2, 52, 400]) {
    const links = Array.from({ length: count - 1 }, (_, a) => ({ a: Math.floor((a + 1) * next()), b: a + 1 })).filter(
      () => next() < 0.95,
    );
    const { points, spacing } = forestLayout(count, links, PANE);
    points.forEach(({ x, y }, i) => {
      assert.ok(x > 0 && x < 600 && y > 0 && y < 400);
      assert.ok(points.slice(0, i).every((other) => Math.hypot(other.x - x, other.y - y) > spacing - 1e-6));
    });
    assert.ok(new Set(links.map(({ a, b }) => Math.abs(points[a].y - points[b].y).toFixed(6))).size <= 1);
  }
});
