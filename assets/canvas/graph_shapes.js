// The painting rules of the graph, for the screen and for the files: regions, then lines, then marks, then labels.

import { treeShapes } from "./clique_tree.js";
import { conflictValueShapes, ghostShapes } from "./conflicts.js";
import { STACK_DEPTH, courseOf } from "./courses.js";
import { outlineRound } from "./geometry.js";
import { diamondShapes } from "./means.js";
import { pointAlong, roomiestShare, startOf } from "./routing.js";
import { ORIGIN } from "./scene.js";
import { boxShape, grown, paintOf, pathShape, squareAt, tagged, textShape } from "./shapes.js";

const INK_ON_TINTS = "#101418";
/** In a pane with a shorter side above this, as on a projector, lines grow with it. */
const USUAL_PANE = 520;
/** The share of a missing edge that is left out on each side of its words. */
const MISSING_GAP = 0.1;
/** Where a straight odd edge has its dot. It is off centre, so that diagonals do not share one. */
const DOT_SHARE = 0.42;
const EDGE_ROLES = {
  [ORIGIN.support]: "support edge",
  [ORIGIN.localizing]: "support edge",
  [ORIGIN.chord]: "chord",
  [ORIGIN.user]: "added edge",
  [ORIGIN.shared]: "constraint edge",
};

/** @type {(value: number, least: number, most: number) => number} */
const clamped = (value, least, most) => Math.max(least, Math.min(most, value));

/** @type {(figure: Figure) => Shape[]} */
export function graphShapes(figure) {
  const { scene, picture, marks, theme, tallies, badges } = figure;
  if (picture.tree) return [...treeShapes(figure, picture.tree), ...counterShapes(figure)];
  const isInner = (/** @type {Tally} */ { link }) =>
    link.a === link.b && !scene.isOfVariables && !scene.isOdd(link.edges[0]);
  const inner = new Map(tallies.filter(isInner).map((tally) => [tally.link.a, tally]));
  const linked = new Set(tallies.flatMap(({ link }) => [link.a, link.b]));
  // A dot that has no edge yet only keeps its spot.
  const isWaiting = (/** @type {number} */ place) =>
    !marks[place].isBox && linked.size > 0 && !linked.has(place) && !figure.lit.has(place);
  const missing = missingShapes(figure);
  return [
    ...regionShapes(figure),
    ...linkShapes(figure),
    ...ghostShapes(figure),
    ...missing.stubs,
    ...marks.flatMap((mark, place) => {
      if (isWaiting(place) && picture.members[place].length === 1)
        return tagged(boxShape(mark, paintOf(theme.grid), null, true), {
          role: "waiting vertex",
          place,
          name: picture.labels[place],
        });
      return markShapes(figure, place, inner.get(place));
    }),
    ...diamondShapes(figure),
    ...figure.labels.map((label) => labelShape(figure, label)),
    ...badges.map((badge) => textShape(badge, badge.text, badge.size, theme.ink, { halo: theme.node })),
    ...counterShapes(figure),
    ...conflictValueShapes(figure),
    ...missing.words,
  ];
}

/** @type {(figure: Figure) => Shape[]} */
function regionShapes({ scene, look, marks, solids, hulls }) {
  /** @type {(outline: Point[], colour: string, opacity: number, width: number) => Shape} */
  const region = (outline, colour, opacity, width) =>
    pathShape(outline, paintOf(colour, 0.7, width), paintOf(colour, opacity));
  // The more cliques lie over one node, the paler each must be.
  const depth = scene.cliquesAt(look.step).reduce((sum, { length }) => sum + length, 0) / scene.size;
  const wash = scene.isOfVariables ? Math.min(0.075, (look.clique ? 0.1 : 0.2) / depth) : 0.075;
  return [
    ...[...solids.values()].map((places) =>
      tagged(
        region(
          outlineRound(
            places.map((place) => marks[place]),
            4,
          ),
          scene.style.even,
          0.2,
          1.5,
        ),
        { role: "all joined" },
      ),
    ),
    ...hulls.map(({ outline, isChosen }) =>
      isChosen
        ? tagged(region(outline, scene.style.accent, 0.25, 2), { role: "chosen hull" })
        : tagged(region(outline, scene.style.accent, wash, 9 * wash), { role: "hull" }),
    ),
  ];
}

/**
 * Lines get thinner and fainter the more there are, so that new ones stand out among thousands.
 * @type {(figure: Figure) => Shape[]}
 */
function linkShapes(figure) {
  const { scene, look, marks, picture, lines, progress, pane, theme } = figure,
    { style, edges } = scene;
  /** @param {Tally[]} drawn */
  const airiness = (drawn) => {
    const length = drawn.reduce(
      (sum, { link: { a, b } }) => sum + Math.hypot(marks[a].x - marks[b].x, marks[a].y - marks[b].y),
      1,
    );
    return clamped(figure.zoom * Math.sqrt((pane.width * pane.height) / (48 * length)), 0.15, 1);
  };
  const bolds = lines.filter((tally) => tally.bold),
    air = airiness(lines.filter(({ link }) => !scene.isFaint(link.edges[0]))),
    boldAir = airiness(bolds);
  /** @param {number} count */
  const weight = (count) => (scene.isOfVariables ? 1.15 : 1 + (count - 1) * Math.min(0.5, 2.2 / figure.heaviest));
  const base = (picture.level === "map" ? 1.9 : 2.4) * clamped(Math.min(pane.width, pane.height) / USUAL_PANE, 1, 1.6);
  /** @type {Shape[]} */
  const shapes = [];

  /** @type {(link: Link, role: string, paint: Paint, share: number) => void} */
  function addCourse(link, role, paint, share) {
    const { a, b } = link;
    if (a === b) {
      const loop = boxShape(squareAt(marks[a].x - marks[a].width / 2 - 8, marks[a].y, 24), null, paint, true);
      shapes.push(tagged(loop, { role: "stack loop", place: a }));
      return;
    }
    const { points, bend } = courseOf(figure, link);
    shapes.push(tagged(pathShape(startOf(points, share), paint), { role, ends: [a, b], bend }));
  }

  /** @type {(link: Link, e: number, width: number, opacity: number, dashes: number[], share?: number) => void} */
  function addLine(link, e, width, opacity, dashes, share = 1) {
    // Round ends on thousands of thin dashes take most of a frame, and nobody sees them.
    const isFlat = width < 2.5 && lines.length > 300,
      unit = Math.max(2, Math.min(width, 2 + width / 2));
    const lengths = dashes.map((length, i) => unit * (isFlat ? 1.5 * length + (i % 2 ? -1 : 1) : length));
    const colour = scene.colour(e, theme),
      emphasis = emphasisOf(look, e);
    addCourse(link, emphasis + roleOf(scene, e), paintOf(colour, opacity, width, lengths, isFlat), share);
    // Among monomials, a dot keeps parity from resting on colour alone.
    if (picture.level === "monomials" && scene.isOdd(e) && lines.length <= 80 && share === 1) {
      const { points } = courseOf(figure, link),
        along = points.length > 2 ? roomiestShare(points, marks) : DOT_SHARE,
        { x, y } = pointAlong(points, along),
        dot = boxShape(squareAt(x, y, 4.4 + 1.6 * width), paintOf(colour, opacity), null, true);
      shapes.push(tagged(dot, { role: `${emphasis}odd dot`, share: along }));
    }
  }

  for (const { link, old, bold, oldEdge: e } of lines.filter((tally) => tally.old)) {
    const dashes = lines.length > 600 ? [] : style.dashes[edges.origin[e]],
      opacity = look.opacity(e) * Math.min(1, 0.1 + 1.4 * air);
    if (scene.isFaint(e)) addLine(link, e, 1, opacity * clamped(40 / lines.length, 0.22, 0.7), dashes);
    else if (scene.isOfConstraint(e)) addLine(link, e, Math.max(1, 0.5 * base * air), 0.8 * opacity, dashes);
    else addLine(link, e, Math.max(1, base * air * weight(old + bold)), opacity, dashes);
  }
  for (const { link, bold, boldEdge: e } of bolds) {
    const width = Math.max(1, (scene.isOfVariables ? 1 : 1.5) * base * boldAir * weight(bold));
    const share = look.isNew(e)
      ? clamped(3 * progress - (2 * scene.turn[e]) / scene.products[look.step].size, 0, 1)
      : 1;
    if (!share) continue;
    if (look.differing?.has(e) && boldAir > 0.4)
      addCourse(link, "differing glow", paintOf(style.differing, 0.45, width + 8 * boldAir), share);
    else if (boldAir > 0.8)
      addCourse(link, `${parityOf(scene, e)}glow`, paintOf(scene.colour(e, theme), 0.15, width + 9), share);
    addLine(link, e, width, look.opacity(e) * Math.min(1, 0.1 + 1.8 * boldAir), style.dashes[edges.origin[e]], share);
  }
  return shapes;
}

/** The first word of a line's role, with a space after it, or nothing. @type {(look: Look, e: number) => string} */
function emphasisOf(look, e) {
  if (look.isBold(e)) return "bold ";
  return look.opacity(e) < 1 ? "faded " : "";
}

/**
 * The same for its parity, which edges between variables lack.
 * @type {(scene: import("./scene.js").Scene, e: number) => string}
 */
function parityOf(scene, e) {
  if (scene.isOfVariables) return "";
  return scene.isOdd(e) ? "odd " : "even ";
}

/** What kind of edge it is, such as "odd chord". @type {(scene: import("./scene.js").Scene, e: number) => string} */
function roleOf(scene, e) {
  return parityOf(scene, e) + (EDGE_ROLES[scene.edges.origin[e]] ?? (scene.isOfVariables ? "term edge" : "edge"));
}

/**
 * A selected pair that is not joined. Its line has the colour of the selection, and breaks off at words that say so.
 * @type {(figure: Figure) => { stubs: Shape[], words: Shape[] }}
 */
function missingShapes({ look, placeOf, marks, lines, router, scene, theme }) {
  const [a, b] = (look.missing ?? []).map((node) => placeOf[node]).sort((p, q) => p - q);
  // Two discs or stacks may be linked by other pairs, and the words would seem to deny that.
  if (!(a >= 0) || a === b || lines.some(({ link }) => link.a === a && link.b === b)) return { stubs: [], words: [] };
  // The words keep away from the middles of edges too, where they would seem to be about those.
  const middles = lines.length > 80 ? [] : lines.map(({ link }) => pointAlong([marks[link.a], marks[link.b]], 0.5));
  const { points } = router.courseBetween(a, b),
    share = roomiestShare(points, [...marks, ...middles]),
    halves = [startOf(points, share - MISSING_GAP), startOf([...points].reverse(), 1 - share - MISSING_GAP)];
  const size = theme.smallest + 1,
    pill = { ...pointAlong(points, share), width: 4.8 * size, height: 1.5 * size },
    paint = paintOf(scene.style.accent, 0.8, 1.2);
  return {
    stubs: halves.map((half) => tagged(pathShape(half, paint), { role: "missing edge" })),
    words: [boxShape(pill, paintOf(theme.paper), paint), textShape(pill, "no edge", size, theme.ink)],
  };
}

/**
 * Eliminated, or only in the other of two graphs that are compared.
 * @type {(figure: Figure, place: number) => boolean}
 */
const isAbsent = ({ picture, look }, place) => picture.members[place].every((node) => look.gone.has(node));

/**
 * A disc is green for the even edges inside it, and its rim is drawn as a new edge is when it gains some.
 * @type {(figure: Figure, place: number, inner?: Tally) => Shape[]}
 */
function markShapes(figure, place, inner) {
  const { scene, picture, theme, look, isTinted } = figure,
    { style } = scene,
    mark = figure.marks[place],
    isLit = figure.lit.has(place);
  /** @type {(role: string, box: Box, fill: Paint | null, stroke?: Paint) => Shape} */
  const part = (role, box, fill, stroke) => tagged(boxShape(box, fill, stroke, true), { role, place });
  const name = picture.labels[place];
  if (isAbsent(figure, place))
    return [tagged(part("absent vertex", mark, paintOf(theme.paper), paintOf(theme.grid)), { name })];
  const tint = isTinted ? style.tints[scene.signs[picture.members[place][0]] % style.tints.length] : null;
  const plain = mark.isBox ? theme.node : theme.grid,
    rim = paintOf(inner ? style.even : theme.border);
  const shapes = (picture.copies[place] > 1 ? [3, 2, 1, 0] : [0]).flatMap((depth) => {
    const offset = (STACK_DEPTH * depth) / 3,
      layer = { ...mark, x: mark.x + offset, y: mark.y - offset };
    if (!inner || tint) return [part("vertex", layer, paintOf(tint ?? plain), rim)];
    return [
      part("underlay", layer, paintOf(theme.paper)),
      part("even vertex", layer, paintOf(style.even, look.isSelecting && !isLit ? 0.16 : 0.36), rim),
    ];
  });
  tagged(shapes[shapes.length - 1], { name });
  if (inner?.bold && !(isLit && look.clique)) {
    const dashes = style.dashes[scene.edges.origin[inner.boldEdge]].map((length) => 2.5 * length);
    if (look.differing?.has(inner.boldEdge))
      shapes.push(part("differing rim", grown(mark, 3), null, paintOf(style.differing, 0.45, 8)));
    shapes.push(part("bold rim", grown(mark, 1), null, paintOf(style.even, figure.progress, 3.5, dashes)));
  }
  if (isLit) {
    const ring = grown(mark, inner?.bold && !look.clique ? 4 : 0);
    shapes.push(part("chosen rim", ring, null, paintOf(style.accent, 1, mark.height > 12 ? 3 : 2)));
  }
  return shapes;
}

/**
 * A count is bold and inside its disc, so that it is not taken for the monomial 1.
 * @type {(figure: Figure, label: Label) => Shape}
 */
function labelShape(figure, label) {
  const { theme, picture } = figure,
    mark = figure.marks[label.place],
    isWithin = mark.x === label.x && mark.y === label.y;
  let colour = isWithin && figure.isTinted ? INK_ON_TINTS : theme.ink;
  if (isAbsent(figure, label.place)) colour = theme.border;
  const manner = {
    halo: isWithin ? "" : theme.paper,
    isBold: Boolean(label.isCount),
    isFormula: !label.isCount && picture.copies[label.place] === 1,
  };
  const role = label.isCount ? "count" : "vertex label";
  return tagged(textShape(label, label.text, label.size, colour, manner), { role, place: label.place });
}

/** @type {(figure: Figure) => Shape[]} */
function counterShapes({ counter, picture, look, theme, scene }) {
  if (!counter) return [];
  const isLit = look.select.startsWith("u") || picture.unlinked.some((node) => look.nodes.has(node));
  const rim = isLit ? paintOf(scene.style.accent, 1, 3) : paintOf(theme.border);
  return [boxShape(counter, paintOf(theme.grid), rim, true), textShape(counter, counter.text, counter.size, theme.ink)];
}
