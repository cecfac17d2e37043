"""Drive a simulation until its means are known well enough."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import _coerce, _mpi, _rows
from ._config import DEFAULT_CONFIDENCE, DEFAULT_RTOL, Config, Period, Tolerance
from ._inputs import dimensions, units
from ._monitor import Monitor, Report, report_of_ranks
from ._monitor_options import Derived, Weights, checked_expressions, columns_read, named_to_vary
from ._results import Estimates

_MOST_VALUES_A_STEP = 2**18  # 2 MiB
_SECONDS_A_STEP = 0.5  # with a progress bar


def run_until(
    step: Callable[[int], Any],
    *,
    derived: Derived = None,
    weights: Weights = None,
    period: Period = None,
    rtol: Tolerance = DEFAULT_RTOL,
    atol: Tolerance = None,
    confidence: float = DEFAULT_CONFIDENCE,
    max_samples: int | None = 100_000_000,
    min_samples: int = 0,
    must_vary: bool | Iterable[Any] = False,
    warmup: int | None = None,
    comm: Any = None,
    progress: bool = False,
    threads: int | None = None,
    config: Config | None = None,
) -> Any:
    """Call `step` until a `Monitor` with these options says that the run can stop.

    ``step(n)`` returns the next n samples. A 1-D series gives an `Estimate`. A mapping or data
    frame of columns gives `Estimates` under its keys, and a 2-D array under 0, 1, 2 and so on.
    A run that ends at `max_samples` or at a NaN says so in its status. With `derived` the result is
    always `Estimates`, and a 1-D series has the one name that the expressions read.

    Args:
        comm: An mpi4py communicator. The ranks run independent replications, which are pooled; all
            stop together and get the same result. The limits hold for each rank.
        progress: Show a bar with the time left on standard error, on rank 0.

    >>> import numpy as np
    >>> rng = np.random.default_rng(1)
    >>> estimate = run_until(lambda n: rng.exponential(3, n), rtol=0.01)
    >>> estimate.converged, round(estimate.mean, 1)
    (True, 3.0)
    """
    options = {
        "confidence": confidence,
        "max_samples": max_samples,
        "min_samples": min_samples,
        "warmup": warmup,
        "threads": threads,
        "config": config,
    }
    by_metric = {"rtol": rtol, "atol": atol, "weights": weights, "period": period}
    run = _Run(step, derived, by_metric, must_vary, options)
    ranks = 1 if comm is None else _size_of(comm)
    with _progress_bar(progress and (comm is None or comm.Get_rank() == 0)) as bar:
        while True:
            if comm is not None:
                report = report_of_ranks(comm, "run_until", lambda: run.advance(bar))
            elif run.advance(bar).done or bar is not None:
                report = run.monitor._report()
            else:
                continue
            if bar is not None:
                show_forecast(bar, report, run.monitor, ranks)
            if report.done:
                return run.named(report.estimates)


class _Run:
    """A simulation and its monitor, which is made when the first samples show the metrics."""

    monitor: Monitor

    def __init__(
        self,
        step: Callable[[int], Any],
        derived: Derived,
        by_metric: dict[str, Any],
        must_vary: bool | Iterable[Any],
        options: dict[str, Any],
    ) -> None:
        self._step = step
        self._derived = derived
        self._by_metric = by_metric
        self._must_vary = must_vary
        self._options = options
        self._keys: list[Any] | None = None  # None for a single series
        self._largest_step = 16  # until the width of a row and the time for one are known

    def advance(self, bar: Any) -> Monitor:
        """Run up to the next check, so that no sample is made in vain."""
        if not hasattr(self, "monitor"):
            self._start()
        target = self.monitor.next_check or 0
        while (wanted := min(target - self.monitor.samples, self._largest_step)) > 0:
            started, before = time.perf_counter(), self.monitor.samples
            done = self._take(self._step(wanted), wanted)
            self._largest_step = max(1, _MOST_VALUES_A_STEP // len(self.monitor.names))
            if bar is not None:
                rate = (self.monitor.samples - before) / (time.perf_counter() - started + 1e-9)
                self._largest_step = min(self._largest_step, 1 + int(rate * _SECONDS_A_STEP))
                bar.update(self.monitor.samples - bar.n)
            if done and not self.monitor.converged:
                break
        return self.monitor

    def _start(self) -> None:
        if not callable(self._step):
            raise TypeError(f"step must be callable, got {self._step!r:.60}")
        # Bad options must raise before the simulation has run.
        keys = named_to_vary(self._must_vary)
        self._must_vary = keys if isinstance(keys, bool) else [str(key) for key in keys]
        expressions = checked_expressions(self._derived)
        read = columns_read(expressions)
        named = dict.fromkeys(map(str, [*self._keys_in_options(), *read]))
        trial = self._monitor_of([key for key in named if key not in expressions] or ["value"])
        wanted = min(self._largest_step, trial.next_check or 1)
        first = _coerce.listed(self._step(wanted))
        if (columns := _coerce.named_columns(first)) is not None:
            self._keys = list(columns)
        else:
            shape = _shape(first)
            self._keys = list(range(shape[1])) if len(shape) == 2 else None
            self._keys = read[:1] if self._keys is None and read else self._keys
        self.monitor = self._monitor_of(["value"] if self._keys is None else self._keys)
        self._take(first, wanted)

    def _keys_in_options(self) -> list[Any]:
        keys = [key for t in self._by_metric.values() if isinstance(t, Mapping) for key in t]
        weights = self._by_metric["weights"]
        holders = weights.values() if isinstance(weights, Mapping) else [weights]
        awaited = [] if isinstance(self._must_vary, bool) else self._must_vary
        return [*keys, *awaited, *(key for key in holders if key is not None)]

    def _monitor_of(self, keys: list[Any]) -> Monitor:
        """A monitor's names are text, but the keys of a step's columns need not be."""
        options: dict[str, Any] = {
            option: {str(key): t[key] for key in t} if isinstance(t, Mapping) else t
            for option, t in self._by_metric.items()
        }
        if isinstance(weights := options["weights"], Mapping):
            options["weights"] = {name: _as_name(key) for name, key in weights.items()}
        else:
            options["weights"] = _as_name(weights)
        options |= self._options
        return Monitor(map(str, keys), derived=self._derived, must_vary=self._must_vary, **options)

    def _take(self, samples: Any, wanted: int) -> bool:
        before = self.monitor.samples
        if (columns := _coerce.named_columns(samples)) is not None:
            samples = {str(key): column for key, column in columns.items()}
        else:
            samples = _coerce.listed(samples)
        try:
            done = self.monitor.extend(samples)
        except (TypeError, ValueError):
            if columns is None:
                _shape(samples)  # its error names the step
            raise
        if self.monitor.samples == before:
            raise ValueError(f"step({wanted}) returned no samples, after {before} in all")
        return done

    def named(self, estimates: Estimates) -> Any:
        if self._keys is None:
            return estimates["value"]
        keys = [*self._keys, *(self._derived or ())]
        return Estimates(dict(zip(keys, estimates.values(), strict=True)))


def _as_name(key: Any) -> Any:
    return str(key) if isinstance(key, int) else key


def _shape(samples: Any) -> tuple[int, ...]:
    """Check what a step returned. The monitor gets it as it is, with its units and its index."""
    samples = dimensions.time_first(samples, dimensions.DEFAULT_AXIS, "step(n)")
    plain = units.strip(samples, "step(n)", _rows.numbers, axis=0)[0]
    shape: tuple[int, ...] = _rows.numbers(plain, "step(n)").shape
    if len(shape) not in (1, 2):
        raise ValueError(f"step(n) must return n samples or n rows, got shape {shape}")
    return shape


def _size_of(comm: Any) -> int:
    _mpi.check_comm(comm)
    return int(comm.Get_size())


def _progress_bar(shown: bool) -> contextlib.AbstractContextManager[Any]:
    if not shown:
        return contextlib.nullcontext()
    from tqdm.auto import tqdm

    return tqdm(unit=" samples", unit_scale=True, smoothing=0.1)


def show_forecast(bar: Any, report: Report, monitor: Monitor, ranks: int) -> None:
    """Move the bar's end to where the run is now expected to stop."""
    bar.total = monitor.max_samples
    if report.done:
        bar.total = monitor.samples
        bar.set_postfix_str("converged" if report.converged else "not converged", refresh=False)
    elif report.required_samples is not None:
        expected = max(report.required_samples // ranks, monitor.next_check or 0)
        bar.total = min(expected, monitor.max_samples or expected)
    bar.update(monitor.samples - bar.n)
