"""The search for feasible points. Floating point proposes, exact arithmetic decides."""

from explorer.relaxation.local.found import Found, around, explore, from_moments, improve, widen

__all__ = ["Found", "around", "explore", "from_moments", "improve", "widen"]
