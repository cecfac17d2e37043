"""``steadyrun scan``: the binning scan of a file's columns."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import Any, NamedTuple

from .._analyze import analyze_many
from .._binning import BinningScan, BinningScans, binning_se_scan, without_place
from .._messages import counted, listing
from .._results import Estimate
from .._series.dataset import Dataset
from .._series.metric import Metric
from .._show.estimates import reasons_text
from .._show.tables import printable
from . import console, inputs, report
from . import options as flags
from .console import CommandError, Exit, Notes

_DESCRIPTION = """\
Find the standard error of each column's mean from bins of 1, 2, 4, ... rows. It
rises with the bin size until the bins are independent, then levels off. With one
column the whole curve is printed. The rows must be steady: see --warmup."""

_EPILOG = """\
examples:
  steadyrun scan chain.dat --warmup auto --plot scan.png
  steadyrun scan chain.dat -c energy --warmup 1000 --dump scans

exit status: 0 if the scan ran; 1 with --check if a column has no plateau; 2 for
bad usage or an unreadable file."""


class _Scanned(NamedTuple):
    metric: Metric
    warmup: int
    scan: BinningScan

    @property
    def converged(self) -> bool:
        return self.scan.status in ("ok", "constant")

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.metric.source,
            "column": self.metric.name,
            **self.scan.to_dict(),
            "warmup": self.warmup,
            "missing": self.metric.missing,
        }


def parser() -> flags.Parser:
    parser = flags.Parser("steadyrun scan", "steadyrun scan FILE [options]", _DESCRIPTION, _EPILOG)
    flags.add_input(parser)
    group = parser.add_argument_group("scan")
    flags.add_warmup(
        group, "drop N rows first; 'auto' drops each column's warm-up, and 'common' the latest"
    )
    group.add_argument(
        "--b-max",
        type=flags.whole(1),
        metavar="B",
        help="the largest bin (default: a twentieth of the rows)",
    )
    group.add_argument(
        "--epsilon",
        type=flags.share,
        metavar="E",
        help="a relative change below this counts as flat (default: 0.05)",
    )
    group.add_argument(
        "--plateau-len",
        type=flags.whole(1),
        metavar="K",
        help="how many flat changes in a row make a plateau (default: 2)",
    )
    group.add_argument(
        "--no-confirm-plateau",
        action="store_true",
        help="take the first plateau, even if larger bins exceed it",
    )
    flags.add_threads(group)
    group = flags.add_output(parser, plot="each column's curve and plateau")
    group.add_argument(
        "--dump", metavar="DIR", help="write COLUMN_bin_scan.csv and COLUMN_autocorr.csv in DIR"
    )
    group.add_argument(
        "--check", action="store_true", help="exit with status 1 if a column has no plateau"
    )
    return parser


def _scan(dataset: Dataset, options: argparse.Namespace, note: Notes) -> list[_Scanned]:
    rule = options.warmup
    given = {
        name: value
        for name in ("b_max", "epsilon", "plateau_len", "threads")
        if (value := getattr(options, name)) is not None
    }
    if isinstance(rule, int):
        longest = max(len(run.values) for m in dataset._metrics.values() for run in m.runs)
        if rule >= longest:
            raise CommandError(f"--warmup {rule} leaves none of the {counted(longest, 'row')}")
        cuts, kept = dict.fromkeys(dataset, rule), dataset.after(rule)
    else:
        warmup: Any = "common" if rule == "common" else None
        steady = analyze_many(dataset, warmup=warmup, nan_policy="omit", threads=options.threads)
        cuts = {name: estimate.warmup if rule else 0 for name, estimate in steady.items()}
        kept = dataset.after(steady) if rule else dataset
    scans = binning_se_scan(kept, confirm_plateau=not options.no_confirm_plateau, **given)
    if isinstance(rule, str):
        note(f"Rows dropped as warm-up: {listing(f'{n} of {name}' for name, n in cuts.items())}.")
    elif rule is None and (biased := [n for n in dataset if _is_biased(scans[n], steady[n])]):
        note(f"A warm-up distorts the scan of {listing(biased)}; --warmup auto drops it.")
    return [
        _Scanned(metric, cuts[name], without_place(scans[name]) if cuts[name] else scans[name])
        for name, metric in dataset._metrics.items()
    ]


def _is_biased(scan: BinningScan, steady: Estimate) -> bool:
    """Tell whether dropping the warm-up would move the mean by more than its standard error."""
    return steady.warmup > 0 and abs(scan.mean - steady.mean) > steady.standard_error


def _print(results: Sequence[_Scanned], scans: BinningScans, rows: int, style: str) -> None:
    first = results[0]
    if style == "json":
        report.write_json([result.to_dict() for result in results])
    elif style == "csv":
        records = (result.to_dict().items() for result in results)
        report.write_csv([{k: v for k, v in r if not isinstance(v, list)} for r in records])
    else:
        console.write(f"{printable(first.metric.source)}: {counted(rows, 'row')}")
        if len(results) == 1:
            console.write(f"{printable(first.metric.name)}: {first.scan}")
        else:
            doubts = [(r.metric.name, r.scan.reason) for r in results if not r.converged]
            console.write(repr(scans) + reasons_text(doubts, console.width()))


def run(arguments: list[str]) -> Exit:
    options = parser().parse(arguments)
    if len(options.operands) != 1:
        raise CommandError("name a FILE to scan, and only one (see 'steadyrun scan --help')")
    note = Notes(options.quiet)
    picture = None
    if options.plot is not None:
        from .picture import Picture

        picture = Picture(options.plot, note)
    request = inputs.request_from(options)
    dataset = inputs.loaded(options.operands, request, options, note, plain="The scan")
    results = _scan(dataset, options, note)
    scans = BinningScans({result.metric.name: result.scan for result in results})
    try:
        _print(results, scans, dataset.rows, options.style)
    finally:  # a closed pipe must not cost the files
        if options.dump is not None:
            note(f"Wrote {counted(len(scans.dump(options.dump)), 'file')} in {options.dump}.")
        if picture:
            for result in results:
                picture.add_scan(result.metric, result.scan)
            picture.save(quiet=options.quiet)
    converged = all(result.converged for result in results)
    return Exit.NOT_CONVERGED if options.check and not converged else Exit.OK
