"""Turn the rows that users give a stream into arrays, in the order of its metrics."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from . import _coerce, _core
from ._coerce import Series
from ._inputs import chunks, dimensions, lazy, spacing, units
from ._messages import listing


def numbers(values: Any, name: str) -> Series:
    """Return real numbers of any shape. None is refused: as a NaN it would end the run."""
    if _coerce.is_masked(values := lazy.loaded(values)):
        return _coerce.as_floats(values, name)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must have one length throughout: {error}") from None
    if array.dtype.kind == "O":
        if any(value is None for value in array.flat):
            raise TypeError(f"{name} must hold real numbers, got None")
        if array.ndim == 0:  # such as a Fraction
            return _coerce.as_floats(array.reshape(1), name).reshape(())
    return _coerce.as_floats(array if array.ndim else values, name)


def in_order(named: Mapping[Any, Any], names: Sequence[Any]) -> list[Any]:
    """Return the value for each name. There must be no other keys."""
    if len(named) == len(names) and all(name in named for name in names):
        return [named[name] for name in names]
    known = set(names)
    faults = {
        "missing": [name for name in names if name not in named],
        "unknown": [key for key in named if key not in known],
    }
    found = "; ".join(
        f"{fault} {listing(map(repr, keys), 5)}" for fault, keys in faults.items() if keys
    )
    raise ValueError(f"the keys must be the names of the metrics: {found}")


def _by_name(row: Any) -> Mapping[Any, Any] | None:
    """Return a mapping or a labelled row of a data frame by its labels; None for anything else."""
    if isinstance(row, Mapping):
        return row
    if isinstance(row, np.void) and row.dtype.names:
        return {name: row[name] for name in row.dtype.names}
    if hasattr(type(row), "keys") and any(isinstance(key, str) for key in row.keys()):  # noqa: SIM118
        return {key: row[key] for key in row.keys()}  # noqa: SIM118
    return None


def _order_of(labels: list[Any], names: Sequence[str]) -> list[int] | None:
    return [labels.index(name) for name in names] if set(labels) == set(names) else None


def _in_metric_order(x: Any, names: Sequence[str]) -> Any:
    """Order the last dimension of a named array by its labels, if those are the metrics."""
    if not (dimensions.is_named(x) and x.ndim):
        return x
    order = _order_of(dimensions.labels(x, x.dims[-1]), names)
    return x[..., order] if order else x


def _row_values(row: Any, names: Sequence[str]) -> Any:
    if type(row) in (np.ndarray, list, tuple):
        return row
    named = _by_name(row)
    return _in_metric_order(row, names) if named is None else in_order(named, names)


def one_sample(values: Any, name: str, names: Sequence[str], ledger: units.Ledger) -> Any:
    """Return a number or a row without its units."""
    return ledger.strip([values], name, numbers, names)[0] if units.may_hold(values) else values


def one_row(row: Any, names: Sequence[str], ledger: units.Ledger) -> Series:
    """Return one value for each metric. The core checks how many there are."""
    row = _row_values(list(row) if isinstance(row, Iterator) else row, names)
    values = numbers(one_sample(row, "a row", names, ledger), "a row")
    if values.ndim > 1:
        raise ValueError(f"a row must be 1-D, got shape {values.shape}: extend takes several rows")
    return values.reshape(-1)


def columns(rows: Any, names: Sequence[str], ledger: units.Ledger) -> list[Any]:
    """Return a 1-D array for each metric, or one 2-D array with a column for each.

    A lazy series is left unread, as a `lazy.Column`.
    """
    if (named := _coerce.named_columns(rows)) is not None:
        spacing.warn_if_uneven(named)
        pairs = zip(names, in_order(named, names), strict=True)
        return [
            series(x, f"column {name!r}", name, ledger)
            if (own := lazy.as_column(x)) is None
            else own
            for name, x in pairs
        ]
    if lazy.is_real(rows) and rows.ndim:
        return _lazy_columns(rows, names)
    if isinstance(rows, Iterator):
        rows = list(rows)
    if isinstance(rows, Sequence):
        if len(rows) > 0 and (_by_name(rows[0]) is not None or dimensions.is_named(rows[0])):
            rows = [_row_values(row, names) for row in rows]
    elif type(rows) is not np.ndarray:
        rows = dimensions.time_first(rows, dimensions.DEFAULT_AXIS, "rows")
        spacing.warn_if_uneven(rows)
        rows = _in_metric_order(rows, names)
    table = numbers(ledger.strip(rows, "rows", numbers, names), "rows")
    if table.shape == (0,):
        return [table] * len(names)
    _check_shape(table.shape, names)
    return [table]


def _check_shape(shape: tuple[int, ...], names: Sequence[str]) -> None:
    if shape[1:] != (len(names),) and (len(shape) != 1 or len(names) > 1):
        hint = ": add takes one row" if len(shape) < 2 else ""
        raise ValueError(f"rows must have shape (n, {len(names)}), got {shape}{hint}")


def _lazy_columns(rows: Any, names: Sequence[str]) -> list[lazy.Column]:
    source = lazy.Source(rows, dimensions.time_axis(rows, dimensions.DEFAULT_AXIS, "rows"))
    spacing.warn_if_uneven(rows)
    if source.shape != (0,):
        _check_shape(source.shape, names)
    if rows.ndim == 1:
        return [lazy.Column(source)] * len(names)
    order: Sequence[int] = range(len(names))
    if dimensions.is_named(rows):
        order = _order_of(dimensions.labels(rows, rows.dims[1 - source.time]), names) or order
    return [lazy.Column(source, (i,)) for i in order]


def take_lazily(
    stream: _core.monitor.Monitor, columns: list[Any], threads: int
) -> _core.monitor.Monitor:
    """Return a copy of `stream` that has taken the columns, so that a failure changes nothing."""
    before = stream.samples()
    extended = _core.monitor.Monitor.load(stream.save(), threads)
    for chunk in chunks.row_chunks(columns):
        extended.extend([_coerce.as_floats(x) for x in chunk])
    if stream.samples() != before:
        raise RuntimeError("the monitor took other rows while a lazy array was read: extend again")
    return extended


def series(values: Any, name: str, metric: str, ledger: units.Ledger) -> Series:
    array = numbers(ledger.strip(_coerce.listed(values), name, numbers, [metric]), name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be 1-D, got shape {array.shape}")
    return array
