// Hosts the explorer as a Streamlit component. The library and the scene come through components of their own
// (loader.js), so that a click does not send them again.

const mounted = new WeakMap();

export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".explorer");
  if (!mounted.has(root)) mounted.set(root, {});
  const state = Object.assign(mounted.get(root), { data, setStateValue });

  const host = {
    // A note for the same selection at another step stays up until the right one comes, so nothing flashes.
    note: (view) => (state.shown.select === view.select ? state.shown.note : null),
    report(view, isUrgent) {
      clearTimeout(state.timer);
      // The whole view is sent, never a difference: Streamlit merges messages that come quickly.
      const message = { ...view, revision: state.shown.revision, at: Date.now() };
      state.timer = setTimeout(() => state.setStateValue("view", message), isUrgent ? 0 : 120);
    },
    // Requests ride on the view, since a trigger of their own is lost when a view follows it closely.
    signal: (signal) => host.report({ ...state.explorer.view, signal }, true),
    edit: data.editable ? (edit) => host.report({ ...state.explorer.view, edit }, true) : null,
  };

  state.update ??= () => {
    const { data } = state, loaded = window.tspScene;
    if (!window.vis || !root.isConnected || loaded?.id !== data.scene) return;
    state.explorer ??= new Explorer(root, host);
    if (state.shown?.scene !== data.scene) state.scene = new Scene(JSON.parse(loaded.json));
    // The browser's view is the newer one, unless the server has changed it on purpose.
    if (state.shown?.revision !== data.revision || state.shown?.scene !== data.scene) {
      clearTimeout(state.timer);
      state.explorer.view = { step: data.step, select: data.select, focus: data.part.focus };
    }
    state.shown = data;
    root.className = `explorer ${data.mode}`;
    root.dataset.scene = data.scene;
    state.explorer.bounds = data.bounds;
    state.explorer.show(state.scene, data.part);
  };
  window.addEventListener("tsp-loaded", state.update);
  state.update();

  return () => {
    window.removeEventListener("tsp-loaded", state.update);
    clearTimeout(state.timer);
    state.explorer?.destroy();
    mounted.delete(root);
  };
}
