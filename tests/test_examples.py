"""The examples run, and find the means that theory gives."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import needs
import pytest
from mpi_launch import ON_ONE_MACHINE

import steadyrun as sr

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


@pytest.fixture(scope="module")
def moved_prefix(prefix, tmp_path_factory):
    return shutil.copytree(prefix, tmp_path_factory.mktemp("elsewhere") / "prefix")


def assert_prints(program, truths):
    lines = [line.split() for line in subprocess.check_output([program], text=True).splitlines()]
    assert [line[0] for line in lines] == list(truths)
    for name, mean, _, half_width, status in lines:
        assert status == "ok"
        assert abs(float(mean) - truths[name]) < 2 * float(half_width)


@pytest.mark.parametrize(
    ("folder", "program", "truths"),
    [("c", "queue", {"wait": 4}), ("cpp", "oscillator", {"energy": 0.5, "position": 0})],
)
def test_built_outside_the_tree_by_find_package(folder, program, truths, moved_prefix, tmp_path):
    source = shutil.copytree(EXAMPLES / folder, tmp_path / "source")
    where = f"-DCMAKE_PREFIX_PATH={moved_prefix}"
    subprocess.run(["cmake", "-S", source, "-B", tmp_path / "build", where], check=True)
    subprocess.run(["cmake", "--build", tmp_path / "build"], check=True)
    assert_prints(tmp_path / "build" / program, truths)


def test_strict_c_links_by_pkg_config(moved_prefix, tmp_path):
    needs.program("pkg-config")
    (description,) = moved_prefix.rglob("steadyrun.pc")
    flags = subprocess.check_output(
        ["pkg-config", "--cflags", "--libs", "steadyrun"],
        env=os.environ | {"PKG_CONFIG_PATH": str(description.parent)},
        text=True,
    )
    assert f"-I{moved_prefix}" in flags
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    command = ["cc", *strict, EXAMPLES / "c" / "queue.c", *shlex.split(flags), "-lm"]
    subprocess.run([*command, "-o", tmp_path / "queue"], check=True)
    assert_prints(tmp_path / "queue", {"wait": 4})


@pytest.fixture(scope="module")
def run_density(moved_prefix, tmp_path_factory):
    """Build examples/lammps against PyPI's LAMMPS, and return a function that runs it."""
    needs.package("mpi4py")  # comes with the MPI library
    places = [moved_prefix, needs.package("lammps"), sys.prefix]
    work = tmp_path_factory.mktemp("lammps")
    source = shutil.copytree(EXAMPLES / "lammps", work / "source")
    where = "-DCMAKE_PREFIX_PATH=" + ";".join(map(str, places))
    subprocess.run(["cmake", "-S", source, "-B", work, where], check=True)
    subprocess.run(["cmake", "--build", work], check=True)

    def run(folder, *arguments):
        return subprocess.run(
            [work / "density", *arguments],
            cwd=folder,
            env=os.environ | ON_ONE_MACHINE,
            capture_output=True,
            text=True,
            timeout=300,
        )

    return run


def test_lammps_liquid_stops_at_the_tolerance_and_agrees_with_its_log(run_density, tmp_path):
    done = run_density(tmp_path, EXAMPLES / "lammps" / "in.liquid", "0.01")
    assert done.returncode == 0, done.stdout + done.stderr
    name, mean, _, half_width, status = done.stdout.splitlines()[0].split()
    assert (name, status) == ("density", "ok")
    assert float(half_width) <= 0.01 * float(mean)
    logged = sr.analyze(sr.load(tmp_path / "log.lammps")["Density"][1:])
    assert (float(mean), float(half_width)) == pytest.approx(
        (logged.mean, logged.half_width), abs=1e-5
    )


def test_lammps_ideal_gas_has_the_density_of_the_gas_law(run_density, tmp_path):
    liquid = (EXAMPLES / "lammps" / "in.liquid").read_text()
    (tmp_path / "in.gas").write_text(liquid + "pair_style zero 0.1\npair_coeff * *\n")
    done = run_density(tmp_path, "in.gas", "0.02")
    assert done.returncode == 0, done.stdout + done.stderr
    _, mean, _, half_width, _ = done.stdout.splitlines()[0].split()
    # P / kT is 1, and the fixed centre of mass takes one atom from the pressure.
    assert abs(float(mean) - 108 / 107) < 2 * float(half_width)


@pytest.mark.parametrize(
    ("ending", "tolerance", "status", "message"),
    [
        ("variable now equal step\nfix stop all halt 1 v_now >= 205", "0.01", 1, "too_short"),
        ("timer timeout 1", "1e-9", 1, "Stopped after"),
        ("no_such_command", "0.01", 2, "Unknown command"),
        ("", "1%", 2, "usage"),
        ("", "-1", 2, "rtol"),
    ],
)
def test_lammps_example_says_when_it_fails(
    ending, tolerance, status, message, run_density, tmp_path
):
    (tmp_path / "in.bad").write_text((EXAMPLES / "lammps" / "in.liquid").read_text() + ending)
    done = run_density(tmp_path, "in.bad", tolerance)
    assert done.returncode == status
    assert message in done.stdout + done.stderr
