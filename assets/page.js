// What Streamlit leaves undone on every page: where the focus may be, where the keys go, and what Back leads to.

const STALE_PARTS = ":has(> .st-key-faults .tsp-stale) ~ *, :has(> .st-key-page_top .tsp-stale) ~ *";
const STEPPED = ".st-key-canvas, .st-key-learn, .st-key-learn_present";
const CHOICES = "select, input[type=radio], [role=radio], [role=tab], [role=combobox][aria-expanded=false]";
const CLICKER_KEYS = ["PageUp", "PageDown"];
const STEP_KEYS = [...CLICKER_KEYS, "ArrowLeft", "ArrowRight", " "];

/** @type {Element[]} */
let frozen = [];

/** What app.css dims below a fault is also out of the keyboard's reach, for just as long. */
function freezeStale() {
  const stale = document.querySelector(".tsp-stale") ? [...document.querySelectorAll(STALE_PARTS)] : [];
  for (const part of frozen) part.toggleAttribute("inert", stale.includes(part));
  for (const part of stale) part.toggleAttribute("inert", true);
  frozen = stale;
}

/** The widget that has the focus, and its class without the part that is new each time. @type {{ field: HTMLElement, stem: string } | null} */
let focused = null;

/** @param {FocusEvent} event */
function noteFocus({ target }) {
  const field = /** @type {HTMLElement} */ (target);
  const stem = field.closest?.("[class*=st-key-control_]")?.className.match(/st-key-control_\S+_/)?.[0];
  focused = stem ? { field, stem } : null;
}

/** A control gets a new widget when the server changes its value: see explorer/web/state/widgets.py. */
function handOverFocus() {
  if (!focused || focused.field.isConnected) return;
  const { field, stem } = focused;
  const successor = document.querySelector(
    `[class*="${stem}"] ${field.localName}:not([type=radio]:not(:checked), [tabindex="-1"])`,
  );
  if (!(successor instanceof HTMLElement)) return;
  focused = null;
  if (document.activeElement !== document.body) return;
  successor.focus({ preventScroll: true });
  if (field.ariaExpanded === "true") successor.click();
}

let isUsingPointer = false;

/**
 * A menu or a switch keeps the focus after a click, and would take the keys that step. A clicker's keys always step.
 * Whoever reached the control with Tab keeps its own arrow keys.
 * @param {KeyboardEvent} event
 */
function passOnStepKey(event) {
  const { key, shiftKey } = event,
    [target] = event.composedPath();
  if (key === "Tab") isUsingPointer = false;
  if (event.altKey || event.ctrlKey || event.metaKey || !(isUsingPointer ? STEP_KEYS : CLICKER_KEYS).includes(key))
    return;
  if (!(target instanceof HTMLElement) || !target.matches(CHOICES) || !document.querySelector(STEPPED)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  target.blur();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true, cancelable: true }));
}

// Streamlit opens a page at its bare address, and then adds the parameters as a second entry. Back would stop at both.
const { pushState } = history;
history.pushState = (data, title, address) => {
  const isCompletion = !location.search && new URL(address ?? "", location.href).pathname === location.pathname;
  (isCompletion ? history.replaceState : pushState).call(history, data, title, address);
};

document.addEventListener("focusin", noteFocus);
window.addEventListener(
  "pointerdown",
  () => {
    isUsingPointer = true;
    if (focused && document.activeElement !== focused.field) focused = null;
  },
  true,
);
window.addEventListener("keydown", passOnStepKey, true);
new MutationObserver(() => {
  freezeStale();
  handOverFocus();
}).observe(document.body, { childList: true, subtree: true });
freezeStale();
