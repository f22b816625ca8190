"""The sidebar's control for each option, made from its declaration in sparsity/options.py."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.algebra.errors import InputError
from explorer.algebra.problem import Problem
from explorer.figures.canvas.subjects import VARIABLES
from explorer.sparsity.declaration import Number, Switch, Text, Texts, Word
from explorer.sparsity.options import OPTIONS, Option, Options
from explorer.web.jobs.analysis import quick_problem
from explorer.web.state.graphs import structure_of
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_options
from explorer.web.state.widgets import bound_to

_LONGEST_SHORT_WORD = 12
"""A menu takes half of a row if none of its entries has more characters than this."""
_LONGEST_ENTRY = 20


def option_controls() -> None:
    """Draws the wide menus, then the short ones in pairs, then a checkbox for each option that has two values."""
    shown = shown_options(state().request.options, _acting_options())
    menus = [option for option in shown if not _is_either_or(option)]
    short = [option for option in menus if _is_short(option)]
    for option in menus:
        if option not in short:
            _menu(st.container(), option)
    for start in range(0, len(short), 2):
        for column, option in zip(st.columns(2, gap="xsmall"), short[start : start + 2], strict=False):
            _menu(column, option)
    checkboxes = st.container(gap="xxsmall")
    for option in filter(_is_either_or, shown):
        _checkbox(checkboxes, option)


def options_acting_on(problem: Problem) -> set[str]:
    """The names of the options that can change anything for the problem."""
    return {option.name for option in OPTIONS if option.declaration.can_act_on(problem)}


def shown_options(options: Options, acting: set[str]) -> list[Option]:
    """The options that get a control: those that are set, and those that can act under the sparsity in use."""
    shown = []
    for option in OPTIONS:
        can_act = option.name in acting and not (option.declaration.is_about_cliques and options.sparsity == "terms")
        is_set = option.value_in(options) != option.default
        if isinstance(option.declaration, Texts):
            # A page adds to such a list. The edits have a panel there, and the others can be taken back here.
            if is_set and option.name != "edits":
                shown.append(option)
        elif can_act or is_set:
            shown.append(option)
    return shown


def _acting_options() -> set[str]:
    """Returns the names of the options that can act on the current problem.

    While a worker reads a long text, or where that fails, they stay those of the last problem.
    """
    request = state().request
    try:
        st.session_state["acting_options"] = options_acting_on(quick_problem(request.text))
    except InputError:
        if structure := structure_of(request, is_awaited=state().view.graph == VARIABLES).value:
            st.session_state["acting_options"] = options_acting_on(structure.subject.problem)
    return st.session_state.get("acting_options") or options_acting_on(quick_problem("0"))


def _is_either_or(option: Option) -> bool:
    """Whether the option gets a checkbox and not a menu."""
    return isinstance(option.declaration, (Switch, Texts)) or len(_entries(option)) == 2


def _checkbox(place: DeltaGenerator, option: Option) -> None:
    """Draws the option's checkbox, which is ticked where the option does not have its default."""
    options, title = state().request.options, option.declaration.title
    other: Any = True
    if isinstance(option.declaration, Word):
        (other,) = set(option.declaration.words) - {option.default}
        title += f" {option.declaration.words[other].lower()}"
    elif isinstance(option.declaration, Texts):
        other, title = option.value_in(options), option.label_in(options)

    def tick(is_ticked: bool) -> None:
        if is_ticked:
            _set(option, other)
        else:
            _set(option, option.default)

    control = bound_to(option.name, option.value_in(options) == other, tick)
    place.checkbox(title, help=option.declaration.meaning, **control)


def _entries(option: Option) -> dict[Any, str]:
    """Returns the values in an option's menu, with their words. The empty text stands for None there."""
    match option.declaration:
        case Word(words=words):
            return dict(words)
        case Number(unset=unset, offered=offered) | Text(unset=unset, offered=offered):
            return {"": unset} | {value: str(value) for value in offered}
    return {}


def _is_short(option: Option) -> bool:
    return all(len(word) <= _LONGEST_SHORT_WORD for word in _entries(option).values())


def _menu(place: DeltaGenerator, option: Option) -> None:
    value, entries = option.value_in(state().request.options) or "", _entries(option)
    # A link or another page can give a value that the menu does not offer.
    if str(value).isalnum():
        entries.setdefault(value, str(value)[:_LONGEST_ENTRY])
    else:
        entries.setdefault(value, "typed")
    place.selectbox(
        option.declaration.title,
        format_func=entries.__getitem__,
        help=option.declaration.meaning,
        **bound_to(option.name, value, partial(_set, option), list(entries)),
    )


def _set(option: Option, value: Any) -> None:
    """Changes the option to a value from its control, where the empty text stands for None."""
    if value == "":
        value = None
    options = option.set_in(state().request.options, value)
    change(with_options(state(), options), f"the change to {option.label_in(options)}")
