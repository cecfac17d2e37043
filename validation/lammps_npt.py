"""Runs of a small Lennard-Jones liquid at constant pressure and temperature, made by LAMMPS."""

from __future__ import annotations

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

METRICS = ("temperature", "energy", "volume", "pressure")

# 108 atoms that melt from a crystal. The energy is the potential energy of an atom.
SCRIPT = """
units lj
lattice fcc 0.8
region box block 0 3 0 3 0 3
create_box 1 box
create_atoms 1 box
mass 1 1.0
velocity all create 1.2 {seed}
pair_style lj/cut 2.5
pair_coeff 1 1 1.0 1.0
neigh_modify every 1 delay 0 check yes
fix 1 all npt temp 1.2 1.2 0.5 iso 1.5 1.5 5.0
thermo_style custom step temp pe vol press
thermo 10
run 15000
"""


def executable() -> str:
    """Find `lmp` among this environment's scripts, or else on the path."""
    found = shutil.which("lmp", path=sysconfig.get_path("scripts")) or shutil.which("lmp")
    if found is None:
        raise SystemExit("found no `lmp`: install `lammps` from PyPI or your system's packages")
    return found


def thermo_rows(log: str) -> NDArray[np.float64]:
    """Return a log's thermo table without its step column."""
    lines = [line.strip() for line in log.splitlines()]
    first = next(i for i, line in enumerate(lines) if line.startswith("Step")) + 1
    end = next(i for i, line in enumerate(lines) if line.startswith("Loop time"))
    rows = [line for line in lines[first:end] if not line.startswith("WARNING")]
    return np.loadtxt(rows, ndmin=2)[:, 1:]


def simulate(seed: int) -> NDArray[np.float64]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.npt").write_text(SCRIPT.format(seed=seed), encoding="ascii")
        command = [executable(), "-in", "in.npt", "-log", "none"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"LAMMPS failed on seed {seed}:\n{done.stdout[-1000:]}{done.stderr}")
    return thermo_rows(done.stdout)


def load(seeds: Sequence[int], cache: Path) -> NDArray[np.float64]:
    """Return an array of run x row x metric, simulating the runs that `cache` lacks."""
    cache.mkdir(parents=True, exist_ok=True)
    files = {seed: cache / f"npt-{seed}.npy" for seed in seeds}
    for seed, file in files.items():
        if not file.exists():
            print(f"LAMMPS, seed {seed}", file=sys.stderr)
            np.save(file, simulate(seed))
    return np.array([np.load(file) for file in files.values()])
