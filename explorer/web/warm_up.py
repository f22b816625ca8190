"""Pays at start-up for what the first visitor would otherwise wait for."""

import gc
import importlib
import pkgutil
import sys

import numpy as np

from explorer.figures.charts.basic import heatmap
from explorer.web import views
from explorer.web.jobs.analysis import quick_problem
from explorer.web.state.visits import pool


def warm_up() -> None:
    """Starts the workers, and loads the views, the grammar's tables and Plotly's validators.

    All that then exists stays for good, and is taken from the garbage collector: each of its full passes would stop
    every session for a few tenths of a second.
    """
    # A step of the canvas passes between threads dozens of times. By default it waits 5 ms each time, behind any
    # page that is being drawn.
    sys.setswitchinterval(0.0005)
    pool()
    for module in pkgutil.iter_modules(views.__path__, f"{views.__name__}."):
        importlib.import_module(module.name)
    quick_problem("x")
    heatmap(np.eye(1), ["1"]).to_json()
    gc.freeze()
