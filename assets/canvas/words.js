// Numbers in sentences. The engine that makes the files has no locales.

/** @param {number} count */
export const grouped = (count) => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** So that no line ends inside a formula. @param {string} text */
export const unbroken = (text) => text.replace(/ ([=·]) /g, "\u00a0$1\u00a0");
