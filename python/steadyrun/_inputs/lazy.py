"""Arrays that are not in memory: those of h5py, Zarr and Dask, and xarray's over files or Dask."""

from __future__ import annotations

import dataclasses
import functools
import math
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

Index = tuple[int, ...]


def _is_a(x: object, module: str, name: str) -> bool:
    return isinstance(x, getattr(sys.modules.get(module), name, ()))


def is_dask(x: object) -> bool:
    return _is_a(x, "dask.array", "Array")


def is_zarr_group(x: object) -> bool:
    return _is_a(x, "zarr", "Group")


def _storage(x: Any) -> Any:
    """Return what gives the parts of a lazy array by slicing; None if `x` is no such array."""
    if _is_a(x, "xarray", "DataArray"):
        x = x.variable
    if _is_a(x, "xarray", "Variable"):
        if x.chunks is not None and is_dask(x.data):
            return x.data
        return None if getattr(x, "_in_memory", True) else x
    return x if is_dask(x) or _is_a(x, "h5py", "Dataset") or _is_a(x, "zarr", "Array") else None


def is_lazy(x: object) -> bool:
    return type(x) is not np.ndarray and (isinstance(x, Column) or _storage(x) is not None)


def is_real(x: Any) -> bool:
    """True for a lazy array of real numbers, of any shape."""
    return is_lazy(x) and getattr(x.dtype, "kind", "O") in "biuf" and not _is_null(x)


def _is_null(x: Any) -> bool:
    return _is_a(x, "h5py", "Dataset") and x.shape is None


def check_readable(x: Any) -> None:
    """Refuse the HDF5 datasets whose shape is not that of their values, which NumPy cannot take."""
    if _is_null(x):
        raise TypeError(f"HDF5 dataset {x.name!r} holds no samples: it is an h5py.Empty")
    if _is_a(x, "h5py", "Dataset") and x.dtype.shape:
        raise TypeError(
            f"HDF5 dataset {x.name!r} holds an array of shape {x.dtype.shape} in each element: "
            "read it first, with dataset[()]"
        )


def _in_memory(part: Any) -> Any:
    # NumPy's own conversion would drop the mask of a Dask array.
    return np.asanyarray(part.compute() if is_dask(part) else part)


def loaded(x: Any) -> Any:
    """Return all of a lazy array, masked if its chunks are, and anything else as it is."""
    if not is_lazy(x):
        return x
    if isinstance(x, Column):
        return pick(x.source.whole, x.place((0,) * len(x.index)))
    check_readable(x)
    return _in_memory(_storage(x))


class Source:
    """A lazy array with time along one axis. Shapes and the parts that it gives have time first."""

    def __init__(self, x: Any, time: int) -> None:
        self._storage = _storage(x)
        self.time = time % x.ndim
        self.dtype = x.dtype
        self.is_dask = is_dask(self._storage)

    @functools.cached_property
    def array(self) -> Any:
        """The array, with its axes as they were given and all its sizes known."""
        if self.is_dask and any(map(math.isnan, self._storage.shape)):
            return self._storage.copy().compute_chunk_sizes()  # which changes its array
        return self._storage

    @functools.cached_property
    def shape(self) -> Index:
        return self.time_first(self.array.shape)

    @property
    def chunk_shape(self) -> Index | None:
        """What the storage reads in one piece, at most; None if it reads any part as cheaply."""
        array = self.array
        if self.is_dask:
            return self.time_first(array.chunksize)
        if not _is_a(array, "xarray", "Variable"):
            return None if array.chunks is None else self.time_first(array.chunks)
        preferred = array.encoding.get("preferred_chunks") or {}
        sizes = [preferred.get(dim, 1) for dim in array.dims]
        return self.time_first(size if isinstance(size, int) else max(size) for size in sizes)

    @functools.cached_property
    def whole(self) -> Any:
        return np.moveaxis(_in_memory(self._storage), self.time, 0)

    def time_first(self, by_axis: Iterable[Any]) -> tuple[Any, ...]:
        values = list(by_axis)
        return (values.pop(self.time), *values)


def read_together(rows: slice, boxes: Mapping[Source, Sequence[slice]]) -> dict[Source, Any]:
    """Return the same rows of each source, within its box along the other axes."""
    parts = [
        source.array[*box[: source.time], rows, *box[source.time :]]
        for source, box in boxes.items()
    ]
    if any(source.is_dask for source in boxes):
        parts = sys.modules["dask"].compute(*parts)
    return {
        source: np.moveaxis(np.asanyarray(part), source.time, 0)
        for source, part in zip(boxes, parts, strict=True)
    }


@dataclasses.dataclass(frozen=True, eq=False)
class Column:
    """One series of a lazy array. Those that share their `source` are read together."""

    source: Source
    index: Index = ()  # along the axes other than time
    field: str | None = None  # of a structured array
    ndim = 1

    @property
    def dtype(self) -> Any:
        return self.source.dtype if self.field is None else self.source.dtype[self.field]

    @property
    def shape(self) -> Index:
        return self.source.shape[:1]

    @property
    def size(self) -> int:
        return self.source.shape[0]

    def __len__(self) -> int:
        return self.size

    def place(self, corner: Index) -> Index | str:
        """Where it lies in a part of the source that starts at `corner` of the other axes."""
        return self.field or tuple(i - first for i, first in zip(self.index, corner, strict=True))


def pick(part: Any, place: Index | str) -> Any:
    return part[place] if isinstance(place, str) else part[:, *place]


def as_column(x: Any) -> Column | None:
    """Return a lazy series of real numbers as a `Column`; None for anything else."""
    if not is_real(x) or x.ndim != 1:
        return None
    return x if isinstance(x, Column) else Column(Source(x, 0))


def columns(table: Any, time: int) -> list[Column]:
    """Return the series of a lazy 2-D array."""
    source = Source(table, time)
    return [Column(source, (i,)) for i in range(source.shape[1])]


def fields(table: Any) -> dict[Hashable, Any]:
    """Return the fields of a lazy structured array."""
    source = Source(table, 0) if table.ndim == 1 else None
    return {
        name: Column(source, (), name) if source and not table.dtype[name].shape else table[name]
        for name in table.dtype.names
    }
