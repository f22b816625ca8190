// The Streamlit component that adds two things to the text box in which the problem is typed. The box opens wide for a
// text that does not fit. And it marks a span of the text: an error, or the cause of what is selected in the graph.
// Both are only styles (see app.css), so the box itself stays Streamlit's.
// page.js is joined to this file, so their top-level names must differ.

/** @typedef {{ line: number, column: number }} TextPosition Both count from 1, and the column counts code points. */
/** @typedef {TextPosition & { end?: TextPosition }} TextMark With an end it is a cause, and without one an error. */

const BOX = ".st-key-editor textarea";
const CAUSE_COLOUR = "rgb(230 159 0 / 40%)";
/** At most this many characters are marked, for a cause and for the word at an error. */
const LONGEST_CAUSE = 4000;
const LONGEST_WORD = 40;
/** The text is measured up to this many characters from a mark's start, since what follows decides where it wraps. */
const MEASURED_AFTER_START = 400;
/** The properties that decide where a text wraps. */
const LAYOUT_PROPERTIES = ["font-family", "font-size", "line-height", "padding", "tab-size", "overflow-wrap"];
/** A text with a longer line, or with more lines, opens the box wide. */
const NARROW_BOX = { columns: 64, lines: 10 };

/**
 * The span that is marked.
 * @type {TextMark | null}
 */
let currentMark = null;
/**
 * The text box, once it has been found.
 * @type {HTMLTextAreaElement | null}
 */
let currentBox = null;
const boxResizes = new ResizeObserver(drawMark);

/**
 * Returns the index in a string of a line and a column, or the string's length if they lie beyond it.
 * @type {(text: string, position: TextPosition) => number}
 */
function indexOf(text, { line, column }) {
  const lines = text.split("\n");
  const codePoints = [...(lines[line - 1] ?? "")];
  const startOfLine = codePoints.slice(0, column - 1).join("");
  const before = [...lines.slice(0, line - 1), startOfLine].join("\n");
  return Math.min(text.length, before.length);
}

/**
 * Returns the text that a mark covers. For an error, that is the word or the one character at its position.
 * @type {(text: string, mark: TextMark) => string}
 */
function markedText(text, mark) {
  const start = indexOf(text, mark);
  if (mark.end) return text.slice(start, Math.min(indexOf(text, mark.end), start + LONGEST_CAUSE));
  const word = text.slice(start, start + LONGEST_WORD).match(/^(?:[\p{L}\d_]+|.)/u);
  return word?.[0] ?? "";
}

/**
 * Returns the rectangles that a mark covers in the box, one for each line, from the upper left corner of the text.
 * A text box does not tell where its characters are, so a copy of it is measured.
 * @type {(box: HTMLTextAreaElement, mark: TextMark) => { x: number, y: number, width: number, height: number }[]}
 */
function rectanglesOf(box, mark) {
  const style = getComputedStyle(box);
  const copy = document.createElement("div");
  for (const name of LAYOUT_PROPERTIES) copy.style.setProperty(name, style.getPropertyValue(name));
  copy.style.cssText += `position: fixed; white-space: pre-wrap; box-sizing: border-box; width: ${box.clientWidth}px`;
  const start = indexOf(box.value, mark);
  const covered = markedText(box.value, mark);
  const span = document.createElement("span");
  span.textContent = covered || " ";
  copy.append(box.value.slice(0, start), span, box.value.slice(start + covered.length, start + MEASURED_AFTER_START));
  document.body.append(copy);
  const origin = copy.getBoundingClientRect();
  const rectangles = [...span.getClientRects()];
  copy.remove();
  return rectangles.map(({ x, y, width, height }) => ({ x: x - origin.x, y: y - origin.y, width, height }));
}

/**
 * Shows the current mark and scrolls to it, or removes the last one.
 * A cause becomes the box's background. For an error, the style sheet draws the rectangle in the `--mark` properties.
 */
function drawMark() {
  const box = currentBox;
  if (!box) return;
  box.toggleAttribute("data-marked", Boolean(currentMark));
  box.style.removeProperty("background");
  if (!currentMark || !box.clientWidth) return;
  const rectangles = rectanglesOf(box, currentMark);
  if (currentMark.end) {
    const paint = `linear-gradient(${CAUSE_COLOUR}, ${CAUSE_COLOUR}) no-repeat local`;
    const layers = rectangles.map(({ x, y, width, height }) => `${paint} ${x}px ${y}px / ${width}px ${height}px`);
    box.style.background = layers.join();
  }
  const [first] = rectangles;
  for (const [name, value] of Object.entries(first)) box.style.setProperty(`--mark-${name}`, `${value}px`);
  const isInSight = first.y >= box.scrollTop && first.y + first.height <= box.scrollTop + box.clientHeight;
  if (!isInSight) box.scrollTop = first.y - box.clientHeight / 2;
}

/**
 * Opens the box wide when a long text is clicked or typed in, and closes it when the text is sent or left.
 * Typing also removes the mark, whose position no longer holds.
 * @param {Event} event
 */
function handleBoxEvent(event) {
  const box = event.target;
  if (!(box instanceof HTMLTextAreaElement) || !box.matches(BOX)) return;
  if (event instanceof KeyboardEvent) {
    const isSent = event.key === "Enter" && (event.ctrlKey || event.metaKey);
    if (isSent || event.key === "Escape") box.removeAttribute("data-wide");
  } else if (event.type === "focusout") {
    box.removeAttribute("data-wide");
  } else {
    if (event.type === "input") currentMark = null;
    const lines = box.value.split("\n");
    const isCramped = lines.length > NARROW_BOX.lines || lines.some((line) => line.length > NARROW_BOX.columns);
    if (isCramped) box.setAttribute("data-wide", "");
    drawMark();
  }
}

/**
 * Looks for the text box, and watches its size if it is a new one.
 * Streamlit loads the box when it is first needed and makes it anew after Learn, so this runs whenever the sidebar
 * changes.
 */
function findBox() {
  const box = document.querySelector(BOX);
  if (box === currentBox || !(box instanceof HTMLTextAreaElement)) return;
  boxResizes.disconnect();
  box.spellcheck = false;
  currentBox = box;
  boxResizes.observe(box);
}

// The box opens on the click, and not when it gets the focus, so that the caret is first put where the user pointed.
for (const type of ["click", "input", "keydown", "focusout"]) document.addEventListener(type, handleBoxEvent);
const sidebar = document.querySelector("[data-testid=stSidebar]") ?? document.body;
new MutationObserver(findBox).observe(sidebar, { childList: true, subtree: true });

/**
 * Streamlit calls this whenever the component's data changes.
 * @param {{ data: { mark: TextMark | null } }} component
 */
export default function ({ data }) {
  currentMark = data.mark;
  findBox();
  // A text that the server has replaced reaches the box a moment after this, so the mark waits for two frames.
  requestAnimationFrame(() => requestAnimationFrame(drawMark));
}
