"""Follow the metrics of a running simulation, and say when it can stop."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _arguments, _coerce, _core, _mpi, _rows
from ._checkpoint import Resumable
from ._config import (
    DEFAULT_CONFIDENCE,
    DEFAULT_NAN_POLICY,
    DEFAULT_RTOL,
    Config,
    NanPolicy,
    Period,
    Tolerance,
    resolve_for_table,
)
from ._inputs import lazy, units
from ._messages import counted
from ._monitor_options import Derived, Weights, checked_metrics, positions_of
from ._results import Estimates, estimate_from


class Report(NamedTuple):
    """Where a run stands."""

    estimates: Estimates
    done: bool
    converged: bool
    required_samples: int | None
    reason: str


class Monitor(Resumable):
    """Follow named metrics in bounded memory, and say when the run can stop.

    `add` takes one row and `extend` many. They return True once the run has converged, has reached
    `max_samples`, or has met a NaN or an infinity. Every row is taken, also after that, and how
    rows are grouped changes nothing. A malformed row raises and changes nothing. OpenMM quantities
    are converted to the first unit that their metric was given in.

    Args:
        names: The metrics, in the order of a row's values.
        derived: More metrics, by name: expressions of the others, as in `analyze_derived`.
        weights: The one of `names` that holds the weights of all other metrics, such as the time
            for which a queue kept its length; or a mapping of metric to such a name.
        period: The period of metrics that are angles: one number, or a mapping by name.
        rtol: The wanted half-width, as a share of the mean's size: one number, or a mapping by
            name. The default holds for the metrics that are given no tolerance. With None and no
            `atol`, steadiness alone decides. A column that an expression reads gets no default,
            and weights get only what a mapping gives them. With no tolerance, these are reported
            but do not hold the run up.
        atol: The wanted half-width in the metric's unit, likewise. Meeting either is enough.
        confidence: The intervals' nominal coverage.
        max_samples: The run ends here, converged or not.
        min_samples: It does not converge before this. 0 means 1,024.
        must_vary: The metrics that cannot converge by never having moved, such as a rare tally, or
            True for all. Otherwise such a metric lets the run stop, and `reason` names it.
        warmup: Drop exactly this many rows instead of searching for the cut.
        nan_policy: ``"raise"`` refuses a row that holds a NaN or an infinity.
        threads: The most threads to use across the metrics; None leaves it to OpenMP.
        config: Options that are not given by keyword, and the tolerances of the metrics that a
            mapping leaves out.

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> monitor = Monitor(["energy", "force"], rtol=0.01, atol={"force": 0.05})
    >>> while not monitor.add([rng.normal(-20), rng.normal(0)]):
    ...     pass
    >>> monitor.converged, round(monitor.result()["energy"].mean)
    (True, -20)
    """

    _stream: _core.monitor.Monitor
    _threads = 0

    def __init__(
        self,
        names: Iterable[str] | str,
        *,
        derived: Derived = None,
        weights: Weights = None,
        period: Period = None,
        rtol: Tolerance = DEFAULT_RTOL,
        atol: Tolerance = None,
        confidence: float = DEFAULT_CONFIDENCE,
        max_samples: int | None = None,
        min_samples: int = 0,
        must_vary: bool | Iterable[str] = False,
        warmup: int | None = None,
        nan_policy: NanPolicy = DEFAULT_NAN_POLICY,
        threads: int | None = None,
        config: Config | None = None,
    ) -> None:
        config, common = resolve_for_table(
            config, confidence=confidence, warmup=warmup, nan_policy=nan_policy, threads=threads
        )
        if common:
            raise ValueError(
                "warmup='common' needs the whole run, which a Monitor does not keep: leave it out, "
                "or give a number of samples"
            )
        if config.threads is not None:
            self._threads = config.threads
        metrics = checked_metrics(names, derived, weights, period, config, rtol, atol)
        stream = _core.monitor.Monitor(
            metrics,
            dataclasses.replace(config, rtol=None, atol=None),
            _limit(max_samples),
            _arguments.integer("min_samples", min_samples),
        )
        for position in positions_of(must_vary, metrics):
            stream.set_must_vary(position)
        self._attach(stream)

    def _attach(self, stream: _core.monitor.Monitor) -> None:
        try:
            self._metric_names = tuple(name.decode() for name in stream.names())
        except UnicodeDecodeError as error:
            raise ValueError(f"a metric's name is not UTF-8: {error.object!r:.60}") from None
        self._names = self._metric_names[: stream.columns()]
        self._stream = stream
        _core.monitor.attach(self, stream, self._names)

    def _restore(self, checkpoint: bytes) -> None:
        self._attach(_core.monitor.Monitor.load(checkpoint, self._threads))

    def _add(self, row: Any) -> bool:
        if type(row) is np.ndarray and row.ndim == 1 and row.dtype.kind == "f":
            return self._stream.add(_coerce.as_floats(row))  # in a hot loop, and has no units
        ledger = units.Ledger(self)
        return ledger.enter(self._stream.add, _rows.one_row(row, self._names, ledger))

    def extend(self, rows: Any) -> bool:
        """Take all of `rows`, and return `done`.

        `rows` is an array of shape (n, metrics), a sequence of rows, or a mapping or data frame of
        columns. For one metric, a 1-D series will do. Lazy arrays are read a chunk at a time.
        """
        ledger = units.Ledger(self)
        return ledger.enter(self._extend, _rows.columns(rows, self._names, ledger))

    def _extend(self, columns: list[Any]) -> bool:
        if not any(isinstance(column, lazy.Column) for column in columns):
            return self._stream.extend(columns)
        self._attach(_rows.take_lazily(self._stream, columns, self._threads))
        return self.done

    @property
    def names(self) -> tuple[str, ...]:
        """The metrics, in the order of a row's values."""
        return self._names

    @property
    def metrics(self) -> tuple[str, ...]:
        """Those of `result`: the `names`, and then the derived ones."""
        return self._metric_names

    @property
    def converged(self) -> bool:
        """Whether the latest check passed, and the rows since then have not overturned it."""
        return self._stream.converged()

    @property
    def done(self) -> bool:
        """Whether the run has converged, reached `max_samples`, or met a NaN or an infinity."""
        return self._stream.done()

    @property
    def reason(self) -> str:
        """Why the run can stop, or what holds it up."""
        return self._report().reason

    @property
    def required_samples(self) -> int | None:
        """A forecast of the run's length at convergence; None if converged or if there is none."""
        return self._report().required_samples

    @property
    def next_check(self) -> int | None:
        """The value of `samples` at the next check; None from `max_samples` on."""
        return self._stream.next_check()

    @property
    def max_samples(self) -> int | None:
        """Where the run ends. Raise it to let a resumed run go on."""
        return self._stream.max_samples()

    @max_samples.setter
    def max_samples(self, limit: int | None) -> None:
        self._stream.set_max_samples(_limit(limit))

    def result(self, *, comm: Any = None) -> Estimates:
        """Return what `analyze` gives for each metric's samples so far.

        A status differs only where a metric holds the run up: at `max_samples` it becomes
        ``too_short``, as does one that must vary and has not. With an mpi4py communicator the call
        is collective, and every rank gets the ranks' monitors pooled as replications. No monitor
        is changed.
        """
        if comm is None:
            return self._report().estimates
        return report_of_ranks(comm, "Monitor.result", lambda: self).estimates

    def can_stop(self, *, comm: Any) -> bool:
        """Collective: apply the stopping rule to the pooled ranks, and give all the same answer.

        It is also True once any rank has reached `max_samples`, or met a NaN or an infinity.
        """
        return report_of_ranks(comm, "Monitor.can_stop", lambda: self).done

    @staticmethod
    def pool(monitors: Iterable[Monitor]) -> Estimates:
        """Pool the monitors of independent runs, as `analyze_replications` pools their samples.

        They need the same metrics and options, but for `max_samples`. None is changed.

        >>> import numpy as np
        >>> jobs = [Monitor("x") for _ in range(4)]
        >>> for seed, job in enumerate(jobs):
        ...     _ = job.extend(np.random.default_rng(seed).normal(3, size=5000))
        >>> estimate = Monitor.pool(jobs)["x"]
        >>> estimate.samples, round(estimate.mean, 1)
        (20000, 3.0)
        """
        return pooled(monitors).estimates

    def _report(self, *, final: bool = False) -> Report:
        """With `final`, the run has been given up, and is judged as at `max_samples`."""
        return self._report_from(self._stream.report(final))

    def _report_from(self, fields: tuple[Any, ...]) -> Report:
        estimates = dict(zip(self.metrics, map(estimate_from, fields[0]), strict=True))
        return Report(Estimates(estimates), *fields[1:])

    def __repr__(self) -> str:
        metrics = counted(len(self.metrics), "metric")
        return f"<Monitor of {metrics}, {self.samples} samples. {self.reason}>"


def pooled(monitors: Iterable[Monitor], final: bool = False) -> Report:
    """With `final`, the runs have been given up, and are judged as at `max_samples`."""
    if not isinstance(monitors, Iterable) or isinstance(monitors, str):
        raise TypeError(f"monitors must be a sequence of Monitors, got {monitors!r:.60}")
    monitors = list(monitors)
    known: dict[str, str] = {}
    for i, monitor in enumerate(monitors):
        if not isinstance(monitor, Monitor):
            raise TypeError(
                f"monitors must be Monitors, got {monitor!r:.60}: Monitor.load reads a checkpoint"
            )
        for subject, unit in units.agreement(monitor._units).items():
            if known.setdefault(subject, unit) != unit:
                raise ValueError(
                    f"pooled monitors must have the same units, but {subject} is {unit} in {i} "
                    f"and {known[subject]} before it"
                )
    checkpoints = [monitor._stream.save() for monitor in monitors]
    fields = _core.monitor.pool(checkpoints, monitors[0]._threads if monitors else 0, final)
    return monitors[0]._report_from(fields)


def report_of(monitors: Sequence[Monitor], *, final: bool = False) -> Report:
    """Pool several runs. One alone keeps the verdict of its own latest check."""
    return pooled(monitors, final) if len(monitors) > 1 else monitors[0]._report(final=final)


def report_of_ranks(comm: Any, caller: str, own: Callable[[], Monitor]) -> Report:
    """Pool the monitors that `own` returns on each rank. If it raises on one, all ranks raise."""
    held = []

    def prepare() -> tuple[_mpi.Arguments, bytes]:
        held.append(monitor := own())
        arguments = {"the function": caller, "names": monitor.names}
        return arguments | units.agreement(monitor._units), monitor._stream.save()

    def finish(checkpoints: list[bytes]) -> tuple[Any, ...]:
        return _core.monitor.pool(checkpoints, held[0]._threads, False)

    fields = _mpi.gather_and_share(comm, prepare, finish)
    return held[0]._report_from(fields)


def _limit(max_samples: int | None) -> int | None:
    return None if max_samples is None else _arguments.integer("max_samples", max_samples, least=1)
