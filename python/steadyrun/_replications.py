"""Independent runs of one metric, pooled."""

from __future__ import annotations

from typing import Any

from . import _coerce, _core
from ._config import DEFAULT_CONFIDENCE, DEFAULT_NAN_POLICY, Config, NanPolicy, Warmup, resolve
from ._inputs import lazy, summaries, units
from ._inputs import runs as _runs
from ._inputs.dimensions import DEFAULT_AXIS, Axis
from ._results import Estimate, estimate_from


def analyze_replications(
    runs: Any,
    *,
    comm: Any = None,
    axis: Axis = DEFAULT_AXIS,
    confidence: float = DEFAULT_CONFIDENCE,
    warmup: Warmup = None,
    rtol: float | None = None,
    atol: float | None = None,
    nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
    threads: int | None = None,
    config: Config | None = None,
) -> Estimate:
    """Pool independent runs of one metric, of any lengths, into one estimate.

    `runs` is a sequence or mapping of series, a data frame, a ``frame.groupby("run")["x"]``, or a
    2-D array with time along `axis`. An xarray's names say which is time, or `axis` names it.
    The result's `warmup` is cut from each run; `samples` and `required_samples` are totals.
    The columns of a `Dataset` are taken as the runs; for one that has runs, use `analyze_many`.
    Arrays of h5py, Zarr and Dask are read a chunk at a time.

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
        inputs = _runs.split(runs, axis, lazily=True).inputs
        if any(map(lazy.is_lazy, inputs)):
            packed = summaries.packed_runs(inputs, options)
            return estimate_from(_core.binning.pool_packed_runs([packed], options))
        return estimate_from(_core.analysis.analyze_replications(*as_series(inputs, options)))

    from . import _mpi

    def prepare() -> tuple[_mpi.Arguments, bytes]:
        options = resolved()
        arguments = {"the function": "analyze_replications"} | options.to_dict()
        del arguments["threads"]
        own = _runs.split(runs, axis, or_one=True, lazily=True)
        arguments |= units.agreement({"the runs": own.unit})
        if any(map(lazy.is_lazy, own.inputs)):
            return arguments, summaries.packed_runs(own.inputs, options)
        return arguments, _core.binning.pack_runs(*as_series(own.inputs, options))

    fields = _mpi.gather_and_share(
        comm, prepare, lambda ranks: _core.binning.pool_packed_runs(ranks, resolved())
    )
    return estimate_from(fields)


def as_series(inputs: list[Any], config: Config) -> tuple[list[_coerce.Series], Config]:
    inputs = [lazy.loaded(run) for run in inputs]
    series = [_coerce.as_series(run, f"run {i}") for i, run in enumerate(inputs)]
    return _coerce.omitting_masked(inputs, series, config)
