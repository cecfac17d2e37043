"""What an analysis returns."""

from __future__ import annotations

import abc
import dataclasses
import enum
import math
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from . import _core


class Status(enum.StrEnum):
    """The verdict on a series. Each member equals its name in lower case, as a string.

    The members are ``OK``, ``CONSTANT``, ``IMPRECISE``, ``TOO_SHORT``, ``NOT_STEADY`` and
    ``INVALID_DATA``.

    >>> Status.OK == "ok"
    True
    """

    OK = "ok"
    CONSTANT = "constant"
    IMPRECISE = "imprecise"
    TOO_SHORT = "too_short"
    NOT_STEADY = "not_steady"
    INVALID_DATA = "invalid_data"


def json_value(value: Any) -> Any:
    """Return `value` as JSON can hold it: NaN and infinity become None."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, tuple):
        return [json_value(item) for item in value]
    return value.value if isinstance(value, Status) else value


class Record:
    """A frozen dataclass that converts to JSON."""

    def to_dict(self) -> dict[str, Any]:
        """Return the fields by name, as valid JSON: NaN and infinity become None."""
        return {name: json_value(value) for name, value in vars(self).items()}


class _OnClock:
    """What a result for a `Dataset` has as fields, and any other has blank."""

    kept_from: float = math.nan
    time_column: str | None = None
    time_unit: str | None = None


@dataclasses.dataclass(frozen=True)
class Estimate(Record, _OnClock):
    """A steady-state mean, its error bar and the verdict. Counts are in samples of the input.

    Attributes:
        mean: The mean after the warm-up, or whatever `value` was asked for in its place.
        ci: The confidence interval (low, high). It need not be symmetric about the mean.
        half_width: Half the interval's width.
        relative_precision: `half_width` over the mean's size.
        standard_error: The mean's standard error, autocorrelation included.
        std: The standard deviation of the samples after the warm-up.
        warmup: How many samples were dropped: ``x[warmup:]`` is the steady part.
        samples: The input's length, warm-up included.
        effective_samples: How many independent samples the steady part is worth.
        statistical_inefficiency: g = 1 + 2 sum(rho), the samples for each independent one.
        confidence: The interval's nominal coverage.
        method: The method that was used.
        status: The verdict.
        reason: What was seen, and what to do.
        converged: True for ``ok`` and ``constant`` alone.
        required_samples: The total run length needed, warm-up included, if more is needed.
        first_invalid: The index of the first NaN or infinity, if there is one.
        kept_from: For a `Dataset`, the file's time or step at the first kept sample; else NaN.
        time_column: The column that `kept_from` was read from, if any.
        time_unit: Its unit, if the file tells.

    >>> import steadyrun as sr
    >>> estimate = sr.analyze(sr.processes.mm1(200_000, seed=1))
    >>> estimate.converged, estimate.ci[0] < 9 < estimate.ci[1]
    (True, True)
    """

    mean: float
    ci: tuple[float, float]
    half_width: float
    relative_precision: float
    standard_error: float
    std: float
    warmup: int
    samples: int
    effective_samples: float
    statistical_inefficiency: float
    confidence: float
    method: str
    status: Status
    reason: str
    converged: bool
    required_samples: int | None
    first_invalid: int | None

    @property
    def value(self) -> float:
        """The number that was asked for, such as a ratio or a quantile. `mean` is the same."""
        return self.mean

    def __str__(self) -> str:
        from ._show import estimates

        return estimates.estimate_text(self)

    def _repr_html_(self) -> str:
        from ._show import estimates

        return estimates.estimate_html(self)


_ESTIMATE_FIELDS = tuple(field.name for field in dataclasses.fields(Estimate))
_STATUSES = {status.value: status for status in Status}


def estimate_from(fields: tuple[Any, ...]) -> Estimate:
    """Build an Estimate from the core's tuple."""
    return _core.analysis.make_estimate(Estimate, _ESTIMATE_FIELDS, _STATUSES, fields)


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False)
class FileEstimate(Estimate):
    """An `Estimate` that knows where it is from. It equals a plain one with the same numbers."""

    file: str
    column: str
    runs: int
    missing: int
    kept_from: float = math.nan
    time_column: str | None = None
    time_unit: str | None = None
    # How far into the run the cut is, for telling which of some groups settles last.
    _place: float = dataclasses.field(default=math.nan, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the record that the command prints as JSON."""
        record = {"file": self.file, "column": self.column} | super().to_dict()
        record.pop("_place", None)
        return record | {"value": record["mean"]}

    def __eq__(self, other: object) -> bool:
        return _numbers(self) == _numbers(other) if isinstance(other, Estimate) else NotImplemented

    def __hash__(self) -> int:
        return hash(_numbers(self))


def _numbers(estimate: Estimate) -> tuple[Any, ...]:
    return tuple(getattr(estimate, name) for name in _ESTIMATE_FIELDS)


def in_file(
    estimate: Estimate,
    *,
    file: str,
    column: str,
    runs: int,
    missing: int,
    kept_from: float,
    clock: tuple[str, str | None] | None,
) -> FileEstimate:
    """Add to an estimate where it is from. `clock` is the time column's name and unit.

    Without one, `kept_from` is a place among the run's rows, or NaN.
    """
    time_column, time_unit = clock or (None, None)
    return FileEstimate(
        **vars(estimate),
        file=file,
        column=column,
        runs=runs,
        missing=missing,
        kept_from=kept_from if clock else math.nan,
        _place=kept_from,
        time_column=time_column,
        time_unit=time_unit,
    )


Value = TypeVar("Value", bound=Record)


class Results(Mapping[Any, Value]):
    """A read-only mapping of results, which converts to JSON."""

    # A subclass keeps them under the attribute that its stored pickles name.
    @property
    @abc.abstractmethod
    def _by_name(self) -> Mapping[Any, Value]: ...

    def __getitem__(self, name: Any) -> Value:
        return self._by_name[name]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """Return each value's `to_dict` under its key as a string."""
        return {str(name): value.to_dict() for name, value in self.items()}


class Estimates(Results[Estimate]):
    """A read-only mapping of metric name to `Estimate`, which prints as a table.

    >>> import steadyrun as sr
    >>> results = sr.analyze_many({"noise": sr.processes.white(5000), "volume": [8.0] * 5000})
    >>> [name for name, estimate in results.items() if estimate.status == "constant"]
    ['volume']
    """

    def __init__(self, estimates: Mapping[Any, Estimate]) -> None:
        self._estimates: dict[Any, Estimate] = dict(estimates)

    @property
    def _by_name(self) -> Mapping[Any, Estimate]:
        return self._estimates

    def __repr__(self) -> str:
        from ._show import estimates

        return estimates.estimates_text(self)

    def _repr_html_(self) -> str:
        from ._show import estimates

        return estimates.estimates_html(self)


@dataclasses.dataclass(frozen=True)
class MSERResult(Record):
    """Where the marginal standard error rule cuts a series.

    Attributes:
        truncation_point: How many samples to drop.
        mser_value: The statistic at that cut, in the data's unit to the power of the exponent.
        mean: The mean of the kept batches.
        converged: False if the cut came too late to be trusted, or the data are unusable.
        reason: What was seen, and what to do.
        total_samples: The input's length.
        batch_count: How many whole batches it holds.
        batch_size: Samples in a batch.

    >>> import steadyrun as sr
    >>> cut = sr.mser([9.0] * 10 + [0.0, 1.0] * 45, batch_size=2)
    >>> cut.truncation_point, cut.mean
    (10, 0.5)
    """

    truncation_point: int
    mser_value: float
    mean: float
    converged: bool
    reason: str
    total_samples: int
    batch_count: int
    batch_size: int

    def __str__(self) -> str:
        from ._show import estimates

        return estimates.mser_text(self)

    def _repr_html_(self) -> str:
        from ._show import estimates

        return estimates.mser_html(self)
