"""The evidence behind a verdict."""

from __future__ import annotations

import dataclasses
from typing import Any

from . import _coerce, _core
from ._config import (
    DEFAULT_CONFIDENCE,
    DEFAULT_NAN_POLICY,
    Config,
    NanPolicy,
    Warmup,
    resolve_for_table,
)
from ._inputs import lazy, summaries
from ._inputs import runs as _runs
from ._inputs.dimensions import DEFAULT_AXIS, Axis
from ._replications import loaded_runs
from ._results import Estimate, Record, estimate_from, json_value


@dataclasses.dataclass(frozen=True)
class Check(Record):
    """One test behind a verdict.

    Attributes:
        name: A fixed identifier, such as ``"trend"``.
        meaning: What the statistic is, in words.
        statistic: What was measured.
        threshold: What it is held against.
        at_least: True if the statistic should reach the threshold, False if it should stay under.
        passed: The outcome.

    >>> import steadyrun as sr
    >>> check = sr.diagnose(sr.processes.white(5000), atol=0.001).checks[-1]
    >>> check.name, check.threshold, check.passed
    ('precision', 0.001, False)
    """

    name: str
    meaning: str
    statistic: float
    threshold: float
    at_least: bool
    passed: bool


@dataclasses.dataclass(frozen=True)
class Diagnosis:
    """An estimate with the evidence for its verdict. It prints as a table.

    Attributes:
        estimate: What `analyze` or `analyze_replications` gives.
        checks: In the order in which they are applied: the first that failed gave the status. There
            are none for constant or invalid data.
        r_hat: Split R-hat of the kept samples. It is for comparison, and decides nothing.

    >>> import steadyrun as sr
    >>> found = sr.diagnose([sr.processes.white(5000, seed) for seed in range(4)])
    >>> all(check.passed for check in found.checks), round(found.r_hat, 2)
    (True, 1.0)
    """

    estimate: Estimate
    checks: tuple[Check, ...]
    r_hat: float

    def to_dict(self) -> dict[str, Any]:
        """Return the estimate's fields, then ``checks`` and ``r_hat``, as valid JSON."""
        checks = [check.to_dict() for check in self.checks]
        return self.estimate.to_dict() | {"checks": checks, "r_hat": json_value(self.r_hat)}

    def __str__(self) -> str:
        from ._show import checks

        return checks.checks_text(self)

    def _repr_html_(self) -> str:
        from ._show import checks

        return checks.checks_html(self)


def diagnose(
    x: Any,
    *,
    axis: Axis = DEFAULT_AXIS,
    confidence: float = DEFAULT_CONFIDENCE,
    warmup: Warmup = None,
    rtol: float | None = None,
    atol: float | None = None,
    nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
    threads: int | None = None,
    config: Config | None = None,
) -> Any:
    """Return a `Diagnosis`: each check of the default method, its threshold and its outcome.

    `x` is one series, or replications as `analyze_replications` takes them. A `Dataset` gives a
    dict with a `Diagnosis` for each metric.

    >>> import numpy as np
    >>> x = np.random.default_rng(1).normal(size=5000) + np.linspace(0, 1, 5000)
    >>> next(check.name for check in diagnose(x).checks if not check.passed)
    'trend'
    """
    config, common = resolve_for_table(
        config,
        confidence=confidence,
        warmup=warmup,
        rtol=rtol,
        atol=atol,
        nan_policy=nan_policy,
        threads=threads,
    )
    if (metrics := _coerce.metrics_of(x, axis)) is None:
        inputs = _runs.split(x, axis, or_one=True, lazily=True).inputs
        if not any(map(lazy.is_lazy, inputs)):
            return diagnosis_of(*loaded_runs(inputs, config))
        diagnosis_of([], config)  # refuses a published method, before anything is read
        packed = summaries.packed_runs(inputs, config)
        return _from_fields(*_core.analysis.diagnose_packed(packed, config))

    from ._series.explain import explained

    return {result.column: found for result, found in explained(metrics, config, common=common)}


def diagnosis_of(runs: list[_coerce.Series], config: Config) -> Diagnosis:
    return _from_fields(*_core.analysis.diagnose(runs, config))


def _from_fields(fields: tuple[Any, ...], checks: list[tuple[Any, ...]], r_hat: float) -> Diagnosis:
    return Diagnosis(estimate_from(fields), tuple(Check(*check) for check in checks), r_hat)
