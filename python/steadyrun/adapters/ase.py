"""Stop ASE's molecular dynamics once its means are known well enough."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _rows
from .._results import Estimates
from . import _hosts
from ._restart import fingerprint
from ._sampler import Sampler

__all__ = ["ConvergenceObserver"]


class ConvergenceObserver(Sampler):
    """An observer that attaches itself to `dyn`, and samples it every `interval` steps.

    Args:
        dyn: A `MolecularDynamics`, such as `Langevin`.
        metrics: Any of ``potential_energy``, ``kinetic_energy`` and ``total_energy`` in eV,
            ``temperature`` in K, ``volume`` in cubic angstroms, ``density`` in g/mL and
            ``pressure`` in GPa. Or a mapping of your own names to these, or to functions of the
            atoms.
        interval: Steps between samples.
        restart: Where to keep the atoms as a one-frame trajectory, with the monitor's checkpoint
            beside it. If it exists, make `dyn` from ``ase.io.read(restart)``. The observer then
            restores the step count and the random generator, and the run goes on from there.
        restart_interval: Steps between restarts. The default is 100 samples.
        options: Those of `Monitor`, such as `rtol`, `atol` and `max_samples`.

    Example::

        observer = ConvergenceObserver(dyn, "temperature", interval=5, rtol=0.05)
        print(observer.run())
    """

    _how_to_load = "make the dynamics from the atoms that ase.io.read finds in the restart file"

    def __init__(
        self,
        dyn: Any,
        metrics: _hosts.Metrics,
        *,
        interval: int,
        restart: str | os.PathLike[str] | None = None,
        restart_interval: int | None = None,
        **options: Any,
    ) -> None:
        _hosts.require("dyn", dyn, "ase.md.md", "MolecularDynamics")
        sources = _hosts.sources(metrics)
        self._readers = _hosts.readers(sources, _known_metrics())
        self._dyn = dyn
        self._writes = dyn.comm.rank == 0
        super().__init__(sources, interval, restart, restart_interval, options)
        if (entry := self._start()) is not None:
            dyn.nsteps = entry.step
            self._restore_generator(entry.extra)
        self._listen(True)

    def run(self, *, progress: bool = True) -> Estimates:
        """Run the dynamics until `done`, and then detach. Warn unless it converged."""
        return self._run(progress)

    def irun(self, *, progress: bool = True) -> Iterator[bool]:
        """Do as `run` does, but yield after each sample whether the run has converged."""
        return self._drive(progress)

    def __call__(self) -> None:
        """Take a sample, if one is due. ASE calls this."""
        if self._is_due():
            row = _rows.numbers([read(self._dyn.atoms) for read in self._readers], "the metrics")
            self._dyn.comm.broadcast(row, 0)  # so that all ranks stop together
            self._sample(row)

    def _listen(self, wanted: bool) -> None:
        observers = self._dyn.observers
        if not wanted:
            observers[:] = [entry for entry in observers if entry[0] is not self]
        elif all(entry[0] is not self for entry in observers):
            self._dyn.attach(self, interval=self._interval)

    def _step(self) -> int:
        return int(self._dyn.nsteps)

    def _advance(self, steps: int) -> None:
        self._dyn.run(steps)

    def _restart_file(self) -> bytes:
        file = io.BytesIO()
        writer = _hosts.library("ase.io.trajectory").TrajectoryWriter
        writer(file, master=True, comm=self._dyn.comm).write(self._dyn.atoms.copy())
        return file.getvalue()

    def _fingerprint(self) -> str:
        # Not the momenta, which some dynamics adjust as they are made.
        return fingerprint(self._dyn.atoms.positions, self._dyn.atoms.cell.array)

    def _extra(self) -> str:
        """The generator's state. Seeded anew, every job would replay the first one's noise."""
        rng, state = getattr(self._dyn, "rng", None), None
        if isinstance(rng, np.random.Generator):
            state = rng.bit_generator.state
        elif rng is np.random or isinstance(rng, np.random.RandomState):
            state = rng.get_state(legacy=False)
        return "" if state is None else str(_hosts.library("ase.io.jsonio").encode(state))

    def _restore_generator(self, saved: str) -> None:
        if not saved or not self._extra():
            return
        rng, state = self._dyn.rng, _hosts.library("ase.io.jsonio").decode(saved)
        try:
            if isinstance(rng, np.random.Generator):
                rng.bit_generator.state = state
            else:
                rng.set_state(state)
        except ValueError as error:
            raise ValueError(
                f"cannot resume: dyn.rng was a {state['bit_generator']} generator ({error})"
            ) from None


def _known_metrics() -> dict[str, _hosts.Reader]:
    units = _hosts.library("ase.units")
    grams_a_millilitre = (units.kg / 1000) / (units.m / 100) ** 3
    return {
        "potential_energy": lambda atoms: atoms.get_potential_energy(),
        "kinetic_energy": lambda atoms: atoms.get_kinetic_energy(),
        "total_energy": lambda atoms: atoms.get_total_energy(),
        "temperature": lambda atoms: atoms.get_temperature(),
        "volume": lambda atoms: atoms.get_volume(),
        "density": lambda atoms: atoms.get_masses().sum() / atoms.get_volume() / grams_a_millilitre,
        "pressure": lambda atoms: -atoms.get_stress(include_ideal_gas=True)[:3].mean() / units.GPa,
    }
