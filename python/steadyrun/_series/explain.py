"""The checks behind the result for a file's metric."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from .. import _common_warmup
from .._config import Config
from .._diagnose import Check, Diagnosis, diagnosis_of
from .._results import Estimate, Status
from .estimate import estimate_metric
from .metric import Metric


def explained(
    metrics: Sequence[Metric], results: Sequence[Estimate], config: Config, *, common: bool
) -> list[Diagnosis]:
    """Return each result with its checks. Of a `common` warm-up, those that decided."""
    common = common and len(metrics) > 1
    return [_explained(*pair, config, common) for pair in zip(metrics, results, strict=True)]


def _explained(metric: Metric, result: Estimate, config: Config, common: bool) -> Diagnosis:
    seen: list[Diagnosis] = []

    def over_rows(runs: list[Any], options: Config) -> Estimate:
        seen.append(diagnosis_of(runs, options))
        return seen[-1].estimate

    own = estimate_metric(metric, config, over_rows)
    found = seen[-1]
    checks = found.checks
    if common and own.status != Status.INVALID_DATA:
        cut = estimate_metric(metric, dataclasses.replace(config, warmup=result.warmup), over_rows)
        found = seen[-1]
        if not _common_warmup.overrules(own, cut):
            checks = found.checks
        if cut.status == Status.CONSTANT and not (checks or result.converged):
            meaning = "the distinct values after the common warm-up"
            checks = (Check("variation", meaning, 1.0, 2.0, True, False),)
    if metric.period is not None and result.status == Status.NOT_STEADY:
        meaning = "the period with which the file says that it wraps around"
        checks = (Check("period", meaning, metric.period, 0.0, False, False), *checks)
    return Diagnosis(result, checks, found.r_hat)
