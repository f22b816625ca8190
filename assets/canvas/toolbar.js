// Keeps the captions, buttons and menus round the graph in line with what it shows. controls.js says what they do.
// A sheet holds the pictures of the whole graph or of one opened part. A picture is at one of two levels: it shows
// single monomials, or the map, which has a disc for each sign type.

import { KIND, hasKind, keyOf } from "./keys.js";

/** @type {Level[]} */
const LEVELS = ["monomials", "map"];

/**
 * Fills the menus and the search field with what suits the explorer's graph.
 * @param {Explorer} explorer
 */
export function renderMenus(explorer) {
  const { scene } = explorer;
  const sizes = scene.data.components;
  const options = sizes.map((size, i) => new Option(`Component ${i + 1} (${size})`, keyOf(KIND.component, i)));
  const components = explorer.$(".components");
  components.replaceChildren(new Option("Component…", ""), ...options);
  components.disabled = !sizes.length || sizes[0] === scene.nodeCount;
  const [byDegree, bySignType] = explorer.$(".sorting").options;
  bySignType.hidden = scene.isOfVariables;
  if (scene.isOfVariables) {
    byDegree.text = "Matrix by name";
    explorer.$(".search").placeholder = "Find x, or x, y";
  } else {
    byDegree.text = "Matrix by degree";
    explorer.$(".search").placeholder = "Find x^2, or x, y";
  }
}

/**
 * Writes the graph's caption, and sets the buttons beside it: the way back, the pages of a part, and the levels.
 * @param {Explorer} explorer
 * @param {Picture | null} picture The shown picture. It may still be that of an earlier part or level.
 */
export function renderToolbar(explorer, picture) {
  const { view, sheet, root, host } = explorer;
  const isWaiting = !picture || sheet?.focus !== view.focus || Boolean(view.level && view.level !== picture.level);
  const caption = isWaiting ? "Laying out…" : picture.caption;
  explorer.redrawIfChanged("caption", [caption], () => {
    Object.assign(explorer.$(".caption"), { textContent: caption, title: caption });
  });
  root.toggleAttribute("data-waiting", isWaiting);
  root.toggleAttribute("data-blank", !picture);

  const back = explorer.$(".whole");
  back.hidden = !view.focus && !explorer.stopAbove;
  back.textContent = view.focus ? "← Back" : "← Variables";
  back.classList.toggle("closes", Boolean(view.focus));
  explorer.$(".components").value = hasKind(view.focus, KIND.component) ? view.focus : "";

  explorer.$(".pages").hidden = !sheet?.previous && !sheet?.following;
  explorer.$(".previous-page").disabled = !sheet?.previous || !explorer.canOpen(sheet.previous);
  explorer.$(".next-page").disabled = !sheet?.following || !explorer.canOpen(sheet.following);

  const hasServer = Boolean(host.report);
  for (const level of LEVELS) {
    const button = explorer.$(`.as-${level}`);
    button.ariaPressed = String(picture?.level === level);
    button.disabled = !hasServer && !sheet?.pictures[level];
  }
}

/**
 * Sets the switch between the variable graph and its clique tree, which is hidden where there is no tree.
 * @type {(explorer: Explorer, hasTree: boolean, showsTree: boolean) => void}
 */
export function renderTreeSwitch(explorer, hasTree, showsTree) {
  explorer.$(".tree-switch").hidden = !hasTree;
  explorer.$(".tree-switch .as-monomials").ariaPressed = String(!showsTree);
  explorer.$(".as-tree").ariaPressed = String(showsTree);
}
