// A task by hand, on the canvas's own graph and matrix. Marks are drawn at once, and the server checks them.

import { conflictCellShape } from "./conflicts.js";
import { contextOf, element, keepingFocus, pageOffset } from "./dom.js";
import { contentOf } from "./figure.js";
import { GraphView } from "./graph.js";
import { parseKey } from "./keys.js";
import { legendEntries } from "./legend.js";
import { MatrixView } from "./matrix.js";
import { areSameMarks, hasMark, markedLook, markedScene, standingFindings } from "./practice_marks.js";
import { markName, panelElements } from "./practice_panel.js";
import { themeOf } from "./scene.js";
import { boxShape, grown, paintOf, pathShape } from "./shapes.js";
import { renderLegend } from "./strip.js";
import { rulerFor, strokeShapes } from "./stroking.js";
import { explainTerms, explained } from "./terms.js";
import { counted } from "./words.js";

const PROJECTED_FONT = 18;
const GOLD_MEANS = { edges: "wrong", chords: "cycle without a chord", cliques: "in a wrong group", support: "wrong" };
const SWATCH_LINE = [
  { x: 5, y: 8 },
  { x: 22, y: 8 },
];

export class Practice {
  /** @type {Marked[]} */ marks = [];
  /** @type {Marked[] | null} */ checked = null;
  /** The first end of an edge, or the nodes of a clique so far. @type {number[]} */ picked = [];
  /** The nodes of the row that the pointer or the focus is on. @type {number[] | null} */ pointed = null;
  /** The node that the arrow keys are at. */
  cursor = 0;
  /** What the last action did. */
  status = "";
  /** What each part was last drawn from. @type {Record<string, string>} */ drawnFrom = {};

  /**
   * @param {HTMLElement} root
   * @param {Exercise} exercise
   * @param {(message: object) => void} send
   */
  constructor(root, exercise, send) {
    this.root = Object.assign(root, { explorer: this });
    this.exercise = exercise;
    this.board = exercise.board;
    this.send = send;
    this.scene = markedScene(this.board, []);
    this.ruler = rulerFor(this.board.style.font);
    this.graph = new GraphView(this.$(".graph"), this.$(".tip"), this.ruler, (key) => this.pick(key));
    this.graph.onPaint = () => this.paintCursor();
    this.matrix = new MatrixView(this.$(".matrix canvas"), this.ruler, (key) => this.pick(key));
    this.wire();
    explainTerms(root, this.$(".bubble"));
    this.takeMarks();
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
    this.observer.disconnect();
    clearInterval(this.watcher);
    this.graph.network.destroy();
  }

  wire() {
    const { holder } = this.graph;
    this.$(".check").onclick = () => (this.isDone ? this.report({ go: "next" }) : this.check());
    this.$(".add").onclick = () => this.addClique();
    this.$(".clear").onclick = () => {
      this.checked = null;
      this.setMarks([], "All marks are cleared.");
    };
    this.$(".search").onkeydown = (/** @type {KeyboardEvent} */ event) => {
      event.stopPropagation();
      if (event.key === "Enter") this.takeTyped(this.$(".search"));
    };
    holder.onkeydown = (event) => this.pressKey(event);
    holder.onfocus = holder.onblur = () => this.graph.network.redraw();
  }

  /**
   * The browser's marks are the newer ones, unless the server has replaced them on purpose.
   * @param {Exercise} exercise
   */
  show(exercise) {
    const before = this.exercise;
    this.exercise = exercise;
    this.board = exercise.board;
    if (before.revision !== exercise.revision || before.board.name !== exercise.board.name) this.takeMarks();
    this.draw();
  }

  takeMarks() {
    const { marks, checked } = this.exercise;
    Object.assign(this, { marks, checked, picked: [], pointed: null, cursor: 0, status: "" });
  }

  /** All marks are sent, never a difference. @param {object} [request] */
  report(request) {
    const { marks, checked, board, exercise } = this;
    this.send({ name: board.name, revision: exercise.revision, marks, checked, ...request, at: Date.now() });
  }

  /** The server's marking, if it is that of the last check. */
  get marking() {
    return areSameMarks(this.checked, this.exercise.checked) ? this.exercise.marking : null;
  }

  get isDone() {
    return Boolean(this.marking?.is_right) && areSameMarks(this.marks, this.checked);
  }

  /** @type {(marks: Marked[], status: string) => void} */
  setMarks(marks, status) {
    Object.assign(this, { marks, status, picked: [], pointed: null });
    this.draw();
    this.report();
  }

  /** @param {string} status */
  say(status) {
    this.status = status;
    this.draw();
  }

  /** Makes the mark, or takes it back. @param {number[]} nodes */
  toggle(nodes) {
    const { board, marks } = this,
      mark = [...nodes].sort((a, b) => a - b),
      name = markName(board, mark);
    if (hasMark(marks, mark)) {
      const rest = marks.filter((other) => !hasMark([mark], other));
      this.setMarks(rest, `Took back ${name}.`);
    } else if (board.kind !== "cliques" && this.scene.joins(mark[0], mark[1], 0)) {
      this.picked = [];
      this.say(`${name} is an edge already.`);
    } else this.setMarks([...marks, mark], `Marked ${name}.`);
  }

  /** A click on the graph or the matrix. @param {string} key */
  pick(key) {
    const [kind, ...numbers] = parseKey(key),
      ghost = kind === "f" ? this.graph.figure?.look.conflictCells?.[numbers[0]] : undefined;
    this.pointed = null;
    if (kind === "n") this.pickNode(numbers[0]);
    else if (ghost) this.toggle([ghost.u, ghost.v]);
    else if (this.board.kind !== "cliques" && kind === "e") this.toggle(numbers);
    else if (kind === "e") this.setPicked([...new Set([...this.picked, ...numbers])]);
    else if (this.board.kind !== "cliques") this.setPicked([]);
  }

  /** @param {number} node */
  pickNode(node) {
    const { picked } = this;
    this.cursor = node;
    if (picked.includes(node)) this.setPicked(picked.filter((other) => other !== node));
    else if (picked.length && this.board.kind !== "cliques") this.toggle([...picked, node]);
    else this.setPicked([...picked, node]);
  }

  /** @param {number[]} nodes */
  setPicked(nodes) {
    const { board } = this;
    this.picked = nodes.sort((a, b) => a - b);
    if (!nodes.length) this.say("");
    else if (board.kind === "cliques") this.say(`Picked ${markName(board, nodes)}. Pick more, or press Add clique.`);
    else this.say(`Picked ${board.labels[nodes[0]]}. Now pick the other end.`);
  }

  /** @param {number[]} nodes */
  addClique(nodes = this.picked) {
    const mark = [...nodes].sort((a, b) => a - b);
    if (hasMark(this.marks, mark)) this.setMarks(this.marks, `You have ${markName(this.board, mark)} already.`);
    else if (mark.length) this.toggle(mark);
  }

  /** @param {HTMLInputElement} field */
  takeTyped(field) {
    const names = field.value.replace(/^\s*\{(.*)\}\s*$/, "$1").split(/,(?![^[]*\])/),
      nodes = [...new Set(names.map((name) => this.scene.find(name)))];
    const unknown = names.find((name) => this.scene.find(name) < 0);
    if (unknown !== undefined) return this.say(`“${unknown.trim()}” is no node of this graph.`);
    if (this.board.kind === "cliques") this.addClique(nodes);
    else if (nodes.length === 2) this.toggle(nodes);
    else return this.say("Type two nodes, with a comma between them.");
    field.value = "";
  }

  check() {
    if (this.board.kind === "cliques") this.addClique();
    this.checked = this.marks;
    this.setMarks(this.marks, "");
  }

  /** @param {KeyboardEvent} event */
  pressKey(event) {
    const { labels } = this.board,
      by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (by) {
      this.cursor = (this.cursor + by + labels.length) % labels.length;
      const picked = this.picked.length ? ` Picked: ${markName(this.board, this.picked)}.` : "";
      this.say(`At ${labels[this.cursor]}.${picked}`);
      this.graph.network.redraw();
    } else if (event.key === "Enter" && event.shiftKey && this.board.kind === "cliques") this.addClique();
    else if (event.key === "Enter") this.pickNode(this.cursor);
    else if (event.key === "Escape" && this.picked.length) this.setPicked([]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** A dashed ring, while the graph has the keyboard's focus. */
  paintCursor() {
    const { figure, canvas, holder } = this.graph,
      mark = figure?.marks[figure.placeOf[this.cursor]];
    if (!mark || !holder.matches(":focus-visible")) return;
    const context = contextOf(canvas),
      ratio = canvas.width / figure.pane.width;
    context.save();
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    const ring = boxShape(grown(mark, 6), null, paintOf(figure.theme.ink, 1, 2, [4, 4]), true);
    strokeShapes(context, [ring], this.board.style.font);
    context.restore();
  }

  /** @returns {Theme} */
  get theme() {
    const { color: ink, backgroundColor: paper } = getComputedStyle(this.root),
      { style } = this.board;
    const smallest = this.root.classList.contains("present") ? PROJECTED_FONT : style.smallestFont;
    return { ...themeOf(style, parseInt(ink.replace(/^\D+/, "")) > 128, smallest), ink, paper };
  }

  /**
   * Leaves a part alone while it would look the same.
   * @type {(part: string, inputs: unknown[], render: () => void) => void}
   */
  update(part, inputs, render) {
    const text = JSON.stringify(inputs);
    if (text !== this.drawnFrom[part]) render();
    this.drawnFrom[part] = text;
  }

  draw() {
    const { root, board, marks, exercise, isDone } = this;
    root.className = `explorer practice ${exercise.mode}`;
    root.dataset.task = board.kind;
    root.toggleAttribute("data-outcome", isDone && Boolean(exercise.outcome));
    root.style.setProperty("--top", `${pageOffset(root)}px`);
    const isChecked = areSameMarks(marks, this.checked),
      marking = isChecked ? this.marking : null;
    // A chord's reason rests on the other chords, so it goes with any change.
    const findings = board.kind === "chords" && !isChecked ? [] : standingFindings(this.marking?.findings ?? [], marks);
    const cycle = areSameMarks(marks, exercise.marks) ? exercise.cycle : null;
    const panel = { board, marks, findings, cycle, marking, outcome: exercise.outcome };
    keepingFocus(root, () => {
      this.drawControls(marking);
      this.update("panel", [{ ...panel, board: board.name }], () => this.drawPanel(panel));
      const { picked, pointed, theme, graph, matrix } = this,
        panes = [graph.pane, matrix.canvas.clientWidth, matrix.canvas.clientHeight];
      this.update("graph", [board, marks, findings, cycle, picked, pointed, theme, panes], () =>
        this.drawGraph(cycle ? [cycle] : findings),
      );
    });
    root.inert = false;
  }

  /** @param {import("./practice_panel.js").Panel} panel */
  drawPanel(panel) {
    /** @param {number[] | null} nodes */
    const point = (nodes) => {
      this.pointed = nodes;
      // A row that is being replaced loses the focus in the middle of a drawing.
      queueMicrotask(() => this.draw());
    };
    this.$(".inspector").replaceChildren(...panelElements(panel, (mark) => this.toggle(mark), point));
    if (panel.marking) this.$(".inspector").scrollTop = 0;
  }

  /** @param {Marking | null} marking */
  drawControls(marking) {
    const { board, exercise, isDone } = this,
      { tabs } = exercise;
    this.update("tabs", [tabs, board.kind, board.instruction], () => {
      const buttons = tabs.map(({ kind, title, isDone: isTicked }, place) =>
        element("button", {
          textContent: `${place + 1}. ${title}${isTicked ? " ✓" : ""}`,
          ariaCurrent: kind === board.kind ? "step" : null,
          onclick: () => this.report({ go: kind }),
        }),
      );
      this.$(".stepper").replaceChildren(...buttons.flatMap((button) => [element("i"), button]).slice(1));
      this.$(".bar").hidden = !tabs.length;
      this.$(".sentence").replaceChildren(element("span", {}, ...explained(board.instruction)));
    });
    const following = tabs[tabs.findIndex(({ kind }) => kind === board.kind) + 1];
    let label = "Check";
    if (isDone && tabs.length) label = following ? "Next task" : "Another one";
    let status = this.status || marking?.summary || counted(board.labels.length, "monomial");
    if (!this.status && marking && !marking.is_right) status += " Mend that, and check again.";
    this.update("controls", [label, status, board.name, isDone, this.picked, this.marks.length, this.checked], () => {
      Object.assign(this.$(".check"), { textContent: label, disabled: isDone && !tabs.length });
      this.$(".add").disabled = !this.picked.length;
      this.$(".clear").disabled = !this.marks.length && !this.checked;
      this.$(".caption").textContent = status;
      const example = board.labels.slice(0, 2).join(", ");
      this.$(".search").placeholder =
        board.kind === "cliques" ? "Or type its nodes, with commas" : `Or type a pair: ${example}`;
    });
  }

  /** @param {Finding[]} findings */
  drawGraph(findings) {
    const { board, marks, picked, theme, graph } = this,
      isOfCliques = board.kind === "cliques";
    const scene = (this.scene = markedScene(board, marks));
    const lit = picked.length ? picked : (this.pointed ?? []);
    const look = markedLook(scene, findings, lit, isOfCliques && lit.length ? lit : null);
    graph.draw(contentOf(scene, board.picture, look, theme));
    this.matrix.draw(scene, look, theme, "degree");
    const edges = scene.edges.u.map((u, e) => markName(board, [u, scene.edges.v[e]])).join(", ");
    this.$(".graph").ariaLabel = `The nodes are ${board.labels.join(", ")}. Edges so far: ${edges || "none"}.`;
    if (graph.figure) renderLegend(this.$(".legend"), board.style.font, this.legend(graph.figure));
  }

  /** The usual entries for colours and line styles, and then those of the marking. @param {Figure} figure */
  legend(figure) {
    const { look } = figure,
      { style, kind } = this.board;
    const plain = { ...look, differing: new Set(), conflictCells: [] },
      entries = legendEntries([{ ...figure, look: plain }], true);
    /** @type {(text: string, shapes: Shape[], width?: number) => void} */
    const add = (text, shapes, width = 27) => void entries.push({ text, shapes, width, height: 16 });
    if (look.differing?.size) add(GOLD_MEANS[kind], [pathShape(SWATCH_LINE, paintOf(style.differing, 0.5, 10))]);
    if (look.conflictCells?.length) {
      const ghost = pathShape(SWATCH_LINE, paintOf(style.conflict, 1, 4, [0.1, 6]));
      add("missing", [ghost, conflictCellShape(35, 8, 14, style.conflict, { isGhost: true })], 42);
    }
    return entries;
  }
}
