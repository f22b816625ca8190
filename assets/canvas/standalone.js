// Hosts the explorer in one file, with the server's answers included (figures/export/standalone.py).

import { Comparison } from "./comparison.js";
import { Explorer } from "./explorer.js";
import { Scene } from "./scene.js";

/** @typedef {{ scene: SceneData, sheets: Record<string, Sheet>, notes: Record<string, { note: Note, steps: number[] }[]>, pin: PinData | null }} IncludedGraph */

/** @type {{ graphs: Record<GraphName, IncludedGraph>, graph: GraphName, view: View }} */
const included = JSON.parse(document.getElementById("included")?.textContent ?? "");
let shownGraph = included.graphs[included.graph];

const standalone = new Explorer(/** @type {HTMLElement} */ (document.querySelector(".explorer")), {
  note: ({ select, step }) => shownGraph.notes[select]?.find(({ steps }) => steps.includes(step))?.note ?? null,
  sheet: ({ focus }) => shownGraph.sheets[focus] ?? null,
  hasGraph: (graph) => graph in included.graphs,
  openGraph: showGraph,
}, new Scene(shownGraph.scene));

/** @type {Host["openGraph"]} */
function showGraph(graph, view) {
  shownGraph = included.graphs[graph];
  standalone.scene = new Scene(shownGraph.scene);
  standalone.comparison = shownGraph.pin && new Comparison(standalone.scene, shownGraph.pin);
  /** @type {HTMLElement} */ (document.querySelector("h1")).textContent = shownGraph.scene.title;
  standalone.arrive(view);
}

standalone.$(".pin").hidden = standalone.$(".unpin").hidden = true;
showGraph(included.graph, included.view);
