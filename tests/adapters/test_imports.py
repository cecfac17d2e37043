"""A simulator is loaded only by those who use it."""

import subprocess
import sys

import pytest

from steadyrun.adapters import ase, lammps, openmm, simpy

HOSTS = ["ase", "lammps", "openmm", "simpy"]


def test_importing_loads_no_simulator():
    program = f"""
import sys, steadyrun
steadyrun.Monitor
assert "steadyrun.adapters" not in sys.modules
from steadyrun.adapters import {", ".join(HOSTS)}
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "steadyrun.adapters.simpy" in loaded
    assert not {*HOSTS, "mpi4py"} & set(loaded)


@pytest.mark.parametrize(
    ("host", "use"),
    [
        ("ase", lambda: ase.ConvergenceObserver(None, "volume", interval=1)),
        ("lammps", lambda: lammps.run_until(None, "Temp", interval=1)),
        ("openmm", lambda: openmm.ConvergenceReporter("volume", interval=1)),
        ("simpy", lambda: simpy.Tally(None, "wait")),
    ],
)
def test_a_missing_simulator_names_the_extra(host, use, monkeypatch):
    for name in [host, *(name for name in sys.modules if name.startswith(f"{host}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match=rf"pip install 'steadyrun\[{host}\]'"):
        use()
