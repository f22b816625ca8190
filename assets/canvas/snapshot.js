// Saves a figure as a PNG image.

import { element } from "./dom.js";
import { strokeStill } from "./stroking.js";

/** @type {(still: Still, font: string, name: string) => void} */
export function saveSnapshot(still, font, name) {
  const canvas = element("canvas");
  strokeStill(canvas, still, font, 2);
  canvas.toBlob((blob) => {
    const href = URL.createObjectURL(/** @type {Blob} */ (blob));
    element("a", { href, download: `${name}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  });
}
