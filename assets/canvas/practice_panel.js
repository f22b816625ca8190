// The words beside a task's graph: how to mark, the marks with their reasons, and the outcome.

import { element } from "./dom.js";
import { explained } from "./terms.js";
import { unbroken } from "./words.js";

const HOW_TO_JOIN =
  "Click one node and then another to join them, or click their cell in the matrix. Do it again to take the edge back.";
const HOW_TO_MARK = {
  edges: `${HOW_TO_JOIN} Green and red lines are even and odd products, not right and wrong.`,
  chords: `${HOW_TO_JOIN} Any choice that leaves no such cycle is right.`,
  cliques:
    "Click the nodes of one clique, and press Add clique. Cliques may share nodes. Press Check when you have them all.",
  support: `${HOW_TO_JOIN} If no pair qualifies, press Check at once.`,
};
const VERDICT_WORDS = { wrong: "✗ Wrong", missing: "+ Missing", right: "✓", cycle: "" };

/** Such as {1, x, y²}. @type {(board: Board, nodes: number[]) => string} */
export const markName = ({ labels }, nodes) => `{${nodes.map((node) => labels[node]).join(", ")}}`;

/**
 * @typedef {object} Panel
 * @property {Board} board
 * @property {Marked[]} marks
 * @property {Finding[]} findings Those that still stand.
 * @property {Finding | null} cycle
 * @property {Marking | null} marking Only while the marks are those that were checked.
 * @property {Exercise["outcome"]} outcome
 */

/**
 * @param {Panel} panel
 * @param {(mark: Marked) => void} onRemove
 * @param {(nodes: number[] | null) => void} onPoint Told the nodes of the row under the pointer or the focus.
 */
export function panelElements({ board, marks, findings, cycle, marking, outcome }, onRemove, onPoint) {
  /** @type {(nodes: number[], finding?: Finding) => HTMLElement} */
  function row(nodes, finding) {
    const name = markName(board, nodes),
      item = element("li", { className: finding?.verdict ?? "unchecked" });
    const title = element("b", { textContent: finding ? `${VERDICT_WORDS[finding.verdict]} ${name}:` : name });
    const remove = element("button", { className: "close", textContent: "✕", onclick: () => onRemove(nodes) });
    Object.assign(remove, { ariaLabel: `Take back ${name}`, title: "Take it back" });
    if (finding) item.append(finding.verdict === "missing" ? "" : remove, title, ` ${unbroken(finding.reason)}`);
    else item.append(title, remove);
    for (const type of ["pointerenter", "focusin"]) item.addEventListener(type, () => onPoint(nodes));
    for (const type of ["pointerleave", "focusout"]) item.addEventListener(type, () => onPoint(null));
    return item;
  }

  /** @type {HTMLElement[]} */
  const parts = [];
  if (marking)
    parts.push(element("p", { className: `summary ${marking.is_right ? "right" : "wrong"}` }, marking.summary));
  if (marking?.is_right && outcome) parts.push(...outcomeElements(outcome));
  if (!marking?.is_right && board.terms.length)
    parts.push(element("p", {}, element("b", {}, "Terms of the problem: "), board.terms.join(", ")));
  if (cycle) parts.push(element("p", { className: "cycle" }, element("b", {}, "In gold: "), cycle.reason));
  if (!marking && !findings.length) parts.push(element("p", { className: "how" }, HOW_TO_MARK[board.kind]));
  const unchecked = marks.filter((mark) => !findings.some(({ nodes }) => String(nodes) === String(mark)));
  const rows = [
    ...findings.filter(({ verdict }) => verdict !== "right").map((finding) => row(finding.nodes, finding)),
    ...unchecked.map((mark) => row(mark)),
    ...findings.filter(({ verdict }) => verdict === "right").map((finding) => row(finding.nodes, finding)),
  ];
  if (rows.length) parts.push(element("ul", { className: "marks", ariaLabel: "Marks" }, ...rows));
  return parts;
}

/** @param {NonNullable<Exercise["outcome"]>} outcome */
function outcomeElements({ rows: [headings, ...rows], sentences }) {
  const head = element("tr", {}, ...headings.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map(([name, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, name), ...cells.map((text) => element("td", {}, text))),
  );
  const known = new Set();
  return [
    element("table", { className: "compared" }, element("thead", {}, head), element("tbody", {}, ...body)),
    ...sentences.map((sentence) => element("p", {}, ...explained(sentence, known))),
  ];
}
