// Draws all parts of the canvas from the state of its explorer (explorer.js): the stepper, the graph, the strip of
// blocks, the matrix, the table of cliques and the inspector. This runs often, so a part is left alone while what it
// is drawn from stays the same.
// A picture is a layout of the graph, and a look says which nodes and edges are shown and highlighted. A comparison has
// two looks, that of the pinned graph and then that of the current one.

import { blocksOf } from "./blocks.js";
import { cliqueTreeOf, prefersTree } from "./clique_tree.js";
import { CURRENT_SIDE, PINNED_SIDE, otherSide } from "./comparison.js";
import { withOverlay } from "./conflicts.js";
import { pageOffset } from "./dom.js";
import { contentOf, isLegible } from "./figure.js";
import { pictureFor } from "./fitting.js";
import { renderInspector } from "./inspector.js";
import { legendEntries } from "./legend.js";
import { lookAt } from "./look.js";
import { sortingOf } from "./matrix_grid.js";
import { nodesOf } from "./navigation.js";
import { pageThemeOf } from "./page_theme.js";
import { renderStep, renderStops } from "./steps.js";
import { renderLadder, renderLegend, renderStrip } from "./strip.js";
import { explained } from "./terms.js";
import { renderMenus, renderToolbar, renderTreeSwitch } from "./toolbar.js";

/** The font size in the strip of blocks is at least this. */
const LEAST_STRIP_FONT = 13;
/** The classes of all controls in the matrix's header. */
const MATRIX_CONTROLS = ["sorting", "zoom-in", "zoom-out"];
/** The selectors of the panel and the strip on each side of a comparison. */
const SIDE_SELECTORS = [
  { panel: ".pinned-panel", strip: ".pinned-strip" },
  { panel: ".graph-panel", strip: ".strip" },
];
const NO_NOTE_IN_FILE = "This file holds no explanation for this at this step. The app has one.";

/**
 * Brings every part of the canvas up to date.
 * @param {Explorer} explorer
 */
export function renderExplorer(explorer) {
  const { scene, view, root, host, comparison } = explorer;
  const theme = pageThemeOf(root, scene.style);
  view.step = Math.min(view.step, scene.steps.length - 1);
  explorer.redrawIfChanged("sheet", [scene, comparison], () => {
    explorer.sheet = null;
    explorer.pinned.select = "";
  });
  const stepperInputs = [scene, root.className, String(explorer.onlySteps), String(explorer.rounds)];
  explorer.redrawIfChanged("scene", stepperInputs, () => {
    explorer.player.stop();
    renderStops(explorer);
    renderMenus(explorer);
  });
  arrangePanels(explorer);

  const note = host.note(view);
  // The last picture stays up until that of a newly opened part has come.
  explorer.sheet = host.sheet(view) ?? explorer.sheet;
  const { overlay, ladder, pinned, graph } = explorer;
  const values = JSON.stringify([theme, graph.pane, view, note, overlay, ladder, pinned.select, comparison?.outcomes]);
  explorer.redrawIfChanged("picture", [scene, comparison, explorer.sheet, values], () => {
    renderPanels(explorer, theme, note);
  });

  const { sentence, bound } = explorer;
  explorer.redrawIfChanged("step", [...stepperInputs, view.step, sentence, bound], () => {
    renderStep(explorer, sentence, bound);
  });
  root.inert = false;
}

/**
 * Sets the attributes by which canvas.css arranges the panels, and hides the parts that the page does not want.
 * @param {Explorer} explorer
 */
function arrangePanels(explorer) {
  const { scene, view, root, leftOut } = explorer;
  const top = pageOffset(root);
  explorer.redrawIfChanged("top", [top], () => root.style.setProperty("--top", `${top}px`));
  root.dataset.kind = scene.data.kind;
  root.toggleAttribute("data-pinned", Boolean(explorer.comparison));
  root.toggleAttribute("data-selecting", Boolean(view.select));
  const hasTable = explorer.hasMode("cliques") || (scene.isOfVariables && scene.steps[view.step].done);
  root.toggleAttribute("data-table", hasTable);
  explorer.$(".bar").hidden = explorer.onlySteps.length === 1 && !explorer.rounds.length;
  explorer.redrawIfChanged("left out", [String(leftOut)], () => {
    const rules = leftOut.map((name) => `.explorer .${CSS.escape(name)} { display: none !important; }`);
    explorer.$("style").textContent = rules.join("\n");
    explorer.$(".matrix-panel header").hidden = MATRIX_CONTROLS.every((name) => leftOut.includes(name));
  });
}

/**
 * Draws all that depends on the step and the selection, except the stepper, and chooses the sentence above it.
 * @type {(explorer: Explorer, theme: Theme, note: Note | null) => void}
 */
function renderPanels(explorer, theme, note) {
  const { scene, view, sheet, host, comparison, overlay } = explorer;
  const step = scene.steps[view.step];
  const looks = looksOf(explorer, note);
  const look = looks[looks.length - 1];
  const { picture, tree } = choosePicture(explorer, look, theme);
  const level = picture?.level ?? "monomials";
  const sorting = sortingOf(scene, view.sorting);
  explorer.sentence = comparison?.describe(looks) ?? (overlay?.sentence || step.sentence);

  renderToolbar(explorer, picture);
  renderTreeSwitch(explorer, Boolean(tree), picture === tree);
  explorer.$(".tint").checked = view.isTinted;
  explorer.$(".sorting").value = sorting;
  if (picture && sheet?.focus === view.focus) {
    const isLevelFixed = view.level || sheet.usual;
    if (isLevelFixed) host.fitted?.("");
    else host.fitted?.(level);
  }
  if (picture) renderGraphs(explorer, picture, looks, theme);
  renderBlocks(explorer, looks, Math.max(LEAST_STRIP_FONT, theme.smallest));
  explorer.$(".graph").ariaLabel = `${picture?.caption ?? "The graph"}. ${step.facts}`;
  explorer.matrix.draw(scene, look, theme, sorting);
  if (explorer.root.hasAttribute("data-table")) {
    // A selected node or pair narrows the table to the cliques that hold it.
    const required = look.clique ? [] : nodesOf(scene, view.select);
    explorer.table.draw(scene, look, required, 2 * theme.smallest + 2);
  }
  explorer.redrawIfChanged("inspector", [scene, level, JSON.stringify([view.select, view.focus, note])], () => {
    renderInspector(explorer.$(".inspector"), scene, view.select, level, note, inspectorActions(explorer));
  });
}

/**
 * Returns the look of each graph on the screen.
 * @type {(explorer: Explorer, note: Note | null) => Look[]}
 */
function looksOf({ scene, view, comparison, pinned, overlay }, note) {
  if (comparison) return comparison.looksAt(view, note, pinned.select);
  return [withOverlay(lookAt(scene, view.step, view.select, note), scene, overlay)];
}

/**
 * Returns the `picture` to show, or null while no layout has come.
 * It also returns the picture of the clique `tree` if there is one, whether or not that is the one to show.
 * @type {(explorer: Explorer, look: Look, theme: Theme) => { picture: Picture | null, tree: Picture | null }}
 */
function choosePicture({ scene, view, sheet, graph, ruler, comparison }, look, theme) {
  if (!sheet) return { picture: null, tree: null };
  /** @type {(monomials: Picture) => boolean} */
  const fits = (monomials) => isLegible(monomials, scene.style, graph.pane, ruler, theme.smallest);
  const picture = pictureFor(sheet, view.level, fits);
  if (!picture || comparison) return { picture, tree: null };
  const tree = cliqueTreeOf(scene, picture, view);
  if (tree && prefersTree(view, look)) return { picture: tree, tree };
  return { picture, tree };
}

/**
 * Draws the graph, the pinned graph if there is one, and their common legend.
 * @type {(explorer: Explorer, picture: Picture, looks: Look[], theme: Theme) => void}
 */
function renderGraphs(explorer, picture, looks, theme) {
  const { scene, view, comparison } = explorer;
  const scenes = comparison?.scenes ?? [scene];
  const pictures = comparison?.picturesOf(picture) ?? [picture];
  const contents = pictures.map((own, side) => contentOf(scenes[side], own, looks[side], theme, view.isTinted));
  // The pinned graph is painted whenever the current one is.
  explorer.pinned.content = undefined;
  if (comparison) explorer.pinned.content = contents[PINNED_SIDE];
  explorer.graph.draw(contents[contents.length - 1], view.dragged);
  const hasMatrix = explorer.matrix.canvas.clientWidth > 0;
  const entries = legendEntries(explorer.figures, hasMatrix);
  explorer.redrawIfChanged("legend", [JSON.stringify(entries)], () => {
    renderLegend(explorer.$(".legend"), scene.style.font, entries);
  });
}

/**
 * Fills the strip under each graph. A graph of monomials has its blocks there. The variable graph has the ladder of the
 * kinds of sparsity, or else a sentence on its cliques.
 * @type {(explorer: Explorer, looks: Look[], fontSize: number) => void}
 */
function renderBlocks(explorer, looks, fontSize) {
  const { scene, comparison, ladder } = explorer;
  const strip = explorer.$(".strip");
  if (comparison) {
    for (const side of [PINNED_SIDE, CURRENT_SIDE]) renderComparedSide(explorer, comparison, side, looks, fontSize);
  } else if (!scene.isOfVariables) {
    renderStrip(strip, scene, looks[0], fontSize, (key) => explorer.pick(key));
  } else if (!ladder.length) {
    strip.replaceChildren(scene.describeCliques());
  } else if (explorer.hasMode("lesson")) {
    renderLadder(strip, ladder, null);
  } else {
    renderLadder(strip, ladder, (kind) => explorer.host.signal?.(kind));
  }
}

/**
 * Fills what surrounds one graph of a comparison: its heading, its strip, and the line on its bound.
 * @param {Explorer} explorer
 * @param {import("./comparison.js").Comparison} comparison
 * @param {number} side
 * @param {Look[]} looks
 * @param {number} fontSize
 */
function renderComparedSide(explorer, comparison, side, looks, fontSize) {
  const scene = comparison.scenes[side];
  const look = looks[side];
  const panel = explorer.$(SIDE_SELECTORS[side].panel);
  const strip = explorer.$(SIDE_SELECTORS[side].strip);
  /** @param {string} key */
  function pick(key) {
    if (side === PINNED_SIDE) explorer.pickPinned(key);
    else explorer.pick(key);
  }
  const otherBlocks = blocksOf(comparison.scenes[otherSide(side)], looks[otherSide(side)].step);
  if (scene.isOfVariables) strip.replaceChildren(scene.describeCliques());
  else renderStrip(strip, scene, look, fontSize, pick, [otherBlocks]);
  const heading = `${comparison.names[side]} · ${scene.steps[look.step].label}`;
  Object.assign(panel.querySelector(".name"), { textContent: heading, title: heading });
  panel.querySelector(".outcome").replaceChildren(...explained(comparison.outcomeOf(side, look)));
}

/**
 * Returns what the buttons in the inspector can do.
 * @type {(explorer: Explorer) => import("./inspector.js").Actions}
 */
function inspectorActions(explorer) {
  const { scene, view, host } = explorer;
  return {
    jump: (target) => explorer.jump(target),
    canReach({ graph, focus }) {
      if (focus) return focus !== view.focus && explorer.canOpen(focus);
      return host.hasGraph(graph ?? scene.data.graph);
    },
    edit: host.edit,
    signal: host.signal,
    waiting: host.report ? "…" : NO_NOTE_IN_FILE,
  };
}
