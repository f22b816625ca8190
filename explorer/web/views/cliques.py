"""The parts of the Cliques page. They all show, and all can change, one chosen clique."""

from collections.abc import Sequence
from itertools import chain

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, polynomial_label, subscript
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.charts.cliques import sizes_chart, tree_chart
from explorer.figures.latex import block_latex
from explorer.sparsity.culprits import Culprit, same_sign_part
from explorer.sparsity.options import Edit
from explorer.sparsity.steps import chordal_step
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.pool import Call
from explorer.web.state.session import hold, start_button, workspace
from explorer.web.views.elements import chart, say, table, watch
from explorer.web.views.whatif import add_edit


class CliqueViews:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._space = analysis, workspace()
        view, hierarchy = self._space.view, analysis.hierarchy
        self._k = hierarchy.k_at(view.step)
        self._graph = hierarchy.graphs[view.graph]
        self._tree = self._graph.tree(self._k)
        self._key = f"{analysis.request.digest}_{view.graph}_{self._k}"
        cliques, (kind, numbers) = self._tree.cliques, numbers_of(view.select)
        # A node or an edge that is selected narrows the choice to the cliques that hold it.
        within = set(numbers) if kind in ("n", "e") else set()
        wanted = numbers[1] if kind == "c" and numbers[:-1] == [self._k] else self._space.clique - 1
        candidates = chain([wanted] * (wanted < len(cliques)), range(len(cliques)))
        self._chosen = next((number for number in candidates if within.issubset(cliques[number])), 0)
        self._space.clique = self._chosen + 1
        is_new = st.session_state.get("cliques_shown") != self._key or "canvas" not in st.session_state
        st.session_state["cliques_shown"] = self._key
        if kind in ("x", "w") or (is_new and not kind):
            self._choose(self._chosen)
        if view.step != chordal_step(self._k):
            view.move(step=chordal_step(self._k))

    def _choose(self, number: int) -> None:
        view, key = self._space.view, f"c:{self._k}:{number}"
        view.move(select=key, focus=key if view.focus.startswith("c") else "")

    def _names(self, nodes: Sequence[int], most: int = 8) -> str:
        names = self._analysis.hierarchy.problem.variables
        return ", ".join(monomial_label(self._graph.nodes[node], names) for node in nodes[:most]) + ", …" * (
            len(nodes) > most
        )

    def block(self) -> None:
        problem, graph = self._analysis.hierarchy.problem, self._space.view.graph
        block = tuple(self._graph.nodes[node] for node in self._tree.cliques[self._chosen])
        st.markdown(f"**The block of clique {self._chosen + 1}**")
        with st.container(key="left_latex"):
            st.latex(block_latex(problem, graph, block, most=5 if len(block) > 5 else 7))
        constraint = (
            f" Here g{subscript(graph)} = {polynomial_label(problem.weights[graph], problem.variables)}."
            if graph
            else ""
        )
        say(f"L(p) is the moment of p: it stands for the value of p at a minimizer.{constraint}", "muted")

    def tree(self) -> None:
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
        st.markdown("**Sizes**")
        chart(sizes_chart(self._tree, self._chosen, height=230), "sizes")

    def culprits(self) -> None:
        hierarchy, graph = self._analysis.hierarchy, self._space.view.graph
        names, largest = hierarchy.problem.variables, self._tree.cliques[0]
        if not start_button("What makes this block large?", f"culprits_{self._key}"):
            say(
                f"Drops each term in turn, and ranks the terms by how far the largest clique, of size {len(largest)}, "
                "shrinks.",
                "muted",
            )
            return
        if not graph:
            forced = same_sign_part(tuple(self._graph.nodes[node] for node in largest))
            members = ", ".join(monomial_label(m, names) for m in forced[:10]) + (", …" if len(forced) > 10 else "")
            say(
                f"Of the largest clique's {len(largest)} monomials, sign types alone force {len(forced)} together: "
                f"{members}. Only a smaller basis can part those."
            )
        job = hold(
            "culprits",
            Call(tasks.rank_terms, (self._analysis.request.unedited, graph, self._k), 90, is_long=True),
            wait=1.0,
        )
        watch(job, "culprits", "Dropping terms")
        found: list[Culprit] | None = job.value
        if found is None:
            return
        if found:
            rows = [
                {
                    "without the term": monomial_label(c.term, names),
                    "largest clique": c.largest,
                    "change": f"{c.largest - len(largest):+}".replace("+0", "none"),
                    "basis": c.basis,
                }
                for c in found[:8]
            ]
            table(rows, "Terms by their effect on the largest clique")
        helps = "" if found and found[0].largest < len(largest) else " No single one shrinks the largest clique."
        say(f"{len(found):,} of {counted(len(hierarchy.problem.support) - 1, 'term')} tried.{helps}", "muted")

    def merge(self) -> None:
        cliques, chosen = self._tree.cliques, self._chosen
        neighbours = [a + b - chosen for a, b in self._tree.links if chosen in (a, b)]
        others = list(dict.fromkeys([*neighbours[:100], *(n for n in range(min(200, len(cliques))) if n != chosen)]))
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
        text = Edit(self._space.view.graph, self._k, union).text(self._analysis.hierarchy.problem)
        st.button(
            f"Merge into a block of {len(union)}", on_click=add_edit, args=[text, self._analysis], key="merge_cliques"
        )
