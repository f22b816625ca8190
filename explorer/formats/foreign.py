"""Recognizes the model formats that are not read, so that the refusal can say how to get the model in."""

import re
from dataclasses import dataclass

from explorer.algebra.errors import InputError, Place


@dataclass(frozen=True)
class _Format:
    marks: tuple[str, ...]
    """Regular expressions that a file of this format matches, all of them."""
    refusal: str


_FORMATS = (
    _Format(
        (r"(?im)^[ \t]*(?:min|max)(?:imi[sz]e|imum)?\b", r"(?im)^[ \t]*end[ \t]*\n?(?=(?:\s|\\.*)*+\Z)"),
        "This is an LP or PIP file, which is not read. Convert it to a GAMS scalar model, as SCIP's 'write problem "
        "model.gms' does. Or make it problem text: remove 'Bounds' and 'End', and state every bound, since these "
        "formats take a variable to be ≥ 0 unless told otherwise.",
    ),
    _Format(
        (r"(?m)^ROWS[ \t]*$", r"(?m)^COLUMNS[ \t]*$"),
        "This is an MPS file, which is not read. Convert it to a GAMS scalar model, as SCIP's 'write problem "
        "model.gms' does.",
    ),
    _Format(
        (
            r"(?m)(?:^|(?<=;))[ \t]*var[ \t]+\w[^;]{0,500}+;",
            r"(?m)(?:^|(?<=;))[ \t]*(?:minimize|maximize|subject to|subj to|s\.t\.)\s+\w+\s*(?:\{[^{}]*\}\s*)?:",
            r"\b(?:minimize|maximize)\s+\w+\s*:|\bvar[ \t]+\w+\s*(?:[<>]=|:=|\{)",
        ),
        "This is an AMPL model, which is not read. Make it problem text: remove the 'var' lines and state their bounds "
        "as constraints, write 'param n := 5' as n = 5, and 'sum {i in 1..n} x[i]' as sum(x[i] for i in 1:n).",
    ),
    _Format(
        (r"\bmpc\.bus\s*=\s*\[", r"\bmpc\.branch\s*=\s*\["),
        "This is a MATPOWER case, which lists a grid's data and holds no polynomial. Its optimal power flow problem is "
        "read as POEMA JSON: github.com/PolynomialMomentOptimization/data has the grids of PGLib-OPF in that form.",
    ),
)


def refuse_foreign_format(code: str) -> None:
    """Raises InputError if the text, whose comments are blanked, is an LP, PIP, MPS, AMPL or MATPOWER file.

    It runs before the text is parsed, since `var n integer;` of AMPL would pass for a declaration of two variables.
    """
    for candidate in _FORMATS:
        first = re.search(candidate.marks[0], code)
        if first and all(re.search(mark, code) for mark in candidate.marks[1:]):
            raise InputError(candidate.refusal, Place.at(code, first.start()))
