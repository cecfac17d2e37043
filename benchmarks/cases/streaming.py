"""Monitor and EfficientMSER, checks included, and run_until against kim-convergence."""

from __future__ import annotations

import importlib.util
import subprocess
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import steadyrun as sr
from validation import stopping

from ..harness import Row, best_times, compare, series

ROOT = Path(__file__).resolve().parents[2]
STREAMS: dict[str, Callable[[], Any]] = {
    "Monitor": lambda: sr.Monitor("x", rtol=1e-6, threads=1),
    "EfficientMSER": sr.EfficientMSER,
}


def run() -> Iterator[Row]:
    native = _native_figures()
    for name in ("Monitor", "EfficientMSER", "window"):
        label = "EfficientMSER(window=1000)" if name == "window" else name
        work = f"C++ {label}.add, a sample of 1e6"
        yield Row(work, native[name], "Welford update", native["Welford"], at_most=2)
    for when in ("held", "peak"):
        work = f"Monitor after 1e9 samples, {when} memory"
        yield Row(work, native[when] / 1024, "the budget", 256, unit="KiB", at_most=1)
    for name, make in STREAMS.items():
        yield from _python_rows(name, make)
    table = series(10**7).reshape(-1, 1000)
    names = list(map(str, range(1000)))
    yield compare(
        "Monitor.extend, 1e4 rows of 1,000 metrics",
        lambda: sr.Monitor(names, rtol=1e-6, threads=1).extend(table),
        "numpy.sum",
        table.sum,
        at_most=4,
    )
    if importlib.util.find_spec("kim_convergence") is not None:
        for name in ("mm1", "ar1"):
            yield from _against_kim(name, native["peak"])


def _native_figures() -> dict[str, float]:
    folder = ROOT / "build" / "benchmarks"
    source = ROOT / "benchmarks" / "native"
    for command in (
        ["-S", str(source), "-B", str(folder), "-DCMAKE_BUILD_TYPE=Release"],
        ["--build", str(folder)],
    ):
        subprocess.run(["cmake", *command], check=True, stdout=subprocess.DEVNULL)
    lines = subprocess.check_output([folder / "streaming"], text=True).splitlines()
    return {name: float(value) for name, value in map(str.split, lines)}


def _python_rows(name: str, make: Callable[[], Any]) -> Iterator[Row]:
    for power in (6, 7):
        x = series(10**power)
        work = f"{name}.extend, 1e{power} samples"
        yield compare(work, partial(lambda x: make().extend(x), x), "numpy.sum", x.sum, at_most=3)
    values = series(10**6).tolist()

    def add() -> None:
        stream = make()
        for value in values:
            stream.add(value)

    def append() -> None:
        kept = []
        for value in values:
            kept.append(value)

    yield compare(f"Python {name}.add, 1e6 floats", add, "list.append", append, at_most=10)


def _against_kim(name: str, core_bytes: float) -> Iterator[Row]:
    """The cost of the two rules alone, on samples made beforehand, and what they deliver."""
    rules = stopping.stop_by_steadyrun, stopping.stop_by_kim
    with_defaults = rules[0], partial(rules[1], nskip=1)
    simulation = stopping.Simulation(name, seed=1, length=stopping.LONGEST)

    def replay(rule: Any) -> None:
        simulation.used = 0
        rule(simulation, stopping.STEADY[name])

    def peak(rule: Any) -> float:
        tracemalloc.start()
        replay(rule)
        traced = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return traced + (core_bytes if rule is rules[0] else 0)  # which tracemalloc cannot see

    times = best_times(*(partial(replay, rule) for rule in with_defaults), least=2)
    outcomes = [stopping.steady_study(name, range(100), rule) for rule in rules]
    for what, (ours, theirs), unit in [
        ("time", times, "s"),
        ("peak memory", np.array([peak(rule) for rule in with_defaults]) / 1024, "KiB"),
        (
            "90% coverage in 100 runs (peer: nskip=200)",
            [100 * found.coverage for found in outcomes],
            "%",
        ),
        ("mean length of those", [found.mean_length for found in outcomes], "samples"),
    ]:
        yield Row(f"run_until on {name}, {what}", ours, "run_length_control", theirs, unit=unit)
