// The key to colours and line styles, for the graph and the matrix at once.

import { contextOf, element, withAlpha } from "./dom.js";
import { drawCell } from "./matrix.js";
import { ORIGIN } from "./scene.js";

/** @typedef {{ text: string, colour: string, origin: number, isOdd?: boolean, isBold?: boolean, isDisc?: boolean }} Entry */

export const SWATCH = { width: 42, height: 16 };

/**
 * Only what is on the screen at this step.
 * @type {(scene: import("./scene.js").Scene, look: Look, theme: Theme, level: Level, hasShading: boolean) => Entry[]}
 */
export function legendEntries(scene, look, { ink }, level, hasShading) {
  const { style } = scene, origins = new Set(), parities = new Set();
  for (let e = 0; e < scene.count && scene.edges.step[e] <= look.step; e++) {
    origins.add(scene.edges.origin[e]);
    parities.add(scene.isOdd(e));
  }
  const even = level === "map" ? "even, in a disc" : hasShading ? "even (shaded: all joined)" : "even: the product is a square";
  /** @type {Entry[]} */
  const entries = [];
  if (scene.isOfVariables) {
    if (origins.has(ORIGIN.term)) entries.push({ text: "in one term", colour: style.plain, origin: ORIGIN.term });
    if (origins.has(ORIGIN.shared)) entries.push({ text: style.origins[ORIGIN.shared], colour: scene.hasProducts ? withAlpha(style.plain, 0.4) : style.plain, origin: ORIGIN.shared });
  } else {
    if (parities.has(false)) entries.push({ text: even, colour: style.even, origin: ORIGIN.term, isDisc: level === "map" || hasShading });
    if (parities.has(true)) entries.push({ text: "odd", colour: style.odd, origin: ORIGIN.term, isOdd: true });
  }
  entries.push(...[...origins].filter((origin) => style.dashes[origin].length).sort().map((origin) => ({ text: style.origins[origin], colour: ink, origin })));
  if (look.hasNews) entries.push({ text: "new", colour: ink, origin: ORIGIN.term, isBold: true });
  return entries;
}

/** @type {(context: CanvasRenderingContext2D, style: Style, entry: Entry) => void} */
export function drawSwatch(context, style, { colour, origin, isOdd, isBold, isDisc }) {
  const line = new Path2D("M4 8H22");
  Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineCap: "round", lineWidth: isDisc ? 1.2 : 8, globalAlpha: isDisc ? 0.32 : 0.2 });
  if (isDisc) line.addPath(new Path2D("M6 8a7 7 0 1 0 14 0a7 7 0 1 0 -14 0"));
  if (isDisc) context.fill(line);
  if (isBold) context.stroke(line);
  Object.assign(context, { lineWidth: isBold ? 3.5 : 2, globalAlpha: 1 }).setLineDash(style.dashes[origin].map((length) => 2 * length));
  if (!isDisc) context.stroke(line);
  context.setLineDash([]);
  if (isOdd) context.fill(new Path2D("M9.5 8a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0"));
  if (!isBold) return drawCell(context, 27, 1, 14, colour, Boolean(isOdd), origin);
  Object.assign(context, { fillStyle: style.accent, globalAlpha: 0.3 }).fillRect(28, 1, 14, 14);
  context.globalAlpha = 1;
}

/** @type {(holder: HTMLElement, style: Style, entries: Entry[]) => void} */
export function renderLegend(holder, style, entries) {
  holder.replaceChildren(...entries.map((entry) => {
    const canvas = element("canvas", { width: 3 * SWATCH.width, height: 3 * SWATCH.height }), context = contextOf(canvas);
    context.scale(3, 3);
    drawSwatch(context, style, entry);
    return element("span", {}, canvas, entry.text);
  }));
}
