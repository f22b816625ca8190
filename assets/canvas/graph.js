// The graph pane. vis-network is its camera: it pans, zooms and drags. Text keeps its size under zoom, so we paint.

import { contextOf } from "./dom.js";
import { draggedFit, fingerprintOf, withDrag, withoutDrags } from "./dragging.js";
import { figureOf, fitOf } from "./figure.js";
import { graphShapes } from "./graph_shapes.js";
import { strokeShapes } from "./stroking.js";
import { followPointer, targetAt } from "./targets.js";

/** In milliseconds: a drag or a zoom that has paused for so long is at rest. */
const REST = 150;

export class GraphView {
  /** What is to be drawn. @type {Content | undefined} */ content;
  /** What is on the screen. @type {Figure | undefined} */ figure;
  /** @type {Shape[]} */ shapes = [];
  /** @type {Fit | undefined} */ fit;
  /** Of the layout that the camera has. */
  fingerprint = "";
  /** The dragged nodes that the camera has. */
  dragged = "";
  /** Told when the user has changed them. @type {(dragged: string) => void} */
  onDrag = () => {};
  /** The timer that ends a motion, or 0 at rest. */
  motion = 0;
  /** Told where the nodes stand, after each painting. @type {(fit: Fit) => void} */
  onPaint = () => {};

  /**
   * @param {HTMLElement} holder
   * @param {HTMLElement} tip
   * @param {Ruler} ruler
   * @param {(key: string, isSecond: boolean) => void} onPick
   */
  constructor(holder, tip, ruler, onPick) {
    this.holder = holder;
    this.ruler = ruler;
    this.nodes = new window.vis.DataSet();
    /** @param {{ id: number }} node */
    const grip = ({ id }) => {
      const { width = 0, height = 0 } = this.figure?.marks[id] ?? {},
        zoom = this.figure?.zoom ?? 1;
      return { drawNode() {}, nodeDimensions: { width: width / zoom, height: height / zoom } };
    };
    this.network = new window.vis.Network(
      holder,
      { nodes: this.nodes, edges: [] },
      {
        physics: false,
        autoResize: false,
        layout: { improvedLayout: false },
        interaction: { zoomSpeed: 0.5 },
        nodes: { shape: "custom", ctxRenderer: grip, chosen: false },
      },
    );
    this.canvas = /** @type {HTMLCanvasElement} */ (holder.querySelector("canvas"));
    /** @type {HTMLElement} */ (holder.firstChild).removeAttribute("tabindex");
    // The wheel scrolls the page; with Ctrl, as in a pinch, it zooms.
    holder.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
    this.network.on("click", (/** @type {any} */ { pointer, event }) => {
      this.network.unselectAll();
      tip.hidden = true;
      onPick(targetAt(this.figure, pointer.DOM).key, event.srcEvent.shiftKey);
    });
    for (const name of ["dragging", "zoom"]) this.network.on(name, () => this.noteMotion());
    this.network.on("dragEnd", (/** @type {{ nodes: number[] }} */ { nodes }) => nodes.forEach((id) => this.drop(id)));
    this.network.on("beforeDrawing", () => this.paint());
    followPointer(holder, tip, () => this.figure);
  }

  noteMotion() {
    clearTimeout(this.motion);
    this.motion = window.setTimeout(() => {
      this.motion = 0;
      if (this.canvas.isConnected) this.network.redraw();
    }, REST);
  }

  get pane() {
    return { width: this.holder.clientWidth, height: this.holder.clientHeight };
  }

  /** Leaves a dragged node where it is, or as near as the frame allows. @param {number} place */
  drop(place) {
    const { pane, network } = this,
      { width = 0, height = 0 } = this.figure?.marks[place] ?? {},
      at = network.getPosition(place);
    const x = Math.max(width / 2 + 2, Math.min(pane.width - width / 2 - 2, at.x)),
      y = Math.max(height / 2 + 2, Math.min(pane.height - height / 2 - 2, at.y));
    network.moveNode(place, x, y);
    this.dragged = withDrag(this.dragged, this.fingerprint, place, { x, y }, pane);
    this.onDrag(this.dragged);
  }

  /** Shows the whole graph. If the camera does that already, it puts the dragged nodes back. */
  reset() {
    const { pane, network } = this,
      { x, y } = network.getViewPosition(),
      isAtRest = network.getScale() === 1 && Math.hypot(x - pane.width / 2, y - pane.height / 2) < 2,
      before = this.dragged;
    if (isAtRest) this.dragged = withoutDrags(before, this.fingerprint);
    this.refit();
    if (this.dragged !== before) this.onDrag(this.dragged);
  }

  /** @type {(content: Content, dragged?: string) => void} */
  draw(content, dragged = this.dragged) {
    const { picture } = content,
      fingerprint = picture === this.content?.picture ? this.fingerprint : fingerprintOf(picture);
    // A new coefficient gives a new scene with the same picture, which keeps its zoom.
    const isSame = fingerprint === this.fingerprint && dragged === this.dragged;
    Object.assign(this, { content, fingerprint, dragged });
    if (isSame && JSON.stringify(this.pane) === JSON.stringify(this.fit?.pane)) this.network.redraw();
    else this.refit();
  }

  refit() {
    const { pane, content } = this;
    this.fit = undefined;
    if (!content || !pane.width) return;
    this.fit = draggedFit(
      fitOf(content.picture, content.scene.style, pane, this.ruler),
      this.fingerprint,
      this.dragged,
    );
    this.content = undefined;
    this.network.setSize("100%", "100%");
    this.nodes.clear();
    this.nodes.add(this.fit.points.map((point, id) => ({ id, ...point })));
    this.network.moveTo({ position: { x: pane.width / 2, y: pane.height / 2 }, scale: 1 });
    this.content = content;
    this.network.redraw();
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.network.moveTo({
      position: this.network.getViewPosition(),
      scale: Math.max(0.6, this.network.getScale() * factor),
    });
  }

  /** Moves the camera to a place, if that is out of sight. @param {number} place */
  reveal(place) {
    const mark = this.figure?.marks[place],
      { width, height } = this.pane;
    if (mark && Math.min(mark.x, mark.y, width - mark.x, height - mark.y) < 0)
      this.network.moveTo({ position: this.network.getPosition(place) });
  }

  /** @param {number} progress */
  grow(progress) {
    if (this.content) this.content.progress = progress;
    this.network.redraw();
  }

  paint() {
    const { content, network } = this;
    if (!content || this.fit?.points.length !== content.picture.members.length) return;
    const at = network.getPositions();
    const fit = {
      ...this.fit,
      zoom: network.getScale(),
      isMoving: this.motion > 0,
      points: this.fit.points.map((_, place) => network.canvasToDOM(at[place])),
    };
    this.figure = figureOf(content, fit, this.ruler);
    this.shapes = graphShapes(this.figure);
    const context = contextOf(this.canvas),
      ratio = this.canvas.width / fit.pane.width;
    context.save();
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    strokeShapes(context, this.shapes, content.scene.style.font);
    context.restore();
    this.onPaint(fit);
  }
}
