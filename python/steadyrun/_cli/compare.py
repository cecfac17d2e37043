"""``steadyrun compare``: the difference between two runs, or two sets of them."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from .._common_warmup import is_steady
from .._config import resolve_for_table
from .._messages import listing
from .._results import FileEstimate
from .._series.estimate import Subject, estimate_metrics
from .._series.load import checked_paths
from .._series.metric import are_aligned
from .._series.quantity import difference, in_each_group, quantile_of, subjects
from .._series.request import Request, check_named, own_options
from .._show.estimates import percent
from .._show.tables import printable
from . import console, inputs, quantities, report
from . import options as flags
from .console import CommandError, Exit, Notes

_USAGE = """steadyrun compare A B [options]
       steadyrun compare A... --vs B...     the files of a side are replications
       steadyrun compare FILE -c A -c B     two columns or two groups of one file"""

_DESCRIPTION = """\
Estimate A less B for each column that both have, with the warm-ups cut and a
confidence interval for the difference."""

_EPILOG = """\
examples:
  steadyrun compare before.csv after.csv -c wait --quantile 0.95
  steadyrun compare fifo*.csv --vs lifo*.csv --paired --atol 0.1 --check
  steadyrun compare waits.csv --group policy -c wait

exit status: 0 if the analysis ran; 1 with --check if a difference has not
converged, whatever its sign; 2 for bad usage or an unreadable file."""

_Pairs = list[tuple[Subject, Subject]]


def parser() -> flags.Parser:
    parser = flags.Parser("steadyrun compare", _USAGE, _DESCRIPTION, _EPILOG)
    group = parser.add_argument_group("sides")
    group.add_argument(
        "--vs",
        action="extend",
        nargs="+",
        default=[],
        metavar="FILE",
        help="the files of B; all the others are those of A",
    )
    group.add_argument(
        "--paired",
        action="store_true",
        help="row i of both sides, or run i, used the same random numbers or is from one moment",
    )
    group.add_argument(
        "--replications",
        action="store_true",
        help="the files are runs that each hold both sides, as two columns or groups",
    )
    flags.add_input(parser)
    quantities.add(parser)
    flags.add_threads(flags.add_precision(parser))
    flags.add_output(parser).add_argument(
        "--check", action="store_true", help="exit with status 1 if a difference has not converged"
    )
    return parser


def _sides(options: argparse.Namespace) -> list[list[str]]:
    """Return the files of A and of B; or only one list, if each of its files holds both."""
    paths = options.operands
    if not paths:
        raise CommandError("name the files to compare (see 'steadyrun compare --help')")
    inputs.check_operands([*paths, *options.vs])
    checked_paths([*paths, *options.vs])
    if options.vs:
        return [paths, options.vs]
    if options.replications or len(paths) == 1:
        return [paths]
    if len(paths) > 2:
        raise CommandError(f"put --vs between the two sides of these {len(paths)} files")
    return [paths[:1], paths[1:]]


def _across(
    sides: Sequence[list[str]], request: Request, options: argparse.Namespace, note: Notes
) -> _Pairs:
    """Match the results of two sides by name."""
    datasets = (inputs.loaded(paths, request, options, note) for paths in sides)
    a, b = ({s.name: s for s in subjects(list(d._metrics.values()), request)} for d in datasets)
    if not a.keys() & b.keys():
        raise CommandError(f"the sides share no column: A has {listing(a)}, and B has {listing(b)}")
    if unshared := [name for name in a | b if name not in a or name not in b]:
        note(f"Not on both sides, so not compared: {listing(unshared)}.")
    return [(a[name], b[name]) for name in a if name in b]


def _within(paths: list[str], request: Request, options: argparse.Namespace, note: Notes) -> _Pairs:
    """Match the two columns, or the two groups, that the files hold."""
    metrics = list(inputs.loaded(paths, request, options, note)._metrics.values())
    shown = [metric for metric in metrics if metric.is_shown]
    groups = list(dict.fromkeys(metric.group for metric in shown))
    sets = [shown] if shown else []
    if len(shown) > 2 and len(groups) == 2:
        columns = dict.fromkeys(metric.column for metric in shown)
        sets = [[metric for metric in shown if metric.column == column] for column in columns]
    pairs: _Pairs = []
    for own in sets:
        if len(own) != 2:
            raise CommandError(
                f"expected two columns or two groups to compare, got {listing(m.name for m in own)}"
                ": choose two with -c, or name a second file"
            )
        if own[0].group == own[1].group and are_aligned(own) and not options.paired:
            note.once(
                "The two columns are taken as independent. If they are from one simulation, or "
                "used the same random numbers, the interval is wrong without --paired."
            )
        pairs.append((own[0], own[1]))
        pairs += [(quantile_of(own[0], p), quantile_of(own[1], p)) for p in request.quantiles]
    for name, expression in request.expressions.items():
        if len(found := in_each_group(name, expression, metrics)) != 2:
            raise CommandError(
                f"--derive needs two files or two groups to compare {name} between; within one "
                "run, write the difference itself: steadyrun FILE --derive 'd = var(a) - var(b)'"
            )
        pairs.append((found[0], found[1]))
    return pairs


def _conclusion(results: Sequence[FileEstimate]) -> str:
    """Say what the intervals show. One that cannot be trusted shows nothing."""
    found: dict[str, list[str]] = {}
    for result in results:
        low, high = result.ci
        side = "above zero" if low > 0 else "below zero" if high < 0 else "not told from zero"
        found.setdefault(side if is_steady(result) else "not yet known", []).append(result.column)
    parts = (f"{side} for {listing(names, 6)}" for side, names in found.items())
    return f"At {percent(results[0].confidence)}, the difference is {'; '.join(parts)}."


def run(arguments: list[str]) -> Exit:
    options = parser().parse(arguments)
    sides = _sides(options)
    config, common = resolve_for_table(flags.config_from(options))
    if config.method != "auto":
        raise CommandError(f"compare needs the method auto, got {config.method}")
    request = quantities.requested(inputs.request_from(options), options, config.method)
    note = Notes(options.quiet, name_files=sum(map(len, sides)) > 1)
    if len(sides) == 2:
        pairs = _across(sides, request, options, note)
    else:
        pairs = _within(sides[0], request, options, note)
    differences = [difference(a, b, paired=options.paired) for a, b in pairs]
    names, title = [own.name for own in differences], " - ".join(listing(s, 4) for s in sides)
    check_named(options.tolerances, names, title)
    own = own_options(options.tolerances, names, config)
    results = estimate_metrics(differences, config, common=common, own_options=own)
    if options.style == "table":
        if len(sides) == 2:
            title = " - ".join(s[0] if len(s) == 1 else f"({listing(s, 4)})" for s in sides)
        console.write(f"{printable(title)}: {'paired' if options.paired else 'independent'}")
        console.write(f"{report.table(results, 'difference')}\n")
        console.write(report.sentence(_conclusion(results)))
    report.write_records([result.to_dict() for result in results], options.style)
    converged = all(result.converged for result in results)
    return Exit.NOT_CONVERGED if options.check and not converged else Exit.OK
