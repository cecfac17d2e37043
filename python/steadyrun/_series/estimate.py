"""From metrics to results: missing cells, step functions and the cut on the file's clock."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _common_warmup, _core
from .._config import Config, fixed_warmup
from .._messages import counted
from .._results import Estimate, FileEstimate, estimate_from, in_file
from . import periodic
from .dataset import share_rows
from .metric import Metric

Analysis = Callable[[list[Any], Config], Estimate]


def estimate_metrics(
    metrics: Sequence[Metric], config: Config, *, common: bool = False
) -> list[FileEstimate]:
    """Estimate each metric. With `common`, all are cut where the last of them settles."""
    estimates = _estimates(metrics, config)
    if common and len(metrics) > 1:
        cuts = _common_cuts(metrics, estimates)
        estimates = [
            _common_warmup.judged(
                own, estimate_metric(metric, dataclasses.replace(config, warmup=cut))
            )
            for metric, own, cut in zip(metrics, estimates, cuts, strict=True)
        ]
    return [
        in_file(
            periodic.judged(estimate, metric.period),
            file=metric.source,
            column=metric.name,
            runs=len(metric.runs),
            missing=metric.missing,
            kept_from=_kept_from(metric, estimate),
            clock=metric.clock,
        )
        for metric, estimate in zip(metrics, estimates, strict=True)
    ]


def _estimates(metrics: Sequence[Metric], config: Config) -> list[Estimate]:
    """Plain series go to the core together, so that threads can share them."""
    plain = {
        i: metric.runs[0].values
        for i, metric in enumerate(metrics)
        if len(metric.runs) == 1
        and not (
            metric.missing
            or metric.shares_nans
            or metric.is_time_weighted
            or config.nan_policy == "raise"
        )
    }
    fields = dict(
        zip(plain, _core.analysis.analyze_many(list(plain.values()), config), strict=True)
    )
    return [
        estimate_from(fields[i]) if i in plain else estimate_metric(metric, config)
        for i, metric in enumerate(metrics)
    ]


def _over_rows(runs: list[Any], config: Config) -> Estimate:
    if len(runs) == 1:
        return estimate_from(_core.analysis.analyze(runs[0], config))
    return estimate_from(_core.analysis.analyze_replications(runs, config))


def estimate_metric(metric: Metric, config: Config, over_rows: Analysis = _over_rows) -> Estimate:
    """The last call of `over_rows` is on the series that give the result."""
    nans = metric.written_nans() if metric.missing or metric.shares_nans else 0
    if metric.missing and not nans:
        config = dataclasses.replace(config, nan_policy="omit")
    try:
        estimate = over_rows([run.values for run in metric.runs], config)
        if metric.is_time_weighted:
            estimate = _over_time(metric, estimate, config, over_rows)
    except ValueError as error:
        raise ValueError(f"{metric.source}, column '{metric.name}': {error}") from None
    if nans and estimate.first_invalid is not None and config.nan_policy != "omit":
        # The first NaN may be only an empty cell, so its index would mislead.
        reason = (
            f"Apart from its empty cells, it holds {counted(nans, 'NaN')}: check the simulation, "
            "or set the NaN policy to omit."
        )
        if metric.shares_nans:
            reason = (
                "Its column holds both empty cells and a written NaN, which may be in this group "
                "or in another: check the simulation, or set the NaN policy to omit."
            )
        estimate = dataclasses.replace(estimate, reason=reason, first_invalid=None)
    return estimate


def _over_time(metric: Metric, plain: Estimate, config: Config, over_rows: Analysis) -> Estimate:
    """Average each run over equal intervals, analyse those, and count in rows again."""
    from .weighting import averaged

    first = fixed_warmup(config)
    if plain.status == "invalid_data" or first >= max(len(run.values) for run in metric.runs):
        return plain  # nothing to weigh, and its reason points at the right row
    averages = averaged(metric, first)
    fixed = None if config.warmup is None else 0
    estimate = over_rows(averages.runs or [np.empty(0)], dataclasses.replace(config, warmup=fixed))
    required, reason = estimate.required_samples, estimate.reason
    if re.search(r"\bsamples? [0-9]", reason):  # it would be taken for a row
        reason += f" A sample is here an interval of {averages.step:.4g} in time."
    return dataclasses.replace(
        estimate,
        warmup=averages.rows_in(estimate.warmup) if estimate.warmup else first,
        samples=metric.rows,
        reason=reason,
        required_samples=None if required is None else required + metric.rows - estimate.samples,
    )


def _kept_from(metric: Metric, estimate: Estimate) -> float:
    """Return the clock's reading at the first kept row; of several runs, the latest."""
    if math.isnan(estimate.mean):
        return math.nan
    cut = estimate.warmup
    readings = (t[cut] for _, t in metric.runs if t is not None and cut < len(t))
    return float(max(readings, default=math.nan))


def _common_cuts(metrics: Sequence[Metric], estimates: Sequence[Estimate]) -> list[int]:
    """Return the latest cut in each metric's own rows, which may come at times of their own."""
    is_timed = all(run.times is not None for metric in metrics for run in metric.runs)
    units = {metric.clock.unit for metric in metrics if metric.clock}
    if not is_timed or len(units) > 1 or share_rows(metrics):
        return [_common_warmup.latest(estimates)] * len(metrics)
    pairs = list(zip(metrics, estimates, strict=True))
    ends = [_kept_from(metric, estimate) for metric, estimate in pairs if estimate.warmup]
    latest = max((end for end in ends if not math.isnan(end)), default=-math.inf)
    return [max(estimate.warmup, _rows_before(metric, latest)) for metric, estimate in pairs]


def _rows_before(metric: Metric, time: float) -> int:
    """Count the rows to cut from each run, so that none from before `time` is left."""
    early = (np.flatnonzero(times < time) for _, times in metric.runs if times is not None)
    return max((int(rows[-1]) + 1 for rows in early if len(rows)), default=0)
