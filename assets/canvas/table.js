// The table of maximal cliques. Only the rows in view exist, since there can be tens of thousands.

import { element, showChildren } from "./dom.js";
import { counted } from "./words.js";

/** Rows come and go this many at a time. */
const BATCH = 16;

export class CliqueTable {
  /**
   * @param {HTMLElement} holder
   * @param {(key: string) => void} onPick
   */
  constructor(holder, onPick) {
    this.onPick = onPick;
    this.summary = element("span");
    this.body = element("div");
    this.scroller = element("div", { className: "rows", onscroll: () => this.fill() }, this.body);
    this.isReversed = false;
    const reverse = () => {
      this.isReversed = !this.isReversed;
      this.numbers.reverse();
      this.fill();
    };
    const sort = element("button", {
      textContent: "⇅",
      title: "Reverse the order",
      ariaLabel: "Reverse the order",
      onclick: reverse,
    });
    holder.replaceChildren(
      element("header", {}, this.summary, element("span", { className: "spacer" }), sort),
      this.scroller,
    );
    /** @type {number[]} */
    this.numbers = [];
    /** @type {{ scene: import("./scene.js").Scene, look: Look, rowHeight: number } | undefined} */
    this.shown = undefined;
  }

  /**
   * A selected node or edge narrows the table to the cliques that hold it.
   * @type {(scene: import("./scene.js").Scene, look: Look, within: number[], rowHeight: number) => void}
   */
  draw(scene, look, within, rowHeight) {
    const cliques = scene.cliquesAt(look.step),
      total = counted(cliques.length, "maximal clique");
    this.numbers = [...cliques.keys()].filter((number) => within.every((node) => cliques[number].includes(node)));
    if (this.isReversed) this.numbers.reverse();
    const names = within.map((node) => scene.labels[node]).join(" and ");
    this.summary.textContent = within.length ? `${this.numbers.length} of the ${total} with ${names}` : total;
    if (scene.data.variableCliques.length && !within.length)
      this.summary.textContent = `${counted(cliques.length, "clique")}: largest block, variables`;
    this.body.style.height = `${rowHeight * this.numbers.length}px`;
    const top = rowHeight * this.numbers.findIndex((number) => cliques[number] === look.clique),
      { scroller } = this;
    if (top >= 0)
      scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + rowHeight - scroller.clientHeight));
    this.shown = { scene, look, rowHeight };
    this.fill();
  }

  fill() {
    if (!this.shown) return;
    const { scene, look, rowHeight } = this.shown,
      cliques = scene.cliquesAt(look.step),
      { k } = scene.steps[look.step];
    const first = BATCH * Math.max(0, Math.floor(this.scroller.scrollTop / rowHeight / BATCH) - 1),
      hadFocus = this.body.matches(":focus-within");
    showChildren(
      this.body,
      this.numbers.slice(first, first + 4 * BATCH).map((number, i) => {
        const clique = cliques[number],
          names = clique
            .slice(0, 14)
            .map((node) => scene.labels[node])
            .join(", ");
        const opened = scene.data.variableCliques[number],
          size = opened ? `block of ${opened.largest}` : `size ${clique.length}`;
        const cells = [`${number + 1}.`, size, names].map((text) => element("span", {}, text));
        const row = element(
          "button",
          {
            value: `${k}`,
            ariaPressed: String(clique === look.clique),
            onclick: () => this.onPick(`c:${k}:${number}`),
          },
          ...cells,
        );
        Object.assign(row.style, { top: `${(first + i) * rowHeight}px`, height: `${rowHeight}px` });
        return row;
      }),
    );
    if (hadFocus)
      /** @type {HTMLElement | null} */ (this.body.querySelector("[aria-pressed=true]"))?.focus({
        preventScroll: true,
      });
  }
}
