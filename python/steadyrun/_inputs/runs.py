"""Replications, from whatever holds them."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _coerce
from . import dimensions, lazy, spacing, units
from .dimensions import Axis


class Runs(NamedTuple):
    inputs: list[Any]  # plain series, masked where the caller's are
    unit: units.Unit = None


def split(
    runs: Any, axis: Axis, *, or_one: bool = False, lazily: bool = False, weighted: bool = False
) -> Runs:
    """Return each run of a sequence, a mapping, a data frame, a groupby or a 2-D array.

    With `or_one`, a series of numbers is one run. Lazy runs are loaded, unless `lazily`. Runs
    that are `weighted` may be unevenly spaced.
    """
    found = _split(runs, axis, or_one, weighted)
    return found if lazily else found._replace(inputs=list(map(lazy.loaded, found.inputs)))


def split_both(a: Any, b: Any, axis: Axis) -> tuple[Runs, Runs]:
    """Return the runs of each, or its one series, all in the unit of `a`."""
    first, second = (split(side, axis, or_one=True) for side in (a, b))
    if first.unit is second.unit or not (first.inputs and second.inputs):
        return first, second
    if first.unit is None or second.unit is None:
        raise TypeError(
            f"a and b must both have units or neither, got {first.unit} and {second.unit}"
        )
    factor = units.factor(second.unit, first.unit, "b")
    return first, Runs([x * factor for x in second.inputs], first.unit)


def _split(runs: Any, axis: Axis, or_one: bool, weighted: bool) -> Runs:
    if _coerce.metrics_of(runs) is not None:
        raise TypeError("runs must be series, got a Dataset: pick a metric, as in dataset[name]")
    runs = _coerce.listed(runs)
    if (columns := _coerce.named_columns(runs)) is not None:
        inputs = list(columns.values())
    elif or_one and is_one(runs):
        inputs = [runs]
    elif hasattr(runs, "ndim") and not (runs.ndim == 1 and runs.dtype == object):
        return _of_array(runs, axis, weighted)
    else:
        try:
            inputs = list(runs)
        except TypeError:
            raise TypeError(f"runs must be a sequence of series, got {runs!r:.60}") from None
    if or_one and inputs and isinstance(inputs[0], numbers.Number):
        inputs = [inputs]
    for run in inputs:
        if dimensions.is_named(run) and run.ndim > 1:
            raise ValueError(
                f"each run must be 1-D, got the dimensions {run.dims}: pick one variable, as in "
                "dataset[name], or use analyze_many"
            )
        if isinstance(axis, str):
            dimensions.time_axis(run, axis, "a run")
    if not weighted:
        spacing.warn_if_uneven(inputs)
    return in_one_unit(inputs)


def is_one(runs: Any) -> bool:
    """True if the items are samples, not runs."""
    if units.is_quantity(runs):
        runs = runs._value
    if lazy.is_lazy(runs) and runs.dtype != object:
        return bool(runs.ndim == 1)
    if hasattr(runs, "__array__"):
        if np.ndim(runs) != 1 or (runs := np.asarray(runs)).dtype != object:
            return np.ndim(runs) == 1
    elif not isinstance(runs, Sequence):
        return False
    if len(runs) == 0:
        return False
    first = runs[0]._value if units.is_quantity(runs[0]) else runs[0]
    return not isinstance(first, (Iterator, list, tuple)) and np.ndim(first) == 0


def _of_array(runs: Any, axis: Axis, weighted: bool) -> Runs:
    if dimensions.is_named(runs) and runs.ndim > 2:
        raise ValueError(
            f"runs must be 2-D, got the dimensions {runs.dims}: select one metric, or use "
            "analyze_many, which pools the chains of each"
        )
    place = dimensions.time_axis(runs, axis, "runs")
    if not weighted:
        spacing.warn_if_uneven(runs, axis)
    if (columns := _coerce.lazy_columns(runs, place, "runs")) is not None:
        return Runs(columns)
    runs, found = units.strip(runs, "runs", _coerce.as_floats)
    return Runs(list(_coerce.time_first(runs, place, "runs").T), *found)


def in_one_unit(inputs: list[Any]) -> Runs:
    if not units.in_use():
        return Runs(inputs)
    plain, bare = [], []
    known: list[units.Unit] = []
    for i, run in enumerate(inputs):
        values, found = units.strip(run, f"run {i}", _coerce.as_floats, known=known)
        plain.append(values)
        known = found or known
        if not found:
            bare.append(i)
    if known and (bare := [i for i in bare if np.size(plain[i])]):
        raise TypeError(f"run {bare[0]} must have a unit, as others are in {known[0]}, got none")
    return Runs(plain, *known)
