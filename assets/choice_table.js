// The Streamlit component for a table whose rows can be chosen by a click, as explorer/web/views/elements.py sends it.
// All text goes in through textContent, so it is never read as markup.

/**
 * @typedef {object} Row
 * @property {string} key What the server is told when the row is chosen.
 * @property {string} hint The row's tooltip.
 * @property {boolean} isLink Whether the row can be chosen. Its first cell is then a button.
 * @property {string[]} cells
 */
/** @typedef {{ name: string, columns: string[], rows: Row[] }} TableData */

/**
 * Replaces what a table holds by its headings and by empty rows.
 * @type {(table: HTMLTableElement, data: TableData) => void}
 */
function buildTable(table, { columns, rows }) {
  table.replaceChildren();
  const headings = table.createTHead().insertRow();
  for (const textContent of columns) {
    headings.append(Object.assign(document.createElement("th"), { textContent, scope: "col" }));
  }
  const body = table.createTBody();
  for (const { cells, isLink } of rows) {
    const row = body.insertRow();
    cells.forEach(() => row.insertCell());
    if (isLink) row.cells[0].append(document.createElement("button"));
  }
}

/**
 * Writes the texts into the cells of a row, or into their buttons. Those that are already there are left alone.
 * @type {(row: HTMLTableRowElement, texts: string[]) => void}
 */
function writeCells(row, texts) {
  for (const [column, text] of texts.entries()) {
    const holder = row.cells[column].firstElementChild ?? row.cells[column];
    if (holder.textContent !== text) holder.textContent = text;
  }
}

/**
 * Streamlit calls this whenever the component's data changes. The rows are kept if they are the same choices, since
 * numbers arrive while the user aims, and rows that were made anew would lose the click and the focus.
 * @param {object} component
 * @param {HTMLElement} component.parentElement
 * @param {TableData} component.data
 * @param {(name: string, value: string) => void} component.setTriggerValue
 */
export default function ({ parentElement, data, setTriggerValue }) {
  const table = /** @type {HTMLTableElement} */ (parentElement.querySelector("table"));
  const shape = JSON.stringify([data.columns, data.rows.map(({ key }) => key)]);
  if (table.dataset.shape !== shape) {
    table.dataset.shape = shape;
    buildTable(table, data);
  }
  table.ariaLabel = data.name;
  for (const [position, { key, hint, isLink, cells }] of data.rows.entries()) {
    const row = table.tBodies[0].rows[position];
    row.title = hint;
    row.onclick = () => {
      if (isLink) setTriggerValue("chosen", key);
    };
    writeCells(row, cells);
  }
}
