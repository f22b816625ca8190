"""From any relaxation towards one whose bound meets a feasible point.

Refining only adds edges (refining.py). Closing the gap may also add implied constraints, and change the basis or the
order (outcome.py). Its loop is in search.py, what it can try in candidates.py, and what it tries next in policy.py.
"""

from explorer.relaxation.studies.closing.outcome import close_gap
from explorer.relaxation.studies.closing.refining import options_to_refine, refine
from explorer.relaxation.studies.closing.reporting import Closing

__all__ = ["Closing", "close_gap", "options_to_refine", "refine"]
