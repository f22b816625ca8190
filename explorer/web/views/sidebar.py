"""The problem, the examples and the options, on every page but Learn."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import streamlit as st

from explorer.formats.examples import DOMAINS, FAMILIES, examples
from explorer.sparsity.options import Options
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.reading import options_for_another
from explorer.web.state.model import FamilyMember
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_problem
from explorer.web.state.widgets import bound_to
from explorer.web.views.editor import editor
from explorer.web.views.elements import say
from explorer.web.views.option_controls import option_controls

_HEADING = "group: "


def sidebar() -> None:
    """Draws the sidebar. The editor runs first, since it settles the problem that the menu above it names."""
    with st.sidebar:
        choice = st.container()
        editor()
        with choice:
            _examples()
        option_controls()


@cache
def _menu() -> dict[str, str]:
    """Returns the titles of the examples by name, in groups. A select box has no headings, so those are entries too."""
    entries = [(example.group, name, example.title) for name, example in examples().items()]
    entries += [("In any number of variables", name, family.title) for name, family in FAMILIES.items()]
    titles: dict[str, str] = {}
    for group, name, title in entries:
        titles.setdefault(_HEADING + group, f"── {group} ──")
        titles[name] = title
    return titles


def _choose(name: str | None) -> None:
    """Opens the example with this name. A group's heading opens its first example."""
    if name and name.startswith(_HEADING):
        names = list(_menu())
        name = names[names.index(name) + 1]
    if name in FAMILIES:
        _open_family(FamilyMember(name, FAMILIES[name].usual), Options(), "opening the example")
    elif name:
        example = examples()[name]
        request = Request(example.text, Options(example.order, example.basis, sparsity=example.sparsity))
        change(with_problem(state(), request), "opening the example")


def _open_family(member: FamilyMember, options: Options, name: str) -> None:
    change(replace(with_problem(state(), Request(member.text, options)), family=member), name)


def _examples() -> None:
    """Draws the menu of examples, the chosen one's note, and the controls of a family."""
    titles, text, member = _menu(), state().box_text, state().family
    current = next((name for name, example in examples().items() if example.text == text), None)
    if member and member.text == text:
        current = member.name
    st.selectbox(
        "Examples",
        format_func=titles.__getitem__,
        placeholder="Your own problem",
        help="Worked examples, and the paper's families in any number of variables.",
        **bound_to("example", current, _choose, list(titles)),
    )
    with st.container(key="example_note", gap="xsmall"):
        if current in FAMILIES:
            say(FAMILIES[current].note, "muted")
        elif current:
            say(examples()[current].note, "muted")
        if member and current == member.name:
            _family_controls(member)


def _change_family(field: str, value: Any) -> None:
    """Opens the member of the current family that has this value for its `n`, `domain` or `seed`."""
    if member := state().family:
        member = member._replace(**{field: value})
        options = options_for_another(state().request.options, has_constraints=bool(DOMAINS[member.domain]))
        _open_family(member, options, f"the change of {field}")


def _family_controls(member: FamilyMember) -> None:
    family = FAMILIES[member.name]

    def control(field: str, options: list[str] | None = None) -> dict[str, Any]:
        name = f"{member.name}_{field}"
        return bound_to(name, getattr(member, field), partial(_change_family, field), options)

    size, domain = st.columns(2, gap="xsmall")
    size.number_input("n", family.smallest, family.largest, help="The number of variables.", **control("n"))
    domain.selectbox(
        "Domain", help="No constraint, the unit ball or the unit cube.", **control("domain", list(DOMAINS))
    )
    if family.is_random:
        st.number_input("Seed", 0, 10**6, help="The same seed gives the same polynomial.", **control("seed"))
