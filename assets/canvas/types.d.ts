// The types of the canvas: the data that Python sends (explorer/figures/canvas), and what the modules hand each other.
//
// Data passes through these stages, each of which has a type below:
//   Scene     one graph, with its nodes, its edges and its cliques at every step of the hierarchy
//   Picture   the graph's nodes gathered into places, with a position for each place
//   Look      which nodes and edges are shown and highlighted at one step, under one selection
//   Content   a scene, a picture and a look together
//   Figure    the content at its pixel positions in a pane
//   Shape[]   the display list: the paths, boxes and texts that draw the figure
//
// A place is whatever is drawn as one node: a monomial, a disc for all monomials of one sign type (the same variables
// have odd powers in them), or a stack of many alike monomials or discs. A link is the line that stands for all edges
// between two places. A key is a short text, such as "e:2:7", that names a selection or a part (see keys.js).

type Scene = import("./scene.js").Scene;
type Explorer = import("./explorer.js").Explorer;

// Geometry. Lengths are pixels, and y grows downwards.

type Point = { x: number; y: number };
/** A rectangle, given by its centre. */
type Box = Point & { width: number; height: number };
/** The size of an area to draw in. */
type Pane = { width: number; height: number };
/** Returns the width of a text, in units of the font size. */
type Ruler = (text: string) => number;

// The state of the canvas.

/** A picture shows either single monomials, or the map, which has a disc for each sign type. */
type Level = "monomials" | "map";
/** All that the user has chosen on the canvas. */
type View = {
  step: number;
  /** The key of the selection, or "". */
  select: string;
  /** The key of the opened part of the graph, or "" for the whole graph. */
  focus: string;
  /** The chosen level, or "" if the canvas is to choose. */
  level: Level | "";
  /** The order of the matrix's rows: "degree", "sign", "elimination", or "" for the usual one. */
  sorting: string;
  /** Whether each sign type has a colour of its own. */
  isTinted: boolean;
  /** Where nodes were dragged to, in the text that dragging.js writes. */
  dragged: string;
};

// What Python sends about a graph.

/** The graph of the variables, or a position among the graphs of a hierarchy. */
type GraphName = number | "variables";
/** One step in the growth of a graph. It belongs to the sparse order `k`, and is `done` if that order is complete. */
type Step = { label: string; sentence: string; facts: string; k: number; done: boolean };
/**
 * A button of the stepper, which leads to a step of this graph or of another.
 * From the variable graph, a stop of graph 0 leads into whichever clique is selected.
 */
type Stop = { label: string; step: number; graph: GraphName; select: string };
/** A kind of sparsity, with the size of the largest block that it leaves. */
type Rung = { kind: string; size: string; isChosen: boolean };
/** The colours and measures of explorer/figures/style.py. */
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
  /** The height of a monomial's box, in units of the font size. */
  nodeHeight: number;
  /** How much wider that box is than its label, in the same units. */
  nodePadding: number;
  /** The dash pattern of each origin of an edge (`ORIGIN` in scene.js). */
  dashes: number[][];
  /** The name of each origin in the legend. */
  origins: string[];
};
/** The colours that differ between a light and a dark page, and the `smallest` font size that may be drawn. */
type Theme = { ink: string; paper: string; node: string; border: string; grid: string; smallest: number };
/** A constraint that fits no clique and is imposed only on its mean, with the key that selects it. */
type MeanConstraint = { key: string; label: string; mainVariables: number[] };
type SceneData = {
  graph: GraphName;
  /** The problem, and which of its graphs this is. */
  title: string;
  /** For each step, the name of a file that shows it, without an ending. */
  fileNames: string[];
  /** In a dense block all nodes are joined, whether or not its edges are listed. */
  kind: "terms" | "variables" | "dense";
  stops: Stop[];
  /** The number and the name of each constraint or summand that can make an edge. */
  sources: [number, string][];
  /** Whether the relaxation uses the cliques of variables. */
  splitsVariables: boolean;
  /**
   * In the variable graph, for each clique: its moment graph, the size of its largest block, and the names of its
   * constraints if they are few. The list is empty until these are known.
   */
  variableCliques: { graph: number; largest: number; names: string }[];
  inMean: MeanConstraint[];
  /** The name of each node. */
  labels: string[];
  /** For each node, the first node of its sign type. */
  signs: number[];
  /**
   * The edges, in the order in which they were made. Edge e joins the nodes u[e] < v[e] from step[e] on, for the reason
   * origin[e]. Two edges have the same `sum` if the products of their ends are the same monomial.
   */
  edges: { u: number[]; v: number[]; step: number[]; origin: number[]; sum: number[] };
  steps: Step[];
  /** For each sparse order, from k = 1 on, the nodes of each maximal clique. The largest clique is first. */
  cliques: number[][][];
  /** In the variable graph, the pairs of cliques that are linked in the clique tree. */
  cliqueLinks: [number, number][];
  /** For each sparse order, the nodes in the order of their elimination. */
  eliminationOrders: number[][];
  /** The sparse orders whose elimination can be replayed. */
  eliminations: number[];
  /** The terms of the problem that can cause an edge. */
  terms: string[];
  /** The number of nodes of each connected component, largest first. */
  components: number[];
  style: Style;
};

/**
 * The positions of a picture's places in a rectangle of one shape.
 * `unit` is the radius of a disc of one monomial, or the font size that the monomials' boxes were spaced for.
 */
type Frame = { width: number; height: number; unit: number; points: [number, number][] };
/** A graph, or a part of one, at one level. */
type Picture = {
  level: Level;
  /** The nodes of each place. */
  members: number[][];
  /** How many monomials or discs each place stands for. Above 1 it is a stack. */
  copies: number[];
  labels: string[];
  caption: string;
  /** The area that the monomials and their edges need to be legible, in squares of the font size. */
  room: number;
  /** The layouts for panes of different shapes. The first is the usual one. */
  frames: Frame[];
  /** The nodes that never have an edge and are not drawn. A counter in the corner stands for them. */
  unlinked: number[];
  /** Only a picture of the clique tree has this. Its places are cliques. */
  tree?: Tree;
};
/** The number of the clique at each place, and the links between places. */
type Tree = { numbers: number[]; links: TreeLink[] };
/** Two places of a clique tree, and the number of variables that their cliques share. */
type TreeLink = { a: number; b: number; shared: number };
/** The pictures of the whole graph, or of one opened part. */
type Sheet = {
  /** The key of the part, or "" for the whole graph. */
  focus: string;
  /** The keys of the neighbouring pages, if the part has several. */
  previous: string;
  following: string;
  /** The only level that suits the part, or "" if the canvas is to choose by the room that it has. */
  usual: Level | "";
  pictures: Partial<Record<Level, Picture>>;
};
/** An earlier graph that the user has pinned beside the current one. */
type PinData = {
  scene: SceneData;
  /** For each node of their common picture, the pinned graph's node, or -1. */
  nodes: number[];
  /** The headings of the pinned and of the current graph. */
  names: string[];
  /** For the same two, a line on the blocks and the bound of each sparse order. */
  outcomes: string[][];
};

/** A piece of text that leads to a selection, perhaps in another graph, step or part. */
type Jump = { text: string; select: string; graph?: GraphName | null; step?: number | null; focus?: string | null };
/** The server's explanation of a selection. */
type Note = {
  title: string;
  /** `depth` indents a line, as the reason for the one above it. */
  lines: { parts: (string | Jump)[]; depth: number }[];
  /** The nodes and the edges to highlight. */
  nodes?: number[];
  edges?: [number, number][];
  /** In the replay of an elimination: the nodes that are eliminated, and the chords that are still to come. */
  gone?: number[];
  pending?: [number, number][];
  buttons?: Jump[];
  /** One edit on each line, and the words of its button if they are not the usual ones. */
  edit: string;
  edit_label?: string;
  /** The words of a button that sends the signal "offer". */
  offer?: string;
};

/**
 * A cell of the moment matrix that takes part in a conflict: cells that stand for one monomial and hold different
 * numbers. A ghost is a cell that no block holds, so its edge is missing. The selected conflict's cells are chosen.
 */
type ConflictCell = { conflict: number; u: number; v: number; isGhost: boolean; value: string; isChosen?: boolean };
/** What a solved relaxation adds to its graph. */
type Overlay = {
  /** The first step at which it is drawn. */
  step: number;
  cells: ConflictCell[];
  /** If there is a sentence, it replaces that of the step, and the edges in `news` replace the step's new edges. */
  sentence: string;
  news: [number, number][];
  /** The labels of the rounds of Refine, which replace the stepper's stops, and the position of the shown round. */
  rounds: string[];
  round: number;
};

/** What the explorer needs from the page that it is in. Without `report` there is no server. */
type Host = {
  /** Returns the explanation of the view's selection, or null while there is none. */
  note(view: View): Note | null;
  /** Returns the pictures of the view's opened part, or null while there are none. */
  sheet(view: View): Sheet | null;
  hasGraph(graph: GraphName): boolean;
  /** Asks for another graph. The host answers by calling the explorer's `arrive`. */
  openGraph(graph: GraphName, view: Partial<View>): void;
  /** Tells the server the view. A report that is not urgent may wait for further changes. */
  report?(view: View, isUrgent: boolean): void;
  /** Tells the server which level fits the pane, or "" if the level was not the browser's choice. */
  fitted?(level: Level | ""): void;
  /** Asks the page for an action, such as "pin" or "next". */
  signal?(name: string): void;
  /** Adds edges to the graph. The text has one edit on each line. */
  edit?(text: string): void;
};

// From the data to the screen.

/** What is drawn at one step under one selection, and how strongly. */
type Look = {
  step: number;
  select: string;
  /** The highlighted nodes and edges. */
  nodes: Set<number>;
  edges: Set<number>;
  /** The nodes that a replayed elimination has removed. */
  gone: Set<number>;
  /** The selected pair of nodes, if no edge joins it. */
  missing: [number, number] | null;
  /** The selected clique's nodes. */
  clique: number[] | null;
  /** Whether anything is highlighted. */
  isSelecting: boolean;
  /** In a comparison, the edges that the other graph lacks. */
  differing: Set<number> | null;
  conflictCells?: ConflictCell[];
  isShown(edge: number): boolean;
  isNew(edge: number): boolean;
  isBold(edge: number): boolean;
  opacity(edge: number): number;
};

/** The edges between the places a ≤ b of a picture. If a = b, they lie inside that place. */
type Link = { a: number; b: number; edges: number[] };
/** How many of a link's shown edges are ordinary (`old`) and how many are `bold`, with the first of each, or -1. */
type Tally = { link: Link; old: number; bold: number; oldEdge: number; boldEdge: number };
/** A place as it stands on the screen. A monomial is a box round its label if that fits, and otherwise a dot. */
type Mark = Box & { isBox: boolean };
/** The name of a place, or the count that is written inside a disc. `size` is the font size. */
type Label = Box & { text: string; size: number; place: number; isCount?: boolean };
/** A box with rounded corners that lines keep off, unless they end at its `owner`. */
type Solid = Box & { radius: number; owner: number };
/** A corner of the octagon that surrounds a solid at the distance `clearance`. */
type Corner = Point & { clearance: number };
/** The points that a line runs through. An arc has a `bend`: how far its middle lies left of the straight line. */
type Course = { points: Point[]; bend: number };
/** The outline round the nodes of a clique, with the key that selects the clique. */
type Hull = { key: string; outline: Point[]; isChosen: boolean };
/** A text that belongs to no single place. `size` is the font size. */
type Badge = Box & { text: string; size: number };
/** The sign on a variable that is a main one of some constraints in the mean. */
type Diamond = Box & { constraints: MeanConstraint[] };
/** What lies under the pointer: the key that a click selects, and the words of the tooltip. Either may be "". */
type Target = { key: string; text: string };

/** A graph's edges, gathered by the places of a picture. This is the same at every step. */
type Gathered = {
  scene: Scene;
  picture: Picture;
  /** For each node, its place, or -1 if it is not in the picture. */
  placeOf: Int32Array;
  links: Link[];
  /** The places of each sign type whose inner edges are drawn as one shaded region. */
  shadedSignTypes: Map<number, number[]>;
  /** The most edges that any link will have. */
  heaviest: number;
};
/** All that is to be drawn, before it has positions. */
type Content = Gathered & {
  look: Look;
  theme: Theme;
  isTinted: boolean;
  tallies: Tally[];
  /** The places that hold a highlighted node. */
  lit: Set<number>;
  /** This runs from 0 to 1 while the new edges grow. */
  progress: number;
};
/** A picture's layout, stretched to a pane. */
type Fit = {
  pane: Pane;
  /** The centre of each place. */
  points: Point[];
  /** The `unit` of the frame, after stretching. */
  unit: number;
  /** A font size at which no two monomials' boxes touch. */
  font: number;
  /** The width of each box, in units of the font size. */
  widths: number[];
  zoom: number;
  /** Whether the user is dragging or zooming. */
  isMoving?: boolean;
};
/** All that is to be drawn, at its positions. */
type Figure = Content & {
  pane: Pane;
  zoom: number;
  marks: Mark[];
  labels: Label[];
  hulls: Hull[];
  /** The sizes of the largest blocks, inside the cliques of variables. */
  badges: Badge[];
  /** The count of the nodes that have no edge. */
  counter: Badge | null;
  diamonds: Diamond[];
  /** The tallies that are drawn as lines. */
  lines: Tally[];
  /** The links that bend round the nodes in their way. */
  bending: Set<Link>;
  isMoving: boolean;
  router: import("./routing.js").Router;
};
/** Where the cells of the matrix stand in a pane. */
type Grid = {
  /** The nodes of the rows and of the columns that are in view. */
  rows: number[];
  columns: number[];
  /** For each node, the position of its row and column in the whole matrix, or NaN. */
  place: number[];
  /** The position of the row and of the column at the upper left corner. They need not be whole numbers. */
  row: number;
  column: number;
  /** The square that the cells fill, and the side of one cell. */
  left: number;
  top: number;
  side: number;
  cell: number;
  /** Every `stride`-th row is named, at this font size, in a margin of this width. A margin of 0 has no names. */
  font: number;
  margin: number;
  stride: number;
};
/** The number of rows of the dense block, and those of the blocks that replace it, largest first. */
type BlockSizes = { dense: number; sizes: number[] };

// The display list. explorer/figures/export/shapes.py reads the same.

/** How a shape is filled or stroked. A fill uses only the colour and the opacity. */
type Paint = { colour: string; opacity: number; width: number; dashes: number[]; hasFlatEnds: boolean };
/** How a text is set. `halo` is the colour of an outline that hides the lines under the text, or "". */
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
/** What a shape stands for. `Tagged` in explorer/figures/export/shapes.py explains each tag. */
type Tags = { role?: string; place?: number; name?: string; ends?: number[]; bend?: number; share?: number };
type Shape = (PathShape | BoxShape | TextShape | GroupShape) & Tags;
/** A finished drawing: a display list with its size. */
type Still = Pane & { shapes: Shape[] };
/** A small drawing for the legend, with the words for what it means. */
type LegendEntry = Still & { text: string };
/** A graph in an exported figure, with a line of text above it (`name`) and one below it (`outcome`). */
type Column = { figure: Figure; name: string; outcome: string };

/** The meaning of each term in assets/glossary.toml. explorer/figures/canvas/bundle.py defines it for terms.js. */
declare const GLOSSARY: Record<string, string>;

interface Window {
  /** The library vis-network. */
  vis?: any;
  /** The large values that loader.js has received, by their names. */
  tspLoaded?: Record<string, { id: string; json: string }>;
}
