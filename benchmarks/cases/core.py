"""mser, analyze and analyze_many against a plain sum."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

import steadyrun as sr

from ..harness import Row, compare, extra_memory, series

CALLS: dict[str, tuple[Callable[..., object], float]] = {
    "mser, batches of 1": (partial(sr.mser, batch_size=1, threads=1), 1.2),
    "mser, batches of 5": (partial(sr.mser, threads=1), 1.2),
    "analyze": (partial(sr.analyze, threads=1), 1.2),
}
ORDERS: tuple[Literal["C", "F"], ...] = ("C", "F")


def one_series() -> Iterator[Row]:
    inputs: dict[str, NDArray[np.floating]] = {
        "steady": series(10**7),
        "transient": series(10**7, transient=True),
        "transient, float32": series(10**7, transient=True).astype(np.float32),
    }
    for name, (call, limit) in CALLS.items():
        for kind, x in inputs.items():
            # Floats are summarised as doubles, which numpy.sum does not do.
            most = 1.5 if name == "analyze" and x.dtype == np.float32 else limit
            yield compare(
                f"{name}, 1e7, {kind}", partial(call, x), "numpy.sum", x.sum, at_most=most
            )
    x = inputs["transient"]
    for name, (call, _) in CALLS.items():
        extra = extra_memory(partial(call, x))
        yield Row(f"{name}, 1e7: extra memory", extra / 1e3, "input", x.nbytes / 1e3, "kB", 0.05)


def tables() -> Iterator[Row]:
    columns = series(200 * 10**5).reshape(200, -1).T
    for order in ORDERS:
        table = np.asarray(columns, order=order)
        work = f"analyze_many, 100,000 x 200, {order} order"
        call = partial(sr.analyze_many, table, threads=1)
        yield compare(work, call, "numpy.sum", table.sum, at_most=2)
        yield Row(
            f"{work}: extra memory", extra_memory(call) / 1e3, "input", table.nbytes / 1e3, "kB"
        )
    columns = series(1000 * 10**4).reshape(-1, 1000).T
    for order in ORDERS:
        table = np.asarray(columns, order=order)
        call = partial(sr.analyze_many, table, threads=1)
        work = f"analyze_many, 1,000 x 10,000, {order} order"
        yield compare(work, call, "numpy.sum", table.sum, at_most=50)
    columns = series(1000 * 10**4).reshape(1000, -1).T
    for order in ORDERS:
        call = partial(sr.analyze_many, np.asarray(columns, order=order))
        work = f"analyze_many, 10,000 x 1,000, {order} order, two threads"
        two, one = partial(call, threads=2), partial(call, threads=1)
        yield compare(work, two, "one thread", one, at_most=1 / 1.6)


def memory_mapped() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        with (Path(folder) / "long").open("wb") as file:
            for seed in range(10):
                series(10**7, seed=seed).tofile(file)
        series(10**7).tofile(Path(folder) / "short")
        long, short = (np.memmap(Path(folder) / name, float, "r") for name in ("long", "short"))
        for name in ("mser, batches of 5", "analyze"):
            call, work = CALLS[name][0], f"{name}, 1e8, memory-mapped"
            yield compare(work, partial(call, long), "1e7", partial(call, short), at_most=12)
            extra = extra_memory(partial(call, long))
            yield Row(f"{work}: extra memory", extra / 1e3, "16 MB", 16e3, "kB", 1)


def run() -> Iterator[Row]:
    yield from one_series()
    yield from tables()
    yield from memory_mapped()
