"""Runs code on each set of kernels that this processor has."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest


def assert_same_on_every_instruction_set(code):
    """The code may use `np` and `sr`, and prints what is compared."""
    code = f"import numpy as np, steadyrun as sr\nprint(sr._core.simd)\n{code}"
    printed = {}
    for cap in ("baseline", "avx2", ""):
        output = subprocess.check_output(
            [sys.executable, "-c", code],
            env=os.environ | {"STEADYRUN_SIMD": cap},
            text=True,
            timeout=120,
        )
        used, _, printed[used] = output.partition("\n")
    # The system is asked too, so that a build which has lost a set fails and does not skip.
    if (sys.platform, platform.machine()) == ("linux", "x86_64"):
        flags = Path("/proc/cpuinfo").read_text().split()
        wider = [name for name, flag in [("avx2", "avx2"), ("avx512", "avx512f")] if flag in flags]
        assert list(printed) == ["baseline", *wider]
    expected = printed.pop("baseline")
    if not printed:
        pytest.skip("only the baseline kernels run on this processor and system")
    assert expected
    assert printed == dict.fromkeys(printed, expected)
