// The table of a graph's maximal cliques, in which a click on a row selects that clique.
// There can be tens of thousands of cliques, so only the rows near the visible ones exist as elements.

import { element, showChildren } from "./dom.js";
import { KIND, keyOf } from "./keys.js";
import { counted } from "./words.js";

/** Rows come and go this many at a time. So many such batches exist, starting one above the visible rows. */
const ROWS_IN_BATCH = 16;
const BATCHES_IN_TABLE = 4;
/** A row lists at most this many nodes of its clique. */
const MOST_NAMES_IN_ROW = 14;

export class CliqueTable {
  /**
   * The numbers of the listed cliques, in the order of their rows.
   * @type {number[]}
   */
  numbers = [];
  /** Whether the smallest clique is first. */
  isReversed = false;
  /** @type {{ scene: Scene, look: Look, rowHeight: number } | undefined} */
  shown;

  /**
   * @param {HTMLElement} holder
   * @param {(key: string) => void} onPick Is told the key of a clique when its row is clicked.
   */
  constructor(holder, onPick) {
    this.onPick = onPick;
    this.summary = element("span");
    this.body = element("div");
    this.scroller = element("div", { className: "rows", onscroll: () => this.fillRows() }, this.body);
    const title = "Reverse the order";
    const reverser = element("button", { textContent: "⇅", title, ariaLabel: title, onclick: () => this.reverse() });
    const header = element("header", {}, this.summary, element("span", { className: "spacer" }), reverser);
    holder.replaceChildren(header, this.scroller);
  }

  reverse() {
    this.isReversed = !this.isReversed;
    this.numbers.reverse();
    this.fillRows();
  }

  /**
   * Lists the cliques of the look's step that hold all the `required` nodes, and scrolls to the selected clique.
   * @type {(scene: Scene, look: Look, required: number[], rowHeight: number) => void}
   */
  draw(scene, look, required, rowHeight) {
    const cliques = scene.cliquesAt(look.step);
    this.numbers = [...cliques.keys()].filter((number) => required.every((node) => cliques[number].includes(node)));
    if (this.isReversed) this.numbers.reverse();
    this.summary.textContent = tableSummary(scene, cliques.length, this.numbers.length, required);
    this.body.style.height = `${rowHeight * this.numbers.length}px`;
    const selectedRow = this.numbers.findIndex((number) => cliques[number] === look.clique);
    if (selectedRow >= 0) this.scrollIntoView(rowHeight * selectedRow, rowHeight);
    this.shown = { scene, look, rowHeight };
    this.fillRows();
  }

  /**
   * Scrolls as little as is needed to show a row.
   * @type {(top: number, height: number) => void}
   */
  scrollIntoView(top, height) {
    const { scroller } = this;
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + height - scroller.clientHeight));
  }

  /** Makes the elements of the rows round the scroll position. If a row had the focus, the selected row gets it. */
  fillRows() {
    if (!this.shown) return;
    const { scene, look, rowHeight } = this.shown;
    const topBatch = Math.floor(this.scroller.scrollTop / rowHeight / ROWS_IN_BATCH);
    const first = ROWS_IN_BATCH * Math.max(0, topBatch - 1);
    const rows = this.numbers.slice(first, first + BATCHES_IN_TABLE * ROWS_IN_BATCH).map((number, i) => {
      const row = this.rowOf(scene, look, number);
      Object.assign(row.style, { top: `${(first + i) * rowHeight}px`, height: `${rowHeight}px` });
      return row;
    });
    const hadFocus = this.body.matches(":focus-within");
    showChildren(this.body, rows);
    const selected = /** @type {HTMLElement | null} */ (this.body.querySelector("[aria-pressed=true]"));
    if (hadFocus) selected?.focus({ preventScroll: true });
  }

  /**
   * Returns the row of a clique: its number, its size, and its first nodes.
   * For a clique of variables, the size is that of its largest block, once that is known.
   * @type {(scene: Scene, look: Look, number: number) => HTMLElement}
   */
  rowOf(scene, look, number) {
    const { k } = scene.steps[look.step];
    const clique = scene.cliquesAt(look.step)[number];
    const names = clique.slice(0, MOST_NAMES_IN_ROW).map((node) => scene.labels[node]);
    const blocks = scene.data.variableCliques[number];
    let size = `size ${clique.length}`;
    if (blocks) size = `block of ${blocks.largest}`;
    const cells = [`${number + 1}.`, size, names.join(", ")].map((text) => element("span", {}, text));
    // The value makes the rows of two sparse orders differ, so that they are replaced even if they look alike.
    const row = element("button", { value: `${k}`, ariaPressed: String(clique === look.clique) }, ...cells);
    row.onclick = () => this.onPick(keyOf(KIND.clique, k, number));
    return row;
  }
}

/**
 * Returns the heading of the table, such as "2 of the 5 maximal cliques with x and y".
 * @type {(scene: Scene, total: number, listed: number, required: number[]) => string}
 */
function tableSummary(scene, total, listed, required) {
  if (required.length) {
    const names = required.map((node) => scene.labels[node]).join(" and ");
    return `${listed} of the ${counted(total, "maximal clique")} with ${names}`;
  }
  if (scene.data.variableCliques.length) return `${counted(total, "clique")}: largest block, variables`;
  return counted(total, "maximal clique");
}
