"""Derived quantities against a plain sum of their inputs, and a quantile against NumPy's."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import steadyrun as sr

from ..harness import Row, compare, extra_memory, series

LENGTH = 10**7


def moments() -> Iterator[Row]:
    x, y = series(LENGTH, transient=True), series(LENGTH, seed=1)
    w = np.exp(y / 10)
    derived = partial(sr.analyze_derived, table={"x": x, "y": y}, threads=1)
    for name, call, inputs in [
        ("a ratio", partial(derived, "mean(x) / mean(y)"), [x, y]),
        ("a variance", partial(derived, "var(x)"), [x]),
        ("a weighted mean", partial(sr.analyze, x, weights=w, threads=1), [x, w]),
    ]:
        sums = partial(lambda columns: [column.sum() for column in columns], inputs)
        yield compare(f"{name}, 1e7", call, "numpy.sum", sums, at_most=3)
        size = sum(column.nbytes for column in inputs)
        extra = extra_memory(call)
        yield Row(f"{name}, 1e7: extra memory", extra / 1e3, "input", size / 1e3, "kB", 0.05)


def quantiles() -> Iterator[Row]:
    inputs = {
        "transient": series(LENGTH, transient=True),
        "queue": sr.processes.mm1(LENGTH, seed=1),
        "integers": np.round(series(LENGTH)),
    }
    for kind, x in inputs.items():
        for p in (0.5, 0.95):
            ours = partial(sr.analyze_quantile, x, p, threads=1)
            peer = partial(np.quantile, x, p)
            yield compare(f"quantile {p}, 1e7, {kind}", ours, "numpy.quantile", peer, at_most=1)


def streams() -> Iterator[Row]:
    """At 2^23 - 1 rows, the summaries are as full as they get."""
    x = series(2**23 - 1)
    for expression in ("var(x)", "quantile(x, 0.95)"):

        def follow(count: int, expression: str = expression) -> None:
            derived = {f"q{i}": expression for i in range(count)}
            sr.Monitor("x", derived=derived, min_samples=2**23, threads=1).extend(x)

        work = f"Monitor.extend, {expression}, 8e6"
        yield compare(work, partial(follow, 1), "numpy.sum", x.sum)
        each = extra_memory(partial(follow, 4)) / 4
        yield Row(f"{work}: memory for each of 4", each / 1e3, "2 MiB", 2**21 / 1e3, "kB", 1)


def run() -> Iterator[Row]:
    yield from moments()
    yield from quantiles()
    yield from streams()
