"""Lazy series as the core's packed runs, which are those of the same samples in memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from .. import _coerce, _core
from .._config import Config, fixed_warmup
from . import chunks, dask_blocks, segments
from .lazy import Column


def packed_runs(inputs: Sequence[Any], config: Config) -> bytes:
    """Return the summaries of replications, of which any may be lazy."""
    packed = {}
    columns = {}
    for i, run in enumerate(inputs):
        if isinstance(series := _coerce.series_or_column(run, f"run {i}"), Column):
            columns[i] = series
        else:
            packed[i] = _core.binning.pack_runs(*_coerce.omitting_masked([run], [series], config))
    positions = list(columns)
    packed |= {positions[i]: run for i, run in each_packed(list(columns.values()), config)}
    return b"".join(packed[i] for i in range(len(inputs)))


def each_packed(columns: Sequence[Column], config: Config) -> Iterator[tuple[int, bytes]]:
    """Yield the position and the summary of each column, in the order that reads them fastest."""
    _core.binning.pack_runs([], config)  # refuses a method that needs the samples
    for i, segment in _segments(columns, config):
        length = len(columns[i])
        yield i, segment.packed_run(length, min(fixed_warmup(config), length))


def _segments(
    columns: Sequence[Column], config: Config
) -> Iterator[tuple[int, _core.segments.Segment]]:
    if on_workers := [i for i, column in enumerate(columns) if column.source.is_dask]:
        found = dask_blocks.summarise([columns[i] for i in on_workers], config)
        yield from zip(on_workers, found, strict=True)
    for source, positions in chunks.by_source(columns).items():
        if not source.is_dask:
            for band in chunks.bands([columns[i] for i in positions]):
                own = [positions[i] for i in band]
                yield from zip(own, _read([columns[i] for i in own], config), strict=True)


def _read(columns: list[Column], config: Config) -> list[_core.segments.Segment]:
    found = [_core.segments.Segment(0, 0) for _ in columns]
    for samples in chunks.read(columns, fixed_warmup(config)):
        segments.extend(found, samples, config)
        del samples  # so that the next read reuses its memory, which is mapped and in cache
        if all(segment.is_invalid() for segment in found):
            break
    return found
