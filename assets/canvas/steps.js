// The stepper, and the sentence and the buttons that go with a step.

import { element } from "./dom.js";
import { stopAt } from "./navigation.js";
import { prefersStillness } from "./player.js";
import { explained } from "./terms.js";
import { unbroken } from "./words.js";

/** @param {import("./explorer.js").Explorer} explorer */
export function renderStops(explorer) {
  // A lesson that stops before the first support extension has not told what that is.
  const isBeforeSupport = explorer.onlySteps.length > 0 && explorer.onlySteps.every((step) => step === 0 || step === 2);
  const labelOf = (/** @type {Stop} */ stop) => (isBeforeSupport ? stop.label.split(" = ")[0] : stop.label);
  const buttons = explorer.rounds.length
    ? explorer.rounds.map((label, round) =>
        element("button", { textContent: label, onclick: () => explorer.goToRound(round) }),
      )
    : explorer.stops.map((stop) =>
        element("button", { textContent: labelOf(stop), onclick: () => explorer.goTo(stop) }),
      );
  explorer.$(".stepper").replaceChildren(...buttons.flatMap((button, i) => (i ? [element("i"), button] : [button])));
}

/** @type {(explorer: import("./explorer.js").Explorer, sentence: string, bound: string) => void} */
export function renderStep(explorer, sentence, bound) {
  const { scene, view, stops, host } = explorer,
    { facts, k } = scene.steps[view.step],
    $ = explorer.$.bind(explorer);
  const stepper = $(".stepper"),
    hasEdges = scene.products[view.step].size > 0;
  const { rounds, overlay } = explorer,
    current = overlay && rounds.length ? overlay.round : stopAt(scene, stops, view.step);
  for (const [position, button] of [...stepper.querySelectorAll("button")].entries()) {
    button.ariaCurrent = position === current ? "step" : null;
    if (button.ariaCurrent) stepper.scrollLeft = button.offsetLeft + (button.offsetWidth - stepper.clientWidth) / 2;
  }
  const known = new Set();
  $(".sentence").replaceChildren(element("span", {}, ...explained(unbroken(sentence), known)));
  $(".facts").replaceChildren(...explained(bound ? `${facts} · ${bound}` : facts, known));
  $(".back").disabled = current <= 0;
  $(".forward").disabled = current >= (rounds.length || stops.length) - 1;
  const isFirstPair =
    stops[current]?.step === 0 && scene.data.kind === "terms" && scene.data.stops.every((stop) => stop.step !== 1);
  Object.assign($(".why"), { hidden: !isFirstPair, ariaPressed: String(view.step === 1) });
  $(".walk").disabled = !hasEdges;
  Object.assign($(".replay"), { disabled: !hasEdges || !view.step, hidden: prefersStillness() });
  $(".eliminations").hidden = !host.report || view.step !== scene.stepOf(k) || !scene.data.eliminations.includes(k);
}
