"""The readers of molecular files: time at ten times the size, and memory against the arrays."""

from __future__ import annotations

import runpy
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import steadyrun as sr
from benchmarks.harness import Row, best_times, extra_memory

STEPS = 200_000
FIXTURES = Path(__file__).parents[2] / "tests" / "format_fixtures"
FRAME_MARK = (-7777777).to_bytes(4, "big", signed=True)


def text_writer(name: str) -> Callable[[int], bytes]:
    write = runpy.run_path(str(FIXTURES / "molecular.py"))["LAYOUTS"][name].write
    return lambda steps: write([(i, 300 + i % 7, -(i % 11)) for i in range(steps)]).encode()


def energy_file(steps: int) -> bytes:
    """Repeat the frames of a real run. Each has some ten times the columns of a step in a text."""
    data = (FIXTURES / "runs" / "gromacs" / "md.edr").read_bytes()
    return data + data[data.index(FRAME_MARK) - 4 :] * (steps // 10 // data.count(FRAME_MARK))


def measure(name: str, write: Callable[[int], bytes], folder: Path) -> Iterator[Row]:
    large, small = folder / "large", folder / "small"
    large.write_bytes(write(STEPS))
    small.write_bytes(write(STEPS // 10))
    work = f"read, {large.stat().st_size / 1e6:.0f} MB of {name}"
    read = partial(sr.read, threads=1)
    ours, tenth = best_times(lambda: read(large), lambda: read(small), seconds=0, least=1)
    yield Row(work, ours, "a tenth of the file", tenth, at_most=12)
    # The buffers take a few megabytes at any size, so the small file's peak is the baseline.
    growth = extra_memory(lambda: sr.read(large)) - extra_memory(lambda: sr.read(small))
    arrays = 9 * sum(values.nbytes for values in sr.read(small).values())
    work = f"memory beyond a tenth, {work}"
    yield Row(work, growth / 1e6, "the arrays", arrays / 1e6, unit="MB", at_most=2.5)


def run() -> Iterator[Row]:
    names = "gromacs-log amber-mdout amber-mden charmm dlpoly-statis vasp-oszicar raspa2"
    with tempfile.TemporaryDirectory() as folder:
        for name in [*names.split(), "gomc-console", "ipi"]:
            yield from measure(name, text_writer(name), Path(folder))
        yield from measure("gromacs-edr", energy_file, Path(folder))
