"""A metric as plain arrays, for the tools that know nothing of files."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .metric import Metric

if TYPE_CHECKING:
    from numpy.typing import NDArray


def even_runs(metric: Metric) -> list[NDArray[np.float64]]:
    """Return each run as samples that weigh the same. A NaN that was written stays in them."""
    runs = [run.values for run in metric.runs]
    if (metric.missing or metric.is_time_weighted) and metric.written_nans():
        return runs
    if metric.is_time_weighted:
        from .weighting import averaged

        return averaged(metric).runs or [np.empty(0)]
    return [values[~np.isnan(values)] for values in runs] if metric.missing else runs
