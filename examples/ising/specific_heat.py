"""The energy and specific heat of the 16 x 16 Ising model at its critical point, against Kaufman's
exact solution for the finite lattice.

python specific_heat.py [FILE]      also writes the chains to FILE, as CSV
"""

import math
import sys

import numpy as np

import steadyrun as sr

SIDE = 16
TEMPERATURE = 2.269
CHAINS = 8
SWEEPS = 20_000


def simulate(side: int, temperature: float, sweeps: int, seed: int) -> list[dict[str, np.ndarray]]:
    """Return each chain's energy E and magnetisation m, both of a site, after each sweep.

    The chains start from random spins, and use the heat bath on each half of a chequerboard.
    """
    rng = np.random.default_rng(seed)
    sites = np.arange(side * side).reshape(side, side)
    neighbours = np.array([np.roll(sites, step, axis) for axis in (0, 1) for step in (1, -1)])
    is_black = (sites // side + sites % side) % 2 == 0
    halves = [(sites[half], neighbours[:, half]) for half in (is_black, ~is_black)]
    chance_of_up = 1 / (1 + np.exp(-2 * np.arange(-4, 5) / temperature))
    spins = rng.choice([-1, 1], size=(side * side, CHAINS))
    energy, magnetisation = np.empty((2, CHAINS, sweeps))
    for sweep in range(sweeps):
        for half, around in halves:
            field = spins.take(around, axis=0).sum(axis=0)
            spins[half] = new = 2 * (rng.random(field.shape) < chance_of_up[field + 4]) - 1
        energy[:, sweep] = -(new * field).sum(axis=0) / side**2  # each bond has one white end
        magnetisation[:, sweep] = spins.sum(axis=0) / side**2
    return [{"E": e, "m": m} for e, m in zip(energy, magnetisation, strict=True)]


def log_partition_function(side: int, beta: float) -> float:
    """Return ln Z with periodic edges: B. Kaufman, Phys. Rev. 76, 1232 (1949)."""
    angles = np.pi * np.arange(2 * side) / side
    gamma = np.arccosh(np.maximum(np.cosh(2 * beta) / np.tanh(2 * beta) - np.cos(angles), 1))
    gamma[0] = 2 * beta + math.log(math.tanh(beta))  # negative above the critical temperature
    odd, even = side * gamma[1::2] / 2, side * gamma[::2] / 2
    # The four products of 2 cosh and 2 sinh, each factor over exp(odd) so that none overflows.
    products = (
        np.prod(np.exp(x - odd) + sign * np.exp(-x - odd)) for x in (odd, even) for sign in (1, -1)
    )
    common = side**2 / 2 * math.log(2 * math.sinh(2 * beta)) + float(odd.sum())
    return common + math.log(sum(products) / 2)


def exact(side: int, temperature: float) -> dict[str, float]:
    """Return the energy and the specific heat of a site, from derivatives of ln Z."""
    beta, step = 1 / temperature, 5e-4
    logs = np.array([log_partition_function(side, beta + k * step) for k in range(-2, 3)])
    slope = logs @ [1, -8, 0, 8, -1] / (12 * step)
    curvature = logs @ [-1, 16, -30, 16, -1] / (12 * step**2)
    return {"energy": -slope / side**2, "specific heat": beta**2 * curvature / side**2}


def estimates(
    chains: list[dict[str, np.ndarray]], side: int, temperature: float
) -> dict[str, sr.Estimate]:
    return {
        "energy": sr.analyze_replications([chain["E"] for chain in chains]),
        "specific heat": sr.analyze_derived(f"{side**2} * var(E) / {temperature}^2", chains),
    }


def main() -> None:
    chains = simulate(SIDE, TEMPERATURE, SWEEPS, seed=1)
    truths = exact(SIDE, TEMPERATURE)
    for name, found in estimates(chains, SIDE, TEMPERATURE).items():
        estimate = f"{found.value:8.4f} +/- {found.standard_error:.4f}"
        print(f"{name:13}  {estimate}  {found.status}  exact {truths[name]:.4f}")
    if len(sys.argv) > 1:
        with open(sys.argv[1], "w", encoding="utf-8") as file:
            file.write("chain,step,E,m\n")
            for i, chain in enumerate(chains):
                rows = enumerate(zip(chain["E"].tolist(), chain["m"].tolist(), strict=True))
                file.writelines(f"{i},{step},{e},{m}\n" for step, (e, m) in rows)


if __name__ == "__main__":
    main()
