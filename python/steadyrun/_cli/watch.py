"""``steadyrun watch``: follow growing files, and exit once they have converged."""

from __future__ import annotations

import argparse
import dataclasses
import math
import os
import re
import time
from collections.abc import Sequence

from .._messages import Argument, Message, counted
from .._results import FileEstimate, Status
from .._series.follow import Follower
from .._series.load import checked_paths
from .._series.stage import Rule, Stage
from .._series.standing import Standing
from . import console, inputs, quantities
from . import options as flags
from .console import CommandError, Exit, Notes
from .report import Report

_DESCRIPTION = """\
Follow a file that a simulation is writing, and exit with the results once every
column is steady and as precise as asked. Only new lines are read. The file need
not exist yet; if it is replaced, the analysis starts again. Of several files each
must converge, or with --replications their pool."""

_EPILOG = """\
example, in a job script:
  rm -f log.lammps
  lmp -in in.npt &
  steadyrun watch log.lammps -c Density --rtol 0.001 --idle-timeout 600 && kill $!

exit status: 0 once converged; 1 if a limit, a NaN or an infinity ended the watch
first; 2 for bad usage or an unreadable file."""

_LONGEST_SLEEP = 3600.0  # time.sleep refuses very large numbers
# Where the monitor's reasons name its arguments. A column may have the same name.
_ARGUMENTS = (
    r"((?<=: give )must_vary(?= to wait)|(?<=, and )must_vary(?= waits)"
    r"|(?<=short of )min_samples(?= \()|(?<=run reached )max_samples(?= \())"
)


def parser() -> flags.Parser:
    usage = "steadyrun watch FILE... (--rtol R | --atol A) [options]"
    parser = flags.Parser("steadyrun watch", usage, _DESCRIPTION, _EPILOG)
    group = flags.add_input(parser, whole_file=False)
    group.add_argument(
        "--replications", action="store_true", help="pool the files as independent runs"
    )
    quantities.add(parser)
    flags.add_precision(parser, whole_file=False)
    group = parser.add_argument_group("waiting")
    group.add_argument(
        "--interval",
        type=flags.positive,
        default=1.0,
        metavar="S",
        help="look at the file every S seconds (default: 1)",
    )
    group.add_argument(
        "--timeout",
        type=flags.seconds,
        default=math.inf,
        metavar="S",
        help="give up after S seconds",
    )
    group.add_argument(
        "--idle-timeout",
        type=flags.seconds,
        default=math.inf,
        metavar="S",
        help="give up after S seconds without a new row",
    )
    group.add_argument(
        "--min-samples",
        type=flags.whole(0),
        default=0,
        metavar="N",
        help="do not converge before N rows (default: 1024)",
    )
    group.add_argument("--max-samples", type=flags.whole(1), metavar="N", help="give up at N rows")
    group.add_argument(
        "--must-vary",
        action="append",
        nargs="?",
        default=[],
        metavar="NAME",
        help="this column cannot converge by never having moved; may be repeated, and without a "
        "name holds for all",
    )
    flags.add_output(parser)
    return parser


def _with_flags(reason: str) -> str:
    parts = re.split(_ARGUMENTS, console.with_flags(reason))
    return console.with_flags(Message(*(Argument(p) if i % 2 else p for i, p in enumerate(parts))))


def _overruled(result: FileEstimate, why_not: str) -> FileEstimate:
    reason = console.with_flags(why_not)
    return dataclasses.replace(result, status=Status.TOO_SHORT, reason=reason, converged=False)


def _rule_from(options: argparse.Namespace) -> Rule:
    config = flags.config_from(options)
    if config.rtol is None and config.atol is None and not options.tolerances:
        raise CommandError("say how precise is precise enough, with --rtol or --atol")
    if config.method != "auto":
        raise CommandError(f"watch needs the method auto, got {config.method}")
    if config.warmup == "common":
        raise CommandError("watch keeps no rows to cut again, so the warm-up cannot be common")
    if options.min_samples > (options.max_samples or math.inf):
        raise CommandError("--min-samples must not exceed --max-samples")
    must_vary = True if None in options.must_vary else options.must_vary
    return Rule(config, options.tolerances, options.min_samples, options.max_samples, must_vary)


class _Watch:
    def __init__(self, paths: Sequence[str], options: argparse.Namespace) -> None:
        self._rule = _rule_from(options)
        self._request = quantities.requested(inputs.request_from(options), options, "auto")
        self._options = options
        self._note = Notes(options.quiet, name_files=len(paths) > 1)
        reading = {
            name: getattr(options, name) for name in ("time", "format", "encoding", "decimal")
        }
        self._followers = {path: Follower(path, **reading) for path in paths}
        groups = [paths] if options.replications else [[path] for path in paths]
        self.standings = [Standing([self._new_stage(path) for path in group]) for group in groups]

    def _new_stage(self, path: str) -> Stage:
        return Stage(path, self._request, self._rule)

    def follow(self, progress: console.Progress) -> str | None:
        """Return why the watch was given up, or None once the run has converged."""
        options = self._options
        for path in self._followers:
            if not os.path.exists(path):
                self._note(f"Waiting for {path} to appear.")
        start = last_row = time.monotonic()
        while True:
            for standing in self.standings:
                for place in range(len(standing.stages)):
                    if self._catch_up(standing.stages, place, progress):
                        last_row = time.monotonic()
            if all(standing.converged for standing in self.standings):
                return None
            if any(standing.has_failed for standing in self.standings):
                return self._reason()
            now = time.monotonic()
            left, idle_left = start + options.timeout - now, last_row + options.idle_timeout - now
            if left <= 0:
                return Message(f"Gave up after {options.timeout:g} s. ", self._reason())
            if idle_left <= 0:
                return Message(f"No new row for {options.idle_timeout:g} s. ", self._reason())
            time.sleep(min(options.interval, left, idle_left, _LONGEST_SLEEP))

    def _catch_up(self, stages: list[Stage], place: int, progress: console.Progress) -> bool:
        """Read a file to its end, which may overturn what came before. Tell if it had new rows."""
        path, has_grown = stages[place].path, False
        while True:
            update = self._followers[path].poll()
            self._tell(update.notes, path, progress)
            if update.reset:
                stages[place] = self._new_stage(path)
            if update.rows:
                self._tell(stages[place].add(update), path, progress)
                has_grown = True
            if progress.shown and not update.is_partial:
                progress(*self._progress())
            if not update.more:
                return has_grown

    def _tell(self, notes: Sequence[str], path: str, progress: console.Progress) -> None:
        for sentence in notes:
            progress.close()
            self._note(sentence, path)

    def _progress(self) -> tuple[int, int | None]:
        rows = sum(standing.rows for standing in self.standings)
        forecasts = [standing.forecast() for standing in self.standings]
        total = 0 if None in forecasts else sum(filter(None, forecasts))
        return rows, total if total > rows else None

    def _reason(self) -> str:
        worst = min(self.standings, key=lambda own: (own.converged, not own.has_failed))
        path, reason = worst.stages[0].path, worst.reason
        is_clear = len(self.standings) == 1 or reason.startswith(path)
        return reason if is_clear else Message(f"{path}: ", reason)

    def report(self, why_not: str | None) -> None:
        report = Report(self._options.style, self._request)
        if left_out := sum(standing.left_out for standing in self.standings):
            self._note(f"Left out {counted(left_out, 'row')} with a missing value.")
        tables = [standing.results() for standing in self.standings]
        if why_not is not None and all(result.converged for own in tables for result in own):
            # No monitor knows of the cause: an interrupt, or a series or file that never came.
            tables = [[_overruled(result, why_not) for result in own] for own in tables]
        for standing, own in zip(self.standings, tables, strict=True):
            if results := [dataclasses.replace(r, reason=_with_flags(r.reason)) for r in own]:
                report.next_file()
                report.add(results, standing.rows, closing=False)
        report.finish()


def run(arguments: list[str]) -> Exit:
    options = parser().parse(arguments)
    if not options.operands and len(named := [n for n in options.must_vary if n]) == 1:
        options.operands, options.must_vary = named, [None]  # the FILE came after the bare flag
    if not (paths := options.operands) or "-" in paths:
        raise CommandError("name a FILE to watch; standard input cannot be watched")
    checked_paths(paths)
    watch = _Watch(paths, options)
    title = os.path.basename(paths[0]) if len(paths) == 1 else "watching"
    try:
        with console.progress(title, " rows", quiet=options.quiet) as progress:
            why_not = watch.follow(progress)
    except KeyboardInterrupt:
        watch.report("The watch was interrupted.")
        raise
    watch.report(why_not)
    if why_not is None:
        for standing in watch.standings:
            for reason in standing.reservations():  # part of the verdict, so even if quiet
                console.tell(f"steadyrun: {_with_flags(reason)}")
        Notes(options.quiet)("Converged: the run can stop.")
        return Exit.OK
    console.tell(f"steadyrun: not converged. {_with_flags(why_not)}")
    return Exit.NOT_CONVERGED
