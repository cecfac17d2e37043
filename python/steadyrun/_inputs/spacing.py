"""The warning for rows whose own index says that they last for different times."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .. import _coerce
from . import caller, dimensions, lazy

# The mean distance of a step from the average step, as a share of it. Calendar months reach 2%,
# and rounded times or a few lost rows stay below too.
_MOST_UNEVEN = 0.05
_TIME_NAME = re.compile(r"^t$|^t[ _]?[(\[]|(?<![a-z])(sim)?time(stamp)?s?(?![a-z])", re.IGNORECASE)


def warn_if_uneven(x: Any, axis: dimensions.Axis = dimensions.DEFAULT_AXIS) -> None:
    """Warn once if a series, a table or any of several runs has an uneven time index."""
    if type(x) is np.ndarray or sys.modules.get("pandas") is None:
        return
    last = None
    for index in _indexes(x, axis):
        if not (last is not None and index.is_(last)) and _is_uneven(index):
            # No figures, so that Python shows it once for a loop over chunks.
            caller.warn(
                "The time index is unevenly spaced, yet every row counts the same. If a value "
                "holds until the next time, use time_average(times, values, step=...) first. If "
                "each row is one observation, drop the index, as with to_numpy()."
            )
            return
        last = index


def _indexes(x: Any, axis: dimensions.Axis) -> Iterator[Any]:
    pandas = sys.modules["pandas"]
    if isinstance(x, (pandas.Series, pandas.DataFrame)):
        yield x.index
    elif dimensions.is_named(x):
        if x.ndim and getattr(x, "indexes", None):
            time = dimensions.time_dimension(x, axis, "the array")
            if time in x.indexes:
                yield x.indexes[time]
    elif isinstance(x, Mapping):
        for column in dimensions.variables_of(x).values():
            yield from _indexes(column, axis)
    elif _coerce.is_grouped(x):
        for _, group in x:
            yield from _indexes(group, axis)
    elif isinstance(x, list) and x and (hasattr(x[0], "__len__") or lazy.is_lazy(x[0])):  # runs
        for run in x:
            if not isinstance(run, list):
                yield from _indexes(run, dimensions.DEFAULT_AXIS)


def _is_uneven(index: Any) -> bool:
    kind = getattr(index.dtype, "kind", "O")
    if len(index) < 3 or getattr(index, "freq", None) is not None:  # such as business days
        return False
    if kind in "mM" and hasattr(index, "asi8"):
        times = index.dropna().asi8
    elif (kind in "iuf" and _TIME_NAME.search(str(index.name))) or (
        kind == "f" and index.name is None and index.is_monotonic_increasing
    ):
        times = index.dropna().to_numpy(dtype=np.float64)
        times = times[np.isfinite(times)]
    else:
        return False  # labels, or the row numbers that a filter has left
    steps = np.diff(times).astype(np.float64)
    if len(steps) < 2:
        return False
    return bool(np.abs(steps - steps.mean()).mean() > _MOST_UNEVEN * abs(steps.mean()))
