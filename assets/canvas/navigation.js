// Works out how a click, an arrow key or a search changes the view, which holds the step, the selection (`select`) and
// the opened part of the graph (`focus`). These functions change nothing themselves, and need no browser.
// Selections and parts are named by keys, such as "n:3" (see keys.js).

import { KIND, hasKind, keyOf, pairKey, parseKey, partKey } from "./keys.js";
import { selectedClique } from "./look.js";

/**
 * Returns whether the sparse order k is complete at a step, so that its cliques are shown there.
 * @type {(scene: Scene, step: number, k: number) => boolean}
 */
const completesOrder = (scene, step, k) => scene.steps[step].done && scene.steps[step].k === k;

/**
 * Returns the changes that take the view to another step.
 * They clear a selection that belongs to the old step: an elimination, a product, or a clique that is not shown there.
 * @type {(scene: Scene, view: View, step: number) => Partial<View>}
 */
export function toStep(scene, view, step) {
  const [kind, k] = parseKey(view.select);
  const isWalk = kind === KIND.elimination || kind === KIND.product;
  const isStaleClique = kind === KIND.clique && !completesOrder(scene, step, k);
  if (isWalk || isStaleClique) return { step, select: "" };
  return { step };
}

/**
 * Returns the changes that move a walk through the eliminations, or through a step's products, on by 1 or back by −1.
 * Past either end, they clear the selection. Returns null if no such walk is under way.
 * @type {(scene: Scene, view: View, by: number) => Partial<View> | null}
 */
export function walked(scene, view, by) {
  const [kind, orderOrStep, position] = parseKey(view.select);
  let length;
  if (kind === KIND.elimination) length = scene.nodeCount;
  else if (kind === KIND.product) length = scene.products[orderOrStep]?.size ?? 0;
  else return null;
  const next = position + by;
  if (next >= 0 && next < length) return { select: keyOf(kind, orderOrStep, next) };
  return { select: "" };
}

/**
 * Returns the position, among the stepper's buttons (its stops), of the one that a step belongs to.
 * That is this graph's last stop that is not beyond the step, or else its first stop.
 * @type {(scene: Scene, stops: Stop[], step: number) => number}
 */
export function stopAt(scene, stops, step) {
  const reached = stops.findLastIndex((stop) => stop.graph === scene.data.graph && stop.step <= step);
  if (reached >= 0) return reached;
  return stops.findIndex((stop) => stop.graph === scene.data.graph);
}

/**
 * Returns the changes that a click on the thing with this key makes.
 * A first click selects it, and a second opens it if it can be opened. A click on a clique also goes to a step that
 * shows it. With Shift, a click on a second node selects the pair, whether or not an edge joins it.
 * @type {(scene: Scene, view: View, key: string, hasShift: boolean) => Partial<View>}
 */
export function picked(scene, view, key, hasShift) {
  const [oldKind, oldNumber] = parseKey(view.select);
  const [kind, number] = parseKey(key);
  const isSecondNode = oldKind === KIND.node && kind === KIND.node && oldNumber !== number;
  if (hasShift && isSecondNode) return { select: pairKey(KIND.pair, oldNumber, number) };
  const isSecondClick = key === view.select;
  // An opened clique stays selected.
  if (isSecondClick && kind === KIND.clique) return { focus: partKey(key), select: key };
  if (isSecondClick && partKey(key)) return { focus: partKey(key), select: "" };
  if (kind !== KIND.clique) return { select: key };
  let step = view.step;
  if (!completesOrder(scene, view.step, number)) step = scene.stepOf(number);
  // If one clique is open, the clicked one is opened in its place.
  if (hasKind(view.focus, KIND.clique)) return { select: key, step, focus: key };
  return { select: key, step };
}

/**
 * Returns the names in a list that the user has typed. A comma inside square brackets, as in x[1,2], parts nothing.
 * @type {(text: string) => string[]}
 */
export const typedNames = (text) => text.split(/,(?![^[]*\])/);

/**
 * Returns the key of the monomial, or of the pair of monomials, that the user has typed.
 * Returns null if the graph lacks one of them, or if there are more than two.
 * @type {(scene: Scene, text: string) => string | null}
 */
export function searched(scene, text) {
  const nodes = typedNames(text).map((name) => scene.find(name));
  if (nodes.length > 2 || nodes.includes(-1)) return null;
  if (new Set(nodes).size === 2) return pairKey(KIND.pair, nodes[0], nodes[1]);
  return keyOf(KIND.node, nodes[0]);
}

/**
 * Returns the nodes of a selected node, pair or clique. They must be in the picture for the selection to be seen.
 * @type {(scene: Scene, selection: string) => number[]}
 */
export function nodesOf(scene, selection) {
  const [kind, ...numbers] = parseKey(selection);
  if (kind === KIND.node || kind === KIND.pair) return numbers;
  return selectedClique(scene, selection) ?? [];
}
