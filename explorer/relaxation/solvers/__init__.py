"""One file for each SDP solver, and `registry.py`, which lists them. Nothing that a solver returns is trusted.

To add a solver, subclass `base.FloatSolver` in a new file and add it to `registry.SOLVERS`. These files import their
libraries only when they solve, so that `analyze` and the web process can ask for costs without loading any.
"""
