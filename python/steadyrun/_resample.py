"""Thinning a series, and making one from a log of events."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _coerce
from ._config import DEFAULT_METHOD, DEFAULT_NAN_POLICY, Config, Method, NanPolicy, resolve
from ._core import resample
from ._inputs import lazy, spacing
from ._inputs.times import timeline
from ._results import Status, estimate_from

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def subsample(
    x: ArrayLike,
    *,
    method: Method = DEFAULT_METHOD,
    warmup: int | None = None,
    nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
    config: Config | None = None,
) -> NDArray[np.intp]:
    """Return the indices of roughly independent steady samples, in rising order.

    They start at the warm-up that `analyze` finds with the same options, and lie one statistical
    inefficiency g apart on average. With g below 1, every steady sample is kept. Masked samples
    and omitted NaNs are never chosen.

    Raises:
        ValueError: If the series is empty, or `analyze` finds a sample that is not finite.

    Warns:
        UserWarning: If the run is too short or not steady, so that g may be far too low.

    >>> x = np.repeat(np.random.default_rng(1).normal(size=5_000), 10)
    >>> 3_000 < len(subsample(x)) < 8_000
    True
    """
    config = resolve(config, method=method, warmup=warmup, nan_policy=nan_policy)
    values = lazy.loaded(x)
    (series,), config = _coerce.omitting_masked([values], [_coerce.as_series(values)], config)
    spacing.warn_if_uneven(x)
    indices, fields = resample.subsample(series, config)
    estimate = estimate_from(fields)
    if estimate.status in (Status.TOO_SHORT, Status.NOT_STEADY):
        message = f"The subsample may not be steady or independent. {estimate.reason}"
        warnings.warn(message, stacklevel=2)
    return indices.view(np.intp)


def time_average(
    times: Any,
    values: ArrayLike,
    *,
    step: Any,
    start: Any = None,
    end: Any = None,
) -> NDArray[np.float64]:
    """Turn a step function, such as a queue's length, into an evenly spaced series.

    Element i is the time-weighted mean from ``start + i * step`` to one step later. An incomplete
    last step is dropped. A value that is masked or not finite spoils only the steps it lasts into.

    Args:
        times: When the value changed: finite and sorted. Of equal times, the last one counts.
            Numbers, datetimes, timedeltas or OpenMM quantities; `start` and `end` are alike.
        values: ``values[i]`` holds from ``times[i]`` until the next time.
        step: The time that each element covers: a timedelta, for datetimes and timedeltas.
        start: Where the first step begins; by default the first time, and never before it.
        end: When the run ended; by default the last time. The last value holds until then.

    >>> time_average([0, 0.5, 2, 2.25], [0, 2, 5, 1], step=1, end=3).tolist()
    [1.0, 2.0, 2.0]
    """
    line = timeline(times, step, start, end)
    series = _coerce.as_series(values, "values")
    try:
        return resample.time_average(line.times, series, line.step, line.start, line.end)
    except ValueError as error:
        if not line.scale:
            raise
        raise ValueError(f"{error} (times are {line.scale})") from None
