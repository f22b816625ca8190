// The strip under the graph: one large block becomes many small ones. Each square selects its clique.

import { blockSquares, sizesText } from "./blocks.js";
import { counted, element } from "./dom.js";

/**
 * @param {HTMLElement} holder
 * @param {import("./scene.js").Scene} scene
 * @param {Look} look
 * @param {number} fontSize
 * @param {(key: string) => void} onPick
 */
export function renderStrip(holder, scene, look, fontSize, onPick) {
  const { k, done } = scene.steps[look.step], cliques = scene.cliquesAt(look.step), sizes = cliques.map(({ length }) => length);
  const { dense, squares, end } = blockSquares(scene.size, sizes, holder.clientWidth - 14 * fontSize, 2 * fontSize);
  const holds = look.isSelecting && !look.clique && look.nodes.size <= 2 ? [...look.nodes] : null;
  /** @param {number[]} clique */
  const isLit = (clique) => clique === look.clique || Boolean(holds?.every((node) => clique.includes(node)));
  const buttons = squares.map(({ left, side, size }, number) => {
    const title = `Clique ${number + 1}: a block of size ${size}`, fits = side > fontSize && side > 0.6 * fontSize * String(size).length;
    const square = element("button", { title, ariaLabel: title, textContent: fits ? String(size) : "", tabIndex: number ? -1 : 0 });
    Object.assign(square.style, { left: `${left}px`, width: `${side}px`, height: `${side}px` });
    return Object.assign(square, { ariaPressed: String(isLit(cliques[number])), onclick: () => onPick(`c:${k}:${number}`) });
  });
  if (squares.length < sizes.length) {
    const rest = element("button", { className: "tail", textContent: `+${(sizes.length - squares.length).toLocaleString("en")}` });
    rest.style.left = `${end}px`;
    buttons.push(Object.assign(rest, { ariaPressed: String(cliques.slice(squares.length).some(isLit)), onclick: () => onPick(`c:${k}:${squares.length}`) }));
  }
  const whole = element("b", { className: dense > 4 * fontSize ? "cut" : "" });
  Object.assign(whole.style, { width: `${dense}px`, maxHeight: `${dense}px` });
  const words = `${done ? "At" : "Coming at"} k = ${k}: ${counted(sizes.length, "block")} ${sizesText(sizes)}`;
  holder.replaceChildren(
    element("span", { className: "dense" }, `One block of ${scene.size.toLocaleString("en")}`), whole, element("span", {}, "→"),
    element("div", { className: done ? "split" : "split ahead" }, element("span", { title: words }, words), element("div", {}, ...buttons)),
  );
}

const RUNGS = {
  dense: "One block on all monomials",
  terms: "Split by terms alone",
  variables: "One block for each clique of variables",
  both: "Split by variables, then by terms",
};

/**
 * Under the variable graph: the largest block that each kind of sparsity leaves. A click chooses it.
 * @type {(holder: HTMLElement, ladder: Rung[], onChoose: (kind: string) => void) => void}
 */
export function renderLadder(holder, ladder, onChoose) {
  const rungs = ladder.flatMap(({ kind, size, isChosen }, position) => {
    const title = RUNGS[/** @type {keyof RUNGS} */ (kind)], words = [`${kind} `, element("strong", {}, size)];
    const rung = kind === "dense"
      ? element("span", { title }, ...words)
      : element("button", { title, ariaPressed: String(isChosen), onclick: () => onChoose(kind) }, ...words);
    return position ? [element("span", { ariaHidden: "true" }, "→"), rung] : [rung];
  });
  holder.replaceChildren(...(ladder.length ? [element("span", {}, "Largest block:"), ...rungs] : []));
}
