"""Values that hold until the next row, as averages over equal intervals of time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._core import resample
from .._messages import Argument, refusal
from .metric import Metric

if TYPE_CHECKING:
    from numpy.typing import NDArray


def _clocks(metric: Metric) -> list[NDArray[np.float64]]:
    return [run.times for run in metric.runs if run.times is not None and len(run.times)]


def needs_clock(source: str) -> ValueError:
    needs = (Argument("time_weighted", True), " needs a time column; name it with ")
    return refusal(f"{source}: ", *needs, Argument("time"))


def check_times(metrics: Sequence[Metric]) -> None:
    """Raise ValueError unless each metric's rows can be weighted by time."""
    checked = set()
    for metric in metrics:
        if metric.clock is None:
            raise needs_clock(metric.source)
        where = f"{metric.source}: '{metric.clock.name}'"
        of_run = " of a run" if len(metric.runs) > 1 else ""
        for times in (times for times in _clocks(metric) if id(times) not in checked):
            checked.add(id(times))
            if (bad := ~np.isfinite(times)).any():
                raise refusal(f"{where} gives no time in data row {bad.argmax() + 1}{of_run}")
            if (back := times[1:] < times[:-1]).any():
                raise refusal(
                    f"{where} goes back in data row {back.argmax() + 2}{of_run}, so the rows "
                    "cannot be weighted by time; for stacked runs, give ",
                    Argument("by"),
                )
    if not any(map(_duration, metrics)):
        raise refusal(f"{metrics[0].source}: no time passes, so the rows cannot be weighted by it")


def _duration(metric: Metric) -> float:
    runs = zip(metric.runs, metric.last_times(), strict=True)
    return float(sum(end - t[0] for (_, t), end in runs if t is not None and len(t)))


class Averages(NamedTuple):
    """Each run that lasts, in intervals of `step`."""

    runs: list[NDArray[np.float64]]
    step: float
    origins: list[tuple[NDArray[np.float64], float]]  # its rows' times, and where it starts

    def rows_in(self, intervals: int) -> int:
        """Return how many rows it takes for every run to be past this many intervals."""
        return max(  # the last row may hold for longer than that, and is then kept
            min(int(np.searchsorted(times, start + intervals * self.step)), len(times) - 1)
            for times, start in self.origins
        )


def averaged(metric: Metric, first: int = 0) -> Averages:
    """Average each run from its row `first` on."""
    # As many intervals as rows, so that neither detail is lost nor any made up.
    averages = Averages([], _duration(metric) / max(metric.rows, 1), [])
    for (values, times), end in zip(metric.runs, metric.last_times(), strict=True):
        # Through a row that has no value, the value before it holds.
        known = first + np.flatnonzero(~np.isnan(values[first:]))
        if times is not None and len(known) and end > times[known[0]]:
            held = resample.time_average(times[known], values[known], averages.step, None, end)
            averages.runs.append(held)
            averages.origins.append((times, times[known[0]]))
    return averages
