"""The row of panels that shows one metric of a file: its trace, and second opinions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._series.metric import Metric
from .._series.quantity import as_quantity
from . import _canvas, _curves, _metrics
from ._convergence import draw_running
from ._trace import draw_metric

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from .._results import Estimate
    from .._series.estimate import Subject

Panel: TypeAlias = "Callable[[int | slice], Axes]"  # makes the axes at a place in one row
_WELCH_WINDOWS = 40


def widths(subject: Subject) -> tuple[float, ...]:
    """Return the inches that each panel needs. The second opinions know nothing of weights."""
    is_timed = isinstance(subject, Metric) and subject.is_plain and subject.is_time_weighted
    return (7.2, 2.8) if is_timed else (6.2, 2.8, 3.5, 3.5)


def draw_estimate(subject: Subject, estimate: Estimate, panel: Panel) -> None:
    if isinstance(subject, Metric) and subject.is_plain:
        _draw_mean(subject, estimate, panel)
        return
    quantity = as_quantity(subject)
    if quantity.statistic is None:  # no column is on its scale
        draw_running(panel(slice(None)), quantity, estimate)
        return
    column = quantity.operands[0].first._replace(name=quantity.name)
    draw_metric(panel(slice(0, 2)), column, estimate, statistic=quantity.statistic)
    ax = draw_running(panel(slice(2, None)), quantity, estimate)
    ax.set_title("Running estimates", loc="left", fontsize="medium")


def _draw_mean(metric: Metric, estimate: Estimate, panel: Panel) -> None:
    # A short warm-up would vanish behind the line that marks it, so it gets a close-up.
    start = max(20, 4 * estimate.warmup)
    close_up = estimate.warmup > 0 and 5 * start < max(len(run.values) for run in metric.runs)
    draw_metric(panel(slice(0, 1 if close_up else 2)), metric, estimate)
    if close_up:
        ax = draw_metric(panel(1), metric, estimate, rows=start)
        ax.set_title("The start", loc="left", fontsize="medium")
    if not metric.is_time_weighted and estimate.status not in ("constant", "invalid_data"):
        _draw_diagnostics([_metrics.present(run.values) for run in metric.runs], estimate, panel)


def _draw_diagnostics(runs: Sequence[NDArray[Any]], estimate: Estimate, panel: Panel) -> None:
    """Draw second opinions on the cut and on the error, each with what was reported."""
    ax = panel(2)
    if estimate.warmup:
        _canvas.mark(ax, estimate.warmup, "warm-up")
    if len(runs) > 1:
        filled = [np.ma.filled(values, estimate.mean) for values in runs]
        _curves.welch(filled, window=min(map(len, runs)) // _WELCH_WINDOWS, ax=ax)
    else:
        _curves.mser_curve(runs[0], ax=ax)
    ax = panel(3)
    if len(runs) == 1 and np.isfinite(estimate.standard_error):
        ax.axhline(estimate.standard_error, color=_canvas.RESULT, linewidth=1, label="reported")
    _curves.binning_curve(np.ma.compressed(max(runs, key=len)[estimate.warmup :]), ax=ax)
    title = "Binning of the kept rows" if len(runs) == 1 else "Binning of the longest run"
    ax.set_title(title, loc="left", fontsize="medium")
