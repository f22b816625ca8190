"""What reading an input gives besides the problem itself: its LaTeX, other readings, and a script's options.

A notice is a sentence that tells the user what was assumed while reading.
"""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Typeset:
    """A problem in LaTeX, safe to show: it holds no text but names and numbers."""

    line: str
    """Abridged to one line."""
    lines: tuple[str, ...]
    """One formula for each definition, the objective and each constraint."""
    is_abridged: bool
    """Whether `lines` says more than `line`."""


@dataclass(frozen=True)
class Rewrite:
    """The other reading of an ambiguous text."""

    notice: str
    """The problem's notice that reports the ambiguity."""
    label: str
    """The words on the button that applies the rewrite."""
    text: str
    """The whole text, changed to state the other reading."""


@dataclass(frozen=True)
class FinalCall:
    """What a script's solving call asked for, such as the order in `tssos(pop, x, 2)`.

    Each option has the name and the values that it has in `explorer.Options`, and is None if the call does not set it.
    """

    name: str
    """The function or the setting in the script that asked, such as `tssos`."""
    order: int | None = None
    extension: Literal["maximal", "min-degree", "min-fill"] | None = None
    basis: Literal["newton", "standard", "reduced"] | None = None
    max_k: int | None = None
    notice: str = ""
    """The problem's notice that states these options."""
    sparsity: Literal["terms", "variables", "both"] | None = None
    first_order: bool | None = None
    clique_orders: bool | None = None
    join: Literal["constraints", "terms"] | None = None
    cliques: tuple[str, ...] | None = None
    multilinear: bool | None = None
    unmatched: tuple[str, ...] = ()
    """What else the call asked for, in words, where there is no such option."""

    @property
    def options(self) -> dict[str, Any]:
        """The options that were asked for, as keyword arguments."""
        given = {name: value for name, value in vars(self).items() if name not in ("name", "notice", "unmatched")}
        return {name: value for name, value in given.items() if value is not None}
