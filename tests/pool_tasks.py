"""Tasks for the tests of the pool. Workers import them by name."""

import os
import time
from pathlib import Path


def stamp(progress, name):
    yield name, time.monotonic(), os.getpid()


def until_file(progress, path):
    progress("waiting")
    while not Path(path).exists():
        time.sleep(0.02)
    yield path


def two_stages(progress, name):
    yield f"{name}: bound"
    yield f"{name}: proof"


def hog(progress):
    ballast = b"x" * 900_000_000
    time.sleep(60)
    yield len(ballast)


def die(progress):
    yield os._exit(1)


def broken(progress):
    yield 1 / 0
