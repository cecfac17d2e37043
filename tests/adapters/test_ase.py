"""The ASE observer."""

import io
import sys

import needs
import numpy as np
import pytest
from adapter_models import ase_job, ase_springs, kill_job

import steadyrun as sr
from steadyrun.adapters.ase import ConvergenceObserver

ase = needs.module("ase")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def short_job(restart, samples, **options):
    with pytest.warns(UserWarning, match="max_samples"):
        return ase_job(restart, max_samples=samples, **options)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_finds_equipartition_and_is_the_same_if_killed_and_resumed(tmp_path):
    unbroken = ase_job(tmp_path / "whole.traj")
    energy, truth = unbroken["energy"], 30 * 8.617333e-5 * 300
    assert energy.converged
    assert energy.warmup > 0
    assert abs(energy.mean - truth) < 2 * energy.half_width < 0.1 * truth

    kill_job("ase", tmp_path / "run.traj", 550)
    assert sr.Monitor.load(tmp_path / "run.traj.ckpt").samples == 200
    steps = []
    assert ase_job(tmp_path / "run.traj", steps.append) == unbroken
    assert steps[0] == 402


def seeded_module():
    np.random.seed(1)  # noqa: NPY002 - ASE's default generator
    return np.random


@pytest.mark.parametrize("make", [seeded_module, lambda: np.random.RandomState(1)])
def test_numpy_s_older_generators_are_restored_too(make, tmp_path):
    short_job(tmp_path / "whole.traj", 30, rng=make())
    short_job(tmp_path / "run.traj", 10, rng=make())
    with pytest.raises(ValueError, match="was a MT19937 generator"):
        ase_job(tmp_path / "run.traj")
    short_job(tmp_path / "run.traj", 30, rng=make())
    assert (tmp_path / "run.traj.ckpt").read_bytes() == (tmp_path / "whole.traj.ckpt").read_bytes()


def test_atoms_that_are_not_the_restart_s_are_refused(tmp_path):
    short_job(tmp_path / "run.traj", 10)
    dyn = ase_springs()
    with pytest.raises(ValueError, match=r"not in the state.*ase\.io\.read"):
        ConvergenceObserver(dyn, {"energy": len}, interval=2, restart=tmp_path / "run.traj")
    assert (dyn.nsteps, dyn.observers) == (0, [])


def copper(atoms=None):
    from ase.build import bulk
    from ase.calculators.emt import EMT
    from ase.md.nose_hoover_chain import IsotropicMTKNPT

    if atoms is None:
        atoms = bulk("Cu", cubic=True)
        atoms.set_momenta(np.random.default_rng(1).normal(size=(4, 3)))
    atoms.calc = EMT()
    return IsotropicMTKNPT(atoms, 0.5, temperature_K=300, pressure_au=0, tdamp=10, pdamp=100)


def test_under_ase_s_own_loop_it_sees_what_md_logger_writes():
    from ase.md import MDLogger

    names = ["total_energy", "potential_energy", "kinetic_energy", "temperature", "pressure"]
    dyn, log = copper(), io.StringIO()
    observer = ConvergenceObserver(dyn, [*names, "volume", "density"], interval=2, warmup=0)
    dyn.attach(observer)  # again, and at every step
    dyn.attach(MDLogger(dyn, dyn.atoms, log, stress=True, header=False), interval=2)
    dyn.run(0)
    for _ in dyn.irun(20):
        pass
    rows = np.loadtxt(io.StringIO(log.getvalue()))[-10:].mean(axis=0)
    *logged, volume, density = (estimate.mean for estimate in observer.result().values())
    assert observer.monitor.samples == 10
    assert logged == pytest.approx([*rows[1:5], -rows[5:8].mean()], rel=1e-3, abs=1e-3)
    assert volume == pytest.approx(3.61**3, rel=0.03)
    assert density == pytest.approx(4 * 63.546 * 1.66054 / volume, rel=1e-3)


def test_a_barostat_resumes_with_its_cell(tmp_path):
    import ase.io

    restart = tmp_path / "run.traj"
    for samples in (3, 6):
        dyn = copper(ase.io.read(restart) if restart.exists() else None)
        observer = ConvergenceObserver(
            dyn, "volume", interval=2, restart=restart, max_samples=samples
        )
        with pytest.warns(UserWarning, match="max_samples"):
            assert list(observer.irun(progress=False)) == [False] * 3
        assert (dyn.nsteps, observer.monitor.samples) == (2 * samples, samples)


def test_it_samples_only_while_its_own_run_lasts(tmp_path):
    dyn, restart = ase_springs(), tmp_path / "run.traj"
    options = {"interval": 1, "restart": restart, "restart_interval": 2}
    observer = ConvergenceObserver(dyn, {"step": lambda _: dyn.nsteps}, warmup=0, **options)
    for limit in (10, 20):
        observer.monitor.max_samples = limit
        with pytest.warns(UserWarning, match="max_samples"):
            observer.run(progress=False)
    dyn.run(10)
    for monitor in (observer.monitor, sr.Monitor.load(f"{restart}.ckpt")):
        assert (monitor.samples, monitor.result()["step"].mean) == (20, 10.5)


def test_saving_from_an_earlier_observer_cannot_lose_a_sample(tmp_path):
    dyn = ase_springs()
    observer = ConvergenceObserver(dyn, "temperature", interval=2, restart=tmp_path / "run.traj")
    dyn.insert_observer(observer.save, interval=4)
    with pytest.raises(ValueError, match="save between steps"):
        dyn.run(4)
    with pytest.raises(ValueError, match="give restart"):
        ConvergenceObserver(ase_springs(), "temperature", interval=2).save()


def test_an_optimizer_is_refused():
    from ase.optimize import BFGS

    with pytest.raises(TypeError, match="MolecularDynamics"):
        ConvergenceObserver(BFGS(ase_springs().atoms), "potential_energy", interval=1)
