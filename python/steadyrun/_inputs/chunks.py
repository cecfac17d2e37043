"""Which parts of lazy arrays to read at a time."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from . import lazy
from .lazy import Column, Index, Source

# The values in one read: enough to hide the cost of a call, and few enough to stay in cache.
READ_SIZE = 2**20
# Each column of a read has a cost of its own, which this many rows hide.
_FEWEST_ROWS = 2**12


def by_source(columns: Sequence[Any]) -> dict[Source, list[int]]:
    """Return the positions of the `Column`s among `columns`, for each array that holds some."""
    positions: dict[Source, list[int]] = {}
    for i, column in enumerate(columns):
        if isinstance(column, Column):
            positions.setdefault(column.source, []).append(i)
    return positions


def bands(columns: Sequence[Column]) -> list[list[int]]:
    """Split the columns of one source into the groups to read together, as their positions."""
    source = columns[0].source
    length, *sizes = source.shape
    rows, *widths = (max(size, 1) for size in source.chunk_shape or (1,) * len(source.shape))
    rows = max(rows, min(length, _FEWEST_ROWS))
    for axis in reversed(range(len(sizes))):
        widths[axis] *= max(READ_SIZE // (rows * math.prod(widths)), 1)
        widths[axis] = min(widths[axis], sizes[axis])
    groups: dict[Index, list[int]] = {}
    for i, column in enumerate(columns):
        band = tuple(at // width for at, width in zip(column.index, widths, strict=True))
        groups.setdefault(band, []).append(i)
    return list(groups.values())


def _stops(source: Source, rows: int) -> Iterator[int]:
    """Yield where reads of about `rows` rows end. They split none of the storage's chunks."""
    length = source.shape[0]
    if source.is_dask:
        last = 0
        for stop in itertools.accumulate(source.array.chunks[source.time]):
            if stop - last >= rows:
                yield (last := stop)
    else:
        step = max((source.chunk_shape or (1,))[0], 1)
        step *= max(rows // step, 1)
        yield from range(step, length, step)
    yield length


def _box(columns: Iterable[Column]) -> list[slice]:
    by_axis = zip(*(column.index for column in columns), strict=True)
    return [slice(min(indices), max(indices) + 1) for indices in by_axis]


def read(columns: Sequence[Column], start: int = 0, sharing: int = 1) -> Iterator[list[Any]]:
    """Yield the samples of columns that are chunked alike from row `start` on, some rows at a time.

    `sharing` is how many such readers share the memory of one.
    """
    boxes = {source: _box(columns[i] for i in own) for source, own in by_source(columns).items()}
    width = sum(
        math.prod(side.stop - side.start for side in box) * len(source.dtype.names or [0])
        for source, box in boxes.items()
    )
    places = [(x.source, x.place(tuple(side.start for side in boxes[x.source]))) for x in columns]

    def rows(start: int, stop: int) -> list[Any]:
        parts = lazy.read_together(slice(start, stop), boxes)
        for part in parts.values():
            if len(part) != stop - start:
                raise wrong_size(len(part), stop - start)
        return [lazy.pick(parts[source], place) for source, place in places]

    for stop in _stops(columns[0].source, max(READ_SIZE // (width * sharing), 1)):
        if stop > start:
            yield rows(start, stop)
            start = stop


def wrong_size(found: object, declared: object) -> ValueError:
    return ValueError(
        f"a part of the lazy array has size {found}, but its shape and chunks say {declared}: "
        "correct them, and do not change the array while it is read"
    )


def row_chunks(columns: Sequence[Any]) -> Iterator[list[Any]]:
    """Yield the same rows of each 1-D column, in memory, until all rows have been given.

    The columns are arrays, lazy or not, of one length. Chunks keep their dtype and any mask, and
    none is empty. Columns that are all in memory come as one chunk.
    """
    columns = [x if (own := lazy.as_column(x)) is None else own for x in columns]
    columns = [x if isinstance(x, Column) else lazy.loaded(x) for x in columns]
    if len(lengths := list(dict.fromkeys(map(len, columns)))) > 1:
        raise ValueError(f"columns must have one length, got {lengths[0]} and {lengths[1]}")
    # Dask arrays with the same blocks in time may come from one computation, whose results would
    # no longer belong together if it were repeated for each.
    groups: dict[Hashable, list[int]] = {}
    for source, positions in by_source(columns).items():
        key = source.array.chunks[source.time] if source.is_dask else source
        groups.setdefault(key, []).extend(positions)
    readers = [
        (own, read([columns[i] for i in own], sharing=len(groups))) for own in groups.values()
    ]
    unread = [() if isinstance(x, Column) else x for x in columns]
    left = sum(lengths)
    while left:
        for positions, reader in readers:
            if not len(unread[positions[0]]):
                for i, samples in zip(positions, next(reader), strict=True):
                    unread[i] = samples
        count = min(map(len, unread))
        yield [x[:count] for x in unread]
        unread = [x[count:] for x in unread]
        left -= count
