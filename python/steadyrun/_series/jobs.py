"""The checkpoints of separate jobs, as replications."""

from __future__ import annotations

import io
import struct
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._monitor import Monitor, Report, pooled

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The layout is that of docs/checkpoints.md.
_MOST_BLOCKS = 1024
_BLOCK = np.dtype([("anchor", "<f8"), ("offset", "<f8"), ("squares", "<f8"), ("exponent", "<i8")])
_FEWEST_CHANGES = 16  # among block means, before two runs that agree in all are taken for one


def pooled_jobs(monitors: Mapping[str, Monitor]) -> Report:
    """Pool monitors, by their files' names. One alone keeps the verdict of its latest check.

    Raises:
        ValueError: Two of them do not match, or hold the same samples.
    """
    (first_path, first), *others = monitors.items()
    if not others:
        return first._report()
    try:
        report = pooled(list(monitors.values()))
    except ValueError:
        for path, other in others:
            try:
                pooled([first, other])
            except ValueError as error:
                raise ValueError(f"{first_path} (0) and {path} (1): {error}") from None
        raise
    if twins := _twins(monitors):
        raise ValueError(
            f"{twins[0]} and {twins[1]} begin with the same samples, so they are one job or used "
            "one seed, but replications must be independent"
        )
    return report


class _Blocks(NamedTuple):
    """The means of a run's whole blocks, with a row for each column."""

    length: int
    means: NDArray[np.float64]

    def at(self, length: int) -> NDArray[Any]:
        factor = length // self.length
        count = self.means.shape[1] // factor
        merged = self.means[:, : count * factor].reshape(len(self.means), count, factor)
        return np.asarray(merged.mean(axis=2))


def _first_series(checkpoint: bytes) -> int:
    """Return the offset at which the first column's series starts."""
    fields = io.BytesIO(checkpoint)

    def count(after: int = 0) -> int:
        fields.seek(after, io.SEEK_CUR)
        return int.from_bytes(fields.read(8), "little")

    version = count(after=8)
    fields.read(16)  # the kind and the size
    for _ in range(count() if version >= 3 else 0):
        for _ in ("expression", "weights"):
            fields.read(count() and count())
        fields.read(8)  # the period
    for _ in range(count(after=40)):  # the options come before the number of metrics
        fields.read(count() + 16)  # a name and two tolerances
    return fields.tell() + 16  # after the rows so far, and the latest verdict


def _blocks_of(monitor: Monitor) -> _Blocks | None:
    """Return None if a sample was not finite, which ends the run anyway."""
    checkpoint = monitor._stream.save()
    place = _first_series(checkpoint)
    means, length = [], 1
    for _ in monitor.names:
        samples, is_invalid = struct.unpack_from("<QQ", checkpoint, place)
        if is_invalid:
            return None
        length = 1 << (samples // _MOST_BLOCKS).bit_length()
        blocks = np.frombuffer(checkpoint, _BLOCK, samples // length, place + 16)
        means.append(blocks["anchor"] + np.ldexp(blocks["offset"], blocks["exponent"].astype("i")))
        place += 16 + blocks.nbytes + (samples % length).bit_count() * _BLOCK.itemsize
    return _Blocks(length, np.array(means))


@np.errstate(all="ignore")
def _twins(monitors: Mapping[str, Monitor]) -> tuple[str, str] | None:
    """Find two runs of which one is the start of the other. A checkpoint has no other identity."""
    runs = {path: blocks for path, own in monitors.items() if (blocks := _blocks_of(own))}
    seen: dict[bytes, str] = {}
    for path, own in runs.items():  # a copy shows even if it is short
        if np.diff(own.means).any() and seen.setdefault(own.means.tobytes(), path) != path:
            return seen[own.means.tobytes()], path
    length = max((own.length for own in runs.values()), default=1)
    means = {path: own.at(length) for path, own in runs.items()}
    paths = [path for path, own in means.items() if _changes(own) >= _FEWEST_CHANGES]
    starts = np.array([means[path][:, :_FEWEST_CHANGES] for path in paths])
    for i, path in enumerate(paths):
        for earlier in np.flatnonzero(_agree(starts[:i], starts[i])):
            a, b = means[paths[earlier]], means[path]
            if _agree(a[:, : b.shape[1]], b[:, : a.shape[1]]):
                return paths[earlier], path
    return None


def _changes(means: NDArray[Any]) -> int:
    return int(np.diff(means).any(axis=0).sum())


def _agree(a: NDArray[Any], b: NDArray[Any]) -> Any:
    """Means of blocks that were merged in another order differ by rounding."""
    rounding = 16 * np.spacing(np.abs(b).max(axis=-1, keepdims=True)) + 1e-9 * np.ptp(
        b, axis=-1, keepdims=True
    )
    return (np.abs(a - b) <= rounding).all(axis=(-2, -1))
