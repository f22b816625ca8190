"""What a solved relaxation adds to the picture of a graph: its conflicts, notes on them, and each block's rank.

A cell is one entry of the moment matrix, or of a localizing matrix, and so a pair of nodes. A conflict is a set of
cells whose values no point could give, such as two cells with the same product and different values. A note is the text
that the inspector, the panel beside the graph, shows for a selection.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from explorer.algebra.printing import counted
from explorer.figures.canvas.notes import Inspection, Jump
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.subjects import VARIABLES, GraphName, VariableSubject
from explorer.figures.canvas.titles import graph_title
from explorer.figures.conflicts import cell_digits, cell_row, conflict_sentence, join_label
from explorer.relaxation.results.conflict import Cell, Conflict, Diagnosis
from explorer.sparsity.graph import Pair, pair
from explorer.sparsity.hierarchy import Hierarchy

_MOST_CELLS = 12
"""The note on a conflict lists at most this many of its cells."""


def home_of(conflict: Conflict) -> GraphName:
    """Returns the graph that shows a conflict best: the first that lacks the edge of one of its cells."""
    cell = next((cell for cell in conflict.cells if not cell.is_solved), conflict.cells[0])
    if cell.graph is None:
        return VARIABLES
    return cell.graph


@dataclass(frozen=True)
class ConflictLayer:
    """The conflicts and ranks of a hierarchy, as one graph shows them. The key `f:I` selects conflict number I."""

    hierarchy: Hierarchy
    diagnosis: Diagnosis
    drawn: Hierarchy
    """The hierarchy that holds the drawn graph, as `subjects.drawable` returns it."""
    graph: int
    """The position of the drawn graph in `drawn.graphs`."""

    def cells(self) -> list[dict[str, Any]]:
        """Returns the conflicts' cells in the drawn graph, for assets/canvas/conflicts.js.

        A cell that lies in no block is a ghost: it is drawn as a dotted edge.
        """
        return [
            {"conflict": number, "u": u, "v": v, "isGhost": not cell.is_solved, "value": self._value(cell)}
            for number, conflict in enumerate(self.diagnosis.conflicts)
            for cell in conflict.cells
            for u, v in self._pairs(cell)
        ]

    def _value(self, cell: Cell) -> str:
        """Returns the cell's value as text, or "" where it is drawn as edges between variables, which have no value."""
        if cell.graph is None:
            return ""
        return cell_digits(cell)

    def _pairs(self, cell: Cell) -> Iterator[Pair]:
        """Yields the pairs of nodes that stand for a cell in the drawn graph, and none if the cell is in another graph.

        A cell that lies in no one clique of variables is drawn in the variable graph, as those pairs of its variables
        that share no clique.
        """
        sequence = self.drawn.graphs[self.graph]
        if not isinstance(self.drawn, VariableSubject):
            if cell.graph == self.graph:
                yield pair(*(sequence.splitter.index[monomial] for monomial in cell.pair))
        elif cell.graph is None:
            pairs = {pair(a, b) for a, b in product(*cell.pair) if a != b}
            yield from sorted(pairs.difference(sequence.edges))

    def overview(self) -> Inspection:
        """Returns the note that is shown while nothing is selected: a link to each conflict, worst first."""
        conflicts = self.diagnosis.conflicts
        note = Inspection(counted(self.diagnosis.count, "conflict"))
        note.say("Click one, or a dotted edge or its cell. The worst comes first.")
        for number, conflict in enumerate(conflicts):
            note.say(self._jump(conflict.subject(self.hierarchy.problem), number))
        return note

    def note(self, selection: str) -> Inspection | None:
        """Returns the note on the selected conflict, with its cells' values, or None if no conflict is selected."""
        kind, numbers = numbers_of(selection)
        conflicts, problem = self.diagnosis.conflicts, self.hierarchy.problem
        if kind != "f" or len(numbers) != 1 or numbers[0] >= len(conflicts):
            return None
        number, conflict = numbers[0], conflicts[numbers[0]]
        note = Inspection(f"Conflict {number + 1} of {self.diagnosis.count:,} · {conflict.subject(problem)}")
        note.edges = [ends for cell in conflict.cells for ends in self._pairs(cell)]
        note.nodes = sorted({node for ends in note.edges for node in ends})
        if conflict.edits:
            note.edit = "\n".join(conflict.edits)
            note.edit_label = join_label(conflict, self.hierarchy.patterns[self.diagnosis.k - 1].largest)
        if len(conflicts) > 1:
            note.buttons = [self._jump("Next ▶", (number + 1) % len(conflicts))]
        for place, cell in enumerate(conflict.cells[:_MOST_CELLS]):
            name, value, standing = cell_row(problem, conflict, place)
            if cell.graph is None or any(self._pairs(cell)):
                note.say(f"{name} = {value}, {standing}")
            else:
                where = graph_title(self.hierarchy, cell.graph, is_short=True)
                note.say(f"{name} = {value}, {standing} (", Jump(where, selection, cell.graph), ")")
        if len(conflict.cells) > _MOST_CELLS:
            note.say(f"And {counted(len(conflict.cells) - _MOST_CELLS, 'more cell')}.")
        note.say(conflict_sentence(problem, conflict))
        return note

    def _jump(self, text: str, number: int) -> Jump:
        """Returns a link that selects a conflict, and goes to the graph of monomials that shows it, if one does."""
        home = home_of(self.diagnosis.conflicts[number])
        if home == VARIABLES:
            return Jump(text, f"f:{number}")
        return Jump(text, f"f:{number}", home)

    def rank_sentence(self, selection: str) -> str:
        """Returns a sentence on the rank of the selected clique's block, or "" unless a solved clique is selected.

        Presolve may have deleted some of the clique's rows, so the largest solved block inside it is taken.
        """
        kind, numbers = numbers_of(selection)
        if kind != "c" or numbers[:-1] != [self.diagnosis.k] or isinstance(self.drawn, VariableSubject):
            return ""
        sequence, constraint = self.drawn.graphs[self.graph], self.drawn.constraint_of(self.graph)
        clique = {sequence.nodes[node] for node in sequence.tree(self.diagnosis.k).cliques[numbers[1]]}
        inside = (one for one in self.diagnosis.ranks if one.constraint == constraint and clique >= set(one.monomials))
        block = max(inside, key=lambda one: len(one.monomials), default=None)
        if block is None:
            return ""
        if len(block.monomials) < len(clique):
            return f"The solver needed {len(block.monomials)} of its rows, and their moments have rank {block.rank}."
        return f"Its solved moments have rank {block.rank}. At rank 1, a block sees a single point."
