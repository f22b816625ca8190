// Turns Learn's pages by keyboard, by pressing the page's own buttons. When presenting, those go by sentences.
// Otherwise a lesson with a canvas leaves the keys to that, which turns the page after its last step.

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

/** Whether the lecturer has started a walk on the canvas, which has the keys until it ends. @param {LessonKeys} lesson */
function isWalking({ cuedSelection }) {
  const host = [...document.querySelectorAll(".st-key-canvas *")].find((part) => part.shadowRoot);
  const canvas = /** @type {{ explorer?: { view: View } } | null | undefined} */ (
    host?.shadowRoot?.querySelector(".explorer")
  );
  return WALK.test(canvas?.explorer?.view.select ?? "") && !WALK.test(cuedSelection);
}

/**
 * The Streamlit key of the button that a key stands for.
 * @type {(event: KeyboardEvent, lesson: LessonKeys) => string | undefined}
 */
function buttonFor(event, lesson) {
  const { key } = event,
    target = /** @type {Element} */ (event.composedPath()[0]),
    usesArrows = Boolean(target.closest?.(USES_ARROWS));
  if (event.altKey || event.ctrlKey || event.metaKey) return undefined;
  if (!lesson.isPresenting) {
    if (lesson.hasCanvas) return undefined;
    return PAGE_KEYS.get(key) ?? (usesArrows ? undefined : ARROW_KEYS.get(key));
  }
  if (key === "Escape") return lesson.hasCanvas ? undefined : "present";
  if (isWalking(lesson) && !UPRIGHT_KEYS.has(key)) return undefined;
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
