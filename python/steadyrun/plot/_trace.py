"""A run's samples, with the cut and the interval."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _coerce
from .._analyze import analyze, analyze_many
from .._inputs import spacing
from .._results import Estimate, Estimates
from .._show.estimates import mean_and_interval, percent, verdict
from . import _canvas, _metrics

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray

    from .._series.dataset import Dataset
    from .._series.metric import Metric

_LOCAL_MEANS = 100
_MOST_RUNS = 20


def trace(
    x: ArrayLike | Dataset,
    estimate: Estimate | Estimates | None = None,
    *,
    times: ArrayLike | None = None,
    name: object = None,
    time_name: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a series with its warm-up shaded, and the mean and interval over the steady part.

    Args:
        x: The series; or a `Dataset`, whose metric `name` is drawn on the file's clock.
        estimate: The result to show; by default ``analyze(x)``. For a `Dataset`, the
            results of `analyze_many` will do.
        times: The time of each sample; by default its index.
        name: What the series is, for the title.
        time_name: The label of the horizontal axis.
        ax: Where to draw; by default a new figure.

    >>> from matplotlib.figure import Figure
    >>> ax = trace(np.full(100, 2.5), name="volume", ax=Figure().subplots())
    >>> ax.get_title(loc="left")
    'volume: 2.5, constant'
    """
    x = _metrics.variable(x, name)
    if (metric := _metrics.chosen(x, name)) is not None:
        if times is not None:
            raise ValueError("times must be None for a Dataset: name its clock with load's time=")
        result = result_for(x, metric, estimate)
        return draw_metric(_canvas.axes(ax), metric, result, time_name)
    series = _coerce.as_series(x)
    clock = None if times is None else _coerce.as_series(times, "times")
    if clock is not None and len(clock) != len(series):
        raise ValueError(f"times must have the {len(series)} samples of x, got {len(clock)}")
    if estimate is None:
        spacing.warn_if_uneven(x)
        samples: Any = x if _coerce.is_masked(x) else series  # an iterator can be read only once
        estimate = analyze(samples)
    result = checked(estimate)
    return draw_runs(_canvas.axes(ax), [(series, clock)], result, name, time_name)


def checked(estimate: object) -> Estimate:
    if not isinstance(estimate, Estimate):
        raise TypeError(f"estimate must be a steadyrun.Estimate, got {estimate!r:.60}")
    return estimate


def result_for(dataset: Any, metric: Metric, given: Estimate | Estimates | None) -> Estimate:
    """Return the metric's result out of those `given`, or else analyse it."""
    results = analyze_many(_metrics.alone(dataset, metric)) if given is None else given
    return checked(results.get(metric.name) if isinstance(results, Estimates) else results)


def draw_metric(
    ax: Axes,
    metric: Metric,
    estimate: Estimate,
    time_name: object = None,
    rows: int | None = None,
    statistic: str = "mean",
) -> Axes:
    """Draw a metric's first runs on its file's clock. With `rows`, draw a close-up of those."""
    runs, clock = metric.runs[:_MOST_RUNS], metric.clock
    if not all(t is not None and (abs(t) < _canvas.HUGE).all() for _, t in runs):
        clock = None
    shown = [(x[:rows], None if clock is None or t is None else t[:rows]) for x, t in runs]
    name = metric.name + f" ({len(runs)} runs shown)" * (len(runs) < len(metric.runs))
    if time_name is None:
        time_name = clock.name if clock else "row"
    if statistic == "mean" and not metric.is_plain:
        statistic = "weighted mean" if metric.period is None else "circular mean"
    return draw_runs(ax, shown, estimate, name, time_name, legend=rows is None, statistic=statistic)


def draw_runs(
    ax: Axes,
    runs: Sequence[tuple[NDArray[Any], NDArray[Any] | None]],
    estimate: Estimate,
    name: object,
    time_name: object,
    *,
    legend: bool = True,
    statistic: str = "mean",
) -> Axes:
    """Draw each run's (samples, times), and the estimate that they share."""
    for i, (series, times) in enumerate(runs):
        long = len(series) >= 5 * _LOCAL_MEANS
        colour = _canvas.LIGHT if long or len(runs) > 1 else _canvas.DARK
        _canvas.draw_line(ax, series, times, color=colour, linewidth=0.7)
        if long and statistic == "mean":  # they would not wander about any other
            middles, means = _local_means(series)
            where = _canvas.positions(middles, times)
            label = None if i else "local mean"
            ax.plot(where, means, color=_canvas.DARK, linewidth=1, zorder=2.1, label=label)
    series, times = max(runs, key=lambda run: len(run[0]))
    if len(series):
        marks = [0, estimate.warmup, estimate.first_invalid or 0, len(series)]
        start, cut, bad, end = _canvas.positions(np.minimum(marks, len(series) - 1), times)
        if estimate.warmup:
            _canvas.shade_warmup(ax, start, cut, estimate.warmup)
        if estimate.first_invalid is not None and len(runs) == 1:
            _canvas.mark(ax, bad, "first invalid sample", style=":")
        draw_result(ax, estimate, (cut, end), statistic)
    if time_name is None:
        time_name = "sample" if times is None else "time"
    title = title_of(name, estimate)
    return _canvas.finish(ax, title=title, x=_canvas.label(time_name), y="", legend=legend)


def _local_means(series: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Return the middles and means of equal parts: they show a drift that the noise would hide."""
    edges = np.linspace(0, len(series), _LOCAL_MEANS + 1).astype(np.intp)
    means = np.empty(_LOCAL_MEANS)
    with np.errstate(all="ignore"):
        for i, part in enumerate(np.split(series, edges[1:-1])):
            means[i] = part.mean(dtype=np.float64)
            if not math.isfinite(means[i]) and (finite := np.isfinite(part)).any():
                means[i] = part[finite].mean(dtype=np.float64)
    return (edges[:-1] + edges[1:]) // 2, means


def draw_result(
    ax: Axes, estimate: Estimate, span: tuple[float, float], label: str = "mean"
) -> None:
    style: dict[str, Any] = {"color": _canvas.RESULT, "zorder": 3}
    if math.isfinite(estimate.mean):
        ax.plot(span, [estimate.mean] * 2, linewidth=1, label=label, **style)
    if 0 < estimate.half_width < math.inf:
        legend = f"{percent(estimate.confidence)} interval"
        ax.fill_between(span, *estimate.ci, alpha=0.22, linewidth=0, label=legend, **style)


def title_of(name: object, estimate: Estimate) -> str:
    mean, interval = mean_and_interval(estimate)
    title = verdict(estimate)
    if not math.isnan(estimate.mean):
        title = f"{mean} {interval}, {title}" if estimate.half_width > 0 else f"{mean}, {title}"
    return _canvas.titled(name, title)
