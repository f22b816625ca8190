"""The search for feasible points and improving rays. Floating point proposes here, and `certify` decides.

search.py is the way in. This file imports nothing, because the solver's child process loads it too.
"""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name not in ("Found", "explore", "improve", "widen", "from_moments"):
        raise AttributeError(name)
    return getattr(import_module(f"{__name__}.search"), name.replace("Found", "Incumbents"))
