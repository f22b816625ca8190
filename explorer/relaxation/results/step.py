"""One step of refining or of closing the gap: the searches that strengthen a relaxation until its bound is tight."""

from dataclasses import asdict, dataclass, field
from typing import Any

from explorer.relaxation.results.bound import Bound
from explorer.sparsity.options import Options


@dataclass(frozen=True)
class Step:
    """A change, and the relaxation that it leads to: the user's problem with `constraints`, under `options`."""

    change: str
    """What was changed, in words for the user. `why` gives the reason."""
    why: str
    options: Options
    constraints: tuple[str, ...]
    """Every implied constraint so far, as lines of problem text."""
    bound: Bound = field(repr=False)
    k: int
    """The last sparse order, whose bound and sizes these are."""
    largest: int
    blocks: int
    entries: int
    """The free entries of all blocks together: the size of the SDP."""
    new_edits: tuple[str, ...] = ()
    """The entries of `options.edits` that the step before did not have."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "change": self.change,
            "why": self.why,
            "options": asdict(self.options) | {"edits": list(self.options.edits)},
            "new_edits": list(self.new_edits),
            "constraints": list(self.constraints),
            "bound": {"status": self.bound.status, "value": self.bound.value, "error": self.bound.error},
            "k": self.k,
            "largest": self.largest,
            "blocks": self.blocks,
            "entries": self.entries,
        }
