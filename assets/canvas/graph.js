// The graph pane. vis-network is its camera: it pans, zooms and drags. Text keeps its size under zoom, so we paint.

import { contextOf, counted } from "./dom.js";
import { fitted, fontInside, largestFont, pictureFor } from "./fitting.js";
import { distanceToSegment, isInside } from "./geometry.js";
import { badgesOf, hullsOf } from "./hulls.js";
import { pairKey, parseKey } from "./keys.js";
import { placedLabels } from "./labels.js";
import { linksOf, solidSignTypes, tallied } from "./links.js";
import { paintGraph } from "./painting.js";

const NETWORK_LABELS = 36;

export class GraphView {
  /**
   * @param {HTMLElement} holder
   * @param {HTMLElement} tip
   * @param {(key: string, isSecond: boolean) => void} onPick
   */
  constructor(holder, tip, onPick) {
    this.holder = holder;
    this.nodes = new window.vis.DataSet();
    /** @param {{ id: number }} node */
    const grip = ({ id }) => {
      const { width = 0, height = 0 } = this.figure?.marks[id] ?? {}, zoom = this.figure?.zoom ?? 1;
      return { drawNode() {}, nodeDimensions: { width: width / zoom, height: height / zoom } };
    };
    this.network = new window.vis.Network(holder, { nodes: this.nodes, edges: [] }, {
      physics: false,
      autoResize: false,
      layout: { improvedLayout: false },
      interaction: { zoomSpeed: 0.5 },
      nodes: { shape: "custom", ctxRenderer: grip, chosen: false },
    });
    this.canvas = /** @type {HTMLCanvasElement} */ (holder.querySelector("canvas"));
    /** @type {HTMLElement} */ (holder.firstChild).tabIndex = -1;
    /** @type {Omit<import("./painting.js").Figure, "marks" | "labels" | "hulls" | "badges" | "zoom" | "area"> | undefined} */
    this.content = undefined;
    /** What is on the screen. @type {import("./painting.js").Figure | undefined} */
    this.figure = undefined;
    this.gathered = { placeOf: new Int32Array(), links: /** @type {Link[]} */ ([]), solids: new Map(), heaviest: 1 };
    this.fit = { signature: "", size: "", unit: 1, font: 0, widths: [0] };
    /** @type {Map<string, number>} */
    this.textWidths = new Map();
    // The wheel scrolls the page; with Ctrl, as in a pinch, it zooms.
    holder.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
    this.network.on("click", (/** @type {any} */ { pointer, event }) => {
      this.network.unselectAll();
      tip.hidden = true;
      onPick(this.targetAt(pointer.DOM).key, event.srcEvent.shiftKey);
    });
    this.network.on("beforeDrawing", () => this.paint());
    holder.onpointerleave = () => (tip.hidden = true);
    holder.onpointermove = ({ offsetX: x, offsetY: y, buttons }) => {
      const { key, text } = buttons ? { key: "", text: "" } : this.targetAt({ x, y });
      Object.assign(tip, { hidden: !text, textContent: text });
      holder.style.cursor = key ? "pointer" : "";
      tip.style.left = `${Math.max(0, Math.min(x + 12, holder.clientWidth - tip.offsetWidth))}px`;
      tip.style.top = `${y > 60 ? y - tip.offsetHeight - 12 : y + 22}px`;
    };
  }

  get pane() {
    return { width: this.holder.clientWidth, height: this.holder.clientHeight };
  }

  /** In units of the font size. @type {(text: string, style: Style) => number} */
  textWidth(text, style) {
    if (!this.textWidths.has(text)) {
      this.textWidths.set(text, Object.assign(contextOf(this.canvas), { font: `20px ${style.font}` }).measureText(text).width / 20);
    }
    return /** @type {number} */ (this.textWidths.get(text));
  }

  /** @type {(picture: Picture, style: Style) => { points: Point[], unit: number, font: number, widths: number[] }} */
  measured(picture, style) {
    const { pane } = this, { points, unit } = fitted(picture, pane.width, pane.height), height = style.nodeHeight;
    const widths = picture.labels.map((label) => Math.max(height, style.nodePadding + this.textWidth(label, style)));
    const font = Math.min(largestFont(points, widths, height), fontInside(points, widths, height, pane), unit);
    return { points, unit, font, widths };
  }

  /** @type {(sheet: Sheet, level: View["level"], style: Style, theme: Theme) => Picture} */
  choose(sheet, level, style, { smallest }) {
    const { width, height } = this.pane;
    return pictureFor(sheet, level, (picture) => picture.room * smallest ** 2 <= width * height && this.measured(picture, style).font >= smallest);
  }

  /** @type {(scene: import("./scene.js").Scene, picture: Picture, look: Look, theme: Theme, isTinted: boolean) => void} */
  draw(scene, picture, look, theme, isTinted) {
    const isOther = scene !== this.content?.scene || picture !== this.content.picture;
    if (isOther) {
      const { placeOf, links } = linksOf(scene, picture);
      const heaviest = links.reduce((most, { a, b, edges }) => (a === b ? most : Math.max(most, edges.length)), 1);
      this.gathered = { placeOf, links, heaviest, solids: solidSignTypes(scene, picture, links) };
    }
    const { links, ...gathered } = this.gathered, lit = new Set([...look.nodes].map((node) => gathered.placeOf[node]));
    this.content = { scene, picture, look, theme, isTinted, lit, progress: 1, tallies: tallied(links, look), ...gathered };
    // A new coefficient gives a new scene with the same picture, which keeps its zoom and its dragged nodes.
    const signature = isOther ? JSON.stringify([picture.labels, picture.frames[0]]) : this.fit.signature;
    if (signature !== this.fit.signature || JSON.stringify(this.pane) !== this.fit.size) this.refit(signature);
    else this.network.redraw();
  }

  refit(signature = this.fit.signature) {
    const { pane, content } = this;
    if (!content || !pane.width) return;
    const { points, ...sizes } = this.measured(content.picture, content.scene.style);
    this.fit = { signature, size: JSON.stringify(pane), ...sizes };
    this.content = undefined;
    this.network.setSize("100%", "100%");
    this.nodes.clear();
    this.nodes.add(points.map((point, id) => ({ id, ...point })));
    this.network.moveTo({ position: { x: pane.width / 2, y: pane.height / 2 }, scale: 1 });
    this.content = content;
    this.network.redraw();
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.network.moveTo({ position: this.network.getViewPosition(), scale: Math.max(0.6, this.network.getScale() * factor) });
  }

  /** @param {number} progress */
  grow(progress) {
    if (this.content) this.content.progress = progress;
    this.network.redraw();
  }

  paint() {
    if (!this.content) return;
    const { scene, picture, look, theme, lit, placeOf, tallies } = this.content, { links } = this.gathered, { style } = scene, { pane, fit } = this;
    const zoom = this.network.getScale(), at = this.network.getPositions(), isMap = picture.level === "map";
    const font = Math.min(Math.floor(2 * fit.font * zoom) / 2, Math.max(20, pane.height / 21)), isBox = !isMap && font >= theme.smallest;
    const sizes = picture.members.map(({ length }, place) => (isMap ? Math.max(1, Math.round(length / picture.copies[place])) : 1));
    const marks = sizes.map((size, place) => {
      const across = 2 * (isMap ? Math.max(2.5, fit.unit * Math.sqrt(size * zoom)) : Math.max(2.5, Math.min(6, 0.42 * fit.unit * zoom)));
      return { ...this.network.canvasToDOM(at[place]), isBox, width: isBox ? font * fit.widths[place] : across, height: isBox ? font * style.nodeHeight : across };
    });
    /** @type {(place: number, text: string, size: number) => Label} */
    const label = (place, text, size) => ({ ...marks[place], place, text, size, width: size * this.textWidth(text, style) + 3, height: 1.2 * size });
    const area = pane.width * pane.height, beside = Math.max(theme.smallest, Math.floor(Math.min(pane.height / 24, 0.16 * Math.sqrt(area / marks.length))));
    let labels = picture.labels.map((text, place) => label(place, text, isBox ? font : beside));
    if (!isBox) {
      const importance = sizes.map((size, place) => size + 1e6 * Number(picture.copies[place] > 1) + 1e5 * Number(lit.has(place)));
      for (const { link: { a, b }, bold } of tallies) for (const place of a === b ? [] : [a, b]) importance[place] += bold ? 3 : 1;
      const counts = sizes.map((size, place) => label(place, String(size), Math.max(theme.smallest, Math.min(26, marks[place].height / 2.6))));
      const stacks = marks.map((mark, place) => (picture.copies[place] > 1 ? { ...mark, width: mark.width + 16, height: mark.height + 12 } : mark));
      // A large network is known by its shape, which labels on every node would hide.
      const most = scene.isOfVariables && links.length > 3 * marks.length ? lit.size + NETWORK_LABELS * zoom ** 2 : Infinity;
      labels = [
        ...placedLabels(stacks, labels.sort((a, b) => importance[b.place] - importance[a.place]).slice(0, most), pane, marks.length > 100 ? [] : links),
        ...counts.filter(({ place, width, size }) => sizes[place] > 1 && Math.hypot(width - 3, 0.8 * size) < marks[place].width),
      ];
    }
    const hulls = hullsOf(scene, look, marks, placeOf), badges = badgesOf(scene, hulls, marks, theme.smallest + 1, (text) => this.textWidth(text, style));
    this.figure = { ...this.content, zoom, area, marks, labels, hulls, badges };
    const context = contextOf(this.canvas), ratio = this.canvas.width / pane.width;
    context.save();
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    paintGraph(context, this.figure);
    context.restore();
  }

  /**
   * What is under a point: its key, and a few words for the tooltip.
   * @param {Point} point
   */
  targetAt(point) {
    if (!this.figure) return { key: "", text: "" };
    const { scene, picture, marks, tallies, hulls } = this.figure, { labels, signs, edges } = scene, isMap = picture.level === "map";
    const gaps = marks.map(({ x, y, width, height }) => distanceToSegment(point, { x: x - (width - height) / 2, y }, { x: x + (width - height) / 2, y }) - height / 2);
    const place = gaps.indexOf(Math.min(...gaps));
    if (gaps[place] < 4) {
      const members = picture.members[place], kind = picture.copies[place] > 1 ? (isMap ? "g" : "h") : isMap ? "d" : "n";
      const names = members.slice(0, 4).map((node) => labels[node]).join(", ");
      const text = members.length > 4 ? `${names}, … (${counted(members.length, "monomial")})` : names;
      // Variables that share a node stand side by side in it.
      const share = scene.isOfVariables ? (point.x - marks[place].x) / marks[place].width + 0.5 : 0;
      return { key: `${kind}:${members[Math.floor(share * members.length)] ?? members[0]}`, text: marks[place].isBox ? "" : text };
    }
    const hull = hulls.findLast(({ outline }) => isInside(point, outline));
    // Among many lines, a click inside a clique of variables would hardly ever miss them all.
    let nearest = null, least = hull && scene.isOfVariables ? (tallies.length > 60 ? 0 : 3) : 7;
    for (const tally of tallies) {
      const distance = distanceToSegment(point, marks[tally.link.a], marks[tally.link.b]);
      if (distance < least) [nearest, least] = [tally, distance];
    }
    if (!nearest) return { key: hull?.key ?? "", text: hull && scene.isOfVariables ? scene.describeClique(parseKey(hull.key)[2]) : "" };
    const e = nearest.bold ? nearest.boldEdge : nearest.oldEdge, u = edges.u[e], v = edges.v[e];
    if (isMap) return { key: pairKey("l", signs[u], signs[v]), text: counted(nearest.old + nearest.bold, "odd edge") };
    return { key: pairKey("e", u, v), text: `{${labels[u]}, ${labels[v]}}` };
  }
}
