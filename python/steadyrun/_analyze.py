"""The main job: warm-up, mean and interval, for one metric or many."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any

from . import _coerce, _common_warmup, _core
from ._config import (
    DEFAULT_CONFIDENCE,
    DEFAULT_METHOD,
    DEFAULT_NAN_POLICY,
    Config,
    Method,
    NanPolicy,
    Warmup,
    resolve,
    resolve_for_table,
)
from ._results import Estimate, Estimates, estimate_from

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def analyze(
    x: ArrayLike,
    *,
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
    `Config` describes the options. A problem in the data is a status, not an exception.

    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(loc=5, size=10_000)
    >>> x[:500] += 10
    >>> estimate = analyze(x, rtol=0.01)
    >>> print(estimate.status, 500 <= estimate.warmup < 1000, round(estimate.mean, 1))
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
    (series,), config = _coerce.omitting_masked([x], [_coerce.as_series(x)], config)
    return estimate_from(_core.analysis.analyze(series, config))


def analyze_many(
    table: Any,
    *,
    axis: int = 0,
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

    A `Dataset` from `load` gives the results of the ``steadyrun`` command: replications are pooled,
    missing cells are skipped, and each result's ``kept_from`` is its cut on the file's clock.

    ``warmup="common"`` cuts every metric at the latest of their warm-ups. No metric gets a better
    verdict from that than it has with its own cut.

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

        return Estimates({e.column: e for e in estimate_metrics(metrics, config, common=common)})
    if not common:
        return _analyze_each(table, axis, config)
    table = _readable_twice(table)
    own = _analyze_each(table, axis, config)
    if len(own) < 2:
        return own
    fixed = dataclasses.replace(config, warmup=_common_warmup.latest(own.values()))
    cut = _analyze_each(table, axis, fixed)
    return Estimates({name: _common_warmup.judged(own[name], cut[name]) for name in own})


def _readable_twice(table: Any) -> Any:
    if (columns := _coerce.named_columns(table)) is None:
        return list(table) if isinstance(table, Iterator) else table
    return {name: list(x) if isinstance(x, Iterator) else x for name, x in columns.items()}


def _analyze_each(table: Any, axis: int, config: Config) -> Estimates:
    if config.nan_policy != "raise":
        return _analyze_table(table, axis, config)
    results = _analyze_table(table, axis, dataclasses.replace(config, nan_policy="propagate"))
    for name, estimate in results.items():
        if estimate.first_invalid is not None:
            raise ValueError(f"Column {name!r}: {estimate.reason}")
    return results


def _analyze_table(table: Any, axis: int, config: Config) -> Estimates:
    columns = _coerce.named_columns(table)
    if columns is None:
        array = _coerce.time_first(table, axis, "table")
        if not _coerce.is_masked(array):
            fields = _core.analysis.analyze_many([array], config)
            return Estimates(dict(enumerate(map(estimate_from, fields))))
        columns = dict(enumerate(array.T))
    elif axis != 0:
        raise ValueError(f"axis must be 0 for a table with named columns, got {axis!r}")
    return _analyze_columns(columns, config)


def _analyze_columns(columns: dict[Hashable, Any], config: Config) -> Estimates:
    results: dict[Hashable, Estimate] = {}
    together = {}
    for name, column in columns.items():
        try:
            series = _coerce.as_series(column, f"column {name!r}")
        except TypeError as error:
            nothing = analyze([], config=config)
            results[name] = dataclasses.replace(nothing, reason=f"The {error}.")
            continue
        if _coerce.is_masked(column):
            results[name] = analyze(column, config=config)
        else:
            together[name] = series
    fields = _core.analysis.analyze_many(list(together.values()), config)
    results.update(zip(together, map(estimate_from, fields), strict=True))
    return Estimates({name: results[name] for name in columns})
