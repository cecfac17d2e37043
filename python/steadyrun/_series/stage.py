"""The analysis of a growing file since it last started again."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._config import Config
from .._messages import Message, Note, listing
from .._monitor import Monitor
from .._results import FileEstimate, in_file
from . import columns
from .metric import Clock
from .readings import Readings

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .follow import Update


class Stage:
    """Feeds new rows to a `Monitor`, which is made once the columns are known."""

    def __init__(
        self,
        path: str,
        wanted: Sequence[str],
        config: Config,
        *,
        min_samples: int,
        max_samples: int | None,
    ) -> None:
        self._path = path
        self._wanted = wanted
        self._config = config
        self._min_samples, self._max_samples = min_samples, max_samples
        self._monitor: Monitor | None = None
        self._lack: str | None = None  # why this stage of a log cannot be watched
        self._clock: Clock | None = None
        self._readings = Readings()
        self._missing: dict[str, int] = {}
        self.left_out = 0

    def _start(self, update: Update) -> Note:
        written = {name: update.columns[label] for name, label in update.labels.items()}
        try:
            found = columns.select(
                self._wanted, update.columns, update.metrics, self._path, written
            )
        except ValueError as error:
            if not update.has_stages:
                raise
            self._lack = Message(error.args[0])
            return Note("waiting", "Waiting for a later stage, since so far ", self._lack)
        names = list(dict.fromkeys(n if n in update.columns else update.labels[n] for n in found))
        config = self._config
        if config.nan_policy == "omit":  # done here, a row at a time
            config = dataclasses.replace(config, nan_policy="propagate")
        self._monitor = Monitor(
            names,
            min_samples=self._min_samples,
            max_samples=self._max_samples,
            config=config,
        )
        self._missing = dict.fromkeys(names, 0)
        self._clock = update.clock
        return Note("watching", f"Watching {listing(names)}.")

    def add(self, update: Update) -> list[Note]:
        """Take the rows of an update, and return what the user should know."""
        notes = [] if self.started else [self._start(update)]
        if self._monitor is not None and (rows := self._complete_rows(update)).any():
            self._monitor.extend({name: update.columns[name][rows] for name in self._missing})
            if self._clock:
                self._readings.extend(update.columns[self._clock.name][rows])
        return notes

    def _complete_rows(self, update: Update) -> NDArray[np.bool_]:
        """A monitor takes whole rows, so one that lacks a value is left out."""
        complete = np.ones(update.rows, dtype=bool)
        blown_up = np.zeros(update.rows, dtype=bool)
        for name in self._missing:
            nans = np.isnan(update.columns[name])
            missing = update.missing.get(name, 0)
            self._missing[name] += missing
            complete &= ~nans
            if self._config.nan_policy != "omit" and nans.sum() > missing:
                blown_up |= nans
        complete |= blown_up
        self.left_out += update.rows - int(complete.sum())
        return complete

    @property
    def started(self) -> bool:
        return self._monitor is not None or self._lack is not None

    @property
    def done(self) -> bool:
        return self._monitor is not None and self._monitor.done

    @property
    def converged(self) -> bool:
        return self._monitor is not None and self._monitor.converged

    @property
    def reason(self) -> str:
        if self._monitor is not None:
            return self._monitor.reason
        if not os.path.exists(self._path):
            return f"{self._path} does not exist."
        return self._lack or f"{self._path} has no rows."

    def progress(self) -> tuple[int, int | None]:
        """Return the rows so far, and a forecast of how many it will take."""
        if self._monitor is None:
            return 0, None
        return self._monitor.samples, self._monitor.required_samples

    def results(self) -> list[FileEstimate]:
        estimates = {} if self._monitor is None else self._monitor.result()
        return [
            in_file(
                estimate,
                file=self._path,
                column=name,
                runs=1,
                missing=self._missing[name],
                kept_from=math.nan
                if math.isnan(estimate.mean)
                else self._readings.at(estimate.warmup),
                clock=self._clock,
            )
            for name, estimate in estimates.items()
        ]
