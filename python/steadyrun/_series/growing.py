"""The run in a growing file: which of its rows count, by the rules for a whole file."""

from __future__ import annotations

import numpy as np

from .._messages import Note
from ..formats import Format
from . import restarts
from .readings import Readings
from .roles import Roles
from .rows import Indices, Rows

_FEW_SETBACKS = 16


class GrowingRun:
    """Remembers the clock but not the values, so rows that a restart replaces take a new reading.

    Attributes:
        start: The row at which the clock last started over. Earlier rows are another run's.
        finding: What the setbacks since then come to.
        seen: How many rows have been judged, repeated steps aside.
    """

    def __init__(self, roles: Roles, kind: type[Format]) -> None:
        self.roles = roles
        self.start = self.seen = 0
        self.finding = restarts.Finding()
        self._kind = kind
        self._history = restarts.Restarts(roles.counter, roles, kind) if roles.counter else None
        self._readings = Readings()
        self._judged = 0  # the rows that there were at the last judgement
        self.rewind()

    def rewind(self) -> None:
        """Expect the rows from the first again. What was found out about them stays."""
        self._cursor = self._repeats = 0
        self._last_step = np.nan

    @property
    def kept(self) -> int:
        """How many rows count, of those since the first or since `rewind`."""
        superseded = int(np.searchsorted(self.finding.superseded, self._cursor))
        return max(self._cursor - self.start, 0) - superseded

    def admit(self, rows: Rows) -> None:
        """Judge the next rows, and drop from them those that do not count."""
        steps = restarts.step_column(self.roles, self._kind)
        if steps is not None and len(rows):
            previous, self._last_step = self._last_step, rows.columns[steps][-1]
            self._repeats += rows.drop(restarts.repeated_steps(rows.columns[steps], previous))
        first, self._cursor = self._cursor, self._cursor + len(rows)
        if self._cursor > self.seen:
            self._judge(rows.at(slice(self.seen - first, None)))
            self.seen = self._cursor
        superseded = self.finding.superseded
        rows.drop(superseded[(superseded >= first) & (superseded < self._cursor)] - first)
        if self.start > first:
            rows.keep(slice(self.start - first, None))

    def _judge(self, rows: Rows) -> None:
        history, counter = self._history, self.roles.counter
        if history is None or counter is None or rows.columns[counter].dtype == object:
            return
        history.see(rows)
        self._readings.extend(rows.columns[counter])
        backs = history.backs[history.backs > self.start]
        if not len(backs) or self._is_decided(backs, history):
            return
        self._judged = history.rows
        times, before = self._readings.since(self.start), self.start
        self.start = history.last_start(times, before)
        self.finding = history.judge(times[self.start - before :], self.start)

    def _is_decided(self, backs: Indices, history: restarts.Restarts) -> bool:
        """Spare a pass over the whole clock, where the new rows are most unlikely to matter."""
        if self.finding.restarts:
            return bool(backs[-1] + 1 < self._judged) and history.is_one_run
        return len(backs) > _FEW_SETBACKS and history.rows < 1.1 * self._judged

    def notes(self) -> list[Note]:
        found, notes = self.finding, []
        if self._repeats:
            notes.append(restarts.repeats_note(self._repeats))
        if found.restarts:
            notes.append(restarts.restart_note(len(found.superseded), found.restarts))
        if len(found.disorder) and self.roles.counter is not None:
            rows = self.seen - self.start
            notes.append(
                restarts.disorder_note(self.roles.counter, found.disorder, rows, can_split=False)
            )
        return notes
