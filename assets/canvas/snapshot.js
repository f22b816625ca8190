// Saves a drawing as a PNG image, by way of the browser's downloads.

import { element } from "./dom.js";
import { strokeStill } from "./stroking.js";

/** The image has this many pixels for each pixel of the drawing. */
const SNAPSHOT_DENSITY = 2;
/** The image's memory is freed after this many milliseconds, when the download has long started. */
const DOWNLOAD_MS = 10000;

/**
 * Downloads a drawing as the file `name`.png. `font` is the font family of its texts.
 * @type {(still: Still, font: string, name: string) => void}
 */
export function saveSnapshot(still, font, name) {
  const canvas = element("canvas");
  strokeStill(canvas, still, font, SNAPSHOT_DENSITY);
  canvas.toBlob((blob) => {
    const href = URL.createObjectURL(/** @type {Blob} */ (blob));
    element("a", { href, download: `${name}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
  });
}
