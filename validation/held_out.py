"""Steady processes with exactly known means that take no part in choosing any constant.

Run the default estimator on them only once it is fixed. After that they have been seen: move them
to ``extra_processes.TUNING`` and write new ones before tuning again.
"""

from __future__ import annotations

import math
from statistics import NormalDist

import numpy as np
from numpy.random import Generator

from .extra_processes import Process, Series, by_name, clock, gauss, hold, recurse, reflect, switch


def resonance(rng: Generator, n: int, period: int, phi: float) -> Series:
    """A Gaussian series of variance 1 and autocorrelation phi^t cos(2 pi t / period)."""
    angle = 2 * np.pi * np.arange(period) / period
    cosine, sine = (np.tile(wave(angle), n // period + 1)[:n] for wave in (np.cos, np.sin))
    x: Series = gauss(rng, n, phi) * cosine + gauss(rng, n, phi) * sine
    return x


def infinite_server(rng: Generator, n: int) -> Series:
    """Busy servers, from none: 0.1 arrivals a step, each staying 20 to 180 steps."""
    arrivals = rng.integers(0, n, rng.poisson(0.1 * n))
    leaves = arrivals + rng.integers(20, 181, arrivals.size)
    changes = np.bincount(arrivals, minlength=n) - np.bincount(leaves, minlength=n)[:n]
    return np.cumsum(changes, dtype=np.float64)


def bursty_buffer(rng: Generator, n: int) -> Series:
    """A buffer that starts at 120, and fills by 1 while an on-off source is on or else drains."""
    return reflect(2 * switch(rng, n, 0.1, 0.18) - 1, 120)


def bursty_buffer_mean(up: float, down: float) -> float:
    """The highest point of the reversed walk, which is geometric past its first level."""
    after_rise, after_fall = (1 - down) / (1 - up), up / down  # chances of gaining a level
    return (up * after_rise + down * after_fall) / (up + down) / (1 - after_rise)


def inventory(rng: Generator, n: int) -> Series:
    """Stock that starts full and is reordered in lots of 100, under geometric demand of mean 2."""
    return (100 - np.cumsum(rng.geometric(0.5, n)) % 100).astype(np.float64)


def weekly_calls(rng: Generator, n: int) -> Series:
    """Hourly Poisson counts with a daily cycle, quiet weekends and a random level for each day."""
    day = 1 + 0.8 * np.sin(2 * np.pi * np.arange(24) / 24)
    weeks = n // 168 + 2
    levels = np.tile([3.0] * 5 + [1.0] * 2, weeks) * rng.gamma(25, 1 / 25, 7 * weeks)
    rates = np.outer(levels, day).ravel()[rng.integers(168) :][:n]
    return rng.poisson(rates).astype(np.float64)


def piston(rng: Generator, n: int) -> Series:
    """A pressure: the rate of a resonance, which averages out, over 0.2 A(0.8); it starts high."""
    ringing = 4 * np.diff(resonance(rng, n + 1, 22, 0.98))
    x: Series = ringing + 0.2 * gauss(rng, n, 0.8) + 5 * np.exp(-clock(n) / 0.01)
    return x


def glass(rng: Generator, n: int) -> Series:
    """Modes with times of 2, 8, 32 and 128 samples, after a stretched-exponential quench."""
    modes = sum(0.5 * gauss(rng, n, math.exp(-1 / time)) for time in (2, 8, 32, 128))
    x: Series = modes + 12 * np.exp(-((clock(n) / 0.005) ** 0.6))
    return x


def rotamer(rng: Generator, n: int) -> Series:
    """A dihedral that picks one of three wells after lognormal waits, and rattles in it."""
    visits = n // 10 + 100
    wells = rng.choice([-1.0, 0.0, 2.0], visits, p=[0.25, 0.65, 0.1])
    waits = np.ceil(rng.lognormal(3.2, 0.9, visits)).astype(np.int64)
    return hold(wells, waits, n) + 0.4 * resonance(rng, n, 7, 0.85)


def nucleation(rng: Generator, n: int) -> Series:
    """A(0.92), twice as noisy and 4 higher until it freezes at a random 5 to 25% of the run."""
    liquid = (1 - np.tanh((clock(n) - rng.uniform(0.05, 0.25)) / 0.01)) / 2
    x: Series = gauss(rng, n, 0.92) * (1 + liquid) + 4 * liquid
    return x


def overrelaxed(rng: Generator, n: int) -> Series:
    """x + 0.15 x^2 of an A(-0.96): the odd part alternates, and the even part is slow."""
    x = gauss(rng, n, -0.96)
    return x + 0.15 * x**2


def acceptance(rng: Generator, n: int) -> Series:
    """Whether a move is accepted, which is when A(0) + 0.25 A(0.99) is under -0.7."""
    return (rng.standard_normal(n) + 0.25 * gauss(rng, n, 0.99) < -0.7).astype(np.float64)


def signed_weight(rng: Generator, n: int) -> Series:
    """A sign problem: exp(0.7 A(0.7)), with a sign that is negative a quarter of the time."""
    return (1 - 2 * switch(rng, n, 0.01, 0.03)) * np.exp(0.7 * gauss(rng, n, 0.7))


def shot_noise(rng: Generator, n: int) -> Series:
    """Bursts of exponential size, one in 50 steps, that decay fast and leave a slow tail."""
    bursts = np.zeros(n)
    times = np.flatnonzero(rng.random(n) < 0.02)
    bursts[times] = rng.exponential(1, times.size)
    return recurse(bursts, 0.7) + 0.1 * recurse(bursts, 0.98)


HELD_OUT = by_name(
    Process(infinite_server, 0.1 * 100),  # Little's law
    Process(bursty_buffer, bursty_buffer_mean(0.1, 0.18)),
    Process(inventory, 50.5),
    Process(weekly_calls, 17 / 7),
    Process(piston, 0.0),
    Process(glass, 0.0),
    Process(rotamer, -0.25 + 2 * 0.1),
    Process(nucleation, 0.0),
    Process(overrelaxed, 0.15),
    Process(acceptance, NormalDist().cdf(-0.7 / math.hypot(1, 0.25))),
    Process(signed_weight, 0.5 * math.exp(0.7**2 / 2)),
    Process(shot_noise, 0.02 * (1 / 0.3 + 0.1 / 0.02)),
)
