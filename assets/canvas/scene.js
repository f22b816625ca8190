// The data of one graph through all steps (figures/canvas/scene.py), and what a selection lights in it.

const SUPPORT = 2, CHORD = 3, LOCALIZING = 4, USER = 5, GIVEN = 6;

const numbersOf = (key) => {
  const [kind, ...parts] = (key || "").split(":");
  return [kind, ...parts.map(Number)];
};
const edgeKey = (a, b) => `e:${Math.min(a, b)}:${Math.max(a, b)}`;

function withAlpha(hex, alpha) {
  const [r, g, b] = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  return `rgba(${r},${g},${b},${alpha})`;
}

class Scene {
  constructor(data) {
    Object.assign(this, data);
    this.size = this.labels.length;
    this.count = this.edges.u.length;
    this.byEnds = new Map();
    for (let e = 0; e < this.count; e++) this.byEnds.set(this.edges.u[e] * this.size + this.edges.v[e], e);
    this.stepsWithEdges = new Set(this.edges.step);
  }

  edgeBetween(a, b) {
    return this.byEnds.get(Math.min(a, b) * this.size + Math.max(a, b));
  }

  isOdd(e) {
    return this.signs[this.edges.u[e]] !== this.signs[this.edges.v[e]];
  }

  colour(e) {
    return this.isOdd(e) ? this.style.odd : this.style.even;
  }

  // The order whose cliques and elimination order go with a step.
  orderAt(step) {
    return Math.min(this.orders.length, Math.max(1, Math.ceil(step / 2)));
  }

  // The node with this name, however its powers, indices and products are spelled.
  find(text) {
    const factors = (name) => {
      const plain = name.replace(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power}`).normalize("NFKC").replaceAll("**", "^");
      const word = plain.replace(/[\s*·_{}[\],]/g, "");
      return (word.match(/\D\d*(\^\d+)?/g) || [word]).map((factor) => factor.replace(/\^1$/, "")).sort().join();
    };
    this.names ??= this.labels.map(factors);
    const exact = this.labels.indexOf(text.trim());
    return exact >= 0 ? exact : this.names.indexOf(factors(text));
  }

  // What is drawn and how strongly. `note` is the server's answer for the selection, if it has come.
  look(step, selection, note) {
    const { u, v, sum } = this.edges;
    const [kind, a, b] = numbersOf(selection);
    const nodes = new Set(note?.nodes), edges = new Set(), pending = new Set();
    const light = (test) => {
      for (let e = 0; e < this.count && this.edges.step[e] <= step; e++) if (test(e)) edges.add(e);
    };
    let missing = null;
    if (kind === "n") {
      nodes.add(a);
      light((e) => u[e] === a || v[e] === a);
    } else if (kind === "e") {
      const chosen = this.edgeBetween(a, b);
      nodes.add(a).add(b);
      if (chosen !== undefined) light((e) => sum[e] === sum[chosen]);
      if (!edges.has(chosen)) missing = [a, b];
    } else if (kind === "c") {
      for (const node of this.cliques[a - 1]?.[b] ?? []) nodes.add(node);
      light((e) => nodes.has(u[e]) && nodes.has(v[e]));
    }
    for (const [x, y] of note?.edges ?? []) edges.add(this.edgeBetween(x, y));
    for (const [x, y] of note?.pending ?? []) pending.add(this.edgeBetween(x, y));
    const gone = new Set(note?.gone), isSelecting = nodes.size + edges.size > 0;
    const hasNews = step > 0 && this.stepsWithEdges.has(step);
    return {
      step, nodes, edges, gone, missing, isSelecting,
      isShown: (e) => this.edges.step[e] <= step && !pending.has(e),
      isBold: (e) => (isSelecting ? edges.has(e) : hasNews && this.edges.step[e] === step),
      opacity: (e) => {
        if (gone.has(u[e]) || gone.has(v[e])) return 0.08;
        if (isSelecting) return edges.has(e) ? 1 : 0.25;
        return hasNews && this.edges.step[e] < step ? this.style.old : 1;
      },
    };
  }
}
