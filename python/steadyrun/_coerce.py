"""Turn what users pass into arrays that the core reads in place."""

from __future__ import annotations

import dataclasses
import sys
from collections.abc import Hashable, Iterator, Mapping, Sequence, ValuesView
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _arguments
from ._config import Config, fixed_warmup
from ._inputs import dimensions, lazy, units

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._series.metric import Metric

Series: TypeAlias = "NDArray[np.floating[Any]]"
_READ_IN_PLACE = (np.dtype(np.float64), np.dtype(np.float32))


def is_masked(x: object) -> bool:
    # The plain test comes first because numpy.ma is slow to import.
    return isinstance(x, np.ndarray) and type(x) is not np.ndarray and bool(np.ma.is_masked(x))


def listed(x: Any) -> Any:
    """Return what can be read only once, or not by NumPy, as a list."""
    return list(x) if isinstance(x, (Iterator, ValuesView)) else x


def as_floats(x: Any, name: str = "x") -> Series:
    """Return float64 or float32 values of any shape, with NaN for masked or missing ones."""
    if type(x) is not np.ndarray or x.dtype.kind == "O":
        if lazy.is_lazy(x):  # what cannot be numbers is refused unread
            lazy.check_readable(x)
            is_refused = x.ndim and isinstance(x.dtype, np.dtype) and x.dtype.kind not in "biufO"
            x = np.empty(0, x.dtype) if is_refused else lazy.loaded(x)
        x = units.strip(listed(x), name, as_floats)[0]
        if is_masked(x):
            return np.where(np.ma.getmaskarray(x), np.nan, as_floats(np.ma.getdata(x), name))
    array = np.asarray(x)
    if array.dtype in _READ_IN_PLACE and array.flags.aligned:
        return array
    if array.dtype.kind in "biuf":
        return array.astype(np.float64)
    if array.dtype.kind == "O" and array.ndim > 0:
        values = [_as_float(value, name) for value in array.flat]
        return np.array(values, dtype=np.float64).reshape(array.shape)
    if array.dtype.kind == "c":
        raise TypeError(
            f"{name} must be real, got {array.dtype}: pass its real and imaginary parts in turn, "
            "or use binning_se_scan"
        )
    found = f"{type(x).__name__} {x!r:.60}" if array.ndim == 0 else f"dtype {array.dtype}"
    raise TypeError(f"{name} must hold real numbers, got {found}")


def _as_float(value: Any, name: str) -> float:
    if value is None or type(value).__name__ == "NAType":  # pandas.NA, without importing pandas
        return np.nan
    # NumPy's complex numbers and durations have a __float__, which drops a part or the unit.
    is_real = getattr(getattr(value, "dtype", None), "kind", "f") in "biufO"
    if not is_real or isinstance(value, (complex, str, bytes)) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must hold real numbers, got {value!r:.60}")
    return float(value)


def as_series(x: Any, name: str = "x") -> Series:
    """Return one metric's samples as a 1-D array, with NaN for masked or missing ones."""
    if type(x) is not np.ndarray and _is_table(x):
        raise ValueError(
            f"{name} must be one series, got a table ({type(x).__name__}): pick a column, or use "
            "analyze_many for several metrics or analyze_replications for several runs"
        )
    series: Series = x if lazy.is_real(x) and x.ndim > 1 else as_floats(x, name)
    if series.ndim != 1:
        hint = ": use analyze_many for several metrics or analyze_replications for several runs"
        raise ValueError(
            f"{name} must be 1-D, got shape {series.shape}{hint if series.ndim > 1 else ''}"
        )
    return series


def series_or_column(x: Any, name: str = "x") -> Series | lazy.Column:
    """Do as `as_series`, but leave a lazy series unread."""
    return as_series(x, name) if (column := lazy.as_column(x)) is None else column


def omitting_masked(
    inputs: Sequence[Any], series: list[Series], config: Config
) -> tuple[list[Series], Config]:
    """Return the series and options under which masked samples, and only those, are skipped."""
    if config.nan_policy == "omit" or not any(map(is_masked, inputs)):
        return series, config
    masks = [np.ma.getmaskarray(x) if is_masked(x) else np.False_ for x in inputs]
    start = fixed_warmup(config)
    if not all(
        (np.isfinite(x) | mask)[start:].all() for x, mask in zip(series, masks, strict=True)
    ):
        # The result will be invalid_data; make it point at the sample that is not masked.
        return [np.where(mask, 0, x) for x, mask in zip(series, masks, strict=True)], config
    return series, dataclasses.replace(config, nan_policy="omit")


def metrics_of(table: Any, axis: dimensions.Axis = 0) -> list[Metric] | None:
    """Return the metrics of a `Dataset`; None for anything else."""
    # Whoever holds one has imported its module, so arrays need not pay for that.
    module = sys.modules.get("steadyrun._series.dataset")
    if module is None or not isinstance(table, module.Dataset):
        return None
    if axis != 0:
        raise ValueError(f"axis must be 0 for a Dataset, got {axis!r}")
    return list(table._metrics.values())


def _is_table(x: object) -> bool:
    is_mapping = isinstance(x, Mapping) or lazy.is_zarr_group(x)
    return is_mapping or hasattr(type(x), "columns") or is_grouped(x)


def is_grouped(x: object) -> bool:
    return type(x).__name__.endswith("GroupBy")  # in pandas, polars and xarray alike


def _groups(grouped: Any) -> dict[Hashable, Any]:
    groups = dict(iter(grouped))
    if any(named_columns(group) is not None for group in groups.values()):
        raise TypeError(
            f"each group must be one series, got a {type(grouped).__name__} of tables: pick a "
            'column, as in frame.groupby("run")["x"]'
        )
    return groups


def named_columns(table: Any) -> dict[Hashable, Any] | None:
    """Return the series of a mapping, data frame, groupby or structured array; else None."""
    if type(table) is np.ndarray and table.dtype.names is None:
        return None
    if isinstance(table, Mapping):
        return dict(dimensions.variables_of(table))
    if is_grouped(table):
        return _groups(table)
    if lazy.is_lazy(table):
        return lazy.fields(table) if getattr(table.dtype, "names", None) else None
    if hasattr(type(table), "collect") and not hasattr(type(table), "__len__"):
        raise TypeError(f"a {type(table).__name__} holds no samples yet: call its collect() first")
    if lazy.is_zarr_group(table):
        names = tuple(sorted(table.keys()))  # they come in no fixed order
    elif isinstance(table, np.ndarray):
        names = table.dtype.names
    elif hasattr(type(table), "column_names"):  # Arrow, whose `columns` are the values
        names = tuple(table.column_names)
    elif hasattr(type(table), "columns"):
        names = tuple(table.columns)
    else:
        names = None
    if names is None:
        return None
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"column names must differ, got {repeated!r} more than once")
    return {name: table[name] for name in names}


def time_first(table: Any, axis: dimensions.Axis, name: str) -> Any:
    """Return a 2-D array, masked if `table` is, with time running down its rows."""
    place = _time_of_table(table, axis, name)
    table = units.strip(lazy.loaded(table), name, as_floats, axis=place)[0]
    array = table if is_masked(table) else as_floats(table, name)
    _require_2d(array, name)
    return array.T if place % 2 else array


def lazy_columns(table: Any, axis: dimensions.Axis, name: str) -> list[lazy.Column] | None:
    """Return the series of a lazy 2-D array of real numbers, unread; None if it is not lazy."""
    if not lazy.is_real(table):
        return None
    place = _time_of_table(table, axis, name)
    _require_2d(table, name)
    return lazy.columns(table, place)


def _time_of_table(table: Any, axis: dimensions.Axis, name: str) -> int:
    return _arguments.integer("axis", dimensions.time_axis(table, axis, name), least=-2, most=1)


def _require_2d(array: Any, name: str) -> None:
    if array.ndim != 2:
        hint = ": use analyze for one series" if array.ndim == 1 else ""
        raise ValueError(f"{name} must be 2-D, got shape {array.shape}{hint}")
