// What stands under the graph: the legend, and the strip in which one large block becomes many small ones.

import { blockScale, blockSquares, blocksOf, blocksText } from "./blocks.js";
import { element, showChildren } from "./dom.js";
import { strokeStill } from "./stroking.js";
import { explained } from "./terms.js";
import { grouped } from "./words.js";

/** @type {(holder: HTMLElement, font: string, entries: import("./legend.js").Entry[]) => void} */
export function renderLegend(holder, font, entries) {
  holder.replaceChildren(
    ...entries.map((entry) => {
      const swatch = element("canvas", { ariaHidden: "true" });
      strokeStill(swatch, entry, font, 3);
      return element("span", {}, swatch, element("span", {}, ...explained(entry.text)));
    }),
  );
}

/**
 * Each square selects its clique.
 * @param {HTMLElement} holder
 * @param {import("./scene.js").Scene} scene
 * @param {Look} look
 * @param {number} fontSize
 * @param {(key: string) => void} onPick
 * @param {ReturnType<typeof blocksOf>[]} [beside] Those of another strip, which is on the same scale.
 */
export function renderStrip(holder, scene, look, fontSize, onPick, beside = []) {
  const { k, done } = scene.steps[look.step],
    cliques = scene.cliquesAt(look.step),
    blocks = blocksOf(scene, look.step),
    { sizes } = blocks;
  const width = holder.clientWidth - 14 * fontSize;
  const { dense, squares, end } = blockSquares(blocks, width, blockScale([blocks, ...beside], width, 2 * fontSize));
  const holds = look.isSelecting && !look.clique && look.nodes.size <= 2 ? [...look.nodes] : null;
  /** @param {number[]} clique */
  const isLit = (clique) => clique === look.clique || Boolean(holds?.every((node) => clique.includes(node)));
  const buttons = squares.map(({ left, side, size }, number) => {
    const title = `Clique ${number + 1}: a block of size ${size}`,
      fits = side > fontSize && side > 0.6 * fontSize * String(size).length;
    const square = element("button", {
      title,
      ariaLabel: title,
      value: `${k}`,
      textContent: fits ? String(size) : "",
      tabIndex: number ? -1 : 0,
    });
    Object.assign(square.style, { left: `${left}px`, width: `${side}px`, height: `${side}px` });
    return Object.assign(square, {
      ariaPressed: String(isLit(cliques[number])),
      onclick: () => onPick(`c:${k}:${number}`),
    });
  });
  if (squares.length < sizes.length) {
    const rest = element("button", { className: "tail", textContent: `+${grouped(sizes.length - squares.length)}` });
    rest.style.left = `${end}px`;
    buttons.push(
      Object.assign(rest, {
        ariaPressed: String(cliques.slice(squares.length).some(isLit)),
        onclick: () => onPick(`c:${k}:${squares.length}`),
      }),
    );
  }
  const whole = element("b", { className: dense > 4 * fontSize ? "cut" : "" });
  Object.assign(whole.style, { width: `${dense}px`, maxHeight: `${dense}px` });
  const words = blocksText(scene, look.step, holder.clientWidth < 45 * fontSize);
  showChildren(holder, [
    element("span", { className: "dense" }, ...explained(`One block\nof ${grouped(scene.size)}`)),
    whole,
    element("span", {}, "→"),
    element(
      "div",
      { className: done ? "split" : "split ahead" },
      element("span", { title: words }, words),
      element("div", {}, ...buttons),
    ),
  ]);
}

const RUNGS = {
  dense: "One block on all monomials",
  terms: "Split by terms alone",
  variables: "One block for each clique of variables",
  both: "Split by variables, then by terms",
};

/**
 * Under the variable graph: the largest block that each kind of sparsity leaves. A click chooses it.
 * @type {(holder: HTMLElement, ladder: Rung[], onChoose: ((kind: string) => void) | null) => void}
 */
export function renderLadder(holder, ladder, onChoose) {
  const rungs = ladder.flatMap(({ kind, size, isChosen }, position) => {
    const title = RUNGS[/** @type {keyof RUNGS} */ (kind)],
      words = [`${kind} `, element("strong", {}, size.replace(/≤ ?/, "at most ").replace(/≥ ?/, "at least "))];
    const rung =
      kind === "dense" || !onChoose
        ? element("span", { title }, ...words)
        : element("button", { title, ariaPressed: String(isChosen), onclick: () => onChoose(kind) }, ...words);
    return position ? [element("span", { ariaHidden: "true" }, "·"), rung] : [rung];
  });
  showChildren(holder, [element("span", {}, ...explained("Largest block:")), ...rungs]);
}
