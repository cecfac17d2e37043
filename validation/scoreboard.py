"""Score the default estimator, MSER-5Y and other tools on the same seeded series."""

from __future__ import annotations

import argparse
import math
import sys
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import steadyrun as sr

from .extra_processes import TUNING, Series
from .held_out import HELD_OUT
from .methods import HIGHER_CONFIDENCES, OURS, PEERS, add_peers_option, answer, chosen_peers
from .scores import Cell
from .tables import print_table

GROUPS = {
    "built-in": (
        *("mm1", "mm1_113", "lifo", "ar1", "artop", "white", "anticorrelated"),
        *("hidden_slow_mode", "buried_transient", "ringing", "rare_events"),
    ),
    "tuning": tuple(TUNING),
    "held-out": tuple(HELD_OUT),
    "unsteady": ("drift", "random_walk", "overloaded"),
}
EXTRA = TUNING | HELD_OUT

Board = dict[tuple[str, int], dict[str, Cell]]


def series(name: str, n: int, run: int) -> Series:
    """Return a run that is independent of every other process, length and run."""
    seed = zlib.crc32(f"{name} {n}".encode()) << 32 | run
    if name in EXTRA:
        return EXTRA[name].generate(np.random.default_rng(seed), n)
    return sr.processes.generate(name, n, seed)


def true_mean(name: str) -> float:
    mean = EXTRA[name].mean if name in EXTRA else sr.processes.get(name).mean
    return math.nan if mean is None else mean


def measure(
    name: str, n: int, runs: int, methods: list[str], cache: Path | None, first_run: int = 0
) -> dict[str, Cell]:
    numbers = range(first_run, first_run + runs)
    files = {m: cache / f"{name}-{n}-{first_run}-{runs}-{m}.npy" for m in methods} if cache else {}
    answers = {m: np.load(file) for m, file in files.items() if file.exists()}
    if missing := [m for m in methods if m not in answers]:
        print(f"{name}, {n:,} samples", file=sys.stderr)
        rows = [[answer(m, x) for m in missing] for x in (series(name, n, run) for run in numbers)]
        for method, column in zip(missing, zip(*rows, strict=True), strict=True):
            answers[method] = np.array(column)
            if cache:
                cache.mkdir(parents=True, exist_ok=True)
                np.save(files[method], answers[method])
    return {m: Cell(answers[m], true_mean(name)) for m in methods}


def score_ratio(cell: dict[str, Cell], method: str) -> float:
    return cell[method].interval_score() / cell["MSER-5Y"].interval_score()


def print_extremes(group: str, sizes: list[int], board: Board) -> None:
    rows = []
    for n in sizes:
        cells = {name: board[name, n] for name in GROUPS[group]}
        coverages = [(cell["auto"].coverage(), name) for name, cell in cells.items()]
        scores = [(score_ratio(cell, "auto"), name) for name, cell in cells.items()]
        ends = ["{:.1f} `{}`".format(*end(coverages)) for end in (min, max)]
        rows.append([f"{n:,}", *ends, "{:.3f} `{}`".format(*max(scores))])
    header = ["Samples", "Lowest coverage", "Highest", "Worst interval score over MSER-5Y's"]
    print_table(f"{group}: extremes at 90%", header, rows)


def print_ours(group: str, sizes: list[int], board: Board) -> None:
    def table(title: str, entry: Callable[[Cell, Cell], str], *last: list[str]) -> None:
        rows = [
            [f"`{name}`", *(entry(*(board[name, n][m] for m in OURS)) for n in sizes)]
            for name in GROUPS[group]
        ]
        print_table(f"{group}: {title}", ["Process", *(f"{n:,}" for n in sizes)], [*rows, *last])

    def ratios(a: Cell, b: Cell) -> tuple[float, float]:
        return a.interval_score() / b.interval_score(), a.squared_error() / b.squared_error()

    if group == "unsteady":
        table("percent ok", lambda a, _: f"{a.ok():.1f}")
        return
    table(
        "coverage at 90 / 95 / 99% (MSER-5Y at 90%)",
        lambda a, b: (
            " / ".join(f"{a.coverage(c):.1f}" for c in (0.9, *HIGHER_CONFIDENCES))
            + f" ({b.coverage():.0f})"
        ),
    )
    means = ["Geometric mean"]
    for n in sizes:
        pairs = [ratios(*(board[name, n][m] for m in OURS)) for name in GROUPS[group]]
        means.append(" / ".join(f"{geometric_mean(r):.3f}" for r in zip(*pairs, strict=True)))
    table(
        "interval score / mean squared error, over MSER-5Y's",
        lambda a, b: "{:.2f} / {:.2f}".format(*ratios(a, b)),
        means,
    )
    table("percent ok (ok and wrong)", lambda a, _: f"{a.ok():.1f} ({a.ok_and_wrong():.1f})")
    print_extremes(group, sizes, board)


def print_peers(group: str, n: int, methods: list[str], board: Board) -> None:
    cells = [board[name, n] for name in GROUPS[group]]
    rows = [
        [f"`{name}`", *(f"{c[m].coverage():.0f} ({score_ratio(c, m):.2f})" for m in methods)]
        for name, c in zip(GROUPS[group], cells, strict=True)
    ]
    means = [
        f"{np.mean([c[m].coverage() for c in cells]):.0f} "
        f"({geometric_mean(score_ratio(c, m) for c in cells):.2f})"
        for m in methods
    ]
    failures = [str(sum(cell[m].failures() for cell in cells)) for m in methods]
    print_table(
        f"{group}, {n:,} samples: coverage at 90% (interval score over MSER-5Y's)",
        ["Process", *methods],
        [*rows, ["Mean (geometric mean)", *means], ["Runs with no interval", *failures]],
    )


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.scoreboard", description=__doc__)
    add_peers_option(parser, PEERS)
    parser.add_argument("--groups", nargs="+", choices=GROUPS, help="default: all, or built-in")
    parser.add_argument("--sizes", nargs="+", type=int, help="default: four, or 10000 with --peers")
    parser.add_argument("--runs", type=int, help="for each cell: 2000, or 120 with --peers")
    parser.add_argument("--first-run", type=int, default=0, help="start here, for other seeds")
    parser.add_argument("--cache", type=Path, help="keep finished cells here, and reuse them")
    options = parser.parse_args(arguments)
    peers = chosen_peers(options.peers, PEERS)
    groups = options.groups or (["built-in"] if peers else list(GROUPS))
    sizes = options.sizes or ([10_000] if peers else [1_000, 10_000, 50_000, 200_000])
    runs = (120 if peers else 2000) if options.runs is None else options.runs
    if runs < 1 or min(sizes) < 1000:
        parser.error(f"need a run or more of 1000 samples or more, got {runs} of {min(sizes)}")
    if not 0 <= options.first_run <= 2**32 - runs:
        parser.error(f"runs are numbered from 0 to 2^32 - 1, got {runs} from {options.first_run}")
    if peers and "unsteady" in groups:
        parser.error("the unsteady processes have no mean for the peers to cover")
    methods = [*OURS, *peers]
    for group in groups:
        board = {
            (name, n): measure(name, n, runs, methods, options.cache, options.first_run)
            for name in GROUPS[group]
            for n in sizes
        }
        if peers:
            for n in sizes:
                print_peers(group, n, methods, board)
        else:
            print_ours(group, sizes, board)


if __name__ == "__main__":
    main()
