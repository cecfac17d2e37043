"""Stop a SimPy model once its means are known well enough."""

from __future__ import annotations

import collections
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .. import _arguments
from .._monitor import Monitor
from .._results import Estimate, Estimates
from . import _hosts
from ._progress import Progress, warn_unless_converged

__all__ = ["Level", "Tally", "when_done"]

_DURATION = "duration"


class _Statistic:
    """A monitor in a SimPy environment."""

    monitor: Monitor

    def __init__(self, env: Any, names: Iterable[str] | str, options: Mapping[str, Any]) -> None:
        _hosts.require("env", env, "simpy", "Environment")
        self.monitor = Monitor(names, **options)
        self._env = env
        self._shown = list(self.monitor.metrics)
        self._endings: list[_Ending] = []
        self._may_stop = False  # as of the latest check
        self._examined_until = 0

    def result(self) -> Estimates:
        """Return the estimates of a run that ends here. Unless it has converged, they say so."""
        estimates = self.monitor._report(final=True).estimates
        return Estimates({name: estimates[name] for name in self._shown})

    def _add(self, row: Any) -> None:
        self._may_stop = self.monitor.add(row)
        for ending in self._endings:
            ending.notice(self)

    def _is_cut_off(self) -> bool:
        """Whether it has ended unconverged. That takes an analysis, so once a check must do."""
        if self.monitor.samples < self._examined_until:
            return False
        self._examined_until = self.monitor.next_check or 0
        return self.monitor.done and not self.monitor.converged


class Tally(_Statistic):
    """Observations that count once each, such as the customers' waits.

    Args:
        env: The `simpy.Environment`.
        names: What is observed, in the order of the values that `add` takes.
        options: Those of `Monitor`, such as `rtol`, `atol` and `max_samples`.

    Example::

        waits = Tally(env, "wait", rtol=0.05)
        waits.add(env.now - arrived)  # in a customer's process
    """

    def __init__(self, env: Any, names: Iterable[str] | str, **options: Any) -> None:
        super().__init__(env, names, options)

    def add(self, row: Any) -> None:
        """Take one observation: a number, or a sequence or a mapping if there are several names."""
        self._add(row)


class Level(_Statistic):
    """Values that count for as long as they hold, such as a queue's length.

    The functions are called whenever the clock is about to move, so the model need not report its
    changes. Each move of the clock is one sample, weighted by its duration.

    Args:
        env: The `simpy.Environment`, whose `step` method is wrapped.
        levels: Names, and the functions that return their present values.
        options: Those of `Monitor`, such as `rtol`, `atol` and `max_samples`.

    Example::

        queue = Level(env, {"queue": lambda: len(server.queue)}, rtol=0.05)
    """

    def __init__(self, env: Any, levels: Mapping[str, Callable[[], Any]], **options: Any) -> None:
        if not isinstance(levels, Mapping) or not levels or not all(map(callable, levels.values())):
            raise TypeError(f"levels must map names to functions, got {levels!r:.60}")
        if "weights" in options:
            raise TypeError("a Level takes no weights: it is weighted by time")
        if _DURATION in levels:
            raise ValueError(f"{_DURATION!r} names a Level's weights: give the level another name")
        super().__init__(env, [*levels, _DURATION], options | {"weights": _DURATION})
        self._shown.remove(_DURATION)
        self._readers = list(levels.values())
        self._held: list[Any] | None = None  # the values that the clock's move is yet to weight
        self._since = env.now
        self._next_event, env.step = env.step, self._step

    def result(self) -> Estimates:
        """Return the estimates of a run that ends here. Unless it has converged, they say so."""
        self._catch_up()  # a process that asks does so within the step that moved the clock
        return super().result()

    def _step(self) -> None:
        env = self._env
        if env.now < env.peek() < float("inf"):
            self._held, self._since = [read() for read in self._readers], env.now
        try:
            self._next_event()
        finally:  # SimPy ends a run by an exception
            self._catch_up()

    def _catch_up(self) -> None:
        if self._held is not None and self._env.now > self._since:
            held, self._held = self._held, None
            self._add([*held, self._env.now - self._since])


def when_done(
    *statistics: Tally | Level, max_time: float | None = None, progress: bool = True
) -> Any:
    """Return an event that fires when all of `statistics` have converged, with their `Estimates`.

    It also fires, with a warning, when one reaches `max_samples` or meets a NaN, or when the clock
    reaches `max_time`. Run until it, or let a process wait for it.

    Example::

        print(env.run(until=when_done(waits, queue, max_time=1e6)))
    """
    if not statistics or not all(isinstance(one, _Statistic) for one in statistics):
        raise TypeError(f"when_done takes one or more of Tally and Level, got {statistics!r:.60}")
    env = statistics[0]._env
    if any(one._env is not env for one in statistics):
        raise ValueError("the statistics must belong to one environment")
    names = collections.Counter(name for one in statistics for name in one._shown)
    for name, count in names.items():
        if count > 1:
            raise ValueError(f"metric names must differ, got {name!r} twice")
    if max_time is not None and not _arguments.real("max_time", max_time) > env.now:
        raise ValueError(f"max_time must be later than now ({env.now}), got {max_time}")
    ending = _Ending(env, statistics, progress)
    if max_time is not None:
        limit = env.timeout(max_time - env.now)
        limit.callbacks.append(lambda _: ending.fire(f"The clock reached max_time ({max_time})."))
    return ending.event


class _Ending:
    """Watches statistics, and fires an event once."""

    def __init__(self, env: Any, statistics: Iterable[_Statistic], progress: bool) -> None:
        self.event = env.event()
        self._bars = {one: Progress(one.monitor, shown=progress) for one in statistics}
        for one in self._bars:
            one._endings = [*one._endings, self]

    def notice(self, changed: _Statistic) -> None:
        self._bars[changed].update()
        if not changed._may_stop:
            return
        if changed._is_cut_off() or (
            all(one._may_stop for one in self._bars) and all(one.monitor.done for one in self._bars)
        ):
            self.fire()

    def fire(self, why: str = "") -> None:
        if self.event.triggered:
            return
        for one in self._bars:  # first, as a Level's result may take one more sample
            one._endings = [ending for ending in one._endings if ending is not self]
        estimates: dict[str, Estimate] = {}
        for one, bar in self._bars.items():
            estimates |= dict(one.result())
            bar.close()
        self.event.succeed(Estimates(estimates))
        for one in self._bars:
            warn_unless_converged(one.monitor._report(final=True), why)
