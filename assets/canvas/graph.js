// The pane that shows the graph. The library vis-network serves only as its camera: it pans, zooms and drags nodes,
// which it holds as invisible grips. All painting is done here, since text must keep its size under zoom.
// A place is whatever is drawn as one node, and its number is the id of its grip. figure.js explains the three stages
// of a drawing: the content, the fit and the figure.

import { draggedFit, fingerprintOf, withDrag, withoutDrags } from "./dragging.js";
import { figureOf, fitOf } from "./figure.js";
import { clamped } from "./geometry.js";
import { graphShapes } from "./graph_shapes.js";
import { strokeOver } from "./stroking.js";
import { followPointer, targetAt } from "./targets.js";

/** A drag or a zoom that has paused for this many milliseconds is at rest. */
const REST_MS = 150;
/** The buttons zoom out no further than this. */
const LEAST_ZOOM = 0.6;
/** A dropped node keeps this many pixels away from the sides of the pane. */
const DROP_MARGIN = 2;

export class GraphView {
  /**
   * What is to be drawn.
   * @type {Content | undefined}
   */
  content;
  /**
   * Where the nodes stand in the pane, before any zoom.
   * @type {Fit | undefined}
   */
  fit;
  /**
   * What is on the screen.
   * @type {Figure | undefined}
   */
  figure;
  /** @type {Shape[]} */
  shapes = [];
  /** The hash of the layout that the camera holds, and the record of its dragged nodes (see dragging.js). */
  fingerprint = "";
  dragged = "";
  /** The timer that ends a drag or a zoom, or 0 at rest. */
  motionTimer = 0;
  /**
   * Is told the new record when the user has dragged a node, or has put the dragged nodes back.
   * @type {(dragged: string) => void}
   */
  onDrag = () => {};
  /**
   * Is told where the nodes stand on the screen, after each painting.
   * @type {(fit: Fit) => void}
   */
  onPaint = () => {};

  /**
   * @param {HTMLElement} holder
   * @param {HTMLElement} tip The element for tooltips.
   * @param {Ruler} ruler
   * @param {(key: string, hasShift: boolean) => void} onPick Is told the key of what was clicked, or "" for nothing.
   */
  constructor(holder, tip, ruler, onPick) {
    this.holder = holder;
    this.ruler = ruler;
    this.grips = new window.vis.DataSet();
    const options = {
      physics: false,
      autoResize: false,
      layout: { improvedLayout: false },
      interaction: { zoomSpeed: 0.5 },
      nodes: { shape: "custom", ctxRenderer: this.gripOf.bind(this), chosen: false },
    };
    this.network = new window.vis.Network(holder, { nodes: this.grips, edges: [] }, options);
    this.canvas = /** @type {HTMLCanvasElement} */ (holder.querySelector("canvas"));
    // The holder takes the keyboard's focus, so the library's own element must not.
    /** @type {HTMLElement} */ (holder.firstChild).removeAttribute("tabindex");
    holder.addEventListener("wheel", keepWheelForPage, { capture: true });
    this.network.on("click", (/** @type {any} */ { pointer, event }) => {
      this.network.unselectAll();
      tip.hidden = true;
      onPick(targetAt(this.figure, pointer.DOM).key, event.srcEvent.shiftKey);
    });
    this.network.on("dragging", () => this.noteMotion());
    this.network.on("zoom", () => this.noteMotion());
    this.network.on("dragEnd", (/** @type {{ nodes: number[] }} */ { nodes }) => nodes.forEach((id) => this.drop(id)));
    this.network.on("beforeDrawing", () => this.paint());
    followPointer(holder, tip, () => this.figure);
  }

  /**
   * Returns the shape of a node for vis-network. It draws nothing, and covers what was painted for that node.
   * @param {{ id: number }} node
   */
  gripOf({ id }) {
    const { width = 0, height = 0 } = this.figure?.marks[id] ?? {};
    const zoom = this.figure?.zoom ?? 1;
    return { drawNode() {}, nodeDimensions: { width: width / zoom, height: height / zoom } };
  }

  /** Notes that a drag or a zoom is under way. Fewer lines bend then, so the graph is painted again once it rests. */
  noteMotion() {
    clearTimeout(this.motionTimer);
    this.motionTimer = window.setTimeout(() => {
      this.motionTimer = 0;
      if (this.canvas.isConnected) this.network.redraw();
    }, REST_MS);
  }

  get pane() {
    return { width: this.holder.clientWidth, height: this.holder.clientHeight };
  }

  /**
   * Records where a dragged node was let go, after moving it back within the pane if need be.
   * @param {number} place
   */
  drop(place) {
    const { pane, network } = this;
    const { width = 0, height = 0 } = this.figure?.marks[place] ?? {};
    const at = network.getPosition(place);
    const x = clamped(at.x, width / 2 + DROP_MARGIN, pane.width - width / 2 - DROP_MARGIN);
    const y = clamped(at.y, height / 2 + DROP_MARGIN, pane.height - height / 2 - DROP_MARGIN);
    network.moveNode(place, x, y);
    this.dragged = withDrag(this.dragged, this.fingerprint, place, { x, y }, pane);
    this.onDrag(this.dragged);
  }

  /** Shows the whole graph. If the camera does that already, it puts the dragged nodes back. */
  reset() {
    const { pane, network } = this;
    const { x, y } = network.getViewPosition();
    const showsWhole = network.getScale() === 1 && Math.hypot(x - pane.width / 2, y - pane.height / 2) < 2;
    const before = this.dragged;
    if (showsWhole) this.dragged = withoutDrags(before, this.fingerprint);
    this.refit();
    if (this.dragged !== before) this.onDrag(this.dragged);
  }

  /**
   * Shows new content. The camera keeps its zoom as long as the layout, the dragged nodes and the pane are the same,
   * as they are at another step, or after a coefficient of the problem has changed.
   * @type {(content: Content, dragged?: string) => void}
   */
  draw(content, dragged = this.dragged) {
    const { picture } = content;
    let fingerprint = this.fingerprint;
    if (picture !== this.content?.picture) fingerprint = fingerprintOf(picture);
    const hasSameLayout = fingerprint === this.fingerprint && dragged === this.dragged;
    Object.assign(this, { content, fingerprint, dragged });
    if (hasSameLayout && JSON.stringify(this.pane) === JSON.stringify(this.fit?.pane)) this.network.redraw();
    else this.refit();
  }

  /** Stretches the layout to the pane, hands its nodes to the camera, and shows the whole graph. */
  refit() {
    const { pane, content } = this;
    this.fit = undefined;
    if (!content || !pane.width) return;
    const undragged = fitOf(content.picture, content.scene.style, pane, this.ruler);
    this.fit = draggedFit(undragged, this.fingerprint, this.dragged);
    // These calls make the library draw. Without content, nothing is painted until all are done.
    this.content = undefined;
    this.network.setSize("100%", "100%");
    this.grips.clear();
    this.grips.add(this.fit.points.map((point, id) => ({ id, ...point })));
    this.network.moveTo({ position: { x: pane.width / 2, y: pane.height / 2 }, scale: 1 });
    this.content = content;
    this.network.redraw();
  }

  /** @param {number} factor */
  zoomBy(factor) {
    const scale = Math.max(LEAST_ZOOM, this.network.getScale() * factor);
    this.network.moveTo({ position: this.network.getViewPosition(), scale });
  }

  /**
   * Moves the camera to a place, if that is out of sight.
   * @param {number} place
   */
  reveal(place) {
    const mark = this.figure?.marks[place];
    if (!mark) return;
    const { width, height } = this.pane;
    const isOutOfSight = mark.x < 0 || mark.y < 0 || mark.x > width || mark.y > height;
    if (isOutOfSight) this.network.moveTo({ position: this.network.getPosition(place) });
  }

  /**
   * Paints one frame of the animation in which a step's new edges grow.
   * @param {number} progress From 0 to 1.
   */
  grow(progress) {
    if (this.content) this.content.progress = progress;
    this.network.redraw();
  }

  /** Paints the graph with its nodes where the camera has them. The library calls this whenever it redraws. */
  paint() {
    const { content, network } = this;
    if (!content || this.fit?.points.length !== content.picture.members.length) return;
    const positions = network.getPositions();
    const points = this.fit.points.map((_, place) => network.canvasToDOM(positions[place]));
    const fit = { ...this.fit, points, zoom: network.getScale(), isMoving: this.motionTimer > 0 };
    this.figure = figureOf(content, fit, this.ruler);
    this.shapes = graphShapes(this.figure);
    strokeOver(this.canvas, fit.pane, this.shapes, content.scene.style.font);
    this.onPaint(fit);
  }
}

/**
 * Hides a turn of the wheel from the library, so that it scrolls the page. With Ctrl, as in a pinch, it still zooms.
 * @param {WheelEvent} event
 */
function keepWheelForPage(event) {
  if (!event.ctrlKey) event.stopPropagation();
}
