"""A simulator's restart file and a monitor's checkpoint, kept in step whenever the job dies.

Two files cannot be replaced at once. So a ledger is written first, which holds the monitor for both
the old restart and the new one, each under a fingerprint of the simulation's state.
"""

from __future__ import annotations

import base64
import copy
import hashlib
import json
import os
from typing import Any, NamedTuple

import numpy as np

from .._checkpoint import write_atomically
from .._monitor import Monitor

_VERSION = 1


class Entry(NamedTuple):
    """What goes with one restart file."""

    fingerprint: str
    step: int
    interval: int
    checkpoint: bytes
    extra: str  # what the simulator's own file leaves out


def fingerprint(*arrays: Any) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array, dtype="<f8").tobytes())
    return digest.hexdigest()


class RestartFiles:
    """`path` is the simulator's file. The checkpoint and the ledger lie beside it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fsdecode(path)
        self._checkpoint = self.path + ".ckpt"
        self._ledger = self.path + ".json"
        self._latest: list[Entry] = []
        folder, name = os.path.split(self.path)
        # Found now, and not after the first hours of simulation.
        if not name or os.path.isdir(self.path):
            raise ValueError(f"restart must name a file, got {self.path!r}")
        if not os.path.isdir(folder or ".") or not os.access(folder or ".", os.W_OK):
            raise ValueError(f"restart must be in a writable folder, got {self.path!r}")

    def find(self, state: str, how_to_load: str) -> Entry | None:
        """Return the entry for the state that the simulation is in, or None for a new run."""
        entries = self._read_ledger()
        for entry in reversed(entries):
            if entry.fingerprint == state:
                self._latest = [entry]
                return entry
        present = [path for path in (self.path, self._checkpoint) if os.path.exists(path)]
        if not present:
            return None
        if not entries:
            raise ValueError(
                f"{present[0]!r} exists without {self._ledger!r}, which says what samples go with "
                "it. Put that back to resume, or give restart another name to start a new run."
            )
        raise ValueError(
            f"the simulation is not in the state that {self._checkpoint!r} was saved with, at step "
            f"{entries[-1].step}. To resume, {how_to_load}. To start a new run, give restart "
            "another name."
        )

    def restore(self, entry: Entry, monitor: Monitor, interval: int, *, writes: bool) -> None:
        """Give a new monitor the entry's samples. It keeps its own `max_samples`."""
        refusal = f"cannot resume from {self._ledger!r}"
        if entry.interval != interval:
            raise ValueError(f"{refusal}: its interval is {entry.interval}, got {interval}")
        saved = copy.copy(monitor)
        try:
            saved._restore(entry.checkpoint)
            saved.max_samples = monitor.max_samples
        except ValueError as error:
            raise ValueError(f"{refusal}: {error}") from None
        try:
            Monitor.pool([saved, monitor])
        except ValueError as error:
            raise ValueError(f"{refusal} (monitor 0) with these options (1): {error}") from None
        monitor._restore(saved._stream.save())
        if writes:  # the last job may have died just before it wrote this
            monitor.save(self._checkpoint)

    def write(self, restart: bytes, entry: Entry) -> None:
        entries = [
            e._asdict() | {"checkpoint": base64.b64encode(e.checkpoint).decode()}
            for e in [*self._latest, entry]
        ]
        ledger = {"steadyrun_restart": _VERSION, "entries": entries}
        write_atomically(self._ledger, json.dumps(ledger, indent=1).encode())
        write_atomically(self.path, restart)
        self._latest = [entry]
        write_atomically(self._checkpoint, entry.checkpoint)

    def _read_ledger(self) -> list[Entry]:
        try:
            with open(self._ledger, "rb") as file:
                ledger = json.load(file)
            if ledger["steadyrun_restart"] != _VERSION:
                raise ValueError(f"its version is {ledger['steadyrun_restart']!r:.20}")
            return [
                Entry(**e | {"checkpoint": base64.b64decode(e["checkpoint"])})
                for e in ledger["entries"]
            ]
        except FileNotFoundError:
            return []
        except (ValueError, KeyError, TypeError) as error:
            raise ValueError(
                f"{self._ledger!r} is damaged, or is not from this adapter: {error!r:.100}"
            ) from None
