// The data of a task by hand (figures/practice, web/views/practice_canvas.py).

/** The nodes of an edge or a clique, in ascending order. */
type Marked = number[];
/** All that is known of a task before it is checked. Each given edge has its ends and its origin. */
type Board = {
  name: string;
  kind: "edges" | "chords" | "cliques" | "support";
  instruction: string;
  terms: string[];
  labels: string[];
  signs: number[];
  style: Style;
  given: [number, number, number][];
  /** The origin that a marked edge is drawn with. */
  origin: number;
  picture: Picture;
};
/** For a `cycle`, the nodes are in their order round it. */
type Finding = { verdict: "wrong" | "missing" | "cycle" | "right"; nodes: number[]; reason: string };
type Marking = { is_right: boolean; summary: string; findings: Finding[] };
type Tab = { kind: string; title: string; isDone: boolean };
type Exercise = {
  board: Board;
  /** It changes when the server replaces the marks. */
  revision: string;
  marks: Marked[];
  /** The marks as they were last checked, and what came of that. */
  checked: Marked[] | null;
  marking: Marking | null;
  /** While triangulating: a cycle that `marks` leave without a chord. */
  cycle: Finding | null;
  outcome: { rows: string[][]; sentences: string[] } | null;
  /** A lesson has none. */
  tabs: Tab[];
  mode: string;
};
