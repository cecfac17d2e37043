"""Broken and awkward runs. Each family varies the place, size and noise of its fault."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from .extra_processes import Series, gauss, hold, reflect


@dataclasses.dataclass(frozen=True)
class Case:
    """One run, or replications down the rows of a table."""

    samples: Series
    place: int | None = None  # where the fault is, for the reason to name
    atol: float | None = None
    limit: float | None = None  # what a solver tends to


Family = Callable[[Generator], Case]


def between(rng: Generator, low: float, high: float) -> float:
    """Uniform on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def healthy(rng: Generator, *, skewed: bool = True) -> Series:
    """2,000 to 50,000 samples of an AR(1), a Metropolis-like chain or a queue, in any unit."""
    n = int(between(rng, 2000, 50_000))
    kind = rng.integers(4 if skewed else 3)
    x = gauss(rng, n, rng.choice([0, 0.5, 0.8, 0.9]))
    if kind == 2:
        x = hold(x, rng.geometric(0.4, n), n)
    elif kind == 3:
        x = reflect(rng.exponential(1, n) - rng.exponential(1 / 0.6, n))
    scaled: Series = (x + rng.choice([0, 3, -1000])) * between(rng, 1e-6, 1e6)
    return scaled


def somewhere(rng: Generator, x: Series, low: float, high: float) -> int:
    return int(rng.uniform(low, high) * x.size)


def frozen(rng: Generator) -> Case:
    """A sampler that stops accepting, from 3% to 95% of the way."""
    x = healthy(rng)
    place = somewhere(rng, x, 0.03, 0.95)
    x[place:] = x[place]
    return Case(x, place)


def frozen_at_once(rng: Generator) -> Case:
    """The same after 30 to 300 samples, in a run up to 1,000 times as long."""
    x = healthy(rng)
    place = int(between(rng, 30, 300))
    x[place:] = x[place]
    return Case(x, place)


def frozen_after_warmup(rng: Generator) -> Case:
    """The same, after a warm-up of 10 to 1,000 times the noise."""
    x = healthy(rng)
    place = somewhere(rng, x, 0.2, 0.9)
    x += x.std() * between(rng, 10, 1000) * np.exp(-np.arange(x.size) / (place / 15))
    x[place:] = x[place]
    return Case(x, place)


def zeroed(rng: Generator) -> Case:
    """A detector, or a full disk, that gives zeros from some point on."""
    x = healthy(rng)
    place = somewhere(rng, x, 0.03, 0.95)
    x[place:] = 0
    return Case(x, place)


def collapsed(rng: Generator) -> Case:
    """A step size that collapses, so that the chain only trembles."""
    x = healthy(rng)
    place = somewhere(rng, x, 0.05, 0.9)
    x[place:] = x[place] + x.std() * between(rng, 1e-7, 1e-3) * rng.normal(size=x.size - place)
    return Case(x, place)


def stalled(rng: Generator) -> Case:
    """A chain that sticks for 5% to 30% of the run, and then moves on."""
    x = healthy(rng)
    place = somewhere(rng, x, 0.3, 0.6)
    x[place : place + somewhere(rng, x, 0.05, 0.3)] = x[place]
    return Case(x, place)


def one_chain_frozen(rng: Generator) -> Case:
    """One of 2 to 16 chains freezes."""
    x = np.column_stack([gauss(rng, 4000, 0.8) for _ in range(rng.integers(2, 17))])
    place = int(rng.uniform(0.02, 0.9) * len(x))
    x[place:, -1] = x[place, -1]
    return Case(x, place)


def exploding(rng: Generator) -> Case:
    """Exponential growth at the end, to 30 to 1e12 times the noise, over 1 to 30 samples a fold."""
    x = healthy(rng)
    size, fold = between(rng, 30, 1e12), between(rng, 1, 30)
    x += rng.choice([-1, 1]) * x.std() * size * np.exp((np.arange(x.size) + 1 - x.size) / fold)
    return Case(x, x.size - int(fold * np.log(size / 3)))


def ringing_up(rng: Generator) -> Case:
    """An unstable time step: the same growth, as an oscillation."""
    x = healthy(rng)
    size, fold, k = between(rng, 50, 1e6), between(rng, 3, 30), np.arange(x.size) + 1 - x.size
    x += x.std() * size * np.exp(k / fold) * np.cos(k * rng.uniform(0.5, np.pi))
    return Case(x, x.size - int(fold * np.log(size / 3)))


def shifted(rng: Generator) -> Case:
    """A phase change or a new setting: a step of 2 to 100 times the noise, from 52% to 98%."""
    x = healthy(rng, skewed=False)
    place = somewhere(rng, x, 0.52, 0.98)
    x[place:] += rng.choice([-1, 1]) * x.std() * between(rng, 2, 100)
    return Case(x, place)


def shifted_queue(rng: Generator) -> Case:
    """A queue whose load rises from 0.6 to between 0.85 and 1.2, from 55% to 90%."""
    n = int(between(rng, 5000, 50_000))
    place = int(rng.uniform(0.55, 0.9) * n)
    load = np.where(np.arange(n) < place, 0.6, rng.uniform(0.85, 1.2))
    return Case(reflect(rng.exponential(1, n) - rng.exponential(1 / load)), place)


def spiked(rng: Generator) -> Case:
    """One pause or bad step, 1e4 to 1e9 times the noise, in the middle of the run."""
    x = healthy(rng)
    place = somewhere(rng, x, 0.2, 0.9)
    x[place] += x.std() * between(rng, 1e4, 1e9)
    return Case(x, place)


def leaking(rng: Generator) -> Case:
    """An energy drift or a memory leak, of 3 to 100 times the noise over the run."""
    x = healthy(rng)
    return Case(x + x.std() * between(rng, 3, 100) * np.linspace(0, 1, x.size))


def running_average(rng: Generator) -> Case:
    """A running average in place of the samples, as of a reactor's k-effective."""
    x = healthy(rng)
    return Case(np.cumsum(x) / np.arange(1, x.size + 1), atol=x.std())


def sideways(rng: Generator) -> Case:
    """4 to 64 chains as (chain, draw), read as (draw, chain)."""
    phi, draws = rng.uniform(0.5, 0.95), int(between(rng, 300, 2000))
    return Case(np.array([gauss(rng, draws, phi) for _ in range(rng.integers(4, 65))]))


def early_events(rng: Generator) -> Case:
    """A tally of 1,000 to a million samples whose 1 to 5 scores all come in its first 5%."""
    x = np.zeros(int(between(rng, 1000, 1e6)))
    x[rng.integers(1, int(between(rng, 10, x.size / 20)), rng.integers(1, 6))] = rng.exponential()
    return Case(x)


def rare_tally(rng: Generator) -> Case:
    """A tally with 1 to 5 scores anywhere."""
    x = np.zeros(int(between(rng, 1000, 100_000)))
    x[rng.integers(1, x.size, rng.integers(1, 6))] = 1
    return Case(x)


def solver(rng: Generator) -> Case:
    """A decay or a damped ringing that has run for 20 to 200 folds, from 10 to 1e4 tolerances."""
    k = np.arange(int(between(rng, 1000, 50_000)))
    fold, limit = k.size / between(rng, 20, 200), rng.uniform(-3, 3)
    swing = np.cos(k / (fold * between(rng, 0.03, 0.5))) if rng.random() < 0.6 else 1
    size = between(rng, 0.01, 10)
    return Case(limit + size * np.exp(-k / fold) * swing, atol=1e-3, limit=limit)


def rounded_solver(rng: Generator) -> Case:
    """The same, printed to 5 to 10 decimals."""
    case = solver(rng)
    return dataclasses.replace(case, samples=case.samples.round(rng.integers(5, 11)))


def noisy_solver(rng: Generator) -> Case:
    """The same, on a floor of correlated noise 1e-9 to 1e-5 of the tolerance."""
    case = solver(rng)
    floor = between(rng, 1e-12, 1e-8) * gauss(rng, case.samples.size, rng.choice([0, 0.9, 0.999]))
    return dataclasses.replace(case, samples=case.samples + floor)


def creep(rng: Generator) -> Case:
    """An exponential or a power of time that ends 1.5 to 100 tolerances short of its limit."""
    t = np.linspace(0, 1, int(between(rng, 1000, 50_000)))
    fold, power = between(rng, 0.2, 100), between(rng, 0.1, 2)
    left = np.exp((1 - t) / fold) if rng.random() < 0.5 else ((t + 0.01) / 1.01) ** -power
    x = 0.3 + 1e-3 * between(rng, 1.5, 100) * left
    return Case(x.round(6) if rng.random() < 0.5 else x, atol=1e-3, limit=0.3)


def creep_after_decay(rng: Generator) -> Case:
    """The same under a fast decay, as when the flow settles long before the temperature."""
    fast = solver(rng).samples
    slow = creep(rng).samples
    slow = np.interp(np.linspace(0, 1, fast.size), np.linspace(0, 1, slow.size), slow)
    return Case(slow + fast - fast[-1], atol=1e-3, limit=0.3)


def shedding(rng: Generator) -> Case:
    """A force whose oscillation grows into a limit cycle of 100 to 400 periods."""
    k = np.arange(int(between(rng, 5000, 50_000)))
    growth = 1 / (1 + np.exp(6 - k / (k.size * between(rng, 0.002, 0.02))))
    return Case(1.3 + 0.2 * growth * np.sin(2 * np.pi * between(rng, 100, 400) * k / k.size))


def sound(rng: Generator) -> Case:
    """The runs that the faults above are put into, left alone."""
    return Case(healthy(rng))


def _by_name(*families: Family) -> dict[str, Family]:
    return {family.__name__: family for family in families}


BROKEN = _by_name(
    *(frozen, frozen_at_once, frozen_after_warmup, zeroed, collapsed, stalled, one_chain_frozen),
    *(exploding, ringing_up, shifted, shifted_queue, spiked, leaking, running_average, sideways),
    *(creep, creep_after_decay),
)
EVENTS = _by_name(early_events, rare_tally)
SOUND = _by_name(solver, rounded_solver, noisy_solver, shedding, sound)
FAMILIES = BROKEN | EVENTS | SOUND
