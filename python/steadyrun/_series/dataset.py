"""`Dataset`: the series of a simulation, ready to be analysed."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .. import _arguments
from .._messages import Note, counted, listing
from .._results import Estimate
from .metric import Clock, Metric, Run, Weights, same, share_rows

_FACTS = ("source", "format", "rows", "skipped", "notes")


class Dataset(Mapping[str, Any]):
    r"""The metrics that `load` found, by name. Pass it to `analyze_many`.

    Each value is a float64 array, with NaN for a missing cell; of replications, a list of such
    arrays. An array alone knows nothing of missing cells, weights or periods.

    Attributes:
        source: The name of the file, or of each file.
        format: The format that it was read as.
        rows: How many of its rows `load` kept, over all runs and groups.
        skipped: Why each other column is no metric: ``"step"``, ``"time"``, ``"text"``,
            ``"empty"``, ``"bookkeeping"`` or ``"weights"``.
        notes: What was done to the file, or is odd about it. Each is a `str` with a ``code``.

    >>> import io, steadyrun as sr
    >>> run = sr.load(io.StringIO("time (s),wait\n0,0.5\n2,0.75\n4,1.5\n"))
    >>> list(run), run.time.tolist(), run.time_unit
    (['wait'], [0.0, 2.0, 4.0], 's')
    """

    def __init__(
        self,
        _metrics: Sequence[Metric],
        *,
        source: str,
        format: str,
        rows: int,
        skipped: Mapping[str, str],
        notes: Sequence[Note],
    ) -> None:
        self._metrics = {metric.name: metric for metric in _metrics}
        self.source = source
        self.format = format
        self.rows = rows
        self.skipped = dict(skipped)
        self.notes = tuple(notes)

    def __getitem__(self, name: str) -> Any:
        return _one_or_all([run.values for run in self._metric(name).runs])

    def __iter__(self) -> Iterator[str]:
        return iter(self._metrics)

    def __len__(self) -> int:
        return len(self._metrics)

    @property
    def runs(self) -> int:
        """The number of replications. Of metrics that differ in it, the largest."""
        return max(len(metric.runs) for metric in self._metrics.values())

    @property
    def times(self) -> dict[str, Any]:
        """The time or step of each sample, shaped like the values, for each metric that has one."""
        timed = (metric for metric in self._metrics.values() if metric.clock)
        return {metric.name: _one_or_all([run.times for run in metric.runs]) for metric in timed}

    @property
    def time(self) -> Any:
        """The `times` that all metrics share; None if there is no clock, or each has its own."""
        first = next(iter(self._metrics.values()))
        is_shared = first.clock is not None and share_rows(list(self._metrics.values()))
        return _one_or_all([run.times for run in first.runs]) if is_shared else None

    @property
    def time_column(self) -> str | None:
        """The name of the clock, if all metrics go by the same one."""
        return _shared({m.clock and m.clock.name for m in self._metrics.values()})

    @property
    def time_unit(self) -> str | None:
        """The clock's unit, such as ``"ps"`` or ``"steps"``, if the file tells."""
        return _shared({m.clock and m.clock.unit for m in self._metrics.values()})

    @property
    def periods(self) -> dict[str, float]:
        """The period of each metric that wraps around."""
        return {name: m.period for name, m in self._metrics.items() if m.period is not None}

    @property
    def weights(self) -> dict[str, str]:
        """The name of the column that weights its rows, for each metric that has one."""
        return {name: m.weights.column.name for name, m in self._metrics.items() if m.weights}

    @property
    def missing(self) -> dict[str, int]:
        """The number of missing cells, for each metric that has some."""
        return {name: metric.missing for name, metric in self._metrics.items() if metric.missing}

    def after(self, warmup: int | Mapping[str, Estimate]) -> Dataset:
        """Return what follows the warm-up: a number of rows, or the results of `analyze_many`."""
        if isinstance(warmup, Mapping):
            if absent := [name for name in self if name not in warmup]:
                raise ValueError(f"warmup has no result for {listing(map(repr, absent))}")
            cuts = {name: warmup[name].warmup for name in self}
        else:
            cuts = dict.fromkeys(self, _arguments.integer("warmup", warmup))
        metrics = [metric.after(cuts[name]) for name, metric in self._metrics.items()]
        return Dataset(metrics, **self._facts())

    def __eq__(self, other: object) -> bool:
        """Compare the names, their order, values, times, weights and periods. NaN equals NaN."""
        if not isinstance(other, Dataset):
            return NotImplemented
        return list(self) == list(other) and all(
            map(_are_equal, self._metrics.values(), other._metrics.values())
        )

    def __repr__(self) -> str:
        runs = f" in {self.runs} runs" if self.runs > 1 else ""
        size = f"{counted(self.rows, 'row')}{runs}"
        return f"<Dataset {self.source!r} ({self.format}), {size}: {self._names()}>"

    def __str__(self) -> str:
        from .._show.tables import printable

        notes = (n if n.source in (None, self.source) else f"{n.source}: {n}" for n in self.notes)
        return "\n".join([repr(self), *(f"note: {printable(note)}" for note in notes)])

    # Plain values, so that a stored pickle names no class that may move.
    def __getstate__(self) -> dict[str, Any]:
        return self._facts() | {"metrics": [_stored(metric) for metric in self._metrics.values()]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: state[name] for name in _FACTS})
        self._metrics = {stored["name"]: _restored(stored) for stored in state["metrics"]}

    def _facts(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _FACTS}

    def _metric(self, name: Any) -> Metric:
        if name not in self._metrics:
            raise KeyError(f"no metric {name!r} in {self.source}; it has {self._names()}")
        return self._metrics[name]

    def _names(self) -> str:
        return listing(map(repr, self), most=8)


def _shared(values: set[Any]) -> str | None:
    return values.pop() if len(values) == 1 else None


def _one_or_all(runs: list[Any]) -> Any:
    return runs[0] if len(runs) == 1 else runs


def _are_equal(a: Metric, b: Metric) -> bool:
    if (a.is_time_weighted, a.period, len(a.runs)) != (b.is_time_weighted, b.period, len(b.runs)):
        return False
    if a.weights and b.weights:
        are_weighted_alike = _are_equal(a.weights.column, b.weights.column)
    else:
        are_weighted_alike = a.weights is b.weights
    return (
        are_weighted_alike
        and same(a.ends, b.ends)
        and all(map(same, itertools.chain(*a.runs), itertools.chain(*b.runs)))
    )


def _stored(metric: Metric) -> dict[str, Any]:
    weights = metric.weights
    return metric._asdict() | {
        "runs": [tuple(run) for run in metric.runs],
        "clock": tuple(metric.clock or ()),
        "weights": weights and (_stored(weights.column), weights.is_declared),
    }


def _restored(stored: dict[str, Any]) -> Metric:
    clock, weights = stored["clock"], stored.get("weights")
    objects: dict[str, Any] = {
        "runs": [Run(*run) for run in stored["runs"]],
        "clock": Clock(*clock) if clock else None,
        "weights": weights and Weights(_restored(weights[0]), weights[1]),
    }
    return Metric(**stored | objects)
