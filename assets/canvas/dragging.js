// Where the user has dragged nodes. It is one text in the view, so that it holds on every page and in every export:
// entries such as "1k3f9x:4:250:731", each with a picture's fingerprint, a place, and thousandths of the pane's sides.

/** Older entries are forgotten. web/state/view.py accepts no more. */
const MOST_DRAGGED = 500;

/** Tells layouts apart. A new coefficient gives a new scene with the same fingerprint. @param {Picture} picture */
export function fingerprintOf({ labels, frames }) {
  const text = JSON.stringify([labels, frames[0].points]);
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (31 * hash + text.charCodeAt(i)) >>> 0;
  return hash.toString(36);
}

/** The entries that do not start in this way. @type {(dragged: string, start: string) => string[]} */
const entriesBut = (dragged, start) => dragged.split(" ").filter((entry) => entry && !entry.startsWith(start));

/** @type {(dragged: string, fingerprint: string, place: number, to: Point, pane: Pane) => string} */
export function withDrag(dragged, fingerprint, place, { x, y }, pane) {
  const start = `${fingerprint}:${place}:`,
    entry = start + [x / pane.width, y / pane.height].map((share) => Math.round(1000 * share)).join(":");
  return [...entriesBut(dragged, start), entry].slice(-MOST_DRAGGED).join(" ");
}

/** @type {(dragged: string, fingerprint: string) => string} */
export const withoutDrags = (dragged, fingerprint) => entriesBut(dragged, `${fingerprint}:`).join(" ");

/**
 * The fit with its dragged nodes moved. Its font stays.
 * @type {(fit: Fit, fingerprint: string, dragged: string) => Fit}
 */
export function draggedFit(fit, fingerprint, dragged) {
  const points = [...fit.points];
  for (const entry of dragged.split(" ").filter((entry) => entry.startsWith(`${fingerprint}:`))) {
    const [, place, x, y] = entry.split(":").map(Number);
    if (place < points.length) points[place] = { x: (x * fit.pane.width) / 1000, y: (y * fit.pane.height) / 1000 };
  }
  return { ...fit, points };
}
