"""The parts of the Cliques page. They all show, and all can change, one chosen clique."""

from functools import lru_cache
from typing import Any

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, polynomial_label, subscript
from explorer.figures.canvas.parts import numbers_of
from explorer.figures.charts.basic import sizes_chart, tree_chart
from explorer.figures.latex import block_latex
from explorer.sparsity.culprits import Culprit, same_sign_part
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.options import Edit
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.pool import Call
from explorer.web.state.session import hold, start_button, workspace
from explorer.web.state.widgets import bound_to
from explorer.web.views.elements import chart, say, table, watch
from explorer.web.views.whatif import add_edit


@lru_cache(maxsize=16)
def _labels(hierarchy: Hierarchy, graph: int) -> list[str]:
    return [monomial_label(node, hierarchy.problem.variables) for node in hierarchy.graphs[graph].nodes]


class CliqueViews:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._space = analysis, workspace()
        view, hierarchy = self._space.view, analysis.hierarchy
        self._k = hierarchy.k_at(view.step)
        self._graph = hierarchy.graphs[view.graph]
        self._tree, self._labels = self._graph.tree(self._k), _labels(hierarchy, view.graph)
        self._key = f"{analysis.request.digest}_{view.graph}_{self._k}"
        kind, numbers = numbers_of(view.select)
        # A node or an edge that is selected elsewhere narrows the table to the cliques that hold it.
        self._within = {node for node in numbers if node < len(self._labels)} if kind in ("n", "e") else set()
        self._listed = [number for number, clique in enumerate(self._tree.cliques) if self._within.issubset(clique)]
        wanted = numbers[1] if kind == "c" and len(numbers) == 2 else self._space.clique - 1
        self._chosen = wanted if wanted in self._listed else (self._listed or [0])[0]
        self._space.clique = self._chosen + 1
        if not self._within and view.select != f"c:{self._k}:{self._chosen}":
            self._choose(self._chosen)
        if view.step != 2 * self._k:
            view.move(step=2 * self._k)

    def _choose(self, number: int) -> None:
        self._space.view.move(select=f"c:{self._k}:{number}", focus=f"c:{self._k}:{number}")

    def _members(self, number: int, most: int = 12) -> str:
        clique = self._tree.cliques[number]
        return ", ".join(self._labels[node] for node in clique[:most]) + (", …" if len(clique) > most else "")

    def order_choice(self) -> None:
        def change(k: int) -> None:
            self._space.clique = 1
            self._space.view.move(step=2 * k, select="")

        with st.container(horizontal=True, gap="xsmall"):
            orders = range(1, self._analysis.hierarchy.last_k + 1)
            st.selectbox(
                "Order k",
                help="The sparse order whose cliques are shown.",
                **bound_to(f"k_{self._key}", self._k, change, orders),
            )
            number = bound_to(f"clique_{self._key}", self._chosen + 1, lambda number: self._choose(number - 1))
            st.number_input(
                "Clique", 1, len(self._tree.cliques), help="Or click it in the table or the tree.", **number
            )

    def table(self) -> None:
        listed, key = self._listed, f"table_{self._key}_{self._space.view.select}"

        def picked() -> None:
            selection = st.session_state[key]["selection"]
            if rows := [cell[0] for cell in selection["cells"]] or [
                row for row in selection["rows"] if listed[row] != self._chosen
            ]:
                self._choose(listed[rows[0]])

        if not self._within:
            # The key stays while cliques are chosen, so that the table keeps its sorting.
            key = f"table_{self._key}"
        if listed and st.session_state.get(f"{key}_shows") != self._chosen:
            st.session_state[f"{key}_shows"] = self._chosen
            st.session_state[key] = {"selection": {"rows": [listed.index(self._chosen)], "columns": [], "cells": []}}
        columns: dict[str, list[Any]] = {
            "no.": [number + 1 for number in listed],
            "size": [len(self._tree.cliques[number]) for number in listed],
            "monomials": [self._members(number) for number in listed],
        }
        widths = {"no.": st.column_config.NumberColumn(width=44), "size": st.column_config.NumberColumn(width=46)}
        st.dataframe(
            columns,
            height=min(300, 32 + 30 * max(1, len(listed))),
            row_height=30,
            hide_index=True,
            column_config=widths,
            key=key,
            on_select=picked,
            selection_default={"selection": {"rows": [listed.index(self._chosen)] if listed else []}},
            selection_mode=["single-row", "single-cell"],
        )
        holding = " and ".join(self._labels[node] for node in sorted(self._within))
        total = counted(len(self._tree.cliques), "maximal clique")
        say(
            f"{len(listed):,} of the {total} with {holding}." if holding else f"{total}. Click a heading to sort.",
            "muted",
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
        figure, hidden = tree_chart(self._tree, self._chosen, self._labels, height=190)
        st.markdown(
            "**Clique tree**",
            help="Linked cliques share monomials, and the cliques that hold any one monomial are connected.",
        )
        chart(figure, key, on_select=picked, selection_mode="points")
        if hidden:
            say(hidden, "muted")

    def sizes(self) -> None:
        st.markdown("**Sizes**")
        chart(sizes_chart(self._tree, self._chosen, height=190), "sizes")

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
            format_func=lambda number: f"{number + 1}: {self._members(number, 6)}",
            help="Its neighbours in the clique tree come first.",
            key=f"merge_{self._key}_{chosen}",
        )
        union = tuple(self._graph.nodes[node] for node in sorted({*cliques[chosen], *cliques[other]}))
        text = Edit(self._space.view.graph, self._k, union).text(self._analysis.hierarchy.problem)
        st.button(f"Merge into a block of {len(union)}", on_click=add_edit, args=[text, self._analysis])
