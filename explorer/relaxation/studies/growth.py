"""One problem at several sizes, under several methods, as in the paper's Table 9."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from explorer.algebra.errors import InputError, LimitError
from explorer.formats.text.parser import parse
from explorer.relaxation.results.settings import Settings
from explorer.relaxation.studies.comparison import Candidate, method_candidate, solved
from explorer.relaxation.studies.entry import Entry
from explorer.sparsity.methods import METHODS, Baseline
from explorer.sparsity.options import Options

if TYPE_CHECKING:
    from explorer.relaxation.bounding.trial import Progress

MOST_SIZES, LARGEST_SIZE = 24, 10_000
_QUICK_SECONDS = 2.5
"""A relaxation that is expected to take longer waits until the quick ones of all sizes are solved."""
_RANGE = re.compile(r"[0-9]{1,9}(?::[0-9]{1,9}){0,2}")
_SERIES = re.compile(r"([a-z-]+)(?::([1-9][0-9]?))?")


class Series(NamedTuple):
    """A method at one sparse order: one line of the chart, and one group of the table's columns."""

    method: str
    k: int = 1

    @property
    def has_orders(self) -> bool:
        """Whether its blocks depend on k."""
        options = METHODS[self.method].options
        return options is not None and options(Options()).sparsity != "variables"

    @property
    def title(self) -> str:
        title = METHODS[self.method].title
        return f"{title}, k = {self.k}" if self.has_orders else title

    @property
    def key(self) -> str:
        """Its name in a link."""
        return self.method if self.k == 1 else f"{self.method}:{self.k}"


def read_series(key: str) -> Series | None:
    """The series with this key, or None if there is none.

    >>> read_series("block:2").title, read_series("dense:2")
    ('Block TSSOS, k = 2', None)
    """
    match = _SERIES.fullmatch(key)
    if match is None or match[1] not in METHODS:
        return None
    series = Series(match[1], int(match[2] or 1))
    return series if series.k == 1 or series.has_orders else None


def own_series(options: Options) -> Series:
    """The method that these options ask for, at k = 1."""
    wanted = options.sparsity, options.extension
    for name, method in METHODS.items():
        if method.options and ((own := method.options(options)).sparsity, own.extension) == wanted:
            return Series(name)
    return Series("min-fill")


def read_sizes(text: str) -> tuple[int, ...]:
    """The sizes in a list of numbers and ranges, from the smallest. Raises InputError for anything else.

    >>> read_sizes("10:10:40, 2:4 10")
    (2, 3, 4, 10, 20, 30, 40)
    """
    sizes: set[int] = set()
    for part in re.sub(r"\s*:\s*", ":", text).replace(",", " ").split():
        if not _RANGE.fullmatch(part):
            raise InputError(f"'{part[:40]}' is no size. Write whole numbers, as in 10, 20, 30, or 10:10:30 for short.")
        numbers = list(map(int, part.split(":")))
        first, last = numbers[0], numbers[-1]
        step = numbers[1] if len(numbers) == 3 else 1
        if step == 0 or last < first:
            raise InputError(f"The range {part} is empty. It reads first:last, or first:step:last.")
        if first < 1 or last > LARGEST_SIZE:
            raise InputError(f"A size must be from 1 to {LARGEST_SIZE:,}.")
        sizes.update(range(first, last + 1, step))
    if not 1 <= len(sizes) <= MOST_SIZES:
        raise InputError(f"The table takes from 1 to {MOST_SIZES} sizes, and these are {len(sizes):,}.")
    return tuple(sorted(sizes))


def _further(new: Entry, old: Entry) -> Entry:
    """Of two entries for one relaxation, the one that has come further, or else the new one."""
    return max(new, old, key=lambda entry: (entry.bound is not None, entry.largest is not None))


@dataclass(frozen=True)
class Growth:
    """A study as far as it has come."""

    name: str
    """The named integer that varies."""
    series: tuple[Series, ...]
    rows: Mapping[int, Sequence[Entry]]
    """For each size, one entry for each series."""
    left_out: Mapping[int, str]
    """The sizes at which the problem or its options make no sense, and why."""

    @classmethod
    def before_start(cls, name: str, sizes: Sequence[int], series: Sequence[Series]) -> Growth:
        return cls(name, tuple(series), {size: [Entry(one.method) for one in series] for size in sizes}, {})

    @property
    def entries(self) -> list[Entry]:
        return [entry for row in self.rows.values() for entry in row]

    def with_rows(self, sizes: Sequence[int], entries: Sequence[Entry]) -> Growth:
        """The study with new entries for these sizes, given row after row."""
        width = len(self.series)
        rows = {size: entries[place * width : (place + 1) * width] for place, size in enumerate(sizes)}
        return replace(self, rows={**self.rows, **rows})

    def filled_from(self, earlier: Growth) -> Growth:
        """The study with what an earlier run of it found, wherever this run has no outcome yet."""
        rows = {
            size: list(map(_further, row, earlier.rows[size]))
            for size, row in self.rows.items()
            if size in earlier.rows
        }
        return replace(self, rows=rows, left_out={**earlier.left_out, **self.left_out})

    def without_size(self, size: int, reason: str) -> Growth:
        rows = {other: row for other, row in self.rows.items() if other != size}
        return replace(self, rows=rows, left_out={**self.left_out, size: reason})


def _candidates(text: str, options: Options, integers: Mapping[str, int], series: Sequence[Series]) -> list[Candidate]:
    try:
        baseline = Baseline(parse(text, integers), replace(options, max_k=1))
    except LimitError as error:
        return [(Entry.of(one.method, error), None) for one in series]
    return [method_candidate(baseline, one.k, one.method) for one in series]


def study_growth(
    text: str,
    options: Options,
    growth: Growth,
    settings: Settings,
    progress: Progress = lambda _: None,
    within: float = inf,
) -> Iterator[Growth]:
    """Yields the study after each step: size by size with the quick solves, and then the slow ones, cheapest first.

    Relaxations that are expected to take more than `within` seconds stay unsolved.
    """
    waiting: dict[int, list[Candidate]] = {}
    for size in growth.rows:

        def at_size(words: str, where: str = f"{growth.name} = {size}") -> None:
            progress(f"{where}, {words}")

        at_size("finding the blocks")
        try:
            row = _candidates(text, options, {growth.name: size}, growth.series)
        except InputError as error:
            growth = growth.without_size(size, error.reason)
            yield growth
            continue
        for entries in solved(row, settings, at_size, min(within, _QUICK_SECONDS)):
            growth = growth.with_rows([size], entries)
            yield growth
        if not all(entry.bound for entry in growth.rows[size]):
            waiting[size] = [(entry, pattern) for entry, (_, pattern) in zip(growth.rows[size], row, strict=True)]
    for entries in solved([one for row in waiting.values() for one in row], settings, progress, within):
        yield growth.with_rows(list(waiting), entries)
