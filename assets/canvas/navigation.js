// How clicks and keys change the view. These functions only compute the changes.

import { pairKey, parseKey, partKey } from "./keys.js";

/** @typedef {import("./scene.js").Scene} Scene */

/**
 * An elimination, a walk through the products and a clique each belong to the step that they were chosen at.
 * @type {(scene: Scene, view: View, step: number) => Partial<View>}
 */
export function toStep(scene, view, step) {
  const [kind, k] = parseKey(view.select);
  const isStale =
    kind === "x" || kind === "w" || (kind === "c" && !(scene.steps[step].done && scene.steps[step].k === k));
  return isStale ? { step, select: "" } : { step };
}

/**
 * One press of an arrow key through the eliminations or the products. Null unless they are open.
 * @type {(scene: Scene, view: View, by: number) => Partial<View> | null}
 */
export function walked(scene, view, by) {
  const [kind, at, position] = parseKey(view.select);
  if (kind !== "x" && kind !== "w") return null;
  const count = kind === "x" ? scene.size : (scene.products[at]?.size ?? 0);
  return { select: position + by >= 0 && position + by < count ? `${kind}:${at}:${position + by}` : "" };
}

/**
 * The position of the stop that a step belongs to: the last of this graph that is not beyond it, or else its first.
 * @type {(scene: Scene, stops: Stop[], step: number) => number}
 */
export function stopAt(scene, stops, step) {
  const reached = stops.findLastIndex((stop) => stop.graph === scene.data.graph && stop.step <= step);
  return reached < 0 ? stops.findIndex((stop) => stop.graph === scene.data.graph) : reached;
}

/**
 * A second click opens what the first one selected. Shift and a second node select the pair, joined or not.
 * @type {(scene: Scene, view: View, key: string, isSecond: boolean) => Partial<View>}
 */
export function picked(scene, view, key, isSecond) {
  const [oldKind, first] = parseKey(view.select),
    [kind, number] = parseKey(key);
  if (isSecond && oldKind === "n" && kind === "n" && first !== number) return { select: pairKey("e", first, number) };
  if (key === view.select && partKey(key)) return { focus: partKey(key), select: kind === "c" ? key : "" };
  if (kind !== "c") return { select: key };
  const isThere = scene.steps[view.step].done && scene.steps[view.step].k === number;
  return {
    select: key,
    step: isThere ? view.step : scene.stepOf(number),
    ...(view.focus.startsWith("c") ? { focus: key } : {}),
  };
}

/**
 * The selection for a monomial or a pair of them, as typed. Null if there is no such monomial.
 * @type {(scene: Scene, text: string) => string | null}
 */
export function searched(scene, text) {
  const nodes = text.split(/,(?![^[]*\])/).map((name) => scene.find(name));
  if (nodes.length > 2 || nodes.includes(-1)) return null;
  return new Set(nodes).size === 2 ? pairKey("e", nodes[0], nodes[1]) : `n:${nodes[0]}`;
}

/**
 * The nodes that must be in the picture for a selection to be seen.
 * @type {(scene: Scene, selection: string) => number[]}
 */
export function nodesOf(scene, selection) {
  const [kind, ...numbers] = parseKey(selection);
  if (kind === "c") return scene.data.cliques[numbers[0] - 1]?.[numbers[1]] ?? [];
  return kind === "n" || kind === "e" ? numbers : [];
}
