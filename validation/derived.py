"""How the intervals of derived quantities cover, and how often their verdicts mislead.

python -m validation.derived [--runs N] [--first-seed S] [--only TEXT] [STUDY ...]
"""

from __future__ import annotations

import argparse
import math
import statistics
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

import steadyrun as sr

from .derived_cases import CASES, Case, autoregression, wait_quantile
from .tables import print_table

CONFIDENCE = 0.9
LENGTH = 50_000
Rows = Iterator[Sequence[str]]


def fixed_length(case: Case, seed: int, length: int = LENGTH) -> sr.Estimate:
    table = case.simulation(np.random.default_rng(seed))(length)
    if case.paired is not None:
        return sr.compare(table["a"], table["b"], paired=case.paired, confidence=CONFIDENCE)
    return sr.analyze_derived(
        case.expression, table, weights=case.weights, period=case.period, confidence=CONFIDENCE
    )


def stopped(case: Case, seed: int, atol: float | None) -> sr.Estimate:
    """With no `atol`, the run stops as soon as its interval can be trusted."""
    results: sr.Estimates = sr.run_until(
        case.simulation(np.random.default_rng(seed)),
        derived={"value": case.expression},
        weights={"value": case.weights},
        period=None if case.period is None else {"value": case.period},
        rtol=None,
        atol={"value": atol},
        confidence=CONFIDENCE,
        max_samples=2**21,
    )
    return results["value"]


def share(flags: Sequence[Any]) -> str:
    return f"{100 * statistics.fmean(flags):.1f}"


def verdicts(found: Sequence[sr.Estimate], covers: Callable[[float, float], bool]) -> list[str]:
    """The shares that cover, that are converged, and that are converged and miss."""
    return [
        share([covers(*e.ci) for e in found]),
        share([e.converged for e in found]),
        share([e.converged and not covers(*e.ci) for e in found]),
    ]


def holding(truth: float) -> Callable[[float, float], bool]:
    return lambda low, high: low <= truth <= high


def coverage(seeds: range, cases: dict[str, Case]) -> Rows:
    for name, case in cases.items():
        yield [name, *verdicts([fixed_length(case, seed) for seed in seeds], case.covers)]


def stopping(seeds: range, cases: dict[str, Case]) -> Rows:
    for name, case in cases.items():
        row = [name]
        for atol in (case.atol, None):
            found = [stopped(case, seed, atol) for seed in seeds]
            row += [
                share([case.covers(*e.ci) for e in found]),
                f"{statistics.fmean(e.samples for e in found):,.0f}",
            ]
        yield row


def hard(seeds: range, cases: dict[str, Case]) -> Rows:
    """Runs that are too short for what is asked, where the verdict has to say so."""

    def row(name: str, truth: float, estimate: Callable[[int], sr.Estimate]) -> list[str]:
        return [name, *verdicts([estimate(seed) for seed in seeds], holding(truth))]

    def noise(seed: int, phi: float = 0.5) -> Any:
        return autoregression(np.random.default_rng(seed), phi, 0)(10_000)

    options: dict[str, Any] = {"confidence": CONFIDENCE}

    def quantile(p: float, seed: int) -> sr.Estimate:
        return sr.analyze_quantile(sr.processes.mm1(10_000, seed), p, **options)

    def tilted(tilt: float, seed: int) -> sr.Estimate:
        return sr.analyze(x := noise(seed), weights=np.exp(tilt * x), **options)

    def exponential(spread: float, seed: int) -> sr.Estimate:
        return sr.analyze_derived(f"log(mean(exp({spread} * x)))", {"x": noise(seed)}, **options)

    def ratio(mean: float, seed: int) -> sr.Estimate:
        table = {"a": 1 + noise(seed + 10**9), "b": mean + noise(seed)}
        return sr.analyze_derived("mean(a) / mean(b)", table, **options)

    for p in (0.9, 0.99):
        yield row(f"mm1, quantile {p}", wait_quantile(0.9, p), partial(quantile, p))
    for tilt in (1, 1.5, 2, 2.5, 3):
        yield row(f"weights exp({tilt} x)", tilt, partial(tilted, tilt))
    for spread in (2, 3):
        yield row(
            f"exponential average, spread {spread}", spread**2 / 2, partial(exponential, spread)
        )
    for errors in (1, 3, 10):
        mean = errors * math.sqrt(3 / 10_000)
        yield row(f"denominator at {errors} times its error", 1 / mean, partial(ratio, mean))


def against_pyerrors(seeds: range, cases: dict[str, Case]) -> Rows:
    """Our standard error over pyerrors', on 200,000 samples after the warm-up."""
    import pyerrors as pe

    def obs(x: Any) -> Any:
        return pe.Obs([x], ["run"])

    peers: dict[str, Callable[[Any], Any]] = {
        "ratio": lambda t: obs(t["num"]) / obs(t["den"]),
        "variance": lambda t: obs((t["x"] - 1e9) ** 2) - obs(t["x"] - 1e9) ** 2,
        "Binder cumulant": lambda t: 1 - obs(t["m"] ** 4) / (3 * obs(t["m"] ** 2) ** 2),
        "exponential average": lambda t: -np.log(obs(np.exp(-t["dU"]))),
        "reweighted mean": lambda t: obs(t["w"] * t["x"]) / obs(t["w"]),
    }
    for name in (name for name in peers if name in cases):
        case, ratios = cases[name], []
        for seed in seeds[:40]:
            step = case.simulation(np.random.default_rng(seed))
            step(10_000)
            table = step(200_000)
            theirs = peers[name](table)
            theirs.gamma_method()
            ours = sr.analyze_derived(case.expression, table, weights=case.weights)
            ratios.append(ours.standard_error / theirs.dvalue)
        yield [name, *(f"{q:.2f}" for q in np.quantile(ratios, [0.5, 0.1, 0.9]))]


def digests(seeds: range, cases: dict[str, Case]) -> Rows:
    """How far a Monitor's quantile and half-width are from the exact ones, on 1,000,000 samples."""
    for name in (name for name in cases if "quantile" in name):
        case, shifts, widths = cases[name], [], []
        for seed in seeds[:20]:
            table = case.simulation(np.random.default_rng(seed))(10**6)
            monitor = sr.Monitor("x", derived={"q": case.expression}, rtol=None, warmup=5000)
            monitor.extend(table)
            exact = sr.analyze_derived(case.expression, table, warmup=5000)
            found = monitor.result()["q"]
            shifts.append(abs(found.value - exact.value) / exact.standard_error)
            widths.append(abs(found.half_width / exact.half_width - 1))
        yield [name, f"{max(shifts):.3f}", f"{max(widths):.3f}"]


VERDICTS = ["Covers %", "Converged %", "Converged and wrong %"]
STUDIES = {
    "coverage": (coverage, VERDICTS),
    "stopping": (stopping, ["Covers %", "Mean length", "No tolerance: covers %", "Mean length"]),
    "hard": (hard, VERDICTS),
    "pyerrors": (against_pyerrors, ["Median", "10%", "90%"]),
    "digests": (digests, ["Largest shift, in standard errors", "Largest change in width"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=7_000_000)
    parser.add_argument("--only", default="", help="the cases whose names hold this text")
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.runs)
    cases = {name: case for name, case in CASES.items() if args.only in name}
    for name in args.studies or STUDIES:
        study, columns = STUDIES[name]
        print_table(name, ["Quantity", *columns], study(seeds, cases))


if __name__ == "__main__":
    main()
