"""Scores of one method on one process at one length."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .methods import CONFIDENCE, HIGHER_CONFIDENCES, Fit


@dataclass(frozen=True)
class Cell:
    """One `methods.Answer` a row. A run on which the tool failed is a row of NaN."""

    answers: NDArray[np.float64]
    truth: float

    def covers(self, confidence: float = CONFIDENCE) -> NDArray[np.bool_]:
        low = 1 if confidence == CONFIDENCE else 4 + 2 * HIGHER_CONFIDENCES.index(confidence)
        return (self.answers[:, low] <= self.truth) & (self.truth <= self.answers[:, low + 1])

    def coverage(self, confidence: float = CONFIDENCE) -> float:
        """In percent of all runs, whatever their status."""
        return 100 * float(self.covers(confidence).mean())

    def ok(self) -> float:
        return 100 * float(self.answers[:, 3].mean())

    def ok_and_wrong(self) -> float:
        return 100 * float((self.answers[:, 3] * ~self.covers()).mean())

    def failures(self) -> int:
        return int((~np.isfinite(self.answers[:, :3])).any(axis=1).sum())

    def interval_score(self) -> float:
        """The width, plus 2 / alpha times the miss, over the runs that gave an interval."""
        low, high = self.answers[np.isfinite(self.answers[:, :3]).all(axis=1), 1:3].T
        miss = np.maximum(low - self.truth, 0) + np.maximum(self.truth - high, 0)
        return float(np.mean(high - low + 2 / (1 - CONFIDENCE) * miss))

    def squared_error(self) -> float:
        return float(np.nanmean((self.answers[:, 0] - self.truth) ** 2))


@dataclass(frozen=True)
class Fits:
    """One `methods.Fit` a row. A run with no interval is a miss, and in no other score."""

    rows: NDArray[np.float64]

    @classmethod
    def by_method(cls, runs: Sequence[Mapping[str, Fit]]) -> dict[str, Fits]:
        return {method: cls(np.array([run[method] for run in runs])) for method in runs[0]}

    @property
    def _finite(self) -> NDArray[np.float64]:
        return self.rows[np.isfinite(self.rows).all(axis=1)]

    @property
    def means(self) -> NDArray[np.float64]:
        return self._finite[:, 0]

    @property
    def standard_errors(self) -> NDArray[np.float64]:
        return self._finite[:, 3]

    def mean_width(self) -> float:
        return float(np.mean(self._finite[:, 2] - self._finite[:, 1]))

    def coverage(self, truth: float) -> float:
        return Cell(self.rows, truth).coverage()

    def failures(self) -> int:
        return len(self.rows) - len(self._finite)

    def note(self) -> str:
        return f", {self.failures()} with no interval" if self.failures() else ""
