// A Streamlit component that hands one large value, such as a graph, to the canvas (component.js).
// Streamlit sends all of a component's data again whenever any of it changes, so each large value has its own loader.
// One loader has no data. Its module starts with the library vis-network, and it only announces that this has come.

/**
 * Stores the value in `window.tspLoaded` under its name, and announces it with the event "tsp-loaded".
 * @param {{ data?: { name: string, id: string, json: string, visit: string, serial: number } }} component
 */
export default function ({ data }) {
  if (data) {
    window.tspLoaded ??= {};
    const known = window.tspLoaded[data.name];
    // While this script loads, the data of several runs can come in any order.
    if (known?.visit === data.visit && known.serial > data.serial) return;
    window.tspLoaded[data.name] = data;
  }
  window.dispatchEvent(new Event("tsp-loaded"));
}
