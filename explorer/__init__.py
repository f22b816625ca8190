"""The chordal-TSSOS hierarchy of a polynomial optimization problem: its graphs, blocks and checked bounds.

>>> report = solve("x^6 + y^6 - 3*x^4*y + 2*y + 1", dense=True)
>>> [round(level.bound.value, 4) for level in report.levels]
[-0.665, -0.5278]

Only the names in `__all__` are public. docs/command-line.md lists what they return.
"""

from explorer.algebra.errors import InputError
from explorer.api import Report, analyze, compare, solve

__all__ = ["InputError", "Report", "analyze", "compare", "solve"]
