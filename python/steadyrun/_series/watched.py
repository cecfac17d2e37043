"""Metrics of a growing file that share their rows, with a `Monitor` for each of their runs."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from .._messages import excerpt
from .._monitor import Monitor, Report
from .._results import Estimates, FileEstimate, Status, in_file
from . import periodic
from .groups import Key
from .readings import Readings

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .follow import Update


class Watched:
    """Takes the updates of one series. `names` has the metric's name for each watched column."""

    def __init__(
        self,
        names: dict[str, str],
        first: Update,
        new_monitor: Callable[[list[str]], Monitor],
        *,
        omits_nans: bool,
    ) -> None:
        self._names = names
        self._clock = first.clock
        self._periods = {column: p for column, p in first.periods.items() if column in names}
        self._omits_nans = omits_nans
        self._monitors: dict[Key, Monitor] = defaultdict(lambda: new_monitor([*names.values()]))
        self._readings: dict[Key, Readings] = defaultdict(Readings)
        self._missing = dict.fromkeys(names, 0)
        self._latest: Report | None = None
        self.left_out = 0

    def add(self, update: Update) -> None:
        monitor, rows = self._monitors[update.run], self._complete_rows(update)
        self._latest = None
        if rows.any():
            monitor.extend({name: update.columns[c][rows] for c, name in self._names.items()})
            if self._clock:
                self._readings[update.run].extend(update.columns[self._clock.name][rows])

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

    @property
    def samples(self) -> int:
        return sum(monitor.samples for monitor in self._monitors.values())

    def verdict(self) -> tuple[bool, bool]:
        """Tell whether it is done, and whether it has converged."""
        first, *others = self._monitors.values()
        judge = self.report() if others else first  # one monitor can tell without estimating
        if not judge.done:
            return False, False
        return True, self.report().converged if self._periods else judge.converged

    def report(self) -> Report:
        if self._latest is None:
            self._latest = self._allowing_for_periods(self._pooled())
        return self._latest

    def _final(self) -> Report:
        """Judge it as at `max_samples`, where a metric that holds it up has not converged."""
        first, *others = monitors = list(self._monitors.values())
        if not others:
            return first._report(final=True)
        if (report := self._pooled()).done:
            return report
        # The core ends a pool only at its limit, so copies get one where they stand.
        limit = max(monitor.samples for monitor in monitors)
        copies = [_core.monitor.Monitor.load(m._stream.save(), first._threads) for m in monitors]
        with contextlib.suppress(ValueError):  # short of min_samples, which holds up all alike
            for copy in copies:
                copy.set_max_samples(limit)
            ended = first._report_from(
                _core.monitor.pool([c.save() for c in copies], first._threads, False)
            )
            remark = f" The run reached max_samples ({limit})."
            estimates = {
                name: dataclasses.replace(own, reason=own.reason.removesuffix(remark))
                for name, own in ended.estimates.items()
            }
            report = report._replace(estimates=Estimates(estimates))
        return report

    def _pooled(self) -> Report:
        first, *others = self._monitors.values()
        if not others:
            return first._report()
        checkpoints = [monitor._stream.save() for monitor in (first, *others)]
        return first._report_from(_core.monitor.pool(checkpoints, first._threads, False))

    def _allowing_for_periods(self, report: Report) -> Report:
        for column, period in self._periods.items():
            own = report.estimates[self._names[column]]
            if (judged := periodic.judged(own, period)) is not own:
                reason = f"{excerpt(self._names[column])} cannot converge. {judged.reason}"
                return report._replace(converged=False, required_samples=None, reason=reason)
        return report

    def results(self, path: str, names: Mapping[str, str]) -> list[FileEstimate]:
        """Return the last word, under `names`, which later series may have made more exact."""
        results, final = [], self._final()
        for column, name in self._names.items():
            estimate = final.estimates[name]
            cuts = (readings.at(estimate.warmup) for readings in self._readings.values())
            kept_from = max((cut for cut in cuts if not math.isnan(cut)), default=math.nan)
            results.append(
                in_file(
                    periodic.judged(estimate, self._periods.get(column)),
                    file=path,
                    column=names.get(column, name),
                    runs=len(self._monitors),
                    missing=self._missing[column],
                    kept_from=math.nan if math.isnan(estimate.mean) else kept_from,
                    clock=self._clock,
                )
            )
        return (
            results if final.converged else held_back(results, final.reason, final.required_samples)
        )


def held_back(
    results: Sequence[FileEstimate], reason: str, required: int | None = None
) -> list[FileEstimate]:
    """Keep a run that was given up from looking converged to one who reads only its results."""
    if not all(result.converged for result in results):
        return list(results)
    return [
        dataclasses.replace(
            result,
            status=Status.TOO_SHORT,
            reason=str(reason),
            converged=False,
            required_samples=required,
        )
        for result in results
    ]
