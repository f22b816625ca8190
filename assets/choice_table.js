// A table in which rows are choices. All text goes in through textContent, so it is never markup.

/** @typedef {{ key: string, hint: string, isLink: boolean, cells: string[] }} Row */

/** @param {{ parentElement: HTMLElement, data: { name: string, columns: string[], rows: Row[] }, setTriggerValue: (name: string, value: string) => void }} component */
export default function ({ parentElement, data, setTriggerValue }) {
  const table = /** @type {HTMLTableElement} */ (parentElement.querySelector("table"));
  const shape = JSON.stringify([data.columns, data.rows.map(({ key }) => key)]);
  // Numbers arrive while the user aims. Rows that were made anew would lose the click and the focus.
  if (table.dataset.shape !== shape) {
    table.replaceChildren();
    table.dataset.shape = shape;
    table
      .createTHead()
      .insertRow()
      .append(
        ...data.columns.map((textContent) =>
          Object.assign(document.createElement("th"), { textContent, scope: "col" }),
        ),
      );
    const body = table.createTBody();
    for (const { cells, isLink } of data.rows) {
      const row = body.insertRow();
      const [first] = cells.map(() => row.insertCell());
      if (isLink) first.append(document.createElement("button"));
    }
  }
  table.ariaLabel = data.name;
  data.rows.forEach(({ key, hint, isLink, cells }, position) => {
    const row = Object.assign(table.tBodies[0].rows[position], {
      title: hint,
      onclick: () => isLink && setTriggerValue("chosen", key),
    });
    cells.forEach((text, column) => {
      const holder = row.cells[column].firstElementChild ?? row.cells[column];
      if (holder.textContent !== text) holder.textContent = text;
    });
  });
}
