"""Run by test_lammps.py in a process of their own, since LAMMPS starts MPI.

`python lammps_cases.py FOLDER CASE`
"""

import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from mpi4py import MPI

sys.path.append(str(Path(__file__).parents[1]))

from adapter_models import NVT, lammps_job, lammps_liquid

import steadyrun as sr
from steadyrun.adapters.lammps import run_until


def cut_short(call, *arguments, **options):
    with pytest.warns(UserWarning, match="Not converged"):
        return call(*arguments, **{"progress": False} | options)


def stops_at_the_precision():
    lmp = lammps_liquid(log="log.lammps")
    result = run_until(lmp, ["Temp", "Press"], interval=10, rtol=0.02)
    assert all(estimate.converged for estimate in result.values())
    assert abs(result["Temp"].mean - 2) < 2 * result["Temp"].half_width < 0.08
    assert lmp.extract_global("ntimestep") == 10 * result["Temp"].samples
    lmp.close()
    logged = sr.analyze(sr.load("log.lammps")["Press"][1:])
    assert (logged.samples, logged.warmup) == (result["Press"].samples, result["Press"].warmup)
    assert logged.mean == pytest.approx(result["Press"].mean, rel=1e-7)


def pieces_make_one_run():
    shear = "fix 1 all nvt/sllod temp 2 2 0.1\nfix 2 all deform 1 xy erate 0.5 remap v"
    for fixes in ("fix 1 all npt temp 2 2 0.1 iso 2 2 1", shear, f"{NVT}\nrun_style respa 2 2"):
        whole, pieces = (lammps_liquid(fixes, shape="prism 0 2 0 2 0 2 0 0 0") for _ in range(2))
        whole.command("run 250")
        cut_short(run_until, pieces, "Temp", interval=10, max_samples=25)
        assert pieces.extract_box()[2] == pytest.approx(whole.extract_box()[2])
        assert pieces.last_thermo() == pytest.approx(whole.last_thermo(), rel=1e-6)


def a_sheared_box_survives_restarts():
    shear = "fix 1 all nvt/sllod temp 2 2 0.1\nfix 2 all deform 1 xy erate 0.1 remap v"
    for samples in (12, 25):
        lmp = lammps_liquid(shear, "shear", shape="prism 0 2 0 2 0 2 0 0 0")
        options = {"restart": "shear", "restart_interval": 50, "max_samples": samples}
        assert cut_short(run_until, lmp, "Temp", interval=10, **options)["Temp"].samples == samples
    assert lmp.get_thermo("xy") / lmp.get_thermo("ly") == pytest.approx(0.1 * 250 * 0.005)


def resumes_after_a_kill():
    assert sr.Monitor.load("killed.restart.ckpt").samples == 400
    steps = []
    resumed = lammps_job("killed.restart", steps.append)
    assert steps[0] == 4010
    assert resumed["energy"].converged
    assert resumed == lammps_job("whole.restart")
    assert not list(Path().glob("*.tmp"))


def says_when_lammps_ends_the_run():
    name = "it's $x #1"
    for last in (205, 300):  # between two samples, and at one
        halt = f"variable now equal step\nfix 2 all halt 1 v_now >= {last}"
        with pytest.warns(UserWarning, match=f"ended the run at step {last}"):
            result = lammps_job(name, fixes=f"{NVT}\n{halt}")
        assert (result["Temp"].samples, result["Temp"].converged) == (last // 10, False)
    for timer in ("1", "0"):
        with pytest.warns(UserWarning, match="ended the run"):
            result = lammps_job("timed", fixes=f"{NVT}\ntimer timeout {timer}", rtol=1e-9)
        step = lammps_liquid(restart="timed").extract_global("ntimestep")
        assert result["Temp"].samples == step // 10 > 0


def refuses_what_does_not_fit():
    cut_short(lammps_job, "run.restart", max_samples=10)
    for change in ("velocity all create 2.0 5", "reset_timestep 0"):
        with pytest.raises(ValueError, match=r"not in the state.*read_restart"):
            lammps_job("run.restart", fixes=f"{NVT}\n{change}")
    lmp = lammps_liquid()
    with pytest.raises(ValueError, match=r"'vol' is not a column of the thermo_style.*'Density'"):
        run_until(lmp, "vol", interval=10)
    with pytest.raises(ValueError, match="plain file name"):
        run_until(lmp, "Temp", interval=10, restart="run.*")
    with pytest.raises(TypeError, match=r"lammps\.lammps"):
        run_until("in.lj", "Temp", interval=10)
    assert lmp.extract_global("ntimestep") == 0


def two_ranks_agree_and_resume():
    assert MPI.COMM_WORLD.size == 2
    warnings.simplefilter("ignore")
    options = {"interval": 1, "restart_interval": 20}
    lammps_job("parts", max_samples=40, **options)
    resumed = lammps_job("parts", max_samples=70, **options)
    whole = lammps_job("whole", max_samples=70, **options)
    assert resumed["Temp"].samples == 70
    means = MPI.COMM_WORLD.allgather((resumed["Temp"].mean, whole["Temp"].mean))
    assert means[0] == means[1]
    assert np.ptp(means) < 1e-9
    timed = lammps_job("timed", fixes=f"{NVT}\ntimer timeout 1", rtol=1e-9, interval=1)
    assert len(set(MPI.COMM_WORLD.allgather(timed["Temp"].samples))) == 1


if __name__ == "__main__":
    warnings.simplefilter("error", UserWarning)
    os.chdir(sys.argv[1])
    globals()[sys.argv[2]]()
    print("passed")
