"""Independent runs of one metric, pooled."""

from __future__ import annotations

import numbers
from typing import Any

from . import _coerce, _core
from ._config import DEFAULT_CONFIDENCE, DEFAULT_NAN_POLICY, Config, NanPolicy, Warmup, resolve
from ._results import Estimate, estimate_from


def analyze_replications(
    runs: Any,
    *,
    comm: Any = None,
    axis: int = 0,
    confidence: float = DEFAULT_CONFIDENCE,
    warmup: Warmup = None,
    rtol: float | None = None,
    atol: float | None = None,
    nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
    threads: int | None = None,
    config: Config | None = None,
) -> Estimate:
    """Pool independent runs of one metric, of any lengths, into one estimate.

    `runs` is a sequence or mapping of series, a data frame, or a 2-D array with time along `axis`.
    The result's `warmup` is cut from each run; `samples` and `required_samples` are totals.
    The columns of a `Dataset` are taken as the runs; for one that has runs, use `analyze_many`.

    With `comm`, an mpi4py communicator, each rank passes its own runs: any number of them, or one
    series alone. All ranks get the result for all the runs in rank order, or raise the same error.

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> runs = [rng.normal(loc=2, size=n) for n in (4000, 5000, 6000)]
    >>> round(analyze_replications(runs).mean, 1)
    2.0
    """

    def resolved() -> Config:
        return resolve(
            config,
            confidence=confidence,
            warmup=warmup,
            rtol=rtol,
            atol=atol,
            nan_policy=nan_policy,
            threads=threads,
        )

    if comm is None:
        options = resolved()
        if (metrics := _coerce.metrics_of(runs, axis)) is not None:
            from ._series.estimate import estimate_metrics
            from ._series.metric import as_one

            return estimate_metrics([as_one(metrics)], options)[0]
        series, options = _as_series(_coerce.split_runs(runs, axis), options)
        return estimate_from(_core.analysis.analyze_replications(series, options))

    from . import _mpi

    def prepare() -> tuple[_mpi.Arguments, bytes]:
        options = resolved()
        arguments = {"the function": "analyze_replications"} | options.to_dict()
        del arguments["threads"]
        return arguments, _core.binning.pack_runs(*_as_series(_own_runs(runs, axis), options))

    fields = _mpi.gather_and_share(
        comm, prepare, lambda ranks: _core.binning.pool_packed_runs(ranks, resolved())
    )
    return estimate_from(fields)


def _as_series(inputs: list[Any], config: Config) -> tuple[list[_coerce.Series], Config]:
    series = [_coerce.as_series(run, f"run {i}") for i, run in enumerate(inputs)]
    return _coerce.omitting_masked(inputs, series, config)


def _own_runs(runs: Any, axis: int) -> list[Any]:
    """Return a rank's runs, where a series of numbers is one run."""
    is_flat = getattr(runs, "ndim", None) == 1 and runs.dtype != object
    if is_flat and _coerce.named_columns(runs) is None:
        return [runs]
    inputs = _coerce.split_runs(runs, axis)
    return [inputs] if inputs and isinstance(inputs[0], numbers.Number) else inputs
