"""The kinds of option: a switch, a word, a number, a text, or a list of texts.

`options.py` declares each option once, as one of these. Its command-line flag, its keyword in the library, its
parameter in a link, its control in the sidebar and its label in a pin all follow from that declaration. A pin is a
relaxation that the user has set aside to compare others with.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from explorer.algebra.problem import Problem

Value = TypeVar("Value")


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """What every option states about itself, whatever its kind."""

    title: str
    """The label of its control."""
    meaning: str
    """What the option does, in whole sentences, for `--help`, the library's docstrings and the control's tooltip."""
    label: Callable[[Any], str]
    """A function that describes a value of the option in a few words, such as "d = 2"."""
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
    """Maps each allowed word to the text that the control shows for it."""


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
    """A list of texts. Its flag and its link parameter can repeat. Pages add to it, so the sidebar has no control."""

    placeholder: str
    """What stands for one text in `--help`."""


def declare(default: Value, declaration: Declaration) -> Value:
    """Returns a dataclass field for `Options`, which has this default and carries the declaration as metadata."""
    return field(default=default, metadata={"declaration": declaration})
