"""The checks behind the result for a file's metric."""

from __future__ import annotations

import dataclasses
from typing import Any

from .._config import Config
from .._diagnose import Diagnosis, diagnosis_of
from .._results import Estimate
from .estimate import estimate_metric
from .metric import Metric


def explained(metric: Metric, result: Estimate, config: Config) -> Diagnosis:
    """Return `result` with its checks. A common warm-up has a second set, if that one decided."""
    seen: list[Diagnosis] = []

    def over_rows(runs: list[Any], options: Config) -> Estimate:
        seen.append(diagnosis_of(runs, options))
        return seen[-1].estimate

    own = estimate_metric(metric, config, over_rows)
    if own.warmup != result.warmup and (own.converged or own.reason != result.reason):
        estimate_metric(metric, dataclasses.replace(config, warmup=result.warmup), over_rows)
    return dataclasses.replace(seen[-1], estimate=result)
