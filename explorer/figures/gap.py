"""The gap between a sparse bound and the best point, in its parts, and the relaxations that stand in it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.digits import safe_digits, supported_digits
from explorer.relaxation.results.findings import Level, relaxation_label
from explorer.relaxation.results.point import Point
from explorer.relaxation.results.report import Report

_MOST_LISTED = 4
"""A hierarchy with more sparse orders lists, of those that were not solved, only the first and the last."""

Cause = Literal["edges", "order", "unknown"]


class Mark(NamedTuple):
    """One relaxation. Its bound is None until it is solved."""

    label: str
    largest: int
    bound: Bound | None

    @property
    def value(self) -> float | None:
        return self.bound.value if self.bound else None


class Height(NamedTuple):
    """A value on the axis of bounds."""

    value: float
    error: float
    digits: str

    @classmethod
    def of(cls, bound: Bound | None) -> Height | None:
        if bound is None or bound.value is None:
            return None
        return cls(bound.value, bound.error or 0.0, str(bound))


class Part(NamedTuple):
    """A stretch of the gap, from its weak end to its strong one."""

    cause: Cause
    name: str
    start: Height
    end: Height
    amount: str
    """Its length, and after an arrow what higher orders or another way have left of it."""

    @property
    def is_empty(self) -> bool:
        return self.amount == "0"


@dataclass(frozen=True)
class Gap:
    sign: int
    hierarchy: tuple[Mark, ...]
    way: tuple[Mark, ...]
    """Another way up from one of those: the rounds of Refine, the stages of closing the gap, or the user's edits."""
    way_name: str
    dense: Mark | None
    point: Height | None
    parts: tuple[Part, ...]
    """Empty where the sparse bound has nothing to be compared with."""

    @classmethod
    def of(cls, report: Report, way: Sequence[Mark] = (), way_name: str = "", points: Sequence[Point] = ()) -> Gap:
        """`points` are feasible points that were found along the way."""
        hierarchy = tuple(Mark(relaxation_label(one.k), one.largest, one.bound) for one in listed_levels(report))
        dense = Mark("dense", report.dense_level.largest, report.dense) if report.dense_level else None
        sign, point = report.problem.sign, None
        if best := min(filter(None, [report.best_point, *points]), key=lambda one: one.ceiling, default=None):
            point = Height(best.value, best.error, safe_digits(sign * best.ceiling, -sign))
        first = next(filter(None, (Height.of(mark.bound) for mark in hierarchy)), None)
        parts = _parts(report, first, _strongest(way or hierarchy, sign), point)
        return cls(sign, hierarchy, tuple(way), way_name, dense, point, parts)


def listed_levels(report: Report) -> list[Level]:
    """The sparse orders that get a row in the table and a mark in the picture."""
    if len(report.levels) <= _MOST_LISTED:
        return list(report.levels)
    unsolved = [level.k for level in report.levels if level.k not in report.bounds]
    return [level for level in report.levels if level.k not in unsolved[1:-1]]


def _strongest(marks: Sequence[Mark], sign: int) -> Height | None:
    heights = filter(None, (Height.of(mark.bound) for mark in marks))
    return max(heights, key=lambda height: sign * height.value, default=None)


def _parts(report: Report, sparse: Height | None, reached: Height | None, point: Height | None) -> tuple[Part, ...]:
    sign, dense = report.problem.sign, Height.of(report.dense)

    def distance(start: Height, end: Height) -> str:
        return supported_digits(max(0.0, sign * (end.value - start.value)), start.error + end.error, most=3)

    def part(cause: Cause, start: Height, end: Height) -> Part:
        amount = distance(start, end)
        if reached and amount != "0" and distance(start, reached) != "0":
            amount += f" → {distance(reached, end)}"
        return Part(cause, _name(report, cause), start, end, amount)

    if dense is None:
        return (part("unknown", sparse, point),) if sparse and point else ()
    parts = [part("edges", sparse, dense)] if sparse else []
    if point:
        parts.append(part("order", dense, point))
    return tuple(parts)


def _name(report: Report, cause: Cause) -> str:
    if cause == "unknown":
        return "gap to the best point"
    if cause == "order":
        return f"lost to the order d = {report.order}" if report.problem.constraints else "lost even with every edge"
    if report.options.basis not in (None, "standard", "newton"):
        return "lost to missing edges and monomials"
    return "lost to missing edges"
