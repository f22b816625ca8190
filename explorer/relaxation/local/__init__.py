"""The search for feasible points and improving rays. Floating point proposes here, and `certify` decides.

search.py is the way in. This file imports nothing, because the solver's child process loads it too.
"""
