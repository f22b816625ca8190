// Ties the stepper, the graph, the strip, the matrix, the table and the inspector to one view.
// It draws at once, and then tells its host, which may answer with a note or with the sheet of an opened part.

import { element } from "./dom.js";
import { GraphView } from "./graph.js";
import { renderInspector } from "./inspector.js";
import { parseKey } from "./keys.js";
import { legendEntries, renderLegend } from "./legend.js";
import { lookAt } from "./look.js";
import { MatrixView } from "./matrix.js";
import { nodesOf, picked, searched, stopAt, toStep, walked } from "./navigation.js";
import { Player, prefersStillness } from "./player.js";
import { VARIABLES } from "./scene.js";
import { saveSnapshot } from "./snapshot.js";
import { renderLadder, renderStrip } from "./strip.js";
import { CliqueTable } from "./table.js";

const TAKES_KEYS = "textarea, select, input:not([type=checkbox]), [contenteditable], [role=slider], [role=tab], [role=radio], [role=grid], [role=combobox]";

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
    this.view = { step: 0, select: "", focus: "", level: "" };
    /** @type {Record<number, string>} */
    this.bounds = {};
    /** @type {Rung[]} */
    this.ladder = [];
    /** For a lesson, the only steps to stop at. @type {number[]} */
    this.onlySteps = [];
    /** The level to come back to from an opened part. @type {View["level"]} */
    this.outerLevel = "";
    /** @type {Sheet | null} */
    this.sheet = null;
    /** What each part was last drawn from, so that it is left alone while that holds. @type {Record<string, unknown[]>} */
    this.drawnFrom = {};
    this.graph = new GraphView(this.$(".graph"), this.$(".tip"), (key, isSecond) => this.pick(key, isSecond));
    this.matrix = new MatrixView(this.$(".matrix canvas"), (key) => this.pick(key));
    this.table = new CliqueTable(this.$(".clique-table"), (key) => this.pick(key));
    this.player = new Player((progress) => this.graph.grow(progress), () => (this.$(".play").textContent = "Play"));
    this.wire();
    this.listening = new AbortController();
    document.addEventListener("keydown", (event) => this.press(event), this.listening);
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.enlarge(false), this.listening);
    this.observer = new ResizeObserver(() => this.draw());
    this.observer.observe(this.$(".graph"));
    // Nothing announces a change of theme, or of what stands above the canvas.
    this.watcher = setInterval(() => root.isConnected && this.draw(), 400);
  }

  /** @type {(selector: string) => any} */
  $(selector) {
    return this.root.querySelector(selector);
  }

  wire() {
    const { graph, matrix } = this;
    /** @type {Record<string, () => unknown>} */
    const clicks = {
      back: () => this.move(-1),
      forward: () => this.move(1),
      play: () => (this.player.isPlaying ? this.player.stop() : this.play()),
      replay: () => (this.change({ select: "" }), this.player.play(null)),
      walk: () => this.change({ select: `w:${this.view.step}:0` }),
      eliminations: () => this.change({ select: `x:${this.scene.steps[this.view.step].k}:0` }),
      why: () => this.go(1 - this.view.step),
      whole: () => this.goUp(),
      "previous-page": () => this.change({ focus: this.sheet?.previous }),
      "next-page": () => this.change({ focus: this.sheet?.following }),
      "as-monomials": () => this.change({ level: "monomials" }),
      "as-map": () => this.change({ level: "map" }),
      closer: () => graph.zoomBy(1.5),
      farther: () => graph.zoomBy(1 / 1.5),
      fit: () => (graph.refit(), matrix.zoomBy(0)),
      enlarge: () => this.enlarge(!this.root.hasAttribute("data-full")),
      png: () => this.savePicture(),
      "zoom-in": () => matrix.zoomBy(2.5),
      "zoom-out": () => matrix.zoomBy(0.4),
    };
    for (const [name, onclick] of Object.entries(clicks)) this.$(`button.${name}`).onclick = onclick;
    const /** @type {HTMLInputElement} */ search = this.$(".search"), components = this.$(".components");
    this.$(".tint").onchange = this.$(".sorting").onchange = () => this.draw();
    components.onchange = () => this.change({ focus: components.value, select: "" });
    search.oninput = () => (search.ariaInvalid = null);
    search.onkeydown = (event) => {
      event.stopPropagation();
      if (event.key !== "Enter") return;
      const select = searched(this.scene, search.value);
      search.ariaInvalid = String(!select);
      search.setCustomValidity(select ? "" : "This graph has no such monomial.");
      if (select) this.change({ select });
      else search.reportValidity();
    };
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

  /** On the Cliques page, only those that complete a sparse order. Those of other graphs need a server. */
  get stops() {
    const { scene, onlySteps } = this;
    return scene.data.stops.filter(({ graph, step }) => {
      if (graph !== scene.data.graph) return Boolean(this.host.report) && !this.hasMode("cliques") && !onlySteps.length;
      if (onlySteps.length) return onlySteps.includes(step);
      return !this.hasMode("cliques") || scene.data.kind === "dense" || step === scene.stepOf(scene.steps[step].k);
    });
  }

  /** The stop for the variable graph's cliques, if this graph is on one of them. */
  get stopAbove() {
    return this.scene.isOfVariables ? undefined : this.stops.findLast((stop) => stop.graph === VARIABLES && stop.select);
  }

  /** @returns {Theme} */
  get theme() {
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.root), isDark = parseInt(ink.replace(/^\D+/, "")) > 128;
    const smallest = this.hasMode("present") ? 18 : 12;
    return { ink, paper, smallest, node: isDark ? "#232834" : "#FFFFFF", border: "#8A93A0", grid: isDark ? "#343B49" : "#E1E5EB" };
  }

  /** @type {(part: string, inputs: unknown[], render: () => void) => void} */
  update(part, inputs, render) {
    if (inputs.some((input, i) => input !== this.drawnFrom[part]?.[i])) render();
    this.drawnFrom[part] = inputs;
  }

  draw() {
    const { scene, view, root, graph, theme } = this;
    view.step = Math.min(view.step, scene.steps.length - 1);
    this.update("scene", [scene, root.className, String(this.onlySteps)], () => this.load());
    this.update("top", [pageOffset(root)], () => root.style.setProperty("--top", `${pageOffset(root)}px`));
    const note = this.host.note(view), sheet = (this.sheet = this.host.sheet(view) ?? this.sheet);
    const setting = JSON.stringify([theme, graph.pane]), isTinted = this.$(".tint").checked, sorting = this.$(".sorting").value;
    root.dataset.kind = scene.data.kind;
    root.toggleAttribute("data-table", this.hasMode("cliques") || (scene.isOfVariables && scene.steps[view.step].done));
    this.$(".bar").hidden = this.onlySteps.length === 1;
    this.drawStep();
    this.update("picture", [scene, sheet, setting, isTinted, sorting, JSON.stringify([view, note, this.ladder])], () => {
      const look = lookAt(scene, view.step, view.select, note), picture = sheet && graph.choose(sheet, view.level, scene.style, theme);
      const level = picture?.level ?? "map", within = look.clique ? [] : nodesOf(scene, view.select);
      this.drawTools(sheet, picture);
      if (picture) graph.draw(scene, picture, look, theme, isTinted);
      const entries = legendEntries(scene, look, theme, level, graph.gathered.solids.size > 0);
      this.update("legend", [JSON.stringify(entries)], () => renderLegend(this.$(".legend"), scene.style, entries));
      this.$(".graph").ariaLabel = `${picture?.caption}. ${scene.steps[view.step].facts}`;
      this.matrix.draw(scene, look, theme, sorting);
      if (scene.isOfVariables) renderLadder(this.$(".strip"), this.ladder, (kind) => this.host.signal?.(kind));
      else renderStrip(this.$(".strip"), scene, look, Math.max(13, theme.smallest), (key) => this.pick(key));
      if (root.hasAttribute("data-table")) this.table.draw(scene, look, within, 2 * theme.smallest + 2);
      this.update("inspector", [scene, level, JSON.stringify([view.select, view.focus, note])], () => this.drawInspector(level, note));
    });
    root.inert = false;
  }

  load() {
    const { scene } = this;
    if (scene !== this.drawnFrom.scene?.[0]) this.sheet = null;
    this.player.stop();
    this.$(".stepper").replaceChildren(...this.stops.flatMap((stop, i) => [
      ...(i ? [element("i")] : []),
      element("button", { textContent: stop.label, onclick: () => this.goTo(stop) }),
    ]));
    const choices = scene.data.components.map((size, number) => new Option(`Component ${number + 1} (${size})`, `p:${number}`));
    this.$(".components").replaceChildren(new Option("Component…", ""), ...choices);
    this.$(".components").disabled = !choices.length || scene.data.components[0] === scene.size;
    const isSigned = scene.size > 20 && !scene.isOfVariables;
    this.update("sorting", [isSigned], () => (this.$(".sorting").value = isSigned ? "sign" : "degree"));
    this.$(".sorting").options[0].text = scene.isOfVariables ? "Matrix by name" : "Matrix by degree";
    this.$(".sorting").options[1].hidden = scene.isOfVariables;
    this.$(".search").placeholder = scene.isOfVariables ? "Find x, or x, y" : "Find x^2, or x, y";
  }

  drawStep() {
    const { scene, view } = this, { sentence, facts, k, done } = scene.steps[view.step], bound = done && !scene.isOfVariables && this.bounds[k];
    this.update("step", [scene, this.root.className, String(this.onlySteps), view.step, bound], () => {
      const stepper = this.$(".stepper"), hasEdges = scene.products[view.step].size > 0;
      const { stops } = this, current = stopAt(scene, stops, view.step);
      for (const [position, button] of [...stepper.querySelectorAll("button")].entries()) {
        button.ariaCurrent = position === current ? "step" : null;
        if (button.ariaCurrent) stepper.scrollLeft = button.offsetLeft + (button.offsetWidth - stepper.clientWidth) / 2;
      }
      this.$(".sentence").textContent = sentence.replaceAll(" = ", "\u00a0=\u00a0");
      this.$(".facts").textContent = facts + (bound ? ` · ${bound}` : "");
      this.$(".back").disabled = current <= 0;
      this.$(".forward").disabled = current >= stops.length - 1;
      const isFirstPair = stops[current]?.step === 0 && scene.data.kind === "terms" && scene.data.stops.every((stop) => stop.step !== 1);
      Object.assign(this.$(".why"), { hidden: !isFirstPair, ariaPressed: String(view.step === 1) });
      this.$(".walk").disabled = !hasEdges;
      Object.assign(this.$(".replay"), { disabled: !hasEdges || !view.step, hidden: prefersStillness() });
      this.$(".eliminations").hidden = !this.host.report || view.step !== scene.stepOf(k) || !scene.data.eliminations.includes(k);
    });
  }

  /** @type {(sheet: Sheet | null, picture: Picture | null) => void} */
  drawTools(sheet, picture) {
    const { view } = this, isWaiting = !picture || sheet?.focus !== view.focus || Boolean(view.level && view.level !== picture.level);
    const caption = isWaiting ? "Laying out…" : picture.caption;
    Object.assign(this.$(".caption"), { textContent: caption, title: caption });
    this.root.toggleAttribute("data-waiting", isWaiting);
    this.$(".graph").style.visibility = picture ? "" : "hidden";
    Object.assign(this.$(".whole"), { hidden: !view.focus && !this.stopAbove, textContent: view.focus ? "← Back" : "← Variables" });
    this.$(".components").value = view.focus.startsWith("p") ? view.focus : "";
    this.$(".pages").hidden = !(sheet?.previous || sheet?.following);
    this.$(".previous-page").disabled = !sheet?.previous || !this.canOpen(sheet.previous);
    this.$(".next-page").disabled = !sheet?.following || !this.canOpen(sheet.following);
    for (const level of /** @type {Level[]} */ (["monomials", "map"])) {
      Object.assign(this.$(`.as-${level}`), { ariaPressed: String(picture?.level === level), disabled: !this.host.report && !sheet?.pictures[level] });
    }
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
      canReach: ({ graph, focus }) => (focus ? focus !== view.focus && this.canOpen(focus) : Boolean(host.report) || (graph ?? scene.data.graph) === scene.data.graph),
      edit: host.edit,
      waiting: host.report ? "…" : "This file holds no explanation for this. The app has one.",
    });
  }

  /** @param {Partial<View>} changes */
  change(changes, keepsPlaying = false) {
    const { view } = this, placeOf = this.graph.content?.placeOf;
    if (!keepsPlaying) this.player.stop();
    // What is selected must be in sight.
    const isOutside = changes.select?.startsWith("w") || nodesOf(this.scene, changes.select ?? "").some((node) => placeOf?.[node] === -1);
    let focus = changes.focus ?? (isOutside ? "" : view.focus);
    if (!this.canOpen(focus)) focus = "";
    if (focus && !view.focus) this.outerLevel = view.level;
    Object.assign(view, changes, focus === view.focus ? { focus } : { focus, level: focus ? "" : this.outerLevel });
    this.draw();
    this.host.report?.(view, Object.keys(changes).some((name) => name !== "step"));
  }

  /** @param {Omit<Jump, "text">} target */
  jump({ select, graph, step, focus }) {
    const own = this.scene.data.graph, changes = { select, step: step ?? this.view.step, ...(focus ? { focus } : {}) };
    if ((graph ?? own) === own) this.change(changes);
    else this.host.report?.({ ...changes, focus: "", level: "", graph: graph ?? own }, true);
  }

  /** @param {string} key */
  pick(key, isSecond = false) {
    const opened = key === this.view.select && key.startsWith("c") && this.stops.find((stop) => stop.graph !== this.scene.data.graph);
    if (this.scene.data.variableCliques.length && opened) this.goTo(opened);
    else this.change(picked(this.scene, this.view, key, isSecond));
  }

  /** @param {Stop} stop */
  goTo({ graph, step, select }) {
    const { scene, view } = this, [kind, , clique] = parseKey(view.select);
    if (graph === scene.data.graph) this.go(step);
    else this.jump({ select, step, graph: scene.isOfVariables ? scene.data.variableCliques[kind === "c" ? clique : 0]?.graph ?? 0 : graph });
  }

  /** Out of the opened part, or else out of a clique to the variable graph. Tells whether there was somewhere to go. */
  goUp() {
    const { stopAbove, view: { focus } } = this;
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
    const { scene, view, stops } = this, changes = walked(scene, view, by), stop = stops[stopAt(scene, stops, view.step) + by];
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

  /** @param {KeyboardEvent} event */
  press(event) {
    const target = /** @type {Element} */ (event.composedPath()[0]);
    if (!this.root.isConnected || ancestors(this.root).some((above) => above.inert)) return;
    if (event.altKey || event.ctrlKey || event.metaKey || target.closest?.(TAKES_KEYS)) return;
    if (event.key === "Escape") {
      if (this.view.select) this.change({ select: "" });
      else if (this.goUp()) return;
      else if (this.root.hasAttribute("data-full")) this.enlarge(false);
      else this.host.signal?.("escape");
    }
    const by = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, " ": this.hasMode("present") ? (event.shiftKey ? -1 : 1) : 0 }[event.key];
    if (!by) return;
    event.preventDefault();
    // Space would also press the button that has the focus, which is often the one that leaves.
    if (event.key === " ") /** @type {HTMLElement} */ (target).blur?.();
    if (!this.move(by)) this.host.signal?.(by > 0 ? "next" : "previous");
  }

  savePicture() {
    const { scene, theme, graph: { figure, canvas } } = this, { label, facts } = scene.steps[this.view.step];
    if (!figure) return;
    const entries = legendEntries(scene, figure.look, theme, figure.picture.level, figure.solids.size > 0);
    saveSnapshot([canvas, this.matrix.canvas], `${label} · ${facts}. ${figure.picture.caption}.`, entries, scene.style, theme);
  }
}

/**
 * The element and all that hold it, across shadow roots.
 * @param {any} node
 * @returns {any[]}
 */
function ancestors(node) {
  return node ? [node, ...ancestors(node.parentNode ?? node.host)] : [];
}

/**
 * How far down the page an element starts, wherever the page is scrolled to.
 * @param {HTMLElement} root
 */
function pageOffset(root) {
  return Math.round(ancestors(root).reduce((top, above) => top + (above.scrollTop ?? 0), root.getBoundingClientRect().top));
}
