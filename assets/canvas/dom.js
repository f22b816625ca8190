// Helpers for making and redrawing HTML elements. All text goes in as text nodes, so it is never read as markup.

/**
 * Returns a new element with these properties and children.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string)} children
 */
export function element(tag, properties = {}, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** @param {HTMLCanvasElement} canvas */
export const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/**
 * Returns a node and all that hold it, from the inside out and across shadow roots.
 * @type {(node: any) => any[]}
 */
export function ancestors(node) {
  if (!node) return [];
  return [node, ...ancestors(node.parentNode ?? node.host)];
}

/**
 * Returns how many pixels down the page an element starts, wherever the page is scrolled to.
 * @type {(root: HTMLElement) => number}
 */
export function pageOffset(root) {
  let top = root.getBoundingClientRect().top;
  for (const holder of ancestors(root)) top += holder.scrollTop ?? 0;
  return Math.round(top);
}

/**
 * Calls `redraw`, and sees that the keyboard's focus is not lost by it. If the focused element is removed, hidden or
 * disabled, the focus goes to the current button of its stepper or strip, or else to the graph.
 * @type {(root: HTMLElement, redraw: () => void) => void}
 */
export function keepingFocus(root, redraw) {
  const focused = root.querySelector(":focus");
  const group = focused?.closest(".stepper, .strip");
  redraw();
  if (!focused) return;
  const isFocusVisible = root.querySelector(":focus:not(:disabled)")?.getClientRects().length;
  if (isFocusVisible) return;
  const heir = group?.querySelector("[aria-current], [aria-pressed=true]") ?? root.querySelector(".graph");
  /** @type {HTMLElement} */ (heir).focus({ preventScroll: true });
}

/**
 * Replaces the children of an element, unless the new ones look the same as the old.
 * A button that is replaced while it is pressed would lose its click.
 * @type {(holder: HTMLElement, children: HTMLElement[]) => void}
 */
export function showChildren(holder, children) {
  const old = holder.children;
  const areSame = old.length === children.length && children.every((child, i) => child.isEqualNode(old[i]));
  if (!areSame) holder.replaceChildren(...children);
}

/**
 * Returns whether Alt, Ctrl or the command key is held. Such a key press is meant for the browser.
 * @type {(event: KeyboardEvent) => boolean}
 */
export const hasModifier = (event) => event.altKey || event.ctrlKey || event.metaKey;
