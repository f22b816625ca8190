// The data that split.js draws, as explorer/figures/split/drawing.py and explorer/web/views/split.py send it.
// It describes a solved Gram matrix Q as the sum of its blocks. A large Q is cut down to some of its rows, and rows and
// columns are numbered by their positions among those.

/** What a click selects on the canvas: a graph, and the key of a selection in it. */
type SplitTarget = { graph: number; select: string };
/** A cell of Q, on or above the diagonal, that lies in some block. */
type SplitCell = {
  row: number;
  column: number;
  /** Its value in Q. */
  text: string;
  /** The class that colours it, such as "even" or "odd". */
  parity: string;
  /** The dash pattern of its edge in the graph. */
  dashes: number[];
  is_chord: boolean;
  /** Whether it lies in several blocks. */
  is_shared: boolean;
  /** Of a block's cells, the one with the highest interest is explained first. */
  interest: number;
  /** The heading and the sentences that explain it. */
  title: string;
  notes: string[];
  target: SplitTarget | null;
};
type SplitBlock = {
  name: string;
  /** Its monomials, as one text. */
  members: string;
  /** The number of all its rows, and those of them that are drawn. */
  size: number;
  rows: number[];
  /** Its values, by positions in `rows`. */
  texts: string[][];
  /** The sum of squares that it stands for. */
  squares: string;
  note: string;
  target: SplitTarget | null;
  /** One of its nodes that is not drawn. Selecting that brings other rows into sight. */
  next_rows: SplitTarget | null;
};
type SplitDrawing = {
  /** The name of Q. */
  name: string;
  /** The monomial of each drawn row, and the number of all rows. */
  labels: string[];
  size: number;
  /** The drawn rows, in their order round the small graph. */
  ring: number[];
  cells: SplitCell[];
  blocks: SplitBlock[];
  /** Words for the blocks that are not drawn, such as "3 more blocks", or "". */
  other_blocks: string;
  /** The identity: its left side, such as "f − λ", its terms besides the drawn blocks, and what follows from it. */
  left_side: string;
  other_terms: string[];
  conclusion: string;
  /** A remark on the numbers, for the legend. */
  caveat: string;
};
type SplitData = {
  /** It changes with the drawing. */
  id: string;
  /** It changes with the canvas's selection, from which the server chooses the block and the cell. */
  revision: string;
  drawing: SplitDrawing;
  /** The block to highlight, and the row and the column of the cell, if the server has chosen one. */
  block: number;
  cell: [number, number] | null;
  isPresenting: boolean;
};
/** One block and one of its cells, by their positions in the drawing's lists. */
type SplitChoice = { block: number; cell: number };
