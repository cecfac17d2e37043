"""The marginal standard error rule."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arguments, _coerce, _core
from ._inputs import spacing
from ._results import MSERResult

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Center = Literal["mean", "last_quarter"]
Search = Literal["half", "full", "first_local"]


def _options(
    batch_size: int, exponent: int, center: str, search: str, threads: int | None
) -> tuple[int, int, str, str, int]:
    return (
        _arguments.integer("batch_size", batch_size, least=1),
        _arguments.integer("exponent", exponent, least=2, most=2**31 - 1),
        _arguments.text("center", center),
        _arguments.text("search", search),
        _arguments.thread_limit(threads),
    )


def _unmasked(x: Any) -> tuple[_coerce.Series, NDArray[np.intp] | None]:
    """Return the samples that are not masked and, if any is, their indices in `x`."""
    series = _coerce.as_series(x)
    spacing.warn_if_uneven(x)
    if not _coerce.is_masked(x):
        return series, None
    indices = np.flatnonzero(~np.ma.getmaskarray(x))
    if not np.isfinite(series[indices]).all():
        return np.where(np.ma.getmaskarray(x), 0, series), None  # the reason gives the true index
    return series[indices], indices


def mser(
    x: ArrayLike,
    *,
    batch_size: int = 5,
    exponent: int = 2,
    center: Center = "mean",
    search: Search = "half",
    threads: int | None = None,
) -> MSERResult:
    """Find the cut that minimises the marginal standard error of the batch means.

    With k batch means Z, a cut of d scores ``sum(|Z[d:] - c| ** exponent) / (k - d) ** exponent``.
    The earliest minimum wins. Masked samples are skipped.

    Args:
        x: The series.
        batch_size: Samples in a batch. An incomplete last batch is dropped.
        exponent: 2 in the classic rule; larger ones cut less.
        center: c is the ``"mean"`` of the kept batches, or that of the ``"last_quarter"``.
        search: Try the cuts in the first ``"half"``, the ``"full"`` range, or stop at the
            ``"first_local"`` minimum.
        threads: The most threads to use; None leaves it to OpenMP.

    >>> mser([9, 5, 1, 2, 1, 2, 1, 2, 1, 2], batch_size=1).truncation_point
    2
    """
    series, indices = _unmasked(x)
    options = _options(batch_size, exponent, center, search, threads)
    result = MSERResult(*_core.mser.mser(series, options))
    if indices is None:
        return result
    cut = int(indices[result.truncation_point]) if result.truncation_point else 0
    return dataclasses.replace(result, truncation_point=cut, total_samples=int(np.size(x)))


def mser_curve(
    x: ArrayLike,
    *,
    batch_size: int = 5,
    exponent: int = 2,
    center: Center = "mean",
    search: Search = "half",
    threads: int | None = None,
) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Return the candidate cuts of `mser`, in samples, and the statistic at each.

    ``"first_local"`` gives the same cuts as ``"full"``. The curve is empty with fewer than two
    batches, and NaN if a sample is not finite.

    >>> cuts, statistic = mser_curve([9, 5, 1, 2, 1, 2, 1, 2, 1, 2], batch_size=1)
    >>> int(cuts[statistic.argmin()])
    2
    """
    series, indices = _unmasked(x)
    options = _options(batch_size, exponent, center, search, threads)
    unsigned_cuts, statistic = _core.mser.mser_curve(series, options)
    cuts = unsigned_cuts.view(np.intp)
    return (cuts if indices is None else np.where(cuts > 0, indices[cuts], 0)), statistic
