"""`read` of large CSV files against polars, on one thread and on two."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import steadyrun as sr
from benchmarks.harness import Row, best_times, series

MEGABYTES = 100
TARGETS = {1: 1.0, 2: 1.2}  # by the number of threads


class Kind(NamedTuple):
    """A table, which has a step column first and a quoted header."""

    columns: int
    form: str
    scale: float = 1
    line_end: str = "\n"
    empty_share: float = 0
    labels: int = 0  # how many different ones a last column of text has


KINDS = {
    "10 columns of %.6f": Kind(10, "%.6f"),
    "5 columns of %.17g": Kind(5, "%.17g"),
    "2 columns of %.18e": Kind(2, "%.18e"),
    "10 columns of integers": Kind(10, "%d", scale=100),
    "1,000 columns of %.6g": Kind(1000, "%.6g"),
    "10 columns, CR LF": Kind(10, "%.6f", line_end="\r\n"),
    "10 columns, 5% of cells empty": Kind(10, "%.6f", empty_share=0.05),
    "6 columns and one of 20 labels": Kind(6, "%.6f", labels=20),
}


def write_csv(path: Path, kind: Kind) -> None:
    rng = np.random.default_rng(0)
    noise = kind.scale * series(100_000 // kind.columns * kind.columns).reshape(-1, kind.columns)
    rows = [
        "".join("," if rng.random() < kind.empty_share else "," + kind.form % x for x in row)
        + (f",stage{rng.integers(kind.labels)}" if kind.labels else "")
        for row in noise[:, 1:].tolist()
    ]
    names = ["step", *(f"x{i}" for i in range(1, kind.columns + bool(kind.labels)))]
    with path.open("w", newline=kind.line_end) as file:
        file.write(",".join(f'"{name}"' for name in names) + "\n")
        step = 0
        while file.tell() < MEGABYTES * 1e6:
            picks = rng.integers(len(rows), size=100).tolist()
            file.write("".join(f"{i}{rows[pick]}\n" for i, pick in enumerate(picks, step)))
            step += len(picks)


def time_both(path: str) -> list[float]:
    """Time `read` and polars on as many threads as polars has, once they are seen to agree."""
    import polars as pl

    threads = pl.thread_pool_size()
    table, frame = sr.read(path, threads=threads), pl.read_csv(path)
    for name, values in table.items():
        np.testing.assert_array_equal(values, frame[name].to_numpy())
    del table, frame
    return best_times(lambda: sr.read(path, threads=threads), lambda: pl.read_csv(path))


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, kind in KINDS.items():
            write_csv(path, kind)
            for threads, target in TARGETS.items():
                # polars fixes its threads when it is imported, so each count needs a process.
                output = subprocess.check_output(
                    [sys.executable, "-m", "benchmarks.cases.reading_csv", path],
                    cwd=Path(__file__).parents[2],
                    env={**os.environ, "POLARS_MAX_THREADS": str(threads)},
                )
                ours, peer = json.loads(output)
                work = f"read, {MEGABYTES} MB, {name}{', two threads' if threads > 1 else ''}"
                yield Row(work, ours, "polars.read_csv", peer, at_most=target)


if __name__ == "__main__":
    print(json.dumps(time_both(sys.argv[1])))
