"""What a reader learned about the input besides the problem itself."""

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
    """The one of the problem's notices that this answers."""
    label: str
    text: str
    """The whole text, changed to state the other reading."""


@dataclass(frozen=True)
class FinalCall:
    """What a script's final call asked for. The options have the names and values of `Options`, or are None."""

    name: str
    order: int | None = None
    extension: Literal["maximal", "min-degree", "min-fill"] | None = None
    basis: Literal["newton", "standard", "reduced"] | None = None
    max_k: int | None = None
    notice: str = ""
    """The one of the problem's notices that says so."""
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
