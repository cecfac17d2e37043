"""The share of each verdict on broken and awkward runs.

python -m validation.gallery [--runs N] [--first-seed S] [FAMILY ...]
"""

from __future__ import annotations

import argparse
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

import steadyrun as sr

from .faults import FAMILIES, Case
from .tables import print_table

STATUSES = ("ok", "constant", "imprecise", "too_short", "not_steady")


def cases(family: str, seeds: Iterable[int]) -> Iterator[Case]:
    for seed in seeds:
        yield FAMILIES[family](np.random.default_rng([zlib.crc32(family.encode()), seed]))


def analyse(case: Case) -> sr.Estimate:
    function = sr.analyze if case.samples.ndim == 1 else sr.analyze_replications
    return function(case.samples, atol=case.atol, threads=1)


def names_the_place(case: Case, estimate: sr.Estimate) -> bool:
    """Whether the reason names a sample within 2% of the run from the fault."""
    found = re.search(r"sample (\d+)", estimate.reason)
    near = 0.02 * len(case.samples)
    return bool(found and case.place is not None and abs(int(found[1]) - case.place) <= near)


def stops_wrongly(case: Case) -> bool:
    """Whether a monitor stops on a solver, at any check, with the limit outside the tolerance."""
    monitor = sr.Monitor("x", atol=case.atol, threads=1)
    while (check := monitor.next_check or 0) <= len(case.samples):
        if monitor.extend(case.samples[monitor.samples : check]):
            return abs(monitor.result()["x"].mean - (case.limit or 0)) > (case.atol or 0)
    return False


def shares(family: str, seeds: Sequence[int]) -> dict[str, float]:
    """Percent of runs by status, and by each further measure that the family has."""
    counts: Counter[str] = Counter(dict.fromkeys(STATUSES, 0))
    for case in cases(family, seeds):
        estimate = analyse(case)
        counts[estimate.status] += 1
        if case.place is not None:
            counts["says where"] += names_the_place(case, estimate)
        if case.limit is not None and case.atol is not None:
            is_near = abs(estimate.mean - case.limit) <= case.atol
            counts["converged at the limit"] += estimate.converged and is_near
            counts["monitor stops off it"] += stops_wrongly(case)
    return {name: 100 * count / len(seeds) for name, count in counts.items()}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.gallery", description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES))
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=7_000_000)
    options = parser.parse_args(arguments)
    if unknown := set(options.families) - set(FAMILIES):
        parser.error(f"unknown family {min(unknown)!r}: choose from {', '.join(FAMILIES)}")
    if options.runs < 1:
        parser.error(f"need a run or more, got {options.runs}")
    seeds = range(options.first_seed, options.first_seed + options.runs)
    columns = (*STATUSES, "says where", "converged at the limit", "monitor stops off it")
    rows = []
    for family in options.families:
        found = shares(family, seeds)
        rows.append([f"`{family}`", *(f"{found[c]:.1f}" if c in found else "" for c in columns)])
    print_table("Percent of runs", ["Family", *columns], rows)


if __name__ == "__main__":
    main()
