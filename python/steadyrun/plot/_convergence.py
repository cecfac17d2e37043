"""Forward and reverse running estimates."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import _arguments, _coerce
from .._analyze import analyze, analyze_many
from .._common_warmup import is_steady
from .._config import Config
from .._inputs import runs as _runs
from .._inputs.dimensions import DEFAULT_AXIS, Axis
from .._replications import analyze_replications
from .._results import Estimate, Estimates
from . import _canvas, _metrics, _trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._series.metric import Metric
    from .._series.quantity import Quantity

_Estimator: TypeAlias = Callable[[list[Any], Config], Estimate]
_WIDEST_WARMUP = 0.5  # as a share of the kept part, which must keep room


def convergence(
    x: Any,
    estimate: Estimate | Estimates | None = None,
    *,
    points: int = 10,
    axis: Axis = DEFAULT_AXIS,
    name: object = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the estimates from the first and from the last tenth, fifth, ... of the kept samples.

    In a steady run the two curves agree within their intervals long before they meet. Each point
    is `analyze` of its samples with no further cut; it is hollow if they are too few or not steady.

    Args:
        x: A series; replications, as for `analyze_replications`; or a `Dataset`.
        estimate: The result whose warm-up, confidence and method are used; by default that of
            `x`. Pass one with ``warmup=0`` to see the whole run.
        points: How many estimates each curve has.
        axis: The axis or the named dimension along which time runs.
        name: What the series is, for the title. It picks a `Dataset`'s metric.
        ax: Where to draw; by default a new figure.

    >>> from matplotlib.figure import Figure
    >>> ax = convergence(np.full(100, 2.5), name="volume", ax=Figure().subplots())
    >>> ax.get_title(loc="left")
    'volume: 2.5, constant'
    """
    points = _arguments.integer("points", points, least=2, most=1000)
    estimator: _Estimator = _of_runs
    x = _metrics.variable(x, name)
    if (metric := _metrics.chosen(x, name, axis)) is not None:
        from .._series.samples import even_runs

        whole = _trace.result_for(x, metric, estimate)
        if not metric.is_plain and whole.method == "auto":
            from .._series.quantity import mean_of

            return draw_running(_canvas.axes(ax), mean_of(metric), whole, points)
        name, estimator = metric.name, _of_metric(x, metric)
        length = max(len(run.values) for run in metric.runs)
        kept = [] if math.isnan(whole.mean) else even_runs(metric.after(whole.warmup))
    else:
        runs: list[Any] = [
            run if _coerce.is_masked(run) else _coerce.as_series(run, "a run")
            for run in _runs.split(x, axis, or_one=True).inputs
        ] or [np.empty(0)]
        whole = _of_runs(runs, Config()) if estimate is None else _trace.checked(estimate)
        if whole.samples != (total := sum(map(len, runs))):
            raise ValueError(f"estimate must be of the {total} samples of x, got {whole.samples}")
        length, kept = max(map(len, runs)), [run[whole.warmup :] for run in runs]
    return _draw(_canvas.axes(ax), name, whole, kept, length, estimator, points)


def draw_running(ax: Axes, quantity: Quantity, whole: Estimate, points: int = 10) -> Axes:
    """Draw the same for any quantity of a file's metrics."""
    (tables,) = quantity.tables(Config(nan_policy="omit"))
    runs = [np.column_stack(list(table.values())) for table in tables]

    def estimator(parts: list[Any], config: Config) -> Estimate:
        own = [dict(zip(tables[0], part.T, strict=True)) for part in parts]
        return quantity.estimate_from([own], config)

    kept, length = [run[whole.warmup :] for run in runs], max(map(len, runs))
    return _draw(ax, quantity.name, whole, kept, length, estimator, points, "estimate")


def _draw(
    ax: Axes,
    name: object,
    whole: Estimate,
    kept: list[Any],
    length: int,
    estimator: _Estimator,
    points: int,
    label: str = "mean",
) -> Axes:
    if not math.isnan(whole.mean):
        _draw_warmup(ax, whole.warmup, length)
        _draw_curves(ax, [run for run in kept if len(run)], whole, estimator, points)
        _trace.draw_result(ax, whole, (0, 1), label)
    ax.set_xticks(np.linspace(0, 1, 6))
    title = _trace.title_of(name, whole)
    return _canvas.finish(ax, title=title, x="fraction of the kept samples", y="")


def _of_runs(runs: list[Any], config: Config) -> Estimate:
    if len(runs) == 1:
        return analyze(runs[0], config=config)
    return analyze_replications(runs, config=config)


def _of_metric(dataset: Any, metric: Metric) -> _Estimator:
    """Estimate evenly weighted parts of a metric, with all else that its file declares."""
    from .._series.metric import Run

    def estimator(runs: list[Any], config: Config) -> Estimate:
        parts = [Run(run, None) for run in runs]
        part = metric._replace(runs=parts, clock=None, missing=0, is_time_weighted=False)
        part = part._replace(weights=None)  # which only the method auto takes
        return analyze_many(_metrics.alone(dataset, part), config=config)[metric.name]

    return estimator


def _draw_warmup(ax: Axes, warmup: int, length: int) -> None:
    if warmup:
        width = min(warmup / max(length - warmup, 1), _WIDEST_WARMUP)
        _canvas.shade_warmup(ax, -width, 0, warmup)


def _draw_curves(
    ax: Axes, kept: list[Any], whole: Estimate, estimator: _Estimator, points: int
) -> None:
    if not kept:
        return
    method: Any = whole.method
    # A NaN that has left the whole estimate valid was omitted from it.
    config = Config(method=method, confidence=whole.confidence, warmup=0, nan_policy="omit")
    forward, reverse = [], []
    for point in range(1, points + 1):
        sized = [(run, -(-len(run) * point // points)) for run in kept]
        forward.append(estimator([run[:size] for run, size in sized], config))
        reverse.append(estimator([run[-size:] for run, size in sized], config))
    _draw_curve(ax, forward, "forward", _canvas.DARK, "o")
    _draw_curve(ax, reverse, "reverse", _canvas.SECOND, "s")


def _draw_curve(
    ax: Axes, estimates: Sequence[Estimate], label: str, colour: str, marker: str
) -> None:
    fractions = np.arange(1, len(estimates) + 1) / len(estimates)
    means = np.array([estimate.mean for estimate in estimates])
    ends = np.array([estimate.ci for estimate in estimates])
    bounded = np.isfinite(ends).all(axis=1)
    style: dict[str, Any] = {"color": colour, "marker": marker, "markersize": 4.5, "zorder": 4}
    ax.plot(fractions, means, linewidth=1.2, label=label, **style)
    ax.vlines(fractions[bounded], *ends[bounded].T, color=colour, linewidth=1, label=f"_{label}")
    # Caps, since the two curves' bars lie on the same lines.
    caps = np.repeat(fractions[bounded], 2), ends[bounded].ravel()
    ax.plot(*caps, linestyle="", marker="_", markersize=7, color=colour)
    doubtful = [not is_steady(estimate) for estimate in estimates]
    hollow = fractions[doubtful], means[doubtful]
    ax.plot(*hollow, linestyle="", markerfacecolor="white", label=f"_doubtful {label}", **style)
