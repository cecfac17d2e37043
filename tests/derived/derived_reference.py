"""Series with a warm-up, and the delta method in plain NumPy."""

import numpy as np
import pytest
from scipy.signal import lfilter

import steadyrun as sr


def ar(n, seed, phi=0.9):
    noise = np.random.default_rng(seed).standard_normal(n + 200)
    return lfilter([(1 - phi**2) ** 0.5], [1, -phi], noise)[200:]


def table(n=30_001, seed=0):
    a, b = ar(n, seed), ar(n, seed + 1000, 0.5)
    start = 8 * np.exp(-np.arange(n) / 200)
    return {"x": 3 + a + start, "y": 5 + 0.6 * a + 0.8 * b, "w": np.exp(0.5 * b)}


def assert_as_linearised(found, value, linearised, rel=1e-8):
    """The value is exact, and the error is what `analyze` gives the series that errs as it does."""
    expected = sr.analyze(linearised, warmup=0)
    assert found.value == pytest.approx(value, rel=1e-11)
    assert found.standard_error == pytest.approx(expected.standard_error, rel=rel)
    return expected
