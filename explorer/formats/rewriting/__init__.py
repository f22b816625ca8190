"""Rewrites of a problem's text. Each is read again and checked, so a pattern that misfires only loses an offer."""
