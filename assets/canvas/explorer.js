// The explorer is the centre of the canvas. It holds one graph (the scene) and one view of it: the step, the selection
// (`select`) and the opened part of the graph (`focus`). Selections and parts are named by keys (see keys.js).
// Every click or key press becomes a change of that view. The explorer draws the change at once (rendering.js), and
// then tells its host, which is the Streamlit page (component.js) or an exported file (standalone.js). The host may
// answer with a note that explains the selection, or with the layouts of an opened part, which are called its sheet.

import { PINNED_SIDE } from "./comparison.js";
import { conflictKey } from "./conflicts.js";
import { wireControls } from "./controls.js";
import { keepingFocus } from "./dom.js";
import { GraphView } from "./graph.js";
import { KIND, hasKind, parseKey } from "./keys.js";
import { MatrixView } from "./matrix.js";
import { nodesOf, picked, stopAt, toStep, walked } from "./navigation.js";
import { pageOf } from "./page.js";
import { followPage } from "./page_theme.js";
import { PinnedView } from "./pinned.js";
import { Player } from "./player.js";
import { renderExplorer } from "./rendering.js";
import { VARIABLES } from "./scene.js";
import { saveSnapshot } from "./snapshot.js";
import { rulerFor } from "./stroking.js";
import { CliqueTable } from "./table.js";
import { explainTerms } from "./terms.js";

export class Explorer {
  /** @type {View} */
  view = { step: 0, select: "", focus: "", level: "", sorting: "", isTinted: false, dragged: "" };

  // The host sets the next six.

  /**
   * The words for the bound of each solved sparse order.
   * @type {Record<number, string>}
   */
  bounds = {};
  /**
   * The largest block that each kind of sparsity leaves, to show under the variable graph.
   * @type {Rung[]}
   */
  ladder = [];
  /**
   * For a lesson, the only steps to stop at. If it is empty, all steps are offered.
   * @type {number[]}
   */
  onlySteps = [];
  /**
   * The classes of the elements that the page does not want.
   * @type {string[]}
   */
  leftOut = [];
  /**
   * What a solve adds to the graph: its conflicts, and the rounds of Refine.
   * @type {Overlay | null}
   */
  overlay = null;
  /**
   * The comparison with a pinned graph, if there is one.
   * @type {import("./comparison.js").Comparison | null}
   */
  comparison = null;

  /**
   * The layouts that the graph is drawn from.
   * @type {Sheet | null}
   */
  sheet = null;
  /** The sentence above the graph. */
  sentence = "";
  /**
   * The level, monomials or map, to come back to from an opened part.
   * @type {View["level"]}
   */
  outerLevel = "";
  /**
   * What each part of the canvas was last drawn from.
   * @type {Record<string, unknown[]>}
   */
  drawnFrom = {};
  /**
   * While another graph is on its way, the moves (1 or −1) that the user has asked for since. Otherwise null.
   * @type {number[] | null}
   */
  waitingMoves = null;

  /**
   * @param {HTMLElement} root The outermost element of canvas.html.
   * @param {Host} host
   * @param {Scene} scene
   */
  constructor(root, host, scene) {
    // Lessons and tests find the explorer on its element.
    this.root = Object.assign(root, { explorer: this });
    this.host = host;
    this.scene = scene;
    this.ruler = rulerFor(scene.style.font);
    const pick = this.pick.bind(this);
    const pickPinned = this.pickPinned.bind(this);
    this.graph = new GraphView(this.$(".graph"), this.$(".graph-panel .tip"), this.ruler, pick);
    this.pinned = new PinnedView(this.$(".pinned-graph"), this.$(".pinned-panel .tip"), this.ruler, pickPinned);
    this.graph.onPaint = (fit) => this.pinned.paint(fit);
    this.graph.onDrag = (dragged) => this.change({ dragged }, { keepsPlaying: true });
    this.matrix = new MatrixView(this.$(".matrix canvas"), this.ruler, pick);
    this.table = new CliqueTable(this.$(".clique-table"), pick);
    this.player = new Player(
      (progress) => this.graph.grow(progress),
      () => this.$(".sentence").textContent,
      () => this.$(".play").replaceChildren("Play"),
    );
    // This style sheet hides the elements in `leftOut`.
    root.append(document.createElement("style"));
    this.listening = new AbortController();
    wireControls(this, this.listening);
    explainTerms(root, this.$(".bubble"));
    this.stopFollowingPage = followPage(root, this.$(".graph"), () => this.draw());
  }

  /**
   * Returns the first element of the canvas that matches a selector.
   * @type {(selector: string) => any}
   */
  $(selector) {
    return this.root.querySelector(selector);
  }

  /** Stops all listeners and timers, when the canvas leaves the page. */
  destroy() {
    this.listening.abort();
    this.stopFollowingPage();
    this.player.stop();
    this.graph.network.destroy();
  }

  /**
   * Returns whether the page has put the canvas into a mode, such as "present", "lesson" or "cliques".
   * @param {string} name
   */
  hasMode(name) {
    return this.root.classList.contains(name);
  }

  /** The stops that the stepper offers. Each is a button that leads to a step, of this graph or of another. */
  get stops() {
    return this.scene.data.stops.filter((stop) => this.offersStop(stop));
  }

  /**
   * Returns whether the stepper offers a stop. A lesson offers only its own steps, and the Cliques page only those that
   * complete a sparse order. Elsewhere, the stops of other graphs are offered too, if the host has those graphs.
   * @type {(stop: Stop) => boolean}
   */
  offersStop({ graph, step }) {
    const { scene, onlySteps } = this;
    if (graph !== scene.data.graph) return this.host.hasGraph(graph) && !this.hasMode("cliques") && !onlySteps.length;
    if (onlySteps.length) return onlySteps.includes(step);
    if (!this.hasMode("cliques") || scene.data.kind === "dense") return true;
    return step === scene.stepOf(scene.steps[step].k);
  }

  /** The labels of the rounds of Refine, where the stepper has those in place of stops. Each is a graph of its own. */
  get rounds() {
    return this.overlay?.rounds ?? [];
  }

  /** The stop that leads back to the variable graph's cliques, if this graph belongs to one of those cliques. */
  get stopAbove() {
    if (this.scene.isOfVariables) return undefined;
    return this.stops.findLast((stop) => stop.graph === VARIABLES && stop.select);
  }

  /**
   * The words for the bound at the current step, or "" if the step completes no solved sparse order.
   * It is "" in a comparison too, where each graph has its own bound below it.
   */
  get bound() {
    const { k, done } = this.scene.steps[this.view.step];
    if (!done || this.scene.isOfVariables || this.comparison) return "";
    return this.bounds[k] ?? "";
  }

  /** The graphs as they stand on the screen, with the pinned one first if there is one. */
  get figures() {
    return [this.pinned.figure, this.graph.figure].filter((figure) => figure !== undefined);
  }

  /** Brings the screen up to date. That costs little if nothing has changed. */
  draw() {
    keepingFocus(this.root, () => renderExplorer(this));
  }

  /**
   * Calls `redraw`, unless each input is identical to the one that this part of the canvas was last drawn from.
   * @type {(part: string, inputs: unknown[], redraw: () => void) => void}
   */
  redrawIfChanged(part, inputs, redraw) {
    if (inputs.some((input, i) => input !== this.drawnFrom[part]?.[i])) redraw();
    this.drawnFrom[part] = inputs;
  }

  /**
   * Returns whether the part with this key can be opened. A server lays out any part, and a file has only some.
   * @param {string} focus
   */
  canOpen(focus) {
    return Boolean(this.host.report ?? this.host.sheet({ ...this.view, focus }));
  }

  /**
   * Changes the view, draws it, and reports it to the host. That stops Play, unless it `keepsPlaying`.
   * An opened part chooses its own level, and the level from before comes back when the part is closed.
   * @type {(changes: Partial<View>, options?: { keepsPlaying?: boolean }) => void}
   */
  change(changes, { keepsPlaying = false } = {}) {
    const { view } = this;
    if (!keepsPlaying) this.player.stop();
    this.pinned.select = "";
    const oldFocus = view.focus;
    const focus = this.focusAfter(changes);
    if (focus && !oldFocus) this.outerLevel = view.level;
    Object.assign(view, changes, { focus });
    if (focus && focus !== oldFocus) view.level = "";
    if (!focus && oldFocus) view.level = this.outerLevel;
    this.draw();
    // Steps often come in quick runs, of which the server needs only the last.
    const isUrgent = Object.keys(changes).some((name) => name !== "step");
    this.host.report?.(view, isUrgent);
  }

  /**
   * Returns the key of the part that is open after some changes, or "" for the whole graph.
   * What is selected must be in sight, so a part closes when the selection may lie outside it.
   * @type {(changes: Partial<View>) => string}
   */
  focusAfter({ focus, select = "" }) {
    const placeOf = this.graph.content?.placeOf;
    const hasHiddenNode = nodesOf(this.scene, select).some((node) => placeOf?.[node] === -1);
    const mayLieOutside = hasHiddenNode || hasKind(select, KIND.product);
    if (focus === undefined && mayLieOutside) return "";
    const wanted = focus ?? this.view.focus;
    if (!this.canOpen(wanted)) return "";
    return wanted;
  }

  /**
   * Goes to a selection, and to the step, the part and the graph that it names. Another graph is asked of the host.
   * @param {Omit<Jump, "text">} target
   */
  jump({ select, graph, step, focus }) {
    /** @type {Partial<View>} */
    const changes = { select, step: step ?? this.view.step };
    const wantedGraph = graph ?? this.scene.data.graph;
    if (wantedGraph === this.scene.data.graph) {
      if (focus) changes.focus = focus;
      this.change(changes);
    } else {
      this.waitingMoves ??= [];
      this.host.openGraph(wantedGraph, { ...changes, focus: "", level: "" });
    }
  }

  /**
   * Takes the view that the host has moved to, and then makes the moves that were asked for while it was on its way.
   * @param {Partial<View>} view
   */
  arrive(view) {
    const moves = this.waitingMoves ?? [];
    this.view = { ...this.view, ...view };
    this.waitingMoves = null;
    this.draw();
    for (const by of moves) this.move(by);
  }

  /**
   * Handles a click on the pinned graph. A node or a pair is selected on both sides, so that the inspector says why the
   * current graph has or lacks it. What the current graph has no match for is selected on the pinned side alone.
   * @param {string} key
   */
  pickPinned(key) {
    const select = this.comparison?.keyAcross(key, PINNED_SIDE) ?? "";
    this.change({ select });
    if (!select) this.pinned.select = key;
    this.draw();
  }

  /**
   * Handles a click on the thing with this key, in the graph, the matrix, the strip or the table.
   * A second click on a clique of variables leads into that clique's own graph.
   * @type {(key: string, hasShift?: boolean) => void}
   */
  pick(key, hasShift = false) {
    const stopInside = this.stopInsideClique(key);
    if (stopInside && key === this.view.select) {
      this.goTo(stopInside);
      return;
    }
    // A click on the missing edge of a conflict selects that conflict.
    const meant = conflictKey(this.graph.figure?.look, key);
    this.change(picked(this.scene, this.view, meant, hasShift));
  }

  /**
   * Returns the stop that leads into a clique of variables, if the key names one whose graph the host has.
   * @type {(key: string) => Stop | undefined}
   */
  stopInsideClique(key) {
    const { variableCliques, graph } = this.scene.data;
    const [kind, , number] = parseKey(key);
    const clique = variableCliques[number];
    if (kind !== KIND.clique || !clique || !this.host.hasGraph(clique.graph)) return undefined;
    return this.stops.find((stop) => stop.graph !== graph);
  }

  /**
   * Goes to a stop of the stepper. From the variable graph, a stop of another graph leads into the selected clique, or
   * into the first if none is selected.
   * @param {Stop} stop
   */
  goTo({ graph, step, select }) {
    const { scene, view } = this;
    if (graph === scene.data.graph) {
      this.go(step);
    } else if (!scene.isOfVariables) {
      this.jump({ select, step, graph });
    } else {
      const [kind, , number] = parseKey(view.select);
      const clique = kind === KIND.clique ? number : 0;
      const graphOfClique = scene.data.variableCliques[clique]?.graph ?? 0;
      if (this.host.hasGraph(graphOfClique)) this.jump({ select, step, graph: graphOfClique });
    }
  }

  /**
   * Asks the host for another round of Refine, and returns whether there is such a round.
   * @param {number} round
   */
  goToRound(round) {
    if (round < 0 || round >= this.rounds.length || round === this.overlay?.round) return false;
    this.waitingMoves ??= [];
    this.host.signal?.(`round:${round}`);
    return true;
  }

  /** Closes the opened part, or else leaves a clique for the variable graph. Returns whether it has done either. */
  goUp() {
    const { stopAbove, view } = this;
    if (view.focus) this.change({ focus: "" });
    else if (stopAbove) this.goTo(stopAbove);
    else return false;
    return true;
  }

  /**
   * Goes to a step of this graph.
   * @param {number} step
   */
  go(step) {
    this.change(toStep(this.scene, this.view, step));
  }

  /**
   * Moves forwards if `by` is 1, and backwards if it is −1, and returns whether there was somewhere to go.
   * It moves through the rounds of Refine, or through a walk of products or eliminations, or else through the stops.
   * @type {(by: number, options?: { keepsPlaying?: boolean }) => boolean}
   */
  move(by, options = {}) {
    if (this.waitingMoves) {
      this.waitingMoves.push(by);
      return true;
    }
    if (this.overlay && this.rounds.length) return this.goToRound(this.overlay.round + by);
    const { scene, view, stops } = this;
    const walkChanges = walked(scene, view, by);
    if (walkChanges) {
      this.change(walkChanges, options);
      return true;
    }
    const stop = stops[stopAt(scene, stops, view.step) + by];
    if (!stop) return false;
    if (stop.graph === scene.data.graph) this.change(toStep(scene, view, stop.step), options);
    else this.goTo(stop);
    return true;
  }

  /** Plays the steps from the next one on. After this graph's last step, it starts again from the first. */
  play() {
    const steps = this.stops.filter((stop) => stop.graph === this.scene.data.graph).map((stop) => stop.step);
    this.change({ select: "", step: steps.find((step) => step > this.view.step) ?? steps[0] });
    this.$(".play").textContent = "Pause";
    this.player.play(() => this.move(1, { keepsPlaying: true }));
  }

  /**
   * Enters or leaves the full screen. Where the browser has none, or refuses it, the canvas still covers the page.
   * @param {boolean} isFull
   */
  enlarge(isFull) {
    this.root.toggleAttribute("data-full", isFull);
    this.$(".enlarge").ariaPressed = String(isFull);
    if (isFull) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }

  /** Downloads the figure as a PNG image, as it is on the screen, with its zoom and its dragged nodes. */
  savePicture() {
    const { scene, comparison, figures } = this;
    if (!figures.length) return;
    const columns = figures.map((figure, side) => ({
      figure,
      name: comparison?.names[side] ?? figure.picture.caption,
      outcome: comparison?.outcomeOf(side, figure.look) ?? this.bound,
    }));
    let fileName = scene.data.fileNames[this.view.step];
    if (comparison) fileName += "_compared";
    saveSnapshot(pageOf(columns, this.matrix.still, this.ruler), scene.style.font, fileName);
  }
}
