"""Prepares the figure of a solved Gram matrix Q as a sum of PSD blocks, with the words that explain each piece.

assets/split/split.js draws it. The window is the choice of rows and blocks that fit into the figure. A cell is one
entry of Q, and a block's share is what that block adds to it. A block is known by its `number` in `GramSum.summands`,
and its seat is the graph and the clique that it comes from. A number within the noise cannot be told from 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations_with_replacement

from explorer.algebra.monomial import Monomial, times
from explorer.algebra.printing import counted, monomial_label, polynomial_label, subscript
from explorer.figures.split.gram import GramSum, Seat
from explorer.figures.split.numbers import short_number, square_text
from explorer.figures.split.window import Window, ring_order
from explorer.figures.style import DASHES, parity_of
from explorer.sparsity.graph import Origin, pair
from explorer.sparsity.hierarchy import Hierarchy

_TERMS_A_LINE = 6
"""If a block's squares have more terms than this in all, only the first square is written out."""
_MOST_ADDENDS = 4
"""The note on a cell names the shares of at most this many blocks."""
_MOST_MEMBERS = 6
"""A list of monomials is cut off after this many."""
_VISIBLE_NOISE = 1e-3
"""From this noise on, the figure warns that a small entry may show as 0."""


@dataclass(frozen=True)
class Target:
    """What a click selects in the picture of the graphs: a graph, and the key of a node, an edge or a clique in it."""

    graph: int
    select: str


@dataclass(frozen=True)
class DrawnCell:
    """A cell of Q, on or above the diagonal, that is in some block."""

    row: int
    column: int
    text: str
    parity: str
    dashes: tuple[float, ...]
    is_chord: bool
    is_shared: bool
    interest: int
    """The cell with the highest is explained first: one whose shares cancel, or else add up, or else a chord."""
    title: str
    notes: list[str]
    target: Target | None


@dataclass(frozen=True)
class DrawnBlock:
    """One block of Q: its entries within the window as `texts`, and the squares that it stands for."""

    name: str
    members: str
    size: int
    rows: list[int]
    """The positions in the window of those of its rows that are there."""
    texts: list[list[str]]
    squares: str
    note: str
    target: Target | None
    next_rows: Target | None
    """A node of the block whose row is outside the window. Selecting that node moves the window to it."""


@dataclass(frozen=True)
class SplitDrawing:
    """The whole figure. `labels` names the rows in the window, and `size` counts all rows of Q."""

    name: str
    labels: list[str]
    size: int
    ring: list[int]
    """The order in which the window's rows stand round a circle, as the nodes of a small graph."""
    cells: list[DrawnCell]
    blocks: list[DrawnBlock]
    other_blocks: str
    left_side: str
    other_terms: list[str]
    conclusion: str
    caveat: str


def draw_split(hierarchy: Hierarchy, k: int, graph: int, gram: GramSum, window: Window) -> SplitDrawing:
    """Returns the figure for a window on the Gram matrix of sparse order k.

    `graph` is the graph that the user is looking at. A click selects in that one wherever it has what was clicked.
    """
    return _Draughtsman(hierarchy, k, graph, gram, window).drawing()


class _Draughtsman:
    """Holds the arguments of `draw_split`, and builds the pieces of its figure."""

    def __init__(self, hierarchy: Hierarchy, k: int, graph: int, gram: GramSum, window: Window) -> None:
        self._hierarchy, self._k, self._graph, self._gram, self._window = hierarchy, k, graph, gram, window
        self._problem = hierarchy.problem
        self._left_side = "f − λ" if self._problem.sense == "min" else "λ − f"
        self._weight = ""
        """The name of the inequality that these squares multiply, such as g₁, or "" for the moment graph's squares."""
        if gram.constraint:
            self._weight = f"g{subscript(gram.constraint)}"

    def drawing(self) -> SplitDrawing:
        gram, window = self._gram, self._window
        pairs = combinations_with_replacement(range(len(window.rows)), 2)
        cells = [self._cell(u, v) for u, v in pairs if gram.holding((window.rows[u], window.rows[v]))]
        hidden = len(gram.summands) - len(window.summands)
        name, other_blocks = "Q", ""
        if self._weight:
            name = f"Q of {self._weight}"
        if hidden:
            other_blocks = counted(hidden, "more block")
        return SplitDrawing(
            name=name,
            labels=[self._label(monomial) for monomial in window.rows],
            size=len(gram.basis),
            ring=ring_order(len(window.rows), [(c.row, c.column) for c in cells if c.row != c.column]),
            cells=cells,
            blocks=[self._block(number) for number in window.summands],
            other_blocks=other_blocks,
            left_side=self._left_side,
            other_terms=self._other_terms(hidden),
            conclusion=self._conclusion(),
            caveat=self._caveat(),
        )

    def _label(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._problem.variables)

    def _listed(self, monomials: list[Monomial]) -> str:
        labels = [self._label(monomial) for monomial in monomials[:_MOST_MEMBERS]]
        if len(monomials) > _MOST_MEMBERS:
            labels.append("…")
        return ", ".join(labels)

    def _seat(self, number: int) -> Seat | None:
        """Returns a block's seat, in the user's graph if it has one there. A first-order block has none."""
        return min(self._gram.summands[number].seats, key=lambda seat: seat.graph != self._graph, default=None)

    def _name(self, number: int) -> str:
        """Returns a block's name: Q₂ for clique 2 of its graph, and Q₃.₂ if that graph is on clique of variables 3.

        The dense block of that clique of variables is Q₃, and its first-order block is Q′₃.
        """
        hierarchy, seat = self._hierarchy, self._seat(number)
        if seat is None:
            variables = set().union(*self._gram.summands[number].monomials)
            homes = (place for place, clique in enumerate(hierarchy.variable_cliques) if variables.issubset(clique))
            return f"Q′{subscript(next(homes, 0) + 1)}"
        if self._gram.constraint or len(hierarchy.variable_cliques) == 1:
            return f"Q{subscript(seat.clique + 1)}"
        outer = subscript(hierarchy.clique_of(seat.graph) + 1)
        if hierarchy.options.sparsity == "variables":
            return f"Q{outer}"
        return f"Q{outer}.{subscript(seat.clique + 1)}"

    def _block(self, number: int) -> DrawnBlock:
        """Returns one block as it is drawn. Only the window's first block offers a way to its further rows."""
        gram, rows, seat = self._gram, self._window.rows, self._seat(number)
        summand = gram.summands[number]
        shown = [monomial for monomial in rows if number in gram.holders[monomial]]
        squares = gram.squares(number)
        target, next_rows = None, None
        if seat:
            target = Target(seat.graph, f"c:{self._k}:{seat.clique}")
        if number == self._window.summands[0]:
            next_rows = self._next_rows(number)
        return DrawnBlock(
            name=self._name(number),
            members=f"{{{self._listed(list(summand.monomials))}}}",
            size=len(summand.monomials),
            rows=[rows.index(monomial) for monomial in shown],
            texts=[[self._share(number, a, b) for b in shown] for a in shown],
            squares=self._squares(squares),
            note=self._block_note(number, len(squares)),
            target=target,
            next_rows=next_rows,
        )

    def _next_rows(self, number: int) -> Target | None:
        """Returns the node that follows the block's longest run of rows in the window, or None if all are there."""
        monomials, rows = self._gram.summands[number].monomials, self._window.rows
        longest, run, following = 0, 0, None
        # The rows are gone through twice, since a run may wrap round from the last to the first.
        for monomial in monomials + monomials:
            if monomial in rows:
                run += 1
                continue
            if run > longest:
                longest, following = run, monomial
            run = 0
        if following is None:
            return None
        _, node = self._edge(following, following, [number])
        return node

    def _share(self, number: int, a: Monomial, b: Monomial) -> str:
        """Returns a block's entry in row a and column b, as text."""
        gram = self._gram
        value = gram.summands[number].matrix[gram.holders[a][number], gram.holders[b][number]]
        return short_number(value, gram.noise_at(a, b))

    def _squares(self, squares: list[dict[Monomial, float]]) -> str:
        """Returns the sum of the squares of these polynomials as one line, times the inequality if there is one."""
        most = len(squares)
        if sum(map(len, squares)) > _TERMS_A_LINE:
            most = 1
        texts = [square_text(base, self._problem.variables, self._gram.noise) for base in squares[:most]]
        if len(squares) > most:
            texts.append(f"{len(squares) - most} more")
        if texts and self._weight:
            return f"[{' + '.join(texts)}] · {self._weight}"
        return " + ".join(texts) or "0"

    def _block_note(self, number: int, squares: int) -> str:
        """Returns what follows a block's name: where it comes from, its number of `squares`, and what it overlaps."""
        gram = self._gram
        monomials, overlaps = gram.summands[number].monomials, gram.overlaps(number)
        if self._seat(number) is None:
            sentences = ["is the first-order block of a clique of variables."]
        elif len(monomials) == 1:
            sentences = ["is the block of a node that has no edge."]
        else:
            sentences = [f"is the block of a clique: {len(monomials)} nodes that are all joined."]
        if squares == 1:
            sentences.append("Being PSD, it is a sum of squares: here just one.")
        elif squares:
            sentences.append(f"Being PSD, it is a sum of squares: here {squares}.")
        else:
            sentences.append("It is 0: this bound does not need it.")
        if overlaps:
            shared = [monomial for monomial in monomials if len(gram.holders[monomial]) > 1]
            others = counted(len(overlaps), "other block")
            if len(overlaps) <= 2:
                others = " and ".join(map(self._name, sorted(overlaps)))
            noun = "node" if len(shared) == 1 else "nodes"
            sentences.append(f"It shares the {noun} {self._listed(shared)} with {others}.")
        return " ".join(sentences)

    def _cell(self, row: int, column: int) -> DrawnCell:
        """Returns the cell of Q in this row and column of the window, with the notes that explain its value."""
        gram, a, b = self._gram, self._window.rows[row], self._window.rows[column]
        shares, noise = gram.shares(a, b), gram.noise_at(a, b)
        total, (origin, target) = sum(shares.values()), self._edge(a, b, list(shares))
        used = sum(abs(share) > noise for share in shares.values())
        cancels = used > 1 and abs(total) <= noise
        parity = "diagonal" if a == b else parity_of(times(a, b))
        dashes = DASHES[origin] if origin else ()
        is_chord = origin == Origin.CHORD
        title = f"Row {self._label(a)}, column {self._label(b)}"
        if is_chord:
            title += ", a chord"
        return DrawnCell(
            row=row,
            column=column,
            text=short_number(total, noise),
            parity=parity,
            dashes=dashes,
            is_chord=is_chord,
            is_shared=len(shares) > 1,
            interest=4 * cancels + 2 * (used > 1) + is_chord,
            title=f"{title}:",
            notes=[self._sum_note(shares, noise, cancels), self._product_note(a, b)],
            target=target,
        )

    def _edge(self, a: Monomial, b: Monomial, holders: list[int]) -> tuple[Origin | None, Target | None]:
        """Returns the origin of the edge a–b, and the target that selects it. `holders` are the cell's blocks.

        For a = b there is no origin, and the target is the node. Both are None if none of the blocks is in a graph.
        """
        graphs = {seat.graph for number in holders for seat in self._gram.summands[number].seats}
        if not graphs:
            return None, None
        number = self._graph if self._graph in graphs else min(graphs)
        graph = self._hierarchy.graphs[number]
        u, v = pair(graph.splitter.index[a], graph.splitter.index[b])
        if u == v:
            return None, Target(number, f"n:{u}")
        return graph.edges[u, v].origin, Target(number, f"e:{u}:{v}")

    def _sum_note(self, shares: dict[int, float], noise: float, cancels: bool) -> str:
        """Returns the sentence on how the shares add up to a cell, or cancel. It prefers blocks in the window."""
        if len(shares) == 1:
            ((number, share),) = shares.items()
            return f"Only {self._name(number)} has this cell, so Q takes its {short_number(share, noise)}."
        named = sorted(sorted(shares, key=lambda number: number not in self._window.summands)[:_MOST_ADDENDS])
        addends = [f"{short_number(shares[number], noise)} in {self._name(number)}" for number in named]
        if rest := shares.keys() - named:
            addends.append(f"{short_number(sum(shares[number] for number in rest), noise)} in {len(rest):,} more")
        total = short_number(sum(shares.values()), noise)
        verb = "cancel" if cancels else "add up"
        return f"The blocks {verb}: {', '.join(addends[:-1])} and {addends[-1]} make {total}."

    def _product_note(self, a: Monomial, b: Monomial) -> str:
        """Returns the sentence on how all cells with the product a · b add up to that monomial's coefficient."""
        gram, problem, product = self._gram, self._problem, times(a, b)
        cells, noise, label = gram.cells_of(product), gram.noise_at(a, b), self._label(product)
        total = short_number(sum(self._with_mirror(u, v) for u, v in cells), noise)
        others = [f"{self._label(u)}·{self._label(v)}" for u, v in cells if (u, v) != (a, b)]
        is_absent = bool(product) and product not in problem.objective and not problem.constraints
        if others:
            listed = " and ".join(others)
            if len(others) > 2:
                listed = counted(len(others), "other cell")
            subject = f"With {listed}, counting mirror cells too, that makes {total}:"
        elif is_absent:
            return f"It must be 0: f has no term {label}, and no other cell gives one."
        elif a == b:
            subject = "That is"
        else:
            subject = f"With its mirror cell that makes {total}:"
        what = "the constant"
        if product:
            what = f"the coefficient of {label}"
        if is_absent:
            return f"{subject} f has no term {label}."
        if self._weight:
            return f"{subject} {what} in the sum of squares that multiplies {self._weight}."
        if problem.constraints:
            return f"{subject} {what} in these squares. The constraints' lines give the rest."
        return f"{subject} {what} in {self._left_side}."

    def _with_mirror(self, a: Monomial, b: Monomial) -> float:
        """Returns an entry of Q plus its mirror image across the diagonal. A diagonal entry counts once."""
        if a == b:
            return self._gram.entry(a, b)
        return 2 * self._gram.entry(a, b)

    def _other_terms(self, hidden: int) -> list[str]:
        """Returns words for each undrawn part of the certificate. `hidden` blocks of Q are outside the window."""
        problem, terms = self._problem, []
        if hidden:
            terms.append(f"the squares of {counted(hidden, 'more block')}")
        if self._weight:
            terms.append("the squares of the moment graph's blocks")
        if problem.inequalities and not self._weight:
            terms.append("squares times each inequality g ≥ 0")
        elif len(problem.inequalities) > 1:
            terms.append("squares times each other inequality g ≥ 0")
        if problem.equalities:
            terms.append("a multiple of each equality h = 0")
        return terms

    def _caveat(self) -> str:
        """Returns the warning that the numbers are rounded, and that small ones may show as 0 if the noise is large."""
        caveat = "A solver's numbers, rounded: a last digit may be off. Exact proofs are on Bounds."
        if self._gram.noise < _VISIBLE_NOISE:
            return caveat
        return (
            f"{caveat} Its error is large enough that an entry under {short_number(self._gram.noise, 0)} may show as 0."
        )

    def _conclusion(self) -> str:
        """Returns the sentence that concludes from the squares that λ bounds f."""
        problem = self._problem
        value = f"λ ≈ {self._gram.value_text}".replace(" ", "\N{NO-BREAK SPACE}")
        relation = "≥" if problem.sense == "min" else "≤"
        bound = f"f {relation} λ, and {value}"
        if not problem.constraints:
            return f"No square is negative, so {bound}."
        sentence = f"Where the constraints hold, no line is negative, so {bound}."
        if self._weight:
            g = polynomial_label(problem.weights[self._gram.constraint], problem.variables, most=5)
            return f"{sentence} Here {self._weight} = {g}."
        return sentence
