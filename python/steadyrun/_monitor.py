"""Follow the metrics of a running simulation, and say when it can stop."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Set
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
    Tolerance,
    resolve_for_table,
    resolve_tolerances,
)
from ._inputs import lazy, units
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
        rtol: The wanted half-width, as a share of the mean's size: one number, or a mapping by
            name. The default holds for the metrics that are given no tolerance. With None and no
            `atol`, steadiness alone decides.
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
        names = _checked_names(names)
        stream = _core.monitor.Monitor(
            resolve_tolerances(config, names, rtol, atol),
            dataclasses.replace(config, rtol=None, atol=None),
            _limit(max_samples),
            _arguments.integer("min_samples", min_samples),
        )
        for position in _positions_of(must_vary, names):
            stream.set_must_vary(position)
        self._attach(stream)

    def _attach(self, stream: _core.monitor.Monitor) -> None:
        try:
            self._names = tuple(name.decode() for name in stream.names())
        except UnicodeDecodeError as error:
            raise ValueError(f"a metric's name is not UTF-8: {error.object!r:.60}") from None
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
        return pooled_report(comm, "Monitor.result", lambda: self).estimates

    def can_stop(self, *, comm: Any) -> bool:
        """Collective: apply the stopping rule to the pooled ranks, and give all the same answer.

        It is also True once any rank has reached `max_samples`, or met a NaN or an infinity.
        """
        return pooled_report(comm, "Monitor.can_stop", lambda: self).done

    def _report(self, *, final: bool = False) -> Report:
        """With `final`, the run has been given up, and is judged as at `max_samples`."""
        return self._report_from(self._stream.report(final))

    def _report_from(self, fields: tuple[Any, ...]) -> Report:
        estimates = dict(zip(self._names, map(estimate_from, fields[0]), strict=True))
        return Report(Estimates(estimates), *fields[1:])

    def __repr__(self) -> str:
        metrics = f"{len(self._names)} metric{'' if len(self._names) == 1 else 's'}"
        return f"<Monitor of {metrics}, {self.samples} samples. {self.reason}>"


def pooled_report(comm: Any, caller: str, own: Callable[[], Monitor]) -> Report:
    """Pool the monitors that `own` returns on each rank. If it raises on one, all ranks raise."""
    held = []

    def prepare() -> tuple[_mpi.Arguments, bytes]:
        held.append(monitor := own())
        arguments = {"the function": caller, "names": monitor.names}
        arguments |= units.agreement(monitor._units)
        return arguments | {"max_samples": monitor.max_samples}, monitor._stream.save()

    def finish(checkpoints: list[bytes]) -> tuple[Any, ...]:
        return _core.monitor.pool(checkpoints, held[0]._threads)

    fields = _mpi.gather_and_share(comm, prepare, finish)
    return held[0]._report_from(fields)


def _limit(max_samples: int | None) -> int | None:
    return None if max_samples is None else _arguments.integer("max_samples", max_samples, least=1)


def _positions_of(must_vary: object, names: list[str]) -> Iterable[int]:
    if isinstance(must_vary, (bool, np.bool_)):
        return range(len(names) if must_vary else 0)
    if not isinstance(must_vary, Iterable) or isinstance(must_vary, Mapping):
        raise TypeError(f"must_vary must be True, False or metrics' names, got {must_vary!r:.60}")
    positions = {name: i for i, name in enumerate(names)}
    wanted = [must_vary] if isinstance(must_vary, str) else list(must_vary)
    for name in wanted:
        if not isinstance(name, str) or name not in positions:
            raise ValueError(f"must_vary names {name!r:.60}, which is not a metric")
    return [positions[name] for name in wanted]


def _checked_names(names: Iterable[str] | str) -> list[str]:
    if isinstance(names, str):
        names = [names]
    # A set has no order for a row to follow, but a dict's keys have.
    if not isinstance(names, Iterable) or (
        isinstance(names, Set) and not hasattr(names, "mapping")
    ):
        raise TypeError(f"names must be a sequence of strings, got {names!r:.60}")
    checked = [_arguments.text("a metric's name", name) for name in names]
    for name in checked:
        name.encode()  # raises for a lone surrogate
    return checked
