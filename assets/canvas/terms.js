// A technical term is explained where it stands in a text: pointing at it, tapping it or tabbing to it shows a bubble
// with its meaning. The meanings are those of assets/glossary.toml, which bundle.py puts before this file as GLOSSARY.

/* global GLOSSARY */

import { element } from "./dom.js";
import { clamped } from "./geometry.js";
import { unbroken } from "./words.js";

/** The distance between a term and its bubble, in pixels. */
const BUBBLE_GAP = 6;

/**
 * How the canvas spells each term of the glossary that it explains. Where two spellings match at one spot, the first
 * in this list is taken.
 * @type {Record<string, RegExp>}
 */
const SPELLINGS = {
  "sign type": /\bsign types?\b/i,
  "support extension": /\bsupport extension\b|\bSE\b/i,
  chordal: /\bchordal( extension)?\b/i,
  chord: /\bchords?\b/i,
  clique: /\b(maximal )?cliques?\b/i,
  block: /\bblocks?\b/i,
  even: /\beven\b/i,
  odd: /\bodd\b(?! in| powers)/i,
  monomial: /\bmonomials?\b/i,
  matrix: /\bmatrix\b/i,
  elimination: /\beliminat(ions?|ed)\b/i,
  "sparse order": /\bk\s=\s\d+/,
  stable: /\bstable\b/i,
  bound: /\b(proved|numerical) bound\b/i,
  "in the mean": /\bin the mean\b/i,
  conflict: /\bconflicts?\b/i,
  rank: /\brank\b/i,
  "localizing graph": /\blocalizing graph\b|\bfrom the moments\b/i,
  "moment graph": /\bmoment graph\b/i,
  moment: /\bmoments?\b/i,
};

/** Matches any term. The group named "t3" holds the match if it is the term at position 3. */
const ANY_TERM = new RegExp(
  Object.values(SPELLINGS)
    .map((spelling, position) => `(?<t${position}>${spelling.source})`)
    .join("|"),
  "gi",
);

/**
 * Returns the pieces of a text, in which the first mention of each term is an element that can show its meaning.
 * @param {string} text
 * @param {Set<string>} [known] The terms that earlier texts have marked, which stay plain. This text's are added.
 */
export function explained(text, known = new Set()) {
  /** @type {(string | HTMLElement)[]} */
  const parts = [];
  let end = 0;
  for (const match of text.matchAll(ANY_TERM)) {
    const term = Object.keys(SPELLINGS).find((_, position) => match.groups?.[`t${position}`]);
    if (!term || known.has(term)) continue;
    known.add(term);
    const mention = element("span", { className: "term", tabIndex: 0, ariaDescription: GLOSSARY[term] }, match[0]);
    mention.dataset.term = term;
    parts.push(text.slice(end, match.index), mention);
    end = match.index + match[0].length;
  }
  return [...parts, text.slice(end)];
}

/**
 * From now on, shows the bubble for any element under the root that has a `data-term`, while the pointer or the focus
 * is on that element.
 * @type {(root: HTMLElement, bubble: HTMLElement) => void}
 */
export function explainTerms(root, bubble) {
  /** @param {Event} event */
  function show({ target, type }) {
    const mention = /** @type {HTMLElement | null} */ (/** @type {Element} */ (target).closest("[data-term]"));
    // A click on a button gives it the focus too, but asks for no explanation.
    const isClickedButton = type === "focusin" && mention?.matches("button:not(:focus-visible)");
    bubble.hidden = !mention || Boolean(isClickedButton);
    if (!mention) return;
    bubble.textContent = unbroken(GLOSSARY[mention.dataset.term ?? ""]);
    placeBubble(bubble, mention.getBoundingClientRect(), root.getBoundingClientRect());
  }
  function hide() {
    bubble.hidden = true;
  }
  for (const type of ["pointerover", "focusin"]) root.addEventListener(type, show);
  for (const type of ["pointerleave", "focusout"]) root.addEventListener(type, hide);
}

/**
 * Moves the bubble under a term, or above it if there is no room below. It stays within the width of the root.
 * @type {(bubble: HTMLElement, term: DOMRect, root: DOMRect) => void}
 */
function placeBubble(bubble, term, root) {
  const hasRoomBelow = term.bottom + bubble.offsetHeight + 2 * BUBBLE_GAP <= Math.min(root.bottom, innerHeight);
  bubble.style.left = `${clamped(term.left - root.left, 0, root.width - bubble.offsetWidth)}px`;
  let top = term.bottom + BUBBLE_GAP;
  if (!hasRoomBelow) top = term.top - bubble.offsetHeight - BUBBLE_GAP;
  bubble.style.top = `${top - root.top}px`;
}
