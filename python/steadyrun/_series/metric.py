"""One metric of a file, with all that its analysis needs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._messages import Argument, refusal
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


class Weights(NamedTuple):
    """The column that says how much each row of a metric counts."""

    column: Metric
    is_declared: bool  # by the file's format, and not asked for by the user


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
    group: str | None = None  # the label in its name
    weights: Weights | None = None
    is_shown: bool = True  # else it is there only for an expression to read

    @property
    def column(self) -> str:
        """The name without its group."""
        return self.name if self.group is None else self.name.removesuffix(f"[{self.group}]")

    @property
    def is_plain(self) -> bool:
        """Whether its mean is the ordinary one, of its rows or over time."""
        return self.weights is None and self.period is None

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
        missing = self.missing and missing_among((x for x, _ in runs), self.written_nans())
        weights = self.weights and self.weights._replace(column=self.weights.column.after(rows))
        return self._replace(runs=runs, missing=missing, weights=weights)


def share_rows(metrics: Sequence[Metric]) -> bool:
    """Tell whether row i of each metric is from the same moment."""
    first = metrics[0].runs
    return all(
        len(metric.runs) == len(first)
        and all(same(a.times, b.times) for a, b in zip(first, metric.runs, strict=True))
        for metric in metrics[1:]
    )


def are_aligned(metrics: Sequence[Metric]) -> bool:
    """Tell whether they also have as many rows, which with no clock is all that can be known."""
    lengths = {tuple(len(run.values) for run in metric.runs) for metric in metrics}
    return len(lengths) == 1 and share_rows(metrics)


def same(a: Any, b: Any) -> bool:
    return a is b or (a is not None and b is not None and np.array_equal(a, b, equal_nan=True))


def common_period(metrics: Sequence[Metric]) -> float | None:
    """Return the period of what is taken for one quantity. One file may declare it for all."""
    periodic = [metric for metric in metrics if metric.period is not None]
    for other in periodic[1:]:
        if other.period != periodic[0].period:
            said = (f"{m.period} for '{m.name}' of {m.source}" for m in (periodic[0], other))
            raise refusal(f"the period is {', but '.join(said)}; set one with ", Argument("period"))
    return periodic[0].period if periodic else None


def _pooled_weights(metrics: Sequence[Metric]) -> Weights | None:
    weighted = [metric.weights for metric in metrics if metric.weights]
    if not weighted:
        return None
    for metric in metrics:
        if metric.weights is None or metric.weights.column.column != weighted[0].column.column:
            first = weighted[0].column
            raise refusal(
                f"'{first.column}' weights the rows of {first.source}, but not '{metric.name}' of "
                f"{metric.source}, so they cannot be pooled except with ",
                Argument("weights", False),
            )
    return weighted[0]._replace(column=pooled([weights.column for weights in weighted]))


def pooled(metrics: Sequence[Metric]) -> Metric:
    """Take the runs of several metrics as the runs of one."""
    clocks, names = {m.clock for m in metrics}, {m.name for m in metrics}
    return metrics[0]._replace(
        source=", ".join(dict.fromkeys(metric.source for metric in metrics)),
        name=", ".join(dict.fromkeys(metric.name for metric in metrics)),
        runs=[run for metric in metrics for run in metric.runs],
        clock=clocks.pop() if len(clocks) == 1 else None,
        missing=sum(metric.missing for metric in metrics),
        period=common_period(metrics),
        group=metrics[0].group if len(names) == 1 else None,
        weights=_pooled_weights(metrics),
        is_shown=all(metric.is_shown for metric in metrics),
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
