// Decides which cliques of a graph get a hull, which is a rounded outline round their nodes, and finds those outlines.
// It also places the badges in the hulls of the variable graph, which tell the size of each clique's largest block.
// A mark is a node as it stands on the screen.

import { Occupancy, convexHull, isInside, outlineRound } from "./geometry.js";
import { KIND, keyOf, parseKey } from "./keys.js";
import { grown } from "./shapes.js";

/** With more cliques than this, those of monomials get no hulls, and those of variables no badges. */
const MOST_HULLS = 20;
/** More cliques of variables than this would only tint the pane, until it is zoomed. */
const MOST_REGIONS = 600;
/** Hulls bury each other if there are more than `FEW_HULLS`, and the average node lies in more than `BURYING_DEPTH`. */
const FEW_HULLS = 8;
const BURYING_DEPTH = 3.25;
/** A clique tree with at most this many leaves is a chain, of which the ribbon of hulls tells more than the tree. */
const LEAVES_OF_A_CHAIN = 3;
/** The distance of the selected clique's hull from its marks, in pixels. */
const SELECTED_HULL_MARGIN = 9;
/** The other hulls take turns among this many distances, so that their outlines do not coincide. */
const HULL_MARGINS = 3;
/** A badge keeps this many pixels away from every mark. */
const BADGE_CLEARANCE = 4;
/** The spots that are tried for a badge part its hull's width and height into this many steps. */
const BADGE_GRID = 14;

/**
 * What `hullsBuryEachOther` has last returned for each picture.
 * @type {WeakMap<Picture, { scene: Scene, isBuried: boolean }>}
 */
const knownBurials = new WeakMap();

/**
 * Returns whether the hulls of the variable graph's cliques would overlap so much that none could be followed.
 * This is judged in the picture's usual layout, so that the answer is the same in every pane and file.
 * @type {(scene: Scene, picture: Picture) => boolean}
 */
export function hullsBuryEachOther(scene, picture) {
  const known = knownBurials.get(picture);
  if (known?.scene === scene) return known.isBuried;
  const isBuried = !isChainOfCliques(scene) && areHullsDeep(scene, picture);
  knownBurials.set(picture, { scene, isBuried });
  return isBuried;
}

/**
 * Returns whether the clique tree of the variable graph has hardly any branches.
 * @type {(scene: Scene) => boolean}
 */
function isChainOfCliques({ data }) {
  const degrees = data.cliques[0].map(() => 0);
  for (const clique of data.cliqueLinks.flat()) degrees[clique]++;
  return degrees.filter((degree) => degree === 1).length <= LEAVES_OF_A_CHAIN;
}

/**
 * Returns whether the average node lies in more than `BURYING_DEPTH` convex hulls of cliques.
 * The answer is no if the cliques are only a few, or too many to be drawn.
 * @type {(scene: Scene, picture: Picture) => boolean}
 */
function areHullsDeep(scene, picture) {
  const points = picture.frames[0].points.map(([x, y]) => ({ x, y }));
  const pointOf = new Map(picture.members.flatMap((members, place) => members.map((node) => [node, points[place]])));
  const drawnCliques = scene.data.cliques[0].filter((clique) => clique.every((node) => pointOf.has(node)));
  if (drawnCliques.length <= FEW_HULLS || drawnCliques.length > MOST_REGIONS) return false;
  let covered = 0;
  for (const clique of drawnCliques) {
    const own = new Set(clique.flatMap((node) => pointOf.get(node) ?? []));
    const hull = convexHull([...own]);
    covered += points.filter((point) => own.has(point) || (hull.length > 2 && isInside(point, hull))).length;
  }
  return covered > BURYING_DEPTH * points.length;
}

/**
 * Returns the hulls to draw, from the bottom up. The selected clique has one, on top. The others have theirs only once
 * their sparse order is complete, and while nothing but a clique is selected.
 * @type {(content: Content, marks: Mark[], zoom: number) => Hull[]}
 */
export function hullsOf(content, marks, zoom) {
  const { scene, look } = content;
  /** @type {Hull[]} */
  const selected = [];
  if (look.clique && isCliqueDrawn(content, look.clique)) {
    const outline = outlineRound(marksOfClique(content, marks, look.clique), SELECTED_HULL_MARGIN);
    selected.push({ key: look.select, outline, isChosen: true });
  }
  if (!scene.steps[look.step].done || (look.isSelecting && !look.clique)) return selected;
  if (scene.data.kind === "terms") return [...hullsAmongMonomials(content, marks), ...selected];
  return [...hullsOfAllCliques(content, marks, zoom), ...selected];
}

/**
 * Returns whether the picture shows every node of a clique.
 * @type {(content: Content, clique: number[]) => boolean}
 */
const isCliqueDrawn = ({ placeOf }, clique) => clique.every((node) => placeOf[node] >= 0);

/** @type {(content: Content, marks: Mark[], clique: number[]) => Mark[]} */
const marksOfClique = ({ placeOf }, marks, clique) => [...new Set(clique.map((node) => marks[placeOf[node]]))];

/**
 * Returns the hulls of the unselected cliques in the variable graph or in a dense block. There the cliques are what the
 * picture is about, so all are drawn, unless they would be illegible. The small ones come last, to lie on top.
 * @type {(content: Content, marks: Mark[], zoom: number) => Hull[]}
 */
function hullsOfAllCliques(content, marks, zoom) {
  const { scene, picture, look } = content;
  const { k } = scene.steps[look.step];
  const cliques = scene.cliquesAt(look.step);
  const isUnusedInComparison = look.differing && !scene.data.splitsVariables;
  if (isUnusedInComparison || cliques.length > MOST_REGIONS * zoom ** 2) return [];
  if (scene.isOfVariables && hullsBuryEachOther(scene, picture)) return [];
  const leastMargin = marks[0].isBox ? 4 : 1.5;
  return cliques.flatMap((clique, number) => {
    if (clique === look.clique || !isCliqueDrawn(content, clique)) return [];
    const margin = leastMargin * (1 + 0.6 * (number % HULL_MARGINS));
    const outline = outlineRound(marksOfClique(content, marks, clique), margin);
    return { key: keyOf(KIND.clique, k, number), outline, isChosen: false };
  });
}

/**
 * Returns the hulls of the unselected cliques of two or more monomials. There are none unless the cliques are few, the
 * monomials have their names in boxes, and at most once in all a hull encloses a node that is not its own.
 * @type {(content: Content, marks: Mark[]) => Hull[]}
 */
function hullsAmongMonomials(content, marks) {
  const { scene, look } = content;
  if (!marks.every((mark) => mark.isBox)) return [];
  const { k } = scene.steps[look.step];
  const cliques = scene.cliquesAt(look.step);
  const wanted = [...cliques.entries()].filter(([, clique]) => clique.length > 1 && isCliqueDrawn(content, clique));
  if (wanted.length > MOST_HULLS) return [];
  const hulls = [];
  let allStrays = 0;
  for (const [number, clique] of wanted) {
    const own = marksOfClique(content, marks, clique);
    const outline = outlineRound(own, 4 + 3 * (number % HULL_MARGINS));
    const strays = marks.filter((mark) => !own.includes(mark) && isInside(mark, outline)).length;
    allStrays += strays;
    // The hull of a pair would look like an edge through the node that the pair's own edge bends round.
    const looksLikeEdge = own.length === 2 && strays > 0;
    if (clique === look.clique || looksLikeEdge) continue;
    hulls.push({ key: keyOf(KIND.clique, k, number), outline, isChosen: false });
  }
  if (allStrays > 1) return [];
  return hulls;
}

/**
 * Returns a badge such as "block of 6" for each hull of variables that has a free spot in no other hull.
 * A clique without such a spot has that size only in the table and in its tooltip.
 * @type {(scene: Scene, hulls: Hull[], marks: Mark[], fontSize: number, ruler: Ruler) => Badge[]}
 */
export function badgesOf(scene, hulls, marks, fontSize, ruler) {
  if (hulls.length > MOST_HULLS || !scene.data.variableCliques.length) return [];
  const taken = new Occupancy();
  for (const mark of marks) taken.add(grown(mark, BADGE_CLEARANCE));
  const badges = [];
  for (const hull of hulls) {
    const [, , number] = parseKey(hull.key);
    const { largest, names } = scene.data.variableCliques[number];
    let text = `block of ${largest}`;
    if (names) text = `${names}: ${text}`;
    const width = fontSize * ruler(text);
    const height = 1.2 * fontSize;
    const spot = spotsInside(hull.outline)
      .map(({ x, y }) => ({ x, y, width, height }))
      .find((box) => belongsToHull(box, hull, hulls) && taken.isFree(box));
    if (!spot) continue;
    taken.add(spot);
    badges.push({ ...spot, text, size: fontSize });
  }
  return badges;
}

/**
 * Returns whether a text in this box would be read as that of one hull: it lies inside that hull from end to end, and
 * its centre lies in no other. The selected hull is drawn on top, so there the others do not matter.
 * @type {(box: Box, hull: Hull, hulls: Hull[]) => boolean}
 */
function belongsToHull(box, hull, hulls) {
  const endsAndCentre = [-box.width / 2, 0, box.width / 2].map((dx) => ({ x: box.x + dx, y: box.y }));
  if (!endsAndCentre.every((point) => isInside(point, hull.outline))) return false;
  return hull.isChosen || !hulls.some((other) => other !== hull && isInside(box, other.outline));
}

/**
 * Returns the points of a grid over the bounding box of an outline, from the middle outwards.
 * @type {(outline: Point[]) => Point[]}
 */
function spotsInside(outline) {
  const xs = outline.map(({ x }) => x);
  const ys = outline.map(({ y }) => y);
  const left = Math.min(...xs);
  const top = Math.min(...ys);
  const width = Math.max(...xs) - left;
  const height = Math.max(...ys) - top;
  const spots = [];
  for (let column = 1; column < BADGE_GRID; column++) {
    for (let row = 1; row < BADGE_GRID; row++) {
      const offCentre = Math.hypot(column - BADGE_GRID / 2, row - BADGE_GRID / 2);
      spots.push({ x: left + (width * column) / BADGE_GRID, y: top + (height * row) / BADGE_GRID, offCentre });
    }
  }
  return spots.sort((a, b) => a.offCentre - b.offCentre);
}
