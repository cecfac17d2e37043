"""Metrics of a growing file that share their rows, with a `Monitor` for each of their runs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._inputs.tables import unused
from .._messages import refusal
from .._monitor import Monitor
from ..formats._block import Arrays
from .groups import Key
from .metric import Metric
from .quantity import Quantity, as_quantity
from .readings import Readings

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .follow import Update


class Plan:
    """What a monitor is given for some subjects. `columns` has each metric's name in the file."""

    def __init__(self, subjects: Sequence[Metric | Quantity], columns: Mapping[str, str]) -> None:
        self.shown = [as_quantity(subject) for subject in subjects]
        self.derived = {s.name: str(s.formula) for s in subjects if isinstance(s, Quantity)}
        self.periods = {own.name: own.period for own in self.shown if own.period is not None}
        self.weights: dict[str, str] = {}
        #: The file's column for each name in a monitor's row.
        self.row = {
            word: columns[metric.name]
            for own in self.shown
            for word, metric in own.operands[0].inputs.items()
        }
        #: The row's further names: holding times, multiplied by a column's weights if there is one.
        self.holding: dict[str, str | None] = {}
        self.reads = {own.name: {columns[m.name] for m in own.columns()} for own in self.shown}
        for own in self.shown:
            (operand,) = own.operands
            weights = operand.weights
            if operand.first.is_time_weighted:
                name = "holding time" if weights is None else f"holding time * {weights.name}"
                name = self.weights[own.name] = unused(name, self.row | self.derived)
                self.holding[name] = columns[weights.name] if weights else None
            elif weights is not None:
                self.weights[own.name] = weights.name
                self.row[weights.name] = columns[weights.name]


class Watched:
    """Takes the updates of one series."""

    def __init__(
        self,
        path: str,
        plan: Plan,
        first: Update,
        new_monitor: Callable[[], Monitor],
        *,
        omits_nans: bool,
    ) -> None:
        self.path = path
        self.plan = plan
        self.clock = first.clock
        self.monitors: dict[Key, Monitor] = defaultdict(new_monitor)
        self.left_out = 0
        #: What each result is called now, which later series may have made more exact.
        self.names = {own.name: own.name for own in plan.shown}
        self._omits_nans = omits_nans
        self._readings: dict[Key, Readings] = defaultdict(Readings)
        self._missing = dict.fromkeys((c for read in plan.reads.values() for c in read), 0)
        self._last_rows: dict[Key, Arrays] = {}  # which hold until a time that is not yet known

    def add(self, update: Update) -> None:
        monitor, complete = self.monitors[update.run], self._complete_rows(update)
        if not complete.any():
            return
        read = [*self._missing, self.clock.name] if self.clock else self._missing
        rows = {column: update.columns[column][complete] for column in read}
        weights: Arrays = {}
        if self.plan.holding:
            rows, held = self._with_holding_times(update.run, rows)
            if not len(held):
                return
            weights = {
                n: held if c is None else held * rows[c] for n, c in self.plan.holding.items()
            }
        monitor.extend({name: rows[column] for name, column in self.plan.row.items()} | weights)
        if self.clock:
            self._readings[update.run].extend(rows[self.clock.name])

    def _complete_rows(self, update: Update) -> NDArray[np.bool_]:
        """A monitor takes whole rows, so one that lacks a value is left out."""
        complete = np.ones(update.rows, dtype=bool)
        blown_up = np.zeros(update.rows, dtype=bool)
        for name in self._missing:
            nans = np.isnan(update.columns[name])
            missing = update.missing.get(name, 0)
            self._missing[name] += missing
            complete &= ~nans
            if not self._omits_nans and nans.sum() > missing:
                blown_up |= nans
        complete |= blown_up
        self.left_out += update.rows - int(complete.sum())
        return complete

    def _with_holding_times(self, run: Key, rows: Arrays) -> tuple[Arrays, NDArray[np.float64]]:
        """Return the rows that a later one has ended, and for how long each held."""
        assert self.clock is not None
        if last := self._last_rows.pop(run, None):
            rows = {column: np.concatenate([last[column], own]) for column, own in rows.items()}
        times = rows[self.clock.name]
        if not (np.isfinite(times).all() and (times[1:] >= times[:-1]).all()):
            raise refusal(
                f"{self.path}: '{self.clock.name}' goes back or gives no time, so the rows cannot "
                "be weighted by time"
            )
        if not all(math.isfinite(own[-1]) for own in rows.values()):  # no later row may come
            return rows, np.diff(times, append=times[-1])
        self._last_rows[run] = {column: own[-1:].copy() for column, own in rows.items()}
        return {column: own[:-1] for column, own in rows.items()}, np.diff(times)

    def missing(self, name: str) -> int:
        return sum(self._missing[column] for column in self.plan.reads[name])

    def readings_at(self, row: int) -> list[float]:
        """Return the clock's reading at a row of each run that has come so far."""
        readings = (own.at(row) for own in self._readings.values())
        return [reading for reading in readings if not math.isnan(reading)]
