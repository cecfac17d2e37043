"""Chunks of samples, added to the core's summaries of segments of their runs."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from .. import _coerce, _core
from .._config import Config


def extend(
    segments: Sequence[_core.segments.Segment], chunks: Sequence[Any], config: Config
) -> None:
    """Add each chunk to its segment. The chunks lie after the fixed warm-up."""
    omits = config.nan_policy == "omit"
    series = [_coerce.as_floats(chunk) for chunk in chunks]
    if omits or not any(map(_coerce.is_masked, chunks)):
        _core.segments.extend(list(segments), series, omits, config.threads or 0)
        return
    config = dataclasses.replace(config, warmup=None)
    for segment, chunk, values in zip(segments, chunks, series, strict=True):
        filled, own = _coerce.omitting_masked([chunk], [values], config)
        _core.segments.extend([segment], filled, own.nan_policy == "omit", 1)
