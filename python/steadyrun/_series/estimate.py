"""From metrics to results: missing cells, step functions and the cut on the file's clock."""

from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import _common_warmup, _core
from .._config import Config, fixed_warmup
from .._messages import counted
from .._results import Estimate, FileEstimate, Status, estimate_from, in_file
from .metric import Metric, share_rows

if TYPE_CHECKING:
    from .quantity import Quantity

Subject: TypeAlias = "Metric | Quantity"  # what one result is about
Analysis = Callable[[list[Any], Config], Estimate]


def estimate_metrics(
    subjects: Sequence[Subject],
    config: Config,
    *,
    common: bool = False,
    own_options: Mapping[str, Config] | None = None,
    estimator: Callable[[Subject, Config], Estimate] | None = None,
) -> list[FileEstimate]:
    """Estimate each subject. With `common`, all are cut where the last of them settles.

    Those that `own_options` names get these in place of `config`. An `estimator` takes the
    place of `estimate_subject`: it is called for a subject's own cut, and then for a common one.
    """
    configs = [(own_options or {}).get(subject.name, config) for subject in subjects]
    frames = [frame_of(subject) for subject in subjects]
    if estimator is None:
        estimates, estimator = _estimates(subjects, configs, config), estimate_subject
    else:
        estimates = list(map(estimator, subjects, configs))
    if common and len(subjects) > 1:
        cuts = _common_cuts(frames, estimates)
        estimates = [
            _common_warmup.judged(own, estimator(subject, dataclasses.replace(options, warmup=cut)))
            for subject, options, own, cut in zip(subjects, configs, estimates, cuts, strict=True)
        ]
    return [
        in_file(
            estimate,
            file=frame.source,
            column=frame.name,
            runs=len(frame.runs),
            missing=frame.missing + (frame.weights.column.missing if frame.weights else 0),
            kept_from=_kept_from(frame, estimate),
            clock=frame.clock,
        )
        for frame, estimate in zip(frames, estimates, strict=True)
    ]


def is_plain(subject: Subject) -> bool:
    return isinstance(subject, Metric) and subject.is_plain


def frame_of(subject: Subject) -> Metric:
    """Return a metric with the subject's name, rows and clock."""
    return subject if isinstance(subject, Metric) else subject.frame()


def _estimates(
    subjects: Sequence[Subject], configs: Sequence[Config], usual: Config
) -> list[Estimate]:
    """Plain series go to the core together, so that threads can share them."""
    plain = {
        i: metric.runs[0].values
        for i, metric in enumerate(subjects)
        if isinstance(metric, Metric)
        and metric.is_plain
        and len(metric.runs) == 1
        and configs[i] is usual
        and not (
            metric.missing
            or metric.shares_nans
            or metric.is_time_weighted
            or usual.nan_policy == "raise"
        )
    }
    fields = dict(zip(plain, _core.analysis.analyze_many(list(plain.values()), usual), strict=True))
    return [
        estimate_from(fields[i]) if i in plain else estimate_subject(subject, configs[i])
        for i, subject in enumerate(subjects)
    ]


def estimate_subject(subject: Subject, config: Config) -> Estimate:
    if isinstance(subject, Metric):
        if subject.is_plain:
            return estimate_metric(subject, config)
        if config.method != "auto":
            return _by_published_method(subject, config)
        from .quantity import mean_of

        subject = mean_of(subject)
    return _skipping_gaps(subject.frame(), subject.columns(), config, subject.estimate)


def _by_published_method(metric: Metric, config: Config) -> Estimate:
    """Give the plain mean, which is all that those methods know, and say so."""
    from .samples import check_unweighted

    check_unweighted(metric)
    plain = estimate_metric(metric, config)
    if plain.status in (Status.INVALID_DATA, Status.CONSTANT):
        return plain
    if metric.period is None:
        remark = f" Each row counts the same, since {config.method} takes no weights."
        return dataclasses.replace(plain, reason=plain.reason + remark)
    return dataclasses.replace(
        plain,
        status=Status.NOT_STEADY,
        converged=False,
        required_samples=None,
        reason=f"It is periodic, and the plain mean of {config.method} is wrong for values that "
        "wrap around: use the method auto, which gives the circular mean.",
    )


def _over_rows(runs: list[Any], config: Config) -> Estimate:
    if len(runs) == 1:
        return estimate_from(_core.analysis.analyze(runs[0], config))
    return estimate_from(_core.analysis.analyze_replications(runs, config))


def estimate_metric(metric: Metric, config: Config, over_rows: Analysis = _over_rows) -> Estimate:
    """The last call of `over_rows` is on the series that give the result."""

    def analysis(options: Config) -> Estimate:
        plain = over_rows([run.values for run in metric.runs], options)
        return _over_time(metric, plain, options, over_rows) if metric.is_time_weighted else plain

    return _skipping_gaps(metric, [metric], config, analysis)


def _skipping_gaps(
    frame: Metric, columns: Sequence[Metric], config: Config, analysis: Callable[[Config], Estimate]
) -> Estimate:
    """Skip the empty cells of the columns that are read, but not a NaN that was written."""
    has_gaps = any(column.missing or column.shares_nans for column in columns)
    nans = sum(column.written_nans() for column in columns) if has_gaps else 0
    if has_gaps and not nans:
        config = dataclasses.replace(config, nan_policy="omit")
    try:
        estimate = analysis(config)
    except ValueError as error:
        raise ValueError(f"{frame.source}, column '{frame.name}': {error}") from None
    if nans and estimate.first_invalid is not None and config.nan_policy != "omit":
        # The first NaN may be only an empty cell, so its index would mislead.
        reason = (
            f"Apart from its empty cells, it holds {counted(nans, 'NaN')}: check the simulation, "
            "or set the NaN policy to omit."
        )
        if any(column.shares_nans for column in columns):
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
