// What lies under a point of the graph.

import { treeCourseOf } from "./clique_tree.js";
import { ghostAt } from "./conflicts.js";
import { courseOf } from "./courses.js";
import { distanceToCourse, distanceToSegment, isInside, overlap } from "./geometry.js";
import { counterKey, pairKey, parseKey, placeKey } from "./keys.js";
import { meanTargetAt } from "./means.js";
import { squareAt } from "./shapes.js";
import { counted } from "./words.js";

/**
 * Its key, and a few words for the tooltip.
 * @type {(figure: Figure | undefined, point: Point) => { key: string, text: string }}
 */
export function targetAt(figure, point) {
  if (!figure) return { key: "", text: "" };
  const { scene, picture, marks, tallies, hulls, counter } = figure,
    { labels, signs, edges } = scene;
  if (counter && overlap(counter, squareAt(point.x, point.y, 0)))
    return { key: counterKey(picture), text: "Click, and again to open them" };
  const constraint = meanTargetAt(figure, point);
  if (constraint) return constraint;
  const gaps = marks.map(
    ({ x, y, width, height }) =>
      distanceToSegment(point, { x: x - (width - height) / 2, y }, { x: x + (width - height) / 2, y }) - height / 2,
  );
  const place = gaps.indexOf(Math.min(...gaps));
  if (picture.tree) return treeTargetAt(figure, picture.tree, point, gaps[place] < 4 ? place : -1);
  if (gaps[place] < 4) {
    const members = picture.members[place];
    if (!members.length) return { key: "", text: `${picture.labels[place]} is only in the other graph` };
    const names = members
      .slice(0, 4)
      .map((node) => labels[node])
      .join(", ");
    const text = members.length > 4 ? `${names}, … (${counted(members.length, "monomial")})` : names;
    // Variables that share a node stand side by side in it.
    const share = scene.isOfVariables ? (point.x - marks[place].x) / marks[place].width + 0.5 : 0;
    return {
      key: placeKey(picture, place, members[Math.floor(share * members.length)]),
      text: marks[place].isBox ? "" : text,
    };
  }
  const ghost = ghostAt(figure, point);
  if (ghost) return { key: `f:${ghost.conflict}`, text: `{${labels[ghost.u]}, ${labels[ghost.v]}} is missing` };
  const hull = hulls.findLast(({ outline }) => isInside(point, outline));
  // Among many lines, a click inside a clique of variables would hardly ever miss them all.
  let nearest = null,
    least = hull && scene.isOfVariables ? (tallies.length > 60 ? 0 : 3) : 7;
  for (const tally of tallies) {
    const distance = distanceToCourse(point, courseOf(figure, tally.link).points);
    if (distance < least) [nearest, least] = [tally, distance];
  }
  if (!nearest)
    return {
      key: hull?.key ?? "",
      text: hull && scene.isOfVariables ? scene.describeClique(parseKey(hull.key)[2]) : "",
    };
  const e = nearest.bold ? nearest.boldEdge : nearest.oldEdge,
    u = edges.u[e],
    v = edges.v[e];
  if (picture.level === "map")
    return { key: pairKey("l", signs[u], signs[v]), text: counted(nearest.old + nearest.bold, "odd edge") };
  return { key: pairKey("e", u, v), text: `{${labels[u]}, ${labels[v]}}` };
}

/**
 * The clique at a place, or else the link under the point, which only tells what its cliques share.
 * @type {(figure: Figure, tree: Tree, point: Point, place: number) => { key: string, text: string }}
 */
function treeTargetAt(figure, { numbers, links }, point, place) {
  if (place >= 0) return { key: `c:1:${numbers[place]}`, text: figure.scene.describeClique(numbers[place]) };
  const link = links.find((one) => distanceToCourse(point, treeCourseOf(figure, one).points) < 6);
  if (!link) return { key: "", text: "" };
  const [a, b] = [link.a, link.b].map((end) => numbers[end] + 1);
  return { key: "", text: `Cliques ${a} and ${b} share ${counted(link.shared, "variable")}` };
}

/**
 * Shows what is under the pointer.
 * @type {(holder: HTMLElement, tip: HTMLElement, figure: () => Figure | undefined) => void}
 */
export function followPointer(holder, tip, figure) {
  holder.onpointerleave = () => (tip.hidden = true);
  holder.onpointermove = ({ offsetX: x, offsetY: y, buttons }) => {
    const { key, text } = targetAt(buttons ? undefined : figure(), { x, y });
    Object.assign(tip, { hidden: !text, textContent: text });
    holder.style.cursor = key ? "pointer" : "";
    tip.style.left = `${Math.max(0, Math.min(x + 12, holder.clientWidth - tip.offsetWidth))}px`;
    tip.style.top = `${y > 60 ? y - tip.offsetHeight - 12 : y + 22}px`;
  };
}
