// A Streamlit component that hands one large value, such as a graph, to the canvas (component.js).
// Streamlit sends all of a component's data again whenever any of it changes, so each large value has its own loader.
// One loader has no data. Its module starts with the library vis-network, and it only announces that this has come.

/**
 * Stores the value in `window.tspLoaded` under its name, and announces it with the event "tsp-loaded".
 * @param {{ data?: { name: string, id: string, json: string } }} component
 */
export default function ({ data }) {
  if (data) {
    window.tspLoaded ??= {};
    window.tspLoaded[data.name] = data;
  }
  window.dispatchEvent(new Event("tsp-loaded"));
}
