"""The command on large tables against numpy.loadtxt, its start-up, and each format's growth."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.format_files import CONTAINERS, TEXTS, Rows
from benchmarks.harness import Row, best_times, series

MEGABYTES = 200
SMALL_MEGABYTES = 1.5  # of text, for each format. More than the reader looks at before it starts
SMALLER = {"xlsx": 1 / 8}  # slow to write
# Each has a step column first. Whole numbers and short decimals are loadtxt's best case.
TABLES = {
    "10 columns of %.6f": (10, "%.6f", " "),
    "CSV, 5 columns of %.17g": (5, "%.17g", ","),
    "2 columns of %.18e": (2, "%.18e", " "),
}


def write_table(path: Path, megabytes: float, columns: int, form: str, separator: str) -> int:
    """Write a table of about that size, and return the bytes that its arrays take."""
    noise = series(9973 * (columns - 1)).reshape(columns - 1, -1).T
    cells = ["".join(separator + form % value for value in row) + "\n" for row in noise]
    rng, rows = np.random.default_rng(0), 0
    with path.open("w") as file:
        file.write(separator.join(["step", *(f"x{i}" for i in range(1, columns))]) + "\n")
        while file.tell() < megabytes * 1e6:
            picks = rng.integers(len(cells), size=1000).tolist()
            file.write("".join(f"{rows + i}{cells[pick]}" for i, pick in enumerate(picks)))
            rows += len(picks)
    return rows * columns * 8


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def command(path: Path) -> None:
    python("-m", "steadyrun", "--threads", "1", str(path))


def peak_bytes(path: Path) -> float:
    """Return the command's peak resident memory, interpreter included.

    A small process starts it, because Linux counts the parent's size into a child's peak.
    """
    measure = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    line = [sys.executable, "-c", measure, sys.executable, "-m", "steadyrun", str(path)]
    return int(subprocess.check_output(line)) * (1 if sys.platform == "darwin" else 1024)


def large(folder: Path, name: str, *, growth: bool) -> Iterator[Row]:
    path, half = folder / "large.txt", folder / "half.txt"
    arrays = write_table(path, MEGABYTES, *TABLES[name])
    delimiter = TABLES[name][2].strip() or None
    loadtxt = f"import numpy; numpy.loadtxt({str(path)!r}, skiprows=1, delimiter={delimiter!r})"
    work = f"command, {MEGABYTES} MB, {name}"
    ours, peer = best_times(lambda: command(path), lambda: python("-c", loadtxt))
    yield Row(work, ours, "numpy.loadtxt", peer, at_most=1.3)
    if growth:
        write_table(half, MEGABYTES / 2, *TABLES[name])
        ours, peer = best_times(lambda: command(path), lambda: command(half))
        yield Row(work, ours, "half the file", peer, at_most=2.2)
    if os.name == "posix":
        peak, work = peak_bytes(path) / 1e6, f"peak memory, {MEGABYTES} MB, {name}"
        yield Row(work, peak, "the arrays", arrays / 1e6, unit="MB", at_most=2.5)
        if growth:
            yield Row(work, peak, "half the file", peak_bytes(half) / 1e6, unit="MB", at_most=2.2)


def some_rows(count: int) -> Rows:
    a, b = series(2 * count).round(4).reshape(2, -1).tolist()
    return list(zip(range(1, count + 1), a, b, strict=True))


def cost_of_reading(path: Path, tiny: Path) -> list[float]:
    """Return the processor time, peak memory and array bytes of `read`, in a new process."""
    script = (
        "import re, sys, time, steadyrun as sr; sr.read(sys.argv[2]);"  # loads the code
        "start = time.process_time(); table = sr.read(sys.argv[1], threads=1);"
        "print(time.process_time() - start,"
        r" 1024 * int(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1]),"
        " sum(column.nbytes for column in table.values()))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, path, tiny])
    return [float(word) for word in output.split()]


def at_ten_times(folder: Path, name: str) -> Iterator[Row]:
    """Read a file, and one of ten times the size. Fixed buffers cancel in the difference."""
    row_bytes = len(TEXTS.get(name, TEXTS["csv"])(some_rows(1000))) / 1000
    count = int(SMALL_MEGABYTES * 1e6 / row_bytes * SMALLER.get(name, 1))
    paths = {rows: folder / f"{rows} rows" for rows in (10, count, 10 * count)}
    for rows, path in paths.items():
        if name in TEXTS:
            path.write_text(TEXTS[name](some_rows(rows)))
        else:
            CONTAINERS[name](path, some_rows(rows))
    small, large = (cost_of_reading(paths[rows], paths[10]) for rows in (count, 10 * count))
    for path in paths.values():
        path.unlink()
    work = f"read, {name}, {10 * count:,} rows"
    yield Row(work, large[0], "a tenth of the file", small[0], at_most=12)
    peak, arrays = ((large[i] - small[i]) / 1e6 for i in (1, 2))
    yield Row(f"added memory, {work}", peak, "the added arrays", arrays, unit="MB", at_most=2.5)


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small = folder / "small.csv"
        write_table(small, 0.05, 5, "%.6f", ",")
        ours, peer = best_times(
            lambda: command(small), lambda: python("-c", "import numpy"), least=15
        )
        yield Row("command, 1,000 rows of 5 columns", ours, "import numpy", peer, at_most=2)
        for position, table in enumerate(TABLES):
            yield from large(folder, table, growth=position == 0)
        for kind in (*TEXTS, *CONTAINERS) if sys.platform == "linux" else ():
            yield from at_ten_times(folder, kind)
