"""The ACID test: how near N SE^2 comes to the known long-run variance of twelve Gaussian series.

The spectra are those of molmod/acid 1.2.1. N is the whole length, so a needless cut counts.
"""

from __future__ import annotations

import argparse
import functools
import math
import sys
import zlib
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .extra_processes import Series
from .methods import ERROR_BARS, Z, add_peers_option, chosen_peers, fits
from .scores import Fits
from .tables import print_table

Spectrum = Callable[[Series], Series]
Shape = tuple[int, int]
"""The samples in a chain, and the number of chains."""

SHAPES: tuple[Shape, ...] = ((4096, 1), (16_384, 1), (65_536, 1), (16_384, 16))


def exponential(f: Series, height: float, time: float) -> Series:
    return height / (1 + (2 * np.pi * time * f) ** 2)


def oscillator(f: Series, height: float, centre: float, quality: float) -> Series:
    return height * centre**4 / ((f**2 - centre**2) ** 2 + (f * centre / quality) ** 2)


# Each is 1 at f = 0, which is the long-run variance.
KERNELS: dict[str, Spectrum] = {
    "exponential": lambda f: exponential(f, 1, 5),
    "exponential_white": lambda f: exponential(f, 0.9, 5) + 0.1,
    "exponential_two": lambda f: exponential(f, 0.5, 2) + exponential(f, 0.5, 5),
    "critical": lambda f: oscillator(f, 1, 0.04, 0.5),
    "overdamped": lambda f: oscillator(f, 1, 0.15, 0.2),
    "underdamped": lambda f: oscillator(f, 1, 0.03, 1.4),
    "critical_white": lambda f: oscillator(f, 0.9, 0.04, 0.5) + 0.1,
    "overdamped_white": lambda f: oscillator(f, 0.9, 0.15, 0.2) + 0.1,
    "underdamped_white": lambda f: oscillator(f, 0.9, 0.03, 1.4) + 0.1,
    "critical_two": lambda f: oscillator(f, 0.8, 0.04, 0.5) + oscillator(f, 0.2, 0.35, 0.1),
    "overdamped_two": lambda f: oscillator(f, 0.8, 0.15, 0.3) + oscillator(f, 0.2, 0.35, 0.1),
    "underdamped_two": lambda f: oscillator(f, 0.8, 0.03, 1.4) + oscillator(f, 0.2, 0.35, 0.1),
}


@functools.lru_cache(maxsize=1)
def amplitudes(kernel: str, n: int) -> Series:
    """The deviation of each real and imaginary Fourier coefficient of 2n samples."""
    variances = n * KERNELS[kernel](np.fft.rfftfreq(2 * n).astype(np.float64))
    variances[[0, -1]] *= 2  # these two have no imaginary part
    return np.sqrt(variances)


def series(kernel: str, shape: Shape, seed: int) -> NDArray[np.float64]:
    """Return a chain a row. Each is half of a periodic series, so that its ends are unrelated."""
    n, chains = shape
    rng = np.random.default_rng([zlib.crc32(kernel.encode()), n, chains, seed])
    noise = rng.standard_normal((chains, 2 * n + 2)).view(np.complex128)
    return np.fft.irfft(noise * amplitudes(kernel, n))[:, :n]


def measure(kernel: str, shape: Shape, seeds: range, peers: Sequence[str]) -> dict[str, Fits]:
    return Fits.by_method([fits(series(kernel, shape, seed), peers) for seed in seeds])


def variance_error(found: Fits, shape: Shape) -> float:
    """The root mean square of N SE^2 - 1, in percent."""
    return 100 * math.sqrt(np.mean((math.prod(shape) * found.standard_errors**2 - 1) ** 2))


def variance_bias(found: Fits, shape: Shape) -> float:
    """The mean of N SE^2 - 1, in percent."""
    return 100 * float(np.mean(math.prod(shape) * found.standard_errors**2 - 1))


def width_ratio(found: Fits, shape: Shape) -> float:
    """The mean width over 2 z sqrt(V / N)."""
    return found.mean_width() * math.sqrt(math.prod(shape)) / (2 * Z)


def entry(found: Fits, shape: Shape) -> str:
    if found.failures() == len(found.rows):
        return "no interval"
    return (
        f"{variance_error(found, shape):.1f} ({variance_bias(found, shape):+.1f}) / "
        f"{width_ratio(found, shape):.3f} / {found.coverage(0):.1f}{found.note()}"
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.acid", description=__doc__)
    add_peers_option(parser, ERROR_BARS)
    parser.add_argument("--runs", type=int, help="for each kernel: 200, or 2 with STACIE")
    parser.add_argument("--first-seed", type=int, default=7_000_000)
    parser.add_argument("--by-kernel", action="store_true", help="print each kernel's scores too")
    options = parser.parse_args(arguments)
    peers = chosen_peers(options.peers, ERROR_BARS)
    runs = (2 if "STACIE" in peers else 200) if options.runs is None else options.runs
    if runs < 1 or options.first_seed < 0:
        parser.error(f"need a run or more from seed 0 or more, got {runs} at {options.first_seed}")
    seeds = range(options.first_seed, options.first_seed + runs)
    methods = ["auto", *peers]
    labels = {shape: "{:,} x {}".format(*shape) for shape in SHAPES}

    board = {}
    for shape in SHAPES:
        print(labels[shape], file=sys.stderr)
        board[shape] = {kernel: measure(kernel, shape, seeds, peers) for kernel in KERNELS}

    def pooled(shape: Shape, method: str) -> str:
        return entry(Fits(np.vstack([c[method].rows for c in board[shape].values()])), shape)

    legend = "RMS error (bias) of N SE^2 in percent / width over the ideal / coverage at 90%"
    rows = [[labels[shape], *(pooled(shape, m) for m in methods)] for shape in SHAPES]
    print_table(f"{runs} runs of each kernel: {legend}", ["Samples x chains", *methods], rows)
    if options.by_kernel:
        for method in methods:
            rows = [[f"`{k}`", *(entry(board[s][k][method], s) for s in SHAPES)] for k in KERNELS]
            print_table(f"{method}: {legend}", ["Kernel", *labels.values()], rows)


if __name__ == "__main__":
    main()
