"""The main job: warm-up, mean and interval, for one metric or many."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _arguments, _coerce, _common_warmup, _core, _quantity_runs
from ._config import (
    DEFAULT_CONFIDENCE,
    DEFAULT_METHOD,
    DEFAULT_NAN_POLICY,
    Config,
    Method,
    NanPolicy,
    Period,
    Warmup,
    resolve,
    resolve_for_table,
)
from ._inputs import dimensions, lazy, spacing, summaries, tables
from ._inputs.dimensions import DEFAULT_AXIS, Axis
from ._inputs.runs import Runs
from ._quantity import mean_of
from ._quantity_runs import Job
from ._replications import analyze_replications
from ._results import Estimate, Estimates, estimate_from

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def analyze(
    x: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    period: float | None = None,
    method: Method = DEFAULT_METHOD,
    confidence: float = DEFAULT_CONFIDENCE,
    warmup: Warmup = None,
    rtol: float | None = None,
    atol: float | None = None,
    nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
    threads: int | None = None,
    config: Config | None = None,
) -> Estimate:
    """Find the warm-up of one series, and the mean of the rest with a confidence interval.

    float64 and float32 arrays are read in place, strided ones too. Masked samples are skipped.
    Arrays of h5py, Zarr and Dask are read a chunk at a time; the published methods load them.
    `Config` describes the options. A problem in the data is a status, not an exception.

    Args:
        weights: One for each sample, and none negative. The result is sum(w x) / sum(w).
        period: `x` is an angle with this period, and the result is its circular mean.

    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(loc=5, size=10_000)
    >>> x[:500] += 10
    >>> estimate = analyze(x, rtol=0.01)
    >>> print(estimate.status, 500 <= estimate.warmup < 1500, round(estimate.mean, 1))
    ok True 5.0
    """
    config = resolve(
        config,
        method=method,
        confidence=confidence,
        warmup=warmup,
        rtol=rtol,
        atol=atol,
        nan_policy=nan_policy,
        threads=threads,
    )
    if weights is not None or period is not None:
        if weights is None:
            spacing.warn_if_uneven(x)
        _quantity_runs.check_order({tables.SERIES: x, tables.WEIGHTS: weights})
        series = x if _coerce.is_masked(x) else _coerce.series_or_column(x)
        own, name = tables.of_series(Runs([series]), DEFAULT_AXIS, weights)
        return _quantity_runs.estimate(Job(mean_of(tables.SERIES, name, period), own, config))
    column = lazy.as_column(x)
    if column is not None and config.method == "auto":
        spacing.warn_if_uneven(x)
        return _analyze_lazily({0: [column]}, config)[0]
    values = x if column is None else lazy.loaded(column)
    (series,), config = _coerce.omitting_masked([values], [_coerce.as_series(values)], config)
    spacing.warn_if_uneven(x)
    return estimate_from(_core.analysis.analyze(series, config))


def analyze_many(
    table: Any,
    *,
    weights: Any = None,
    period: Period = None,
    axis: Axis = DEFAULT_AXIS,
    method: Method = DEFAULT_METHOD,
    confidence: float = DEFAULT_CONFIDENCE,
    warmup: Warmup = None,
    rtol: float | None = None,
    atol: float | None = None,
    nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
    threads: int | None = None,
    config: Config | None = None,
) -> Estimates:
    """Run `analyze` on each metric of a table, on threads.

    `table` is a mapping, a data frame, a structured array, or a 2-D array with time along `axis`,
    whose metrics are named 0, 1, 2 and so on. A column that holds no numbers is ``invalid_data``.
    Arrays and groups of h5py and Zarr, and Dask arrays, are read a chunk at a time.

    In xarray objects the names of the dimensions say which is time, or `axis` names it. The chains
    of an ArviZ posterior are pooled, for each variable and component: ``"mu"``, ``"theta[0]"``.

    A `Dataset` from `load` gives the results of the ``steadyrun`` command: replications are pooled,
    missing cells are skipped, and each result's ``kept_from`` is its cut on the file's clock.

    `weights` is a series, or the name of the column that weights all the others. `period` is one
    number, or a mapping with the metrics that are angles.

    ``warmup="common"`` cuts every metric at the latest of their warm-ups. A metric that is not
    steady, too short or invalid with its own cut does not converge with that one either. The
    tolerance is held against the new interval, so ``imprecise`` may become ``ok``, or the reverse.

    >>> import numpy as np
    >>> noise = np.random.default_rng(1).normal(size=5000)
    >>> results = analyze_many({"energy": noise, "volume": np.full(5000, 8.0)})
    >>> print(results["energy"].status, results["volume"].status)
    ok constant
    """
    config, common = resolve_for_table(
        config,
        method=method,
        confidence=confidence,
        warmup=warmup,
        rtol=rtol,
        atol=atol,
        nan_policy=nan_policy,
        threads=threads,
    )
    if (metrics := _coerce.metrics_of(table, axis)) is not None:
        from ._series.estimate import estimate_metrics

        if weights is not None or period is not None:
            raise TypeError("weights and period must be left out for a Dataset: give them to load")
        return Estimates({e.column: e for e in estimate_metrics(metrics, config, common=common)})
    is_plain = weights is None and period is None
    table = table if is_plain and not common else _readable_twice(table)
    if not is_plain:
        return _with_common(_weighted_analysis(table, axis, weights, period), config, common)
    results = _with_common(lambda options: _analyze_each(table, axis, options), config, common)
    if not isinstance(table, (list, tuple)):  # whose items may be rows
        spacing.warn_if_uneven(table, axis)
    return results


def _with_common(
    analysis: Callable[[Config], Estimates], config: Config, common: bool
) -> Estimates:
    own = analysis(config)
    if not common or len(own) < 2:
        return own
    fixed = dataclasses.replace(config, warmup=_common_warmup.latest(own.values()))
    cut = analysis(fixed)
    return Estimates({name: _common_warmup.judged(own[name], cut[name]) for name in own})


def _weighted_analysis(
    table: Any, axis: Axis, weights: Any, period: Period
) -> Callable[[Config], Estimates]:
    """Return the analysis of a table that has weights or angles."""
    columns = _coerce.named_columns(table)
    if columns is None and not lazy.is_lazy(table):
        table, axis = _coerce.time_first(_coerce.listed(table), axis, "table"), DEFAULT_AXIS
    runs, holder = tables.of_tables(table, axis, weights)
    names = [name for name in tables.names_in(runs) if name != holder]
    if columns is not None and any(map(dimensions.is_named, columns.values())):
        _check_kept(_runs_by_metric(columns, axis), runs)
    keys = {str(key): key for key in (range(len(names) + 1) if columns is None else columns)}
    periods = dict.fromkeys(names, period)
    if isinstance(period, Mapping):
        periods = {str(key): value for key, value in period.items()}
    _arguments.among_metrics("period", periods, names)

    def estimate(name: str, config: Config) -> Estimate:
        own: Any = periods.get(name)
        if (holder is None and own is None) or not _holds_numbers(runs[0][name]):
            return _analyze_metrics({name: [run[name] for run in runs]}, config)[name]
        return _quantity_runs.estimate(Job(mean_of(name, holder, own), runs, config))

    return lambda config: Estimates({keys.get(n, n): estimate(n, config) for n in names})


def _check_kept(metrics: Mapping[Hashable, list[Any]], runs: list[tables.Table]) -> None:
    """A table of runs leaves out the variables that have fewer chains than the others."""
    for name, own in metrics.items():
        if len(own) != len(runs):
            raise ValueError(
                f"with weights or period all columns must have the same runs, got {len(own)} for "
                f"{name!r} and {len(runs)} for others: analyse them apart"
            )


def _holds_numbers(column: Any) -> bool:
    try:
        _coerce.series_or_column(column)
    except TypeError:
        return False
    return True


def _readable_twice(table: Any) -> Any:
    if (columns := _coerce.named_columns(table)) is None:
        return list(table) if isinstance(table, Iterator) else table
    return {name: list(x) if isinstance(x, Iterator) else x for name, x in columns.items()}


def _analyze_each(table: Any, axis: Axis, config: Config) -> Estimates:
    if config.nan_policy != "raise":
        return _analyze_table(table, axis, config)
    results = _analyze_table(table, axis, dataclasses.replace(config, nan_policy="propagate"))
    for name, estimate in results.items():
        if estimate.first_invalid is not None:
            raise ValueError(f"Column {name!r}: {estimate.reason}")
    return results


def _analyze_table(table: Any, axis: Axis, config: Config) -> Estimates:
    if (columns := _coerce.named_columns(table)) is not None:
        return _analyze_metrics(_runs_by_metric(columns, axis), config)
    if dimensions.is_named(table) and table.ndim > 2:
        return _analyze_metrics(dimensions.components(table, axis, None), config)
    if (unread := _coerce.lazy_columns(table, axis, "table")) is not None:
        return _analyze_metrics({i: [column] for i, column in enumerate(unread)}, config)
    array = _coerce.time_first(table, axis, "table")
    if _coerce.is_masked(array):
        return _analyze_metrics({i: [column] for i, column in enumerate(array.T)}, config)
    fields = _core.analysis.analyze_many([array], config)
    return Estimates(dict(enumerate(map(estimate_from, fields))))


def _runs_by_metric(columns: dict[Hashable, Any], axis: Axis) -> dict[Hashable, list[Any]]:
    metrics: dict[Hashable, list[Any]] = {}
    for name, column in columns.items():
        if dimensions.is_named(column) and column.ndim:
            own = dimensions.components(column, axis, name)
        elif axis != 0:
            raise ValueError(f"axis must be 0 for a table with named columns, got {axis!r}")
        else:
            own = {name: [column]}
        if repeated := [key for key in own if key in metrics]:
            raise ValueError(f"column names must differ, got {repeated[0]!r} more than once")
        metrics |= own
    return metrics


def _analyze_metrics(metrics: dict[Hashable, list[Any]], config: Config) -> Estimates:
    results: dict[Hashable, Estimate] = {}
    together = {}
    unread = {}
    for name, runs in metrics.items():
        try:
            series = [_coerce.series_or_column(run, f"column {name!r}") for run in runs]
        except TypeError as error:
            nothing = analyze([], config=config)
            results[name] = dataclasses.replace(nothing, reason=f"The {error}.")
            continue
        columns = [run for run in series if isinstance(run, lazy.Column)]
        if columns and config.method == "auto":
            unread[name] = columns
        elif len(runs) != 1:
            results[name] = analyze_replications(runs, config=config)
        elif isinstance(series[0], lazy.Column) or _coerce.is_masked(runs[0]):
            results[name] = analyze(runs[0], config=config)
        else:
            together[name] = series[0]
    fields = _core.analysis.analyze_many(list(together.values()), config)
    results.update(zip(together, map(estimate_from, fields), strict=True))
    results.update(_analyze_lazily(unread, config) if unread else {})
    return Estimates({name: results[name] for name in metrics})


def _analyze_lazily(
    metrics: dict[Hashable, list[lazy.Column]], config: Config
) -> dict[Hashable, Estimate]:
    """Pool each metric's runs as soon as all are read, so that few summaries are held."""
    owners = [name for name, runs in metrics.items() for _ in runs]
    columns = [run for runs in metrics.values() for run in runs]
    waiting: dict[Hashable, dict[int, bytes]] = {}
    results = {}
    for i, packed in summaries.each_packed(columns, config):
        own = waiting.setdefault(name := owners[i], {})
        own[i] = packed
        if len(own) == len(metrics[name]):
            runs = [own.pop(position) for position in sorted(own)]
            results[name] = estimate_from(_core.binning.pool_packed_runs(runs, config))
    return results
