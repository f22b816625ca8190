// Turns Learn's pages by keyboard, by pressing the page's own buttons. When presenting, those go by sentences.
// Otherwise a canvas with several steps has the keys, and turns the page after its last step.

/**
 * @typedef {object} LessonKeys What web/views/lessons.py sends.
 * @property {boolean} hasCanvas
 * @property {boolean} isPresenting
 * @property {string} cuedSelection What the current sentence selects on the canvas.
 */

const USES_ARROWS = "input, [role=slider], [role=radio], [role=radiogroup], [role=grid], [role=application]";
const PAGE_KEYS = new Map([
  ["PageDown", "next"],
  ["PageUp", "back"],
]);
const ARROW_KEYS = new Map([
  ["ArrowRight", "next"],
  ["ArrowLeft", "back"],
]);
/** Some clickers send these. A presented lesson has nothing to scroll. */
const UPRIGHT_KEYS = new Map([
  ["ArrowDown", "next"],
  ["ArrowUp", "back"],
]);
/** The selections of "Show me" and "Eliminations". */
const WALK = /^[wx]:/;

/** Whether the focus was last moved by Tab. A control that was only clicked must not take a clicker's arrows. */
let isTabbing = false;

/** The explorer of the lesson's canvas. There is none while the lesson waits for its solve. @param {LessonKeys} lesson */
function explorerOf({ hasCanvas }) {
  if (!hasCanvas) return undefined;
  const host = [...document.querySelectorAll(".st-key-canvas *")].find((part) => part.shadowRoot);
  const canvas = /** @type {{ explorer?: { view: View, stops: Stop[] } } | null | undefined} */ (
    host?.shadowRoot?.querySelector(".explorer")
  );
  return canvas?.explorer;
}

/**
 * The Streamlit key of the button that a key stands for.
 * @type {(event: KeyboardEvent, lesson: LessonKeys) => string | undefined}
 */
function buttonFor(event, lesson) {
  const { key } = event,
    target = /** @type {Element} */ (event.composedPath()[0]),
    explorer = explorerOf(lesson),
    isWalk = WALK.test(explorer?.view.select ?? ""),
    usesArrows = Boolean(target.closest?.(USES_ARROWS));
  if (event.altKey || event.ctrlKey || event.metaKey) return undefined;
  if (!lesson.isPresenting) {
    if (isWalk || (explorer && explorer.stops.length > 1)) return undefined;
    return PAGE_KEYS.get(key) ?? (usesArrows ? undefined : ARROW_KEYS.get(key));
  }
  if (key === "Escape") return explorer ? undefined : "present";
  // A walk that the lecturer has started on the canvas has the keys until it ends.
  const isWalking = isWalk && !WALK.test(lesson.cuedSelection);
  if (isWalking && !UPRIGHT_KEYS.has(key)) return undefined;
  if (key === " ") return event.shiftKey ? "back" : "next";
  if (usesArrows && isTabbing) return PAGE_KEYS.get(key);
  return PAGE_KEYS.get(key) ?? ARROW_KEYS.get(key) ?? UPRIGHT_KEYS.get(key);
}

/** @type {WeakMap<object, AbortController>} */
const keyListeners = new WeakMap();

/** @param {{ parentElement: object, data: LessonKeys }} component */
export default function ({ parentElement, data }) {
  keyListeners.get(parentElement)?.abort();
  const listening = new AbortController(),
    options = { capture: true, signal: listening.signal };
  keyListeners.set(parentElement, listening);
  /** @param {KeyboardEvent} event */
  function press(event) {
    isTabbing ||= event.key === "Tab";
    const name = buttonFor(event, data);
    if (!name) return;
    // On release too, when Space would press the button that has the focus.
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "keydown")
      /** @type {HTMLElement | null} */ (document.querySelector(`.st-key-${name} button`))?.click();
  }
  document.addEventListener("keydown", press, options);
  document.addEventListener("keyup", press, options);
  document.addEventListener("pointerdown", () => (isTabbing = false), options);
  return () => keyListeners.get(parentElement)?.abort();
}
