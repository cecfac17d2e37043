"""The Ising example finds the exact energy and specific heat of its finite lattice."""

import runpy
from pathlib import Path

import numpy as np
import pytest

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples/ising/specific_heat.py"))


@pytest.mark.parametrize("temperature", [1.2, 2.269, 2.5, 6.0])
def test_kaufman_s_formula_equals_the_sum_over_all_states(temperature):
    spins = (1 - 2 * (np.arange(2**16)[:, None] >> np.arange(16) & 1)).reshape(-1, 4, 4)
    energies = -(spins * (np.roll(spins, 1, 1) + np.roll(spins, 1, 2))).sum(axis=(1, 2))
    weights = np.exp(-energies / temperature)
    mean = np.average(energies, weights=weights)
    variance = np.average((energies - mean) ** 2, weights=weights)
    log_z = EXAMPLE["log_partition_function"](4, 1 / temperature)
    assert log_z == pytest.approx(np.log(weights.sum()), rel=1e-13)
    expected = {"energy": mean / 16, "specific heat": variance / 16 / temperature**2}
    assert EXAMPLE["exact"](4, temperature) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("side", "temperature"), [(16, 2.269), (8, 1.8), (8, 3.0)])
def test_the_estimates_agree_with_it(side, temperature):
    chains = EXAMPLE["simulate"](side, temperature, 8000, seed=2)
    truths = EXAMPLE["exact"](side, temperature)
    for name, found in EXAMPLE["estimates"](chains, side, temperature).items():
        assert found.status == "ok", name
        assert abs(found.value - truths[name]) < 3 * found.standard_error < 0.1 * abs(truths[name])
