"""The problem, the examples and the options, on every page but Learn."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import streamlit as st

from explorer.formats.examples import DOMAINS, FAMILIES, examples
from explorer.sparsity.options import BASES, EXTENSIONS, SPARSITIES, Options
from explorer.web.state.session import workspace
from explorer.web.state.widgets import bound_to
from explorer.web.views.editor import editor
from explorer.web.views.elements import say

_HEADING = "group: "
_SPARSITY_NAMES = {"terms": "Terms", "variables": "Variables", "both": "Variables, then terms"}


def sidebar() -> None:
    with st.sidebar:
        choice = st.container()
        editor()
        with choice:
            _examples()
        _options()


def _family_text() -> str | None:
    family = st.session_state.get("family")
    return FAMILIES[family["name"]].text(family["n"], family["domain"], family["seed"]) if family else None


def _menu() -> dict[str, str]:
    """Titles by name, in groups. A select box has no headings, so a group's is an entry too."""
    entries = [(example.group, name, example.title) for name, example in examples().items()]
    entries += [("In any number of variables", name, family.title) for name, family in FAMILIES.items()]
    titles: dict[str, str] = {}
    for group, name, title in entries:
        titles.setdefault(_HEADING + group, f"── {group} ──")
        titles[name] = title
    return titles


def _choose(name: str | None) -> None:
    if name and name.startswith(_HEADING):
        names = list(_menu())
        name = names[names.index(name) + 1]
    if name in FAMILIES:
        st.session_state["family"] = {"name": name, "n": FAMILIES[name].usual, "domain": "free", "seed": 1}
        workspace().set_problem(_family_text() or "", Options())
    elif name:
        example = examples()[name]
        workspace().set_problem(example.text, Options(example.order, example.basis, sparsity=example.sparsity))


def _examples() -> None:
    space = workspace()
    titles = _menu()
    current = next((name for name, example in examples().items() if example.text == space.text), None)
    if space.text == _family_text():
        current = st.session_state["family"]["name"]
    st.selectbox(
        "Examples",
        format_func=titles.__getitem__,
        placeholder="Your own problem",
        help="Worked examples, and the paper's families in any number of variables.",
        **bound_to("example", current, _choose, list(titles)),
    )
    with st.container(key="example_note", gap="xsmall"):
        if current:
            say(FAMILIES[current].note if current in FAMILIES else examples()[current].note, "muted")
        if current in FAMILIES:
            _family_controls(current)


def _family_controls(name: str) -> None:
    family, values = FAMILIES[name], st.session_state["family"]

    def control(field: str, options: list[str] | None = None) -> dict[str, Any]:
        def change(value: object) -> None:
            values[field] = value
            workspace().set_problem(_family_text() or "")

        return bound_to(f"family_{name}_{field}", values[field], change, options)

    size, domain = st.columns(2, gap="xsmall")
    size.number_input("n", family.smallest, family.largest, help="The number of variables.", **control("n"))
    domain.selectbox(
        "Domain", help="No constraint, the unit ball or the unit cube.", **control("domain", list(DOMAINS))
    )
    if family.is_random:
        st.number_input("Seed", 0, 10**6, help="The same seed gives the same polynomial.", **control("seed"))


def _options() -> None:
    space = workspace()

    def option(name: str, default: str, choices: Iterable[object]) -> dict[str, Any]:
        """`default` is the choice that stands for None."""

        def change(value: Any) -> None:
            changes: dict[str, Any] = {name: None if value == default else value}
            space.set_options(replace(space.options, **changes))

        current = getattr(space.options, name) or default
        return bound_to(
            f"option_{name}", current, change, list(filter(None, dict.fromkeys([default, *choices, current])))
        )

    def switch(name: str) -> dict[str, Any]:
        def change(value: bool) -> None:
            changes: dict[str, Any] = {name: value}
            space.set_options(replace(space.options, **changes))

        return bound_to(f"option_{name}", getattr(space.options, name), change)

    st.selectbox(
        "Sparsity",
        format_func=_SPARSITY_NAMES.__getitem__,
        help="What splits the matrix. Terms: two monomials share a block only if the problem needs their product. "
        "Variables: one block for each group of variables that occur together, which suits real models. "
        "Both: each of those blocks is split again by terms.",
        **option("sparsity", "", SPARSITIES),
    )
    order, last = st.columns(2, gap="xsmall")
    order.selectbox(
        "Order d",
        help="The degree of the standard basis. Under constraints a higher relaxation order is tighter and costlier.",
        **option("order", "lowest", range(1, 21)),
    )
    last.selectbox("Max k", help="The last sparse order.", **option("max_k", "stable", range(1, 11)))
    basis, extension = st.columns(2, gap="xsmall")
    basis.selectbox(
        "Basis",
        format_func=lambda name: "typed" if "," in name else name[:20],
        help="The monomials that index the matrix. Auto is Newton without constraints and standard with them. "
        "The Basis page offers more.",
        **option("basis", "auto", BASES),
    )
    extension.selectbox(
        "Extension",
        help="How chords are chosen. Min-fill and min-degree add few; maximal completes each component (block TSSOS).",
        **option("extension", "", EXTENSIONS),
    )
    if space.options.sparsity != "terms" or space.options.first_order or space.options.clique_orders:
        with st.container(gap="xxsmall"):
            st.checkbox(
                "First-order blocks",
                help="Each clique of variables also gets one block on 1 and its variables, such as {1, x, y}. "
                "The bound is then at least that of order d = 1.",
                **switch("first_order"),
            )
            st.checkbox(
                "An order for each clique",
                help="Each clique of variables gets only the order that its own constraints need: 1 where they are "
                "quadratic, 2 where one is quartic.",
                **switch("clique_orders"),
            )
