// Makes the panel beside the graph of a task that a student does by hand: how to mark, the marks, and the outcome.
// A mark is an edge or a clique that the student has chosen. A finding is what the server's check says about one mark,
// or about one that is missing.

import { element } from "./dom.js";
import { isSameMark } from "./practice_marks.js";
import { explained } from "./terms.js";
import { unbroken } from "./words.js";

const HOW_TO_JOIN =
  "Click one node and then another to join them, or click their cell in the matrix. Do it again to take the edge back.";
/** The instructions for each kind of task. */
const HOW_TO_MARK = {
  edges: `${HOW_TO_JOIN} Green and red lines are even and odd products, not right and wrong.`,
  chords: `${HOW_TO_JOIN} Any choice that leaves no such cycle is right.`,
  cliques:
    "Click the nodes of one clique, and press Add clique. Cliques may share nodes. Press Check when you have them all.",
  support: `${HOW_TO_JOIN} If no pair qualifies, press Check at once.`,
};
const VERDICT_WORDS = { wrong: "✗ Wrong", missing: "+ Missing", right: "✓", cycle: "" };

/**
 * Returns the name of a set of nodes, such as "{1, x, y²}".
 * @type {(board: Board, nodes: number[]) => string}
 */
export function markName({ labels }, nodes) {
  const names = nodes.map((node) => labels[node]);
  return `{${names.join(", ")}}`;
}

/**
 * @typedef {object} Panel What the panel shows.
 * @property {Board} board The task.
 * @property {Marked[]} marks
 * @property {Finding[]} findings Those of the last check that still hold.
 * @property {Finding | null} cycle A cycle that the marked chords leave without a chord.
 * @property {Marking | null} marking The result of the last check, as long as the marks have not changed since.
 * @property {Exercise["outcome"]} outcome What a right answer leads to.
 */

/**
 * @typedef {object} RowActions
 * @property {(mark: Marked) => void} onRemove Is told a mark that the student takes back.
 * @property {(nodes: number[] | null) => void} onPoint Is told the nodes of the row that the pointer or the focus has
 *   entered, and null when it has left.
 */

/**
 * Returns the elements of the panel, from the top down.
 * @type {(panel: Panel, actions: RowActions) => HTMLElement[]}
 */
export function panelElements(panel, actions) {
  const { board, findings, cycle, marking, outcome } = panel;
  const isRight = Boolean(marking?.is_right);
  /** @type {HTMLElement[]} */
  const parts = [];
  if (marking) {
    const className = isRight ? "summary right" : "summary wrong";
    parts.push(element("p", { className }, marking.summary));
  }
  if (isRight && outcome) parts.push(...outcomeElements(outcome));
  if (!isRight && board.terms.length) {
    parts.push(element("p", {}, element("b", {}, "Terms of the problem: "), board.terms.join(", ")));
  }
  if (cycle) parts.push(element("p", { className: "cycle" }, element("b", {}, "In gold: "), cycle.reason));
  if (!marking && !findings.length) parts.push(element("p", { className: "how" }, HOW_TO_MARK[board.kind]));
  const rows = markRows(panel, actions);
  if (rows.length) parts.push(element("ul", { className: "marks", ariaLabel: "Marks" }, ...rows));
  return parts;
}

/**
 * Returns a row for each mark and each missing one: first the faults, then the unchecked marks, then the right ones.
 * @type {(panel: Panel, actions: RowActions) => HTMLElement[]}
 */
function markRows({ board, marks, findings }, actions) {
  const faults = findings.filter(({ verdict }) => verdict !== "right");
  const unchecked = marks.filter((mark) => !findings.some(({ nodes }) => isSameMark(nodes, mark)));
  const right = findings.filter(({ verdict }) => verdict === "right");
  return [
    ...faults.map((finding) => markRow(board, finding.nodes, finding, actions)),
    ...unchecked.map((mark) => markRow(board, mark, null, actions)),
    ...right.map((finding) => markRow(board, finding.nodes, finding, actions)),
  ];
}

/**
 * Returns the row of one mark, with its verdict and the reason if it was checked, and a button that takes it back.
 * @type {(board: Board, nodes: number[], finding: Finding | null, actions: RowActions) => HTMLElement}
 */
function markRow(board, nodes, finding, { onRemove, onPoint }) {
  const name = markName(board, nodes);
  const row = element("li", { className: finding?.verdict ?? "unchecked" });
  const remove = element("button", { className: "close", ariaLabel: `Take back ${name}`, title: "Take it back" }, "✕");
  remove.onclick = () => onRemove(nodes);
  if (finding) {
    if (finding.verdict !== "missing") row.append(remove);
    row.append(element("b", {}, `${VERDICT_WORDS[finding.verdict]} ${name}:`), ` ${unbroken(finding.reason)}`);
  } else {
    row.append(element("b", {}, name), remove);
  }
  for (const type of ["pointerenter", "focusin"]) row.addEventListener(type, () => onPoint(nodes));
  for (const type of ["pointerleave", "focusout"]) row.addEventListener(type, () => onPoint(null));
  return row;
}

/**
 * Returns the table and the sentences that follow a right answer.
 * @type {(outcome: NonNullable<Exercise["outcome"]>) => HTMLElement[]}
 */
function outcomeElements(outcome) {
  const [headings, ...rows] = outcome.rows;
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map(([name, ...values]) => {
    const cells = values.map((text) => element("td", {}, text));
    return element("tr", {}, element("th", { scope: "row" }, name), ...cells);
  });
  const explainedTerms = new Set();
  return [
    element("table", { className: "compared" }, element("thead", {}, head), element("tbody", {}, ...body)),
    ...outcome.sentences.map((sentence) => element("p", {}, ...explained(sentence, explainedTerms))),
  ];
}
