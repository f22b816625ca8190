// A table in which each row is a choice. All text goes in through textContent, so it is never markup.

/** @typedef {{ key: string, hint: string, cells: string[] }} Row */

/** @param {{ parentElement: HTMLElement, data: { name: string, columns: string[], rows: Row[] }, setTriggerValue: (name: string, value: string) => void }} component */
export default function ({ parentElement, data, setTriggerValue }) {
  const table = /** @type {HTMLTableElement} */ (parentElement.querySelector("table"));
  const focused = /** @type {HTMLButtonElement | null} */ (table.querySelector(":focus"))?.value;
  table.replaceChildren();
  table.ariaLabel = data.name;
  table.createTHead().insertRow().append(...data.columns.map((textContent) => Object.assign(document.createElement("th"), { textContent, scope: "col" })));
  const body = table.createTBody();
  for (const { key, hint, cells: [first, ...others] } of data.rows) {
    const row = Object.assign(body.insertRow(), { title: hint, onclick: () => setTriggerValue("chosen", key) });
    const button = row.insertCell().appendChild(Object.assign(document.createElement("button"), { textContent: first, value: key }));
    for (const text of others) row.insertCell().textContent = text;
    if (key === focused) button.focus();
  }
}
