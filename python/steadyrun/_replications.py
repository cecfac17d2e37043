"""Independent runs of one metric, pooled."""

from __future__ import annotations

from typing import Any

from . import _coerce, _core, _outcomes, _quantity_runs
from ._config import DEFAULT_CONFIDENCE, DEFAULT_NAN_POLICY, Config, NanPolicy, Warmup, resolve
from ._inputs import lazy, summaries, tables, units
from ._inputs import runs as _runs
from ._inputs.dimensions import DEFAULT_AXIS, Axis
from ._quantity import mean_of
from ._quantity_runs import Job
from ._results import Estimate, estimate_from


def analyze_replications(
    runs: Any,
    *,
    weights: Any = None,
    period: float | None = None,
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

    `weights` has the shape of `runs`, and it and `period` are as in `analyze`. A flat sequence is
    one number from each run: it gets Student's interval, and `required_samples` counts runs.

    With `comm`, an mpi4py communicator, each rank passes its own runs: any number of them, one
    series alone, or a bare number that is its run's result. All ranks get the result for all the
    runs in rank order, or raise the same error.

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> runs = [rng.normal(loc=2, size=n) for n in (4000, 5000, 6000)]
    >>> round(analyze_replications(runs).mean, 1)
    2.0
    >>> analyze_replications([5.1, 4.9, 5.3], rtol=0.01).required_samples
    62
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

    def job() -> Job:
        listed = _coerce.listed(runs)
        if _coerce.metrics_of(listed) is None and _outcomes.of_runs(listed, comm) is not None:
            raise ValueError(
                "weights and period need a series from each run, got one number from each: for "
                "one series, use analyze"
            )
        given = _runs.split(
            listed, axis, or_one=comm is not None, lazily=True, weighted=weights is not None
        )
        own, name = tables.of_series(given, axis, weights)
        return Job(mean_of(tables.SERIES, name, period), own, resolved(), given.unit)

    if weights is not None or period is not None:
        return _quantity_runs.run(comm, "analyze_replications", job)
    if comm is None and (metrics := _coerce.metrics_of(runs, axis)) is not None:
        from ._series.estimate import estimate_metrics
        from ._series.metric import as_one

        return estimate_metrics([as_one(metrics)], resolved())[0]
    runs = _coerce.listed(runs) if comm is None else runs
    if (outcomes := _outcomes.of_runs(runs, comm)) is not None:
        return _outcomes.analyze(outcomes, resolved, comm)
    if comm is None:
        options = resolved()
        inputs = _runs.split(runs, axis, lazily=True).inputs
        if any(map(lazy.is_lazy, inputs)):
            packed = summaries.packed_runs(inputs, options)
            return estimate_from(_core.binning.pool_packed_runs([packed], options))
        return estimate_from(_core.analysis.analyze_replications(*loaded_runs(inputs, options)))

    from . import _mpi

    def prepare() -> tuple[_mpi.Arguments, bytes]:
        options = resolved()
        arguments = _mpi.call_of("analyze_replications", options.to_dict())
        own = _runs.split(runs, axis, or_one=True, lazily=True)
        arguments |= units.agreement({"the runs": own.unit})
        if any(map(lazy.is_lazy, own.inputs)):
            return arguments, summaries.packed_runs(own.inputs, options)
        return arguments, _core.binning.pack_runs(*loaded_runs(own.inputs, options))

    fields = _mpi.gather_and_share(
        comm, prepare, lambda ranks: _core.binning.pool_packed_runs(ranks, resolved())
    )
    return estimate_from(fields)


def loaded_runs(inputs: list[Any], config: Config) -> tuple[list[_coerce.Series], Config]:
    inputs = [lazy.loaded(run) for run in inputs]
    series = [_coerce.as_series(run, f"run {i}") for i, run in enumerate(inputs)]
    return _coerce.omitting_masked(inputs, series, config)
