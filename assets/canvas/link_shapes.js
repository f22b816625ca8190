// Turns the edges of a graph into lines of the display list.
// One line is drawn for a link, which stands for all edges between two drawn nodes (marks). The link's tally counts how
// many of them are ordinary (`old`) and how many are `bold`: new, selected, or missing from a compared graph.
// Colour tells an even edge from an odd one, and dashes tell why an edge exists. The more lines there are, the thinner
// and fainter each is, so that new ones stand out among thousands.

import { ascending } from "./collections.js";
import { courseOf } from "./courses.js";
import { clamped } from "./geometry.js";
import { pointAlong, roomiestShare, startOf } from "./routing.js";
import { ORIGIN } from "./scene.js";
import { boxShape, paintOf, pathShape, roundShape, squareAt, tagged, textShape } from "./shapes.js";

/** The width of a line for one edge in a sparse picture, in pixels. */
const LINE_WIDTHS = { monomials: 2.4, map: 1.9 };
/** In a pane whose shorter side is longer than this, as on a projector, lines grow with it, up to the given factor. */
const USUAL_PANE = 520;
const MOST_LINE_GROWTH = 1.6;
/** Lines have their full strength while the pane has at least this many square pixels for each pixel of line. */
const AREA_PER_LINE_PIXEL = 48;
const LEAST_AIRINESS = 0.15;
/** Bold lines glow above this airiness. Those that differ in a comparison do so above the second. */
const AIRINESS_FOR_GLOW = 0.8;
const AIRINESS_FOR_DIFFERING_GLOW = 0.4;
/** Up to this many lines, odd ones carry a dot, and the words of a missing edge keep away from each. */
const FEW_LINES = 80;
/** With more lines than this, thin ones have flat ends. Round ends on thousands of dashes take most of a frame. */
const MOST_ROUND_ENDED_LINES = 300;
const THIN_LINE = 2.5;
/** With more lines than this, only bold ones are dashed. */
const MOST_DASHED_LINES = 600;
/** Where along a straight odd edge its dot is. It is off centre, so that two diagonals do not share one. */
const DOT_SHARE = 0.42;
/** Edges inside a stack are drawn as a circle of this diameter, whose centre lies so far left of the stack. */
const STACK_LOOP_DIAMETER = 24;
const STACK_LOOP_OFFSET = 8;
/** The share of a missing edge's line that is left out on each side of its words. */
const MISSING_GAP = 0.1;
/** The last words of a line's role, by the origin of its edge. A role names a style in an exported TikZ file. */
const EDGE_ROLES = {
  [ORIGIN.support]: "support edge",
  [ORIGIN.localizing]: "support edge",
  [ORIGIN.chord]: "chord",
  [ORIGIN.user]: "added edge",
  [ORIGIN.shared]: "constraint edge",
};

/**
 * @typedef {object} LineStyle
 * @property {number} width
 * @property {number} opacity
 * @property {number[]} dashes The lengths of dashes and gaps, in units that grow with the width.
 */

/**
 * Returns the lines of all links: first the ordinary ones, and over them the bold ones.
 * @type {(figure: Figure) => Shape[]}
 */
export function linkShapes(figure) {
  const { scene, lines } = figure;
  const oldLines = lines.filter((tally) => tally.old > 0);
  const boldLines = lines.filter((tally) => tally.bold > 0);
  const strongLines = lines.filter(({ link }) => !scene.isFaint(link.edges[0]));
  const airiness = airinessOf(figure, strongLines);
  const boldAiriness = airinessOf(figure, boldLines);
  return [
    ...oldLines.flatMap((tally) => lineShapes(figure, tally.link, tally.oldEdge, oldStyle(figure, tally, airiness))),
    ...boldLines.flatMap((tally) => boldLineShapes(figure, tally, boldAiriness)),
  ];
}

/**
 * Returns how much room some lines have in the pane, as a factor on their width. It is 1 for few or short lines, and
 * falls as their total length grows.
 * @type {(figure: Figure, lines: Tally[]) => number}
 */
function airinessOf({ marks, pane, zoom }, lines) {
  // Starting from 1 avoids a division by 0.
  let length = 1;
  for (const { link } of lines) {
    length += Math.hypot(marks[link.a].x - marks[link.b].x, marks[link.a].y - marks[link.b].y);
  }
  return clamped(zoom * Math.sqrt((pane.width * pane.height) / (AREA_PER_LINE_PIXEL * length)), LEAST_AIRINESS, 1);
}

/**
 * Returns the width of a line for one edge, where lines have all the room that they need.
 * @type {(figure: Figure) => number}
 */
function baseWidthOf({ picture, pane }) {
  return LINE_WIDTHS[picture.level] * clamped(Math.min(pane.width, pane.height) / USUAL_PANE, 1, MOST_LINE_GROWTH);
}

/**
 * Returns the factor on the width of a line that stands for this many edges. Each further edge adds at most half a
 * width, and the heaviest link gains about two. Between variables, all lines have the same weight.
 * @type {(figure: Figure, edgeCount: number) => number}
 */
function weightOf({ scene, heaviest }, edgeCount) {
  if (scene.isOfVariables) return 1.15;
  return 1 + (edgeCount - 1) * Math.min(0.5, 2.2 / heaviest);
}

/**
 * Returns the style of the line for a link's ordinary edges. Variables that share only a constraint get a weaker one.
 * @type {(figure: Figure, tally: Tally, airiness: number) => LineStyle}
 */
function oldStyle(figure, { old, bold, oldEdge: edge }, airiness) {
  const { scene, look, lines } = figure;
  let dashes = scene.style.dashes[scene.edges.origin[edge]];
  if (lines.length > MOST_DASHED_LINES) dashes = [];
  const opacity = look.opacity(edge) * Math.min(1, 0.1 + 1.4 * airiness);
  if (scene.isFaint(edge)) return { width: 1, opacity: opacity * clamped(40 / lines.length, 0.22, 0.7), dashes };
  const width = baseWidthOf(figure) * airiness;
  if (scene.isOfConstraint(edge)) return { width: Math.max(1, width / 2), opacity: 0.8 * opacity, dashes };
  return { width: Math.max(1, width * weightOf(figure, old + bold)), opacity, dashes };
}

/**
 * Returns the line for a link's bold edges, as far as it has grown, on a glow if there is room for one.
 * @type {(figure: Figure, tally: Tally, airiness: number) => Shape[]}
 */
function boldLineShapes(figure, { link, bold, boldEdge: edge }, airiness) {
  const { scene, look, theme } = figure;
  const share = grownShareOf(figure, edge);
  if (!share) return [];
  const boldness = scene.isOfVariables ? 1 : 1.5;
  const width = Math.max(1, boldness * baseWidthOf(figure) * airiness * weightOf(figure, bold));
  const opacity = look.opacity(edge) * Math.min(1, 0.1 + 1.8 * airiness);
  const dashes = scene.style.dashes[scene.edges.origin[edge]];
  const line = lineShapes(figure, link, edge, { width, opacity, dashes }, share);
  if (look.differing?.has(edge) && airiness > AIRINESS_FOR_DIFFERING_GLOW) {
    const gold = paintOf(scene.style.differing, 0.45, width + 8 * airiness);
    return [courseShape(figure, link, "differing glow", gold, share), ...line];
  }
  if (airiness > AIRINESS_FOR_GLOW) {
    const glow = paintOf(scene.colour(edge, theme), 0.15, width + 9);
    return [courseShape(figure, link, `${parityPrefix(scene, edge)}glow`, glow, share), ...line];
  }
  return line;
}

/**
 * Returns the share of an edge's line that is drawn, from 0 to 1. While a step is animated, each new edge grows for a
 * third of the time. Edges with the same product start together, and the products follow each other.
 * @type {(figure: Figure, edge: number) => number}
 */
function grownShareOf({ scene, look, progress }, edge) {
  if (!look.isNew(edge)) return 1;
  const startInThirds = (2 * scene.productPosition[edge]) / scene.products[look.step].size;
  return clamped(3 * progress - startInThirds, 0, 1);
}

/**
 * Returns the line of a link in the colour of one of its edges, up to a share of its length.
 * An odd edge between monomials also gets a dot, so that colour is not all that tells it from an even one.
 * @type {(figure: Figure, link: Link, edge: number, style: LineStyle, share?: number) => Shape[]}
 */
function lineShapes(figure, link, edge, { width, opacity, dashes }, share = 1) {
  const { scene, picture, look, theme, marks, lines } = figure;
  const colour = scene.colour(edge, theme);
  const hasFlatEnds = width < THIN_LINE && lines.length > MOST_ROUND_ENDED_LINES;
  const paint = paintOf(colour, opacity, width, dashesInPixels(dashes, width, hasFlatEnds), hasFlatEnds);
  const emphasis = emphasisPrefix(look, edge);
  const line = courseShape(figure, link, emphasis + edgeRole(scene, edge), paint, share);
  const hasDot = picture.level === "monomials" && scene.isOdd(edge) && lines.length <= FEW_LINES && share === 1;
  if (!hasDot) return [line];
  const { points } = courseOf(figure, link);
  const isBent = points.length > 2;
  let dotShare = DOT_SHARE;
  if (isBent) dotShare = roomiestShare(points, marks);
  const { x, y } = pointAlong(points, dotShare);
  const dot = roundShape(squareAt(x, y, 4.4 + 1.6 * width), paintOf(colour, opacity));
  return [line, tagged(dot, { role: `${emphasis}odd dot`, share: dotShare })];
}

/**
 * Returns a dash pattern in pixels, for a line of this width. The pattern alternates between dashes and gaps.
 * Round ends lengthen each dash, so with flat ends the dashes are made longer and the gaps shorter.
 * @type {(dashes: number[], width: number, hasFlatEnds: boolean) => number[]}
 */
function dashesInPixels(dashes, width, hasFlatEnds) {
  const unit = Math.max(2, Math.min(width, 2 + width / 2));
  return dashes.map((length, position) => {
    if (!hasFlatEnds) return unit * length;
    const isGap = position % 2 === 1;
    if (isGap) return unit * (1.5 * length - 1);
    return unit * (1.5 * length + 1);
  });
}

/**
 * Returns the path along a link, up to a share of its length. For a link inside a stack, it returns a small circle.
 * @type {(figure: Figure, link: Link, role: string, paint: Paint, share: number) => Shape}
 */
function courseShape(figure, link, role, paint, share) {
  const { a, b } = link;
  if (a === b) {
    const { x, y, width } = figure.marks[a];
    const circle = squareAt(x - width / 2 - STACK_LOOP_OFFSET, y, STACK_LOOP_DIAMETER);
    return tagged(roundShape(circle, null, paint), { role: "stack loop", place: a });
  }
  const { points, bend } = courseOf(figure, link);
  return tagged(pathShape(startOf(points, share), paint), { role, ends: [a, b], bend });
}

/**
 * Returns "bold ", "faded " or "", as the start of a line's role.
 * @type {(look: Look, edge: number) => string}
 */
function emphasisPrefix(look, edge) {
  if (look.isBold(edge)) return "bold ";
  if (look.opacity(edge) < 1) return "faded ";
  return "";
}

/**
 * Returns "odd " or "even " for a line's role, or "" for an edge between variables, which has no parity.
 * @type {(scene: Scene, edge: number) => string}
 */
function parityPrefix(scene, edge) {
  if (scene.isOfVariables) return "";
  if (scene.isOdd(edge)) return "odd ";
  return "even ";
}

/**
 * Returns the words for the kind of an edge, such as "odd chord".
 * @type {(scene: Scene, edge: number) => string}
 */
function edgeRole(scene, edge) {
  const usualKind = scene.isOfVariables ? "term edge" : "edge";
  return parityPrefix(scene, edge) + (EDGE_ROLES[scene.edges.origin[edge]] ?? usualKind);
}

/**
 * Returns the shapes for a selected pair of nodes that no edge joins: the two `stubs` of a line in the colour of the
 * selection, and between them the framed `words` "no edge". Both lists are empty if there is nothing to show.
 * @type {(figure: Figure) => { stubs: Shape[], words: Shape[] }}
 */
export function missingEdgeShapes({ look, placeOf, marks, lines, router, scene, theme }) {
  const nothing = { stubs: [], words: [] };
  if (!look.missing) return nothing;
  const [a, b] = ascending(look.missing.map((node) => placeOf[node]));
  const hasTwoMarks = a >= 0 && a !== b;
  // Two discs or stacks may be linked by other pairs, and the words would seem to deny that.
  if (!hasTwoMarks || lines.some(({ link }) => link.a === a && link.b === b)) return nothing;
  /** @type {Point[]} */
  const avoided = [...marks];
  // At the middle of an edge, the words would seem to be about that edge.
  if (lines.length <= FEW_LINES) {
    for (const { link } of lines) avoided.push(pointAlong([marks[link.a], marks[link.b]], 0.5));
  }
  const { points } = router.courseBetween(a, b);
  const share = roomiestShare(points, avoided);
  const stubs = [startOf(points, share - MISSING_GAP), startOf([...points].reverse(), 1 - share - MISSING_GAP)];
  const size = theme.smallest + 1;
  const frame = { ...pointAlong(points, share), width: 4.8 * size, height: 1.5 * size };
  const paint = paintOf(scene.style.accent, 0.8, 1.2);
  return {
    stubs: stubs.map((stub) => tagged(pathShape(stub, paint), { role: "missing edge" })),
    words: [boxShape(frame, paintOf(theme.paper), paint), textShape(frame, "no edge", size, theme.ink)],
  };
}
