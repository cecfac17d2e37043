"""Stop a run of the `lammps` Python module once its means are known well enough."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from .._results import Estimates
from . import _hosts
from ._restart import fingerprint
from ._sampler import Sampler

__all__ = ["run_until"]

_FAR_OFF = 2**52  # steps


def run_until(
    lmp: Any,
    metrics: _hosts.Metrics,
    *,
    interval: int,
    restart: str | os.PathLike[str] | None = None,
    restart_interval: int | None = None,
    progress: bool = True,
    **options: Any,
) -> Estimates:
    """Take the place of the ``run`` command, and go on until a `Monitor` is done.

    It warns unless the run converged, also when ``timer timeout`` or ``fix halt`` ends it. Under
    MPI every rank of `lmp` calls it, and all get the same result.

    Args:
        lmp: A `lammps.lammps` that is ready to run.
        metrics: Columns of the thermo output, as the log heads them: ``Temp``, ``Density``,
            ``c_msd[4]``. Or a mapping of your own names to these, or to functions of `lmp`.
        interval: Steps between samples.
        restart: Where to keep LAMMPS's restart file, with the monitor's checkpoint beside it. If
            it exists, set `lmp` up with ``read_restart``, and the run goes on from there.
        restart_interval: Steps between restarts. The default is 100 samples.
        progress: Show a bar on standard error.
        options: Those of `Monitor`, such as `rtol`, `atol` and `max_samples`.

    Example::

        print(run_until(lmp, "Temp", interval=10, rtol=0.02))
    """
    _hosts.require("lmp", lmp, "lammps", "lammps")
    run = _Run(lmp, _hosts.sources(metrics), interval, restart, restart_interval, options)
    return run._run(progress)


class _Run(Sampler):
    _how_to_load = "use read_restart on the restart file, and leave the velocities and step alone"

    def __init__(self, lmp: Any, sources: dict[str, str | _hosts.Reader], *settings: Any) -> None:
        super().__init__(sources, *settings)
        self._lmp = lmp
        self._sources = list(sources.values())
        self._writes = lmp.extract_setting("world_rank") == 0
        if self._files is not None and set(self._files.path) & set('*%"\n'):
            raise ValueError(
                f'restart must be one plain file name, without * % or ", got {self._files.path!r}'
            )
        self._start()
        self._set_up()
        # r-RESPA refuses to go on without a new setup.
        self._pre = "no" if lmp.extract_global("respa_levels") is None else "yes"
        self._has_time_limit = self._anywhere(lmp.get_thermo("timeremain") > 0)
        if (columns := lmp.last_thermo()) is not None:  # None if the timer has run out already
            _hosts.check_names(sources, columns, "a column of the thermo_style")

    def _set_up(self) -> None:
        # With `start` and `stop` the pieces are one run. Otherwise fix deform, for one, would take
        # the box back to its first shape with each piece.
        self._span = f"start {self._step()} stop {self._step() + _FAR_OFF}"
        self._lmp.command(f"run 0 {self._span} post no")

    def _listen(self, wanted: bool) -> None:
        """LAMMPS calls nothing: `_advance` takes the samples."""

    def _step(self) -> int:
        return int(self._lmp.extract_global("ntimestep"))

    def _anywhere(self, holds: bool) -> bool:
        """Agree with the other ranks. Without mpi4py to do that, the answer is no."""
        if self._lmp.extract_setting("world_size") == 1:
            return holds
        comm = self._lmp.get_mpi_comm()
        return comm is not None and bool(comm.allreduce(int(holds)))

    def _advance(self, steps: int) -> None:
        # LAMMPS itself looks at its timer only ten steps into a run.
        if self._has_time_limit and self._anywhere(self._lmp.get_thermo("timeremain") <= 0):
            self._lmp.force_timeout()
        self._lmp.command(f"run {steps} {self._span} pre {self._pre} post no")
        if self._is_due():
            thermo = self._lmp.last_thermo()
            self._sample(thermo[s] if isinstance(s, str) else s(self._lmp) for s in self._sources)

    def _save(self) -> None:
        super()._save()
        if self._files is not None and not self._has_blown_up():
            self._set_up()  # as a resumed run will, since write_restart moves atoms between ranks

    def _restart_file(self) -> bytes:
        assert self._files is not None
        scratch = Path(self._files.path + ".tmp")
        self._lmp.command(f'write_restart "{scratch}"')
        if not self._writes:
            return b""
        content = scratch.read_bytes()
        scratch.unlink()
        return content

    def _fingerprint(self) -> str:
        # Reading a restart may wrap the positions and reorder the atoms.
        velocities = self._lmp.gather_atoms_concat("v", 1, 3)
        return fingerprint(self._step(), np.sort(np.ctypeslib.as_array(velocities) + 0.0))
