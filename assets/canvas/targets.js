// Finds what lies under the pointer in the graph, and shows its tooltip.
// The answer is a target: the key of what a click would select (see keys.js), and the words of the tooltip.
// A place is whatever is drawn as one node, and a hull is the outline round a clique.

import { treeCourseOf } from "./clique_tree.js";
import { ghostAt } from "./conflicts.js";
import { courseOf } from "./courses.js";
import { clamped, distanceToCourse, distanceToSegment, isInBox, isInside } from "./geometry.js";
import { KIND, counterKey, keyOf, pairKey, parseKey, placeKey } from "./keys.js";
import { meanTargetAt } from "./means.js";
import { counted } from "./words.js";

const NO_TARGET = { key: "", text: "" };
/** The pointer hits a thing if it is nearer to it than this many pixels. */
const REACH = { node: 4, line: 7, treeLink: 6, lineInClique: 3 };
/** With more links than this, a click inside a clique of variables would hardly ever miss them all, so none is hit. */
const MOST_CLICKABLE_IN_CLIQUES = 60;
/** The tooltip of a place lists at most this many of its monomials. */
const MOST_NAMES_IN_TIP = 4;
/** The tooltip stands this many pixels from the pointer. It goes below where the pointer is near the top. */
const TIP_OFFSET = { right: 12, above: 12, below: 22 };
const ROOM_FOR_TIP_ABOVE = 60;

/**
 * Returns the target at a point. Where things overlap, the counter of unlinked nodes comes first, then the diamonds of
 * constraints in the mean, the nodes, the missing edges of conflicts, the edges, and last the hulls.
 * @type {(figure: Figure | undefined, point: Point) => Target}
 */
export function targetAt(figure, point) {
  if (!figure) return NO_TARGET;
  const { scene, picture, counter } = figure;
  if (counter && isInBox(point, counter)) return { key: counterKey(picture), text: "Click, and again to open them" };
  const constraint = meanTargetAt(figure, point);
  if (constraint) return constraint;
  const place = placeNear(figure.marks, point);
  if (picture.tree) return treeTargetAt(figure, picture.tree, point, place);
  if (place >= 0) return placeTarget(figure, place, point);
  const ghost = ghostAt(figure, point);
  if (ghost) {
    const text = `{${scene.labels[ghost.u]}, ${scene.labels[ghost.v]}} is missing`;
    return { key: keyOf(KIND.conflict, ghost.conflict), text };
  }
  return lineOrHullTargetAt(figure, point);
}

/**
 * Returns the place whose mark is nearest to a point, or -1 if none is within reach.
 * A mark has round ends, so its rim lies half its height from the segment between the centres of those ends.
 * @type {(marks: Mark[], point: Point) => number}
 */
function placeNear(marks, point) {
  const gaps = marks.map(({ x, y, width, height }) => {
    const halfSegment = (width - height) / 2;
    return distanceToSegment(point, { x: x - halfSegment, y }, { x: x + halfSegment, y }) - height / 2;
  });
  const nearest = gaps.indexOf(Math.min(...gaps));
  if (gaps[nearest] < REACH.node) return nearest;
  return -1;
}

/**
 * Returns the target for a point on a place. A box shows its name already, and has no tooltip.
 * @type {(figure: Figure, place: number, point: Point) => Target}
 */
function placeTarget({ scene, picture, marks }, place, point) {
  const members = picture.members[place];
  const mark = marks[place];
  if (!members.length) return { key: "", text: `${picture.labels[place]} is only in the other graph` };
  // Variables that share a place stand side by side in it, and each can be clicked.
  let share = 0;
  if (scene.isOfVariables) share = (point.x - mark.x) / mark.width + 0.5;
  const key = placeKey(picture, place, members[Math.floor(share * members.length)]);
  if (mark.isBox) return { key, text: "" };
  const names = members.slice(0, MOST_NAMES_IN_TIP).map((node) => scene.labels[node]);
  if (members.length > MOST_NAMES_IN_TIP) names.push(`… (${counted(members.length, "monomial")})`);
  return { key, text: names.join(", ") };
}

/**
 * Returns the target of the nearest line within reach, or else that of the topmost hull round the point.
 * @type {(figure: Figure, point: Point) => Target}
 */
function lineOrHullTargetAt(figure, point) {
  const { scene, hulls, tallies } = figure;
  const hull = hulls.findLast(({ outline }) => isInside(point, outline));
  let reach = REACH.line;
  if (hull && scene.isOfVariables) {
    reach = REACH.lineInClique;
    if (tallies.length > MOST_CLICKABLE_IN_CLIQUES) reach = 0;
  }
  const nearest = nearestLink(figure, point, reach);
  if (nearest) return linkTarget(figure, nearest);
  if (!hull) return NO_TARGET;
  if (!scene.isOfVariables) return { key: hull.key, text: "" };
  const [, , clique] = parseKey(hull.key);
  return { key: hull.key, text: scene.describeClique(clique) };
}

/**
 * Returns the tally (the shown edges) of the link whose line is nearest to a point, or null if none is within reach.
 * @type {(figure: Figure, point: Point, reach: number) => Tally | null}
 */
function nearestLink(figure, point, reach) {
  let nearest = null;
  let leastDistance = reach;
  for (const tally of figure.tallies) {
    const distance = distanceToCourse(point, courseOf(figure, tally.link).points);
    if (distance < leastDistance) {
      nearest = tally;
      leastDistance = distance;
    }
  }
  return nearest;
}

/**
 * Returns the target of a line. On the map it is the link between two sign types, and otherwise one of its edges.
 * @type {(figure: Figure, tally: Tally) => Target}
 */
function linkTarget({ scene, picture }, { old, bold, oldEdge, boldEdge }) {
  const { labels, signs, edges } = scene;
  const edge = bold ? boldEdge : oldEdge;
  const u = edges.u[edge];
  const v = edges.v[edge];
  if (picture.level === "map") {
    return { key: pairKey(KIND.link, signs[u], signs[v]), text: counted(old + bold, "odd edge") };
  }
  return { key: pairKey(KIND.pair, u, v), text: `{${labels[u]}, ${labels[v]}}` };
}

/**
 * Returns the target in a clique tree: the clique at `place`, or if that is -1, the link under the point.
 * A link cannot be selected. It only tells how many variables its cliques share.
 * @type {(figure: Figure, tree: Tree, point: Point, place: number) => Target}
 */
function treeTargetAt(figure, { numbers, links }, point, place) {
  if (place >= 0) {
    return { key: keyOf(KIND.clique, 1, numbers[place]), text: figure.scene.describeClique(numbers[place]) };
  }
  const link = links.find((each) => distanceToCourse(point, treeCourseOf(figure, each).points) < REACH.treeLink);
  if (!link) return NO_TARGET;
  const cliques = `Cliques ${numbers[link.a] + 1} and ${numbers[link.b] + 1}`;
  return { key: "", text: `${cliques} share ${counted(link.shared, "variable")}` };
}

/**
 * From now on, shows the tooltip of whatever is under the pointer, and a hand over what can be clicked.
 * @param {HTMLElement} holder The element that the graph is drawn in.
 * @param {HTMLElement} tip
 * @param {() => Figure | undefined} shownFigure
 */
export function followPointer(holder, tip, shownFigure) {
  holder.onpointerleave = () => {
    tip.hidden = true;
  };
  holder.onpointermove = ({ offsetX: x, offsetY: y, buttons }) => {
    const isDragging = buttons !== 0;
    const { key, text } = isDragging ? NO_TARGET : targetAt(shownFigure(), { x, y });
    tip.hidden = !text;
    tip.textContent = text;
    holder.style.cursor = key ? "pointer" : "";
    let top = y - tip.offsetHeight - TIP_OFFSET.above;
    if (y <= ROOM_FOR_TIP_ABOVE) top = y + TIP_OFFSET.below;
    tip.style.left = `${clamped(x + TIP_OFFSET.right, 0, holder.clientWidth - tip.offsetWidth)}px`;
    tip.style.top = `${top}px`;
  };
}
