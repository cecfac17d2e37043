"""A full check cannot pass by skipping the tests of a tool that it failed to install."""

import needs
import pytest


@pytest.mark.parametrize(
    "name", ["ase", "dask", "distributed", "h5py", "lammps", "openmm", "simpy", "xarray", "zarr"]
)
def test_package_is_installed(name):
    assert needs.package(name).is_dir()


def test_there_is_a_fortran_compiler():
    assert needs.program("gfortran")


@pytest.mark.parametrize("need", [needs.package, needs.module, needs.program])
@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail), ("", pytest.skip)])
def test_what_is_missing_fails_in_ci_and_skips_elsewhere(need, ci, outcome, monkeypatch):
    monkeypatch.setenv("CI", ci)
    monkeypatch.delenv("STEADYRUN_TEST_WHEEL_ONLY", raising=False)
    with pytest.raises(BaseException, match="no_such_thing is not installed") as raised:
        need("no_such_thing")
    assert raised.type is outcome.Exception
