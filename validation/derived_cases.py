"""Simulations with a warm-up, and quantities of them whose true values are known exactly."""

from __future__ import annotations

import dataclasses
import math
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.signal import lfilter

Step = Callable[[int], Any]
Simulation = Callable[[np.random.Generator], Step]


def autoregression(rng: np.random.Generator, phi: float, start: float) -> Step:
    """AR(1) with a steady mean of 0 and variance of 1."""
    state = [phi * start]

    def step(n: int) -> Any:
        x, state[:] = lfilter([math.sqrt(1 - phi**2)], [1, -phi], rng.standard_normal(n), zi=state)
        return x

    return step


def queues(rng: np.random.Generator, **loads: float) -> Step:
    """Waits in M/M/1 queues with common random numbers, each starting with 100 units of work."""
    last = dict.fromkeys(loads, 100.0)

    def step(n: int) -> Any:
        service, gap = rng.exponential(size=(2, n))
        waits = {}
        for name, load in loads.items():  # Lindley's recursion, unrolled
            walk = last[name] + np.cumsum(service - gap / load)
            waits[name] = walk - np.minimum(np.minimum.accumulate(walk), 0)
            last[name] = waits[name][-1]
        return waits

    return step


def gaussian(columns: Callable[[Any, Any], dict[str, Any]]) -> Simulation:
    """Columns made from two AR(1), of which the slower has a transient of 5 exp(-t / 400)."""

    def simulation(rng: np.random.Generator) -> Step:
        slow, fast = autoregression(rng, 0.95, 0), autoregression(rng, 0.8, 0)
        done = 0

        def step(n: int) -> Any:
            nonlocal done
            done += n
            return columns(slow(n) + 5 * np.exp(-np.arange(done - n, done) / 400), fast(n))

        return step

    return simulation


def ar1(rng: np.random.Generator) -> Step:
    """That of `steadyrun.processes`: phi 0.995, unit innovations, from 0 to a mean of 100."""
    step = autoregression(rng, 0.995, -100 / AR1_SPREAD)
    return lambda n: {"x": 100 + AR1_SPREAD * step(n)}


def independent_queues(rng: np.random.Generator) -> Step:
    first, second = queues(rng, a=0.8), queues(rng, b=0.7)
    return lambda n: first(n) | second(n)


@dataclasses.dataclass(frozen=True)
class Case:
    simulation: Simulation
    expression: str
    truth: float
    atol: float  # for a Monitor: met after some 50,000 samples
    weights: str | None = None
    period: float | None = None
    paired: bool | None = None  # if set, `compare` takes the columns a and b

    def covers(self, low: float, high: float) -> bool:
        if self.period is None:
            return low <= self.truth <= high
        return (self.truth - low) % self.period <= high - low


def wait_quantile(load: float, p: float) -> float:
    return math.log(load / (1 - p)) / (1 - load)


AR1_SPREAD = (1 - 0.995**2) ** -0.5
NORMAL = statistics.NormalDist()

CASES = {
    "ratio": Case(
        gaussian(lambda a, b: {"num": 3 + a, "den": 2 + 0.1 * a + 0.5 * b}),
        "mean(num) / mean(den)",
        1.5,
        0.02,
    ),
    "variance": Case(gaussian(lambda a, b: {"x": 1e9 + 2 * a + b}), "var(x)", 5, 0.2),
    "Binder cumulant": Case(
        gaussian(lambda a, _: {"m": 1 + a / 2}),
        "1 - mean(m^4) / (3 * mean(m^2)^2)",
        1 - (1 + 6 / 4 + 3 / 16) / (3 * 1.25**2),
        0.012,
    ),
    "exponential average": Case(
        gaussian(lambda a, _: {"dU": 2 + a}), "-log(mean(exp(-dU)))", 1.5, 0.05
    ),
    "reweighted mean": Case(
        gaussian(lambda a, _: {"x": a, "w": np.exp(0.7 * a)}), "mean(x)", 0.7, 0.06, weights="w"
    ),
    "angle across the seam": Case(
        gaussian(lambda a, _: {"x": (3.13 + 0.7 * a + math.pi) % math.tau - math.pi}),
        "mean(x)",
        3.13,
        0.03,
        period=math.tau,
    ),
    "difference": Case(independent_queues, "mean(a) - mean(b)", 4 - 7 / 3, 0.35, paired=False),
    "difference, paired": Case(
        lambda rng: queues(rng, a=0.8, b=0.7), "mean(a) - mean(b)", 4 - 7 / 3, 0.22, paired=True
    ),
}
for p, of_ar1, of_queue in [(0.5, 1.6, 0.2), (0.9, 2, 0.9), (0.95, 2.2, 1.4)]:
    CASES[f"ar1, quantile {p}"] = Case(
        ar1, f"quantile(x, {p})", 100 + AR1_SPREAD * NORMAL.inv_cdf(p), of_ar1
    )
    CASES[f"queue, quantile {p}"] = Case(
        lambda rng: queues(rng, x=0.8), f"quantile(x, {p})", wait_quantile(0.8, p), of_queue
    )
