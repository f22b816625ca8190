// One graph through all its steps (figures/canvas/scene.py).

import { counted, grouped } from "./words.js";

export const ORIGIN = { term: 0, support: 2, chord: 3, localizing: 4, user: 5, given: 6, shared: 7, dense: 8 };
export const VARIABLES = "variables";

/** @type {(style: Style, isDark: boolean, smallest: number) => Theme} */
export const themeOf = (style, isDark, smallest) => ({ ...style.themes[isDark ? "dark" : "light"], smallest });

export class Scene {
  /** @param {SceneData} data */
  constructor(data) {
    this.data = data;
    this.labels = data.labels;
    this.signs = data.signs;
    this.edges = data.edges;
    this.steps = data.steps;
    this.style = data.style;
    this.isOfVariables = data.kind === "variables";
    this.size = data.labels.length;
    this.count = data.edges.u.length;
    this.hasUnlistedEdges = data.kind === "dense" && !this.count;
    /** @type {Map<number, number> | undefined} */
    this.byEnds = undefined;
    /** For each edge, the place of its product among those of its step. @type {number[]} */
    this.turn = [];
    /** @type {Map<number, number>[]} */
    this.products = data.steps.map(() => new Map());
    const { step, sum } = data.edges;
    for (let e = 0; e < this.count; e++) {
      const products = this.products[step[e]];
      this.turn.push(products.get(sum[e]) ?? products.size);
      products.set(sum[e], this.turn[e]);
    }
    this.hasProducts = 4 * data.edges.origin.filter((origin) => origin === ORIGIN.term).length >= this.size;
    /** @type {string[] | undefined} */
    this.names = undefined;
  }

  /** @type {(a: number, b: number) => number | undefined} */
  edgeBetween(a, b) {
    this.byEnds ??= new Map(this.edges.u.map((u, e) => [u * this.size + this.edges.v[e], e]));
    return this.byEnds.get(Math.min(a, b) * this.size + Math.max(a, b));
  }

  /** A node of -1 is one that this graph lacks. @type {(a: number, b: number, step: number) => boolean} */
  joins(a, b, step) {
    if (a < 0 || b < 0) return false;
    return this.hasUnlistedEdges || this.edges.step[this.edgeBetween(a, b) ?? -1] <= step;
  }

  /** The number of edges. @param {number} step */
  countAt(step) {
    return this.hasUnlistedEdges
      ? (this.size * (this.size - 1)) / 2
      : this.edges.step.findLastIndex((made) => made <= step) + 1;
  }

  /** @param {number} e */
  isOdd(e) {
    return !this.isOfVariables && this.signs[this.edges.u[e]] !== this.signs[this.edges.v[e]];
  }

  /** Between variables there is no parity: a shared term is drawn in ink, and all else in grey. @type {(e: number, theme: Theme) => string} */
  colour(e, theme) {
    if (this.isOfVariables) return this.edges.origin[e] === ORIGIN.term ? theme.ink : this.style.plain;
    return this.isOdd(e) ? this.style.odd : this.style.even;
  }

  /** Whether two variables share only a constraint. @param {number} e */
  isOfConstraint(e) {
    return this.edges.origin[e] === ORIGIN.shared;
  }

  /** Where the model's products make a picture by themselves, the other edges fade as they get many. @param {number} e */
  isFaint(e) {
    return this.isOfConstraint(e) && this.hasProducts;
  }

  /** @param {number} step */
  cliquesAt(step) {
    return this.data.cliques[this.steps[step].k - 1];
  }

  /** Of the variable graph. @param {number} number */
  describeClique(number) {
    const opened = this.data.variableCliques[number],
      size = counted(this.data.cliques[0][number].length, "variable");
    return `Clique ${number + 1}: ${size}${opened ? `, largest block ${opened.largest}` : ""}`;
  }

  /** Of the variable graph. */
  describeCliques() {
    const [cliques] = this.data.cliques,
      largest = Math.max(0, ...this.data.variableCliques.map((clique) => clique.largest));
    let blocks = largest ? `. Their largest block has size ${grouped(largest)}` : "";
    if (!this.data.splitsVariables) blocks = ", which this relaxation does not use";
    return `${counted(cliques.length, "clique")} of up to ${counted(cliques[0]?.length ?? 0, "variable")}${blocks}.`;
  }

  /** The step that completes sparse order k. @param {number} k */
  stepOf(k) {
    return this.steps.findIndex((step) => step.done && step.k === k);
  }

  /**
   * The node with this name, however its powers, indices and products are spelled, or -1.
   * @param {string} text
   */
  find(text) {
    const exact = this.labels.indexOf(text.trim());
    return exact >= 0 ? exact : (this.names ??= this.labels.map(factorsOf)).indexOf(factorsOf(text));
  }
}

/** @param {string} name */
function factorsOf(name) {
  const plain = name
    .replace(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power}`)
    .normalize("NFKC")
    .replaceAll("**", "^");
  const word = plain.replace(/[\s*·_{}[\],]/g, "");
  return (word.match(/\D\d*(\^\d+)?/g) || [word])
    .map((factor) => factor.replace(/\^1$/, ""))
    .sort()
    .join();
}
