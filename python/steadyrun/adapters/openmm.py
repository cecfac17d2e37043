"""Stop an OpenMM simulation once its means are known well enough."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable
from typing import Any

from .._results import Estimates
from . import _hosts
from ._restart import fingerprint
from ._sampler import Sampler

__all__ = ["ConvergenceReporter"]

_OF_THE_BOX = ("volume", "density")


class ConvergenceReporter(Sampler):
    """A reporter that gives a `Monitor` a sample every `interval` steps.

    Args:
        metrics: Keywords of `StateDataReporter`, in its units: ``potentialEnergy``,
            ``kineticEnergy``, ``totalEnergy``, ``temperature``, ``volume`` and ``density``. Or a
            mapping of your own names to these, or to functions of the `State`. A quantity that a
            function returns is taken in OpenMM's own units: nm, ps, kJ/mol, K and radians.
        interval: Steps between samples.
        include: What those functions need in the state besides energies, such as ``"positions"``.
        restart: Where to keep OpenMM's checkpoint, with the monitor's beside it. If it exists, load
            it with `Simulation.loadCheckpoint` first, and the run goes on from there.
        restart_interval: Steps between checkpoints. The default is 100 samples.
        options: Those of `Monitor`, such as `rtol`, `atol` and `max_samples`.

    Example::

        reporter = ConvergenceReporter("temperature", interval=10, rtol=0.02)
        print(reporter.run(simulation))
    """

    _how_to_load = "call simulation.loadCheckpoint on the restart file, and change nothing after it"

    def __init__(
        self,
        metrics: _hosts.Metrics,
        *,
        interval: int,
        include: str | Iterable[str] = (),
        restart: str | os.PathLike[str] | None = None,
        restart_interval: int | None = None,
        **options: Any,
    ) -> None:
        self._unit = _hosts.library("openmm.unit")
        self._sources = _hosts.sources(metrics)
        known: dict[str, _hosts.Reader] = {
            "potentialEnergy": lambda state: state.getPotentialEnergy(),
            "kineticEnergy": lambda state: state.getKineticEnergy(),
            "totalEnergy": lambda state: state.getPotentialEnergy() + state.getKineticEnergy(),
            "temperature": self._temperature,
            "volume": lambda state: state.getPeriodicBoxVolume(),
            "density": self._density,
        }
        self._readers = _hosts.readers(self._sources, known)
        self._include = ["energy", *([include] if isinstance(include, str) else include)]
        self._simulation: Any = None
        super().__init__(self._sources, interval, restart, restart_interval, options)

    def run(self, simulation: Any, *, progress: bool = True) -> Estimates:
        """Step the simulation until `done`, as its reporter till then. Warn unless it converged."""
        self._bind(simulation)
        return self._run(progress)

    def describeNextReport(self, simulation: Any) -> dict[str, Any]:
        """Tell OpenMM when the next sample is due, and what it needs."""
        self._bind(simulation)
        steps = self._steps_to_sample(self._step())
        return {"steps": steps, "periodic": None, "include": self._include}

    def report(self, simulation: Any, state: Any) -> None:
        """Take a sample. OpenMM calls this."""
        self._bind(simulation)
        if self._is_due():
            self._sample(self._plain(read(state)) for read in self._readers)

    def _bind(self, simulation: Any) -> None:
        if self._simulation is simulation is not None:
            return
        _hosts.require("simulation", simulation, "openmm.app", "Simulation")
        if self._simulation is not None:
            raise ValueError("this reporter follows another simulation: make one for each")
        for source in self._sources.values():
            if source in _OF_THE_BOX and not simulation.system.usesPeriodicBoundaryConditions():
                raise ValueError(f"the system is not periodic, so it has no {source}")
        self._simulation = simulation
        try:
            self._start()
        except BaseException:
            self._simulation = None
            raise

    def _listen(self, wanted: bool) -> None:
        reporters = self._simulation.reporters
        if not wanted:
            reporters[:] = [reporter for reporter in reporters if reporter is not self]
        elif self not in reporters:
            reporters.append(self)

    def _plain(self, value: Any) -> Any:
        """A checkpoint holds no units, so they must not depend on the first sample."""
        if self._unit.is_quantity(value):
            return value.value_in_unit_system(self._unit.md_unit_system)
        return value

    @functools.cached_property
    def _masses(self) -> list[float]:
        system = self._simulation.system
        return [self._plain(system.getParticleMass(i)) for i in range(system.getNumParticles())]

    @functools.cached_property
    def _total_mass(self) -> Any:
        return sum(self._masses) * self._unit.dalton

    @functools.cached_property
    def _degrees_of_freedom(self) -> int:
        system, masses = self._simulation.system, self._masses
        pairs = (system.getConstraintParameters(i)[:2] for i in range(system.getNumConstraints()))
        constraints = sum(masses[a] > 0 or masses[b] > 0 for a, b in pairs)
        remover = _hosts.library("openmm").CMMotionRemover
        centre_is_fixed = any(isinstance(force, remover) for force in system.getForces())
        return 3 * sum(mass > 0 for mass in masses) - constraints - 3 * centre_is_fixed

    def _temperature(self, state: Any) -> Any:
        integrator = self._simulation.integrator
        if hasattr(integrator, "computeSystemTemperature"):  # Drude pairs have a bath of their own
            return integrator.computeSystemTemperature()
        gas_constant = self._unit.MOLAR_GAS_CONSTANT_R
        return 2 * state.getKineticEnergy() / (self._degrees_of_freedom * gas_constant)

    def _density(self, state: Any) -> Any:
        grams_a_millilitre = self._unit.gram / self._unit.item / self._unit.milliliter
        return (self._total_mass / state.getPeriodicBoxVolume()).value_in_unit(grams_a_millilitre)

    def _step(self) -> int:
        if self._simulation is None:
            raise ValueError("the reporter has not seen a simulation yet: step one with it first")
        return int(self._simulation.currentStep)

    def _advance(self, steps: int) -> None:
        self._simulation.step(steps)

    def _restart_file(self) -> bytes:
        return bytes(self._simulation.context.createCheckpoint())

    def _fingerprint(self) -> str:
        state = self._simulation.context.getState(positions=True)
        return fingerprint(self._step(), self._plain(state.getPositions(asNumpy=True)))
