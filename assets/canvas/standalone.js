// Hosts the explorer in one file, with the server's answers included (figures/export/standalone.py).

import { Explorer } from "./explorer.js";
import { Scene } from "./scene.js";

/** @type {{ scene: SceneData, view: View, sheets: Record<string, Sheet>, notes: Record<string, Note> }} */
const included = JSON.parse(document.getElementById("included")?.textContent ?? "");

const standalone = new Explorer(/** @type {HTMLElement} */ (document.querySelector(".explorer")), {
  note: ({ select }) => included.notes[select] ?? null,
  sheet: ({ focus }) => included.sheets[focus] ?? null,
}, new Scene(included.scene));
standalone.view = included.view;
standalone.draw();
