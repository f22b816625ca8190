// The Streamlit component that shows a task for a student to do by hand (practice.js).
// The library vis-network comes through a component of its own (loader.js), which may arrive later than this one.

import { Practice } from "./practice.js";

/**
 * For each root element, its task once the library has come, and the means to remove its latest listeners.
 * @type {WeakMap<HTMLElement, { practice?: Practice, listening: AbortController }>}
 */
const practiceMounts = new WeakMap();

/**
 * Streamlit calls this whenever the component's data changes. It returns the function that removes the task.
 * @param {object} component
 * @param {ShadowRoot} component.parentElement
 * @param {Exercise} component.data
 * @param {(name: string, value: unknown) => void} component.setStateValue
 */
export default function ({ parentElement, data, setStateValue }) {
  const root = /** @type {HTMLElement} */ (parentElement.querySelector(".explorer"));
  const earlier = practiceMounts.get(root);
  earlier?.listening.abort();
  const mount = { practice: earlier?.practice, listening: new AbortController() };
  practiceMounts.set(root, mount);

  /** @param {object} message */
  const send = (message) => setStateValue("work", message);

  function showOnceLoaded() {
    if (!window.vis || !root.isConnected) return;
    mount.practice ??= new Practice(root, data, send);
    mount.practice.send = send;
    mount.practice.show(data);
  }

  /**
   * Ends a presentation on Escape. Within a lesson the mode has more words, and the lesson takes that key itself.
   * @param {KeyboardEvent} event
   */
  function leavePresentation({ key }) {
    if (key === "Escape" && data.mode === "present") mount.practice?.report({ go: "leave" });
  }

  window.addEventListener("tsp-loaded", showOnceLoaded, mount.listening);
  document.addEventListener("keydown", leavePresentation, mount.listening);
  showOnceLoaded();
  return () => {
    const latest = practiceMounts.get(root);
    latest?.listening.abort();
    latest?.practice?.destroy();
    practiceMounts.delete(root);
  };
}
