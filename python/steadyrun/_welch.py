"""Welch's graphical method."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arguments, _coerce
from ._core import resample
from ._inputs import runs as _runs
from ._inputs.dimensions import DEFAULT_AXIS, Axis

if TYPE_CHECKING:
    from numpy.typing import NDArray


def welch(
    runs: Any, *, window: int | None = None, axis: Axis = DEFAULT_AXIS
) -> NDArray[np.float64]:
    """Average the runs, then smooth the average: the warm-up ends where the curve levels off.

    Element t is the mean of times t - window .. t + window. The window narrows at the start to
    stay centred, and the last `window` times are left out. Runs are used up to the end of the
    shortest. A sample that is masked or not finite spoils only the windows that hold it.

    Args:
        runs: Replications, as for `analyze_replications`; or one series, for its moving average.
        window: Samples on each side of a time. None takes a hundredth of the length.
        axis: The axis of a 2-D array, or the named dimension, along which time runs.

    >>> welch([[0, 2, 4, 6, 4], [0, 6, 6, 6, 10]], window=1).round(9).tolist()
    [0.0, 3.0, 5.0, 6.0]
    """
    inputs = _runs.split(runs, axis, or_one=True).inputs
    series = [_coerce.as_series(run, "a run") for run in inputs]
    if window is None:
        window = min(map(len, series), default=0) // 100
    return resample.welch(series, _arguments.integer("window", window))
