// Hands a scene to the canvas. Without data, it only announces the library that precedes it in the same module.

export default function ({ data }) {
  if (data) window.tspScene = data;
  window.dispatchEvent(new Event("tsp-loaded"));
}
