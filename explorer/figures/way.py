"""Writes the steps of a search by `--close-gap` or `--refine` as text. Each step is one relaxation that was tried."""

from __future__ import annotations

from typing import TYPE_CHECKING

from explorer.algebra.printing import counted
from explorer.relaxation.results.step import Step

if TYPE_CHECKING:
    from explorer.relaxation.studies.closing import Closing


def outcome_text(step: Step) -> str:
    """Returns a step's bound, or why it has none, and then the number and the largest size of its blocks."""
    if step.bound.status == "unresolved" and not step.bound.seconds:
        bound = "not solved, as a cheaper relaxation went first"
    elif step.bound.value is None:
        bound = str(step.bound)
    else:
        bound = f"bound {step.bound}"
    return f"{bound}; {counted(step.blocks, 'block')} of up to {step.largest}"


def way_text(closing: Closing) -> str:
    """Returns a numbered list of the search's steps, each with its outcome and reason, and how the search ended."""
    lines = []
    for number, step in enumerate((closing.start, *closing.report.steps)):
        lines.append(f"{number}. {step.change}: {outcome_text(step)}")
        if step.why:
            lines.append(f"   {step.why}")
    return "\n".join([*lines, closing.ending])
