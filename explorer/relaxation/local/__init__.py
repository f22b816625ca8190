"""The search for feasible points and improving rays.

Nothing here is trusted: floating point proposes a point or a ray, and `certify` proves it or turns it down.

Start with search.py for points, and rays.py for rays. This file imports nothing, because the child process that runs
the local solver loads it too.
"""
