// Turns Learn's pages by keyboard, by pressing the page's own buttons. A lesson with a canvas leaves the keys to that.

const USES_ARROWS = "input, [role=slider], [role=radio], [role=radiogroup], [role=grid]";
const PAGE_KEYS = new Map([
  ["PageDown", "next"],
  ["PageUp", "back"],
]);
const ARROW_KEYS = new Map([
  ["ArrowRight", "next"],
  ["ArrowLeft", "back"],
]);

/**
 * The Streamlit key of the button that a key stands for.
 * @type {(event: KeyboardEvent, isPresenting: boolean) => string | undefined}
 */
function buttonFor(event, isPresenting) {
  const target = /** @type {Element} */ (event.composedPath()[0]);
  if (event.altKey || event.ctrlKey || event.metaKey) return undefined;
  if (isPresenting && event.key === "Escape") return "present";
  if (isPresenting && event.key === " ") return event.shiftKey ? "back" : "next";
  return PAGE_KEYS.get(event.key) ?? (target.closest?.(USES_ARROWS) ? undefined : ARROW_KEYS.get(event.key));
}

/** @type {WeakMap<object, AbortController>} */
const keyListeners = new WeakMap();

/** @param {{ parentElement: object, data: { isOn: boolean, isPresenting: boolean } }} component */
export default function ({ parentElement, data }) {
  keyListeners.get(parentElement)?.abort();
  const listening = new AbortController();
  keyListeners.set(parentElement, listening);
  /** @param {KeyboardEvent} event */
  function press(event) {
    const name = buttonFor(event, data.isPresenting);
    if (!name) return;
    // On release too, when Space would press the button that has the focus.
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "keydown")
      /** @type {HTMLElement | null} */ (document.querySelector(`.st-key-${name} button`))?.click();
  }
  if (data.isOn) {
    document.addEventListener("keydown", press, { capture: true, signal: listening.signal });
    document.addEventListener("keyup", press, { capture: true, signal: listening.signal });
  }
  return () => keyListeners.get(parentElement)?.abort();
}
