"""The checks behind the result for a file's metric."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

from .. import _common_warmup
from .._config import Config
from .._diagnose import Check, Diagnosis, diagnosis_of
from .._results import Estimate, FileEstimate, Status
from .estimate import Subject, estimate_metric, estimate_metrics, estimate_subject
from .metric import Metric


def explained(
    subjects: Sequence[Subject],
    config: Config,
    *,
    common: bool,
    own_options: Mapping[str, Config] | None = None,
) -> list[tuple[FileEstimate, Diagnosis]]:
    """Do as `estimate_metrics`, and give each result its checks.

    Only a plain mean has any: the checks of its columns say nothing of another quantity.
    """
    passes: dict[int, list[Diagnosis]] = {id(subject): [] for subject in subjects}

    def estimator(subject: Subject, options: Config) -> Estimate:
        if not (isinstance(subject, Metric) and subject.is_plain):
            return estimate_subject(subject, options)
        passes[id(subject)].append(found := _diagnosed(subject, options))
        return found.estimate

    results = estimate_metrics(
        subjects, config, common=common, own_options=own_options, estimator=estimator
    )
    return [
        (result, _deciding(result, passes[id(subject)]))
        for subject, result in zip(subjects, results, strict=True)
    ]


def _diagnosed(metric: Metric, config: Config) -> Diagnosis:
    seen: list[Diagnosis] = []

    def over_rows(runs: list[Any], options: Config) -> Estimate:
        seen.append(diagnosis_of(runs, options))
        return seen[-1].estimate

    estimate = estimate_metric(metric, config, over_rows)
    return dataclasses.replace(seen[-1], estimate=estimate)


def _deciding(result: Estimate, passes: list[Diagnosis]) -> Diagnosis:
    """Of the checks with its own cut and with a common one, keep those that gave the result."""
    if not passes:
        return Diagnosis(result, (), math.nan)
    own, cut = passes[0], passes[-1]
    if cut is own or own.estimate.status == Status.INVALID_DATA:
        return dataclasses.replace(own, estimate=result)
    checks = own.checks if _common_warmup.overrules(own.estimate, cut.estimate) else cut.checks
    if cut.estimate.status == Status.CONSTANT and not (checks or result.converged):
        meaning = "the distinct values after the common warm-up"
        checks = (Check("variation", meaning, 1.0, 2.0, True, False),)
    return Diagnosis(result, checks, cut.r_hat)
