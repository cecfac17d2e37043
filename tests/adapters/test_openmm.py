"""The OpenMM reporter, and through it what all adapters of stepping simulators share."""

import io
import json
import shutil
import sys

import needs
import numpy as np
import pytest
from adapter_models import KT, kill_job, openmm_job, openmm_trap

import steadyrun as sr
from steadyrun.adapters import _restart
from steadyrun.adapters.openmm import ConvergenceReporter

openmm = needs.module("openmm")
app, unit = needs.module("openmm.app"), needs.module("openmm.unit")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def short_job(restart, **options):
    with pytest.warns(UserWarning, match="max_samples"):
        return openmm_job(restart, **{"max_samples": 50, "restart_interval": 200} | options)


def test_stops_at_the_precision_and_finds_equipartition(capsys):
    simulation = openmm_trap()
    reporter = ConvergenceReporter(["potentialEnergy", "temperature"], interval=10, rtol=0.015)
    result = reporter.run(simulation)
    for name, truth in {"potentialEnergy": 30 * KT, "temperature": 300}.items():
        assert result[name].converged
        assert abs(result[name].mean - truth) < 2 * result[name].half_width < 0.03 * truth
    assert result["potentialEnergy"].warmup > 0
    assert simulation.currentStep == 10 * reporter.monitor.samples
    last_bar = capsys.readouterr().err.split("\r")[-1]
    assert "100%" in last_bar
    assert ", converged" in last_bar


def molecules(platform="Reference"):
    """Constraints, a fixed atom, a barostat and a held centre of mass: all that the sums heed."""
    system = openmm.System()
    forces = openmm.NonbondedForce()
    forces.setNonbondedMethod(openmm.NonbondedForce.CutoffPeriodic)
    forces.setCutoffDistance(0.5)
    for mass in (12, 16, 40, 40, 0):
        system.addParticle(mass)
        forces.addParticle(0, 0.2, 1)
    system.addConstraint(0, 1, 0.3)
    for force in (forces, openmm.CMMotionRemover(), openmm.MonteCarloBarostat(30, 300, 1)):
        system.addForce(force)
    integrator = openmm.LangevinMiddleIntegrator(300, 10, 0.002)
    integrator.setRandomNumberSeed(1)
    platform = openmm.Platform.getPlatformByName(platform)
    simulation = app.Simulation(app.Topology(), system, integrator, platform)
    simulation.context.setPositions([openmm.Vec3(0.3 * i, 0, 0) for i in range(5)])
    return simulation


def test_as_a_plain_reporter_it_sees_what_state_data_reporter_writes():
    names = ["potentialEnergy", "kineticEnergy", "totalEnergy", "temperature", "volume", "density"]
    simulation, log = molecules(), io.StringIO()
    reporter = ConvergenceReporter(names, interval=3, warmup=0)
    simulation.step(4)
    simulation.reporters += [reporter, app.StateDataReporter(log, 3, **dict.fromkeys(names, True))]
    simulation.reporters.append(reporter)  # twice, by mistake
    simulation.step(100)
    rows = np.loadtxt(io.StringIO(log.getvalue()), delimiter=",")
    assert reporter.monitor.samples == len(rows) == 33
    assert [e.mean for e in reporter.result().values()] == pytest.approx(rows.mean(axis=0))


def test_a_function_s_quantities_are_taken_in_openmm_s_units():
    metrics = {
        "energy": "potentialEnergy",
        "in_kcal": lambda state: state.getPotentialEnergy().in_units_of(unit.kilocalorie_per_mole),
        "x": lambda state: state.getPositions()[0][0].in_units_of(unit.angstrom),
        "x_in_nm": lambda state: state.getPositions()[0].x,
    }
    simulation = openmm_trap()
    simulation.reporters.append(
        reporter := ConvergenceReporter(metrics, interval=1, include="positions", warmup=0)
    )
    simulation.step(20)
    energy, in_kcal, x, x_in_nm = (estimate.mean for estimate in reporter.result().values())
    assert (in_kcal, x) == pytest.approx((energy, x_in_nm))


def test_a_later_stage_reaches_neither_the_monitor_nor_the_files(tmp_path):
    simulation = openmm_trap()
    reporter = ConvergenceReporter("temperature", interval=10, restart=tmp_path / "cold.chk")
    result = reporter.run(simulation, progress=False)
    simulation.integrator.setTemperature(600)
    simulation.step(2000)
    assert result["temperature"].mean == pytest.approx(300, rel=0.03)
    assert result == reporter.result() == sr.Monitor.load(tmp_path / "cold.chk.ckpt").result()


def test_a_run_that_the_user_ends_early_is_not_called_converged():
    simulation = openmm_trap()
    simulation.reporters.append(reporter := ConvergenceReporter("temperature", interval=10))
    simulation.step(9000)
    assert reporter.monitor.result()["temperature"].converged
    assert not reporter.done
    assert reporter.result()["temperature"].status == "too_short"


def test_max_samples_ends_the_run_with_a_warning_at_the_user_s_line(capsys):
    reporter = ConvergenceReporter("temperature", interval=2, rtol=1e-5, max_samples=300)
    with pytest.warns(UserWarning, match=r"Not converged.*max_samples \(300\)") as warned:
        assert not reporter.run(openmm_trap())["temperature"].converged
    assert warned[0].filename == __file__
    assert "not converged" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_killed_and_resumed_equals_unbroken(tmp_path):
    unbroken = openmm_job(tmp_path / "whole.chk")
    kill_job("openmm", tmp_path / "run.chk", 5550)
    assert sr.Monitor.load(tmp_path / "run.chk.ckpt").samples == 400
    steps = []
    assert openmm_job(tmp_path / "run.chk", steps.append) == unbroken
    assert steps[0] == 4010
    assert unbroken["energy"].converged
    assert (tmp_path / "run.chk.ckpt").read_bytes() == (tmp_path / "whole.chk.ckpt").read_bytes()
    # A job that is submitted once too often has nothing to do.
    assert openmm_job(tmp_path / "run.chk", pytest.fail) == unbroken


@pytest.mark.parametrize("writes", range(9))
def test_a_death_between_any_two_files_loses_nothing(writes, tmp_path, monkeypatch):
    unbroken = short_job(tmp_path / "whole.chk")
    write, left = _restart.write_atomically, iter(range(writes))

    def write_or_die(path, content):
        if next(left, None) is None:
            raise KeyboardInterrupt
        write(path, content)

    with monkeypatch.context() as patch:
        patch.setattr(_restart, "write_atomically", write_or_die)
        with pytest.raises(KeyboardInterrupt):
            openmm_job(tmp_path / "run.chk", max_samples=50, restart_interval=200)
    short_job(tmp_path / "run.chk")
    assert unbroken["energy"].samples == 50
    assert (tmp_path / "run.chk.ckpt").read_bytes() == (tmp_path / "whole.chk.ckpt").read_bytes()


def test_a_higher_max_samples_lets_a_run_go_on(tmp_path):
    short_job(tmp_path / "run.chk")
    assert openmm_job(tmp_path / "run.chk") == openmm_job(tmp_path / "whole.chk")


def test_a_derived_quantity_resumes_too(tmp_path):
    options = {"derived": {"heat_capacity": f"var(energy) / {KT}^2"}, "rtol": 0.1}
    short_job(tmp_path / "run.chk", **options)
    result = openmm_job(tmp_path / "run.chk", **options)
    assert result == openmm_job(tmp_path / "whole.chk", **options)
    assert abs(result["heat_capacity"].mean - 30) < 2 * result["heat_capacity"].half_width < 6


def test_a_plain_reporter_resumes_too(tmp_path):
    restart = str(tmp_path / "run.chk")
    for samples in (10, 21):
        simulation = molecules("CPU")
        if samples > 10:
            simulation.loadCheckpoint(restart)
        reporter = ConvergenceReporter("density", interval=10, restart=restart)
        with pytest.raises(ValueError, match="not seen a simulation"):
            reporter.save()
        simulation.reporters.append(reporter)
        simulation.step(105)
        reporter.save()
        assert sr.Monitor.load(restart + ".ckpt").samples == samples


def another_seed(folder):
    other = openmm_trap(seed=2)
    other.step(500)
    other.saveCheckpoint(str(folder / "run.chk"))


def an_old_restart(folder):
    short_job(folder / "old.chk", max_samples=20)
    shutil.copy(folder / "old.chk", folder / "run.chk")


def an_altered_checkpoint(folder):
    ledger = json.loads((folder / "run.chk.json").read_text())
    ledger["entries"][-1]["checkpoint"] = ledger["entries"][-1]["checkpoint"][:-8]
    (folder / "run.chk.json").write_text(json.dumps(ledger))


@pytest.mark.parametrize(
    ("mishap", "options", "message"),
    [
        (another_seed, {}, "not in the state.*step 500"),
        (an_old_restart, {}, "not in the state"),
        (lambda folder: (folder / "run.chk").unlink(), {}, "loadCheckpoint"),
        (lambda folder: (folder / "run.chk.json").unlink(), {}, "exists without"),
        (lambda folder: (folder / "run.chk.json").write_text("{"), {}, "damaged"),
        (lambda folder: (folder / "run.chk.json").write_text("[]"), {}, "damaged"),
        (an_altered_checkpoint, {}, "cannot resume"),
        (None, {"interval": 20}, "interval is 10, got 20"),
        (None, {"rtol": 0.01}, "cannot resume.*rtol"),
        (None, {"warmup": 5}, "cannot resume.*warmup"),
        (None, {"min_samples": 5}, "cannot resume.*min_samples"),
        (None, {"derived": {"spread": "var(energy)"}}, "cannot resume"),
    ],
)
def test_files_that_do_not_match_are_refused_and_kept(mishap, options, message, tmp_path):
    short_job(tmp_path / "run.chk")
    if mishap:
        mishap(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=message):
        openmm_job(tmp_path / "run.chk", pytest.fail, **options)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_nan_ends_the_run_and_spares_the_last_good_restart(tmp_path):
    simulation = openmm_trap()
    metrics = {"x": lambda state: np.nan if simulation.currentStep == 200 else 1.0}
    reporter = ConvergenceReporter(metrics, interval=1, restart=tmp_path / "run.chk")
    with pytest.warns(UserWarning, match="Not converged"):
        assert reporter.run(simulation, progress=False)["x"].status == "invalid_data"
    simulation.loadCheckpoint(str(tmp_path / "run.chk"))
    assert simulation.currentStep == sr.Monitor.load(tmp_path / "run.chk.ckpt").samples == 100


@pytest.mark.parametrize("step", [0, 500])
def test_a_rewind_or_a_gap_is_refused(step):
    simulation = openmm_trap()
    simulation.reporters.append(reporter := ConvergenceReporter("temperature", interval=10))
    simulation.step(100)
    simulation.currentStep = step
    with pytest.raises(ValueError, match="due at step 110"):
        simulation.step(10)
    assert reporter.monitor.samples == 10


@pytest.mark.parametrize(
    ("metrics", "options", "error", "message"),
    [
        ("pressure", {}, ValueError, "'pressure' is not a built-in metric.*'density'"),
        ("density", {}, ValueError, "not periodic"),
        ([], {}, ValueError, "at least one metric"),
        ([len], {}, TypeError, "mapping of names to functions"),
        ({"x": 1}, {}, TypeError, "'x' must be a name or a function"),
        ("temperature", {"interval": 0}, ValueError, "interval must be at least 1"),
        ("temperature", {"rtol": -1}, ValueError, "rtol"),
        ("temperature", {"restart_interval": 10}, ValueError, "needs restart"),
        ("temperature", {"restart": "a", "restart_interval": 15}, ValueError, "multiple"),
        ("temperature", {"restart": "no/such/folder"}, ValueError, "writable folder"),
        ("temperature", {"restart": "."}, ValueError, "must name a file"),
    ],
)
def test_bad_arguments_raise_before_any_step(metrics, options, error, message):
    simulation = openmm_trap()
    with pytest.raises(error, match=message):
        ConvergenceReporter(metrics, **{"interval": 10} | options).run(simulation)
    assert simulation.currentStep == 0


def test_one_reporter_follows_one_simulation():
    reporter, simulation = ConvergenceReporter("temperature", interval=10), openmm_trap()
    with pytest.raises(TypeError, match="Simulation"):
        reporter.run(simulation.context)
    reporter.describeNextReport(simulation)
    with pytest.raises(ValueError, match="another simulation"):
        reporter.run(openmm_trap())
