// The Streamlit component that shows how a solved Gram matrix splits into blocks. It has three views of that:
//   the sum        Q = Q₁ + Q₂ + …, as matrices, with a card for each block
//   the ring       the graph on the rows of Q, with its nodes round an ellipse and a polygon for each block's clique
//   the identity   f − λ as a sum of squares, with a line for each block
// One block and one cell are highlighted in all three. An element says what it belongs to by `data-block`, `data-cell`
// or `data-row`. A click is highlighted at once, and is then sent to the server, which moves the canvas's selection.

const SVG_TAGS = ["svg", "g", "polygon", "line", "rect", "text"];
const RING = { width: 240, height: 200, radiusX: 94, radiusY: 76 };
/** The lengths of an edge's dashes are multiplied by this. */
const RING_DASH_UNIT = 2.5;
/** Up to this many columns in all, each block is drawn on the whole grid of Q, where its overlaps are plain to see. */
const MOST_COLUMNS_IN_PLACE = 15;
/** Up to this many, the sum leaves room for the ring beside it. */
const MOST_COLUMNS_BESIDE_RING = 18;
/** When presenting a larger sum, only so many of its blocks are in sight at once. */
const MOST_BLOCKS_PRESENTED = 3;
/** If the name of a column has more characters than this, all such names are turned. */
const LONGEST_LEVEL_NAME = 5;
/** How far each arrow key moves in a matrix. */
const ARROWS = new Map([
  ["ArrowUp", { rows: -1, columns: 0 }],
  ["ArrowDown", { rows: 1, columns: 0 }],
  ["ArrowLeft", { rows: 0, columns: -1 }],
  ["ArrowRight", { rows: 0, columns: 1 }],
]);

/**
 * Returns a new HTML or SVG element. Text goes in as text nodes, so it is never read as markup.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function make(tag, attributes = {}, ...children) {
  let made;
  if (SVG_TAGS.includes(tag)) made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  else made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * Returns whether a cell of Q lies in a block.
 * @type {(block: SplitBlock, cell: SplitCell) => boolean}
 */
const holds = (block, cell) => block.rows.includes(cell.row) && block.rows.includes(cell.column);

/**
 * Returns the number of the cell in row a and column b, or of its mirror image, or −1 if no block holds it.
 * @type {(drawing: SplitDrawing, a: number, b: number) => number}
 */
function cellAt({ cells }, a, b) {
  return cells.findIndex(({ row, column }) => row === Math.min(a, b) && column === Math.max(a, b));
}

/**
 * Returns the choice of a block, together with the most interesting of its cells.
 * @type {(drawing: SplitDrawing, block: number) => SplitChoice}
 */
function chooseBlock({ blocks, cells }, block) {
  const own = cells.filter((cell) => holds(blocks[block], cell));
  const [mostInteresting] = own.sort((a, b) => b.interest - a.interest);
  return { block, cell: cells.indexOf(mostInteresting) };
}

/**
 * Returns the choice of a cell, together with a block that holds it. That is the preferred block if it does.
 * @type {(drawing: SplitDrawing, cell: number, preferredBlock: number) => SplitChoice}
 */
function chooseCell({ blocks, cells }, cell, preferredBlock) {
  const holder = [preferredBlock, ...blocks.keys()].find((number) => holds(blocks[number], cells[cell]));
  return { block: holder ?? preferredBlock, cell };
}

/**
 * Returns the table of Q, or of one block, on the given rows and the same columns.
 * @type {(drawing: SplitDrawing, rows: number[], block?: SplitBlock) => Element}
 */
function matrixOf(drawing, rows, block) {
  const { labels } = drawing;
  const columnNames = rows.map((row) => make("th", { scope: "col", "data-row": row }, make("span", {}, labels[row])));
  const tableRows = rows.map((row) => {
    const entries = rows.map((column) => entryOf(drawing, row, column, block));
    return make("tr", {}, make("th", { scope: "row", "data-row": row }, labels[row]), ...entries);
  });
  const hasLongNames = rows.some((row) => labels[row].length > LONGEST_LEVEL_NAME);
  const table = make("table", { role: "grid", "aria-label": block?.name ?? drawing.name });
  if (hasLongNames) table.classList.add("steep");
  table.append(make("tr", {}, make("td", { class: "corner" }), ...columnNames), ...tableRows);
  // Tab stops at one cell of each table, and the arrow keys lead on from there.
  table.querySelector("[data-cell]")?.setAttribute("tabindex", "0");
  return table;
}

/**
 * Returns one cell in the table of Q, or of a block. It is empty if no block holds it, or if this block does not.
 * @type {(drawing: SplitDrawing, row: number, column: number, block?: SplitBlock) => Element}
 */
function entryOf(drawing, row, column, block) {
  const number = cellAt(drawing, row, column);
  const cell = drawing.cells[number];
  if (!cell || (block && !holds(block, cell))) {
    return make("td", { class: "empty", tabindex: -1, "aria-label": "always 0" });
  }
  let text = cell.text;
  if (block) text = block.texts[block.rows.indexOf(row)][block.rows.indexOf(column)];
  const entry = make("td", { class: cell.parity, tabindex: -1, "data-cell": number }, text);
  entry.classList.toggle("chord", cell.is_chord);
  entry.classList.toggle("shared", cell.is_shared);
  entry.classList.toggle("zero", text === "0");
  return entry;
}

/**
 * Returns the caption of a matrix: how many of its rows are shown, or the given words if all are.
 * @type {(shownRows: number, size: number, wordsIfWhole: string) => Element}
 */
function captionOf(shownRows, size, wordsIfWhole) {
  if (shownRows < size) return make("span", {}, `${shownRows} of its ${size.toLocaleString("en")} rows`);
  return make("span", {}, wordsIfWhole);
}

/**
 * Returns the card of a block: its name, a button for its further rows if it has some, and its matrix.
 * @param {SplitDrawing} drawing
 * @param {number} number The number of the block.
 * @param {boolean} isInPlace Whether the matrix has all rows of Q, and not only the block's own.
 */
function blockCardOf(drawing, number, isInPlace) {
  const block = drawing.blocks[number];
  const caption = captionOf(block.rows.length, block.size, block.members);
  const card = make("div", { class: "card", "data-block": number });
  card.append(make("button", { class: "name" }, make("b", {}, block.name), caption));
  if (block.next_rows) card.append(make("button", { class: "turn" }, "Next rows"));
  let rows = block.rows;
  if (isInPlace) rows = [...drawing.labels.keys()];
  card.append(matrixOf(drawing, rows, block));
  return card;
}

/**
 * Returns Q = Q₁ + Q₂ + …. After the blocks comes one empty addend, in which `fold` names those that it hides.
 * @type {(drawing: SplitDrawing, isInPlace: boolean) => Element}
 */
function sumOf(drawing, isInPlace) {
  const { labels, blocks, name, size, other_blocks: otherBlocks } = drawing;
  const caption = captionOf(labels.length, size, `${size} × ${size}`);
  const heading = make("div", { class: "name" }, make("b", {}, name), caption);
  const whole = make("div", { class: "card whole" }, heading, matrixOf(drawing, [...labels.keys()]));
  /** @type {(sign: string, part: Element) => Element} */
  const addendOf = (sign, part) => make("div", { class: "addend" }, make("span", { class: "sign" }, sign), part);
  // `fold` turns the sign of the first block in sight into "=".
  const addends = blocks.map((_, number) => addendOf("+", blockCardOf(drawing, number, isInPlace)));
  addends.push(addendOf("+", make("span", { class: "others" })));
  if (otherBlocks) addends.push(addendOf("+", make("span", { class: "others" }, otherBlocks)));
  return make("div", { class: "sum" }, whole, make("div", { class: "addends" }, ...addends));
}

/**
 * Returns the position of each node on the ellipse, from its centre. A few nodes are stretched to fill the frame.
 * @type {(drawing: SplitDrawing) => Point[]}
 */
function ringPoints({ labels, ring }) {
  const angles = labels.map((_, node) => Math.PI * ((2 * ring.indexOf(node) + 1) / ring.length - 0.5));
  const reachX = Math.max(0.5, ...angles.map((angle) => Math.abs(Math.cos(angle))));
  const reachY = Math.max(0.5, ...angles.map((angle) => Math.abs(Math.sin(angle))));
  return angles.map((angle) => ({
    x: (RING.radiusX * Math.cos(angle)) / reachX,
    y: (RING.radiusY * Math.sin(angle)) / reachY,
  }));
}

/**
 * Returns the graph on the rows of Q. Its cliques and edges are SVG, and its nodes are HTML that lies over that.
 * @type {(drawing: SplitDrawing) => Element}
 */
function ringOf(drawing) {
  const { labels, ring, cells, blocks } = drawing;
  const points = ringPoints(drawing);
  const cliques = blocks.map(({ rows }, number) => {
    const corners = ring.filter((node) => rows.includes(node)).map((node) => `${points[node].x},${points[node].y}`);
    return make("polygon", { points: [...corners, corners[0]].join(" "), "data-block": number });
  });
  const edges = cells.flatMap(({ row, column, parity, dashes }, number) => {
    if (row === column) return [];
    const ends = { x1: points[row].x, y1: points[row].y, x2: points[column].x, y2: points[column].y };
    const halo = make("line", { ...ends, class: "halo" });
    const line = make("line", { ...ends, "stroke-dasharray": dashes.map((dash) => RING_DASH_UNIT * dash).join(" ") });
    return make("g", { "data-cell": number, class: parity }, halo, line);
  });
  const nodes = labels.map((label, node) => {
    const left = 50 + (100 * points[node].x) / RING.width;
    const top = 50 + (100 * points[node].y) / RING.height;
    const style = `left: ${left}%; top: ${top}%`;
    return make("span", { class: "node", "data-row": node, "data-cell": cellAt(drawing, node, node), style }, label);
  });
  const viewBox = [-RING.width / 2, -RING.height / 2, RING.width, RING.height].join(" ");
  const lines = make("svg", { viewBox }, ...cliques, ...edges);
  const description = `The graph, with the cliques ${blocks.map(({ members }) => members).join(", ")}`;
  return make("div", { class: "ring", role: "img", "aria-label": description }, lines, ...nodes);
}

/**
 * Returns the identity: its left side, a button with the squares of each block, its other terms, and the conclusion.
 * @type {(drawing: SplitDrawing) => Element}
 */
function identityOf({ blocks, left_side: leftSide, other_terms: otherTerms, conclusion }) {
  const squares = blocks.map((block, number) => {
    const sign = number === 0 ? "≈" : "+";
    const parts = [make("span", {}, sign), make("span", {}, block.squares)];
    const source = make("span", { class: "from" }, `from ${block.name}`);
    return make("button", { class: "line", "data-block": number }, ...parts, source);
  });
  const others = otherTerms.map((text) =>
    make("div", { class: "line" }, make("span", {}, "+"), make("span", {}, text)),
  );
  return make(
    "div",
    { class: "identity" },
    make("b", { class: "left" }, leftSide),
    make("div", {}, ...squares, ...others),
    make("p", { class: "conclusion" }, conclusion),
  );
}

/**
 * Returns the legend, with an entry for each kind of cell that is on the screen.
 * @type {(drawing: SplitDrawing) => Element}
 */
function legendOf({ cells, labels, caveat }) {
  const legend = make("p", { class: "legend" });
  /** @type {(className: string, text: string) => void} */
  const addEntry = (className, text) => legend.append(make("span", {}, make("i", { class: className }), text));
  if (cells.some((cell) => cell.parity === "even")) addEntry("even", "even: the product is a square");
  if (cells.some((cell) => cell.parity === "odd")) addEntry("odd", "odd");
  if (cells.some((cell) => cell.is_shared)) addEntry("shared", "in several blocks");
  if (cells.some((cell) => cell.is_chord)) addEntry("chord", "chord");
  const cellsInTriangle = (labels.length * (labels.length + 1)) / 2;
  if (cells.length < cellsInTriangle) addEntry("empty", "no edge: 0");
  legend.append(make("span", {}, caveat));
  return legend;
}

/** One such drawing on the page, with the block and the cell that are highlighted in it. */
class SplitView {
  /** @type {SplitData | undefined} */
  data;
  /** @type {SplitChoice} */
  choice = { block: 0, cell: 0 };
  /**
   * Sets a value of the component on the server.
   * @type {(name: string, value: unknown) => void}
   */
  send = () => {};

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    root.onclick = (event) => this.pick(/** @type {Element} */ (event.target));
    root.onkeydown = (event) => this.pressKey(event);
  }

  /**
   * Shows what the server has sent. The browser's own choice stays, unless the drawing or the revision is new.
   * @param {SplitData} data
   */
  update(data) {
    const isNewDrawing = this.data?.id !== data.id;
    const isNewRevision = this.data?.revision !== data.revision;
    const focused = this.root.querySelector(":focus");
    this.data = data;
    this.root.classList.toggle("present", data.isPresenting);
    if (isNewDrawing) this.build(data.drawing);
    if (isNewDrawing || isNewRevision) this.takeServerChoice(data, isNewDrawing);
    this.fold();
    if (focused && !focused.isConnected) this.restoreFocus(focused);
  }

  /**
   * Highlights the block and the cell that the server has chosen.
   * @type {(data: SplitData, isNewDrawing: boolean) => void}
   */
  takeServerChoice(data, isNewDrawing) {
    const { drawing } = data;
    const cell = data.cell ? cellAt(drawing, ...data.cell) : -1;
    // The server knows only the cell of a click, and not the block in which it was clicked, so that block must stay.
    const isOwnClick = !isNewDrawing && cell === this.choice.cell;
    if (cell < 0) this.highlight(chooseBlock(drawing, data.block));
    else if (!isOwnClick) this.highlight(chooseCell(drawing, cell, data.block));
  }

  /**
   * Moves the focus from an element that was removed: from "Next rows" to the new such button, and otherwise to the
   * name of the highlighted block.
   * @param {Element} removed
   */
  restoreFocus(removed) {
    let heir = this.root.querySelector(".card.lit button");
    if (removed.matches(".turn")) heir = this.root.querySelector(".turn") ?? heir;
    /** @type {HTMLElement} */ (heir).focus({ preventScroll: true });
  }

  /**
   * Makes all elements anew, and tells split.css how many columns the matrices have in all.
   * @param {SplitDrawing} drawing
   */
  build(drawing) {
    const { labels, blocks } = drawing;
    const isInPlace = labels.length * (blocks.length + 1) <= MOST_COLUMNS_IN_PLACE;
    // Each matrix has one more column for the names of its rows.
    let columns = labels.length + 1;
    for (const block of blocks) {
      if (isInPlace) columns += labels.length + 1;
      else columns += block.rows.length + 1;
    }
    this.root.classList.toggle("roomy", columns <= MOST_COLUMNS_BESIDE_RING);
    this.root.style.setProperty("--columns", String(columns));
    const notes = make("div", { class: "notes", "aria-live": "polite" });
    const views = [sumOf(drawing, isInPlace), ringOf(drawing), identityOf(drawing)];
    this.root.replaceChildren(make("div", { class: "parts" }, ...views, notes), legendOf(drawing));
  }

  /**
   * Highlights a block and a cell in all three views, and shows the notes on them.
   * All that belongs to the block gets the class "lit", and the cell the class "chosen".
   * @param {SplitChoice} choice
   */
  highlight(choice) {
    if (!this.data) return;
    const { blocks, cells } = this.data.drawing;
    const block = blocks[choice.block];
    const cell = cells[choice.cell];
    this.choice = choice;
    /** @type {NodeListOf<HTMLElement>} */
    const parts = this.root.querySelectorAll("[data-block], [data-cell], [data-row]");
    for (const part of parts) {
      // An attribute that the element lacks gives NaN, which matches nothing.
      const isChosenBlock = Number(part.dataset.block) === choice.block;
      const isChosenCell = Number(part.dataset.cell) === choice.cell;
      const ownCell = cells[Number(part.dataset.cell)];
      let isInBlock = block.rows.includes(Number(part.dataset.row));
      if (ownCell) isInBlock = holds(block, ownCell);
      part.classList.toggle("lit", isChosenBlock || isInBlock);
      part.classList.toggle("chosen", isChosenCell);
      if (part.matches("td")) part.ariaSelected = String(isChosenCell);
      if (part.matches(".card, .line")) {
        const button = part.querySelector("button") ?? part;
        button.ariaPressed = String(isChosenBlock);
      }
    }
    const onBlock = make("p", { class: "of-block" }, make("b", {}, block.name), ` ${block.note}`);
    const onCell = make("p", { class: "of-cell" }, make("b", {}, cell.title), ` ${cell.notes.join(" ")}`);
    this.root.querySelector(".notes")?.replaceChildren(onBlock, onCell);
  }

  /**
   * Returns the numbers of the blocks whose cards are in sight. Usually that is all of them. When a large sum is
   * presented, it is the highlighted block and the first others that add to the chosen cell.
   * @type {(data: SplitData) => number[]}
   */
  blocksInSight({ drawing, isPresenting }) {
    const { blocks, cells } = drawing;
    const all = [...blocks.keys()];
    if (!isPresenting || this.root.matches(".roomy") || blocks.length <= MOST_BLOCKS_PRESENTED) return all;
    const { block, cell } = this.choice;
    const otherHolders = all.filter((number) => number !== block && holds(blocks[number], cells[cell]));
    return [block, ...otherHolders].slice(0, MOST_BLOCKS_PRESENTED);
  }

  /** Hides the cards of the blocks that are not to be in sight, and names those blocks in one addend after the rest. */
  fold() {
    if (!this.data) return;
    const { blocks } = this.data.drawing;
    const inSight = this.blocksInSight(this.data);
    /** @type {NodeListOf<HTMLElement>} */
    const addends = this.root.querySelectorAll(".addend");
    for (const number of blocks.keys()) {
      const [sign] = addends[number].children;
      sign.textContent = number === Math.min(...inSight) ? "=" : "+";
      addends[number].hidden = !inSight.includes(number);
    }
    const hiddenNames = blocks.filter((_, number) => !inSight.includes(number)).map(({ name }) => name);
    const rest = addends[blocks.length];
    const [, words] = rest.children;
    words.textContent = hiddenNames.join(" + ");
    rest.hidden = !hiddenNames.length;
  }

  /**
   * Handles a click: highlights the cell or the block that the element belongs to, and sends it to the server.
   * @param {Element} clicked
   */
  pick(clicked) {
    if (!this.data) return;
    const { drawing } = this.data;
    const cell = clicked.closest("[data-cell]")?.getAttribute("data-cell");
    const block = clicked.closest("[data-block]")?.getAttribute("data-block");
    if (clicked.matches(".turn")) {
      this.report(drawing.blocks[Number(block)].next_rows);
    } else if (cell) {
      this.highlight(chooseCell(drawing, Number(cell), Number(block ?? this.choice.block)));
      this.fold();
      this.report(drawing.cells[this.choice.cell].target);
    } else if (block) {
      this.highlight(chooseBlock(drawing, Number(block)));
      this.fold();
      this.report(drawing.blocks[this.choice.block].target);
    }
  }

  /**
   * Asks the server to select something on the canvas. The time makes a repeated click a new message.
   * @param {SplitTarget | null} target
   */
  report(target) {
    if (target) this.send("pick", { target, at: Date.now() });
  }

  /**
   * Handles a key in a matrix. The arrow keys move from cell to cell, and Enter or Space acts as a click.
   * @param {KeyboardEvent} event
   */
  pressKey(event) {
    const cell = /** @type {Element} */ (event.target).closest("td");
    const move = ARROWS.get(event.key);
    if (!cell || !(move || event.key === "Enter" || event.key === " ")) return;
    event.preventDefault();
    event.stopPropagation();
    if (move) moveFocus(cell, move);
    else this.pick(cell);
  }
}

/**
 * Moves the focus to a neighbouring cell of a matrix, if there is one, and makes that the cell at which Tab stops.
 * @type {(cell: HTMLTableCellElement, move: { rows: number, columns: number }) => void}
 */
function moveFocus(cell, move) {
  const table = /** @type {HTMLTableElement} */ (cell.closest("table"));
  const row = /** @type {HTMLTableRowElement} */ (cell.parentElement);
  const next = table.rows[row.rowIndex + move.rows]?.cells[cell.cellIndex + move.columns];
  // The names of rows and columns have no tabindex.
  if (!next?.hasAttribute("tabindex")) return;
  table.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
  next.tabIndex = 0;
  next.focus();
}

/** @type {WeakMap<HTMLElement, SplitView>} */
const splitViews = new WeakMap();

/**
 * Streamlit calls this whenever the component's data changes.
 * @param {{ parentElement: ShadowRoot, data: SplitData, setStateValue: SplitView["send"] }} component
 */
export default function ({ parentElement, data, setStateValue }) {
  const root = /** @type {HTMLElement} */ (parentElement.querySelector(".split"));
  const view = splitViews.get(root) ?? new SplitView(root);
  splitViews.set(root, view);
  view.send = setStateValue;
  view.update(data);
}
