// Records where the user has dragged nodes. The record is one text in the view, so that it holds on every page and in
// every export. It has entries such as "1k3f9x:4:250:731", with spaces between them. An entry gives the fingerprint of
// a layout, the number of a drawn node (its place), and that node's x and y in thousandths of the pane's sides.

/** Only this many entries are kept, the latest. explorer/web/state/view.py accepts no more. */
const MOST_DRAGGED = 500;
const PARTS_OF_A_SIDE = 1000;

/**
 * Returns a short hash of a picture's labels and positions, which tells layouts apart.
 * When only a coefficient of the problem changes, the fingerprint stays, and so do the dragged nodes.
 * @type {(picture: Picture) => string}
 */
export function fingerprintOf({ labels, frames }) {
  const text = JSON.stringify([labels, frames[0].points]);
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (31 * hash + text.charCodeAt(i)) >>> 0;
  return hash.toString(36);
}

/**
 * Returns the entries of a record, except those that start with the prefix.
 * @type {(dragged: string, prefix: string) => string[]}
 */
const entriesExcept = (dragged, prefix) => dragged.split(" ").filter((entry) => entry && !entry.startsWith(prefix));

/**
 * Returns the record with a new position for one node.
 * @type {(dragged: string, fingerprint: string, place: number, to: Point, pane: Pane) => string}
 */
export function withDrag(dragged, fingerprint, place, to, pane) {
  const prefix = `${fingerprint}:${place}:`;
  const x = Math.round(PARTS_OF_A_SIDE * (to.x / pane.width));
  const y = Math.round(PARTS_OF_A_SIDE * (to.y / pane.height));
  return [...entriesExcept(dragged, prefix), `${prefix}${x}:${y}`].slice(-MOST_DRAGGED).join(" ");
}

/**
 * Returns the record without the entries of one layout.
 * @type {(dragged: string, fingerprint: string) => string}
 */
export const withoutDrags = (dragged, fingerprint) => entriesExcept(dragged, `${fingerprint}:`).join(" ");

/**
 * Returns a layout in a pane (a fit) with its dragged nodes at their recorded positions. Its font size stays.
 * @type {(fit: Fit, fingerprint: string, dragged: string) => Fit}
 */
export function draggedFit(fit, fingerprint, dragged) {
  const { width, height } = fit.pane;
  const points = [...fit.points];
  for (const entry of dragged.split(" ")) {
    if (!entry.startsWith(`${fingerprint}:`)) continue;
    const [place, x, y] = entry.split(":").slice(1).map(Number);
    if (place < points.length) points[place] = { x: (x * width) / PARTS_OF_A_SIDE, y: (y * height) / PARTS_OF_A_SIDE };
  }
  return { ...fit, points };
}
