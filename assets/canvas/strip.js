// Fills the HTML elements under the graph: the legend, and the strip in which one dense block becomes many small ones.
// Under the variable graph, the strip holds the ladder instead, which compares the kinds of sparsity.

import { blockScale, blockSquares, blocksOf, blocksText } from "./blocks.js";
import { separated } from "./collections.js";
import { element, showChildren } from "./dom.js";
import { KIND, keyOf } from "./keys.js";
import { strokeStill } from "./stroking.js";
import { explained } from "./terms.js";
import { grouped } from "./words.js";

/** The samples in the legend are painted with this many pixels for each of the page's, so that they stay sharp. */
const SWATCH_DENSITY = 3;
/** Measures of the strip, in units of its font size. */
const STRIP_IN_FONTS = {
  /** The part of its width that is kept for words. */
  words: 14,
  /** The side of the largest sparse block's square. */
  largestBlock: 2,
  /** A dense square with a longer side is cut off. */
  tallestDense: 4,
  /** A narrower strip has briefer words. */
  widthForFullWords: 45,
};
/** The tooltip of each kind of sparsity in the ladder. */
const RUNG_TITLES = {
  dense: "One block on all monomials",
  terms: "Split by terms alone",
  variables: "One block for each clique of variables",
  both: "Split by variables, then by terms",
};

/**
 * Fills the legend with its entries, each a small drawing and its words. `font` is a font family.
 * @type {(holder: HTMLElement, font: string, entries: LegendEntry[]) => void}
 */
export function renderLegend(holder, font, entries) {
  const items = entries.map((entry) => {
    const swatch = element("canvas", { ariaHidden: "true" });
    strokeStill(swatch, entry, font, SWATCH_DENSITY);
    return element("span", {}, swatch, element("span", {}, ...explained(entry.text)));
  });
  holder.replaceChildren(...items);
}

/**
 * Fills the strip with the dense block, an arrow, and the blocks of the sparse order, all as squares on one scale.
 * @param {HTMLElement} holder
 * @param {Scene} scene
 * @param {Look} look
 * @param {number} fontSize
 * @param {(key: string) => void} onPick Is told the key of a block's clique when its square is clicked.
 * @param {BlockSizes[]} [beside] The blocks of another strip, which is to have the same scale.
 */
export function renderStrip(holder, scene, look, fontSize, onPick, beside = []) {
  const blocks = blocksOf(scene, look.step);
  const width = holder.clientWidth - STRIP_IN_FONTS.words * fontSize;
  const scale = blockScale([blocks, ...beside], width, STRIP_IN_FONTS.largestBlock * fontSize);
  const layout = blockSquares(blocks, width, scale);

  const denseSquare = element("b", { className: "" });
  if (layout.dense > STRIP_IN_FONTS.tallestDense * fontSize) denseSquare.className = "cut";
  Object.assign(denseSquare.style, { width: `${layout.dense}px`, maxHeight: `${layout.dense}px` });

  const isNarrow = holder.clientWidth < STRIP_IN_FONTS.widthForFullWords * fontSize;
  const words = blocksText(scene, look.step, isNarrow);
  const buttons = blockButtons(scene, look, layout, fontSize, onPick);
  const className = scene.steps[look.step].done ? "split" : "split ahead";
  showChildren(holder, [
    element("span", { className: "dense" }, ...explained(`One block\nof ${grouped(scene.nodeCount)}`)),
    denseSquare,
    element("span", {}, "→"),
    element("div", { className }, element("span", { title: words }, words), element("div", {}, ...buttons)),
  ]);
}

/**
 * Returns a square button for each block that has room, and one more, such as "+120", for all the rest.
 * @param {Scene} scene
 * @param {Look} look
 * @param {ReturnType<typeof blockSquares>} layout
 * @param {number} fontSize
 * @param {(key: string) => void} onPick
 */
function blockButtons(scene, look, { squares, end }, fontSize, onPick) {
  const { k } = scene.steps[look.step];
  const cliques = scene.cliquesAt(look.step);
  const buttons = squares.map(({ left, side, size }, number) => {
    const title = `Clique ${number + 1}: a block of size ${size}`;
    // The value makes the buttons of two sparse orders differ, so that they are replaced even if they look alike.
    const button = element("button", { title, ariaLabel: title, value: `${k}` });
    const hasRoomForSize = side > fontSize && side > 0.6 * fontSize * String(size).length;
    if (hasRoomForSize) button.textContent = String(size);
    // Tab stops only at the first.
    button.tabIndex = number === 0 ? 0 : -1;
    Object.assign(button.style, { left: `${left}px`, width: `${side}px`, height: `${side}px` });
    button.ariaPressed = String(holdsSelection(cliques[number], look));
    button.onclick = () => onPick(keyOf(KIND.clique, k, number));
    return button;
  });
  const rest = cliques.slice(squares.length);
  if (rest.length) {
    const button = element("button", { className: "tail", textContent: `+${grouped(rest.length)}` });
    button.style.left = `${end}px`;
    button.ariaPressed = String(rest.some((clique) => holdsSelection(clique, look)));
    button.onclick = () => onPick(keyOf(KIND.clique, k, squares.length));
    buttons.push(button);
  }
  return buttons;
}

/**
 * Returns whether a clique is the selected one, or holds the selected node or both ends of the selected pair.
 * @type {(clique: number[], look: Look) => boolean}
 */
function holdsSelection(clique, look) {
  if (look.clique) return clique === look.clique;
  if (!look.isSelecting || look.nodes.size > 2) return false;
  return [...look.nodes].every((node) => clique.includes(node));
}

/**
 * Fills the strip with the ladder: the size of the largest block that each kind of sparsity leaves.
 * With `onChoose`, each kind but "dense" is a button that chooses it.
 * @type {(holder: HTMLElement, ladder: Rung[], onChoose: ((kind: string) => void) | null) => void}
 */
export function renderLadder(holder, ladder, onChoose) {
  /** @type {HTMLElement[]} */
  const rungs = ladder.map(({ kind, size, isChosen }) => {
    const title = RUNG_TITLES[/** @type {keyof RUNG_TITLES} */ (kind)];
    const sizeInWords = size.replace(/≤ ?/, "at most ").replace(/≥ ?/, "at least ");
    const words = [`${kind} `, element("strong", {}, sizeInWords)];
    if (kind === "dense" || !onChoose) return element("span", { title }, ...words);
    return element("button", { title, ariaPressed: String(isChosen), onclick: () => onChoose(kind) }, ...words);
  });
  const makeDot = () => element("span", { ariaHidden: "true" }, "·");
  showChildren(holder, [element("span", {}, ...explained("Largest block:")), ...separated(rungs, makeDot)]);
}
