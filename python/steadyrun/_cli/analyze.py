"""``steadyrun FILE...``: the warm-up, mean, interval and verdict of each column."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING, get_args

from .._config import Method, resolve_for_table
from .._messages import listing
from .._series.estimate import Subject, estimate_metrics, is_plain
from .._series.load import checked_paths
from .._series.metric import as_one
from .._series.request import Request, check_named, own_options
from . import checkpoints, console, inputs, quantities
from . import options as flags
from .console import CommandError, Exit, Notes
from .report import Report

if TYPE_CHECKING:
    from .picture import Picture

_USAGE = """steadyrun FILE... [options]
       steadyrun watch FILE --rtol R       follow a growing file until it has converged
       steadyrun compare A B               estimate the difference between two runs
       steadyrun scan FILE [--dump DIR]    show the error bar against the bin size
       steadyrun simulate PROCESS -n N     write a test series whose mean is known"""

_DESCRIPTION = """\
Find where a simulation's warm-up ends, the steady-state mean with its confidence
interval, and whether the run was long enough. FILE is a table or a simulator's
own output, gzipped or not; - is standard input. A Monitor's checkpoint shows
how its job is doing."""

_EPILOG = """\
examples:
  steadyrun log.lammps                        every metric of a file
  steadyrun md.csv -c 'Density*' --plot d.png one column, with a picture
  steadyrun energy.xvg --rtol 0.01 --check    exit 1 unless all are known to 1%
  steadyrun chain*.csv --replications         pool independent runs
  steadyrun job*.ckpt --replications          pool the checkpoints of a job array
  steadyrun ising.dat --derive 'Cv = var(E) / mean(T)^2'
  steadyrun waits.csv -c wait --quantile 0.95
  steadyrun queue.csv --by run --time-weighted
  steadyrun results.jtl --group label -c elapsed
  steadyrun simulate mm1 -n 1e6 | steadyrun -

verdicts:
  ok            steady, and the interval can be trusted
  constant      no variation after the warm-up
  imprecise     trustworthy, but wider than --rtol or --atol
  too short     too few independent samples to trust the interval
  not steady    still drifting, or the runs disagree
  invalid data  empty, NaN or infinite

exit status: 0 if the analysis ran; 1 with --check if a column is neither ok nor
constant; 2 for bad usage or an unreadable file."""


def parser() -> flags.Parser:
    parser = flags.Parser("steadyrun", _USAGE, _DESCRIPTION, _EPILOG)
    group = flags.add_input(parser)
    group.add_argument(
        "--replications",
        action="store_true",
        help="pool the files as independent runs; given one file, pool the columns named by -c",
    )
    quantities.add(parser)
    group = flags.add_precision(parser)
    group.add_argument(
        "--method",
        choices=get_args(Method),
        metavar="M",
        help="auto (the default), or a published one: mser5, mser5y, mser5y-lq",
    )
    flags.add_threads(group)
    group = flags.add_output(parser, plot="each column with its cut and interval")
    group.add_argument(
        "--check", action="store_true", help="exit with status 1 if a column has not converged"
    )
    group.add_argument(
        "--explain", action="store_true", help="show each check behind a verdict, and its threshold"
    )
    return parser


def _subjects(
    paths: Sequence[str], request: Request, options: argparse.Namespace, method: str, note: Notes
) -> tuple[Sequence[Subject], int]:
    """Return what one table reports on, and the rows that it has."""
    plain = None if method == "auto" else f"The method {method}"
    dataset = inputs.loaded(paths, request, options, note, plain=plain)
    metrics, rows = list(dataset._metrics.values()), dataset.rows
    if options.replications and len(paths) == 1 and dataset.runs == 1 and options.by is None:
        if not (options.column and len(metrics) > 1):
            advice = "To pool its columns, name them with -c; for its rows, use --by."
            note(f"One file is one run. {advice}")
        elif request.expressions:
            raise CommandError(
                "--derive reads columns by name, so --replications cannot pool the columns of one "
                "file; for runs stacked in its rows, use --by"
            )
        else:
            note(f"The columns {listing(dataset)} are pooled as runs of one metric.")
            metrics = [as_one(metrics)]
            rows = metrics[0].rows
    if not (request.expressions or request.quantiles):
        return metrics, rows
    from .._series.quantity import subjects

    return subjects(metrics, request), rows


def run(arguments: list[str]) -> Exit:
    options = parser().parse(arguments)
    paths = options.operands
    if not paths:
        raise CommandError("name a FILE, or - for standard input (see 'steadyrun --help')")
    inputs.check_operands(paths)
    if options.replications:
        checked_paths(paths)
    if checkpoints.are_among(paths):
        return checkpoints.run(paths, options, parser())
    config, common = resolve_for_table(flags.config_from(options))
    if config.method != "auto" and (options.replications or options.by is not None):
        raise CommandError(f"the method {config.method} is for one run; only auto pools several")
    if options.explain and config.method != "auto":
        raise CommandError(f"--explain shows the checks of the method auto, got {config.method}")
    if options.explain and options.style == "csv":
        raise CommandError(
            "--explain has several rows a column, which --csv cannot hold: use --json"
        )
    request = quantities.requested(inputs.request_from(options), options, config.method)
    note = Notes(options.quiet, name_files=len(paths) > 1)
    picture: Picture | None = None
    if options.plot is not None:
        from . import picture as pictures

        picture = pictures.Picture(options.plot, note)
    report = Report(options.style, request, outlast_pipe=picture is not None)

    def analyse(group: Sequence[str]) -> bool:
        # A function, so that one file's arrays are freed before the next is read.
        report.next_file()
        try:
            subjects, rows = _subjects(group, request, options, config.method, note)
            names = [subject.name for subject in subjects]
            check_named(options.tolerances, names, ", ".join(group))
            own = own_options(options.tolerances, names, config)
            if options.explain:
                from .._series.explain import explained

                pairs = explained(subjects, config, common=common, own_options=own)
                results, diagnoses = [result for result, _ in pairs], [found for _, found in pairs]
            else:
                results = estimate_metrics(subjects, config, common=common, own_options=own)
        except (CommandError, ValueError) as error:
            console.error(error)
            return False
        report.add(results, rows, closing=True)
        if options.explain:
            report.explain(diagnoses, [is_plain(subject) for subject in subjects])
        if picture:
            for subject, result in zip(subjects, results, strict=True):
                picture.add_estimate(subject, result)
        return True

    groups = [paths] if options.replications else [[path] for path in paths]
    analysed = [analyse(group) for group in groups]
    try:
        report.finish()
    finally:  # a closed pipe must not cost the picture
        if picture:
            picture.save(quiet=options.quiet)
    if not all(analysed):
        return Exit.ERROR
    converged = all(result.converged for result in report.results)
    return Exit.NOT_CONVERGED if options.check and not converged else Exit.OK
