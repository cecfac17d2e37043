"""Sample a simulation that advances in steps, save it with its monitor, and stop it."""

from __future__ import annotations

import abc
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .. import _arguments
from .._monitor import Monitor
from .._results import Estimates, Status
from ._progress import Progress, warn_unless_converged
from ._restart import Entry, RestartFiles

_SAMPLES_BETWEEN_RESTARTS = 100


class Sampler(abc.ABC):
    """Takes a sample at each multiple of `interval`, after the step at which it starts."""

    monitor: Monitor
    _how_to_load: str
    _writes = True  # under MPI, only one rank writes files and shows progress

    def __init__(
        self,
        names: Iterable[str],
        interval: int,
        restart: str | os.PathLike[str] | None,
        restart_interval: int | None,
        options: Mapping[str, Any],
    ) -> None:
        self.monitor = Monitor(list(names), **options)
        self._interval = _arguments.integer("interval", interval, least=1)
        self._files = None if restart is None else RestartFiles(restart)
        self._restart_interval = _SAMPLES_BETWEEN_RESTARTS * self._interval
        if restart_interval is not None:
            self._restart_interval = _arguments.integer(
                "restart_interval", restart_interval, least=1
            )
            if restart is None:
                raise ValueError("restart_interval needs restart, the file to write")
            if self._restart_interval % self._interval:
                raise ValueError(
                    f"restart_interval must be a multiple of interval ({self._interval}), "
                    f"got {restart_interval}"
                )
        self._sampled_at = 0

    @property
    def done(self) -> bool:
        """Whether the run has converged, reached `max_samples`, or met a NaN or an infinity."""
        return self.monitor.done

    def result(self) -> Estimates:
        """Return the estimates of a run that ends here. Unless it has converged, they say so."""
        return self.monitor._report(final=True).estimates

    def save(self) -> None:
        """Write the restart files now, as before a job's time runs out. Call it between steps."""
        if self._files is None:
            raise ValueError("there is nowhere to save: give restart")
        if self._is_due():
            raise ValueError("this step's sample is still to be taken: save between steps")
        self._save()

    @abc.abstractmethod
    def _step(self) -> int: ...

    @abc.abstractmethod
    def _advance(self, steps: int) -> None:
        """Run the simulator, which leads to a call of `_sample`."""

    @abc.abstractmethod
    def _restart_file(self) -> bytes:
        """Return the content of the simulator's own restart file."""

    @abc.abstractmethod
    def _fingerprint(self) -> str:
        """Identify the state, by something that a restart keeps exactly."""

    def _extra(self) -> str:
        return ""

    @abc.abstractmethod
    def _listen(self, wanted: bool) -> None:
        """Join those that the simulator calls as it runs, or leave them."""

    def _start(self) -> Entry | None:
        """Resume, if there is a restart, and return what was saved with it."""
        entry = None
        if self._files is not None:
            entry = self._files.find(self._fingerprint(), self._how_to_load)
            if entry is not None:
                self._files.restore(entry, self.monitor, self._interval, writes=self._writes)
        self._sampled_at = self._step() if entry is None else entry.step
        return entry

    def _steps_to_sample(self, step: int) -> int:
        return self._interval - step % self._interval

    def _is_due(self) -> bool:
        step = self._step()
        due = self._sampled_at + self._steps_to_sample(self._sampled_at)
        if not self._sampled_at <= step <= due:
            raise ValueError(
                f"the simulation is at step {step}, but the next sample was due at step {due}: "
                "samples would be lost or counted twice. Use a new adapter after a rewind or a gap."
            )
        return step == due

    def _sample(self, row: Iterable[Any]) -> None:
        was_done = self.done
        self.monitor.add(list(row))
        self._sampled_at = self._step()
        if self._sampled_at % self._restart_interval == 0 or (self.done and not was_done):
            self._save()

    def _save(self) -> None:
        if self._files is None or self._has_blown_up():
            return
        content = self._restart_file()
        checkpoint = self.monitor._stream.save()
        entry = Entry(self._fingerprint(), self._step(), self._interval, checkpoint, self._extra())
        if self._writes:
            self._files.write(content, entry)

    def _has_blown_up(self) -> bool:
        """The last good restart is then worth more than the present state."""
        return self.done and any(e.status == Status.INVALID_DATA for e in self.result().values())

    def _drive(self, progress: bool) -> Iterator[bool]:
        """Run until done, and yield after each sample."""
        bar = Progress(self.monitor, shown=progress and self._writes)
        why_it_ended = ""
        self._listen(True)
        try:
            while not self.done:
                step = self._step()
                steps = self._steps_to_sample(step)
                self._advance(steps)
                if self._step() < step + steps:
                    why_it_ended = f"The simulator ended the run at step {self._step()}."
                    self._save()
                    break
                bar.update()
                yield self.monitor.converged
        finally:
            bar.close()
        # A later stage, as at another temperature, must reach neither this monitor nor its files.
        self._listen(False)
        if self._writes:
            warn_unless_converged(self.monitor._report(final=True), why_it_ended)

    def _run(self, progress: bool) -> Estimates:
        for _ in self._drive(progress):
            pass
        return self.result()
