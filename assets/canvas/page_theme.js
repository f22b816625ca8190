// Follows the page that the canvas is in, so that its drawings match the pane's size and a light or a dark theme.

import { themeOf } from "./scene.js";

/** Nothing announces a change of theme, or of what stands above the canvas, so it looks again after so many ms. */
const PAGE_CHECK_MS = 400;

/**
 * From now on, calls `draw` whenever the graph's pane is resized, and at intervals while the root is on the page.
 * Returns the function that stops this.
 * @type {(root: HTMLElement, pane: Element, draw: () => void) => () => void}
 */
export function followPage(root, pane, draw) {
  const resizeObserver = new ResizeObserver(draw);
  resizeObserver.observe(pane);
  const pageCheck = setInterval(() => {
    if (root.isConnected) draw();
  }, PAGE_CHECK_MS);
  return () => {
    resizeObserver.disconnect();
    clearInterval(pageCheck);
  };
}
/** The smallest font size in presentation mode. */
const PRESENTING_FONT = 18;

/**
 * Returns the colours for drawing inside an element, and the smallest font size that may be used there.
 * The page counts as dark if its text is bright.
 * @type {(root: HTMLElement, style: Style) => Theme}
 */
export function pageThemeOf(root, style) {
  const { color: ink, backgroundColor: paper } = getComputedStyle(root);
  // The colour comes as "rgb(49, 51, 63)".
  const redOfInk = parseInt(ink.replace(/^\D+/, ""));
  let smallest = style.smallestFont;
  if (root.classList.contains("present")) smallest = PRESENTING_FONT;
  return { ...themeOf(style, redOfInk > 128, smallest), ink, paper };
}
