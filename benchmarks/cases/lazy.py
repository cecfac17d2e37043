"""Arrays in HDF5 and Zarr files that are read a chunk at a time, against reading and summing."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import steadyrun as sr

from ..harness import Row, compare, series

SAMPLES = 10**9  # of float64, so one file of 8 GB at a time
CHUNK = 10**6
MOST_MEGABYTES = 200
# Each opens the array at `path`, here and in the process whose memory is measured.
HDF5 = "__import__('h5py').File(path)['x']"
ZARR = "__import__('zarr').open_array(path, mode='r')"


def fill(array: Any) -> None:
    """Write correlated noise. No two chunks are alike, so that none is cheaper to read."""
    width = int(np.prod(array.shape[1:]))
    rows, rng = CHUNK // width, np.random.default_rng(0)
    noise = series(2 * CHUNK)
    for start in range(0, array.shape[0], rows):
        part = noise[rng.integers(CHUNK) :][: min(rows, array.shape[0] - start) * width]
        array[start : start + rows] = part.reshape(-1, *array.shape[1:])


def write_hdf5(path: Path, shape: tuple[int, ...], chunks: tuple[int, ...] | None) -> str:
    import h5py

    with h5py.File(path, "w") as file:
        fill(file.create_dataset("x", shape, "f8", chunks=chunks))
    return HDF5


def write_zarr(path: Path, shape: tuple[int, ...], **options: Any) -> str:
    import zarr

    fill(zarr.create_array(path, shape=shape, dtype="f8", chunks=(CHUNK,), **options))
    return ZARR


def read_and_sum(array: Any) -> float:
    rows = CHUNK // int(np.prod(array.shape[1:]))
    return float(sum(array[i : i + rows].sum() for i in range(0, array.shape[0], rows)))


def peak_megabytes(function: str, opener: str, path: Path) -> float:
    """Return the peak resident size of a new process, with the interpreter and its libraries."""
    script = (
        f"import re, sys, steadyrun; path = sys.argv[1]; steadyrun.{function}({opener});"
        r"print(re.search(r'VmHWM:\s*(\d+)', open('/proc/self/status').read())[1])"
    )
    return 1024 * int(subprocess.check_output([sys.executable, "-c", script, path])) / 1e6


def measure(work: str, function: str, write: Callable[[Path], str], bound: bool) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "x"
        opener = write(path)
        array = eval(opener, {"path": path})
        ours, work = partial(getattr(sr, function), array, threads=1), f"{function}, {work}"
        peer = partial(read_and_sum, array)
        yield compare(work, ours, "reading and summing", peer, at_most=1.3 if bound else None)
        if sys.platform == "linux":
            peak = peak_megabytes(function, opener, path)
            yield Row(f"peak memory, {work}", peak, "the limit", MOST_MEGABYTES, "MB", at_most=1)


def run() -> Iterator[Row]:
    if (free := shutil.disk_usage(tempfile.gettempdir()).free) < 10 * SAMPLES:
        raise OSError(
            f"this needs {10 * SAMPLES / 1e9:.0f} GB in {tempfile.gettempdir()}, which has "
            f"{free / 1e9:.1f} GB: point TMPDIR at a larger disk"
        )
    size, tenth = (f"{n:.0e}".replace("e+0", "e") for n in (SAMPLES, SAMPLES // 10))
    whole: dict[str, Callable[..., Any]] = {
        "HDF5, contiguous": partial(write_hdf5, chunks=None),
        "HDF5, chunks of 1e5": partial(write_hdf5, chunks=(CHUNK // 10,)),
        "Zarr, chunks of 1e6, zstd": write_zarr,
        "Zarr, chunks of 1e6, not compressed": partial(write_zarr, compressors=None),
    }
    for name, write in whole.items():
        yield from measure(f"{size}, {name}", "analyze", partial(write, shape=(SAMPLES,)), True)
    table = partial(write_hdf5, shape=(SAMPLES // 200, 20), chunks=None)
    yield from measure(f"{tenth} in 20 columns, HDF5", "analyze_many", table, False)
    one = partial(write_hdf5, shape=(SAMPLES // 10,), chunks=None)
    yield from measure(f"{tenth}, HDF5", "binning_se_scan", one, False)
