"""More test processes with exactly known means, of other kinds than ``steadyrun.processes``.

They took part in choosing the constants of the default estimator. Those of ``held_out`` did not.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Series = NDArray[np.float64]


class Process(NamedTuple):
    """A generator of ``n`` samples, and the steady-state mean."""

    generate: Callable[[Generator, int], Series]
    mean: float


def recurse(shocks: Series, phi: float) -> Series:
    """Solve x[t] = phi x[t - 1] + shocks[t], 32 steps to a matrix product."""
    width = 32
    lags = np.arange(width)
    rows = np.zeros((-(-shocks.size // width), width))
    rows.ravel()[: shocks.size] = shocks
    rows = rows @ np.triu(phi ** np.abs(lags - lags[:, None]))
    carried = phi**width if abs(phi) > 0.1 else 0.0
    if len(rows) > 1:
        ends = recurse(rows[:-1, -1], carried) if carried else rows[:-1, -1]
        rows[1:] += np.outer(ends, phi ** (lags + 1))
    x: Series = rows.ravel()[: shocks.size]
    return x


def gauss(rng: Generator, n: int, phi: float) -> Series:
    """A(phi): a stationary AR(1) of mean 0 and variance 1."""
    shocks = rng.standard_normal(n)
    shocks[1:] *= math.sqrt(1 - phi**2)
    return recurse(shocks, phi)


def reflect(steps: Series, start: float = 0.0) -> Series:
    """Lindley's recursion x[t] = max(0, x[t - 1] + steps[t])."""
    walk = start + np.cumsum(steps)
    return walk - np.minimum(np.minimum.accumulate(walk), 0.0)


def hold(values: Series, durations: NDArray[np.int64], n: int) -> Series:
    """Hold each value for its duration; the durations must add up to ``n`` or more."""
    used = int(np.searchsorted(np.cumsum(durations), n)) + 1
    return np.repeat(values[:used], durations[:used])[:n]


def switch(rng: Generator, n: int, up: float, down: float) -> Series:
    """A Markov chain on 0 and 1 that starts at 0, with these chances of moving."""
    pairs = int(2 * n / (1 / up + 1 / down)) + 50
    durations = rng.geometric([up, down], (pairs, 2)).ravel()
    return hold(np.tile([0.0, 1.0], pairs), durations, n)


def clock(n: int) -> Series:
    """The time as a share of the run."""
    return np.arange(n, dtype=np.float64) / n


def md1(rng: Generator, n: int) -> Series:
    """M/D/1 waits at utilisation 0.85."""
    return reflect(1 - rng.exponential(1 / 0.85, n))


def mm1_delayed(rng: Generator, n: int) -> Series:
    """Whether an M/M/1 wait at utilisation 0.8 is over 8."""
    waits = reflect(rng.exponential(1, n) - rng.exponential(1.25, n))
    return (waits > 8).astype(np.float64)


def two_state(rng: Generator, n: int) -> Series:
    """A chain on 0 and 1 that moves with chance 0.01."""
    return switch(rng, n, 0.01, 0.01)


def lognormal(rng: Generator, n: int) -> Series:
    """exp(A(0.97))."""
    return np.exp(gauss(rng, n, 0.97))


def student_ar(rng: Generator, n: int) -> Series:
    """AR(1), phi 0.8, with Student t shocks on 3 degrees of freedom."""
    return recurse(rng.standard_t(3, n), 0.8)


def pareto(rng: Generator, n: int) -> Series:
    """Independent Pareto values of shape 2.5."""
    return np.exp(rng.exponential(0.4, n))


def step(rng: Generator, n: int) -> Series:
    """A(0.8), raised by 1 in the first quarter."""
    return gauss(rng, n, 0.8) + (clock(n) < 0.25)


def overshoot(rng: Generator, n: int) -> Series:
    """A(0.9) + 6 (u - 1) exp(-u), u = t / 0.04n."""
    u = clock(n) / 0.04
    return gauss(rng, n, 0.9) + 6 * (u - 1) * np.exp(-u)


def slow_decay(rng: Generator, n: int) -> Series:
    """A(0.9) - 3 exp(-t / 0.08n)."""
    x: Series = gauss(rng, n, 0.9) - 3 * np.exp(-clock(n) / 0.08)
    return x


def seasonal(rng: Generator, n: int) -> Series:
    """A(0.5) plus a sine of period 140 and random phase."""
    return gauss(rng, n, 0.5) + np.sin(2 * np.pi * (np.arange(n) / 140 + rng.random()))


def three_scales(rng: Generator, n: int) -> Series:
    """A(0) + 0.5 A(0.9) + 0.2 A(0.99)."""
    return rng.standard_normal(n) + 0.5 * gauss(rng, n, 0.9) + 0.2 * gauss(rng, n, 0.99)


def mh2(rng: Generator, n: int) -> Series:
    """M/H2/1 waits at utilisation 0.7: service has mean 0.5, or 3 one time in five."""
    service = rng.exponential(1, n) * np.where(rng.random(n) < 0.2, 3.0, 0.5)
    return reflect(service - rng.exponential(1 / 0.7, n))


def tandem(rng: Generator, n: int) -> Series:
    """Time through two M/M/1 stations in a row, each at utilisation 0.8."""
    arrivals = leaves = np.cumsum(rng.exponential(1.25, n))
    for _ in range(2):
        service = rng.exponential(1, n)
        work = np.cumsum(service)
        leaves = work + np.maximum.accumulate(leaves - work + service)
    return leaves - arrivals


def queue_length(rng: Generator, n: int) -> Series:
    """A queue that starts at 60, and grows by 1 with chance 0.42 or else shrinks."""
    return reflect(np.where(rng.random(n) < 0.42, 1.0, -1.0), 60)


def outages(rng: Generator, n: int) -> Series:
    """Availability of a machine that fails with chance 0.002 and is mended with chance 0.04."""
    return 1 - switch(rng, n, 0.002, 0.04)


def double_well(rng: Generator, n: int) -> Series:
    """A chain on 0 and 2 with chances 0.004 and 0.008 of moving, plus A(0.6)."""
    return 2 * switch(rng, n, 0.004, 0.008) + gauss(rng, n, 0.6)


def sticky(rng: Generator, n: int) -> Series:
    """A jump chain that holds a uniform value u for a geometric time of mean 1 + 40 u."""
    values = rng.random(n // 8 + 100)
    return hold(values, rng.geometric(1 / (1 + 40 * values)), n)


def volatility(rng: Generator, n: int) -> Series:
    """A(0) exp(0.8 A(0.98))."""
    return rng.standard_normal(n) * np.exp(0.8 * gauss(rng, n, 0.98))


def energy(rng: Generator, n: int) -> Series:
    """Minus the square of an A(0.98) that starts 8 away from its mean."""
    x: Series = -(
        (gauss(rng, n, 0.98) + 8 * np.exp(np.arange(n).clip(max=5000) * math.log(0.98))) ** 2
    )
    return x


def ramp(rng: Generator, n: int) -> Series:
    """A(0.95), climbing from -5 in a straight line through the first 30%."""
    x: Series = gauss(rng, n, 0.95) - 5 * np.maximum(0, 1 - clock(n) / 0.3)
    return x


def hump(rng: Generator, n: int) -> Series:
    """A(0.7) + 3 u^2 exp(-u), u = t / 0.025n: it starts at its mean, and leaves it."""
    u = clock(n) / 0.025
    return gauss(rng, n, 0.7) + 3 * u**2 * np.exp(-u)


def faint_step(rng: Generator, n: int) -> Series:
    """A(0), lowered by 0.3 in the first 12%."""
    return rng.standard_normal(n) - 0.3 * (clock(n) < 0.12)


def differenced(rng: Generator, n: int) -> Series:
    """MA(1) with coefficient -0.7."""
    shocks = rng.standard_normal(n + 1)
    return shocks[1:] - 0.7 * shocks[:-1]


def oscillator(rng: Generator, n: int) -> Series:
    """Two A(0.99) that modulate a carrier of period 60, plus 0.5 A(0)."""
    angle = 2 * np.pi * np.arange(n) / 60
    wave = gauss(rng, n, 0.99) * np.cos(angle) + gauss(rng, n, 0.99) * np.sin(angle)
    return wave + 0.5 * rng.standard_normal(n)


def by_name(*processes: Process) -> dict[str, Process]:
    return {process.generate.__name__: process for process in processes}


TUNING = by_name(
    Process(md1, 0.85 / (2 * 0.15)),
    Process(mm1_delayed, 0.8 * math.exp(-0.2 * 8)),
    Process(two_state, 0.5),
    Process(lognormal, math.exp(0.5)),
    Process(student_ar, 0.0),
    Process(pareto, 2.5 / 1.5),
    Process(step, 0.0),
    Process(overshoot, 0.0),
    Process(slow_decay, 0.0),
    Process(seasonal, 0.0),
    Process(three_scales, 0.0),
    Process(mh2, 0.7 * 4 / (2 * 0.3)),  # Pollaczek-Khinchine, with E[S^2] = 4
    Process(tandem, 2 / 0.2),
    Process(queue_length, 0.42 / (0.58 - 0.42)),
    Process(outages, 0.04 / 0.042),
    Process(double_well, 2 / 3),
    Process(sticky, (1 / 2 + 40 / 3) / 21),  # E[u (1 + 40 u)] / E[1 + 40 u]
    Process(volatility, 0.0),
    Process(energy, -1.0),
    Process(ramp, 0.0),
    Process(hump, 0.0),
    Process(faint_step, 0.0),
    Process(differenced, 0.0),
    Process(oscillator, 0.0),
)
