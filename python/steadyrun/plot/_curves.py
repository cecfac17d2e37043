"""The diagnostic curves: MSER, binning and Welch's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _binning, _coerce, _mser, _welch
from .._inputs import runs as _runs
from .._inputs import spacing
from .._inputs.dimensions import DEFAULT_AXIS, Axis
from .._show.digits import to_error
from . import _canvas, _metrics

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from .._series.dataset import Dataset


def mser_curve(
    x: ArrayLike | Dataset,
    *,
    batch_size: int = 5,
    exponent: int = 2,
    center: _mser.Center = "mean",
    search: _mser.Search = "half",
    name: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the MSER statistic against the cut, and mark the cut that `mser` chooses.

    The options are those of `mser`. `name` goes into the title, and picks a `Dataset`'s metric.

    >>> from matplotlib.figure import Figure
    >>> x = [9, 5, 1, 2, 1, 2, 1, 2, 1, 2]
    >>> mser_curve(x, batch_size=1, ax=Figure().subplots()).get_title(loc="left")
    'MSER-1 cuts 2'
    """
    series = _metrics.variable(x, name)
    if (metric := _metrics.chosen(x, name)) is not None:
        if len(metric.runs) > 1:
            raise ValueError(f"x must be one run, got {len(metric.runs)}: use welch for several")
        series, name = _metrics.runs_of(metric)[0], metric.name
    spacing.warn_if_uneven(series)
    if not _coerce.is_masked(series):
        series = _coerce.as_series(series)  # an iterator can be read only once
    rule: dict[str, Any] = {
        "batch_size": batch_size,
        "exponent": exponent,
        "center": center,
        "search": search,
    }
    cuts, statistic = _mser.mser_curve(series, **rule)
    result = _mser.mser(series, **rule)
    ax = _canvas.axes(ax)
    _canvas.draw_line(ax, statistic, cuts, color=_canvas.DARK, linewidth=1.2)
    title = f"MSER-{result.batch_size} has no curve"
    if len(statistic) and np.isfinite(result.mser_value):
        if 0 < 100 * statistic.min() < statistic.max():
            ax.set_yscale("log")  # a transient would flatten the minimum out of sight
        ax.plot(result.truncation_point, result.mser_value, "o", color=_canvas.RESULT)
        title = f"MSER-{result.batch_size} cuts {result.truncation_point}"
        title += "" if result.converged else ", too late"
    return _canvas.finish(
        ax, title=_canvas.titled(name, title), x="samples cut", y="MSER statistic"
    )


def binning_curve(
    scan: _binning.BinningScan | ArrayLike | Dataset, *, name: object = None, ax: Axes | None = None
) -> Axes:
    """Draw the standard error against the bin size, with the plateau or the lack of one.

    `scan` is a result of `binning_se_scan`, or a steady series to scan. Each bar is the sampling
    noise of its point, one standard deviation for normal bin means. `name` goes into the title,
    and picks a `Dataset`'s metric.

    >>> from matplotlib.figure import Figure
    >>> x = np.random.default_rng(1).normal(size=10_000)
    >>> binning_curve(x, ax=Figure().subplots()).get_title(loc="left")
    'standard error 0.010'
    """
    found = scan = _metrics.variable(scan, name)
    if (metric := _metrics.chosen(scan, name)) is not None:
        found, name = (
            _binning.binning_se_scan(_metrics.alone(scan, metric))[metric.name],
            metric.name,
        )
    elif not isinstance(scan, (_binning.BinningScan, _binning.BinningScans)):
        found = _binning.binning_se_scan(scan)
    if not isinstance(found, _binning.BinningScan):
        raise ValueError("scan must be of one series, got several: pick one by its name or index")
    ax = _canvas.axes(ax)
    points = [point for point in found.curve if point.valid]
    errors = np.array([point.standard_error for point in points])
    noise = errors / np.sqrt([2 * (point.num_bins - 1) for point in points])
    sizes = [point.b for point in points]
    ax.errorbar(sizes, errors, noise, color=_canvas.DARK, marker="o", markersize=3, linewidth=1)
    title = found.status.replace("_", " ")
    if points:
        ax.set_xscale("log", base=2)
        if sizes[-1] < 10_000:  # longer numbers would collide, and stay as powers of two
            ax.xaxis.set_major_formatter("{x:g}")
        ax.update_datalim([(1, 0)])
        ax.autoscale_view()
    if points and found.standard_error > 0:
        error = found.standard_error
        title = f"standard error {to_error(error, error)[0]}"
        if found.plateau_found:
            span, legend = (found.bin_size, sizes[-1]), f"plateau from {found.bin_size}"
            ax.plot(span, (error, error), color=_canvas.CUT, marker="|", label=legend)
        else:
            title += ", may be too small"
            ax.axhline(error, color=_canvas.CUT, linestyle=":", label="no plateau")
    return _canvas.finish(ax, title=_canvas.titled(name, title), x="bin size", y="standard error")


def welch(
    runs: Any,
    *,
    window: int | None = None,
    axis: Axis = DEFAULT_AXIS,
    name: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw Welch's plot: the average of the runs, and over it its moving average.

    The warm-up ends where the dark curve levels off. The arguments are those of `steadyrun.welch`,
    and `name` goes into the title, and picks a `Dataset`'s metric.

    >>> from matplotlib.figure import Figure
    >>> runs = np.random.default_rng(1).normal(size=(1000, 5))
    >>> welch(runs, window=20, ax=Figure().subplots()).get_title(loc="left")
    "Welch's plot, window 20"
    """
    if (metric := _metrics.chosen(runs, name)) is not None:
        runs, name = _metrics.runs_of(metric), metric.name
    inputs = _runs.split(_metrics.variable(runs, name), axis, or_one=True).inputs
    series = [_coerce.as_series(run, "a run") for run in inputs]
    smooth = _welch.welch(series, window=window)
    average = _welch.welch(series, window=0)
    ax = _canvas.axes(ax)
    _canvas.draw_line(ax, average, None, color=_canvas.LIGHT, linewidth=0.7, label="average")
    _canvas.draw_line(ax, smooth, None, color=_canvas.DARK, linewidth=1.2, label="smoothed")
    title = f"Welch's plot, window {len(average) - len(smooth)}"
    return _canvas.finish(ax, title=_canvas.titled(name, title), x="sample", y="")
