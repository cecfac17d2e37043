"""The LAMMPS adapter. The cases are in lammps_cases.py."""

from pathlib import Path

import needs
import pytest
from adapter_models import kill_job
from mpi_launch import ON_ONE_MACHINE, find_mpiexec, run_ranks

needs.package("lammps")
CASES = Path(__file__).with_name("lammps_cases.py")


def run_case(case, folder, ranks=1):
    assert run_ranks(ranks, CASES, folder, case).count("passed") == ranks


@pytest.mark.parametrize(
    "case",
    [
        "stops_at_the_precision",
        "pieces_make_one_run",
        "a_sheared_box_survives_restarts",
        "says_when_lammps_ends_the_run",
        "refuses_what_does_not_fit",
    ],
)
def test_on_one_rank(case, tmp_path):
    run_case(case, tmp_path)


def test_killed_and_resumed_equals_unbroken(tmp_path, monkeypatch):
    find_mpiexec()
    for name, value in ON_ONE_MACHINE.items():
        monkeypatch.setenv(name, value)
    kill_job("lammps", tmp_path / "killed.restart", 5550)
    run_case("resumes_after_a_kill", tmp_path)


def test_on_two_ranks(tmp_path):
    run_case("two_ranks_agree_and_resume", tmp_path, ranks=2)
