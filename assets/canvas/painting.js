// Paints a figure of the graph: regions, then lines, then marks, then labels. All sizes are screen pixels.

import { withAlpha } from "./dom.js";
import { outlineRound } from "./geometry.js";

/**
 * @typedef {object} Figure
 * @property {import("./scene.js").Scene} scene
 * @property {Picture} picture
 * @property {Look} look
 * @property {Theme} theme
 * @property {Mark[]} marks
 * @property {Label[]} labels
 * @property {Tally[]} tallies
 * @property {Hull[]} hulls
 * @property {Badge[]} badges
 * @property {Map<number, number[]>} solids
 * @property {Set<number>} lit The places that hold a selected node.
 * @property {Int32Array} placeOf
 * @property {number} heaviest The most edges that any link will have.
 * @property {number} zoom
 * @property {number} area Of the pane.
 * @property {number} progress From 0 to 1 while the new edges grow.
 * @property {boolean} isTinted
 */

/** @type {number[]} */
const HALO = [];

/** @type {(value: number, least: number, most: number) => number} */
const clamped = (value, least, most) => Math.max(least, Math.min(most, value));

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Figure} figure
 */
export function paintGraph(context, figure) {
  const { scene: { style }, marks, theme } = figure;
  Object.assign(context, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  for (const places of figure.solids.values()) {
    paintRegion(context, outlineRound(places.map((place) => marks[place]), 4), style.even, 0.2, 1.5);
  }
  // The more cliques lie over one node, the paler each must be.
  const depth = figure.scene.cliquesAt(figure.look.step).reduce((sum, { length }) => sum + length, 0) / figure.scene.size;
  const wash = figure.scene.isOfVariables ? Math.min(0.075, (figure.look.clique ? 0.1 : 0.2) / depth) : 0.075;
  for (const { outline, isChosen } of figure.hulls) paintRegion(context, outline, style.accent, isChosen ? 0.25 : wash, isChosen ? 2 : 9 * wash);
  paintLinks(context, figure);
  context.setLineDash([]);
  const inner = new Map(figure.tallies.filter(({ link }) => link.a === link.b && !figure.scene.isOfVariables && !figure.scene.isOdd(link.edges[0])).map((tally) => [tally.link.a, tally]));
  marks.forEach((_, place) => paintMark(context, figure, place, inner.get(place)));
  for (const { text, x, y, size, place } of figure.labels) {
    const mark = marks[place], isWithin = mark.x === x && mark.y === y;
    context.font = `${size}px ${style.font}`;
    if (!isWithin) Object.assign(context, { strokeStyle: theme.paper, lineWidth: 3.5 }).strokeText(text, x, y);
    const isGone = figure.picture.members[place].every((node) => figure.look.gone.has(node));
    context.fillStyle = isGone ? theme.border : isWithin && mark.isBox && figure.isTinted ? "#101418" : theme.ink;
    context.fillText(text, x, y + 0.04 * size);
  }
  for (const { text, x, y, size } of figure.badges) {
    Object.assign(context, { font: `${size}px ${style.font}`, strokeStyle: withAlpha(theme.node, 0.7), lineWidth: 3.5, fillStyle: theme.ink });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}

/** @type {(context: CanvasRenderingContext2D, outline: Point[], colour: string, alpha: number, width: number) => void} */
function paintRegion(context, outline, colour, alpha, width) {
  context.beginPath();
  for (const { x, y } of outline) context.lineTo(x, y);
  context.closePath();
  Object.assign(context, { fillStyle: withAlpha(colour, alpha), strokeStyle: withAlpha(colour, 0.7), lineWidth: width });
  context.fill();
  context.stroke();
}

/**
 * Lines get thinner and fainter the more there are, so that new ones stand out among thousands.
 * @type {(context: CanvasRenderingContext2D, figure: Figure) => void}
 */
function paintLinks(context, figure) {
  const { scene, look, marks, picture, solids, progress } = figure, { style, edges } = scene;
  /** @param {number} e */
  const isShaded = (e) => !scene.isOdd(e) && solids.has(scene.signs[edges.u[e]]);
  const lines = figure.tallies.filter(({ link: { a, b, edges: [e] }, bold }) =>
    (a !== b || scene.isOdd(e)) && !(isShaded(e) && (!bold || look.clique || look.edges.size > 400)));
  /** @param {Tally[]} drawn */
  const airiness = (drawn) => {
    const length = drawn.reduce((sum, { link: { a, b } }) => sum + Math.hypot(marks[a].x - marks[b].x, marks[a].y - marks[b].y), 1);
    return clamped(figure.zoom * Math.sqrt(figure.area / (48 * length)), 0.15, 1);
  };
  const bolds = lines.filter((tally) => tally.bold), air = airiness(lines.filter(({ link }) => !scene.isFaint(link.edges[0]))), boldAir = airiness(bolds);
  /** @param {number} count */
  const weight = (count) => scene.isOfVariables ? 1 : 1 + (count - 1) * Math.min(0.5, 2.2 / figure.heaviest);
  const base = picture.level === "map" ? 1.9 : 2.4;

  /** @type {(tally: Tally, e: number, width: number, alpha: number, dashes: number[], share?: number) => void} */
  function stroke({ link }, e, width, alpha, dashes, share = 1) {
    const a = marks[link.a], b = marks[link.b];
    // Round ends on thousands of thin dashes take most of a frame, and nobody sees them.
    const isPlain = width < 2.5 && lines.length > 300, unit = Math.max(2, Math.min(width, 2 + width / 2));
    context.strokeStyle = withAlpha(scene.colour(e), alpha);
    context.lineWidth = width;
    context.lineCap = isPlain ? "butt" : "round";
    context.setLineDash(dashes.map((length, i) => unit * (isPlain ? 1.5 * length + (i % 2 ? -1 : 1) : length)));
    context.beginPath();
    if (a === b) context.arc(a.x - a.width / 2 - 8, a.y, 12, 0, 2 * Math.PI);
    else {
      context.moveTo(a.x, a.y);
      context.lineTo(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y));
    }
    context.stroke();
    // Among monomials, a dot keeps parity from resting on colour alone. It is off centre, so that diagonals do not share one.
    if (picture.level === "monomials" && scene.isOdd(e) && lines.length <= 80 && share === 1 && dashes !== HALO) {
      context.beginPath();
      context.arc(0.58 * a.x + 0.42 * b.x, 0.58 * a.y + 0.42 * b.y, 2.2 + 0.8 * width, 0, 2 * Math.PI);
      Object.assign(context, { fillStyle: context.strokeStyle }).fill();
    }
  }

  for (const tally of lines) {
    const e = tally.oldEdge, dashes = lines.length > 600 ? [] : style.dashes[edges.origin[e]] ?? [];
    const alpha = look.opacity(e) * Math.min(1, 0.1 + 1.4 * air);
    if (tally.old && scene.isFaint(e)) stroke(tally, e, 1, alpha * clamped(40 / lines.length, 0.22, 0.7), dashes);
    else if (tally.old) stroke(tally, e, Math.max(1, base * air * weight(tally.old + tally.bold)), alpha, dashes);
  }
  for (const tally of bolds) {
    const e = tally.boldEdge, width = Math.max(1, (scene.isOfVariables ? 1 : 1.5) * base * boldAir * weight(tally.bold));
    const share = look.isNew(e) ? clamped(3 * progress - (2 * scene.turn[e]) / scene.products[look.step].size, 0, 1) : 1;
    if (share && boldAir > 0.8) stroke(tally, e, width + 9, 0.15, HALO, share);
    if (share) stroke(tally, e, width, look.opacity(e) * Math.min(1, 0.1 + 1.8 * boldAir), style.dashes[edges.origin[e]], share);
  }
  const [from, to] = (look.missing ?? []).map((node) => marks[figure.placeOf[node]]);
  if (from && to) {
    Object.assign(context, { strokeStyle: figure.theme.ink, lineWidth: 1.5 }).setLineDash([4, 5]);
    context.stroke(new Path2D(`M${from.x} ${from.y}L${to.x} ${to.y}`));
  }
}

/**
 * A disc is green for the even edges inside it, and its rim is drawn as a new edge is when it gains some.
 * @type {(context: CanvasRenderingContext2D, figure: Figure, place: number, inner?: Tally) => void}
 */
function paintMark(context, { scene, picture, marks, theme, look, lit, isTinted, progress }, place, inner) {
  const { style } = scene, { x, y, width, height, isBox } = marks[place], members = picture.members[place];
  const isGone = members.every((node) => look.gone.has(node)), isLit = lit.has(place);
  /** @type {(offset: number, margin?: number) => void} */
  const trace = (offset, margin = 0) => {
    context.beginPath();
    context.roundRect(x - width / 2 + offset - margin, y - height / 2 - offset - margin, width + 2 * margin, height + 2 * margin, height);
  };
  const tint = isTinted ? style.tints[scene.signs[members[0]] % style.tints.length] : null;
  const plain = isGone ? theme.paper : tint ?? (isBox ? theme.node : inner ? theme.paper : theme.grid);
  for (const offset of picture.copies[place] > 1 ? [7.5, 5, 2.5, 0] : [0]) {
    trace(offset);
    Object.assign(context, { fillStyle: plain, strokeStyle: isGone ? theme.grid : inner ? style.even : theme.border, lineWidth: 1.2 }).fill();
    if (inner && !tint) Object.assign(context, { fillStyle: withAlpha(style.even, look.isSelecting && !isLit ? 0.16 : 0.36) }).fill();
    context.stroke();
  }
  if (inner?.bold && !(isLit && look.clique)) {
    trace(0, 1);
    const dashes = style.dashes[scene.edges.origin[inner.boldEdge]].map((length) => 2.5 * length);
    Object.assign(context, { strokeStyle: withAlpha(style.even, progress), lineWidth: 3.5 }).setLineDash(dashes);
    context.stroke();
    context.setLineDash([]);
  }
  if (isLit) {
    trace(0, inner?.bold && !look.clique ? 4 : 0);
    Object.assign(context, { strokeStyle: style.accent, lineWidth: height > 12 ? 3 : 2 }).stroke();
  }
}
