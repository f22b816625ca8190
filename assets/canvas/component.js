// The Streamlit component that shows the canvas. It passes the server's data to the explorer (explorer.js), and sends
// the explorer's view back. explorer/web/views/canvas.py is its other half.
// Large values come through components of their own (loader.js), so that a click does not send them again: the library
// vis-network, the graph (the scene), the layouts of the shown part (the sheet), and the pinned graph.

import { Comparison } from "./comparison.js";
import { Explorer } from "./explorer.js";
import { Scene } from "./scene.js";

/** A report that is not urgent waits this many milliseconds, so that a quick run of steps is sent only once. */
const REPORT_DELAY_MS = 120;
/** With more sheets than this in memory, all are forgotten. */
const MOST_KEPT_SHEETS = 50;

/**
 * @typedef {object} Shown What the server sends on every run.
 * @property {string} scene The id of the scene.
 * @property {string} pictures The id of the scene together with the pinned one, since the two share their layouts.
 * @property {string[][] | null} outcomes The blocks and bounds of the pinned and the current relaxation, if pinned.
 * @property {string} revision It changes whenever the server has changed the view on purpose.
 * @property {View & { fittingLevel: string }} view
 * @property {Note | null} note The explanation of the view's selection.
 * @property {Record<number, string>} bounds The words for the bound of each solved sparse order.
 * @property {Overlay | null} overlay
 * @property {Rung[]} ladder
 * @property {number[]} steps The only steps to stop at, or none for all.
 * @property {string[]} hidden The classes of the elements that the page does not want.
 * @property {string} mode Classes for the root element, such as "present" or "lesson".
 * @property {boolean} editable Whether the user may add edges.
 */

/** One canvas on the page. It lasts through all the runs of the server that show it. */
class Mount {
  /**
   * The data that the explorer has last been given. `data` is newer while a large value is still on its way.
   * @type {Shown | undefined}
   */
  shown;
  /** @type {Explorer | undefined} */
  explorer;
  /**
   * The sheets of this scene that have come so far, by their ids, so that going back needs no server.
   * @type {Map<string, Sheet>}
   */
  sheets = new Map();
  /**
   * The message that waits for `reportTimer`.
   * @type {object | null}
   */
  pendingReport = null;
  reportTimer = 0;
  /** The level, monomials or map, that fits the pane, as the server knows it or is about to. */
  fittingLevel = "";

  /**
   * @param {HTMLElement} root
   * @param {Shown} data
   * @param {(name: string, value: unknown) => void} send Sets a value of the component on the server.
   */
  constructor(root, data, send) {
    this.root = root;
    this.data = data;
    this.send = send;
    this.update = this.update.bind(this);
    this.sendPendingReport = this.sendPendingReport.bind(this);
  }

  /**
   * Sends the view to the server, at once or after a short delay. It is always the whole view, never a difference, so
   * it replaces any report that still waits.
   * @type {(view: object, isUrgent: boolean) => void}
   */
  report(view, isUrgent) {
    this.dropPendingReport();
    this.pendingReport = { ...view, fittingLevel: this.fittingLevel, revision: this.shown?.revision, at: Date.now() };
    if (isUrgent) this.sendPendingReport();
    else this.reportTimer = window.setTimeout(this.sendPendingReport, REPORT_DELAY_MS);
  }

  /** Sends the report that waits. This also happens before any click, which may leave the page or export the view. */
  sendPendingReport() {
    const message = this.pendingReport;
    this.dropPendingReport();
    if (message) this.send("view", message);
  }

  dropPendingReport() {
    clearTimeout(this.reportTimer);
    this.pendingReport = null;
  }

  /**
   * Returns the functions through which the explorer reaches the server.
   * @returns {Host}
   */
  makeHost() {
    /** @param {object} request */
    const ask = (request) => this.report({ ...this.explorer?.view, ...request }, true);
    /** @type {Host} */
    const host = {
      note: (view) => this.noteFor(view),
      sheet: (view) => this.sheetFor(view),
      report: (view, isUrgent) => this.report(view, isUrgent),
      fitted: (level) => this.reportFittingLevel(level),
      hasGraph: () => true,
      openGraph: (graph, view) => this.report({ ...view, graph }, true),
      signal: (signal) => ask({ signal }),
    };
    if (this.data.editable) host.edit = (edit) => ask({ edit });
    return host;
  }

  /**
   * Returns the server's last note if it is about the view's selection. A note for another step stays up until the
   * right one comes, so that nothing flashes.
   * @type {(view: View) => Note | null}
   */
  noteFor(view) {
    if (this.shown?.view.select !== view.select) return null;
    return this.shown.note;
  }

  /**
   * Returns the sheet of the view's part at its chosen level, or else at the usual one, or null if neither has come.
   * @type {(view: View) => Sheet | null}
   */
  sheetFor({ focus, level }) {
    const prefix = `${this.shown?.pictures}/${focus}/`;
    return this.sheets.get(prefix + level) ?? this.sheets.get(prefix) ?? null;
  }

  /**
   * Tells the server which level fits the pane, unless it knows that, or another graph is on its way.
   * @param {string} level
   */
  reportFittingLevel(level) {
    if (level === this.fittingLevel || this.explorer?.waitingMoves) return;
    this.fittingLevel = level;
    this.report({ ...this.explorer?.view }, false);
  }

  /** Returns whether the library and the large values that the latest data refers to have all come. */
  isLoaded() {
    const { data, shown } = this;
    const { scene, sheet, pin } = window.tspLoaded ?? {};
    if (!window.vis || scene?.id !== data.scene) return false;
    if (data.outcomes && pin?.id !== data.pictures) return false;
    // A new scene and its first sheet come in one run. Waiting for both spares the pane a blank frame.
    return shown?.pictures === data.pictures || Boolean(sheet?.id.startsWith(`${data.pictures}/`));
  }

  /** Hands the latest data to the explorer and draws it, once all its parts have come. */
  update() {
    const { data, shown, root } = this;
    if (!root.isConnected || !this.isLoaded()) return;
    const explorer = this.takeLoadedValues();
    explorer.bounds = data.bounds;
    explorer.ladder = data.ladder;
    explorer.onlySteps = data.steps;
    explorer.leftOut = data.hidden;
    explorer.overlay = data.overlay;
    if (explorer.comparison && data.outcomes) explorer.comparison.outcomes = data.outcomes;
    root.className = `explorer ${data.mode}`;
    root.dataset.scene = data.scene;
    this.shown = data;
    // The browser's view is the newer one, unless the server has changed it on purpose.
    if (shown?.scene === data.scene && shown.revision === data.revision) {
      explorer.draw();
    } else {
      this.dropPendingReport();
      this.fittingLevel = data.view.fittingLevel;
      explorer.arrive(data.view);
    }
  }

  /**
   * Parses those large values that are new, and returns the explorer with its scene and its pinned graph set.
   * The first call makes the explorer.
   * @returns {Explorer}
   */
  takeLoadedValues() {
    const { data, shown, sheets } = this;
    const { scene, sheet, pin } = window.tspLoaded ?? {};
    const hasOtherPictures = shown?.pictures !== data.pictures;
    if (hasOtherPictures || sheets.size > MOST_KEPT_SHEETS) sheets.clear();
    if (sheet?.json && !sheets.has(sheet.id)) sheets.set(sheet.id, JSON.parse(sheet.json));
    if (!this.explorer) this.explorer = new Explorer(this.root, this.makeHost(), new Scene(JSON.parse(scene.json)));
    else if (shown?.scene !== data.scene) this.explorer.scene = new Scene(JSON.parse(scene.json));
    const { explorer } = this;
    if (hasOtherPictures) explorer.comparison = data.outcomes && new Comparison(explorer.scene, JSON.parse(pin.json));
    return explorer;
  }
}

/** @type {WeakMap<HTMLElement, Mount>} */
const mounts = new WeakMap();

/**
 * Streamlit calls this whenever the component's data changes. It returns the function that removes the canvas.
 * @param {{ parentElement: ShadowRoot, data: Shown, setStateValue: Mount["send"] }} component
 */
export default function ({ parentElement, data, setStateValue }) {
  const root = /** @type {HTMLElement} */ (parentElement.querySelector(".explorer"));
  const mount = mounts.get(root) ?? new Mount(root, data, setStateValue);
  mounts.set(root, mount);
  mount.data = data;
  mount.send = setStateValue;
  window.addEventListener("tsp-loaded", mount.update);
  document.addEventListener("pointerdown", mount.sendPendingReport, true);
  mount.update();
  return () => {
    window.removeEventListener("tsp-loaded", mount.update);
    document.removeEventListener("pointerdown", mount.sendPendingReport, true);
    mount.dropPendingReport();
    mount.explorer?.destroy();
    mounts.delete(root);
  };
}
