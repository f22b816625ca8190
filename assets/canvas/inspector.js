// The answer to "why?" for the selection.

import { element } from "./dom.js";
import { parseKey } from "./keys.js";

/**
 * @typedef {object} Actions
 * @property {(target: Omit<Jump, "text">) => void} jump
 * @property {(target: Jump) => boolean} canReach
 * @property {((text: string) => void) | undefined} edit
 * @property {string} waiting What stands in for a note that is not there.
 */

/** @type {(text: string, className: string, onclick: (() => void) | null) => HTMLButtonElement} */
const button = (text, className, onclick) => element("button", { textContent: text, className, onclick, disabled: !onclick });

/** @type {(holder: HTMLElement, scene: import("./scene.js").Scene, selection: string, level: Level, note: Note | null, actions: Actions) => void} */
export function renderInspector(holder, scene, selection, level, note, actions) {
  /** @type {(className: string) => (part: string | Jump) => string | HTMLElement} */
  const link = (className) => (part) => {
    if (typeof part === "string") return part;
    if (!actions.canReach(part)) return className ? part.text : "";
    return button(part.text, className, part.select || part.focus ? () => actions.jump(part) : null);
  };
  const focused = holder.querySelector(":focus")?.textContent;
  if (!selection) {
    const { terms } = scene.data, chips = terms.map((text, number) => link("chip")({ text, select: `t:${number}` }));
    const hint = level === "map"
      ? "A disc holds the monomials of one sign type (exponents mod 2), and a stack stands for many alike. Click a disc or a link, and again to open it."
      : "Click a node, an edge or any matrix cell to see why it is there or missing.";
    holder.replaceChildren(element("p", {}, hint + (terms.length ? " Pick a term to see its edges:" : "")), ...chips);
  } else {
    const [kind, ...nodes] = parseKey(selection), names = nodes.map((node) => scene.labels[node]).join(", ");
    const title = note?.title ?? { n: names, e: `{${names}}` }[kind] ?? "";
    const buttons = (note?.buttons ?? []).map(link("")), { edit } = actions;
    if (note?.edit && edit) buttons.push(button("What if it were there? Add it", "", () => edit(note.edit)));
    const lines = (note?.lines ?? [{ parts: [actions.waiting], depth: 0 }]).map(({ parts, depth }) => {
      const line = element("p", {}, ...(depth ? ["↳ "] : []), ...parts.map(link("jump")));
      line.style.paddingLeft = `${Math.max(0, depth - 1) * 0.6}em`;
      return line;
    });
    const close = Object.assign(button("✕", "close", () => actions.jump({ select: "" })), { ariaLabel: "Close", title: "Clear the selection (Esc)" });
    holder.replaceChildren(close, element("h4", {}, title), element("div", { className: "actions" }, ...buttons), ...lines);
  }
  if (focused !== undefined) {
    const buttons = /** @type {HTMLElement[]} */ ([...holder.querySelectorAll("button:enabled")]);
    (buttons.find((candidate) => candidate.textContent === focused) ?? buttons[0])?.focus({ preventScroll: true });
  }
}
