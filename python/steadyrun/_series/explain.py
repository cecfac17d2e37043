"""The checks behind the result for a file's metric."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

from .. import _common_warmup
from .._config import Config
from .._diagnose import Check, Diagnosis, diagnosis_of
from .._results import Estimate, Status
from .estimate import Subject, estimate_metric
from .metric import Metric


def explained(
    subjects: Sequence[Subject],
    results: Sequence[Estimate],
    config: Config,
    *,
    common: bool,
    own_options: Mapping[str, Config] | None = None,
) -> list[Diagnosis]:
    """Return each result with its checks. Of a `common` warm-up, those that decided.

    Only a plain mean has any: the checks of its columns say nothing of another quantity.
    """
    common = common and len(subjects) > 1
    return [
        _explained(subject, result, (own_options or {}).get(subject.name, config), common)
        if isinstance(subject, Metric) and subject.is_plain
        else Diagnosis(result, (), math.nan)
        for subject, result in zip(subjects, results, strict=True)
    ]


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
    return Diagnosis(result, checks, found.r_hat)
