// The data that Python sends (figures/canvas), and what the modules hand to each other.

type Point = { x: number; y: number };
type Box = Point & { width: number; height: number };
type Level = "monomials" | "map";

type View = { step: number; select: string; focus: string; level: Level | "" };
type Step = { label: string; sentence: string; facts: string; k: number; done: boolean };
/** From the variable graph, a stop of graph 0 leads into whichever clique is selected. */
type Stop = { label: string; step: number; graph: number; select: string };
type Rung = { kind: string; size: string; isChosen: boolean };
type Style = {
  even: string; odd: string; plain: string; accent: string; tints: string[]; font: string;
  nodeHeight: number; nodePadding: number; dashes: number[][]; origins: string[];
};
type SceneData = {
  graph: number;
  /** In a dense block all nodes are joined, whether or not its edges are listed. */
  kind: "terms" | "variables" | "dense";
  stops: Stop[];
  /** The number and the name of each constraint or summand that can make an edge. */
  sources: [number, string][];
  /** In the variable graph, the moment graph of each clique and its largest block, once they are known. */
  variableCliques: { graph: number; largest: number; names: string }[];
  labels: string[];
  /** For each node, the first node of its sign type. */
  signs: number[];
  /** In the order in which they were made. */
  edges: { u: number[]; v: number[]; step: number[]; origin: number[]; sum: number[] };
  steps: Step[];
  cliques: number[][][];
  eliminationOrders: number[][];
  eliminations: number[];
  terms: string[];
  components: number[];
  style: Style;
};

type Frame = { width: number; height: number; unit: number; points: [number, number][] };
type Picture = {
  level: Level; members: number[][]; copies: number[]; labels: string[]; caption: string; room: number; frames: Frame[];
};
type Sheet = { focus: string; previous: string; following: string; pictures: Partial<Record<Level, Picture>> };

type Jump = { text: string; select: string; graph?: number | null; step?: number | null; focus?: string | null };
type Note = {
  title: string;
  lines: { parts: (string | Jump)[]; depth: number }[];
  nodes: number[]; edges: [number, number][]; gone: number[]; pending: [number, number][];
  buttons: Jump[];
  edit: string;
};

/** What the explorer needs from the page that it is in. Without `report` there is no server. */
type Host = {
  note(view: View): Note | null;
  sheet(view: View): Sheet | null;
  report?(view: View & { graph?: number }, isUrgent: boolean): void;
  signal?(name: string): void;
  edit?(text: string): void;
};

type Theme = { ink: string; paper: string; node: string; border: string; grid: string; smallest: number };

/** What is drawn at one moment, and how strongly. */
type Look = {
  step: number;
  select: string;
  nodes: Set<number>;
  edges: Set<number>;
  gone: Set<number>;
  missing: [number, number] | null;
  /** The selected clique's nodes. */
  clique: number[] | null;
  isSelecting: boolean;
  hasNews: boolean;
  isShown(edge: number): boolean;
  isNew(edge: number): boolean;
  isBold(edge: number): boolean;
  opacity(edge: number): number;
};

/** The edges between two places of a picture, or inside one. */
type Link = { a: number; b: number; edges: number[] };
type Tally = { link: Link; old: number; bold: number; oldEdge: number; boldEdge: number };
/** A place as it stands on the screen. A monomial is a box round its label if that fits, and otherwise a dot. */
type Mark = Box & { isBox: boolean };
type Label = Box & { text: string; size: number; place: number };
type Hull = { key: string; outline: Point[]; isChosen: boolean };
type Badge = Box & { text: string; size: number };

interface Window {
  vis?: any;
  tspLoaded?: Record<string, { id: string; json: string }>;
}
