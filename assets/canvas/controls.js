// Connects the canvas's buttons, menus and keys to the explorer (explorer.js), which holds the view and redraws it.
// The elements are those of canvas.html, and are found by their classes.

import { ancestors, hasModifier } from "./dom.js";
import { KIND, hasKind, keyOf, namesNodes, parseKey } from "./keys.js";
import { searched } from "./navigation.js";
import { FIRST_GRAPH_STEP, FIRST_SUPPORT_STEP } from "./steps.js";
import { exitsOf, nextExit, nextPlace } from "./walking.js";

/** Elements that use the arrow keys themselves. While one has the focus, the canvas leaves all keys alone. */
const TAKES_KEYS =
  "textarea, select, input:not([type=checkbox]), [contenteditable], " +
  "[role=slider], [role=tab], [role=radio], [role=grid], [role=combobox]";
/** The factors by which one click zooms. */
const GRAPH_ZOOM_STEP = 1.5;
const MATRIX_ZOOM_STEP = 2.5;
/**
 * The keys that go through the steps, with their directions.
 * @type {Record<string, number | undefined>}
 */
const STEP_DIRECTIONS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
/**
 * The keys that go through the nodes, or with Shift through the edges of a node, with their directions.
 * @type {Record<string, number | undefined>}
 */
const WALK_DIRECTIONS = { ArrowDown: 1, ArrowUp: -1 };

/**
 * Connects all controls. The listeners on the document last until `listening` is aborted.
 * @type {(explorer: Explorer, listening: AbortController) => void}
 */
export function wireControls(explorer, listening) {
  const actions = { ...stepActions(explorer), ...pictureActions(explorer) };
  for (const [className, onclick] of Object.entries(actions)) {
    for (const button of explorer.root.querySelectorAll(`button.${className}`)) Object.assign(button, { onclick });
  }
  wireMenus(explorer);
  wireSearch(explorer);
  wireWalking(explorer);
  function followFullScreen() {
    if (!document.fullscreenElement) explorer.enlarge(false);
  }
  document.addEventListener("keydown", (event) => pressKey(explorer, event), listening);
  document.addEventListener("fullscreenchange", followFullScreen, listening);
}

/**
 * Returns what each button above the graph does, by the button's class.
 * @type {(explorer: Explorer) => Record<string, () => unknown>}
 */
function stepActions(explorer) {
  const { player } = explorer;
  return {
    back: () => explorer.move(-1),
    forward: () => explorer.move(1),
    play() {
      if (player.isPlaying) player.stop();
      else explorer.play();
    },
    replay() {
      explorer.change({ select: "" });
      player.play(null);
    },
    walk: () => explorer.change({ select: keyOf(KIND.product, explorer.view.step, 0) }),
    eliminations() {
      const { k } = explorer.scene.steps[explorer.view.step];
      explorer.change({ select: keyOf(KIND.elimination, k, 0) });
    },
    why() {
      if (explorer.view.step === FIRST_GRAPH_STEP) explorer.go(FIRST_SUPPORT_STEP);
      else explorer.go(FIRST_GRAPH_STEP);
    },
    pin: () => explorer.host.signal?.("pin"),
    unpin: () => explorer.host.signal?.("unpin"),
  };
}

/**
 * Returns what each button on the graph and the matrix does, by the button's class.
 * @type {(explorer: Explorer) => Record<string, () => unknown>}
 */
function pictureActions(explorer) {
  const { graph, matrix, root } = explorer;
  return {
    whole: () => explorer.goUp(),
    "previous-page": () => explorer.change({ focus: explorer.sheet?.previous }),
    "next-page": () => explorer.change({ focus: explorer.sheet?.following }),
    "as-monomials": () => explorer.change({ level: "monomials" }),
    "as-map": () => explorer.change({ level: "map" }),
    "as-tree"() {
      // The clique tree can show no selection but a clique.
      const { select } = explorer.view;
      if (hasKind(select, KIND.clique)) explorer.change({ level: "", select });
      else explorer.change({ level: "", select: "" });
    },
    closer: () => graph.zoomBy(GRAPH_ZOOM_STEP),
    farther: () => graph.zoomBy(1 / GRAPH_ZOOM_STEP),
    fit() {
      graph.reset();
      matrix.zoomBy(0);
    },
    enlarge: () => explorer.enlarge(!root.hasAttribute("data-full")),
    png: () => explorer.savePicture(),
    "zoom-in": () => matrix.zoomBy(MATRIX_ZOOM_STEP),
    "zoom-out": () => matrix.zoomBy(1 / MATRIX_ZOOM_STEP),
  };
}

/**
 * Connects the box that tints sign types, the menu that sorts the matrix, and the menu that opens a component.
 * @param {Explorer} explorer
 */
function wireMenus(explorer) {
  const tint = explorer.$(".tint");
  const sorting = explorer.$(".sorting");
  const components = explorer.$(".components");
  tint.onchange = () => explorer.change({ isTinted: tint.checked }, { keepsPlaying: true });
  sorting.onchange = () => explorer.change({ sorting: sorting.value }, { keepsPlaying: true });
  components.onchange = () => explorer.change({ focus: components.value, select: "" });
}

/**
 * Connects the search field, in which Enter selects the typed monomial or pair, or says that there is none.
 * @param {Explorer} explorer
 */
function wireSearch(explorer) {
  /** @type {HTMLInputElement} */
  const field = explorer.$(".search");
  field.oninput = () => {
    field.ariaInvalid = null;
  };
  field.onkeydown = (event) => {
    event.stopPropagation();
    if (event.key !== "Enter") return;
    const select = searched(explorer.scene, field.value);
    field.ariaInvalid = String(!select);
    if (select) {
      field.setCustomValidity("");
      explorer.change({ select });
    } else {
      field.setCustomValidity("This graph has no such monomial.");
      field.reportValidity();
    }
  };
}

/**
 * Connects the keys that work while the graph has the focus. Up and Down go through the nodes, and with Shift round the
 * edges of one node. Enter follows a selected edge to its other end, and otherwise acts as a click on the selection.
 * @param {Explorer} explorer
 */
function wireWalking(explorer) {
  const { graph } = explorer;
  /** The node whose edges are being gone round. */
  let from = -1;
  graph.holder.onkeydown = (event) => {
    const { content } = graph;
    const { select } = explorer.view;
    const by = WALK_DIRECTIONS[event.key];
    if (!content || hasModifier(event) || !(by || event.key === "Enter")) return;
    event.preventDefault();
    const [kind, ...nodes] = parseKey(select);
    const isAtNodes = namesNodes(kind);
    if (isAtNodes && !nodes.includes(from)) from = nodes[0];

    let next = select;
    if (by && event.shiftKey && isAtNodes) next = nextExit(content, from, select, by) ?? select;
    else if (by) next = nextPlace(content, select, by);
    else if (isAtNodes && nodes.length === 2) next = exitsOf(content, from).get(select) ?? select;

    if (by || next !== select) explorer.change({ select: next });
    else if (select) explorer.pick(select);
    const [, firstNode] = parseKey(next);
    graph.reveal(content.placeOf[firstNode]);
  };
}

/**
 * Handles a key that was pressed anywhere on the page: Escape, or one that goes through the steps.
 * Past the first or the last step, the page is asked to go on, as a lesson does to its next page.
 * @type {(explorer: Explorer, event: KeyboardEvent) => void}
 */
function pressKey(explorer, event) {
  const { root, host } = explorer;
  const target = /** @type {HTMLElement} */ (event.composedPath()[0]);
  const isOutOfUse = !root.isConnected || ancestors(root).some((holder) => holder.inert);
  if (isOutOfUse || hasModifier(event) || target.closest?.(TAKES_KEYS)) return;
  if (event.key === "Escape") {
    pressEscape(explorer, target);
    return;
  }
  const by = stepDirection(explorer, event);
  if (!by) return;
  event.preventDefault();
  // Space would also press the button that has the focus, which is often the one that leaves the presentation.
  if (event.key === " " && target.matches?.("button, input")) target.blur();
  if (explorer.move(by)) return;
  host.signal?.(by > 0 ? "next" : "previous");
}

/**
 * Returns 1 if a key goes to the next step, −1 if it goes to the previous one, and 0 if it does neither.
 * @type {(explorer: Explorer, event: KeyboardEvent) => number}
 */
function stepDirection(explorer, { key, shiftKey }) {
  const isPresenting = explorer.hasMode("present");
  if (key === " " && isPresenting) return shiftKey ? -1 : 1;
  // Where the canvas is only one part of a long page, Page Up and Page Down scroll that page.
  if (key.startsWith("Page") && explorer.hasMode("gap") && !isPresenting) return 0;
  return STEP_DIRECTIONS[key] ?? 0;
}

/**
 * Closes the innermost thing that is open: a term's explanation, the selection, an opened part or clique, or the full
 * screen. If nothing is, the page is told, so that it can end a presentation.
 * @type {(explorer: Explorer, focused: HTMLElement) => void}
 */
function pressEscape(explorer, focused) {
  const bubble = explorer.$(".bubble");
  const isExplaining = !bubble.hidden && focused.matches?.(".term");
  bubble.hidden = true;
  if (isExplaining) return;
  if (explorer.view.select || explorer.pinned.select) {
    explorer.change({ select: "" });
    return;
  }
  if (explorer.goUp()) return;
  if (explorer.root.hasAttribute("data-full")) explorer.enlarge(false);
  else explorer.host.signal?.("escape");
}
