"""Dask arrays, summarised block by block wherever their scheduler computes them.

A block's summary depends on how many samples come before it. The first round assumes that none is
omitted. Where some are, it has counted them, and a second round redoes the blocks that follow.
"""

from __future__ import annotations

import bisect
import dataclasses
import itertools
import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._config import Config, fixed_warmup
from . import chunks, lazy, segments
from .lazy import Column, Index, Source


@dataclasses.dataclass
class _Task:
    """What to do with one block. It travels to a worker, so it holds nothing of the array."""

    config: Config
    time: int
    shape: Index  # of the block, time first
    skipped: int  # its rows of fixed warm-up
    index: int  # of its first other row, counted from the end of the warm-up
    # By column: its place in the block, and how many of its samples come before the block.
    columns: dict[int, tuple[Index | str, int]] = dataclasses.field(default_factory=dict)

    def run(self, block: Any) -> dict[int, bytes]:
        block = np.moveaxis(np.asanyarray(block), self.time, 0)
        if block.shape != self.shape:
            raise chunks.wrong_size(block.shape, self.shape)
        found = [_core.segments.Segment(before, self.index) for _, before in self.columns.values()]
        samples = [lazy.pick(block[self.skipped :], place) for place, _ in self.columns.values()]
        segments.extend(found, samples, self.config)
        return {i: segment.save() for i, segment in zip(self.columns, found, strict=True)}


def _summarise_block(block: Any, tasks: Any) -> Any:
    task = tasks.item()
    return np.full(tasks.shape, task.run(block) if task else {}, dtype=object)


# A block's position along each axis, time first.
_Tasks = dict[Source, dict[Index, _Task]]


def summarise(columns: Sequence[Column], config: Config) -> list[_core.segments.Segment]:
    """Return a segment for all of each column, after the fixed warm-up."""
    config = dataclasses.replace(config, threads=1)  # the scheduler has the cores
    tasks = {
        source: _tasks_of({i: columns[i] for i in positions}, config)
        for source, positions in chunks.by_source(columns).items()
    }
    parts: list[dict[int, _core.segments.Segment]] = [{} for _ in columns]
    for _ in range(2):
        for i, row, saved in _compute(tasks):
            parts[i][row] = _core.segments.Segment.load(saved)
        if not (tasks := _misplaced(tasks, parts)):
            return [_joined(own) for own in parts]
    raise ValueError(
        "the Dask array had other gaps when it was computed again: persist it, or store it first"
    )


def _joined(parts: dict[int, _core.segments.Segment]) -> _core.segments.Segment:
    whole = _core.segments.Segment(0, 0)
    if invalid := [row for row, part in parts.items() if part.is_invalid()]:
        return parts[min(invalid)]
    for row in sorted(parts):
        whole.append(parts[row])
    return whole


def _tasks_of(columns: dict[int, Column], config: Config) -> dict[Index, _Task]:
    source = next(iter(columns.values())).source
    sizes = source.time_first(source.array.chunks)
    row_edges, *edges = ([0, *itertools.accumulate(own)] for own in sizes)
    warmup = fixed_warmup(config)
    tasks: dict[Index, _Task] = {}
    for i, column in columns.items():
        band = [bisect.bisect(own, at) - 1 for own, at in zip(edges, column.index, strict=True)]
        place = column.place(tuple(own[k] for own, k in zip(edges, band, strict=True)))
        for row, (start, stop) in enumerate(itertools.pairwise(row_edges)):
            if stop > warmup:
                if (at := (row, *band)) not in tasks:
                    shape = tuple(own[k] for own, k in zip(sizes, at, strict=True))
                    skipped, index = max(warmup - start, 0), max(start - warmup, 0)
                    tasks[at] = _Task(config, source.time, shape, skipped, index)
                tasks[at].columns[i] = (place, tasks[at].index)
    return tasks


def _misplaced(tasks: _Tasks, parts: list[dict[int, _core.segments.Segment]]) -> _Tasks:
    """Return the tasks that assumed the wrong number of samples before them, corrected."""
    before = {}
    for i, own in enumerate(parts):
        if not any(part.is_invalid() for part in own.values()):
            rows = sorted(own)
            counts = itertools.accumulate((own[row].samples() for row in rows), initial=0)
            before[i] = dict(zip(rows, counts, strict=False))
    again: _Tasks = {}
    for source, by_block in tasks.items():
        for at, task in by_block.items():
            if moved := {
                i: (place, before[i][at[0]])
                for i, (place, assumed) in task.columns.items()
                if i in before and before[i][at[0]] != assumed
            }:
                again.setdefault(source, {})[at] = dataclasses.replace(task, columns=moved)
    return again


def _compute(tasks: _Tasks) -> Iterator[tuple[int, int, bytes]]:
    """Yield the column, the block's position in time and the summary, for all that tasks ask."""
    tasks = {source: own for source, own in tasks.items() if own}
    firsts = [min(at[0] for at in own) for own in tasks.values()]
    graphs = map(_graph, tasks, tasks.values(), firsts)
    # In one call, so that what the arrays share is computed once.
    results = sys.modules["dask"].compute(*graphs)
    for source, first, result in zip(tasks, firsts, results, strict=True):
        for (row, *_), summaries in np.ndenumerate(np.moveaxis(result, source.time, 0)):
            for i, saved in summaries.items():
                yield i, first + row, saved


def _graph(source: Source, tasks: dict[Index, _Task], first: int) -> Any:
    """Return an array with the summaries of each block, from position `first` in time on."""
    array = source.array
    grid = np.full(array.numblocks, None, dtype=object)
    for (row, *band), task in tasks.items():
        np.moveaxis(grid, source.time, 0)[row, *band] = task
    dask_array = sys.modules["dask.array"]
    # Dask fuses a mapped function with the task that makes its block, which thus stays in place.
    summaries = dask_array.map_blocks(
        _summarise_block,
        array,
        dask_array.from_array(grid, chunks=1, name=False),
        chunks=tuple((1,) * count for count in grid.shape),
        meta=np.empty((0,) * grid.ndim, dtype=object),
    )
    return summaries.blocks[(slice(None),) * source.time + (slice(first, None),)]
