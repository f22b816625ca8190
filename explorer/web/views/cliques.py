"""The parts of the Cliques page. They all show, and all can change, one chosen clique."""

from collections.abc import Sequence

import streamlit as st

from explorer.algebra.printing import monomial_label, polynomial_label, subscript
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.canvas.subjects import position_of
from explorer.figures.charts.cliques import sizes_chart, tree_chart
from explorer.figures.constraint_table import IN_MEAN, IN_MEAN_MEANING, constraint_rows
from explorer.figures.latex import block_latex
from explorer.sparsity.bases import Basis
from explorer.sparsity.options import Edit
from explorer.sparsity.remeasure import Chosen
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs.analysis import Analysis
from explorer.web.state.model import OWN_GRAPHS
from explorer.web.state.session import choose, move, state
from explorer.web.state.solving import Solving, solve_up_to
from explorer.web.views.causes import causes_of_block
from explorer.web.views.elements import chart, say, table
from explorer.web.views.progress import show_progress, start_button
from explorer.web.views.split import split
from explorer.web.views.whatif import add_edit

_MOST_ROWS = 2_000
_LARGE_BLOCK = 30
"""From about this size on, a block decides how long a solve takes."""
_MOST_NEIGHBOURS, _MOST_OTHERS = 100, 200
"""The menu for merging lists this many neighbours of the chosen clique, and then this many first cliques."""


class CliqueViews:
    """Settles which clique is chosen, and puts that in the state. Each public method draws one part of the page."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        view, hierarchy = state().view, analysis.hierarchy
        self._k, self._graph_number = hierarchy.k_at(view.step), position_of(view.graph)
        self._graph = hierarchy.graphs[self._graph_number]
        self._tree = self._graph.tree(self._k)
        self._key = f"{analysis.request.digest}_{view.graph}_{self._k}"
        kind, numbers = numbers_of(view.select)
        self._chosen = self._clique_for(kind, numbers)
        choose(clique=self._chosen + 1)
        is_new = st.session_state.get("cliques_shown") != self._key or "canvas" not in st.session_state
        st.session_state["cliques_shown"] = self._key
        if kind in ("x", "w") or (is_new and not kind):
            self._choose(self._chosen)
        move(step=chordal_step(self._k))

    def _clique_for(self, kind: str, numbers: Sequence[int]) -> int:
        """Returns the clique to show for a selection: the selected one, or else the one that was chosen before.

        A selected node ("n") or edge ("e") narrows the choice to the cliques that hold it.
        """
        cliques = self._tree.cliques
        within: set[int] = set()
        if kind in ("n", "e"):
            within = set(numbers)
        wanted = state().clique - 1
        if kind == "c" and list(numbers[:-1]) == [self._k]:
            wanted = numbers[1]
        if wanted < len(cliques) and within.issubset(cliques[wanted]):
            return wanted
        return next((number for number, clique in enumerate(cliques) if within.issubset(clique)), 0)

    def _choose(self, number: int) -> None:
        """Selects a clique on the canvas. If another clique was opened there, this one is opened in its place."""
        key = f"c:{self._k}:{number}"
        if state().view.focus.startswith("c"):
            move(select=key, focus=key)
        else:
            move(select=key, focus="")

    def _names(self, nodes: Sequence[int], most: int = 8) -> str:
        """Returns the first monomials of these nodes, with commas between them."""
        names = self._analysis.hierarchy.problem.variables
        labels = [monomial_label(self._graph.nodes[node], names) for node in nodes[:most]]
        if len(nodes) > most:
            labels.append("…")
        return ", ".join(labels)

    @property
    def _block(self) -> Basis:
        """The monomials of the chosen clique."""
        return tuple(self._graph.nodes[node] for node in self._tree.cliques[self._chosen])

    def moments(self) -> None:
        """Draws the chosen clique's block of the moment or localizing matrix, in an expander."""
        hierarchy, block = self._analysis.hierarchy, self._block
        problem, j = hierarchy.problem, hierarchy.constraint_of(self._graph_number)
        note = "L(p) is the moment of p: it stands for the value of p at a minimizer."
        if j:
            g = polynomial_label(problem.weights[j], problem.variables)
            note += f" Here g{subscript(j)} = {g}, from {problem.constraint_label(j - 1)}."
        with st.expander(f"The block of clique {self._chosen + 1}, as moments", key="block_moments"):
            with st.container(key="left_latex"):
                st.latex(block_latex(problem, j, block, most=7, binary=hierarchy.binary))
            say(note, "muted")

    def gram_split(self, solved: Solving) -> None:
        """Draws the solved Gram matrix, split into blocks and their squares, or a button that solves for it."""
        analysis, level = self._analysis, solved.report.levels[self._k - 1]
        st.markdown("**The split: blocks and their squares**")
        if level.bound and not level.is_needed:
            say(level.bound.reason, "muted")
            return
        split(analysis.hierarchy, analysis.request.digest, OWN_GRAPHS, level.bound, self._chosen)
        if solved.job is None or solved.up_to < self._k:
            start_button("Solve, to see the split", solve_up_to(self._k))
        elif level.bound is None:
            show_progress(solved.job, "Solving")

    def tree(self) -> None:
        """Draws the clique tree, in which a click chooses a clique."""

        def picked() -> None:
            for point in st.session_state[key]["selection"]["points"]:
                if isinstance(number := point.get("customdata"), int):
                    self._choose(number)

        key = f"tree_{self._key}"
        figure, hidden = tree_chart(self._tree, self._chosen, self._names, height=230)
        st.markdown(
            "**Clique tree**",
            help="Linked cliques share monomials, and the cliques that hold any one monomial are connected.",
        )
        chart(figure, key, on_select=picked, selection_mode="points")
        if hidden:
            say(hidden, "muted")

    def sizes(self) -> None:
        """Draws the chart of the cliques' sizes."""
        st.markdown("**Sizes**")
        chart(sizes_chart(self._tree, self._chosen, height=230), "sizes")

    @property
    def has_large_block(self) -> bool:
        """Whether a block at k = 1 is large. Later orders do not count, so that a step never rearranges the page."""
        return self._analysis.report.levels[0].largest >= _LARGE_BLOCK

    def causes(self) -> None:
        """Draws the constraints and summands that make the chosen block large."""
        constraint = self._analysis.hierarchy.constraint_of(self._graph_number)
        causes_of_block(self._analysis.request, self._k, Chosen(constraint, self._block), self._choose_largest)

    def _choose_largest(self) -> None:
        """Moves the view to the largest clique of any moment graph."""
        hierarchy = self._analysis.hierarchy
        graphs = map(hierarchy.moment_graph_of, range(len(hierarchy.variable_cliques)))
        graph = max(graphs, key=lambda number: len(hierarchy.graphs[number].tree(self._k).cliques[0]))
        move(graph=graph, select=f"c:{self._k}:0", focus="")

    def constraints(self) -> None:
        """Draws the table of every constraint's blocks, if the problem has constraints."""
        hierarchy = self._analysis.hierarchy
        if not hierarchy.problem.constraints:
            return
        rows = constraint_rows(hierarchy, self._analysis.report.levels[self._k - 1].blocks, self._k)
        st.markdown(f"**The blocks of all constraints at k = {self._k}**")
        with st.container(key="constraint_table"):
            table(rows[:_MOST_ROWS], "The blocks of all constraints", {IN_MEAN: IN_MEAN_MEANING})
        if len(rows) > _MOST_ROWS:
            say(f"The first {_MOST_ROWS:,} of {len(rows):,} rows.", "muted")

    def merge(self) -> None:
        """Draws a menu of other cliques, and a button that merges one of them with the chosen clique."""
        hierarchy, cliques, chosen = self._analysis.hierarchy, self._tree.cliques, self._chosen
        neighbours = [a + b - chosen for a, b in self._tree.links if chosen in (a, b)]
        first = (number for number in range(min(_MOST_OTHERS, len(cliques))) if number != chosen)
        others = list(dict.fromkeys([*neighbours[:_MOST_NEIGHBOURS], *first]))
        if not others:
            say("There is only one clique, so there is nothing to merge.", "muted")
            return
        other = st.selectbox(
            f"What if clique {chosen + 1} were merged with",
            others,
            format_func=lambda number: f"{number + 1}: {self._names(cliques[number], 6)}",
            help="Its neighbours in the clique tree come first.",
            key=f"merge_{self._key}_{chosen}",
        )
        union = tuple(self._graph.nodes[node] for node in sorted({*cliques[chosen], *cliques[other]}))
        text = Edit(hierarchy.constraint_of(self._graph_number), self._k, union).text(hierarchy.problem)
        st.button(
            f"Merge into a block of {len(union)}", on_click=add_edit, args=[text, self._analysis], key="merge_cliques"
        )
