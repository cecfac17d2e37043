"""What a test needs of the machine. Without it the test skips, but under `.ci/run` it fails."""

import importlib
import importlib.util
import os
import shutil
from pathlib import Path

import pytest


def give_up(reason):
    if os.environ.get("CI") and "STEADYRUN_TEST_WHEEL_ONLY" not in os.environ:
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def package(name):
    """Return the folder of a package, without importing it."""
    spec = importlib.util.find_spec(name)
    # A folder that merely has the name, such as examples/lammps, has no origin.
    if spec is None or spec.origin is None:
        give_up(f"the Python package {name} is not installed")
    return Path(spec.origin).parent


def module(name):
    package(name.partition(".")[0])
    return importlib.import_module(name)


def program(name):
    return shutil.which(name) or give_up(f"{name} is not installed")
