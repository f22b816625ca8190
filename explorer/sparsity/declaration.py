"""The kinds of option. `options.py` declares each option once, as one of these.

Its flag, its keyword, its link parameter, its control in the sidebar and its label in a pin all follow from that.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from explorer.algebra.problem import Problem

Value = TypeVar("Value")


@dataclass(frozen=True, kw_only=True)
class Declaration:
    title: str
    """The label of its control."""
    meaning: str
    """Whole sentences, for `--help`, the library's docstrings and the control's tooltip."""
    label: Callable[[Any], str]
    """Gives a value in a few words, such as "d = 2"."""
    parameter: str = ""
    """Its name as a flag and in a link, where that is not the name of its keyword."""
    is_about_cliques: bool = False
    """Whether it acts on cliques of variables, so that it needs no control under term sparsity alone."""
    can_act_on: Callable[[Problem], bool] = lambda _: True
    """Tells whether it can change anything for a problem. Where it cannot, it needs no control."""
    names_monomials: Callable[[Any], bool] = lambda _: False
    """Tells whether a value picks monomials of one problem's graphs, and so means nothing for another problem."""


@dataclass(frozen=True, kw_only=True)
class Switch(Declaration):
    """On or off."""


@dataclass(frozen=True, kw_only=True)
class Word(Declaration):
    """One of a few words."""

    words: Mapping[str, str]
    """Each with what its control shows for it."""


@dataclass(frozen=True, kw_only=True)
class Number(Declaration):
    """A whole number from 1, or None."""

    placeholder: str
    """What stands for the value in `--help`."""
    unset: str
    """What its control shows for None."""
    offered: Sequence[int]
    """The values in its control's menu."""
    most: int
    """The largest value that a link may give."""


@dataclass(frozen=True, kw_only=True)
class Text(Declaration):
    """Any text, or None."""

    unset: str
    """What its control shows for None."""
    offered: Sequence[str]
    """The values in its control's menu."""


@dataclass(frozen=True, kw_only=True)
class Texts(Declaration):
    """A list of texts: its flag and its link parameter can repeat. A page adds to it, so it has no control."""

    placeholder: str
    """What stands for one text in `--help`."""


def declare(default: Value, declaration: Declaration) -> Value:
    """A field of `Options`, with its default."""
    return field(default=default, metadata={"declaration": declaration})
