// Numbers and formulas in sentences. This also runs in the engine that makes exported figures, which has no locales.

/**
 * Returns a whole number with commas between its thousands, as in "12,345".
 * @type {(count: number) => string}
 */
export const grouped = (count) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/**
 * Returns a count with its noun, as in "1 edge" or "1,200 edges".
 * @type {(count: number, noun: string) => string}
 */
export function counted(count, noun) {
  if (count === 1) return `1 ${noun}`;
  return `${grouped(count)} ${noun}s`;
}

/**
 * Returns the text with non-breaking spaces round each "=" and "·", so that no line ends inside a formula.
 * @type {(text: string) => string}
 */
export const unbroken = (text) => text.replace(/ ([=·]) /g, "\u00a0$1\u00a0");
