// Cliques as regions of the picture.

import { Occupancy, convexHull, isInside, outlineRound } from "./geometry.js";
import { parseKey } from "./keys.js";

const MOST_HULLS = 20;
/** More cliques of variables than this would only tint the pane, until it is zoomed. */
const MOST_REGIONS = 600;
/** Hulls bury each other if there are more than a few, and the average node lies in more than so many. */
const FEW_HULLS = 8,
  BURYING_DEPTH = 3.25;
/** A tree with no more leaves than this is a chain, of which the ribbon of hulls tells more. */
const LEAVES_OF_A_CHAIN = 3;

/** @type {WeakMap<Picture, { scene: import("./scene.js").Scene, isBuried: boolean }>} */
const burials = new WeakMap();

/**
 * Whether the hulls of the cliques of variables would bury each other. It is judged in the usual frame, so that the
 * answer holds in every pane and file.
 * @type {(scene: import("./scene.js").Scene, picture: Picture) => boolean}
 */
export function hullsBuryEachOther(scene, picture) {
  const known = burials.get(picture);
  if (known?.scene === scene) return known.isBuried;
  const points = picture.frames[0].points.map(([x, y]) => ({ x, y })),
    pointOf = new Map(picture.members.flatMap((members, place) => members.map((node) => [node, points[place]])));
  const regions = scene.data.cliques[0]
    .filter((clique) => clique.every((node) => pointOf.has(node)))
    .map((clique) => new Set(clique.flatMap((node) => pointOf.get(node) ?? [])));
  const degrees = scene.data.cliques[0].map(() => 0);
  for (const end of scene.data.cliqueLinks.flat()) degrees[end]++;
  const isChain = degrees.filter((degree) => degree === 1).length <= LEAVES_OF_A_CHAIN;
  let covered = 0;
  if (!isChain && regions.length > FEW_HULLS && regions.length <= MOST_REGIONS)
    for (const own of regions) {
      const hull = convexHull([...own]);
      covered += points.filter((point) => own.has(point) || (hull.length > 2 && isInside(point, hull))).length;
    }
  const isBuried = covered > BURYING_DEPTH * points.length;
  burials.set(picture, { scene, isBuried });
  return isBuried;
}

/**
 * The selected clique, and all the others too where they are few and hardly any would enclose a node that is not its
 * own.
 * @type {(content: Content, marks: Mark[], zoom: number) => Hull[]}
 */
export function hullsOf({ scene, picture, look, placeOf }, marks, zoom) {
  const { k, done } = scene.steps[look.step],
    cliques = scene.cliquesAt(look.step);
  /** @param {number[]} clique */
  const marksOf = (clique) => [...new Set(clique.map((node) => marks[placeOf[node]]))];
  /** @param {number[]} clique */
  const isDrawn = (clique) => clique.every((node) => placeOf[node] >= 0);
  const chosen =
    look.clique && isDrawn(look.clique)
      ? [{ key: look.select, outline: outlineRound(marksOf(look.clique), 9), isChosen: true }]
      : [];
  if (!done || (look.isSelecting && !look.clique)) return chosen;
  if (scene.data.kind !== "terms") {
    const isUnusedInComparison = look.differing && !scene.data.splitsVariables;
    if (isUnusedInComparison || cliques.length > MOST_REGIONS * zoom ** 2) return chosen;
    if (scene.isOfVariables && hullsBuryEachOther(scene, picture)) return chosen;
    // Here the cliques are what the picture is about, so all are drawn. The small come last, on top.
    const regions = [...cliques.keys()].filter((number) => cliques[number] !== look.clique && isDrawn(cliques[number]));
    const margin = marks[0].isBox ? 4 : 1.5;
    return [
      ...regions.map((number) => ({
        key: `c:${k}:${number}`,
        outline: outlineRound(marksOf(cliques[number]), margin * (1 + 0.6 * (number % 3))),
        isChosen: false,
      })),
      ...chosen,
    ];
  }
  if (!marks.every((mark) => mark.isBox)) return chosen;
  const numbers = [...cliques.keys()].filter((number) => cliques[number].length > 1 && isDrawn(cliques[number]));
  if (numbers.length > MOST_HULLS) return chosen;
  const all = numbers.map((number) => {
    const own = marksOf(cliques[number]),
      outline = outlineRound(own, 4 + 3 * (number % 3));
    const strays = marks.filter((mark) => !own.includes(mark) && isInside(mark, outline)).length;
    // The hull of a pair would look like an edge through the node that the pair's edge bends round.
    const isLeftOut = cliques[number] === look.clique || (own.length === 2 && strays > 0);
    return { key: `c:${k}:${number}`, outline, isChosen: false, strays, isLeftOut };
  });
  return all.reduce((sum, hull) => sum + hull.strays, 0) > 1
    ? chosen
    : [...all.filter((hull) => !hull.isLeftOut), ...chosen];
}

/**
 * The largest block of each clique of variables, at a free spot that lies in no other clique. One without such a spot
 * has its size in the table and the tooltip.
 * @param {import("./scene.js").Scene} scene
 * @param {Hull[]} hulls
 * @param {Mark[]} marks
 * @param {number} size Of the font.
 * @param {(text: string) => number} widthOf In units of the font size.
 * @returns {Badge[]}
 */
export function badgesOf(scene, hulls, marks, size, widthOf) {
  if (hulls.length > MOST_HULLS || !scene.data.variableCliques.length) return [];
  const taken = new Occupancy();
  marks.forEach((mark) => taken.add({ ...mark, width: mark.width + 8, height: mark.height + 8 }));
  return hulls.flatMap((hull) => {
    const { largest, names } = scene.data.variableCliques[parseKey(hull.key)[2]],
      text = `${names ? `${names}: ` : ""}block of ${largest}`;
    const width = size * widthOf(text),
      height = 1.2 * size,
      others = hull.isChosen ? [] : hulls.filter((other) => other !== hull);
    const spot = spotsInside(hull.outline).find((point) => {
      const ends = [-width / 2, 0, width / 2].map((dx) => ({ x: point.x + dx, y: point.y }));
      const isOwn =
        ends.every((end) => isInside(end, hull.outline)) && !others.some(({ outline }) => isInside(point, outline));
      return isOwn && taken.isFree({ ...point, width, height });
    });
    if (spot) taken.add({ ...spot, width, height });
    return spot ? [{ ...spot, width, height, text, size }] : [];
  });
}

/**
 * A grid over a region, from its middle outwards.
 * @param {Point[]} outline
 */
function spotsInside(outline) {
  const [xs, ys] = [outline.map(({ x }) => x), outline.map(({ y }) => y)],
    spots = [];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  for (let i = 1; i < 14; i++)
    for (let j = 1; j < 14; j++)
      spots.push({
        x: left + ((right - left) * i) / 14,
        y: top + ((bottom - top) * j) / 14,
        far: Math.hypot(i - 7, j - 7),
      });
  return spots.sort((a, b) => a.far - b.far);
}
