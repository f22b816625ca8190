// Reads the data of some drawings from standard input, and prints where a line of their display lists passes through
// a node or a label that is not its end. tests/figures/test_courses.py runs it. It shares no geometry with the router.

import { readFileSync } from "node:fs";

import { contentOf, figureOf, fitOf, isLegible } from "../../assets/canvas/figure.js";
import { pictureFor } from "../../assets/canvas/fitting.js";
import { graphShapes } from "../../assets/canvas/graph_shapes.js";
import { lookAt } from "../../assets/canvas/look.js";
import { Scene, themeOf } from "../../assets/canvas/scene.js";
import { paintSlides } from "../../assets/canvas/still.js";

/** The panes of Graphs and of Cliques, on a screen of 1366 × 768. */
const PANES = [
  { width: 754, height: 414 },
  { width: 754, height: 512 },
];
const ruler = (text) => 0.55 * text.length;

/** Whether a segment, tried at every pixel, enters a box with round ends. */
function enters([ax, ay], [bx, by], { x, y, width, height }) {
  if (Math.min(ax, bx) > x + width / 2 || Math.max(ax, bx) < x - width / 2) return false;
  if (Math.min(ay, by) > y + height / 2 || Math.max(ay, by) < y - height / 2) return false;
  const count = Math.ceil(Math.hypot(bx - ax, by - ay)) || 1;
  for (let i = 0; i <= count; i++) {
    const dx = Math.max(0, Math.abs(ax + ((bx - ax) * i) / count - x) - (width - height) / 2);
    const dy = ay + ((by - ay) * i) / count - y;
    if (4 * (dx * dx + dy * dy) < height * height) return true;
  }
  return false;
}

function crossingsIn(shapes, seen) {
  const names = new Map(shapes.filter(({ name }) => name).map(({ place, name }) => [place, name]));
  const solids = shapes
    .filter(({ name, role }) => name || role === "vertex label")
    .map((shape) => (shape.name ? shape : { ...shape, width: shape.size * ruler(shape.text), height: shape.size }));
  const key = JSON.stringify(solids.map(({ x, y }) => [x, y]));
  if (!seen.has(key)) seen.set(key, new Set());
  const checked = seen.get(key);
  return shapes.flatMap(({ ends, points }) => {
    if (!ends || checked.has(String(points))) return [];
    checked.add(String(points));
    return solids
      .filter((solid) => !ends.includes(solid.place) && points.some((to, i) => i && enters(points[i - 1], to, solid)))
      .map(({ place }) => `${ends.map((end) => names.get(end)).join("–")} through ${names.get(place)}`);
  });
}

function displayLists(data) {
  const scene = new Scene(data.scene);
  const theme = themeOf(scene.style, false, 12);
  const onScreen = PANES.flatMap((pane) => {
    const picture = pictureFor(data.sheet, "", (monomials) => isLegible(monomials, scene.style, pane, ruler, 12));
    const fit = fitOf(picture, scene.style, pane, ruler);
    return scene.steps.map((_, step) =>
      graphShapes(figureOf(contentOf(scene, picture, lookAt(scene, step, "", null), theme), fit, ruler)),
    );
  });
  const inFiles = [];
  paintSlides({ ...data, only: "graph" }, ruler, ({ panels }) => inFiles.push(panels[0]));
  return [...onScreen, ...inFiles];
}

const findings = Object.entries(JSON.parse(readFileSync(0, "utf8"))).map(([name, data]) => {
  const lists = displayLists(data);
  const seen = new Map();
  const bent = lists.flat().filter(({ ends, points }) => ends && points.length > 2).length;
  return [name, { crossings: lists.flatMap((shapes) => crossingsIn(shapes, seen)), bent }];
});
console.log(JSON.stringify(Object.fromEntries(findings)));
