"""Splits the gap between the first sparse bound and the best feasible point into its parts, for the Bounds page.

The part up to the dense bound is lost to missing edges. The rest, from the dense bound to the best point, is lost to
the relaxation order. Without a dense bound there is one part, whose cause is unknown.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits, supported_digits
from explorer.relaxation.results.findings import Level, relaxation_label
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.report import BoundsReport

_MOST_LISTED = 4
"""A hierarchy with more sparse orders lists, of those that were not solved, only the first and the last."""

Cause = Literal["edges", "order", "unknown"]


class Mark(NamedTuple):
    """One relaxation in the chart: its label, its largest block's size, and its bound, which is None until solved."""

    label: str
    largest: int
    bound: Bound | None

    @property
    def value(self) -> float | None:
        return self.bound.value if self.bound else None


class Height(NamedTuple):
    """A value on the axis of bounds, with its error and the digits with which it is printed."""

    value: float
    error: float
    digits: str

    @classmethod
    def of(cls, bound: Bound | None) -> Height | None:
        """Returns the height of a bound, or None if there is no bound or it has no value."""
        if bound is None or bound.value is None:
            return None
        return cls(bound.value, bound.error or 0.0, str(bound))


class Part(NamedTuple):
    """One stretch of the gap, from the weaker value `start` to the stronger value `end`."""

    cause: Cause
    name: str
    start: Height
    end: Height
    amount: str
    """Its length as text. Where a later relaxation gained on it, an arrow and the length that is left follow."""

    @property
    def is_empty(self) -> bool:
        return self.amount == "0"


@dataclass(frozen=True)
class Gap:
    """Everything that the chart of the gap shows."""

    sign: int
    """1 for a minimization, and −1 for a maximization."""
    hierarchy: tuple[Mark, ...]
    """The sparse orders k = 1, 2, …"""
    way: tuple[Mark, ...]
    """Another series of relaxations: the rounds of Refine, the stages of closing the gap, or the user's edits."""
    way_name: str
    dense: Mark | None
    point: Height | None
    """The objective's value at the best feasible point."""
    parts: tuple[Part, ...]
    """It is empty where the sparse bound has nothing to be compared with."""

    @classmethod
    def of(
        cls, report: BoundsReport, way: Sequence[Mark] = (), way_name: str = "", points: Sequence[Point] = ()
    ) -> Gap:
        """Returns the gap of a report. `points` are further feasible points, which the relaxations of `way` found."""
        hierarchy = tuple(Mark(relaxation_label(one.k), one.largest, one.bound) for one in listed_levels(report))
        dense = None
        if report.dense_level:
            dense = Mark("dense", report.dense_level.largest, report.dense)
        sign, point = report.problem.sign, None
        if best := min(filter(None, [report.best_point, *points]), key=lambda one: one.ceiling, default=None):
            point = Height(best.value, best.error, safe_digits(sign * best.ceiling, -sign))
        first = next(filter(None, (Height.of(mark.bound) for mark in hierarchy)), None)
        parts = _parts(report, first, _strongest(way or hierarchy, sign), point)
        return cls(sign, hierarchy, tuple(way), way_name, dense, point, parts)


def listed_levels(report: BoundsReport) -> list[Level]:
    """Returns the sparse orders that get a row in the table and a mark in the chart."""
    if len(report.levels) <= _MOST_LISTED:
        return list(report.levels)
    unsolved = [level.k for level in report.levels if level.k not in report.bounds]
    return [level for level in report.levels if level.k not in unsolved[1:-1]]


def _strongest(marks: Sequence[Mark], sign: int) -> Height | None:
    """Returns the strongest bound among the marks, or None if none has a value."""
    heights = filter(None, (Height.of(mark.bound) for mark in marks))
    return max(heights, key=lambda height: sign * height.value, default=None)


def _parts(
    report: BoundsReport, sparse: Height | None, reached: Height | None, point: Height | None
) -> tuple[Part, ...]:
    """Returns those parts of the gap whose two ends are known.

    `sparse` is the first sparse bound, `reached` the strongest bound since, and `point` the value at the best point.
    """
    sign, dense = report.problem.sign, Height.of(report.dense)

    def distance(start: Height, end: Height) -> str:
        """Returns by how much `end` is stronger than `start`, or "0" if it is not so beyond their errors."""
        return supported_digits(max(0.0, sign * (end.value - start.value)), start.error + end.error, most=3)

    def part(cause: Cause, start: Height, end: Height) -> Part:
        amount = distance(start, end)
        if reached and amount != "0" and distance(start, reached) != "0":
            amount += f" → {distance(reached, end)}"
        return Part(cause, _name(report, cause), start, end, amount)

    parts = []
    if sparse and dense:
        parts.append(part("edges", sparse, dense))
    if dense and point:
        parts.append(part("order", dense, point))
    if sparse and point and dense is None:
        parts.append(part("unknown", sparse, point))
    return tuple(parts)


def _name(report: BoundsReport, cause: Cause) -> str:
    """Returns the words that label the part of the gap with this cause."""
    if cause == "unknown":
        return "gap to the best point"
    if cause == "order" and report.problem.constraints:
        return f"lost to the order d = {report.order}"
    if cause == "order":
        return "lost even with every edge"
    if report.options.basis not in (None, "standard", "newton"):
        return "lost to missing edges and monomials"
    return "lost to missing edges"
