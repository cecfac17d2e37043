"""Small simulations with exact means, and the job that a batch system would run on each.

`python adapter_models.py HOST RESTART STEP` runs a job that is killed at that step.
"""

import os
import signal
import subprocess
import sys

import numpy as np

KT = 0.0083144626 * 300  # kJ/mol


def openmm_trap(seed=1):
    """20 particles in a harmonic well, far from its centre. Both energies tend to 30 kT."""
    import openmm
    from openmm import app

    system = openmm.System()
    trap = openmm.CustomExternalForce("500 * (x^2 + y^2 + z^2)")
    for index in range(20):
        system.addParticle(40)
        trap.addParticle(index, [])
    system.addForce(trap)
    integrator = openmm.LangevinMiddleIntegrator(300, 10, 0.02)
    integrator.setRandomNumberSeed(seed)
    platform = openmm.Platform.getPlatformByName("Reference")
    simulation = app.Simulation(app.Topology(), system, integrator, platform)
    simulation.context.setPositions([openmm.Vec3(1, 0, 0)] * 20)
    return simulation


def openmm_job(restart, each_sample=lambda step: 0, **options):
    from steadyrun.adapters.openmm import ConvergenceReporter

    simulation = openmm_trap()
    if os.path.exists(restart):
        simulation.loadCheckpoint(str(restart))

    def energy(state):
        each_sample(simulation.currentStep)
        return state.getPotentialEnergy()

    options = {"interval": 10, "rtol": 0.05, "restart_interval": 2000} | options
    reporter = ConvergenceReporter({"energy": energy}, restart=restart, **options)
    return reporter.run(simulation, progress=False)


def ase_springs(atoms=None, rng=None):
    """20 atoms on springs, started far out. The potential energy tends to 30 kT."""
    from ase import Atoms, units
    from ase.calculators.harmonic import SpringCalculator
    from ase.md.langevin import Langevin

    if atoms is None:
        atoms = Atoms("H20", positions=np.ones((20, 3)), cell=[10, 10, 10])
    atoms.calc = SpringCalculator(np.zeros((20, 3)), 1.0)
    atoms.calc.check_state = lambda atoms: ["positions"]  # comparing costs more than the forces
    rng = np.random.default_rng(1) if rng is None else rng
    return Langevin(atoms, 2 * units.fs, temperature_K=300, friction=1, fixcm=False, rng=rng)


def ase_job(restart, each_sample=lambda step: 0, rng=None, **options):
    import ase.io

    from steadyrun.adapters.ase import ConvergenceObserver

    dyn = ase_springs(ase.io.read(restart) if os.path.exists(restart) else None, rng)

    def energy(atoms):
        each_sample(dyn.nsteps)
        return atoms.get_potential_energy()

    options = {"interval": 2, "rtol": 0.05, "restart_interval": 200} | options
    observer = ConvergenceObserver(dyn, {"energy": energy}, restart=restart, **options)
    return observer.run(progress=False)


CRYSTAL = """
units lj
lattice fcc 0.8
region box {shape}
create_box 1 box
create_atoms 1 box
mass 1 1.0
velocity all create 2.0 1
pair_style lj/cut 1.5
pair_coeff 1 1 1.0 1.0
"""
NVT = "fix 1 all nvt temp 2.0 2.0 0.05"


def lammps_liquid(fixes=NVT, restart=None, shape="block 0 2 0 2 0 2", log="none"):
    """32 atoms that melt at a temperature of 2."""
    from mpi4py import MPI  # noqa: F401, I001 - loads the MPI library for LAMMPS
    from lammps import lammps

    lmp = lammps(cmdargs=["-screen", "none", "-log", log, "-nocite"])
    if restart is not None and os.path.exists(restart):
        lmp.command(f'read_restart "{restart}"')
    else:
        lmp.commands_string(CRYSTAL.format(shape=shape))
    lmp.command("neigh_modify every 1 delay 0 check yes")
    lmp.command("thermo_style custom step temp pe press density")
    lmp.commands_string(fixes)
    return lmp


def lammps_job(restart, each_sample=lambda step: 0, fixes=NVT, **options):
    from steadyrun.adapters.lammps import run_until

    def energy(lmp):
        each_sample(lmp.extract_global("ntimestep"))
        return lmp.get_thermo("pe")

    lmp = lammps_liquid(fixes, restart)
    options = {"interval": 10, "rtol": 0.1, "restart_interval": 2000, "progress": False} | options
    return run_until(lmp, {"energy": energy, "Temp": "Temp"}, restart=restart, **options)


def kill_job(host, restart, step):
    done = subprocess.run([sys.executable, __file__, host, restart, str(step)], timeout=120)
    assert done.returncode == -signal.SIGKILL


if __name__ == "__main__":
    host, restart, last = sys.argv[1:]
    globals()[f"{host}_job"](
        restart, lambda step: step == int(last) and os.kill(os.getpid(), signal.SIGKILL)
    )
