// Fills the top of the canvas: the stepper, and the sentence and the buttons that go with the current step.
// The stepper is the row of buttons for the steps of the hierarchy, each of which is called a stop. After Refine, its
// buttons are the rounds of that search instead.

import { separated } from "./collections.js";
import { element } from "./dom.js";
import { stopAt } from "./navigation.js";
import { prefersStillness } from "./player.js";
import { explained } from "./terms.js";
import { unbroken } from "./words.js";

/** The steps that show the first graph G₀, its support extension, and the chordal extension of that. */
export const FIRST_GRAPH_STEP = 0;
export const FIRST_SUPPORT_STEP = 1;
const FIRST_CHORDAL_STEP = 2;

/**
 * Makes the stepper's buttons anew, with a connecting line between every two.
 * @param {Explorer} explorer
 */
export function renderStops(explorer) {
  let buttons = roundButtons(explorer);
  if (!buttons.length) buttons = stopButtons(explorer);
  explorer.$(".stepper").replaceChildren(...separated(buttons, () => element("i")));
}

/** @type {(explorer: Explorer) => HTMLElement[]} */
function roundButtons(explorer) {
  return explorer.rounds.map((label, round) => element("button", { onclick: () => explorer.goToRound(round) }, label));
}

/** @type {(explorer: Explorer) => HTMLElement[]} */
function stopButtons(explorer) {
  const { onlySteps, stops } = explorer;
  // A lesson with only these steps has not told what support extension is, so its labels end before the "=".
  const isBeforeSupport =
    onlySteps.length > 0 && onlySteps.every((step) => step === FIRST_GRAPH_STEP || step === FIRST_CHORDAL_STEP);
  return stops.map((stop) => {
    let label = stop.label;
    if (isBeforeSupport) label = stop.label.split(" = ")[0];
    return element("button", { onclick: () => explorer.goTo(stop) }, label);
  });
}

/**
 * Shows the current step: marks its stop, writes its sentence and its counts, and enables the buttons that apply.
 * @param {Explorer} explorer
 * @param {string} sentence
 * @param {string} bound The words for the bound, which follow the counts, or "".
 */
export function renderStep(explorer, sentence, bound) {
  const { scene, view, stops, rounds, overlay } = explorer;
  let current = stopAt(scene, stops, view.step);
  if (overlay && rounds.length) current = overlay.round;
  markCurrentStop(explorer.$(".stepper"), current);

  const { facts } = scene.steps[view.step];
  let factsAndBound = facts;
  if (bound) factsAndBound += ` · ${bound}`;
  const explainedTerms = new Set();
  explorer.$(".sentence").replaceChildren(element("span", {}, ...explained(unbroken(sentence), explainedTerms)));
  explorer.$(".facts").replaceChildren(...explained(factsAndBound, explainedTerms));

  const stopCount = rounds.length || stops.length;
  explorer.$(".back").disabled = current <= 0;
  explorer.$(".forward").disabled = current >= stopCount - 1;
  renderStepButtons(explorer, stops[current]);
}

/**
 * Marks the stepper's button at a position as the current one, and scrolls it to the middle.
 * @type {(stepper: HTMLElement, current: number) => void}
 */
function markCurrentStop(stepper, current) {
  for (const [position, button] of stepper.querySelectorAll("button").entries()) {
    button.ariaCurrent = position === current ? "step" : null;
    if (position === current) stepper.scrollLeft = button.offsetLeft + (button.offsetWidth - stepper.clientWidth) / 2;
  }
}

/**
 * Shows, hides or disables the buttons beside the sentence: "Why equal?", "Show me", the replay and "Eliminations".
 * @type {(explorer: Explorer, currentStop: Stop | undefined) => void}
 */
function renderStepButtons(explorer, currentStop) {
  const { scene, view, host } = explorer;
  // A first support extension that changes nothing has no stop of its own. "Why equal?" leads to it.
  const skipsFirstSupport = scene.data.stops.every((stop) => stop.step !== FIRST_SUPPORT_STEP);
  const offersWhy = currentStop?.step === FIRST_GRAPH_STEP && scene.data.kind === "terms" && skipsFirstSupport;
  explorer.$(".why").hidden = !offersWhy;
  explorer.$(".why").ariaPressed = String(view.step === FIRST_SUPPORT_STEP);

  const addsEdges = scene.products[view.step].size > 0;
  explorer.$(".walk").disabled = !addsEdges;
  explorer.$(".replay").disabled = !addsEdges || view.step === FIRST_GRAPH_STEP;
  explorer.$(".replay").hidden = prefersStillness();

  const { k } = scene.steps[view.step];
  const hasServer = Boolean(host.report);
  const offersEliminations = hasServer && view.step === scene.stepOf(k) && scene.data.eliminations.includes(k);
  explorer.$(".eliminations").hidden = !offersEliminations;
}
