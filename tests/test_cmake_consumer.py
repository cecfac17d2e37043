"""The C++ library links into a user's project, with no Python or Fortran involved."""

import os
import subprocess
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parent


@pytest.mark.parametrize("way", ["find_package", "add_subdirectory"])
def test_a_users_project_builds_and_runs(way, prefix, tmp_path):
    where = {
        "find_package": f"-DCMAKE_PREFIX_PATH={prefix}",
        "add_subdirectory": f"-DSOURCE={TESTS.parent}",
    }[way]
    no_python = "-DCMAKE_DISABLE_FIND_PACKAGE_Python=ON"
    subprocess.run(
        ["cmake", "-S", TESTS / "consumer", "-B", tmp_path, where, no_python], check=True
    )
    assert "CMAKE_Fortran_COMPILER" not in (tmp_path / "CMakeCache.txt").read_text()
    subprocess.run(["cmake", "--build", tmp_path, "-j", str(os.cpu_count())], check=True)
    assert subprocess.check_output([tmp_path / "consumer"], text=True) == "50 2.5 constant\n"
