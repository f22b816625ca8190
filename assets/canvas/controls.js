// What the buttons, the menus and the keys do to an explorer.

import { ancestors } from "./dom.js";
import { parseKey } from "./keys.js";
import { searched } from "./navigation.js";
import { exitsOf, nextExit, nextPlace } from "./walking.js";

/** @typedef {import("./explorer.js").Explorer} Explorer */

const TAKES_KEYS =
  "textarea, select, input:not([type=checkbox]), [contenteditable], [role=slider], [role=tab], [role=radio], [role=grid], [role=combobox]";

/** @type {(explorer: Explorer, listening: AbortController) => void} */
export function wireControls(explorer, listening) {
  const { graph, matrix, player, root } = explorer;
  /** @type {Record<string, () => unknown>} */
  const clicks = {
    back: () => explorer.move(-1),
    forward: () => explorer.move(1),
    play: () => (player.isPlaying ? player.stop() : explorer.play()),
    replay: () => (explorer.change({ select: "" }), player.play(null)),
    walk: () => explorer.change({ select: `w:${explorer.view.step}:0` }),
    eliminations: () => explorer.change({ select: `x:${explorer.scene.steps[explorer.view.step].k}:0` }),
    why: () => explorer.go(1 - explorer.view.step),
    pin: () => explorer.host.signal?.("pin"),
    unpin: () => explorer.host.signal?.("unpin"),
    whole: () => explorer.goUp(),
    "previous-page": () => explorer.change({ focus: explorer.sheet?.previous }),
    "next-page": () => explorer.change({ focus: explorer.sheet?.following }),
    "as-monomials": () => explorer.change({ level: "monomials" }),
    "as-map": () => explorer.change({ level: "map" }),
    "as-tree": () =>
      explorer.change({ level: "", select: explorer.view.select.startsWith("c") ? explorer.view.select : "" }),
    closer: () => graph.zoomBy(1.5),
    farther: () => graph.zoomBy(1 / 1.5),
    fit: () => (graph.reset(), matrix.zoomBy(0)),
    enlarge: () => explorer.enlarge(!root.hasAttribute("data-full")),
    png: () => explorer.savePicture(),
    "zoom-in": () => matrix.zoomBy(2.5),
    "zoom-out": () => matrix.zoomBy(0.4),
  };
  for (const [name, onclick] of Object.entries(clicks))
    for (const button of root.querySelectorAll(`button.${name}`)) Object.assign(button, { onclick });
  const /** @type {HTMLInputElement} */ search = explorer.$(".search"),
    components = explorer.$(".components");
  explorer.$(".tint").onchange = () => explorer.change({ isTinted: explorer.$(".tint").checked }, true);
  explorer.$(".sorting").onchange = () => explorer.change({ sorting: explorer.$(".sorting").value }, true);
  components.onchange = () => explorer.change({ focus: components.value, select: "" });
  search.oninput = () => (search.ariaInvalid = null);
  search.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key !== "Enter") return;
    const select = searched(explorer.scene, search.value);
    search.ariaInvalid = String(!select);
    search.setCustomValidity(select ? "" : "This graph has no such monomial.");
    if (select) explorer.change({ select });
    else search.reportValidity();
  };
  wireWalking(explorer);
  document.addEventListener("keydown", (event) => pressKey(explorer, event), listening);
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || explorer.enlarge(false), listening);
}

/** The keys of the graph itself, while it has the focus. @param {Explorer} explorer */
function wireWalking(explorer) {
  /** The node whose edges are being gone round. */
  let from = -1;
  explorer.graph.holder.onkeydown = (event) => {
    const {
        graph,
        view: { select },
      } = explorer,
      { content } = graph,
      by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!content || event.altKey || event.ctrlKey || event.metaKey || !(by || event.key === "Enter")) return;
    event.preventDefault();
    const [kind, ...nodes] = parseKey(select),
      isAtNode = /^[nedlgh]$/.test(kind);
    if (isAtNode && !nodes.includes(from)) from = nodes[0];
    let key = select;
    if (by && event.shiftKey && isAtNode) key = nextExit(content, from, select, by) ?? select;
    else if (by) key = nextPlace(content, select, by);
    else if (nodes.length === 2 && isAtNode) key = exitsOf(content, from).get(select) ?? select;
    if (by || key !== select) explorer.change({ select: key });
    else if (select) explorer.pick(select);
    graph.reveal(content.placeOf[parseKey(key)[1]]);
  };
}

/** @type {(explorer: Explorer, event: KeyboardEvent) => void} */
function pressKey(explorer, event) {
  const { root, host } = explorer,
    target = /** @type {HTMLElement} */ (event.composedPath()[0]);
  if (!root.isConnected || ancestors(root).some((above) => above.inert)) return;
  if (event.altKey || event.ctrlKey || event.metaKey || target.closest?.(TAKES_KEYS)) return;
  if (event.key === "Escape") {
    const bubble = explorer.$(".bubble"),
      isExplaining = !bubble.hidden && target.matches?.(".term");
    bubble.hidden = true;
    if (isExplaining) return;
    if (explorer.view.select || explorer.pinned.select) explorer.change({ select: "" });
    else if (explorer.goUp()) return;
    else if (root.hasAttribute("data-full")) explorer.enlarge(false);
    else host.signal?.("escape");
  }
  const space = event.shiftKey ? -1 : 1;
  const by = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, " ": explorer.hasMode("present") ? space : 0 }[
    event.key
  ];
  // Where the canvas is only one part of a long page, the page keys scroll that.
  if (!by || (explorer.hasMode("gap") && event.key.startsWith("Page") && !explorer.hasMode("present"))) return;
  event.preventDefault();
  // Space would also press the button that has the focus, which is often the one that leaves.
  if (event.key === " " && target.matches?.("button, input")) target.blur();
  if (!explorer.move(by)) host.signal?.(by > 0 ? "next" : "previous");
}
