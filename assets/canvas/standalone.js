// Runs the canvas in an exported HTML file, where there is no server. The file includes the answers that the server
// would give, as explorer/figures/export/standalone.py has written them.

import { Comparison } from "./comparison.js";
import { Explorer } from "./explorer.js";
import { Scene } from "./scene.js";

/**
 * @typedef {object} IncludedGraph
 * @property {SceneData} scene The graph through all its steps.
 * @property {Record<string, Sheet>} sheets The layouts of the whole graph and of its parts, by the key of the part.
 * @property {Record<string, { note: Note, steps: number[] }[]>} notes The explanations of each selection, by its key,
 *   each with the steps at which it holds.
 * @property {PinData | null} pin The graph that it is compared with.
 */

/**
 * All graphs in the file, and the graph and the view that it opens with.
 * @type {{ graphs: Record<GraphName, IncludedGraph>, graph: GraphName, view: View }}
 */
const included = JSON.parse(document.getElementById("included")?.textContent ?? "");
let shownGraph = included.graphs[included.graph];

/** @type {Host} */
const fileHost = {
  note: includedNote,
  sheet: ({ focus }) => shownGraph.sheets[focus] ?? null,
  hasGraph: (graph) => graph in included.graphs,
  openGraph: showGraph,
};
const fileRoot = /** @type {HTMLElement} */ (document.querySelector(".explorer"));
const standalone = new Explorer(fileRoot, fileHost, new Scene(shownGraph.scene));

/**
 * Returns the explanation of the view's selection, or null if the file has none.
 * A large graph has explanations for only some steps. At any other, the last one is given, with a line on its step.
 * @type {Host["note"]}
 */
function includedNote({ select, step }) {
  const answers = shownGraph.notes[select] ?? [];
  if (!answers.length) return null;
  const own = answers.find(({ steps }) => steps.includes(step));
  if (own) return own.note;
  const { note, steps } = answers[answers.length - 1];
  const { label } = shownGraph.scene.steps[steps[steps.length - 1]];
  const remark = { parts: [`This file has the answer only as it is at ${label}:`], depth: 0 };
  return { ...note, lines: [remark, ...(note.lines ?? [])] };
}

/**
 * Shows one of the included graphs, with its title, in this view.
 * @type {Host["openGraph"]}
 */
function showGraph(graph, view) {
  shownGraph = included.graphs[graph];
  standalone.scene = new Scene(shownGraph.scene);
  standalone.comparison = shownGraph.pin && new Comparison(standalone.scene, shownGraph.pin);
  /** @type {HTMLElement} */ (document.querySelector("h1")).textContent = shownGraph.scene.title;
  standalone.arrive(view);
}

// Pinning needs a server.
standalone.$(".pin").hidden = true;
standalone.$(".unpin").hidden = true;
showGraph(included.graph, included.view);
