// The canvas's terms, each explained where it stands: pointing at it, tapping it or tabbing to it shows one or two sentences.

import { element } from "./dom.js";
import { unbroken } from "./words.js";

/** How each term is spelled, and what it means. The first that matches is taken. @type {Record<string, [RegExp, string]>} */
export const TERMS = {
  "sign type": [
    /\bsign types?\b/i,
    "Monomials have the same sign type if the same variables have odd powers in them, as in y, x²y and y³. Their products are squares, so they tend to be all joined.",
  ],
  "support extension": [
    /\bsupport extension\b|\bSE\b/i,
    "Support extension (SE) joins every pair that has the same product as an edge. Once y and x² are joined, so are x and xy: both pairs give x²y.",
  ],
  chordal: [
    /\bchordal( extension)?\b/i,
    "A graph is chordal if every cycle of four or more nodes has a chord: a square with one diagonal is. Only then can the matrix be split into its cliques with nothing lost.",
  ],
  chord: [
    /\bchords?\b/i,
    "A chord is an edge added across a cycle of four or more nodes, like the diagonal of a square. Without them, the matrix could not be split into blocks.",
  ],
  clique: [
    /\b(maximal )?cliques?\b/i,
    "A clique is a group of nodes in which every two are joined, such as a triangle. It is maximal if no other node can join it, and each maximal clique gets one block.",
  ],
  block: [
    /\bblocks?\b/i,
    "A block is a small matrix with a row and a column for each monomial of a clique: 3 by 3 for {1, y, x²}. Many small blocks are far quicker to solve than one large matrix.",
  ],
  even: [
    /\beven\b/i,
    "An edge is even if the product of its ends is a square: 1 · x² = x², or x · x³ = x⁴. It is drawn green.",
  ],
  odd: [
    /\bodd\b(?! in| powers)/i,
    "An edge is odd if the product of its ends has an odd power, as xy · x³ = x⁴y has. It is drawn red, and can be traced to a term of the problem or to a chord.",
  ],
  monomial: [
    /\bmonomials?\b/i,
    "A monomial is a product of variables, such as x²y, or just 1. The squares that prove a bound are built from these.",
  ],
  matrix: [
    /\bmatrix\b/i,
    "The matrix is the graph as a table, with a row and a column for each node. The cell in row y and column x² is coloured if y and x² are joined. An empty cell is 0.",
  ],
  elimination: [
    /\beliminat(ions?|ed)\b/i,
    "Eliminations replays how the chords were found. Nodes are taken away one at a time, and the neighbours of each are joined first: taking a corner from a square adds the diagonal.",
  ],
  k: [
    /\bk\s=\s\d+/,
    "The sparse order k counts the rounds of growth: G₁ is the graph at k = 1. Each round can add edges, so the blocks get larger and the bound is at least as good.",
  ],
  stable: [
    /\bstable\b/i,
    "The graphs are stable once another round adds no edge: if G₃ would equal G₂, they are stable at k = 2.",
  ],
  bound: [
    /\b(proved|numerical) bound\b/i,
    "The optimum cannot lie beyond this number: with the bound −0.53, the minimum is at least −0.53. A proved one was checked exactly, and a numerical one only to the solver's accuracy.",
  ],
  mean: [
    /\bin the mean\b/i,
    "The relaxation is a blend of points. A constraint that fits no clique is asked only of their average: x + y = 0 is then met by (1, 1) and (−1, −1) together. The bound stays valid.",
  ],
  conflict: [
    /\bconflicts?\b/i,
    "In a conflict, cells that stand for one product hold different numbers, as x · yz and z · xy might. No real point can do that, and only missing edges allow it.",
  ],
  rank: [
    /\brank\b/i,
    "The rank of a block counts its independent rows. The values of one point, such as the rows (1, 3) and (3, 9) for x = 3, have rank 1. A higher rank is a blend.",
  ],
  localizing: [
    /\blocalizing graph\b|\bfrom the moments\b/i,
    "Each inequality has a graph of its own, its localizing graph. For 1 − x² ≥ 0 it joins two monomials if their product, times 1 or x², is a moment.",
  ],
  moment: [
    /\bmoment( graph|s)?\b/i,
    "The moment graph is the main graph. Its moments are the products of its edges and the squares of its nodes: an edge between y and x² gives the moment x²y.",
  ],
};

const ANY_TERM = new RegExp(
  Object.values(TERMS)
    .map(([spelling], i) => `(?<t${i}>${spelling.source})`)
    .join("|"),
  "gi",
);

/**
 * A text in which the first mention of each term asks to be explained.
 * @param {string} text
 * @param {Set<string>} [known] Terms that were marked already. Those of this text are added.
 */
export function explained(text, known = new Set()) {
  /** @type {(string | HTMLElement)[]} */
  const parts = [];
  let end = 0;
  for (const match of text.matchAll(ANY_TERM)) {
    const term = Object.keys(TERMS).find((_, i) => match.groups?.[`t${i}`]);
    if (!term || known.has(term)) continue;
    known.add(term);
    const mention = element("span", {
      className: "term",
      textContent: match[0],
      tabIndex: 0,
      ariaDescription: TERMS[term][1],
    });
    mention.dataset.term = term;
    parts.push(text.slice(end, match.index), mention);
    end = match.index + match[0].length;
  }
  return [...parts, text.slice(end)];
}

/**
 * Explains any element under the root that has a `data-term`.
 * @type {(root: HTMLElement, bubble: HTMLElement) => void}
 */
export function explainTerms(root, bubble) {
  /** @param {Event} event */
  const show = ({ target, type }) => {
    const mention = /** @type {HTMLElement | null} */ (/** @type {Element} */ (target).closest("[data-term]"));
    const isPressed = mention?.matches("button") && type === "focusin" && !mention.matches(":focus-visible");
    bubble.hidden = !mention || Boolean(isPressed);
    if (!mention) return;
    bubble.textContent = unbroken(TERMS[mention.dataset.term ?? ""][1]);
    const at = mention.getBoundingClientRect(),
      whole = root.getBoundingClientRect(),
      isLow = at.bottom + bubble.offsetHeight + 12 > Math.min(whole.bottom, innerHeight);
    bubble.style.left = `${Math.max(0, Math.min(at.left - whole.left, whole.width - bubble.offsetWidth))}px`;
    bubble.style.top = `${(isLow ? at.top - bubble.offsetHeight - 6 : at.bottom + 6) - whole.top}px`;
  };
  for (const type of ["pointerover", "focusin"]) root.addEventListener(type, show);
  for (const type of ["pointerleave", "focusout"]) root.addEventListener(type, () => (bubble.hidden = true));
}
