"""The way that closing a gap took, as text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from explorer.algebra.printing import counted
from explorer.relaxation.results.step import Step

if TYPE_CHECKING:
    from explorer.relaxation.studies.closing import Closing


def outcome_text(step: Step) -> str:
    bound = str(step.bound) if step.bound.value is None else f"bound {step.bound}"
    if step.bound.status == "unresolved" and not step.bound.seconds:
        bound = "not solved, as a cheaper relaxation went first"
    return f"{bound}; {counted(step.blocks, 'block')} of up to {step.largest}"


def way_text(closing: Closing) -> str:
    """Each stage with its reason, and how the search ended."""
    lines = []
    for number, step in enumerate((closing.start, *closing.report.steps)):
        lines.append(f"{number}. {step.change}: {outcome_text(step)}")
        if step.why:
            lines.append(f"   {step.why}")
    return "\n".join([*lines, closing.ending])
