// Hosts the explorer in one file, with the server's answers included (figures/export/standalone.py).

import { Comparison } from "./comparison.js";
import { Explorer } from "./explorer.js";
import { Scene } from "./scene.js";

/** @typedef {{ scene: SceneData, sheets: Record<string, Sheet>, notes: Record<string, { note: Note, steps: number[] }[]>, pin: PinData | null }} IncludedGraph */

/** @type {{ graphs: Record<GraphName, IncludedGraph>, graph: GraphName, view: View }} */
const included = JSON.parse(document.getElementById("included")?.textContent ?? "");
let shownGraph = included.graphs[included.graph];

const standalone = new Explorer(
  /** @type {HTMLElement} */ (document.querySelector(".explorer")),
  {
    note: includedNote,
    sheet: ({ focus }) => shownGraph.sheets[focus] ?? null,
    hasGraph: (graph) => graph in included.graphs,
    openGraph: showGraph,
  },
  new Scene(shownGraph.scene),
);

/** A large graph has answers for only some steps. At any other, the last of them is given, with its step. @type {Host["note"]} */
function includedNote({ select, step }) {
  const answers = shownGraph.notes[select] ?? [];
  const own = answers.find(({ steps }) => steps.includes(step));
  if (own || !answers.length) return own?.note ?? null;
  const { note, steps } = answers[answers.length - 1];
  const remark = `This file has the answer only as it is at ${shownGraph.scene.steps[steps[steps.length - 1]].label}:`;
  return { ...note, lines: [{ parts: [remark], depth: 0 }, ...(note.lines ?? [])] };
}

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
