"""Which dimension of an xarray object is time, and which tells replications apart."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np

from .. import _arguments
from . import lazy

Axis: TypeAlias = int | str


class _DefaultAxis(int):
    """Shows as 0 in a signature, yet can be told from a 0 that the caller passed."""


DEFAULT_AXIS: Axis = _DefaultAxis(0)

_TIME = {"draw", "time", "t", "step", "timestep", "iteration", "iter", "sample", "frame", "sweep"}
_INDEPENDENT = {"chain", "run", "replication", "replicate", "seed"}
# Walkers move together and replicas differ in temperature: they are never time, nor pooled unasked.
_NOT_TIME = _INDEPENDENT | {"walker", "replica"}


def _is_among(dimension: Hashable, words: set[str]) -> bool:
    word = str(dimension).lower().replace("_", "")
    return word in words or (len(word) > 2 and word.removesuffix("s") in words)


def is_named(x: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(x, (xarray.DataArray, xarray.Variable))


def variables_of(table: Any) -> Any:
    """Return the posterior of a whole ArviZ result. Any other mapping is its own variables."""
    is_grouped = type(table).__name__ in ("InferenceData", "DataTree")
    return table["posterior"] if is_grouped and "posterior" in table else table


def time_axis(x: Any, axis: Axis, name: str) -> int:
    """Return the position of the time dimension of `x`, which may or may not have names."""
    if not is_named(x):
        if isinstance(axis, str):
            raise TypeError(f"axis must be an integer, as {name} names no dimensions, got {axis!r}")
        return axis
    dims: tuple[Hashable, ...] = x.dims
    if isinstance(axis, str):
        if axis not in dims:
            raise ValueError(f"axis must be one of the dimensions {dims} of {name}, got {axis!r}")
        return dims.index(axis)
    if len(dims) < 2:
        return axis
    if axis is DEFAULT_AXIS:
        return dims.index(_time_by_name(dims, name))
    place = _arguments.integer("axis", axis, least=-len(dims), most=len(dims) - 1) % len(dims)
    if _is_among(dims[place], _NOT_TIME):
        raise ValueError(
            f"axis must be the time dimension, got {axis}, which is {dims[place]!r} of {name}: "
            f"leave it out, or name one of {dims}"
        )
    return place


def _time_by_name(dims: tuple[Hashable, ...], name: str) -> Hashable:
    if "chain" in dims and "draw" in dims:
        return "draw"  # ArviZ's layout, in which a "time" is an index of the parameter
    found = [dim for dim in dims if _is_among(dim, _TIME)]
    if not found:
        if not _is_among(dims[0], _NOT_TIME):
            return dims[0]
        found = [dim for dim in dims if not _is_among(dim, _NOT_TIME)]
    if len(found) != 1:
        raise ValueError(
            f"cannot tell which of the dimensions {dims} of {name} is time: name it with "
            "axis=, or rename them"
        )
    return found[0]


def time_first(x: Any, axis: Axis, name: str) -> Any:
    """Return a named array with time as its first dimension, and anything else as it is."""
    if not is_named(x) or x.ndim == 0:
        return x
    return x.transpose(time_dimension(x, axis, name), ...)


def time_dimension(x: Any, axis: Axis, name: str) -> Any:
    """Return the name of the time dimension of a named array."""
    place = _arguments.integer("axis", time_axis(x, axis, name), least=-x.ndim, most=x.ndim - 1)
    return x.dims[place]


def labels(x: Any, dim: Hashable) -> list[Any]:
    """Return the coordinates along a dimension if they tell its entries apart, else 0, 1, 2..."""
    index = getattr(x, "indexes", {}).get(dim)
    return list(index if index is not None and index.is_unique else range(x.sizes[dim]))


def components(x: Any, axis: Axis, variable: Hashable | None) -> dict[Hashable, list[Any]]:
    """Return the runs of each scalar metric of a named array.

    Those of a `variable` are named as ArviZ does, ``theta[a, 0]``. Others go by their position.
    """
    time = time_dimension(x, axis, "table" if variable is None else f"column {variable!r}")
    others = [dim for dim in x.dims if dim != time]
    pooled = [dim for dim in others if _is_among(dim, _INDEPENDENT)]
    kept = [dim for dim in others if dim not in pooled]
    names = [labels(x, dim) for dim in kept]
    # Not transposed, as xarray would make an index as long as the run for a lazy array.
    source = lazy.Source(x, x.dims.index(time)) if lazy.is_lazy(x) else None
    values = np.moveaxis(np.asarray(x), x.dims.index(time), -1) if source is None else x
    order = [(kept + pooled).index(dim) for dim in others]

    def series(index: tuple[int, ...]) -> Any:
        index = tuple(index[i] for i in order)
        return values[index] if source is None else lazy.Column(source, index)

    def key(index: tuple[int, ...]) -> Hashable:
        if variable is None:
            return index if len(index) > 1 else sum(index)
        inside = ", ".join(str(own[i]) for own, i in zip(names, index, strict=True))
        return f"{variable}[{inside}]" if index else variable

    runs = list(np.ndindex(*(x.sizes[dim] for dim in pooled)))
    return {
        key(index): [series(index + run) for run in runs]
        for index in np.ndindex(*(x.sizes[dim] for dim in kept))
    }
