"""One metric of a file, with all that its analysis needs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .rows import count_nans, missing_among

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Clock(NamedTuple):
    """The column that gives each row's time or step."""

    name: str
    unit: str | None


class Run(NamedTuple):
    values: NDArray[np.float64]
    # With no clock, the rows of a group have their places in the run here, and others None.
    times: NDArray[np.float64] | None


class Metric(NamedTuple):
    """What one row of the results is about. `missing` of its values are NaN for an empty cell."""

    source: str
    name: str
    runs: list[Run]
    clock: Clock | None
    missing: int = 0
    period: float | None = None
    is_time_weighted: bool = False
    shares_nans: bool = False  # the NaNs written to its column may all be in other groups' rows
    ends: tuple[float, ...] = ()  # of each run, where other groups' rows may come after its own

    @property
    def rows(self) -> int:
        return sum(len(run.values) for run in self.runs)

    def last_times(self) -> tuple[float, ...]:
        """Return the time until which each run's last value holds; NaN if it has none."""
        return self.ends or tuple(
            np.nan if times is None or not len(times) else float(times[-1])
            for _, times in self.runs
        )

    def written_nans(self) -> int:
        """Count the NaNs that the simulator wrote: unlike empty cells, they mean trouble."""
        return count_nans(run.values for run in self.runs) - self.missing

    def after(self, rows: int) -> Metric:
        """Return the metric without the first `rows` of each run."""
        runs = [Run(x[rows:], None if times is None else times[rows:]) for x, times in self.runs]
        if not self.missing:
            return self._replace(runs=runs)
        missing = missing_among((run.values for run in runs), self.written_nans())
        return self._replace(runs=runs, missing=missing)


def pooled(metrics: Sequence[Metric]) -> Metric:
    """Take the runs of several metrics as the runs of one."""
    clocks, periods = {m.clock for m in metrics}, {m.period for m in metrics}
    return metrics[0]._replace(
        source=", ".join(dict.fromkeys(metric.source for metric in metrics)),
        name=", ".join(dict.fromkeys(metric.name for metric in metrics)),
        runs=[run for metric in metrics for run in metric.runs],
        clock=clocks.pop() if len(clocks) == 1 else None,
        missing=sum(metric.missing for metric in metrics),
        period=min((period for period in periods if period is not None), default=None),
        shares_nans=any(m.shares_nans for m in metrics)
        and all(m.shares_nans or not m.written_nans() for m in metrics),
        ends=tuple(end for m in metrics for end in m.last_times())
        if any(m.ends for m in metrics)
        else (),
    )


def as_one(metrics: Sequence[Metric]) -> Metric:
    """Take the columns of a file as runs, unless their own runs show that they are metrics."""
    if len(metrics) > 1 and any(len(metric.runs) > 1 for metric in metrics):
        raise ValueError(
            f"{metrics[0].source} has {len(metrics)} metrics, each with its own runs: choose one, "
            "or use analyze_many"
        )
    return pooled(metrics)
