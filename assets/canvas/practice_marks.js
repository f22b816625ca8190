// A student's marks, as a scene and a look that the canvas can paint. It needs no browser.

import { lookAt } from "./look.js";
import { Scene } from "./scene.js";

/** The given edges are those of step 0, and the marked ones those of this step. */
const MARKED_STEP = 1;

/** @type {(marks: Marked[], mark: Marked) => boolean} */
export const hasMark = (marks, mark) => marks.some((other) => String(other) === String(mark));

/** @type {(some: Marked[] | null, others: Marked[] | null) => boolean} */
export const areSameMarks = (some, others) =>
  some !== null && others !== null && some.length === others.length && some.every((mark) => hasMark(others, mark));

/**
 * The findings of the last check that the marks have not mended or outdated since.
 * @type {(findings: Finding[], marks: Marked[]) => Finding[]}
 */
export function standingFindings(findings, marks) {
  return findings.filter(
    ({ verdict, nodes }) => verdict !== "cycle" && hasMark(marks, nodes) !== (verdict === "missing"),
  );
}

/** The given graph with the marks, and nothing else. @type {(board: Board, marks: Marked[]) => Scene} */
export function markedScene({ kind, labels, signs, style, given, origin }, marks) {
  const isOfCliques = kind === "cliques";
  const edges = [
    ...given.map(([u, v, own]) => ({ u, v, origin: own, step: 0 })),
    ...(isOfCliques ? [] : marks).map(([u, v]) => ({ u, v, origin, step: MARKED_STEP })),
  ];
  const step = { label: "", sentence: "", facts: "", k: 1, done: isOfCliques };
  return new Scene({
    graph: 0,
    title: "",
    kind: "terms",
    labels,
    signs,
    style,
    edges: {
      u: edges.map((edge) => edge.u),
      v: edges.map((edge) => edge.v),
      step: edges.map((edge) => edge.step),
      origin: edges.map((edge) => edge.origin),
      sum: [...edges.keys()],
    },
    steps: [step, step],
    cliques: [isOfCliques ? marks : []],
    splitsVariables: false,
    fileNames: [],
    stops: [],
    sources: [],
    variableCliques: [],
    cliqueLinks: [],
    inMean: [],
    eliminationOrders: [],
    eliminations: [],
    terms: [],
    components: [],
  });
}

/**
 * Marked edges are bold among given ones. Wrong marks and a cycle without a chord lie on gold, and missing edges are
 * ghosts.
 * @param {Scene} scene
 * @param {Finding[]} findings
 * @param {number[]} lit The nodes that are picked or pointed at.
 * @param {number[] | null} clique A group of nodes to draw a hull round.
 * @returns {Look}
 */
export function markedLook(scene, findings, lit, clique) {
  const flagged = findings.flatMap(({ verdict, nodes }) => {
    if (verdict === "cycle") return nodes.map((node, i) => [node, nodes[(i + 1) % nodes.length]]);
    return verdict === "wrong" ? nodes.flatMap((u, i) => nodes.slice(i + 1).map((v) => [u, v])) : [];
  });
  const differing = new Set(flagged.flatMap(([u, v]) => scene.edgeBetween(u, v) ?? []));
  const isOfCliques = scene.steps[MARKED_STEP].done,
    missing = findings.filter(({ verdict }) => verdict === "missing" && !isOfCliques);
  return {
    ...lookAt(scene, MARKED_STEP, "", null, differing),
    nodes: new Set(lit),
    clique,
    conflictCells: missing.map(({ nodes: [u, v] }, conflict) => ({ conflict, u, v, isGhost: true, value: "" })),
    isBold: (e) => (scene.edges.step[e] === MARKED_STEP && scene.countAt(0) > 0) || differing.has(e),
    opacity: () => 1,
  };
}
