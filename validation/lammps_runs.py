"""Standard errors on real molecular dynamics, against the spread of many independent runs."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .lammps_npt import METRICS, load
from .methods import ERROR_BARS, add_peers_option, chosen_peers, fits
from .scores import Fits
from .tables import print_table


def measure(runs: NDArray[np.float64], peers: Sequence[str]) -> dict[str, Fits]:
    """Analyse each row of `runs` alone."""
    return Fits.by_method([fits(run[np.newaxis], peers) for run in runs])


def error_over_spread(found: Fits) -> float:
    return float(found.standard_errors.mean() / found.means.std(ddof=1))


def entry(found: Fits) -> str:
    if len(found.means) < 2:
        return "no interval"
    coverage = found.coverage(found.means.mean())
    return f"{error_over_spread(found):.2f} ({coverage:.1f}){found.note()}"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.lammps_runs", description=__doc__)
    parser.add_argument("--cache", type=Path, required=True, help="keep the runs here, for reuse")
    add_peers_option(parser, ERROR_BARS)
    parser.add_argument("--runs", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=1)
    options = parser.parse_args(arguments)
    count, first = options.runs, options.first_seed
    if count < 2 or first < 1:
        parser.error(f"need 2 runs or more from seed 1 or more, got {count} at {first}")
    peers = chosen_peers(options.peers, ERROR_BARS)
    runs = load(range(first, first + count), options.cache)
    print_table(
        f"{count} runs: mean standard error over the spread of the estimates "
        "(coverage of their grand mean at 90%)",
        ["Metric", "auto", *peers],
        (
            [metric, *map(entry, measure(runs[:, :, column], peers).values())]
            for column, metric in enumerate(METRICS)
        ),
    )


if __name__ == "__main__":
    main()
