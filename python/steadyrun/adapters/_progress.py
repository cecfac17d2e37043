"""What the user is told of a run: a bar while it goes, and a warning if it falls short."""

from __future__ import annotations

import sys
from typing import Any

from .._inputs import caller
from .._monitor import Monitor, Report
from .._run_until import show_forecast

_SECONDS_BETWEEN_LOG_LINES = 30  # a batch job keeps every redrawn bar in its log


class Progress:
    """A bar that ends at the forecast length of the run, and says what holds the run up."""

    def __init__(self, monitor: Monitor, *, shown: bool) -> None:
        self._monitor = monitor
        self._next_check = monitor.next_check
        self._bar: Any = None
        if shown:
            from tqdm.auto import tqdm

            watched = "ipykernel" in sys.modules or (sys.stderr and sys.stderr.isatty())
            self._bar = tqdm(
                desc=", ".join(monitor.names[:1]) + (", ..." if len(monitor.names) > 1 else ""),
                initial=monitor.samples,
                unit=" samples",
                unit_scale=True,
                smoothing=0.1,
                miniters=1,
                mininterval=0.1 if watched else _SECONDS_BETWEEN_LOG_LINES,
            )

    def update(self) -> None:
        if self._bar is None:
            return
        monitor = self._monitor
        if self._next_check is not None and monitor.samples >= self._next_check:
            self._next_check = monitor.next_check
            report = monitor._report()
            self._bar.set_postfix_str(report.reason, refresh=False)
            show_forecast(self._bar, report, monitor, 1)
        self._bar.update(monitor.samples - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            show_forecast(self._bar, self._monitor._report(final=True), self._monitor, 1)
            self._bar.close()
            self._bar = None


def warn_unless_converged(report: Report, why_it_ended: str = "") -> None:
    if not report.converged:
        caller.warn(" ".join(filter(None, ["Not converged.", why_it_ended, report.reason])))
