// Draws Q = Q₁ + Q₂ + …, the cliques and the squares, with one block and one cell lit in all of them.
// It lights a click at once, and then tells the server, which moves the canvas's selection.

const SVG_TAGS = ["svg", "g", "polygon", "line", "rect", "text"];
const RING = { width: 240, height: 200, radiusX: 94, radiusY: 76 };
/** Up to this many columns in all, each block is drawn on the whole grid of Q, where its overlaps are plain to see. */
const MOST_COLUMNS_IN_PLACE = 15;
const MOST_COLUMNS_BESIDE_RING = 18;
/** When presenting a sum too large to stand beside the ring, only so many of its blocks are in sight at once. */
const MOST_BLOCKS_PRESENTED = 3;
const ARROWS = new Map([
  ["ArrowUp", [-1, 0]],
  ["ArrowDown", [1, 0]],
  ["ArrowLeft", [0, -1]],
  ["ArrowRight", [0, 1]],
]);

/**
 * Text goes in as text nodes, so it is never markup.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function make(tag, attributes = {}, ...children) {
  const made = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @type {(block: SplitBlock, cell: SplitCell) => boolean} */
const holds = (block, cell) => block.rows.includes(cell.row) && block.rows.includes(cell.column);

/** @type {(drawing: SplitDrawing, a: number, b: number) => number} */
const cellAt = ({ cells }, a, b) =>
  cells.findIndex(({ row, column }) => row === Math.min(a, b) && column === Math.max(a, b));

/** The block with the cell of it that shows the most. @type {(drawing: SplitDrawing, block: number) => SplitChoice} */
function withBlock({ blocks, cells }, block) {
  const own = cells.filter((cell) => holds(blocks[block], cell));
  return { block, cell: cells.indexOf(own.reduce((best, cell) => (cell.interest > best.interest ? cell : best))) };
}

/** The cell with a block that holds it, the given one if it can. @type {(drawing: SplitDrawing, cell: number, block: number) => SplitChoice} */
function withCell({ blocks, cells }, cell, block) {
  const holder = [block, ...blocks.keys()].find((number) => holds(blocks[number], cells[cell]));
  return { block: holder ?? block, cell };
}

/**
 * Q, or one block on the given rows.
 * @param {SplitDrawing} drawing
 * @param {number[]} rows
 * @param {number} [number] The block's.
 */
function matrixOf(drawing, rows, number) {
  const { labels, cells, blocks } = drawing,
    block = number === undefined ? undefined : blocks[number];
  /** @type {(a: number, b: number) => Element} */
  const entry = (a, b) => {
    const at = cellAt(drawing, a, b),
      cell = cells[at];
    if (!cell || (block && !holds(block, cell)))
      return make("td", { class: "empty", tabindex: -1, "aria-label": "always 0" });
    const text = block ? block.texts[block.rows.indexOf(a)][block.rows.indexOf(b)] : cell.text;
    const kinds = [cell.parity, cell.is_chord && "chord", cell.is_shared && "shared", text === "0" && "zero"];
    return make("td", { class: kinds.filter(Boolean).join(" "), tabindex: -1, "data-cell": at }, text);
  };
  const isSteep = rows.some((row) => labels[row].length > 5);
  const table = make(
    "table",
    { role: "grid", class: isSteep ? "steep" : "", "aria-label": block?.name ?? drawing.name },
    make(
      "tr",
      {},
      make("td", { class: "corner" }),
      ...rows.map((row) => make("th", { scope: "col", "data-row": row }, make("span", {}, labels[row]))),
    ),
    ...rows.map((a) =>
      make("tr", {}, make("th", { scope: "row", "data-row": a }, labels[a]), ...rows.map((b) => entry(a, b))),
    ),
  );
  table.querySelector("[data-cell]")?.setAttribute("tabindex", "0");
  return table;
}

/** @type {(drawing: SplitDrawing, isInPlace: boolean) => Element} */
function sumOf(drawing, isInPlace) {
  const { labels, blocks, name, size, other_blocks: others } = drawing,
    all = [...labels.keys()];
  /** @type {(shown: number, size: number, whole: string) => Element} */
  const caption = (shown, size, whole) =>
    make("span", {}, shown < size ? `${shown} of its ${size.toLocaleString("en")} rows` : whole);
  /** @type {(sign: string, part: Element) => Element} */
  const addend = (sign, part) => make("div", { class: "addend" }, make("span", { class: "sign" }, sign), part);
  const cards = blocks.map((block, number) =>
    make(
      "div",
      { class: "card", "data-block": number },
      make(
        "button",
        { class: "name" },
        make("b", {}, block.name),
        caption(block.rows.length, block.size, block.members),
      ),
      ...(block.next_rows ? [make("button", { class: "turn" }, "Next rows")] : []),
      matrixOf(drawing, isInPlace ? all : block.rows, number),
    ),
  );
  const whole = make(
    "div",
    { class: "card whole" },
    make("div", { class: "name" }, make("b", {}, name), caption(all.length, size, `${size} × ${size}`)),
    matrixOf(drawing, all),
  );
  return make(
    "div",
    { class: "sum" },
    whole,
    make(
      "div",
      { class: "addends" },
      ...cards.map((card, number) => addend(number ? "+" : "=", card)),
      addend("+", make("span", { class: "others" })),
      ...(others ? [addend("+", make("span", { class: "others" }, others))] : []),
    ),
  );
}

/** The graph on the rows of Q, with its nodes round an ellipse. @param {SplitDrawing} drawing */
function ringOf({ labels, ring, cells, blocks }) {
  const angles = labels.map((_, node) => Math.PI * ((2 * ring.indexOf(node) + 1) / ring.length - 0.5));
  // A few nodes are stretched to fill the frame.
  const [reachX, reachY] = [Math.cos, Math.sin].map((part) =>
    Math.max(0.5, ...angles.map((angle) => Math.abs(part(angle)))),
  );
  const points = angles.map((angle) => [
    (RING.radiusX * Math.cos(angle)) / reachX,
    (RING.radiusY * Math.sin(angle)) / reachY,
  ]);
  const hulls = blocks.map(({ rows }, number) => {
    const corners = ring.filter((node) => rows.includes(node)).map((node) => points[node]);
    return make("polygon", { points: [...corners, corners[0]].join(" "), "data-block": number });
  });
  const lines = cells.flatMap(({ row, column, parity, dashes }, at) => {
    const [[x1, y1], [x2, y2]] = [points[row], points[column]];
    if (row === column) return [];
    return make(
      "g",
      { "data-cell": at, class: parity },
      make("line", { x1, y1, x2, y2, class: "halo" }),
      make("line", { x1, y1, x2, y2, "stroke-dasharray": dashes.map((dash) => 2.5 * dash).join(" ") }),
    );
  });
  const nodes = labels.map((label, node) =>
    make(
      "span",
      {
        class: "node",
        "data-row": node,
        "data-cell": cells.findIndex(({ row, column }) => row === node && column === node),
        style: `left: ${50 + (100 * points[node][0]) / RING.width}%; top: ${50 + (100 * points[node][1]) / RING.height}%`,
      },
      label,
    ),
  );
  const viewBox = [-RING.width / 2, -RING.height / 2, RING.width, RING.height].join(" ");
  const words = `The graph, with the cliques ${blocks.map(({ members }) => members).join(", ")}`;
  return make(
    "div",
    { class: "ring", role: "img", "aria-label": words },
    make("svg", { viewBox }, ...hulls, ...lines),
    ...nodes,
  );
}

/** @param {SplitDrawing} drawing */
function identityOf({ blocks, left_side: left, other_terms: others, conclusion }) {
  return make(
    "div",
    { class: "identity" },
    make("b", { class: "left" }, left),
    make(
      "div",
      {},
      ...blocks.map((block, number) =>
        make(
          "button",
          { class: "line", "data-block": number },
          make("span", {}, number ? "+" : "≈"),
          make("span", {}, block.squares),
          make("span", { class: "from" }, `from ${block.name}`),
        ),
      ),
      ...others.map((text) => make("div", { class: "line" }, make("span", {}, "+"), make("span", {}, text))),
    ),
    make("p", { class: "conclusion" }, conclusion),
  );
}

/** Only what is on the screen. @param {SplitDrawing} drawing */
function legendOf({ cells, labels, caveat }) {
  /** @type {[boolean, string, string][]} */
  const entries = [
    [cells.some(({ parity }) => parity === "even"), "even", "even: the product is a square"],
    [cells.some(({ parity }) => parity === "odd"), "odd", "odd"],
    [cells.some((cell) => cell.is_shared), "shared", "in several blocks"],
    [cells.some((cell) => cell.is_chord), "chord", "chord"],
    [2 * cells.length < labels.length * (labels.length + 1), "empty", "no edge: 0"],
  ];
  return make(
    "p",
    { class: "legend" },
    ...entries
      .filter(([isThere]) => isThere)
      .map(([, kind, text]) => make("span", {}, make("i", { class: kind }), text)),
    make("span", {}, caveat),
  );
}

class SplitView {
  /** @type {SplitData | undefined} */ data;
  choice = { block: 0, cell: 0 };
  /** @type {(name: string, value: unknown) => void} */ send = () => {};

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    root.onclick = (event) => this.pick(/** @type {Element} */ (event.target));
    root.onkeydown = (event) => this.press(event);
  }

  /** @param {SplitData} data */
  update(data) {
    const { drawing } = data,
      last = this.data,
      focused = this.root.querySelector(":focus");
    this.data = data;
    this.root.classList.toggle("present", data.isPresenting);
    if (last?.id === data.id && last.revision === data.revision) return this.fold();
    if (last?.id !== data.id) this.build(drawing);
    const cell = data.cell ? cellAt(drawing, ...data.cell) : -1;
    // The server knows only the cell of a click, and not the block in which it was clicked.
    if (cell < 0) this.light(withBlock(drawing, data.block));
    else if (last?.id !== data.id || cell !== this.choice.cell) this.light(withCell(drawing, cell, data.block));
    this.fold();
    if (focused && !focused.isConnected) {
      const heir =
        (focused.matches(".turn") && this.root.querySelector(".turn")) || this.root.querySelector(".card.lit button");
      /** @type {HTMLElement} */ (heir).focus({ preventScroll: true });
    }
  }

  /** @param {SplitDrawing} drawing */
  build(drawing) {
    const { labels, blocks } = drawing,
      isInPlace = labels.length * (blocks.length + 1) <= MOST_COLUMNS_IN_PLACE;
    const columns = blocks.reduce((sum, { rows }) => sum + (isInPlace ? labels : rows).length + 1, labels.length + 1);
    this.root.classList.toggle("roomy", columns <= MOST_COLUMNS_BESIDE_RING);
    this.root.style.setProperty("--columns", String(columns));
    const notes = make("div", { class: "notes", "aria-live": "polite" });
    this.root.replaceChildren(
      make("div", { class: "parts" }, sumOf(drawing, isInPlace), ringOf(drawing), identityOf(drawing), notes),
      legendOf(drawing),
    );
  }

  /** @param {SplitChoice} choice */
  light(choice) {
    if (!this.data) return;
    const { blocks, cells } = this.data.drawing,
      block = blocks[choice.block],
      cell = cells[choice.cell];
    this.choice = choice;
    for (const part of /** @type {NodeListOf<HTMLElement>} */ (
      this.root.querySelectorAll("[data-block], [data-cell], [data-row]")
    )) {
      const [ownBlock, ownCell, ownRow] = ["block", "cell", "row"].map((name) => Number(part.dataset[name] ?? NaN));
      const isInBlock = cells[ownCell] ? holds(block, cells[ownCell]) : block.rows.includes(ownRow);
      part.classList.toggle("lit", ownBlock === choice.block || isInBlock);
      part.classList.toggle("chosen", ownCell === choice.cell);
      if (part.matches("td")) part.ariaSelected = String(ownCell === choice.cell);
      if (part.matches(".card, .line"))
        (part.querySelector("button") ?? part).ariaPressed = String(ownBlock === choice.block);
    }
    this.root
      .querySelector(".notes")
      ?.replaceChildren(
        make("p", { class: "of-block" }, make("b", {}, block.name), ` ${block.note}`),
        make("p", { class: "of-cell" }, make("b", {}, cell.title), ` ${cell.notes.join(" ")}`),
      );
  }

  /** When presenting a large sum, keeps the lit block and those that add to the chosen cell, and counts the rest. */
  fold() {
    if (!this.data) return;
    const { blocks, cells } = this.data.drawing,
      { block, cell } = this.choice;
    let shown = [...blocks.keys()];
    if (this.data.isPresenting && !this.root.matches(".roomy") && blocks.length > MOST_BLOCKS_PRESENTED) {
      const holders = shown.filter((number) => number !== block && holds(blocks[number], cells[cell]));
      shown = [block, ...holders].slice(0, MOST_BLOCKS_PRESENTED);
    }
    const addends = /** @type {NodeListOf<HTMLElement>} */ (this.root.querySelectorAll(".addend")),
      folded = blocks.filter((_, number) => !shown.includes(number));
    for (const number of blocks.keys()) {
      addends[number].hidden = !shown.includes(number);
      addends[number].children[0].textContent = number === Math.min(...shown) ? "=" : "+";
    }
    addends[blocks.length].hidden = !folded.length;
    addends[blocks.length].children[1].textContent = folded.map(({ name }) => name).join(" + ");
  }

  /** @param {Element} clicked */
  pick(clicked) {
    if (!this.data) return;
    const { drawing } = this.data,
      [cell, block] = ["cell", "block"].map((name) => clicked.closest(`[data-${name}]`)?.getAttribute(`data-${name}`));
    if (clicked.matches(".turn"))
      return this.send("pick", { target: drawing.blocks[Number(block)].next_rows, at: Date.now() });
    if (cell) this.light(withCell(drawing, Number(cell), Number(block ?? this.choice.block)));
    else if (block) this.light(withBlock(drawing, Number(block)));
    else return;
    this.fold();
    const { target } = cell ? drawing.cells[this.choice.cell] : drawing.blocks[this.choice.block];
    if (target) this.send("pick", { target, at: Date.now() });
  }

  /** In a matrix the arrow keys move from cell to cell, and Enter or Space selects. @param {KeyboardEvent} event */
  press(event) {
    const cell = /** @type {Element} */ (event.target).closest("td"),
      table = cell?.closest("table"),
      by = ARROWS.get(event.key);
    if (!cell || !table || !(by || event.key === "Enter" || event.key === " ")) return;
    event.preventDefault();
    event.stopPropagation();
    if (!by) return this.pick(cell);
    const next =
      table.rows[/** @type {HTMLTableRowElement} */ (cell.parentElement).rowIndex + by[0]]?.cells[
        cell.cellIndex + by[1]
      ];
    if (!next?.hasAttribute("tabindex")) return;
    table.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    next.tabIndex = 0;
    next.focus();
  }
}

/** @type {WeakMap<HTMLElement, SplitView>} */
const splitViews = new WeakMap();

/** @param {{ parentElement: ShadowRoot, data: SplitData, setStateValue: SplitView["send"] }} component */
export default function ({ parentElement, data, setStateValue }) {
  const root = /** @type {HTMLElement} */ (parentElement.querySelector(".split"));
  const view = splitViews.get(root) ?? new SplitView(root);
  splitViews.set(root, view);
  view.send = setStateValue;
  view.update(data);
}
