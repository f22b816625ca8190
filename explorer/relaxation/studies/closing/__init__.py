"""Closing the gap: from any relaxation towards one whose bound meets a feasible point."""

from explorer.relaxation.studies.closing.outcome import Closing, close_gap

__all__ = ["Closing", "close_gap"]
