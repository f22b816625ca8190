// A scene is one graph through all the steps of the hierarchy, as explorer/figures/canvas/scene.py sends it.
// Its nodes are monomials, or in the variable graph the problem's variables. Nodes and edges are known by their
// numbers. Two monomials have the same sign type if the same variables have odd powers in them.

import { counted, grouped } from "./words.js";

/** Why an edge exists. These are the numbers of `Origin` in explorer/sparsity/graph.py, which explains each. */
export const ORIGIN = { term: 0, support: 2, chord: 3, localizing: 4, user: 5, given: 6, shared: 7, dense: 8 };
/** The name of the variable graph. All other graphs are named by numbers. */
export const VARIABLES = "variables";
/** The shared terms of a model give its variable graph a shape if they make at least one edge for so many nodes. */
const MOST_NODES_PER_TERM_EDGE = 4;

/**
 * Returns the colours of a light or a dark page, together with the smallest font size that may be drawn.
 * @type {(style: Style, isDark: boolean, smallest: number) => Theme}
 */
export function themeOf(style, isDark, smallest) {
  const colours = isDark ? style.themes.dark : style.themes.light;
  return { ...colours, smallest };
}

export class Scene {
  /**
   * The number of each edge {u, v}, under u · nodeCount + v. It is made when first needed.
   * @type {Map<number, number> | undefined}
   */
  edgesByEnds;
  /**
   * The name of each node, as `normalizedName` spells it. It is made when first needed.
   * @type {string[] | undefined}
   */
  normalizedNames;

  /** @param {SceneData} data */
  constructor(data) {
    this.data = data;
    this.labels = data.labels;
    this.signs = data.signs;
    this.edges = data.edges;
    this.steps = data.steps;
    this.style = data.style;
    this.isOfVariables = data.kind === "variables";
    this.nodeCount = data.labels.length;
    /** The number of listed edges, over all steps. */
    this.edgeCount = data.edges.u.length;
    /** Whether this is a dense block that came without its edges. All its nodes are joined. */
    this.hasUnlistedEdges = data.kind === "dense" && !this.edgeCount;
    const termEdges = data.edges.origin.filter((origin) => origin === ORIGIN.term);
    this.isShapedByTerms = MOST_NODES_PER_TERM_EDGE * termEdges.length >= this.nodeCount;

    /**
     * The product of an edge is that of its two monomials. For each step, this gives each product of the step's new
     * edges a position, in the order of their first appearance.
     * @type {Map<number, number>[]}
     */
    this.products = data.steps.map(() => new Map());
    /**
     * For each edge, the position of its product among those of its step.
     * @type {number[]}
     */
    this.productPosition = [];
    const { step, sum } = data.edges;
    for (let edge = 0; edge < this.edgeCount; edge++) {
      const products = this.products[step[edge]];
      const position = products.get(sum[edge]) ?? products.size;
      products.set(sum[edge], position);
      this.productPosition.push(position);
    }
  }

  /**
   * Returns the number of the edge that joins two nodes at some step, or undefined if none ever does.
   * @type {(a: number, b: number) => number | undefined}
   */
  edgeBetween(a, b) {
    const { edges, nodeCount } = this;
    this.edgesByEnds ??= new Map(edges.u.map((u, edge) => [u * nodeCount + edges.v[edge], edge]));
    return this.edgesByEnds.get(Math.min(a, b) * nodeCount + Math.max(a, b));
  }

  /**
   * Returns whether two nodes are joined at a step. The number -1 stands for a node that this graph lacks.
   * @type {(a: number, b: number, step: number) => boolean}
   */
  joins(a, b, step) {
    if (a < 0 || b < 0) return false;
    if (this.hasUnlistedEdges) return true;
    const edge = this.edgeBetween(a, b);
    return edge !== undefined && this.edges.step[edge] <= step;
  }

  /**
   * Returns the number of edges that the graph has at a step.
   * @type {(step: number) => number}
   */
  edgeCountAt(step) {
    if (this.hasUnlistedEdges) return (this.nodeCount * (this.nodeCount - 1)) / 2;
    return this.edges.step.findLastIndex((madeAt) => madeAt <= step) + 1;
  }

  /**
   * Returns whether an edge joins monomials of two sign types, so that their product has an odd power.
   * @type {(edge: number) => boolean}
   */
  isOdd(edge) {
    return !this.isOfVariables && this.signs[this.edges.u[edge]] !== this.signs[this.edges.v[edge]];
  }

  /**
   * Returns the colour of an edge. Between monomials it tells odd from even.
   * Between variables, an edge for a shared term has the colour of text, and any other is grey.
   * @type {(edge: number, theme: Theme) => string}
   */
  colour(edge, theme) {
    if (this.isOdd(edge)) return this.style.odd;
    if (!this.isOfVariables) return this.style.even;
    if (this.edges.origin[edge] === ORIGIN.term) return theme.ink;
    return this.style.plain;
  }

  /**
   * Returns whether an edge joins two variables that share a constraint, and no term.
   * @type {(edge: number) => boolean}
   */
  isOfConstraint(edge) {
    return this.edges.origin[edge] === ORIGIN.shared;
  }

  /**
   * Returns whether an edge is drawn faintly. That is so for an edge that is only due to a constraint, where the edges
   * for shared terms give the graph a shape by themselves.
   * @type {(edge: number) => boolean}
   */
  isFaint(edge) {
    return this.isOfConstraint(edge) && this.isShapedByTerms;
  }

  /**
   * Returns the maximal cliques of the sparse order that a step belongs to, largest first.
   * @type {(step: number) => number[][]}
   */
  cliquesAt(step) {
    return this.data.cliques[this.steps[step].k - 1];
  }

  /**
   * Returns a line on one clique of the variable graph, such as "Clique 2: 5 variables, largest block 6".
   * @type {(number: number) => string}
   */
  describeClique(number) {
    const description = `Clique ${number + 1}: ${counted(this.data.cliques[0][number].length, "variable")}`;
    const blocks = this.data.variableCliques[number];
    if (!blocks) return description;
    return `${description}, largest block ${blocks.largest}`;
  }

  /** Returns a sentence on the number and the sizes of the variable graph's cliques. */
  describeCliques() {
    const [cliques] = this.data.cliques;
    const sizes = `${counted(cliques.length, "clique")} of up to ${counted(cliques[0]?.length ?? 0, "variable")}`;
    if (!this.data.splitsVariables) return `${sizes}, which this relaxation does not use.`;
    const largestBlock = Math.max(0, ...this.data.variableCliques.map((clique) => clique.largest));
    if (!largestBlock) return `${sizes}.`;
    return `${sizes}. Their largest block has size ${grouped(largestBlock)}.`;
  }

  /**
   * Returns the first step at which sparse order k is complete, or -1.
   * @type {(k: number) => number}
   */
  stepOf(k) {
    return this.steps.findIndex((step) => step.done && step.k === k);
  }

  /**
   * Returns the node with this name, however its powers, indices and products are spelled, or -1.
   * @type {(text: string) => number}
   */
  find(text) {
    const exact = this.labels.indexOf(text.trim());
    if (exact >= 0) return exact;
    this.normalizedNames ??= this.labels.map(normalizedName);
    return this.normalizedNames.indexOf(normalizedName(text));
  }
}

/**
 * Returns one spelling for all ways to write a monomial: its sorted factors, with commas between them.
 * Both "x₁²y" and "y * x[1]**2" give "x1^2,y".
 * @type {(name: string) => string}
 */
function normalizedName(name) {
  const withCarets = name
    .replace(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power}`)
    .normalize("NFKC")
    .replaceAll("**", "^");
  const compact = withCarets.replace(/[\s*·_{}[\],]/g, "");
  // A factor is one character, perhaps with an index and a power.
  const factors = compact.match(/\D\d*(\^\d+)?/g) ?? [compact];
  return factors
    .map((factor) => factor.replace(/\^1$/, ""))
    .sort()
    .join();
}
