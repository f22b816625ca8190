// The data that Python sends (figures/split/drawing.py and web/views/split.py).

type SplitTarget = { graph: number; select: string };
type SplitCell = {
  row: number;
  column: number;
  text: string;
  parity: string;
  dashes: number[];
  is_chord: boolean;
  is_shared: boolean;
  interest: number;
  title: string;
  notes: string[];
  target: SplitTarget | null;
};
type SplitBlock = {
  name: string;
  members: string;
  size: number;
  rows: number[];
  texts: string[][];
  squares: string;
  note: string;
  target: SplitTarget | null;
  next_rows: SplitTarget | null;
};
type SplitDrawing = {
  name: string;
  labels: string[];
  size: number;
  ring: number[];
  cells: SplitCell[];
  blocks: SplitBlock[];
  other_blocks: string;
  left_side: string;
  other_terms: string[];
  conclusion: string;
  caveat: string;
};
type SplitData = {
  id: string;
  revision: string;
  drawing: SplitDrawing;
  block: number;
  cell: [number, number] | null;
  isPresenting: boolean;
};
/** One block and one of its cells, by their places in the drawing. */
type SplitChoice = { block: number; cell: number };
