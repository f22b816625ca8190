// Turns a student's answer to a task into what the canvas can paint: a graph (a scene), and its highlights (a look).
// The answer is a list of marks. Each is the nodes of an edge or of a clique, in ascending order. A finding is what the
// server's check says about one mark, or about one that is missing. This file needs no browser.

import { lookAt } from "./look.js";
import { Scene } from "./scene.js";

/** The scene has two steps. The task's own edges belong to the first, and the marked edges to the second. */
export const GIVEN_STEP = 0;
const MARKED_STEP = 1;
/** The parts of a scene that a task has no use for. */
const UNUSED_SCENE_DATA = {
  graph: 0,
  title: "",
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
};

/** @type {(a: Marked, b: Marked) => boolean} */
export const isSameMark = (a, b) => String(a) === String(b);

/** @type {(marks: Marked[], mark: Marked) => boolean} */
export const hasMark = (marks, mark) => marks.some((other) => isSameMark(other, mark));

/**
 * Returns whether two lists have the same marks, in any order. Null is the same as nothing, not even as null.
 * @type {(some: Marked[] | null, others: Marked[] | null) => boolean}
 */
export function areSameMarks(some, others) {
  if (!some || !others) return false;
  return some.length === others.length && some.every((mark) => hasMark(others, mark));
}

/**
 * Returns those findings of the last check that still hold: a missing mark is still missing, and any other is still
 * there. Chordless cycles are left out, since the server sends the current one with every change.
 * @type {(findings: Finding[], marks: Marked[]) => Finding[]}
 */
export function standingFindings(findings, marks) {
  return findings.filter(({ verdict, nodes }) => {
    if (verdict === "cycle") return false;
    if (verdict === "missing") return !hasMark(marks, nodes);
    return hasMark(marks, nodes);
  });
}

/**
 * Returns the task's graph with the student's marks, which are its further edges or its cliques.
 * @type {(board: Board, marks: Marked[]) => Scene}
 */
export function markedScene(board, marks) {
  const { labels, signs, style } = board;
  const marksAreCliques = board.kind === "cliques";
  const markedCliques = marksAreCliques ? marks : [];
  const markedEdges = marksAreCliques ? [] : marks;
  const all = [
    ...board.given.map(([u, v, origin]) => ({ u, v, origin, step: GIVEN_STEP })),
    ...markedEdges.map(([u, v]) => ({ u, v, origin: board.origin, step: MARKED_STEP })),
  ];
  const edges = {
    u: all.map((edge) => edge.u),
    v: all.map((edge) => edge.v),
    step: all.map((edge) => edge.step),
    origin: all.map((edge) => edge.origin),
    // Each edge counts as having a product of its own.
    sum: [...all.keys()],
  };
  // Cliques are drawn only at a step that is done.
  const step = { label: "", sentence: "", facts: "", k: 1, done: marksAreCliques };
  const steps = [step, step];
  return new Scene({
    ...UNUSED_SCENE_DATA,
    kind: "terms",
    labels,
    signs,
    style,
    edges,
    steps,
    cliques: [markedCliques],
  });
}

/**
 * Returns how to draw a scene from `markedScene`. Marked edges are bold if there are given ones too.
 * The edges of wrong marks and of a chordless cycle lie on gold, as differing edges do in a comparison.
 * Missing edges are dotted lines, as those of a conflict are.
 * @param {Scene} scene
 * @param {Finding[]} findings
 * @param {number[]} highlighted The nodes that are picked or pointed at.
 * @param {number[] | null} clique A group of nodes to draw an outline round.
 * @returns {Look}
 */
export function markedLook(scene, findings, highlighted, clique) {
  const onGold = new Set(findings.flatMap(faultyPairs).flatMap(([u, v]) => scene.edgeBetween(u, v) ?? []));
  const marksAreCliques = scene.steps[MARKED_STEP].done;
  const missingEdges = marksAreCliques ? [] : findings.filter(({ verdict }) => verdict === "missing");
  const hasGivenEdges = scene.edgeCountAt(GIVEN_STEP) > 0;
  return {
    ...lookAt(scene, MARKED_STEP, "", null, onGold),
    nodes: new Set(highlighted),
    clique,
    conflictCells: missingEdges.map(({ nodes: [u, v] }, conflict) => ({ conflict, u, v, isGhost: true, value: "" })),
    isBold: (edge) => (hasGivenEdges && scene.edges.step[edge] === MARKED_STEP) || onGold.has(edge),
    opacity: () => 1,
  };
}

/**
 * Returns the pairs of nodes that a finding objects to: the sides of a cycle, or all pairs within a wrong mark.
 * @type {(finding: Finding) => number[][]}
 */
function faultyPairs({ verdict, nodes }) {
  if (verdict === "cycle") return nodes.map((node, i) => [node, nodes[(i + 1) % nodes.length]]);
  if (verdict === "wrong") return nodes.flatMap((u, i) => nodes.slice(i + 1).map((v) => [u, v]));
  return [];
}
