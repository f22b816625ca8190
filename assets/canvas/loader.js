// Hands a large value to the canvas. Without data, it only announces the library that precedes it in the same module.

/** @param {{ data?: { name: string, id: string, json: string } }} component */
export default function ({ data }) {
  if (data) (window.tspLoaded ??= {})[data.name] = data;
  window.dispatchEvent(new Event("tsp-loaded"));
}
