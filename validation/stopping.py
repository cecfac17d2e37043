"""How intervals cover when the run is stopped on them, and how often a run stops that must not.

python -m validation.stopping [--runs N] [--first-seed S] [steady] [half] [loose] [unsteady] [kim]
"""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import io
import json
import math
import statistics
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

import steadyrun as sr

from .tables import print_table

CONFIDENCE = 0.9
LONGEST = 2**22
Step = Callable[[int], Any]


@dataclasses.dataclass(frozen=True)
class Goal:
    mean: float
    long_run_variance: float  # the limit of n Var(mean)
    rtol: float | None = None
    atol: float | None = None
    longest: int = LONGEST

    def halved(self) -> Goal:
        """Half the tolerance, which takes four times the samples."""
        rtol, atol = (tolerance and tolerance / 2 for tolerance in (self.rtol, self.atol))
        return dataclasses.replace(self, rtol=rtol, atol=atol, longest=4 * self.longest)

    @property
    def known_variance_length(self) -> float:
        z = statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
        half_width = self.atol or (self.rtol or 0) * self.mean
        return self.long_run_variance * (z / half_width) ** 2


def mm1_variance(load: float) -> float:
    """Daley's formula for waits in an M/M/1 queue with service rate 1."""
    return load * (2 + 5 * load - 4 * load**2 + load**3) / (1 - load) ** 4


def artop_variance(phi: float = 0.995, shape: float = 2.1) -> float:
    """Sum the autocovariances through the Hermite expansion of the map from normal to Pareto."""
    z = np.linspace(-12, 30, 42_001)
    tail = np.array([math.erfc(value / 2**0.5) / 2 for value in z])
    weight = tail ** (-1 / shape) * np.exp(-(z**2) / 2) / (2 * np.pi) ** 0.5 * (z[1] - z[0])
    total, previous, polynomial = 0.0, np.ones_like(z), z
    for k in range(1, 400):
        total += float(weight @ polynomial) ** 2 * (1 + phi**k) / (1 - phi**k)
        previous, polynomial = polynomial, (z * polynomial - k**0.5 * previous) / (k + 1) ** 0.5
    return total


STEADY = {
    "mm1": Goal(9, mm1_variance(0.9), rtol=0.1),
    "mm1_113": Goal(9, mm1_variance(0.9), rtol=0.1),
    # The order of service does not change a busy period's total wait.
    "lifo": Goal(4, mm1_variance(0.8), rtol=0.1),
    "ar1": Goal(100, 1 / 0.005**2, rtol=0.01),
    "artop": Goal(2.1 / 1.1, artop_variance(), rtol=0.1),
}
HARDER = {
    "white": Goal(0, 1, atol=0.02),
    "anticorrelated": Goal(0, 0.3 / 1.7, atol=0.01),
    "rare_events": Goal(0.01, 0.0099, rtol=0.1),
    "hidden_slow_mode": Goal(0, 1 + 0.01 * 1.995 / 0.005, atol=0.02),
}
HALF = {f"{name}, half": goal.halved() for name, goal in (STEADY | HARDER).items()}
LOOSE = {
    "mm1, rtol 0.5": Goal(9, mm1_variance(0.9), rtol=0.5),
    "ar1, rtol 0.1": Goal(100, 1 / 0.005**2, rtol=0.1),
}
UNSTEADY = {"random_walk": 1e12, "overloaded": 1e12, "drift": 0.1}  # with their atol


@dataclasses.dataclass(frozen=True)
class Outcome:
    coverage: float
    mean_length: float
    converged: float

    def cells(self) -> list[str]:
        return [f"{self.coverage:.1%}", f"{self.mean_length:,.0f}"]


class Simulation:
    """One run of a process, handed out piece by piece. A longer run extends a shorter one."""

    def __init__(self, name: str, seed: int, length: int = 2**15) -> None:
        self._process, self._seed, self.used = sr.processes.get(name.split(",")[0]), seed, 0
        self.samples = self._process(length, seed)

    def __call__(self, n: int) -> Any:
        self.used += n
        if self.used > len(self.samples):
            self.samples = self._process(2 * self.used, self._seed)
        return self.samples[self.used - n : self.used]


def stop_by_steadyrun(step: Step, goal: Goal) -> tuple[Sequence[float], int, bool]:
    estimate = sr.run_until(
        step, rtol=goal.rtol, atol=goal.atol, confidence=CONFIDENCE, max_samples=goal.longest
    )
    return estimate.ci, estimate.samples, estimate.converged


def stop_by_kim(step: Step, goal: Goal, nskip: int = 200) -> tuple[Sequence[float], int, bool]:
    """kim-convergence with its defaults, but for the goal, the limit and `nskip`.

    Its default of 1 tries every cut and takes seconds a run, which is too slow for a study.
    """
    from kim_convergence import run_length_control

    def get_trajectory(nstep: int) -> Any:
        return step(nstep)

    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        text = run_length_control(
            get_trajectory,
            maximum_run_length=goal.longest,
            relative_accuracy=goal.rtol,
            absolute_accuracy=None,
            confidence_coefficient=CONFIDENCE,
            nskip=nskip,
            fp="return",
            fp_format="json",
        )
    report = json.loads(text)
    mean, reach = report["mean"], report["upper_confidence_limit"]
    return (mean - reach, mean + reach), report["total_run_length"], report["converged"]


def steady_study(name: str, seeds: Iterable[int], stop: Any = stop_by_steadyrun) -> Outcome:
    goal = (STEADY | HARDER | HALF | LOOSE)[name]
    runs = [stop(Simulation(name, seed), goal) for seed in seeds]
    rows = [(low <= goal.mean <= high, length, done) for (low, high), length, done in runs]
    return Outcome(*np.mean(rows, axis=0).tolist())


def false_stops(name: str, seeds: Sequence[int], length: int = 200_000) -> float:
    """Return the share of runs that converge, although they have no steady state."""
    stops = 0
    for seed in seeds:
        step = Simulation(name, seed, length)
        if name == "drift":  # its ramp rises by 2 over any length: make that 2 in 10,000
            step.samples += np.arange(length) * (2 / 10_000 - 2 / length)
        found = sr.run_until(step, atol=UNSTEADY[name], confidence=CONFIDENCE, max_samples=length)
        stops += found.converged
    return stops / len(seeds)


def print_coverage(title: str, goals: dict[str, Goal], seeds: range) -> None:
    def rows() -> Iterator[list[str]]:
        ratios = []
        for name, goal in goals.items():
            found, ideal = steady_study(name, seeds), goal.known_variance_length
            ratios.append(found.mean_length / ideal)
            tolerance = f"rtol {goal.rtol}" if goal.rtol else f"atol {goal.atol}"
            process = f"`{name.split(',')[0]}`"
            yield [process, tolerance, *found.cells(), f"{ideal:,.0f}", f"{ratios[-1]:.2f}"]
        yield ["Geometric mean", *[""] * 4, f"{statistics.geometric_mean(ratios):.2f}"]

    header = ["Process", "Tolerance", "Coverage", "Mean length", "With known variance", "Ratio"]
    print_table(title, header, rows())


def print_false_stops(seeds: range) -> None:
    rows = (
        [f"`{name}`", f"{atol:g}", f"{false_stops(name, seeds):.1%}"]
        for name, atol in UNSTEADY.items()
    )
    print_table("unsteady", ["Process", "atol", "Runs that converge"], rows)


def print_comparison(seeds: range) -> None:
    rules = {"run_until": stop_by_steadyrun, "run_length_control": stop_by_kim}
    rows = (
        [f"`{name}`", f"`{label}`", *steady_study(name, seeds, stop).cells()]
        for name in STEADY
        for label, stop in rules.items()
    )
    print_table("kim", ["Process", "Rule", "Coverage", "Mean length"], rows)


def main(command: Sequence[str] | None = None) -> None:
    studies = {
        "steady": lambda seeds: print_coverage("steady", STEADY | HARDER, seeds),
        "half": lambda seeds: print_coverage("half", HALF, seeds),
        "loose": lambda seeds: print_coverage("loose", LOOSE, seeds),
        "unsteady": print_false_stops,
        "kim": print_comparison,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=["steady", "half", "loose", "unsteady"])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=7_000_000)
    arguments = parser.parse_args(command)
    if unknown := set(arguments.studies) - set(studies):
        parser.error(f"unknown study {min(unknown)!r}: choose from {', '.join(studies)}")
    for study in arguments.studies:
        studies[study](range(arguments.first_seed, arguments.first_seed + arguments.runs))


if __name__ == "__main__":
    main()
