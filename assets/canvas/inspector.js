// The answer to "why?" for the selection.

import { element } from "./dom.js";
import { parseKey } from "./keys.js";
import { explained } from "./terms.js";

/**
 * @typedef {object} Actions
 * @property {(target: Omit<Jump, "text">) => void} jump
 * @property {(target: Jump) => boolean} canReach
 * @property {((text: string) => void) | undefined} edit
 * @property {((name: string) => void) | undefined} signal
 * @property {string} waiting What stands in for a note that is not there.
 */

const HINTS = {
  monomials:
    "The matrix shows the same graph: a coloured cell is an edge, and a grey one a node's own square. Click a node, an edge or any cell to see why.",
  map: "A disc holds the monomials of one sign type: those with the same odd powers, like y, x²y and y³. The bold number counts them. Click a disc or a link, and again to open it.",
  variables: "Click a variable to see where it occurs, or an edge to see which constraint makes it.",
  dense: "Every two of these monomials are joined, so they form one block. Click a cell to see its product.",
};

/** @type {(text: string, className: string, onclick: (() => void) | null) => HTMLButtonElement} */
const button = (text, className, onclick) =>
  element("button", { textContent: text, className, onclick, disabled: !onclick });

/** @type {(holder: HTMLElement, scene: import("./scene.js").Scene, selection: string, level: Level, note: Note | null, actions: Actions) => void} */
export function renderInspector(holder, scene, selection, level, note, actions) {
  const known = new Set();
  /** @type {(className: string) => (part: string | Jump) => string | HTMLElement | (string | HTMLElement)[]} */
  const link = (className) => (part) => {
    if (typeof part === "string") return explained(part, known);
    if (!actions.canReach(part) && className) return part.text;
    if (!actions.canReach(part))
      return typeof part.graph === "number" ? "This file had no room for its graph. The app has it." : "";
    return button(
      part.text,
      className,
      part.select || part.focus || typeof part.graph === "number" ? () => actions.jump(part) : null,
    );
  };
  const focused = holder.querySelector(":focus")?.textContent;
  if (!selection && !note) {
    const { terms, sources, inMean } = scene.data;
    /** @type {(label: string, choices: string[][]) => HTMLElement[]} */
    const menu = (label, choices) => {
      if (!choices.length) return [];
      const select = document.createElement("select");
      select.setAttribute("aria-label", label);
      select.addEventListener("change", () => actions.jump({ select: select.value }));
      select.append(new Option(`${label}…`, ""), ...choices.map(([text, key]) => new Option(text, key)));
      return [select];
    };
    holder.replaceChildren(
      element("p", {}, ...explained(HINTS[scene.data.kind === "terms" ? level : scene.data.kind])),
      element(
        "div",
        { className: "menus" },
        ...menu(
          "Light a constraint or summand",
          sources.map(([number, name]) => [name, `s:${number}`]),
        ),
        ...menu(
          "Light a constraint in the mean",
          inMean.map(({ key, label }) => [label, key]),
        ),
        ...menu(
          "Light a term",
          terms.map((text, number) => [text, `t:${number}`]),
        ),
      ),
    );
  } else {
    const [kind, ...nodes] = parseKey(selection),
      names = nodes.map((node) => scene.labels[node]).join(", ");
    const title = note?.title ?? { n: names, e: `{${names}}` }[kind] ?? "";
    const heading = element("p", { className: "title" }, ...explained(title, known));
    const buttons = (note?.buttons ?? []).flatMap(link("")),
      { edit, signal } = actions;
    if (note?.offer && signal) buttons.unshift(button(note.offer, "", () => signal("offer")));
    if (note?.edit && edit)
      buttons.push(button(note.edit_label || "What if it were there? Add it", "", () => edit(note.edit)));
    const lines = (note?.lines ?? [{ parts: [actions.waiting], depth: 0 }]).map(({ parts, depth }) => {
      const line = element("p", {}, ...(depth ? ["↳ "] : []), ...parts.flatMap(link("jump")));
      line.style.paddingLeft = `${Math.max(0, depth - 1) * 0.6}em`;
      return line;
    });
    const close = Object.assign(
      button("✕", "close", () => actions.jump({ select: "" })),
      { ariaLabel: "Close", title: "Clear the selection (Esc)" },
    );
    holder.replaceChildren(
      selection ? close : "",
      heading,
      element("div", { className: "actions" }, ...buttons),
      ...lines,
    );
  }
  if (focused !== undefined) {
    const buttons = /** @type {HTMLElement[]} */ ([...holder.querySelectorAll("button:enabled")]);
    (buttons.find((candidate) => candidate.textContent === focused) ?? buttons[0])?.focus({ preventScroll: true });
  }
}
