"""The times of `time_average`, as plain numbers on one scale."""

from __future__ import annotations

import datetime
from typing import Any, NamedTuple

import numpy as np

from .. import _arguments, _coerce
from . import units

_SECOND = np.timedelta64(1, "s")
_DURATION, _NAIVE, _AWARE = "a timedelta", "a datetime with no time zone", "a datetime with a zone"


class Timeline(NamedTuple):
    times: _coerce.Series
    step: float
    start: float | None
    end: float | None
    scale: str = ""  # what the numbers count, if they are not the caller's own


def timeline(times: Any, step: Any, start: Any, end: Any) -> Timeline:
    """Read numbers, OpenMM quantities, datetimes or timedeltas."""
    times, found = units.strip(_coerce.listed(times), "times", _coerce.as_floats)
    if (stamps := _stamps(times)) is not None:
        return _in_seconds(*stamps, step, start, end)

    def number(name: str, value: Any) -> float:
        if found and units.is_quantity(value):
            value = units.strip([value], name, _coerce.as_floats, known=found)[0][0]
        if isinstance(value, np.timedelta64):  # NumPy counts it among the integers
            raise TypeError(f"{name} must be a number, as the times are, got {value!r}")
        return _arguments.real(name, value)

    return Timeline(
        _coerce.as_series(times, "times"),
        number("step", step),
        None if start is None else number("start", start),
        None if end is None else number("end", end),
    )


def _kind(value: Any) -> str | None:
    if isinstance(value, (np.timedelta64, datetime.timedelta)):
        return _DURATION
    if isinstance(value, (np.datetime64, datetime.date)):
        return _NAIVE if getattr(value, "tzinfo", None) is None else _AWARE
    return None


def _stamp(value: Any, kind: str, name: str) -> Any:
    """Return a NumPy datetime or timedelta, in UTC if it has a zone."""
    if _kind(value) != kind:
        raise TypeError(f"{name} must be {kind} for these times, got {value!r:.60}")
    if hasattr(value, "to_numpy"):  # pandas, whose nanoseconds NumPy would drop
        return value.to_numpy()
    if kind == _AWARE:
        value = value.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.timedelta64(value) if kind == _DURATION else np.datetime64(value)


def _stamps(times: Any) -> tuple[Any, str] | None:
    """Return datetimes or timedeltas as an array, and their kind; None for anything else."""
    dtype = getattr(times, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        return np.asarray(times, dtype=f"datetime64[{times.dtype.unit}]"), _AWARE
    array = np.asarray(times)
    if array.ndim != 1:
        return None
    if array.dtype.kind in "mM":
        if _coerce.is_masked(times):
            array = times.filled(np.array("NaT", dtype=array.dtype))
        naive_or_not = _AWARE if getattr(dtype, "time_zone", None) else _NAIVE  # polars
        return array, _DURATION if array.dtype.kind == "m" else naive_or_not
    if array.dtype.kind == "O" and len(array) and (kind := _kind(array[0])):
        return np.array([_stamp(t, kind, f"times[{i}]") for i, t in enumerate(array)]), kind
    return None


def _seconds(duration: Any, name: str) -> Any:
    if np.datetime_data(duration.dtype)[0] in ("Y", "M", "generic"):
        raise ValueError(f"{name} must have a unit of fixed length, got {duration.dtype}")
    return duration / _SECOND


def _in_seconds(stamps: Any, kind: str, step: Any, start: Any, end: Any) -> Timeline:
    # Subtracting first keeps the nanoseconds that a float since 1970 would lose.
    origin = stamps[0] if len(stamps) else np.zeros((), stamps.dtype)
    if kind != _DURATION:
        origin = origin + np.timedelta64(0, "s")  # months as dates have a length

    def moment(name: str, value: Any) -> float | None:
        return None if value is None else float(_seconds(_stamp(value, kind, name) - origin, name))

    return Timeline(
        _seconds(stamps - origin, "times"),
        float(_seconds(_stamp(step, _DURATION, "step"), "step")),
        moment("start", start),
        moment("end", end),
        f"in seconds after {origin}",
    )
