// A task that a student does by hand, on the canvas's own graph and matrix: finding edges, chords or cliques.
// The task itself is called the board. The student picks nodes to make marks, each of which is an edge or a clique.
// Marks are drawn at once. The server checks them, and answers with a marking, which has a finding for each.

import { ascending, separated } from "./collections.js";
import { DOT_DASH, conflictCellShape } from "./conflicts.js";
import { element, hasModifier, keepingFocus, pageOffset } from "./dom.js";
import { contentOf } from "./figure.js";
import { GraphView } from "./graph.js";
import { KIND, parseKey } from "./keys.js";
import { SWATCH_HEIGHT, SWATCH_WIDTHS, legendEntries } from "./legend.js";
import { MatrixView } from "./matrix.js";
import { typedNames } from "./navigation.js";
import { followPage, pageThemeOf } from "./page_theme.js";
import {
  GIVEN_STEP,
  areSameMarks,
  hasMark,
  isSameMark,
  markedLook,
  markedScene,
  standingFindings,
} from "./practice_marks.js";
import { markName, panelElements } from "./practice_panel.js";
import { grown, paintOf, pathShape, roundShape } from "./shapes.js";
import { renderLegend } from "./strip.js";
import { rulerFor, strokeOver } from "./stroking.js";
import { explainTerms, explained } from "./terms.js";
import { counted } from "./words.js";

/** What the legend says about edges on gold, for each kind of task. */
const GOLD_MEANS = { edges: "wrong", chords: "cycle without a chord", cliques: "in a wrong group", support: "wrong" };
/** The sample of a line in the legend. */
const SWATCH_LINE = [
  { x: 5, y: 8 },
  { x: 22, y: 8 },
];

export class Practice {
  /** @type {Marked[]} */
  marks = [];
  /**
   * The marks as they were when Check was last pressed, or null if it was not.
   * @type {Marked[] | null}
   */
  checked = null;
  /**
   * The nodes of the mark that is being made: the first end of an edge, or the nodes of a clique so far.
   * @type {number[]}
   */
  picked = [];
  /**
   * The nodes of the panel's row that the pointer or the focus is on.
   * @type {number[] | null}
   */
  pointed = null;
  /** The node that the arrow keys are at. */
  cursor = 0;
  /** The sentence above the graph that says what the last action did. */
  status = "";
  /**
   * What each part of the screen was last drawn from, as JSON.
   * @type {Record<string, string>}
   */
  drawnFrom = {};

  /**
   * @param {HTMLElement} root The outermost element of practice.html.
   * @param {Exercise} exercise
   * @param {(message: object) => void} send Sends a message to the server.
   */
  constructor(root, exercise, send) {
    // Tests find this object on its element, as they do the explorer of the other pages.
    this.root = Object.assign(root, { explorer: this });
    this.exercise = exercise;
    this.board = exercise.board;
    this.send = send;
    this.scene = markedScene(this.board, []);
    this.ruler = rulerFor(this.board.style.font);
    this.graph = new GraphView(this.$(".graph"), this.$(".tip"), this.ruler, (key) => this.pick(key));
    this.graph.onPaint = () => this.paintCursor();
    this.matrix = new MatrixView(this.$(".matrix canvas"), this.ruler, (key) => this.pick(key));
    this.wireControls();
    explainTerms(root, this.$(".bubble"));
    this.takeServerMarks();
    this.stopFollowingPage = followPage(root, this.$(".graph"), () => this.draw());
  }

  /**
   * Returns the first element of the task that matches a selector.
   * @type {(selector: string) => any}
   */
  $(selector) {
    return this.root.querySelector(selector);
  }

  /** Stops all listeners and timers, when the task leaves the page. */
  destroy() {
    this.stopFollowingPage();
    this.graph.network.destroy();
  }

  /** Connects the buttons, the field for typing a mark, and the graph's keys. */
  wireControls() {
    this.$(".check").onclick = () => {
      if (this.isDone) this.report({ go: "next" });
      else this.check();
    };
    this.$(".add").onclick = () => this.addClique();
    this.$(".clear").onclick = () => {
      this.checked = null;
      this.setMarks([], "All marks are cleared.");
    };
    this.$(".search").onkeydown = (/** @type {KeyboardEvent} */ event) => {
      event.stopPropagation();
      if (event.key === "Enter") this.takeTyped(this.$(".search"));
    };
    const { holder, network } = this.graph;
    holder.onkeydown = (event) => this.pressKey(event);
    // The cursor comes and goes with the focus.
    holder.onfocus = () => network.redraw();
    holder.onblur = () => network.redraw();
  }

  /**
   * Shows what the server has sent. The browser's marks are the newer ones and stay, unless this is another task or the
   * server has replaced them on purpose.
   * @param {Exercise} exercise
   */
  show(exercise) {
    const before = this.exercise;
    this.exercise = exercise;
    this.board = exercise.board;
    if (before.revision !== exercise.revision || before.board.name !== exercise.board.name) this.takeServerMarks();
    this.draw();
  }

  /** Replaces the browser's marks by the server's, and forgets what was picked. */
  takeServerMarks() {
    const { marks, checked } = this.exercise;
    Object.assign(this, { marks, checked, picked: [], pointed: null, cursor: 0, status: "" });
  }

  /**
   * Sends all marks to the server, never a difference.
   * @param {{ go: string }} [request] Where to go next: "next", "leave", or the kind of a task.
   */
  report(request) {
    const { marks, checked, board, exercise } = this;
    this.send({ name: board.name, revision: exercise.revision, marks, checked, ...request, at: Date.now() });
  }

  /** Whether the marks of this task are cliques. Otherwise they are edges. */
  get marksAreCliques() {
    return this.board.kind === "cliques";
  }

  /** The server's result for the last check, or null if there was none or its result has not come yet. */
  get marking() {
    if (!areSameMarks(this.checked, this.exercise.checked)) return null;
    return this.exercise.marking;
  }

  /** Whether the marks, as they are now, were checked and found right. */
  get isDone() {
    return Boolean(this.marking?.is_right) && areSameMarks(this.marks, this.checked);
  }

  /**
   * Replaces the marks, draws them with a new status, and reports them.
   * @type {(marks: Marked[], status: string) => void}
   */
  setMarks(marks, status) {
    Object.assign(this, { marks, status, picked: [], pointed: null });
    this.draw();
    this.report();
  }

  /** @param {string} status */
  showStatus(status) {
    this.status = status;
    this.draw();
  }

  /**
   * Makes the mark on these nodes, or takes it back if it is there. An edge that the task gives cannot be marked.
   * @param {number[]} nodes
   */
  toggle(nodes) {
    const { board, marks } = this;
    const mark = ascending(nodes);
    const name = markName(board, mark);
    if (hasMark(marks, mark)) {
      const rest = marks.filter((other) => !isSameMark(other, mark));
      this.setMarks(rest, `Took back ${name}.`);
    } else if (!this.marksAreCliques && this.scene.joins(mark[0], mark[1], GIVEN_STEP)) {
      this.picked = [];
      this.showStatus(`${name} is an edge already.`);
    } else {
      this.setMarks([...marks, mark], `Marked ${name}.`);
    }
  }

  /**
   * Handles a click on the graph or the matrix.
   * @param {string} key The key of what was clicked (see keys.js), or "" for nothing.
   */
  pick(key) {
    const [kind, ...numbers] = parseKey(key);
    const missingEdge = this.missingEdgeNamedBy(key);
    this.pointed = null;
    if (kind === KIND.node) this.pickNode(numbers[0]);
    else if (missingEdge) this.toggle([missingEdge.u, missingEdge.v]);
    else if (kind === KIND.pair && this.marksAreCliques) this.setPicked([...new Set([...this.picked, ...numbers])]);
    else if (kind === KIND.pair) this.toggle(numbers);
    else if (!this.marksAreCliques) this.setPicked([]);
  }

  /**
   * Returns the missing edge that a key names, if it names one. Each is drawn as a conflict of its own.
   * @type {(key: string) => ConflictCell | undefined}
   */
  missingEdgeNamedBy(key) {
    const [kind, number] = parseKey(key);
    if (kind !== KIND.conflict) return undefined;
    return this.graph.figure?.look.conflictCells?.[number];
  }

  /**
   * Picks a node, or lets it go if it was picked. Where the marks are edges, a second node completes the mark.
   * @param {number} node
   */
  pickNode(node) {
    const { picked } = this;
    this.cursor = node;
    if (picked.includes(node)) this.setPicked(picked.filter((other) => other !== node));
    else if (picked.length && !this.marksAreCliques) this.toggle([...picked, node]);
    else this.setPicked([...picked, node]);
  }

  /**
   * Replaces the picked nodes, and says what to do next.
   * @param {number[]} nodes
   */
  setPicked(nodes) {
    const { board } = this;
    this.picked = ascending(nodes);
    if (!nodes.length) {
      this.showStatus("");
    } else if (this.marksAreCliques) {
      this.showStatus(`Picked ${markName(board, this.picked)}. Pick more, or press Add clique.`);
    } else {
      this.showStatus(`Picked ${board.labels[this.picked[0]]}. Now pick the other end.`);
    }
  }

  /**
   * Marks these nodes as a clique, unless there are none or that mark is there already.
   * @param {number[]} nodes
   */
  addClique(nodes = this.picked) {
    const mark = ascending(nodes);
    if (hasMark(this.marks, mark)) this.setMarks(this.marks, `You have ${markName(this.board, mark)} already.`);
    else if (mark.length) this.toggle(mark);
  }

  /**
   * Takes the nodes in the field as a mark, as in "x, y²" or "{1, x, y}", and empties the field.
   * If they make no mark, it says why and leaves the text.
   * @param {HTMLInputElement} field
   */
  takeTyped(field) {
    const withoutBraces = field.value.replace(/^\s*\{(.*)\}\s*$/, "$1");
    const names = typedNames(withoutBraces);
    const unknown = names.find((name) => this.scene.find(name) < 0);
    if (unknown !== undefined) {
      this.showStatus(`“${unknown.trim()}” is no node of this graph.`);
      return;
    }
    const nodes = [...new Set(names.map((name) => this.scene.find(name)))];
    if (!this.marksAreCliques && nodes.length !== 2) {
      this.showStatus("Type two nodes, with a comma between them.");
      return;
    }
    if (this.marksAreCliques) this.addClique(nodes);
    else this.toggle(nodes);
    field.value = "";
  }

  /** Asks the server to check the marks. A clique that is picked and not yet added is added first. */
  check() {
    if (this.marksAreCliques) this.addClique();
    this.checked = this.marks;
    this.setMarks(this.marks, "");
  }

  /**
   * Handles a key while the graph has the focus. Up and Down move the cursor, Enter picks its node, Shift with Enter
   * adds the picked clique, and Escape lets the picked nodes go.
   * @param {KeyboardEvent} event
   */
  pressKey(event) {
    if (hasModifier(event)) return;
    if (event.key === "ArrowDown") this.moveCursor(1);
    else if (event.key === "ArrowUp") this.moveCursor(-1);
    else if (event.key === "Enter" && event.shiftKey && this.marksAreCliques) this.addClique();
    else if (event.key === "Enter") this.pickNode(this.cursor);
    else if (event.key === "Escape" && this.picked.length) this.setPicked([]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /**
   * Moves the cursor to the next node if `by` is 1, or to the previous one if it is −1, and says where it is.
   * @param {number} by
   */
  moveCursor(by) {
    const { labels } = this.board;
    this.cursor = (this.cursor + by + labels.length) % labels.length;
    let status = `At ${labels[this.cursor]}.`;
    if (this.picked.length) status += ` Picked: ${markName(this.board, this.picked)}.`;
    this.showStatus(status);
    this.graph.network.redraw();
  }

  /** Paints a dashed ring round the cursor's node, while the graph has the keyboard's focus. */
  paintCursor() {
    const { figure, canvas, holder } = this.graph;
    const box = figure?.marks[figure.placeOf[this.cursor]];
    if (!box || !holder.matches(":focus-visible")) return;
    const ring = roundShape(grown(box, 6), null, paintOf(figure.theme.ink, 1, 2, [4, 4]));
    strokeOver(canvas, figure.pane, [ring], this.board.style.font);
  }

  /**
   * Calls `redraw`, unless the inputs equal those that this part of the screen was last drawn from.
   * @type {(part: string, inputs: unknown[], redraw: () => void) => void}
   */
  redrawIfChanged(part, inputs, redraw) {
    const text = JSON.stringify(inputs);
    if (text !== this.drawnFrom[part]) redraw();
    this.drawnFrom[part] = text;
  }

  /** Brings the screen up to date. That costs little if nothing has changed. */
  draw() {
    const { root, board, exercise } = this;
    root.className = `explorer practice ${exercise.mode}`;
    root.dataset.task = board.kind;
    root.toggleAttribute("data-outcome", this.isDone && Boolean(exercise.outcome));
    root.style.setProperty("--top", `${pageOffset(root)}px`);
    const panel = this.currentPanel();
    const { marks, findings, cycle, marking } = panel;
    keepingFocus(root, () => {
      this.redrawIfChanged("tabs", [exercise.tabs, board.kind, board.instruction], () => this.drawTabs());
      this.drawControls(marking);
      this.redrawIfChanged("panel", [{ ...panel, board: board.name }], () => this.drawPanel(panel));
      const { picked, pointed, graph, matrix } = this;
      const theme = pageThemeOf(root, board.style);
      const panes = [graph.pane, matrix.canvas.clientWidth, matrix.canvas.clientHeight];
      this.redrawIfChanged("graph", [board, marks, findings, cycle, picked, pointed, theme, panes], () => {
        if (cycle) this.drawGraph([cycle], theme);
        else this.drawGraph(findings, theme);
      });
    });
    root.inert = false;
  }

  /**
   * Returns the marks, with those of the server's answers that still hold for them.
   * @returns {import("./practice_panel.js").Panel}
   */
  currentPanel() {
    const { board, marks, exercise } = this;
    const isChecked = areSameMarks(marks, this.checked);
    const marking = isChecked ? this.marking : null;
    let findings = standingFindings(this.marking?.findings ?? [], marks);
    // The verdict on a chord rests on the other chords, so any change outdates it.
    if (board.kind === "chords" && !isChecked) findings = [];
    const cycle = areSameMarks(marks, exercise.marks) ? exercise.cycle : null;
    return { board, marks, findings, cycle, marking, outcome: exercise.outcome };
  }

  /**
   * Fills the panel beside the graph. After a check, it is scrolled up to the result.
   * @param {import("./practice_panel.js").Panel} panel
   */
  drawPanel(panel) {
    /** @param {number[] | null} nodes */
    const onPoint = (nodes) => {
      this.pointed = nodes;
      // A row that is being replaced loses the focus in the middle of a drawing, so the next drawing must wait.
      queueMicrotask(() => this.draw());
    };
    this.$(".inspector").replaceChildren(...panelElements(panel, { onRemove: (mark) => this.toggle(mark), onPoint }));
    if (panel.marking) this.$(".inspector").scrollTop = 0;
  }

  /** Makes a button for each task of the exercise, and writes the instruction of the current one. */
  drawTabs() {
    const { board } = this;
    const { tabs } = this.exercise;
    const buttons = tabs.map(({ kind, title, isDone }, position) => {
      const button = element("button", { onclick: () => this.report({ go: kind }) }, `${position + 1}. ${title}`);
      if (isDone) button.textContent += " ✓";
      if (kind === board.kind) button.ariaCurrent = "step";
      return button;
    });
    this.$(".stepper").replaceChildren(...separated(buttons, () => element("i")));
    this.$(".bar").hidden = !tabs.length;
    this.$(".sentence").replaceChildren(element("span", {}, ...explained(board.instruction)));
  }

  /**
   * Sets the buttons, the status above the graph, and the hint in the field for typing.
   * @param {Marking | null} marking The result of a check of the current marks.
   */
  drawControls(marking) {
    const { board, isDone, picked, marks, checked } = this;
    const label = this.mainButtonLabel();
    const status = this.status || statusAtRest(board, marking);
    this.redrawIfChanged("controls", [label, status, board.name, isDone, picked, marks.length, checked], () => {
      this.$(".check").textContent = label;
      this.$(".check").disabled = isDone && !this.exercise.tabs.length;
      this.$(".add").disabled = !picked.length;
      this.$(".clear").disabled = !marks.length && !checked;
      this.$(".caption").textContent = status;
      const field = this.$(".search");
      if (this.marksAreCliques) field.placeholder = "Or type its nodes, with commas";
      else field.placeholder = `Or type a pair: ${board.labels.slice(0, 2).join(", ")}`;
    });
  }

  /** Returns the words of the button that checks the marks. Once they are right, it leads on, except in a lesson. */
  mainButtonLabel() {
    const { tabs } = this.exercise;
    if (!this.isDone || !tabs.length) return "Check";
    const position = tabs.findIndex(({ kind }) => kind === this.board.kind);
    if (position + 1 < tabs.length) return "Next task";
    return "Another one";
  }

  /**
   * Draws the graph, the matrix and their legend, with the marks and the findings.
   * @type {(findings: Finding[], theme: Theme) => void}
   */
  drawGraph(findings, theme) {
    const { board, marks, picked, pointed, graph } = this;
    const scene = markedScene(board, marks);
    this.scene = scene;
    let highlighted = picked;
    if (!picked.length && pointed) highlighted = pointed;
    let outlined = null;
    if (this.marksAreCliques && highlighted.length) outlined = highlighted;
    const look = markedLook(scene, findings, highlighted, outlined);
    graph.draw(contentOf(scene, board.picture, look, theme));
    this.matrix.draw(scene, look, theme, "degree");
    const edges = scene.edges.u.map((u, edge) => markName(board, [u, scene.edges.v[edge]])).join(", ");
    this.$(".graph").ariaLabel = `The nodes are ${board.labels.join(", ")}. Edges so far: ${edges || "none"}.`;
    if (graph.figure) renderLegend(this.$(".legend"), board.style.font, taskLegend(board, graph.figure));
  }
}

/**
 * Returns the status while there is no action to report: the result of the check, or else the size of the graph.
 * @type {(board: Board, marking: Marking | null) => string}
 */
function statusAtRest(board, marking) {
  const status = marking?.summary || counted(board.labels.length, "monomial");
  if (marking && !marking.is_right) return `${status} Mend that, and check again.`;
  return status;
}

/**
 * Returns the usual legend for colours and line styles, and then entries for the edges on gold and the missing ones.
 * @type {(board: Board, figure: Figure) => LegendEntry[]}
 */
function taskLegend({ style, kind }, figure) {
  const { look } = figure;
  // The usual legend would explain those two as parts of a comparison and of a conflict.
  const withoutFindings = { ...look, differing: new Set(), conflictCells: [] };
  const entries = legendEntries([{ ...figure, look: withoutFindings }], true);
  if (look.differing?.size) {
    const shapes = [pathShape(SWATCH_LINE, paintOf(style.differing, 0.5, 10))];
    entries.push({ text: GOLD_MEANS[kind], shapes, width: SWATCH_WIDTHS.line, height: SWATCH_HEIGHT });
  }
  if (look.conflictCells?.length) {
    const line = pathShape(SWATCH_LINE, paintOf(style.conflict, 1, 4, [DOT_DASH, 6]));
    const cell = conflictCellShape(35, 8, 14, style.conflict, { isGhost: true });
    entries.push({ text: "missing", shapes: [line, cell], width: SWATCH_WIDTHS.withCell, height: SWATCH_HEIGHT });
  }
  return entries;
}
