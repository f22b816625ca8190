"""What assets/split/split.js draws: a window's cells, blocks and squares, each with the words that explain it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations_with_replacement

from explorer.algebra.monomial import Monomial, is_even, times
from explorer.algebra.printing import counted, monomial_label, polynomial_label, subscript
from explorer.figures.split.gram import GramSum, Seat
from explorer.figures.split.numbers import short_number, square_text
from explorer.figures.split.window import Window, ring_order
from explorer.figures.style import DASHES
from explorer.sparsity.graph import Origin, pair
from explorer.sparsity.hierarchy import Hierarchy

_TERMS_A_LINE = 6
_MOST_ADDENDS = 4
_MOST_MEMBERS = 6
_VISIBLE_NOISE = 1e-3


@dataclass(frozen=True)
class Target:
    """What a click selects on the canvas."""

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
    """The cell that shows the most is explained first."""
    title: str
    notes: list[str]
    target: Target | None


@dataclass(frozen=True)
class DrawnBlock:
    name: str
    members: str
    size: int
    rows: list[int]
    """Those of its rows that are in the window."""
    texts: list[list[str]]
    squares: str
    note: str
    target: Target | None
    next_rows: Target | None
    """A node of it that is out of sight. Selecting that turns the window to it."""


@dataclass(frozen=True)
class SplitDrawing:
    name: str
    labels: list[str]
    size: int
    ring: list[int]
    cells: list[DrawnCell]
    blocks: list[DrawnBlock]
    other_blocks: str
    left_side: str
    other_terms: list[str]
    conclusion: str
    caveat: str


def draw_split(hierarchy: Hierarchy, k: int, graph: int, gram: GramSum, window: Window) -> SplitDrawing:
    """Clicks stay in `graph` wherever it has what is clicked."""
    return _Draughtsman(hierarchy, k, graph, gram, window).drawing()


class _Draughtsman:
    def __init__(self, hierarchy: Hierarchy, k: int, graph: int, gram: GramSum, window: Window) -> None:
        self._hierarchy, self._k, self._graph, self._gram, self._window = hierarchy, k, graph, gram, window
        self._problem = hierarchy.problem
        self._left_side = "f − λ" if self._problem.sense == "min" else "λ − f"
        self._weight = f"g{subscript(gram.constraint)}" if gram.constraint else ""

    def drawing(self) -> SplitDrawing:
        gram, window = self._gram, self._window
        pairs = combinations_with_replacement(range(len(window.rows)), 2)
        cells = [self._cell(u, v) for u, v in pairs if gram.holding((window.rows[u], window.rows[v]))]
        hidden = len(gram.summands) - len(window.summands)
        return SplitDrawing(
            name=f"Q of {self._weight}" if self._weight else "Q",
            labels=[self._label(monomial) for monomial in window.rows],
            size=len(gram.basis),
            ring=ring_order(len(window.rows), [(c.row, c.column) for c in cells if c.row != c.column]),
            cells=cells,
            blocks=[self._block(number) for number in window.summands],
            other_blocks=counted(hidden, "more block") if hidden else "",
            left_side=self._left_side,
            other_terms=self._other_terms(hidden),
            conclusion=self._conclusion(),
            caveat=self._caveat(),
        )

    def _label(self, monomial: Monomial) -> str:
        return monomial_label(monomial, self._problem.variables)

    def _listed(self, monomials: list[Monomial]) -> str:
        labels = [self._label(monomial) for monomial in monomials[:_MOST_MEMBERS]]
        return ", ".join(labels if len(monomials) <= _MOST_MEMBERS else [*labels, "…"])

    def _seat(self, number: int) -> Seat | None:
        return min(self._gram.summands[number].seats, key=lambda seat: seat.graph != self._graph, default=None)

    def _name(self, number: int) -> str:
        """Numbered as its clique is on the canvas, after its clique of variables if there are several."""
        hierarchy, seat = self._hierarchy, self._seat(number)
        if seat is None:
            variables = set().union(*self._gram.summands[number].monomials)
            homes = (place for place, clique in enumerate(hierarchy.variable_cliques) if variables.issubset(clique))
            return f"Q′{subscript(next(homes, 0) + 1)}"
        if self._gram.constraint or len(hierarchy.variable_cliques) == 1:
            return f"Q{subscript(seat.clique + 1)}"
        outer = subscript(hierarchy.clique_of(seat.graph) + 1)
        return f"Q{outer}" if hierarchy.options.sparsity == "variables" else f"Q{outer}.{subscript(seat.clique + 1)}"

    def _block(self, number: int) -> DrawnBlock:
        gram, rows, seat = self._gram, self._window.rows, self._seat(number)
        summand = gram.summands[number]
        shown = [monomial for monomial in rows if number in gram.holders[monomial]]
        squares = gram.squares(number)
        return DrawnBlock(
            name=self._name(number),
            members=f"{{{self._listed(list(summand.monomials))}}}",
            size=len(summand.monomials),
            rows=[rows.index(monomial) for monomial in shown],
            texts=[[self._share(number, a, b) for b in shown] for a in shown],
            squares=self._squares(squares),
            note=self._block_note(number, len(squares)),
            target=seat and Target(seat.graph, f"c:{self._k}:{seat.clique}"),
            next_rows=self._next_rows(number) if number == self._window.summands[0] else None,
        )

    def _next_rows(self, number: int) -> Target | None:
        """The row after the block's longest run of rows in sight."""
        monomials, rows = self._gram.summands[number].monomials, self._window.rows
        longest, run, following = 0, 0, None
        for monomial in monomials + monomials:
            if monomial not in rows and run > longest:
                longest, following = run, monomial
            run = run + 1 if monomial in rows else 0
        return None if following is None else self._edge(following, following, [number])[1]

    def _share(self, number: int, a: Monomial, b: Monomial) -> str:
        gram = self._gram
        value = gram.summands[number].matrix[gram.holders[a][number], gram.holders[b][number]]
        return short_number(value, gram.noise_at(a, b))

    def _squares(self, squares: list[dict[Monomial, float]]) -> str:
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
        gram = self._gram
        monomials, overlaps = gram.summands[number].monomials, gram.overlaps(number)
        if self._seat(number) is None:
            sentences = ["is the first-order block of a clique of variables."]
        elif len(monomials) == 1:
            sentences = ["is the block of a node that has no edge."]
        else:
            sentences = [f"is the block of a clique: {len(monomials)} nodes that are all joined."]
        if squares:
            sentences.append(f"Being PSD, it is a sum of squares: here {'just one' if squares == 1 else squares}.")
        else:
            sentences.append("It is 0: this bound does not need it.")
        if overlaps:
            shared = [monomial for monomial in monomials if len(gram.holders[monomial]) > 1]
            others = counted(len(overlaps), "other block")
            if len(overlaps) <= 2:
                others = " and ".join(map(self._name, sorted(overlaps)))
            sentences.append(
                f"It shares the {'node' if len(shared) == 1 else 'nodes'} {self._listed(shared)} with {others}."
            )
        return " ".join(sentences)

    def _cell(self, row: int, column: int) -> DrawnCell:
        gram, a, b = self._gram, self._window.rows[row], self._window.rows[column]
        shares, noise = gram.shares(a, b), gram.noise_at(a, b)
        total, (origin, target) = sum(shares.values()), self._edge(a, b, list(shares))
        used = sum(abs(share) > noise for share in shares.values())
        cancels = used > 1 and abs(total) <= noise
        parity = "even" if is_even(times(a, b)) else "odd"
        is_chord = origin == Origin.CHORD
        return DrawnCell(
            row=row,
            column=column,
            text=short_number(total, noise),
            parity="diagonal" if a == b else parity,
            dashes=DASHES[origin] if origin else (),
            is_chord=is_chord,
            is_shared=len(shares) > 1,
            interest=4 * cancels + 2 * (used > 1) + is_chord,
            title=f"Row {self._label(a)}, column {self._label(b)}{', a chord' if is_chord else ''}:",
            notes=[self._sum_note(shares, noise, cancels), self._product_note(a, b)],
            target=target,
        )

    def _edge(self, a: Monomial, b: Monomial, holders: list[int]) -> tuple[Origin | None, Target | None]:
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
        if len(shares) == 1:
            ((number, share),) = shares.items()
            return f"Only {self._name(number)} has this cell, so Q takes its {short_number(share, noise)}."
        named = sorted(sorted(shares, key=lambda number: number not in self._window.summands)[:_MOST_ADDENDS])
        addends = [f"{short_number(shares[number], noise)} in {self._name(number)}" for number in named]
        if rest := shares.keys() - named:
            addends.append(f"{short_number(sum(shares[number] for number in rest), noise)} in {len(rest):,} more")
        total = short_number(sum(shares.values()), noise)
        return (
            f"The blocks {'cancel' if cancels else 'add up'}: {', '.join(addends[:-1])} and {addends[-1]} make {total}."
        )

    def _product_note(self, a: Monomial, b: Monomial) -> str:
        """How the cells with this product give its coefficient."""
        gram, problem, product = self._gram, self._problem, times(a, b)
        cells, noise, label = gram.cells_of(product), gram.noise_at(a, b), self._label(product)
        total = short_number(sum(gram.entry(u, v) * (1 if u == v else 2) for u, v in cells), noise)
        others = [f"{self._label(u)}·{self._label(v)}" for u, v in cells if (u, v) != (a, b)]
        is_absent = bool(product) and product not in problem.objective and not problem.constraints
        if others:
            listed = " and ".join(others) if len(others) <= 2 else counted(len(others), "other cell")
            subject = f"With {listed}, counting mirror cells too, that makes {total}:"
        elif is_absent:
            return f"It must be 0: f has no term {label}, and no other cell gives one."
        else:
            subject = "That is" if a == b else f"With its mirror cell that makes {total}:"
        what = f"the coefficient of {label}" if product else "the constant"
        if is_absent:
            return f"{subject} f has no term {label}."
        if self._weight:
            return f"{subject} {what} in the sum of squares that multiplies {self._weight}."
        if problem.constraints:
            return f"{subject} {what} in these squares. The constraints' lines give the rest."
        return f"{subject} {what} in {self._left_side}."

    def _other_terms(self, hidden: int) -> list[str]:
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
        caveat = "A solver's numbers, rounded: a last digit may be off. Exact proofs are on Bounds."
        if self._gram.noise < _VISIBLE_NOISE:
            return caveat
        return (
            f"{caveat} Its error is large enough that an entry under {short_number(self._gram.noise, 0)} may show as 0."
        )

    def _conclusion(self) -> str:
        problem = self._problem
        value = f"λ ≈ {self._gram.value_text}".replace(" ", "\N{NO-BREAK SPACE}")
        bound = f"f {'≥' if problem.sense == 'min' else '≤'} λ, and {value}"
        if not problem.constraints:
            return f"No square is negative, so {bound}."
        sentence = f"Where the constraints hold, no line is negative, so {bound}."
        if self._weight:
            g = polynomial_label(problem.weights[self._gram.constraint], problem.variables, most=5)
            return f"{sentence} Here {self._weight} = {g}."
        return sentence
