// Ties the stepper, the graph, the strip, the matrix, the table and the inspector to one view.
// It draws at once, and then tells its host, which may answer with a note or with the sheet of an opened part.

import { blocksOf } from "./blocks.js";
import { cliqueTreeOf, prefersTree } from "./clique_tree.js";
import { conflictKey, withOverlay } from "./conflicts.js";
import { wireControls } from "./controls.js";
import { keepingFocus, pageOffset } from "./dom.js";
import { contentOf, isLegible } from "./figure.js";
import { pictureFor } from "./fitting.js";
import { GraphView } from "./graph.js";
import { renderInspector } from "./inspector.js";
import { parseKey } from "./keys.js";
import { legendEntries } from "./legend.js";
import { lookAt } from "./look.js";
import { MatrixView } from "./matrix.js";
import { sortingOf } from "./matrix_shapes.js";
import { nodesOf, picked, stopAt, toStep, walked } from "./navigation.js";
import { pageOf } from "./page.js";
import { PinnedView } from "./pinned.js";
import { Player } from "./player.js";
import { VARIABLES, themeOf } from "./scene.js";
import { saveSnapshot } from "./snapshot.js";
import { renderStep, renderStops } from "./steps.js";
import { renderLadder, renderLegend, renderStrip } from "./strip.js";
import { rulerFor } from "./stroking.js";
import { CliqueTable } from "./table.js";
import { explainTerms, explained } from "./terms.js";

const PRESENTING_FONT = 18;

export class Explorer {
  /**
   * @param {HTMLElement} root
   * @param {Host} host
   * @param {import("./scene.js").Scene} scene
   */
  constructor(root, host, scene) {
    this.root = Object.assign(root, { explorer: this });
    this.host = host;
    this.scene = scene;
    /** @type {View} */
    this.view = { step: 0, select: "", focus: "", level: "", sorting: "", isTinted: false, dragged: "" };
    /** @type {Record<number, string>} */
    this.bounds = {};
    /** @type {Rung[]} */
    this.ladder = [];
    /** For a lesson, the only steps to stop at. @type {number[]} */
    this.onlySteps = [];
    /** The classes of the parts that the page does not want. @type {string[]} */
    this.leftOut = [];
    /** The level to come back to from an opened part. @type {View["level"]} */
    this.outerLevel = "";
    this.sentence = "";
    /** @type {Overlay | null} */
    this.overlay = null;
    /** @type {Sheet | null} */
    this.sheet = null;
    /**
     * What each part was last drawn from, so that it is left alone while that holds.
     * @type {Record<string, unknown[]>}
     */
    this.drawnFrom = {};
    /** @type {import("./comparison.js").Comparison | null} */
    this.comparison = null;
    /** While another graph is on its way, the steps that were asked for since. @type {number[] | null} */
    this.waitingMoves = null;
    this.ruler = rulerFor(scene.style.font);
    this.graph = new GraphView(this.$(".graph"), this.$(".graph-panel .tip"), this.ruler, (key, isSecond) =>
      this.pick(key, isSecond),
    );
    this.pinned = new PinnedView(this.$(".pinned-graph"), this.$(".pinned-panel .tip"), this.ruler, (key) =>
      this.pickPinned(key),
    );
    this.graph.onPaint = (fit) => this.pinned.paint(fit);
    this.graph.onDrag = (dragged) => this.change({ dragged }, true);
    this.matrix = new MatrixView(this.$(".matrix canvas"), this.ruler, (key) => this.pick(key));
    this.table = new CliqueTable(this.$(".clique-table"), (key) => this.pick(key));
    this.player = new Player(
      (progress) => this.graph.grow(progress),
      () => this.$(".sentence").textContent,
      () => (this.$(".play").textContent = "Play"),
    );
    root.append(document.createElement("style"));
    this.listening = new AbortController();
    wireControls(this, this.listening);
    explainTerms(root, this.$(".bubble"));
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.$(".graph"));
    // Nothing announces a change of theme, or of what stands above the canvas.
    this.watcher = setInterval(() => root.isConnected && this.draw(), 400);
  }

  /** @type {(selector: string) => any} */
  $(selector) {
    return this.root.querySelector(selector);
  }

  destroy() {
    this.listening.abort();
    this.observer.disconnect();
    clearInterval(this.watcher);
    this.player.stop();
    this.graph.network.destroy();
  }

  /** @param {string} name */
  hasMode(name) {
    return this.root.classList.contains(name);
  }

  /** On the Cliques page, only those that complete a sparse order. Those of other graphs need a host that has them. */
  get stops() {
    const { scene, onlySteps } = this;
    return scene.data.stops.filter(({ graph, step }) => {
      if (graph !== scene.data.graph) return this.host.hasGraph(graph) && !this.hasMode("cliques") && !onlySteps.length;
      if (onlySteps.length) return onlySteps.includes(step);
      return !this.hasMode("cliques") || scene.data.kind === "dense" || step === scene.stepOf(scene.steps[step].k);
    });
  }

  /** The labels of the rounds of Refine, where the stepper has those for its stops. Each is a graph of its own. */
  get rounds() {
    return this.overlay?.rounds ?? [];
  }

  /** The stop for the variable graph's cliques, if this graph is on one of them. */
  get stopAbove() {
    return this.scene.isOfVariables
      ? undefined
      : this.stops.findLast((stop) => stop.graph === VARIABLES && stop.select);
  }

  /** @returns {Theme} */
  get theme() {
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.root),
      isDark = parseInt(ink.replace(/^\D+/, "")) > 128;
    return {
      ...themeOf(this.scene.style, isDark, this.hasMode("present") ? PRESENTING_FONT : this.scene.style.smallestFont),
      ink,
      paper,
    };
  }

  /** @type {(part: string, inputs: unknown[], render: () => void) => void} */
  update(part, inputs, render) {
    if (inputs.some((input, i) => input !== this.drawnFrom[part]?.[i])) render();
    this.drawnFrom[part] = inputs;
  }

  draw() {
    keepingFocus(this.root, () => this.drawParts());
  }

  drawParts() {
    const { scene, view, root, graph, theme, comparison } = this;
    view.step = Math.min(view.step, scene.steps.length - 1);
    this.update("sheet", [scene, comparison], () => ([this.sheet, this.pinned.select] = [null, ""]));
    this.update("scene", [scene, root.className, String(this.onlySteps), String(this.rounds)], () => this.load());
    this.update("top", [pageOffset(root)], () => root.style.setProperty("--top", `${pageOffset(root)}px`));
    root.dataset.kind = scene.data.kind;
    root.toggleAttribute("data-pinned", Boolean(comparison));
    root.toggleAttribute("data-selecting", Boolean(view.select));
    root.toggleAttribute("data-table", this.hasMode("cliques") || (scene.isOfVariables && scene.steps[view.step].done));
    this.$(".bar").hidden = this.onlySteps.length === 1 && !this.rounds.length;
    this.update("left out", [String(this.leftOut)], () => {
      const rule = this.leftOut.map((name) => `.explorer .${CSS.escape(name)} { display: none !important; }`);
      this.$("style").textContent = rule.join("\n");
      this.$(".matrix-panel header").hidden = ["sorting", "zoom-in", "zoom-out"].every((name) =>
        this.leftOut.includes(name),
      );
    });
    const note = this.host.note(view),
      sheet = (this.sheet = this.host.sheet(view) ?? this.sheet);
    const setting = JSON.stringify([theme, graph.pane]),
      { isTinted } = view,
      sorting = sortingOf(scene, view.sorting);
    const state = JSON.stringify([view, note, this.overlay, this.ladder, this.pinned.select, comparison?.outcomes]);
    this.update("picture", [scene, comparison, sheet, setting, state], () => {
      const looks = comparison?.looksAt(view, note, this.pinned.select) ?? [
        withOverlay(lookAt(scene, view.step, view.select, note), scene, this.overlay),
      ];
      const look = looks[looks.length - 1];
      const nodes =
        sheet &&
        pictureFor(sheet, view.level, (monomials) =>
          isLegible(monomials, scene.style, graph.pane, this.ruler, theme.smallest),
        );
      const tree = nodes && !comparison ? cliqueTreeOf(scene, nodes, view) : null,
        picture = tree && prefersTree(view, look) ? tree : nodes;
      const level = picture?.level ?? "monomials";
      this.sentence = comparison?.describe(looks) ?? (this.overlay?.sentence || scene.steps[view.step].sentence);
      this.drawTools(sheet, picture);
      this.drawTreeSwitch(Boolean(tree), picture === tree);
      this.$(".tint").checked = isTinted;
      this.$(".sorting").value = sorting;
      if (picture && sheet?.focus === view.focus) this.host.fitted?.(view.level || sheet.usual ? "" : level);
      if (picture) this.drawGraphs(picture, looks, theme, isTinted);
      this.drawBlocks(looks, theme);
      this.$(".graph").ariaLabel = `${picture?.caption ?? "The graph"}. ${scene.steps[view.step].facts}`;
      this.matrix.draw(scene, look, theme, sorting);
      if (root.hasAttribute("data-table"))
        this.table.draw(scene, look, look.clique ? [] : nodesOf(scene, view.select), 2 * theme.smallest + 2);
      this.update("inspector", [scene, level, JSON.stringify([view.select, view.focus, note])], () =>
        this.drawInspector(level, note),
      );
    });
    const { sentence, bound } = this;
    this.update(
      "step",
      [scene, root.className, String(this.onlySteps), String(this.rounds), view.step, sentence, bound],
      () => renderStep(this, sentence, bound),
    );
    root.inert = false;
  }

  /** That of the step, if it completes a sparse order. In a comparison, each graph has its own below it. */
  get bound() {
    const { k, done } = this.scene.steps[this.view.step];
    return (done && !this.scene.isOfVariables && !this.comparison && this.bounds[k]) || "";
  }

  /** Those on the screen: the pinned one first, if there is one. */
  get figures() {
    return [this.pinned.figure, this.graph.figure].filter((figure) => figure !== undefined);
  }

  /** @type {(picture: Picture, looks: Look[], theme: Theme, isTinted: boolean) => void} */
  drawGraphs(picture, looks, theme, isTinted) {
    const { scene, comparison } = this,
      scenes = comparison?.scenes ?? [scene];
    const contents = (comparison?.picturesOf(picture) ?? [picture]).map((own, side) =>
      contentOf(scenes[side], own, looks[side], theme, isTinted),
    );
    this.pinned.content = contents.at(-2);
    this.graph.draw(contents[contents.length - 1], this.view.dragged);
    const entries = legendEntries(this.figures, this.matrix.canvas.clientWidth > 0);
    this.update("legend", [JSON.stringify(entries)], () => renderLegend(this.$(".legend"), scene.style.font, entries));
  }

  /** @type {(looks: Look[], theme: Theme) => void} */
  drawBlocks(looks, theme) {
    const { scene, comparison } = this,
      font = Math.max(13, theme.smallest),
      strip = this.$(".strip");
    if (!comparison && scene.isOfVariables && !this.ladder.length) strip.replaceChildren(scene.describeCliques());
    else if (!comparison && scene.isOfVariables)
      renderLadder(strip, this.ladder, this.hasMode("lesson") ? null : (kind) => this.host.signal?.(kind));
    else if (!comparison) renderStrip(strip, scene, looks[0], font, (key) => this.pick(key));
    comparison?.scenes.forEach((own, side) => {
      const panel = this.$(side ? ".graph-panel" : ".pinned-panel"),
        blocks = side ? strip : this.$(".pinned-strip");
      const name = `${comparison.names[side]} · ${own.steps[looks[side].step].label}`;
      const other = blocksOf(comparison.scenes[1 - side], looks[1 - side].step);
      if (own.isOfVariables) blocks.replaceChildren(own.describeCliques());
      else
        renderStrip(blocks, own, looks[side], font, (key) => (side ? this.pick(key) : this.pickPinned(key)), [other]);
      Object.assign(panel.querySelector(".name"), { textContent: name, title: name });
      panel.querySelector(".outcome").replaceChildren(...explained(comparison.outcomeOf(side, looks[side])));
    });
  }

  load() {
    const { scene } = this;
    this.player.stop();
    renderStops(this);
    const choices = scene.data.components.map(
      (size, number) => new Option(`Component ${number + 1} (${size})`, `p:${number}`),
    );
    this.$(".components").replaceChildren(new Option("Component…", ""), ...choices);
    this.$(".components").disabled = !choices.length || scene.data.components[0] === scene.size;
    this.$(".sorting").options[0].text = scene.isOfVariables ? "Matrix by name" : "Matrix by degree";
    this.$(".sorting").options[1].hidden = scene.isOfVariables;
    this.$(".search").placeholder = scene.isOfVariables ? "Find x, or x, y" : "Find x^2, or x, y";
  }

  /** @type {(sheet: Sheet | null, picture: Picture | null) => void} */
  drawTools(sheet, picture) {
    const { view } = this,
      isWaiting = !picture || sheet?.focus !== view.focus || Boolean(view.level && view.level !== picture.level);
    const caption = isWaiting ? "Laying out…" : picture.caption;
    this.update("caption", [caption], () =>
      Object.assign(this.$(".caption"), { textContent: caption, title: caption }),
    );
    this.root.toggleAttribute("data-waiting", isWaiting);
    this.root.toggleAttribute("data-blank", !picture);
    Object.assign(this.$(".whole"), {
      hidden: !view.focus && !this.stopAbove,
      textContent: view.focus ? "← Back" : "← Variables",
    });
    this.$(".whole").classList.toggle("closes", Boolean(view.focus));
    this.$(".components").value = view.focus.startsWith("p") ? view.focus : "";
    this.$(".pages").hidden = !(sheet?.previous || sheet?.following);
    this.$(".previous-page").disabled = !sheet?.previous || !this.canOpen(sheet.previous);
    this.$(".next-page").disabled = !sheet?.following || !this.canOpen(sheet.following);
    for (const level of /** @type {Level[]} */ (["monomials", "map"])) {
      Object.assign(this.$(`.as-${level}`), {
        ariaPressed: String(picture?.level === level),
        disabled: !this.host.report && !sheet?.pictures[level],
      });
    }
  }

  /** @type {(hasTree: boolean, isShown: boolean) => void} */
  drawTreeSwitch(hasTree, isShown) {
    this.$(".tree-switch").hidden = !hasTree;
    this.$(".tree-switch .as-monomials").ariaPressed = String(!isShown);
    this.$(".as-tree").ariaPressed = String(isShown);
  }

  /** @param {string} focus */
  canOpen(focus) {
    return Boolean(this.host.report ?? this.host.sheet({ ...this.view, focus }));
  }

  /** @type {(level: Level, note: Note | null) => void} */
  drawInspector(level, note) {
    const { scene, host, view } = this;
    renderInspector(this.$(".inspector"), scene, view.select, level, note, {
      jump: (target) => this.jump(target),
      canReach: ({ graph, focus }) =>
        focus ? focus !== view.focus && this.canOpen(focus) : host.hasGraph(graph ?? scene.data.graph),
      edit: host.edit,
      signal: host.signal,
      waiting: host.report ? "…" : "This file holds no explanation for this at this step. The app has one.",
    });
  }

  /** @param {Partial<View>} changes */
  change(changes, keepsPlaying = false) {
    const { view } = this,
      placeOf = this.graph.content?.placeOf;
    if (!keepsPlaying) this.player.stop();
    this.pinned.select = "";
    // What is selected must be in sight.
    const isOutside =
      changes.select?.startsWith("w") ||
      nodesOf(this.scene, changes.select ?? "").some((node) => placeOf?.[node] === -1);
    let focus = changes.focus ?? (isOutside ? "" : view.focus);
    if (!this.canOpen(focus)) focus = "";
    if (focus && !view.focus) this.outerLevel = view.level;
    Object.assign(view, changes, focus === view.focus ? { focus } : { focus, level: focus ? "" : this.outerLevel });
    this.draw();
    this.host.report?.(
      view,
      Object.keys(changes).some((name) => name !== "step"),
    );
  }

  /** @param {Omit<Jump, "text">} target */
  jump({ select, graph, step, focus }) {
    const own = this.scene.data.graph,
      changes = { select, step: step ?? this.view.step, ...(focus ? { focus } : {}) };
    if ((graph ?? own) === own) this.change(changes);
    else {
      this.waitingMoves ??= [];
      this.host.openGraph(graph ?? own, { ...changes, focus: "", level: "" });
    }
  }

  /**
   * Takes the view that the host has moved to, and then the steps that were asked for while it was on its way.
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
   * A node or an edge is selected on both sides, so the inspector says why the current graph has or lacks it.
   * @param {string} key
   */
  pickPinned(key) {
    const select = this.comparison?.keyAcross(key, 0) ?? "";
    this.change({ select });
    this.pinned.select = select ? "" : key;
    this.draw();
  }

  /** @param {string} key */
  pick(key, isSecond = false) {
    const opened =
      key === this.view.select &&
      key.startsWith("c") &&
      this.stops.find((stop) => stop.graph !== this.scene.data.graph);
    const clique = this.scene.data.variableCliques[parseKey(key)[2]];
    if (opened && clique && this.host.hasGraph(clique.graph)) this.goTo(opened);
    else this.change(picked(this.scene, this.view, conflictKey(this.graph.figure?.look, key), isSecond));
  }

  /** @param {Stop} stop */
  goTo({ graph, step, select }) {
    const { scene, view } = this,
      [kind, , clique] = parseKey(view.select);
    if (graph === scene.data.graph) this.go(step);
    else if (!scene.isOfVariables) this.jump({ select, step, graph });
    else {
      const chosen = scene.data.variableCliques[kind === "c" ? clique : 0]?.graph ?? 0;
      if (this.host.hasGraph(chosen)) this.jump({ select, step, graph: chosen });
    }
  }

  /** Tells whether there is such a round. @param {number} round */
  goToRound(round) {
    if (round < 0 || round >= this.rounds.length || round === this.overlay?.round) return false;
    this.waitingMoves ??= [];
    this.host.signal?.(`round:${round}`);
    return true;
  }

  /** Out of the opened part, or else out of a clique to the variable graph. Tells whether there was somewhere to go. */
  goUp() {
    const {
      stopAbove,
      view: { focus },
    } = this;
    if (focus) this.change({ focus: "" });
    else if (stopAbove) this.goTo(stopAbove);
    return Boolean(focus || stopAbove);
  }

  /** @param {number} step */
  go(step) {
    this.change(toStep(this.scene, this.view, step));
  }

  /** @param {number} by */
  move(by, keepsPlaying = false) {
    if (this.waitingMoves) {
      this.waitingMoves.push(by);
      return true;
    }
    if (this.overlay && this.rounds.length) return this.goToRound(this.overlay.round + by);
    const { scene, view, stops } = this,
      changes = walked(scene, view, by),
      stop = stops[stopAt(scene, stops, view.step) + by];
    if (changes) this.change(changes, keepsPlaying);
    else if (stop?.graph === scene.data.graph) this.change(toStep(scene, view, stop.step), keepsPlaying);
    else if (stop) this.goTo(stop);
    return Boolean(changes ?? stop);
  }

  play() {
    const steps = this.stops.filter((stop) => stop.graph === this.scene.data.graph).map((stop) => stop.step);
    this.change({ select: "", step: steps.find((step) => step > this.view.step) ?? steps[0] });
    this.$(".play").textContent = "Pause";
    this.player.play(() => this.move(1, true));
  }

  /** Where the browser has no full screen, the canvas still covers the page. @param {boolean} isFull */
  enlarge(isFull) {
    this.root.toggleAttribute("data-full", isFull);
    this.$(".enlarge").ariaPressed = String(isFull);
    if (isFull) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }

  /** As it is on the screen, with its zoom and its dragged nodes. */
  savePicture() {
    const { scene, comparison, figures } = this;
    if (!figures.length) return;
    const columns = figures.map((figure, side) => ({
      figure,
      name: comparison?.names[side] ?? figure.picture.caption,
      outcome: comparison?.outcomeOf(side, figure.look) ?? this.bound,
    }));
    const name = scene.data.fileNames[this.view.step] + (comparison ? "_compared" : "");
    saveSnapshot(pageOf(columns, this.matrix.still, this.ruler), scene.style.font, name);
  }
}
