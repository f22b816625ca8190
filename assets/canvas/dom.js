// All text goes in through textContent, so it is never markup.

/**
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
 * The element and all that hold it, across shadow roots.
 * @param {any} node
 * @returns {any[]}
 */
export function ancestors(node) {
  return node ? [node, ...ancestors(node.parentNode ?? node.host)] : [];
}

/**
 * How far down the page an element starts, wherever the page is scrolled to.
 * @param {HTMLElement} root
 */
export function pageOffset(root) {
  return Math.round(
    ancestors(root).reduce((top, above) => top + (above.scrollTop ?? 0), root.getBoundingClientRect().top),
  );
}

/**
 * Redraws, and where that removes, hides or disables what had the focus, gives it to the nearest thing that is left.
 * @type {(root: HTMLElement, redraw: () => void) => void}
 */
export function keepingFocus(root, redraw) {
  const focused = /** @type {HTMLElement | null} */ (root.querySelector(":focus")),
    group = focused?.closest(".stepper, .strip");
  redraw();
  if (!focused || root.querySelector(":focus:not(:disabled)")?.getClientRects().length) return;
  const heir = group?.querySelector("[aria-current], [aria-pressed=true]") ?? root.querySelector(".graph");
  /** @type {HTMLElement} */ (heir).focus({ preventScroll: true });
}

/**
 * Leaves the children alone if they look the same: a button that is replaced while it is pressed loses its click.
 * @type {(holder: HTMLElement, children: HTMLElement[]) => void}
 */
export function showChildren(holder, children) {
  const isSame =
    holder.children.length === children.length && children.every((child, i) => child.isEqualNode(holder.children[i]));
  if (!isSame) holder.replaceChildren(...children);
}
