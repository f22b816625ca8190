// The data that Python sends (figures/canvas), and what the modules hand to each other.

type Point = { x: number; y: number };
type Box = Point & { width: number; height: number };
type Pane = { width: number; height: number };
/** The width of a text, in units of the font size. */
type Ruler = (text: string) => number;
type Level = "monomials" | "map";

type View = {
  step: number;
  select: string;
  focus: string;
  level: Level | "";
  sorting: string;
  isTinted: boolean;
  /** As dragging.js writes it. */
  dragged: string;
};
/** The graph of the variables, or a position among the graphs of a hierarchy. */
type GraphName = number | "variables";
type Step = { label: string; sentence: string; facts: string; k: number; done: boolean };
/** From the variable graph, a stop of graph 0 leads into whichever clique is selected. */
type Stop = { label: string; step: number; graph: GraphName; select: string };
type Rung = { kind: string; size: string; isChosen: boolean };
type Style = {
  even: string;
  odd: string;
  plain: string;
  accent: string;
  differing: string;
  conflict: string;
  inMean: string;
  tints: string[];
  font: string;
  themes: Record<"light" | "dark", Omit<Theme, "smallest">>;
  smallestFont: number;
  nodeHeight: number;
  nodePadding: number;
  dashes: number[][];
  origins: string[];
};
/** A constraint that holds only in the mean, with the key that selects it. */
type MeanConstraint = { key: string; label: string; mainVariables: number[] };
type SceneData = {
  graph: GraphName;
  /** The problem, and which of its graphs this is. */
  title: string;
  /** For each step, without an ending. */
  fileNames: string[];
  /** In a dense block all nodes are joined, whether or not its edges are listed. */
  kind: "terms" | "variables" | "dense";
  stops: Stop[];
  /** The number and the name of each constraint or summand that can make an edge. */
  sources: [number, string][];
  /** Whether the relaxation uses the cliques of variables. */
  splitsVariables: boolean;
  /** In the variable graph, the moment graph of each clique and its largest block, once they are known. */
  variableCliques: { graph: number; largest: number; names: string }[];
  inMean: MeanConstraint[];
  labels: string[];
  /** For each node, the first node of its sign type. */
  signs: number[];
  /** In the order in which they were made. */
  edges: { u: number[]; v: number[]; step: number[]; origin: number[]; sum: number[] };
  steps: Step[];
  cliques: number[][][];
  /** In the variable graph, the links of the tree of its cliques. */
  cliqueLinks: [number, number][];
  eliminationOrders: number[][];
  eliminations: number[];
  terms: string[];
  components: number[];
  style: Style;
};

type Frame = { width: number; height: number; unit: number; points: [number, number][] };
type Picture = {
  level: Level;
  members: number[][];
  copies: number[];
  labels: string[];
  caption: string;
  room: number;
  frames: Frame[];
  /** The nodes that the counter stands for. */
  unlinked: number[];
  /** Only where the places are cliques. */
  tree?: Tree;
};
/** The number of the clique at each place, and the links between places. */
type Tree = { numbers: number[]; links: TreeLink[] };
type TreeLink = { a: number; b: number; shared: number };
type Sheet = {
  focus: string;
  previous: string;
  following: string;
  usual: Level | "";
  pictures: Partial<Record<Level, Picture>>;
};
/**
 * `nodes` has the pinned graph's node for each of the picture's, or -1. The rest is for each side: the pinned, then the
 * current.
 */
type PinData = { scene: SceneData; nodes: number[]; names: string[]; outcomes: string[][] };

type Jump = { text: string; select: string; graph?: GraphName | null; step?: number | null; focus?: string | null };
type Note = {
  title: string;
  lines: { parts: (string | Jump)[]; depth: number }[];
  nodes?: number[];
  edges?: [number, number][];
  gone?: number[];
  pending?: [number, number][];
  buttons?: Jump[];
  /** One edit on each line, and the words of its button if they are not the usual ones. */
  edit: string;
  edit_label?: string;
  /** The words of a button that sends the signal "offer". */
  offer?: string;
};

/** A ghost is a cell that no block holds, so its edge is missing. */
type ConflictCell = { conflict: number; u: number; v: number; isGhost: boolean; value: string; isChosen?: boolean };
/** What a solve adds to a graph from `step` on. With a `sentence`, that and the `news` replace the step's own. */
type Overlay = {
  step: number;
  cells: ConflictCell[];
  sentence: string;
  news: [number, number][];
  rounds: string[];
  round: number;
};

/** What the explorer needs from the page that it is in. Without `report` there is no server. */
type Host = {
  note(view: View): Note | null;
  sheet(view: View): Sheet | null;
  hasGraph(graph: GraphName): boolean;
  /** The host answers with the explorer's `arrive`. */
  openGraph(graph: GraphName, view: Partial<View>): void;
  report?(view: View, isUrgent: boolean): void;
  /** The level that fits the pane, if that was the browser's choice, and otherwise nothing. */
  fitted?(level: Level | ""): void;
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
  differing: Set<number> | null;
  conflictCells?: ConflictCell[];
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
type Label = Box & { text: string; size: number; place: number; isCount?: boolean };
/** A box with rounded corners that lines keep off, unless they end at its `owner`. */
type Solid = Box & { radius: number; owner: number };
/** Of an obstacle, `clearance` away from its solid. */
type Corner = Point & { clearance: number };
/** The way of a line. An arc has a `bend`: how far its middle lies to the left of the straight way, in pixels. */
type Course = { points: Point[]; bend: number };
type Hull = { key: string; outline: Point[]; isChosen: boolean };
type Badge = Box & { text: string; size: number };
type Diamond = Box & { constraints: MeanConstraint[] };

/** A graph's edges, gathered by the places of a picture. */
type Gathered = {
  scene: import("./scene.js").Scene;
  picture: Picture;
  placeOf: Int32Array;
  links: Link[];
  solids: Map<number, number[]>;
  /** The most edges that any link will have. */
  heaviest: number;
};
type Content = Gathered & {
  look: Look;
  theme: Theme;
  isTinted: boolean;
  tallies: Tally[];
  /** The places that hold a selected node. */
  lit: Set<number>;
  /** From 0 to 1 while the new edges grow. */
  progress: number;
};
/** A layout in a pane. `font` is the largest at which no two boxes touch, and `widths` are in its units. */
type Fit = {
  pane: Pane;
  points: Point[];
  unit: number;
  font: number;
  widths: number[];
  zoom: number;
  isMoving?: boolean;
};
type Figure = Content & {
  pane: Pane;
  zoom: number;
  marks: Mark[];
  labels: Label[];
  hulls: Hull[];
  badges: Badge[];
  counter: Badge | null;
  diamonds: Diamond[];
  /** The tallies that are drawn as lines. */
  lines: Tally[];
  /** The links that bend round the nodes in their way. */
  bending: Set<Link>;
  isMoving: boolean;
  router: import("./routing.js").Router;
};
/** The matrix in a pane. `place` has the row of each node, and every `stride`-th row is named in the `margin`. */
type Grid = {
  rows: number[];
  columns: number[];
  place: number[];
  row: number;
  column: number;
  left: number;
  top: number;
  side: number;
  cell: number;
  font: number;
  margin: number;
  stride: number;
};

// The display list. figures/export/shapes.py reads the same.
type Paint = { colour: string; opacity: number; width: number; dashes: number[]; hasFlatEnds: boolean };
/** `halo` is a colour, against the lines that pass under the text. */
type TextManner = {
  anchor: "start" | "middle" | "end";
  halo: string;
  isFormula: boolean;
  isVertical: boolean;
  isBold: boolean;
};
type PathShape = { kind: "path"; points: number[][]; stroke: Paint; fill: Paint | null };
type BoxShape = Box & { kind: "box"; fill: Paint | null; stroke: Paint | null; isRound: boolean };
type TextShape = Point & TextManner & { kind: "text"; text: string; size: number; colour: string };
type GroupShape = Point & { kind: "group"; shapes: Shape[]; clip: Box | null };
/** figures/export/shapes.py says what each means. */
type Tags = { role?: string; place?: number; name?: string; ends?: number[]; bend?: number; share?: number };
type Shape = (PathShape | BoxShape | TextShape | GroupShape) & Tags;
type Still = Pane & { shapes: Shape[] };

interface Window {
  vis?: any;
  tspLoaded?: Record<string, { id: string; json: string }>;
}
