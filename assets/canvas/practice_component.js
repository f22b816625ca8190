// Hosts a task by hand as a Streamlit component. The library comes through a component of its own (loader.js).

import { Practice } from "./practice.js";

/** @type {WeakMap<HTMLElement, { practice?: Practice, listening: AbortController }>} */
const hosted = new WeakMap();

/**
 * @param {object} component
 * @param {ShadowRoot} component.parentElement
 * @param {Exercise} component.data
 * @param {(name: string, value: unknown) => void} component.setStateValue
 */
export default function ({ parentElement, data, setStateValue }) {
  const root = /** @type {HTMLElement} */ (parentElement.querySelector(".explorer")),
    before = hosted.get(root);
  before?.listening.abort();
  const own = { practice: before?.practice, listening: new AbortController() };
  hosted.set(root, own);
  /** @param {object} message */
  const send = (message) => setStateValue("work", message);
  function show() {
    if (!window.vis || !root.isConnected) return;
    own.practice ??= new Practice(root, data, send);
    own.practice.send = send;
    own.practice.show(data);
  }
  /** A lesson takes that key itself. @param {KeyboardEvent} event */
  function leavePresentation({ key }) {
    if (key === "Escape" && data.mode === "present") own.practice?.report({ go: "leave" });
  }
  window.addEventListener("tsp-loaded", show, own.listening);
  document.addEventListener("keydown", leavePresentation, own.listening);
  show();
  return () => {
    const latest = hosted.get(root);
    latest?.listening.abort();
    latest?.practice?.destroy();
    hosted.delete(root);
  };
}
