// The data of a task that a student does by hand, as explorer/figures/practice and
// explorer/web/views/practice_canvas.py send it. The student answers by marking edges or cliques in a graph.

/** One mark: the nodes of an edge or of a clique, in ascending order. */
type Marked = number[];
/** All that the browser knows of a task before it is checked. It holds nothing of the answer. */
type Board = {
  /** It tells this task from any other. */
  name: string;
  /** What is to be marked: the edges of G₀, chords, the maximal cliques, or the edges of a support extension. */
  kind: "edges" | "chords" | "cliques" | "support";
  instruction: string;
  /** The terms of the problem, where the task needs them. */
  terms: string[];
  /** The name of each node, and the first node of its sign type. */
  labels: string[];
  signs: number[];
  style: Style;
  /** The edges that are there from the start, each with its two ends and its origin (`ORIGIN` in scene.js). */
  given: [number, number, number][];
  /** The origin that a marked edge is drawn with. */
  origin: number;
  picture: Picture;
};
/** What a check says about a mark, a missing mark, or a chordless cycle. The nodes of a cycle are in their order. */
type Finding = { verdict: "wrong" | "missing" | "cycle" | "right"; nodes: number[]; reason: string };
/** The result of a check. */
type Marking = { is_right: boolean; summary: string; findings: Finding[] };
/** The button that leads to one task of an exercise. */
type Tab = { kind: string; title: string; isDone: boolean };
/** What the server sends on every run. */
type Exercise = {
  board: Board;
  /** It changes when the server replaces the marks. */
  revision: string;
  marks: Marked[];
  /** The marks as they were last checked, and the result of that check. */
  checked: Marked[] | null;
  marking: Marking | null;
  /** In the task of finding chords: a cycle that `marks` leave without a chord. */
  cycle: Finding | null;
  /** What a right answer leads to: a table, whose first row holds its headings, and some sentences. */
  outcome: { rows: string[][]; sentences: string[] } | null;
  /** A task within a lesson has none. */
  tabs: Tab[];
  /** Classes for the root element, such as "present". */
  mode: string;
};
