"""The examples in docs/adapters.md and in the docstrings, which need a simulation to be set up."""

import os
import re
import textwrap
from pathlib import Path

import adapter_models as models
import needs
import pytest
from mpi_launch import run_ranks

from steadyrun.adapters import lammps, openmm

PAGE = (Path(__file__).parents[2] / "docs" / "adapters.md").read_text(encoding="utf-8")


def example(heading):
    return re.search(rf"## {heading}\n.*?```python\n(.*?)```", PAGE, re.DOTALL)[1]


def docstring_example(documented):
    return textwrap.dedent(documented.__doc__.partition("Example::")[2])


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_twice(heading, setting):
    """The second job resumes the first, and has nothing left to do."""
    first, second = ({"os": os} | setting() for _ in range(2))
    for names in (first, second):
        exec(example(heading), names)
    assert first["result"]["temperature"].converged
    assert first["result"] == second["result"]
    return second


@pytest.mark.parametrize("heading", ["OpenMM", "ASE", "LAMMPS"])
def test_five_lines_are_enough(heading):
    assert len([line for line in example(heading).splitlines() if line]) <= 5


def test_openmm(capsys):
    needs.package("openmm")
    names = run_twice("OpenMM", lambda: {"simulation": models.openmm_trap()})
    exec(docstring_example(openmm.ConvergenceReporter), names)
    assert capsys.readouterr().out.split()[-1] == "ok"


def test_ase():
    needs.module("ase.io")
    setting = {"ase": needs.module("ase"), "first_atoms": None, "make_dynamics": models.ase_springs}
    run_twice("ASE", setting.copy)


def test_lammps():
    needs.package("lammps")
    Path("in.atoms").write_text(models.CRYSTAL.format(shape="block 0 2 0 2 0 2"))
    Path("in.fixes").write_text(f"neigh_modify every 1 delay 0\n{models.NVT}\n")
    job = 'lmp = lammps(cmdargs=["-screen", "none"])\n' + example("LAMMPS") + "print(result)\n"
    imports = "import os\nfrom mpi4py import MPI\nfrom lammps import lammps\n"
    Path("job.py").write_text(imports + 2 * job + docstring_example(lammps.run_until))
    rows = [line for line in run_ranks(1, "job.py").splitlines() if line.startswith("Temp")]
    assert [row.split()[-1] for row in rows] == ["ok"] * 3
    assert rows[0] == rows[1]
