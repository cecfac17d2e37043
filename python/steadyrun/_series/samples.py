"""A metric as plain arrays, for the tools that know nothing of files."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._messages import Argument, refusal
from .metric import Metric

if TYPE_CHECKING:
    from numpy.typing import NDArray


def check_unweighted(metric: Metric) -> None:
    """Raise ValueError rather than ignore weights that the user asked for."""
    if metric.weights and not metric.weights.is_declared:
        weighted = f"'{metric.name}' is weighted by '{metric.weights.column.name}'"
        raise refusal(f"{weighted}, which this cannot allow for: leave out ", Argument("weights"))


def even_runs(metric: Metric) -> list[NDArray[np.float64]]:
    """Return each run as samples that weigh the same. A NaN that was written stays in them."""
    check_unweighted(metric)
    runs = [run.values for run in metric.runs]
    if (metric.missing or metric.is_time_weighted) and metric.written_nans():
        return runs
    if metric.is_time_weighted:
        from .weighting import averaged

        return averaged(metric).runs or [np.empty(0)]
    return [values[~np.isnan(values)] for values in runs] if metric.missing else runs
