// The Streamlit component that turns the pages of a lesson by keyboard. It does so by pressing the page's own buttons,
// which in a presentation go sentence by sentence. Outside a presentation, a canvas with several steps keeps the keys
// for its steps, and turns the page itself after the last one.

/**
 * @typedef {object} LessonKeys What explorer/web/views/lessons.py sends.
 * @property {boolean} hasCanvas
 * @property {boolean} isPresenting
 * @property {string} cuedSelection The key of what the current sentence selects on the canvas.
 */

/** Elements that use the arrow keys themselves. */
const USES_ARROWS = "input, [role=slider], [role=radio], [role=radiogroup], [role=grid], [role=application]";
/** These three maps give the button that each key stands for. */
const PAGE_KEYS = new Map([
  ["PageDown", "next"],
  ["PageUp", "back"],
]);
const ARROW_KEYS = new Map([
  ["ArrowRight", "next"],
  ["ArrowLeft", "back"],
]);
/** Some clickers send these. They are free in a presentation, where a lesson has nothing to scroll. */
const UPRIGHT_KEYS = new Map([
  ["ArrowDown", "next"],
  ["ArrowUp", "back"],
]);
/** Matches the selections of a walk: "Show me" or "Eliminations" starts one, and the arrow keys go through it. */
const WALK = /^[wx]:/;

/** Whether the focus was last moved by Tab. A control that was only clicked must not take a clicker's arrows. */
let isTabbing = false;

/**
 * Returns the object behind the lesson's canvas (canvas/explorer.js), or undefined if there is none.
 * There is none while the lesson waits for its solve.
 * @param {LessonKeys} lesson
 */
function explorerOf({ hasCanvas }) {
  if (!hasCanvas) return undefined;
  const host = [...document.querySelectorAll(".st-key-canvas *")].find((part) => part.shadowRoot);
  const canvas = /** @type {{ explorer?: { view: View, stops: Stop[] } } | null | undefined} */ (
    host?.shadowRoot?.querySelector(".explorer")
  );
  return canvas?.explorer;
}

/**
 * Returns the name of the button that a key press stands for: "next", "back" or "present".
 * Returns undefined if the key is left to the canvas, to a control or to the browser.
 * @type {(event: KeyboardEvent, lesson: LessonKeys) => string | undefined}
 */
function buttonFor(event, lesson) {
  if (event.altKey || event.ctrlKey || event.metaKey) return undefined;
  const target = /** @type {Element} */ (event.composedPath()[0]);
  const isOnArrowControl = Boolean(target.closest?.(USES_ARROWS));
  if (lesson.isPresenting) return buttonWhilePresenting(event, lesson, isOnArrowControl);
  return buttonWhileReading(event, lesson, isOnArrowControl);
}

/** @type {(event: KeyboardEvent, lesson: LessonKeys, isOnArrowControl: boolean) => string | undefined} */
function buttonWhileReading({ key }, lesson, isOnArrowControl) {
  const explorer = explorerOf(lesson);
  const canvasHasKeys = explorer && (WALK.test(explorer.view.select) || explorer.stops.length > 1);
  if (canvasHasKeys) return undefined;
  if (isOnArrowControl) return PAGE_KEYS.get(key);
  return PAGE_KEYS.get(key) ?? ARROW_KEYS.get(key);
}

/** @type {(event: KeyboardEvent, lesson: LessonKeys, isOnArrowControl: boolean) => string | undefined} */
function buttonWhilePresenting({ key, shiftKey }, lesson, isOnArrowControl) {
  const explorer = explorerOf(lesson);
  // A canvas handles Escape itself, since it may first have a selection to clear.
  if (key === "Escape" && explorer) return undefined;
  if (key === "Escape") return "present";
  // A walk that the lecturer has started on the canvas has the keys until it ends.
  const isLecturersWalk = explorer && WALK.test(explorer.view.select) && !WALK.test(lesson.cuedSelection);
  if (isLecturersWalk && !UPRIGHT_KEYS.has(key)) return undefined;
  if (key === " ") return shiftKey ? "back" : "next";
  if (isOnArrowControl && isTabbing) return PAGE_KEYS.get(key);
  return PAGE_KEYS.get(key) ?? ARROW_KEYS.get(key) ?? UPRIGHT_KEYS.get(key);
}

/**
 * For each instance of the component, the means to remove its listeners.
 * @type {WeakMap<object, AbortController>}
 */
const keyListeners = new WeakMap();

/**
 * Streamlit calls this whenever the component's data changes. It returns the function that removes the listeners.
 * @param {{ parentElement: object, data: LessonKeys }} component
 */
export default function ({ parentElement, data }) {
  keyListeners.get(parentElement)?.abort();
  const listening = new AbortController();
  keyListeners.set(parentElement, listening);

  /** @param {KeyboardEvent} event */
  function handleKey(event) {
    if (event.key === "Tab") isTabbing = true;
    const name = buttonFor(event, data);
    if (!name) return;
    // The key's release is stopped too, since that is when Space would press the button that has the focus.
    event.preventDefault();
    event.stopPropagation();
    if (event.type !== "keydown") return;
    const button = /** @type {HTMLElement | null} */ (document.querySelector(`.st-key-${name} button`));
    button?.click();
  }

  function notePointer() {
    isTabbing = false;
  }

  const options = { capture: true, signal: listening.signal };
  document.addEventListener("keydown", handleKey, options);
  document.addEventListener("keyup", handleKey, options);
  document.addEventListener("pointerdown", notePointer, options);
  return () => keyListeners.get(parentElement)?.abort();
}
