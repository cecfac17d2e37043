"""The clock of a growing file, in little memory."""

from __future__ import annotations

import bisect
import math

import numpy as np

from .clock import Times


class Readings:
    """The clock's reading at each row. Of evenly spaced rows, only the first and last are kept."""

    def __init__(self) -> None:
        self._starts = [0]
        self._pieces: list[Times] = []

    def extend(self, times: Times) -> None:
        with np.errstate(all="ignore"):
            line = np.linspace(times[0], times[-1], len(times))
            even = np.allclose(times, line, rtol=1e-14, atol=0)
        self._starts.append(self._starts[-1] + len(times))
        self._pieces.append(times[[0, -1]] if even and len(times) > 2 else times.copy())

    def _piece(self, i: int) -> Times:
        piece, length = self._pieces[i], self._starts[i + 1] - self._starts[i]
        return piece if len(piece) == length else np.linspace(piece[0], piece[-1], length)

    def at(self, row: int) -> float:
        if row >= self._starts[-1]:
            return math.nan
        i = bisect.bisect_right(self._starts, row) - 1
        return float(self._piece(i)[row - self._starts[i]])

    def since(self, row: int) -> Times:
        first = bisect.bisect_right(self._starts, row) - 1
        pieces = [self._piece(i) for i in range(first, len(self._pieces))]
        return np.concatenate(pieces)[row - self._starts[first] :]
