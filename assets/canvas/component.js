// Hosts the explorer as a Streamlit component. The library, the scene, the sheet and the pinned graph come through
// components of their own (loader.js), so that a click does not send them again.

import { Comparison } from "./comparison.js";
import { Explorer } from "./explorer.js";
import { Scene } from "./scene.js";

/**
 * @typedef {object} Shown What web/views/canvas.py sends on every run.
 * @property {string} scene
 * @property {string} pictures Names the scene together with the pinned one, since they share their pictures.
 * @property {string[][] | null} outcomes Of the pinned and the current relaxation, if one is pinned.
 * @property {string} revision
 * @property {View & { fittingLevel: string }} view
 * @property {Note | null} note
 * @property {Record<number, string>} bounds
 * @property {Overlay | null} overlay
 * @property {Rung[]} ladder
 * @property {number[]} steps
 * @property {string[]} hidden
 * @property {string} mode
 * @property {boolean} editable
 */

class Mount {
  /** @type {Shown | undefined} */ shown;
  /** @type {Explorer | undefined} */ explorer;
  /** The sheets of this scene that have come so far, so that going back needs no server. @type {Map<string, Sheet>} */
  sheets = new Map();
  timer = 0;
  /** The report that waits for the steps to pause. @type {(() => void) | null} */
  pending = null;
  /** As the server knows it, or is about to. */
  fittingLevel = "";

  /**
   * @param {HTMLElement} root
   * @param {Shown} data
   * @param {(name: string, value: unknown) => void} send
   */
  constructor(root, data, send) {
    this.root = root;
    this.data = data;
    this.send = send;
    this.update = this.update.bind(this);
    this.flush = this.flush.bind(this);
  }

  /** The whole view is sent, never a difference. @type {(view: object, isUrgent: boolean) => void} */
  report(view, isUrgent) {
    const message = { ...view, fittingLevel: this.fittingLevel, revision: this.shown?.revision, at: Date.now() };
    this.drop();
    this.pending = () => this.send("view", message);
    if (isUrgent) this.flush();
    else this.timer = window.setTimeout(this.flush, 120);
  }

  /** Also before any click, which may leave the page or export the view. */
  flush() {
    const { pending } = this;
    this.drop();
    pending?.();
  }

  drop() {
    clearTimeout(this.timer);
    this.pending = null;
  }

  /** @returns {Host} */
  host() {
    /** @param {object} request */
    const ask = (request) => this.report({ ...this.explorer?.view, ...request }, true);
    return {
      // A note for the same selection at another step stays up until the right one comes, so nothing flashes.
      note: (view) => (this.shown?.view.select === view.select ? this.shown.note : null),
      sheet: ({ focus, level }) => {
        const [own, usual] = [level, ""].map((name) => this.sheets.get(`${this.shown?.pictures}/${focus}/${name}`));
        return own ?? usual ?? null;
      },
      report: (view, isUrgent) => this.report(view, isUrgent),
      fitted: (level) => {
        if (level === this.fittingLevel || this.explorer?.waitingMoves) return;
        this.fittingLevel = level;
        this.report({ ...this.explorer?.view }, false);
      },
      hasGraph: () => true,
      openGraph: (graph, view) => this.report({ ...view, graph }, true),
      signal: (signal) => ask({ signal }),
      edit: this.data.editable ? (edit) => ask({ edit }) : undefined,
    };
  }

  update() {
    const { data, shown, root, sheets } = this,
      { scene: loaded, sheet, pin } = window.tspLoaded ?? {};
    if (!window.vis || !root.isConnected || loaded?.id !== data.scene || (data.outcomes && pin?.id !== data.pictures))
      return;
    const isOther = shown?.scene !== data.scene,
      hasOtherPictures = shown?.pictures !== data.pictures;
    // Both come in one run. Waiting for the second spares the pane a blank frame.
    if (hasOtherPictures && !sheet?.id.startsWith(`${data.pictures}/`)) return;
    if (hasOtherPictures || sheets.size > 50) sheets.clear();
    if (sheet?.json && !sheets.has(sheet.id)) sheets.set(sheet.id, JSON.parse(sheet.json));
    const scene = isOther || !this.explorer ? new Scene(JSON.parse(loaded.json)) : this.explorer.scene;
    const explorer = Object.assign((this.explorer ??= new Explorer(root, this.host(), scene)), {
      scene,
      bounds: data.bounds,
      ladder: data.ladder,
      onlySteps: data.steps,
    });
    if (hasOtherPictures) explorer.comparison = data.outcomes && new Comparison(scene, JSON.parse(pin.json));
    if (explorer.comparison && data.outcomes) explorer.comparison.outcomes = data.outcomes;
    this.shown = data;
    root.className = `explorer ${data.mode}`;
    explorer.leftOut = data.hidden;
    explorer.overlay = data.overlay;
    root.dataset.scene = data.scene;
    // The browser's view is the newer one, unless the server has changed it on purpose.
    if (isOther || shown.revision !== data.revision) {
      this.drop();
      this.fittingLevel = data.view.fittingLevel;
      explorer.arrive(data.view);
    } else explorer.draw();
  }
}

/** @type {WeakMap<HTMLElement, Mount>} */
const mounts = new WeakMap();

/** @param {{ parentElement: ShadowRoot, data: Shown, setStateValue: Mount["send"] }} component */
export default function ({ parentElement, data, setStateValue }) {
  const root = /** @type {HTMLElement} */ (parentElement.querySelector(".explorer"));
  const mount = Object.assign(mounts.get(root) ?? new Mount(root, data, setStateValue), { data, send: setStateValue });
  mounts.set(root, mount);
  window.addEventListener("tsp-loaded", mount.update);
  document.addEventListener("pointerdown", mount.flush, true);
  mount.update();
  return () => {
    window.removeEventListener("tsp-loaded", mount.update);
    document.removeEventListener("pointerdown", mount.flush, true);
    mount.drop();
    mount.explorer?.destroy();
    mounts.delete(root);
  };
}
