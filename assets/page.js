// Mends four things on every page that Streamlit leaves undone:
//   - The parts that are dimmed as out of date cannot be reached by keyboard.
//   - A control keeps the focus when the server replaces its widget.
//   - A menu or a switch that was clicked does not take the keys that go through the steps.
//   - The browser's Back stops only once at each page.
// This file is joined to editor.js and runs once, when that component is loaded. Their top-level names must differ.

/** The parts of the page that app.css dims, because they follow a fault in the problem or in its options. */
const STALE_PARTS = ":has(> .st-key-faults .tsp-stale) ~ *, :has(> .st-key-page_top .tsp-stale) ~ *";
/** The parts of a page that have steps to go through. */
const STEPPED = ".st-key-canvas, .st-key-learn, .st-key-learn_present";
/** The controls that use arrow keys to change a choice. */
const CHOICES = "select, input[type=radio], [role=radio], [role=tab], [role=combobox][aria-expanded=false]";
/** The keys that a lecturer's clicker sends, and all keys that go through the steps. */
const CLICKER_KEYS = ["PageUp", "PageDown"];
const STEP_KEYS = [...CLICKER_KEYS, "ArrowLeft", "ArrowRight", " "];

/**
 * The parts that `freezeStaleParts` has made inert.
 * @type {Element[]}
 */
let frozenParts = [];
/**
 * The field of the control that has the focus, and the start of that control's class, which all its widgets share.
 * @type {{ field: HTMLElement, classPrefix: string } | null}
 */
let focusedControl = null;
/** Whether the user has clicked since last pressing Tab. */
let isUsingPointer = false;

/** Makes the dimmed parts inert, and frees those that are no longer dimmed. */
function freezeStaleParts() {
  /** @type {Element[]} */
  const staleParts = [];
  // This runs at every change of the page, so the slow selector is used only where there is a fault.
  if (document.querySelector(".tsp-stale")) staleParts.push(...document.querySelectorAll(STALE_PARTS));
  for (const part of frozenParts) part.toggleAttribute("inert", staleParts.includes(part));
  for (const part of staleParts) part.toggleAttribute("inert", true);
  frozenParts = staleParts;
}

/**
 * Remembers the control that has just got the focus, or forgets the last one if the focus went elsewhere.
 * @param {FocusEvent} event
 */
function noteFocus({ target }) {
  const field = /** @type {HTMLElement} */ (target);
  const widget = field.closest?.("[class*=st-key-control_]");
  const classPrefix = widget?.className.match(/st-key-control_\S+_/)?.[0];
  focusedControl = null;
  if (classPrefix) focusedControl = { field, classPrefix };
}

/** Notes a click. It also forgets a control that has lost the focus, so that the focus does not jump back to it. */
function notePointerUse() {
  isUsingPointer = true;
  if (document.activeElement !== focusedControl?.field) focusedControl = null;
}

/**
 * Gives the focus to the widget that has replaced the focused one, and opens its menu again if that was open.
 * A control gets a new widget whenever the server changes its value: see explorer/web/state/widgets.py.
 */
function handOverFocus() {
  if (!focusedControl || focusedControl.field.isConnected) return;
  const { field, classPrefix } = focusedControl;
  const focusableField = `${field.localName}:not([type=radio]:not(:checked), [tabindex="-1"])`;
  const successor = document.querySelector(`[class*="${classPrefix}"] ${focusableField}`);
  if (!(successor instanceof HTMLElement)) return;
  focusedControl = null;
  const hasFocusMovedOn = document.activeElement !== document.body;
  if (hasFocusMovedOn) return;
  successor.focus({ preventScroll: true });
  if (field.ariaExpanded === "true") successor.click();
}

/**
 * Takes a key that goes through the steps away from a menu or a switch, and presses it on the page instead.
 * Such a control keeps the focus after a click, and would use the key itself. Whoever reached the control with Tab
 * keeps its arrow keys, but a clicker's keys always step.
 * @param {KeyboardEvent} event
 */
function passOnStepKey(event) {
  const { key, shiftKey } = event;
  if (key === "Tab") isUsingPointer = false;
  const passedKeys = isUsingPointer ? STEP_KEYS : CLICKER_KEYS;
  if (event.altKey || event.ctrlKey || event.metaKey || !passedKeys.includes(key)) return;
  const [target] = event.composedPath();
  if (!(target instanceof HTMLElement) || !target.matches(CHOICES) || !document.querySelector(STEPPED)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  target.blur();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true, cancelable: true }));
}

/**
 * Makes the browser's history keep one entry for each page.
 * Streamlit opens a page at its bare address, and then adds the parameters as a second entry. Back would stop at both.
 */
function mergeHistoryEntries() {
  const { pushState } = history;
  history.pushState = (data, title, address) => {
    const onlyAddsParameters = !location.search && new URL(address ?? "", location.href).pathname === location.pathname;
    if (onlyAddsParameters) history.replaceState(data, title, address);
    else pushState.call(history, data, title, address);
  };
}

mergeHistoryEntries();
document.addEventListener("focusin", noteFocus);
window.addEventListener("pointerdown", notePointerUse, true);
window.addEventListener("keydown", passOnStepKey, true);
new MutationObserver(() => {
  freezeStaleParts();
  handOverFocus();
}).observe(document.body, { childList: true, subtree: true });
freezeStaleParts();
