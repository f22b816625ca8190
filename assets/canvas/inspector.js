// Fills the inspector, the panel beside the graph that explains the selection, such as why an edge exists.
// The explanation is a note from the server. Its lines hold plain text and jumps, which are buttons that select
// something else. With nothing selected, the panel has a hint and menus that highlight parts of the problem.

import { element } from "./dom.js";
import { KIND, keyOf, parseKey } from "./keys.js";
import { explained } from "./terms.js";

/**
 * @typedef {object} Actions What the inspector's buttons can do.
 * @property {(target: Omit<Jump, "text">) => void} jump Goes to a selection.
 * @property {(target: Jump) => boolean} canReach Tells whether the graph or the part that a jump leads to is at hand.
 * @property {((text: string) => void) | undefined} edit Adds edges to the graph, where the page allows that.
 * @property {((name: string) => void) | undefined} signal Asks the server for an action, where there is a server.
 * @property {string} waiting The text that stands in for a note that is not there.
 */

/** The hint for each kind of picture. */
const HINTS = {
  monomials:
    "The matrix shows the same graph: a coloured cell is an edge, and a grey one a node's own square. " +
    "Click a node, an edge or any cell to see why.",
  map:
    "A disc holds the monomials of one sign type: those with the same odd powers, like y, x²y and y³. " +
    "The bold number counts them. Click a disc or a link, and again to open it.",
  variables: "Click a variable to see where it occurs, or an edge to see which constraint makes it.",
  dense: "Every two of these monomials are joined, so they form one block. Click a cell to see its product.",
};
/** Each level of a chain of reasons, after the first, is indented by this many em. */
const REASON_INDENT = 0.6;

/**
 * Fills the inspector anew. If something in it had the focus, the button with the same words gets it, or the first.
 * @param {HTMLElement} holder
 * @param {Scene} scene
 * @param {string} selection The key of the selection (see keys.js), or "".
 * @param {Level} level Whether the graph shows monomials or the map of sign types.
 * @param {Note | null} note
 * @param {Actions} actions
 */
export function renderInspector(holder, scene, selection, level, note, actions) {
  const focusedText = holder.querySelector(":focus")?.textContent;
  if (selection || note) holder.replaceChildren(...noteElements(scene, selection, note, actions));
  else holder.replaceChildren(...hintElements(scene, level, actions));
  if (focusedText === undefined) return;
  const buttons = /** @type {HTMLElement[]} */ ([...holder.querySelectorAll("button:enabled")]);
  const heir = buttons.find((button) => button.textContent === focusedText) ?? buttons[0];
  heir?.focus({ preventScroll: true });
}

/**
 * Returns what the inspector shows while nothing is selected: a hint, and those menus that have something to choose.
 * @type {(scene: Scene, level: Level, actions: Actions) => HTMLElement[]}
 */
function hintElements(scene, level, actions) {
  const { kind, terms, sources, inMean } = scene.data;
  const hint = kind === "terms" ? HINTS[level] : HINTS[kind];
  const optionsByMenu = {
    "Light a constraint or summand": sources.map(([number, name]) => new Option(name, keyOf(KIND.source, number))),
    "Light a constraint in the mean": inMean.map(({ key, label }) => new Option(label, key)),
    "Light a term": terms.map((text, number) => new Option(text, keyOf(KIND.term, number))),
  };
  /** @type {HTMLElement[]} */
  const menus = [];
  for (const [label, options] of Object.entries(optionsByMenu)) {
    if (!options.length) continue;
    const menu = document.createElement("select");
    menu.ariaLabel = label;
    menu.append(new Option(`${label}…`, ""), ...options);
    menu.addEventListener("change", () => actions.jump({ select: menu.value }));
    menus.push(menu);
  }
  return [element("p", {}, ...explained(hint)), element("div", { className: "menus" }, ...menus)];
}

/**
 * Returns what the inspector shows for a selection: a button that clears it, a title, the note's buttons and its lines.
 * @type {(scene: Scene, selection: string, note: Note | null, actions: Actions) => HTMLElement[]}
 */
function noteElements(scene, selection, note, actions) {
  const explainedTerms = new Set();
  const title = note?.title ?? provisionalTitle(scene, selection);
  const heading = element("p", { className: "title" }, ...explained(title, explainedTerms));
  const buttons = element("div", { className: "actions" });
  if (note) buttons.append(...noteButtons(note, actions));
  const lines = note?.lines ?? [{ parts: [actions.waiting], depth: 0 }];
  const elements = [heading, buttons, ...lines.map((line) => lineElement(line, actions, explainedTerms))];
  if (!selection) return elements;
  const close = inspectorButton("✕", "close", () => actions.jump({ select: "" }));
  Object.assign(close, { ariaLabel: "Close", title: "Clear the selection (Esc)" });
  return [close, ...elements];
}

/**
 * Returns the title to show until the note has come: the name of a selected node or pair, and otherwise "".
 * @type {(scene: Scene, selection: string) => string}
 */
function provisionalTitle(scene, selection) {
  const [kind, ...nodes] = parseKey(selection);
  const names = nodes.map((node) => scene.labels[node]).join(", ");
  if (kind === KIND.node) return names;
  if (kind === KIND.pair) return `{${names}}`;
  return "";
}

/**
 * Returns the buttons under a note's title: its offer, its jumps, and its edit.
 * A jump to a graph that an exported file lacks is replaced by a sentence that says so.
 * @type {(note: Note, actions: Actions) => (HTMLElement | string)[]}
 */
function noteButtons(note, actions) {
  const { edit, signal } = actions;
  const buttons = [];
  if (note.offer && signal) buttons.push(inspectorButton(note.offer, "", () => signal("offer")));
  for (const jump of note.buttons ?? []) {
    if (actions.canReach(jump)) buttons.push(jumpButton(jump, "", actions));
    else if (typeof jump.graph === "number") buttons.push("This file had no room for its graph. The app has it.");
  }
  if (note.edit && edit) {
    const label = note.edit_label || "What if it were there? Add it";
    buttons.push(inspectorButton(label, "", () => edit(note.edit)));
  }
  return buttons;
}

/**
 * Returns the paragraph of one line of a note. A jump that cannot be followed is plain text.
 * @type {(line: Note["lines"][number], actions: Actions, explainedTerms: Set<string>) => HTMLElement}
 */
function lineElement({ parts, depth }, actions, explainedTerms) {
  const paragraph = element("p");
  if (depth > 0) paragraph.append("↳ ");
  for (const part of parts) {
    if (typeof part === "string") paragraph.append(...explained(part, explainedTerms));
    else if (actions.canReach(part)) paragraph.append(jumpButton(part, "jump", actions));
    else paragraph.append(part.text);
  }
  paragraph.style.paddingLeft = `${Math.max(0, depth - 1) * REASON_INDENT}em`;
  return paragraph;
}

/**
 * Returns the button of a jump. It is disabled if the jump leads nowhere.
 * @type {(jump: Jump, className: string, actions: Actions) => HTMLButtonElement}
 */
function jumpButton(jump, className, actions) {
  const leadsSomewhere = jump.select || jump.focus || typeof jump.graph === "number";
  if (!leadsSomewhere) return element("button", { className, disabled: true }, jump.text);
  return inspectorButton(jump.text, className, () => actions.jump(jump));
}

/** @type {(text: string, className: string, onclick: () => void) => HTMLButtonElement} */
const inspectorButton = (text, className, onclick) => element("button", { className, onclick }, text);
