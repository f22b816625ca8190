"""Rewrites of a problem's text that the app offers, such as dropping a constraint or splitting a long sum.

Each rewritten text is read again and checked. A pattern that misfires can therefore lose an offer, but cannot give a
wrong one.
"""
