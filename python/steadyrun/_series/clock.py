"""What a column of steps or times shows: even spacing, restarts, stacked runs or disorder."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Times: TypeAlias = "NDArray[np.float64]"

#: How far a gap may be from the usual one, as a share of it, when times are printed rounded.
ROUNDING = 0.45
_ENOUGH_TO_DOUBT = 10  # rows, before values may overrule a name such as "time"
_PIECE = 1 << 16  # long columns are scanned in pieces, to need no copy of them


def _gaps(times: Times) -> Iterator[tuple[int, Times]]:
    for start in range(0, len(times) - 1, _PIECE):
        with np.errstate(all="ignore"):
            gaps = np.diff(times[start : start + _PIECE + 1])
        yield start, gaps


def setbacks(times: Times) -> NDArray[np.intp]:
    """Return the rows whose time is no later than that of the row before."""
    found = [np.flatnonzero(gaps <= 0) + start + 1 for start, gaps in _gaps(times)]
    return np.concatenate(found) if found else np.empty(0, np.intp)


def is_even(times: Times, tolerance: float = ROUNDING) -> bool:
    """Tell whether times lie on one rising grid, up to the rounding of their digits."""
    if len(times) < 3:
        return True
    step = (float(times[-1]) - float(times[0])) / (len(times) - 1)
    if not 0 < step < np.inf:
        return False
    drift = 0.0
    for _, gaps in _gaps(times):
        gaps -= step
        if not np.abs(gaps).max() <= tolerance * step:
            return False
        drifts = drift + np.cumsum(gaps)
        drift = float(drifts[-1])
        if np.abs(drifts).max() > 2 * ROUNDING * step:
            return False
    return True


def superseded(
    times: Times, backs: NDArray[np.intp], headers: Sequence[int], one_run: bool
) -> list[range] | None:
    """Return the rows that a restart wrote again, or None if a restart cannot explain `backs`.

    A restart resumes from a checkpoint, so it goes back to a time after the first and then keeps
    the run's spacing. The later rows are kept, since the run went on from them. `headers` are the
    rows before which the header was repeated, and `one_run` says that the file has no other runs.
    """
    if 4 * len(backs) > len(times) or not np.isfinite([times.min(), times.max()]).all():
        return None
    ends = [*backs.tolist(), len(times)]
    if ends[0] < 2:
        return None
    step = float(times[1]) - float(times[0])
    marked = set(headers)
    dropped: list[range] = []
    kept = [range(ends[0])]
    for start, end in itertools.pairwise(ends):
        resumed, reached = float(times[start]), float(times[start - 1])
        if not resumed > times[0] + ROUNDING * step:
            return None
        # One stray time is no restart, and neither is another run with a spacing of its own.
        gap = float(times[start + 1]) - resumed if end > start + 1 else None
        if gap is None and not (start in marked or resumed == reached):
            return None
        if gap is not None and resumed < reached and not abs(gap - step) <= step * ROUNDING:
            return None
        if not one_run:
            # Nothing vouches for this file, so the rows have to look like one run throughout.
            overlap = (reached - resumed) / step
            is_on_grid = abs(overlap - np.rint(overlap)) < 0.01
            is_clear = start in marked or (times[end - 1] > reached and 2 * overlap < start)
            if not (is_on_grid and is_clear and is_even(times[kept[-1].start : start])):
                return None
        while kept:
            rows = kept.pop()
            slack = 1e-3 * step  # the same time may be printed a little differently
            stop = rows.start + int(np.searchsorted(times[rows.start : rows.stop], resumed - slack))
            dropped.append(range(stop, rows.stop))
            if stop > rows.start:
                kept.append(range(rows.start, stop))
                break
        kept.append(range(start, end))
    return dropped if one_run or is_even(times[kept[-1].start :]) else None


def rises(values: Times) -> bool:
    """Tell values that go up, but for the odd restart or new replication."""
    up, down = (values[1:] > values[:-1]).sum(), (values[1:] < values[:-1]).sum()
    return bool(up > 0 and down * 9 <= up)


def counts(values: Times) -> bool:
    """Tell values that rise in equal steps, up to the first restart."""
    backs = setbacks(values)
    first_run = values[: backs[0]] if len(backs) else values
    is_long = len(first_run) >= min(3, len(values))
    return is_long and rises(values) and is_even(first_run, tolerance=0.01)


def never_slips(values: Times, steps: Times | None) -> bool:
    """Tell a time from a growing duration, which now and then falls a little.

    A time goes back only with the `steps`, by a leap, or between stretches of even spacing.
    """
    if not rises(values):
        return False
    with np.errstate(all="ignore"):
        gaps = np.diff(values)
        slips = (gaps < 0) & (gaps > -3 * np.sort(gaps[gaps > 0])[(gaps > 0).sum() // 2])
    if steps is not None:
        slips &= steps[1:] > steps[:-1]
    return not slips.any() or counts(values)


def could_be_clock(values: Times) -> bool:
    """Tell noise from a clock, even a stopped, reversed or shuffled one, or that of short runs."""
    if len(values) < _ENOUGH_TO_DOUBT or rises(values) or not (values[1:] > values[:-1]).any():
        return True
    falls = np.flatnonzero(values[1:] < values[:-1]) + 1
    is_stacked = (values[falls] == values[0]).all() and counts(values[: falls[0]])
    return bool(is_stacked) or is_even(np.sort(values))


def is_regular(times: Times) -> bool:
    """Tell times that weigh all rows alike. A run that ends between two outputs does so too."""
    if np.isnan(times[-1]) or np.isnan(times.min()):
        times = times[~np.isnan(times)]
    if is_even(times):
        return True
    ends_early = 0 < float(times[-1]) - float(times[-2]) < float(times[1]) - float(times[0])
    return len(times) > 10 and ends_early and is_even(times[:-1])
