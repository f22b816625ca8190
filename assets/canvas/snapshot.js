// Saves what is on the screen as a PNG image.

import { contextOf, element } from "./dom.js";
import { SWATCH, drawSwatch } from "./legend.js";

/** @type {(sources: HTMLCanvasElement[], caption: string, entries: import("./legend.js").Entry[], style: Style, theme: Theme) => void} */
export function saveSnapshot(sources, caption, entries, style, theme) {
  const height = Math.max(...sources.map((source) => source.clientHeight));
  const width = Math.max(900, sources.reduce((sum, source) => sum + source.clientWidth, 0));
  const picture = element("canvas", { width: 2 * width, height: 2 * (height + 70) }), context = contextOf(picture);
  /** @type {(text: string, x: number, y: number) => void} */
  const write = (text, x, y) => Object.assign(context, { fillStyle: theme.ink, font: `13px ${style.font}` }).fillText(text, x, y);
  context.scale(2, 2);
  Object.assign(context, { fillStyle: theme.paper }).fillRect(0, 0, width, height + 70);
  sources.forEach((source, i) => source.clientWidth && context.drawImage(source, i * sources[0].clientWidth, 34, source.clientWidth, source.clientHeight));
  write(caption, 12, 22);
  context.translate(8, height + 44);
  for (const entry of entries) {
    drawSwatch(context, style, entry);
    write(entry.text, SWATCH.width + 5, 13);
    context.translate(SWATCH.width + 20 + context.measureText(entry.text).width, 0);
  }
  picture.toBlob((blob) => {
    const href = URL.createObjectURL(/** @type {Blob} */ (blob));
    element("a", { href, download: "graph.png" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  });
}
