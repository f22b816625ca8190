// The canvas's glossary. A technical term is explained where it stands in a text: pointing at it, tapping it or
// tabbing to it shows a bubble with one or two sentences.

import { element } from "./dom.js";
import { clamped } from "./geometry.js";
import { unbroken } from "./words.js";

/** The distance between a term and its bubble, in pixels. */
const BUBBLE_GAP = 6;

/**
 * How each term is spelled, and what it means. Where two spellings match at one spot, the first in this list is taken.
 * @type {Record<string, { spelling: RegExp, meaning: string }>}
 */
const TERMS = {
  "sign type": {
    spelling: /\bsign types?\b/i,
    meaning:
      "Monomials have the same sign type if the same variables have odd powers in them, as in y, x²y and y³. Their " +
      "products are squares, so they tend to be all joined.",
  },
  "support extension": {
    spelling: /\bsupport extension\b|\bSE\b/i,
    meaning:
      "Support extension (SE) joins every pair that has the same product as an edge. Once y and x² are joined, so " +
      "are x and xy: both pairs give x²y.",
  },
  chordal: {
    spelling: /\bchordal( extension)?\b/i,
    meaning:
      "A graph is chordal if every cycle of four or more nodes has a chord: a square with one diagonal is. Only " +
      "then can the matrix be split into its cliques with nothing lost.",
  },
  chord: {
    spelling: /\bchords?\b/i,
    meaning:
      "A chord is an edge added across a cycle of four or more nodes, like the diagonal of a square. Without them, " +
      "the matrix could not be split into blocks.",
  },
  clique: {
    spelling: /\b(maximal )?cliques?\b/i,
    meaning:
      "A clique is a group of nodes in which every two are joined, such as a triangle. It is maximal if no other " +
      "node can join it, and each maximal clique gets one block.",
  },
  block: {
    spelling: /\bblocks?\b/i,
    meaning:
      "A block is a small matrix with a row and a column for each monomial of a clique: 3 by 3 for {1, y, x²}. Many " +
      "small blocks are far quicker to solve than one large matrix.",
  },
  even: {
    spelling: /\beven\b/i,
    meaning: "An edge is even if the product of its ends is a square: 1 · x² = x², or x · x³ = x⁴. It is drawn green.",
  },
  odd: {
    spelling: /\bodd\b(?! in| powers)/i,
    meaning:
      "An edge is odd if the product of its ends has an odd power, as xy · x³ = x⁴y has. It is drawn red, and can " +
      "be traced to a term of the problem or to a chord.",
  },
  monomial: {
    spelling: /\bmonomials?\b/i,
    meaning:
      "A monomial is a product of variables, such as x²y, or just 1. The squares that prove a bound are built from " +
      "these.",
  },
  matrix: {
    spelling: /\bmatrix\b/i,
    meaning:
      "The matrix is the graph as a table, with a row and a column for each node. The cell in row y and column x² " +
      "is coloured if y and x² are joined. An empty cell is 0.",
  },
  elimination: {
    spelling: /\beliminat(ions?|ed)\b/i,
    meaning:
      "Eliminations replays how the chords were found. Nodes are taken away one at a time, and the neighbours of " +
      "each are joined first: taking a corner from a square adds the diagonal.",
  },
  k: {
    spelling: /\bk\s=\s\d+/,
    meaning:
      "The sparse order k counts the rounds of growth: G₁ is the graph at k = 1. Each round can add edges, so the " +
      "blocks get larger and the bound is at least as good.",
  },
  stable: {
    spelling: /\bstable\b/i,
    meaning: "The graphs are stable once another round adds no edge: if G₃ would equal G₂, they are stable at k = 2.",
  },
  bound: {
    spelling: /\b(proved|numerical) bound\b/i,
    meaning:
      "The optimum cannot lie beyond this number: with the bound −0.53, the minimum is at least −0.53. A proved one " +
      "was checked exactly, and a numerical one only to the solver's accuracy.",
  },
  mean: {
    spelling: /\bin the mean\b/i,
    meaning:
      "The relaxation is a blend of points. A constraint that fits no clique is asked only of their average: x + y " +
      "= 0 is then met by (1, 1) and (−1, −1) together. The bound stays valid.",
  },
  conflict: {
    spelling: /\bconflicts?\b/i,
    meaning:
      "In a conflict, cells that stand for one product hold different numbers, as x · yz and z · xy might. No real " +
      "point can do that, and only missing edges allow it.",
  },
  rank: {
    spelling: /\brank\b/i,
    meaning:
      "The rank of a block counts its independent rows. The values of one point, such as the rows (1, 3) and (3, 9) " +
      "for x = 3, have rank 1. A higher rank is a blend.",
  },
  localizing: {
    spelling: /\blocalizing graph\b|\bfrom the moments\b/i,
    meaning:
      "Each inequality has a graph of its own, its localizing graph. For 1 − x² ≥ 0 it joins two monomials if their " +
      "product, times 1 or x², is a moment.",
  },
  moment: {
    spelling: /\bmoment( graph|s)?\b/i,
    meaning:
      "The moment graph is the main graph. Its moments are the products of its edges and the squares of its nodes: " +
      "an edge between y and x² gives the moment x²y.",
  },
};

/** Matches any term. The group named "t3" holds the match if it is the term at position 3. */
const ANY_TERM = new RegExp(
  Object.values(TERMS)
    .map(({ spelling }, position) => `(?<t${position}>${spelling.source})`)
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
    const term = Object.keys(TERMS).find((_, position) => match.groups?.[`t${position}`]);
    if (!term || known.has(term)) continue;
    known.add(term);
    const mention = element("span", { className: "term", tabIndex: 0, ariaDescription: TERMS[term].meaning }, match[0]);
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
    bubble.textContent = unbroken(TERMS[mention.dataset.term ?? ""].meaning);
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
