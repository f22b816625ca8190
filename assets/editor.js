// What Streamlit's text box lacks: it opens wide for a text that does not fit, and marks an error or a cause.
// Both are only styles, so the box itself stays Streamlit's.

/** @typedef {{line: number, column: number}} Place */
/** @typedef {Place & {end?: Place}} Mark  With an end it is a cause, and without one the word at an error. */

const BOX = ".st-key-editor textarea";
const CAUSE_COLOUR = "rgb(230 159 0 / 40%)";
const LONGEST_MARK = 4000;

/**
 * The index in a string of a place, whose column counts code points.
 * @param {string} text
 * @param {Place} place
 */
function indexOf(text, { line, column }) {
  const lines = text.split("\n");
  const before = [...lines.slice(0, line - 1), [...(lines[line - 1] ?? "")].slice(0, column - 1).join("")];
  return Math.min(text.length, before.join("\n").length);
}

/**
 * Where a mark is drawn, line by line. A text box does not tell, so a copy of it is measured.
 * @param {HTMLTextAreaElement} box
 * @param {Mark} place
 */
function rectanglesOf(box, place) {
  const style = getComputedStyle(box);
  const copy = document.createElement("div");
  const word = document.createElement("span");
  for (const name of ["font-family", "font-size", "line-height", "padding", "tab-size", "overflow-wrap"]) {
    copy.style.setProperty(name, style.getPropertyValue(name));
  }
  copy.style.cssText += `position: fixed; white-space: pre-wrap; box-sizing: border-box; width: ${box.clientWidth}px`;
  const start = indexOf(box.value, place);
  const found = place.end
    ? box.value.slice(start, Math.min(indexOf(box.value, place.end), start + LONGEST_MARK))
    : (box.value.slice(start, start + 40).match(/^(?:[\p{L}\d_]+|.)/u)?.[0] ?? "");
  word.textContent = found || " ";
  copy.append(box.value.slice(0, start), word, box.value.slice(start + found.length, start + 400));
  document.body.append(copy);
  const origin = copy.getBoundingClientRect();
  const rectangles = [...word.getClientRects()];
  copy.remove();
  return rectangles.map(({ x, y, width, height }) => ({ x: x - origin.x, y: y - origin.y, width, height }));
}

/** @type {Mark | null} */
let marked = null;
/** @type {HTMLTextAreaElement | null} */
let watched = null;
const resizes = new ResizeObserver(drawMark);

function drawMark() {
  const box = watched;
  if (!box) return;
  box.toggleAttribute("data-marked", Boolean(marked));
  box.style.removeProperty("background");
  if (!marked || !box.clientWidth) return;
  const rectangles = rectanglesOf(box, marked);
  const [rectangle] = rectangles;
  if (marked.end) {
    const paint = `linear-gradient(${CAUSE_COLOUR}, ${CAUSE_COLOUR}) no-repeat local`;
    box.style.background = rectangles.map((r) => `${paint} ${r.x}px ${r.y}px / ${r.width}px ${r.height}px`).join();
  }
  for (const [name, value] of Object.entries(rectangle)) box.style.setProperty(`--mark-${name}`, `${value}px`);
  const isSeen = rectangle.y >= box.scrollTop && rectangle.y + rectangle.height <= box.scrollTop + box.clientHeight;
  if (!isSeen) box.scrollTop = rectangle.y - box.clientHeight / 2;
}

/** @param {Event} event */
function onEvent(event) {
  const box = event.target;
  if (!(box instanceof HTMLTextAreaElement) || !box.matches(BOX)) return;
  if (event instanceof KeyboardEvent) {
    const isSent = event.key === "Enter" && (event.ctrlKey || event.metaKey);
    if (isSent || event.key === "Escape") box.removeAttribute("data-wide");
  } else if (event.type === "focusout") {
    box.removeAttribute("data-wide");
  } else {
    if (event.type === "input") marked = null;
    const isCramped = box.value.split("\n").some((line, number) => line.length > 64 || number > 9);
    if (isCramped) box.setAttribute("data-wide", "");
    drawMark();
  }
}

// The box is loaded when first needed and made anew after Learn, so it is looked for whenever the sidebar changes.
function findBox() {
  const box = document.querySelector(BOX);
  if (box === watched || !(box instanceof HTMLTextAreaElement)) return;
  resizes.disconnect();
  box.spellcheck = false;
  watched = box;
  resizes.observe(box);
}

// On the click, not the focus: the caret is first put where the user pointed.
for (const type of ["click", "input", "keydown", "focusout"]) document.addEventListener(type, onEvent);
new MutationObserver(findBox).observe(document.querySelector("[data-testid=stSidebar]") ?? document.body, {
  childList: true,
  subtree: true,
});

/** @param {{data: {mark: Mark | null}}} component */
export default function ({ data }) {
  marked = data.mark;
  findBox();
  // A text that the server has replaced reaches the box a moment after this.
  requestAnimationFrame(() => requestAnimationFrame(drawMark));
}
