"""One table of a growing file, parted into series: its groups, its runs and its several clocks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..formats import Format, _errors
from . import groups
from .choice import Contents
from .groups import Key
from .growing import GrowingRun
from .metric import Clock
from .roles import Roles, assign_roles
from .rows import Declared, Rows


class Series(NamedTuple):
    """Metrics that share their rows."""

    block: int = 0  # the place among the file's blocks
    group: Key = ()
    times: str | None = None  # their own clock, in a table that has several


class Catalogue(NamedTuple):
    """What the file has shown so far."""

    tables: Sequence[Contents] = ()
    places: Sequence[tuple[int, dict[str | None, Key]]] = ()  # each one's block, and its groups
    may_grow: bool = False  # other series may join these


class GrowingTable:
    """Knows the columns from the first rows, and gives each run of each series a `GrowingRun`."""

    def __init__(
        self, reader: Format, block: int, rows: Rows, declared: Declared, time: str | None
    ) -> None:
        self._source, self._kind, self._block = reader.source, type(reader), block
        self._by, self._group = declared.keys("run")[:1], declared.keys("group")
        self.declared = declared
        self.roles = assign_roles(rows, self._kind, declared, time, [*self._by, *self._group])
        self.runs: dict[tuple[Series, Key], GrowingRun] = {}
        self.keys: dict[Key, None] = {}
        self._blank = {name: np.empty(0, values.dtype) for name, values in rows.columns.items()}
        self._is_time_named = time is not None
        self._rows = 0
        self._by_clock: dict[str | None, list[str]] = {}
        if len(set(declared.times.values())) > 1:
            for name in rows.columns:
                own = name if name in declared.times.values() else declared.times.get(name)
                self._by_clock.setdefault(own, []).append(name)

    @property
    def has_groups(self) -> bool:
        return bool(self._group)

    def contents(self) -> tuple[Contents, tuple[int, dict[str | None, Key]]]:
        """Return this table's entries in a `Catalogue`."""
        keys = dict(zip(groups.labels(self._group, self.keys), self.keys, strict=True))
        contents = Contents(self._blank, self.roles.metrics, self.declared, tuple(keys))
        return contents, (self._block, keys)

    def rewind(self) -> None:
        """Expect the rows from the first again."""
        self._rows = 0
        for run in self.runs.values():
            run.rewind()

    def admit(self, rows: Rows) -> Iterator[tuple[tuple[Series, Key], Rows]]:
        """Part the next rows, and drop those that do not count."""
        for names, noun in ((self._by, "run"), (self._group, "group")):
            for name in names:
                groups.check_filled(rows, name, noun, self._source, self._rows)
        self._rows += len(rows)
        parts = groups.parted(rows, self._group)
        self.keys |= dict.fromkeys(parts)
        _errors.check_width(self._source, None, len(self.keys) * len(self.roles.metrics))
        for group, within in parts.items():
            for label, part in groups.parted(rows, self._by, within).items():
                own = rows.at(part) if group or label else rows
                for times, piece in self._on_each_clock(own):
                    key = Series(self._block, group, times), label
                    if key not in self.runs:
                        self.runs[key] = GrowingRun(self._roles_on(times), self._kind)
                    self.runs[key].admit(piece)
                    yield key, piece

    def _on_each_clock(self, rows: Rows) -> Iterator[tuple[str | None, Rows]]:
        if not self._by_clock:
            yield None, rows
        for times, names in self._by_clock.items():
            clock = self._roles_on(times).clock
            columns = {n: rows.columns[n] for n in ([*names, clock.name] if clock else names)}
            missing = {name: rows.missing[name] for name in columns if name in rows.missing}
            piece = Rows(columns, missing, rows.headers)
            if times is not None and times in missing:  # a shorter series has ended
                piece.keep(~np.isnan(columns[times]))
            yield times, piece

    def _roles_on(self, times: str | None) -> Roles:
        roles = self.roles
        if not self._by_clock:
            return roles
        clock = roles.clock
        if times is not None and clock is not None and not self._is_time_named:
            clock = Clock(times, self.declared.time_unit or clock.unit)
        own = self._by_clock[times]
        metrics = tuple(name for name in own if name not in roles.skipped)
        return roles._replace(metrics=metrics, clock=clock, counter=None, step=None, runs=())
