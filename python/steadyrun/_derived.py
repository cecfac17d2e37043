"""More than the mean: functions of means, quantiles and differences."""

from __future__ import annotations

import functools
from typing import Any

from . import _arguments, _coerce, _core, _outcomes, _quantity_runs
from ._config import DEFAULT_CONFIDENCE, DEFAULT_NAN_POLICY, Config, NanPolicy, Warmup, resolve
from ._inputs import runs, tables
from ._inputs.dimensions import DEFAULT_AXIS, Axis
from ._quantity import Function, Quantity, mean_of, quantity_of
from ._quantity_runs import Job
from ._results import Estimate


def analyze_derived(
    quantity: str | Function,
    table: Any,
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
    """Estimate a function of means, variances and quantiles, after a warm-up common to its columns.

    The error keeps every cross-correlation. Under ``nan_policy="omit"`` a row is skipped if any
    column that is read has a NaN there. `Config` describes the usual options.

    Args:
        quantity: An expression such as ``"var(E) / mean(T)^2"``, which is parsed and never run as
            code; or a function that takes a mapping of the columns' means.
        table: What `analyze_many` takes, or a list of such tables: independent runs.
        weights: A column's name, or the weights themselves. They apply to every statistic.
        period: Makes a lone ``mean`` the circular one.
        comm: An mpi4py communicator. Each rank passes its own runs, and all get the pooled result.

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> table = {"E": rng.normal(-500, 3, 50_000), "T": rng.normal(1.5, 0.1, 50_000)}
    >>> estimate = analyze_derived("var(E) / mean(T)^2", table)
    >>> print(estimate.status, round(estimate.value, 1))
    ok 4.0
    """
    options = functools.partial(
        resolve,
        config,
        confidence=confidence,
        warmup=warmup,
        rtol=rtol,
        atol=atol,
        nan_policy=nan_policy,
        threads=threads,
    )
    if comm is None and _coerce.metrics_of(table, axis) is not None:
        from ._series.derived import estimate_derived

        return estimate_derived(table, quantity, options(), weights=weights, period=period)

    def job() -> Job:
        own, column = tables.of_tables(table, axis, weights)
        return Job(quantity_of(quantity, tables.names_in(own), column, period), own, options())

    return _quantity_runs.run(comm, "analyze_derived", job)


def analyze_quantile(
    x: Any,
    p: float,
    *,
    weights: Any = None,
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
    """Estimate the least value that a share `p` of the steady samples do not exceed.

    `x` is one series, or runs as `analyze_replications` takes them, and `weights` has the same
    shape. The value is that of ``numpy.quantile(x[warmup:], p, method="inverted_cdf")``. A tail
    that the run has seen too seldom is ``too_short``. With `comm` the runs of all ranks are pooled
    from digests, which move the value by a small part of its standard error.

    >>> import numpy as np
    >>> waits = np.random.default_rng(1).exponential(size=100_000)
    >>> estimate = analyze_quantile(waits, 0.95)
    >>> print(estimate.status, round(estimate.value, 1))
    ok 3.0
    """
    options = functools.partial(
        resolve,
        config,
        confidence=confidence,
        warmup=warmup,
        rtol=rtol,
        atol=atol,
        nan_policy=nan_policy,
        threads=threads,
    )
    if comm is None and _coerce.metrics_of(x, axis) is not None:
        from ._series.derived import estimate_quantile

        if weights is not None:
            raise TypeError("weights must be left out for a Dataset: give them to load")
        return estimate_quantile(x, p, options())

    def job() -> Job:
        expression = _core.derived.quantile_of(tables.SERIES, _arguments.real("p", p))
        given = runs.split(x, axis, or_one=True, lazily=True, weighted=weights is not None)
        own, column = tables.of_series(given, axis, weights)
        return Job(Quantity(expression, column), own, options(), given.unit)

    return _quantity_runs.run(comm, "analyze_quantile", job)


def compare(
    a: Any,
    b: Any,
    paired: bool = False,
    *,
    quantity: str | Function | None = None,
    weights: str | None = None,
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
    """Estimate the steady-state mean of `a` less that of `b`.

    Each is one series, or runs as `analyze_replications` takes them. Plain lists of up to 100
    numbers are taken as one number a run, and the reason says so.

    Args:
        paired: They used common random numbers: run i of `a` with run i of `b`. Runs of one length
            are matched sample by sample, and others by their estimates.
        quantity: What to compare in place of the mean, as in `analyze_derived`. `a` and `b` are
            then tables or lists of tables, or series if it reads one column.
        weights: The column of those tables that holds their weights.
        period: They are angles, and the difference is the shorter way round.
        comm: An mpi4py communicator. Each rank passes its own runs, and all get the pooled result.

    >>> import numpy as np
    >>> noise = np.random.default_rng(1).normal(size=(2, 10_000))
    >>> estimate = compare(5 + noise[0], 4.9 + noise[0] + 0.1 * noise[1], paired=True)
    >>> print(estimate.status, round(estimate.value, 2))
    ok 0.1
    """
    options = functools.partial(
        resolve,
        config,
        confidence=confidence,
        warmup=warmup,
        rtol=rtol,
        atol=atol,
        nan_policy=nan_policy,
        threads=threads,
    )
    paired = _arguments.flag("paired", paired)
    if comm is None and any(_coerce.metrics_of(side, axis) is not None for side in (a, b)):
        from ._series.derived import compare_datasets

        return compare_datasets(
            a, b, options(), paired=paired, quantity=quantity, weights=weights, period=period
        )
    a, b = _coerce.listed(a), _coerce.listed(b)
    is_plain = quantity is None and weights is None and period is None
    if is_plain and _outcomes.are_few(a, comm) and _outcomes.are_few(b, comm):
        return _outcomes.compare(a, b, paired, options, comm)

    def job() -> Job:
        column = None if weights is None else _arguments.text("weights", weights)
        if quantity is not None and (_holds_tables(a) or _holds_tables(b) or callable(quantity)):
            first, second = (tables.of_tables(side, axis, column)[0] for side in (a, b))
            own = quantity_of(quantity, tables.names_in(first + second), column, period)
            return Job(own, first, options(), None, second, paired)
        if column is not None:
            raise ValueError("weights names a column, so it needs tables and a quantity")
        own = mean_of(tables.SERIES, None, period)
        own = own if quantity is None else quantity_of(quantity, [], None, period)
        given = runs.split_both(a, b, axis)
        first, second = ([{own.columns()[0]: x} for x in side.inputs] for side in given)
        return Job(own, first, options(), given[0].unit, second, paired)

    found = _quantity_runs.run(comm, "compare", job)
    return _outcomes.with_advice(found, a, b) if is_plain and comm is None else found


def _holds_tables(side: Any) -> bool:
    first = side[0] if isinstance(side, (list, tuple)) and side else side
    return _coerce.is_grouped(first) or _coerce.named_columns(first) is not None
