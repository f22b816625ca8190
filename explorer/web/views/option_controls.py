"""The sidebar's control for each option, made from its declaration in sparsity/options.py."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.sparsity.declaration import Number, Switch, Text, Word
from explorer.sparsity.options import OPTIONS, Option
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_options
from explorer.web.state.widgets import bound_to

_LONGEST_SHORT_WORD = 12
"""A menu whose entries are no longer takes half of a row."""


def option_controls() -> None:
    """Wide menus first, then the short ones in pairs, then what is about cliques of variables, then the switches."""
    shown = list(filter(_has_control, OPTIONS))
    menus = [option for option in shown if not isinstance(option.declaration, Switch)]
    short = [option for option in menus if _is_short(option)]
    for option in menus:
        if option not in short and not option.declaration.is_about_cliques:
            _menu(st.container(), option)
    for start in range(0, len(short), 2):
        for column, option in zip(st.columns(2, gap="xsmall"), short[start : start + 2], strict=False):
            _menu(column, option)
    for option in menus:
        if option not in short and option.declaration.is_about_cliques:
            _menu(st.container(), option)
    switches = st.container(gap="xxsmall")
    for option in shown:
        if isinstance(option.declaration, Switch):
            control = bound_to(option.name, option.value_in(state().request.options), partial(_set, option))
            switches.checkbox(option.declaration.title, help=option.declaration.meaning, **control)


def _has_control(option: Option) -> bool:
    options = state().request.options
    if not isinstance(option.declaration, (Switch, Word, Number, Text)):
        return False
    is_idle = option.declaration.is_about_cliques and options.sparsity == "terms"
    return not is_idle or option.value_in(options) != option.default


def _entries(option: Option) -> dict[Any, str]:
    """The values in an option's menu, with their words. None has the empty text as its value there."""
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
    entries.setdefault(value, str(value)[:20] if str(value).isalnum() else "typed")
    place.selectbox(
        option.declaration.title,
        format_func=entries.__getitem__,
        help=option.declaration.meaning,
        **bound_to(option.name, value, partial(_set, option), list(entries)),
    )


def _set(option: Option, value: Any) -> None:
    options = option.set_in(state().request.options, None if value == "" else value)
    change(with_options(state(), options), f"the change to {option.label_in(options)}")
