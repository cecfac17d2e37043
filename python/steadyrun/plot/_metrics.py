"""The one metric of a `Dataset` that a plot shows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _coerce
from .._inputs import dimensions
from .._inputs.dimensions import Axis
from .._messages import listing

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._series.metric import Metric


def chosen(x: Any, name: object, axis: Axis = 0) -> Metric | None:
    """Return the metric called `name`, or the only one. None if `x` is no Dataset."""
    if (metrics := _coerce.metrics_of(x, axis)) is None:
        return None
    if name is None and len(metrics) == 1:
        return metrics[0]
    if (metric := next((metric for metric in metrics if metric.name == name), None)) is None:
        raise ValueError(f"name must be one of {listing(map(repr, x))}, got {name!r}")
    return metric


def variable(x: Any, name: object) -> Any:
    """Return the variable `name` of an xarray Dataset or an ArviZ result, and otherwise `x`."""
    if isinstance(x, Mapping) and isinstance(name, str):
        variables = dimensions.variables_of(x)
        if name in getattr(variables, "data_vars", ()):
            return variables[name]
    return x


def alone(dataset: Any, metric: Metric) -> Any:
    """Return a Dataset of only this metric."""
    return type(dataset)([metric], **dataset._facts())


def present(values: NDArray[Any]) -> NDArray[Any]:
    finite = np.isfinite(values)
    return values if finite.all() else np.ma.masked_array(values, ~finite)


def runs_of(metric: Metric) -> list[NDArray[Any]]:
    """Return each run in rows, with its missing cells masked, or in equal intervals of time."""
    from .._series.samples import check_unweighted, even_runs

    check_unweighted(metric)
    if metric.is_time_weighted:
        return even_runs(metric)
    is_gappy = metric.missing and not metric.written_nans()
    return [np.ma.masked_array(x, np.isnan(x)) if is_gappy else x for x, _ in metric.runs]
