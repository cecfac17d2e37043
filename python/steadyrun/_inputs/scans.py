"""Lazy arrays as the binning scan's summaries, which are those of the same samples in memory."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _arguments, _core
from . import chunks, lazy
from .lazy import Column


def can_read(x: Any) -> bool:
    return lazy.is_lazy(x) and x.ndim > 0 and getattr(x.dtype, "kind", "O") in "biufc"


def summarise(
    x: Any, axis: int, options: Any, rank: int | None, numbers: Callable[[Any], Any]
) -> tuple[tuple[int, ...], bytes]:
    """Return the shape with time first, and the packed summaries of the components.

    `numbers` makes a chunk one that the core can read.
    """
    axis = _arguments.integer("axis", axis, least=-x.ndim, most=x.ndim - 1)
    source = x.source if isinstance(x, Column) else lazy.Source(x, axis)
    shape = x.shape if isinstance(x, Column) else source.shape
    columns = [x] if isinstance(x, Column) else [Column(source, i) for i in np.ndindex(shape[1:])]
    packed: dict[int, bytes] = {}
    for band in chunks.bands(columns) if columns else ():
        scans = {i: _core.binning.ChunkedScan(x.dtype.kind == "c", options, rank) for i in band}
        while band:
            for samples in chunks.read([columns[i] for i in band]):
                for i, chunk in zip(band, map(numbers, samples), strict=True):
                    kept = chunk.compressed() if hasattr(chunk, "compressed") else chunk
                    scans[i].extend(kept.real, kept.imag if kept.dtype.kind == "c" else None)
            band = [i for i in band if scans[i].end_pass()]
        packed |= {i: scan.packed() for i, scan in scans.items()}
    return shape, b"".join(packed[i] for i in range(len(columns)))
