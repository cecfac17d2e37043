"""Runs of several named columns, from whatever holds them."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any, TypeAlias

import numpy as np

from .. import _coerce
from .._coerce import Series
from .._config import Config
from . import dimensions, lazy, runs, spacing, units
from .dimensions import Axis

Table: TypeAlias = dict[str, Any]  # one run, with its columns as they were given
Arrays: TypeAlias = list[tuple[str, Series]]

SERIES = "x"
WEIGHTS = "weights"
_UNREAD = np.empty(0)


def of_tables(given: Any, axis: Axis, weights: Any) -> tuple[list[Table], str | None]:
    """Return the runs in a table or a list of tables, and the name of their weights.

    `weights` is a column's name, or a series for each run.
    """
    given = _coerce.listed(given)
    if _coerce.is_grouped(given):
        given = [group for _, group in given]
    if weights is None:
        spacing.warn_if_uneven(given, axis)
    parts = given if isinstance(given, (list, tuple)) else [given]
    tables = [table for part in parts for table in _runs_in(part, axis)]
    if weights is None or isinstance(weights, (str, int)):
        return tables, None if weights is None else str(weights)
    name = unused(WEIGHTS, names_in(tables))
    return _with_weights(tables, name, weights, axis), name


def unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name


def _runs_in(table: Any, axis: Axis) -> list[Table]:
    if _coerce.metrics_of(table) is not None:
        raise TypeError("a Dataset must be given alone and without comm: load can pool files")
    columns = _coerce.named_columns(table)
    if columns is None:
        if getattr(table, "ndim", None) != 2:
            raise TypeError(
                "table must have named columns, as in {'x': x}, or be a list of such tables, got "
                f"{table!r:.60}"
            )
        unread = _coerce.lazy_columns(table, axis, "table")
        columns = dict(enumerate(unread or _coerce.time_first(table, axis, "table").T))
    by_name: dict[str, list[Any]] = {}
    for name, column in columns.items():
        is_nested = dimensions.is_named(column) and column.ndim > 1
        own = dimensions.components(column, axis, name) if is_nested else {name: [column]}
        for key, series in own.items():
            if by_name.setdefault(str(key), series) is not series:
                raise ValueError(f"column names must differ, got {str(key)!r} more than once")
    count = max(map(len, by_name.values()), default=1)
    return [{name: x[i] for name, x in by_name.items() if len(x) == count} for i in range(count)]


def of_series(given: runs.Runs, axis: Axis, weights: Any) -> tuple[list[Table], str | None]:
    """Return runs of one series as tables, and the name of their weights."""
    tables = [{SERIES: x} for x in given.inputs]
    if weights is None:
        return tables, None
    return _with_weights(tables, WEIGHTS, weights, axis), WEIGHTS


def _with_weights(tables: list[Table], name: str, weights: Any, axis: Axis) -> list[Table]:
    if np.isscalar(weights):
        raise TypeError(f"weights must be numbers, one for each sample, got {weights!r:.60}")
    own = runs.split(weights, axis, or_one=True, lazily=True, weighted=True).inputs
    if not own and len(tables) == 1:
        own = [[]]
    if len(own) != len(tables):
        raise ValueError(
            f"weights must have one series for each run, got {len(own)} for {len(tables)}"
        )
    return [table | {name: series} for table, series in zip(tables, own, strict=True)]


def names_in(tables: Sequence[Table]) -> list[str]:
    return list({name: None for table in tables for name in table})


def in_common_units(tables: list[Table], names: list[str]) -> tuple[list[Table], dict[str, Any]]:
    """Return the tables with those columns as plain numbers, and the unit of each that had one."""
    tables = [dict(table) for table in tables]
    found = {}
    for name in names if units.in_use() else ():
        holders = [table for table in tables if name in table]
        plain, found[name] = runs.in_one_unit([table[name] for table in holders])
        for table, series in zip(holders, plain, strict=True):
            table[name] = series
    return tables, found


def as_arrays(tables: list[Table], names: list[str], config: Config) -> tuple[list[Arrays], Config]:
    """Return the columns `names` in memory, and the options that skip their masked samples.

    The others come empty, so that an error can list them.
    """
    places = [(i, name) for i, table in enumerate(tables) for name in names if name in table]
    inputs = [lazy.loaded(tables[i][name]) for i, name in places]
    series = [
        _coerce.as_series(x, name if name in (SERIES, WEIGHTS) else f"column {name!r}")
        for (_, name), x in zip(places, inputs, strict=True)
    ]
    series, config = _coerce.omitting_masked(inputs, series, config)
    read = dict(zip(places, series, strict=True))
    arrays = [[(name, read.get((i, name), _UNREAD)) for name in t] for i, t in enumerate(tables)]
    return arrays, config
