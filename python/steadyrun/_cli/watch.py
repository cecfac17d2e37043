"""``steadyrun watch``: follow a growing file, and exit once it has converged."""

from __future__ import annotations

import argparse
import dataclasses
import math
import os
import re
import time

from .._messages import Argument, Message, counted
from .._series.follow import Follower
from .._series.stage import Stage
from .._series.watched import held_back
from . import console
from . import options as flags
from .console import CommandError, Exit, Notes
from .report import Report

_DESCRIPTION = """\
Follow a file that a simulation is writing, and exit with the results once every
column is steady and as precise as asked. Only new lines are read. The file need
not exist yet; if it is replaced, the analysis starts again."""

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
    usage = "steadyrun watch FILE (--rtol R | --atol A) [options]"
    parser = flags.Parser("steadyrun watch", usage, _DESCRIPTION, _EPILOG)
    flags.add_input(parser, whole_file=False)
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


class _Watch:
    def __init__(self, path: str, options: argparse.Namespace) -> None:
        self._config = flags.config_from(options)
        if self._config.rtol is None and self._config.atol is None:
            raise CommandError("say how precise is precise enough, with --rtol or --atol")
        if self._config.method != "auto":
            raise CommandError(f"watch needs the method auto, got {self._config.method}")
        if self._config.warmup == "common":
            raise CommandError("watch keeps no rows to cut again, so the warm-up cannot be common")
        if options.min_samples > (options.max_samples or math.inf):
            raise CommandError("--min-samples must not exceed --max-samples")
        self._path = path
        self._options = options
        self._note = Notes(options.quiet)
        self._follower = Follower(
            path,
            time=options.time,
            format=options.format,
            encoding=options.encoding,
            decimal=options.decimal,
        )
        self.stage = self._new_stage()

    def _new_stage(self) -> Stage:
        limits = {name: getattr(self._options, name) for name in ("min_samples", "max_samples")}
        named = self._options.must_vary
        must_vary = True if None in named else named
        return Stage(self._path, self._options.column, self._config, must_vary=must_vary, **limits)

    def follow(self, progress: console.Progress) -> str | None:
        """Return why the watch was given up, or None once the run has converged."""
        options = self._options
        if not os.path.exists(self._path):
            self._note(f"Waiting for {self._path} to appear.")
        start = last_row = time.monotonic()
        while True:
            update = self._follower.poll()
            if update.notes:
                progress.close()
            for sentence in update.notes:
                self._note(sentence)
            if update.reset:
                self.stage = self._new_stage()
            if update.rows:
                for sentence in self.stage.add(update):
                    progress.close()
                    self._note(sentence)
                last_row = time.monotonic()
            if progress.shown and not update.is_partial:
                progress(*self.stage.progress())
            if update.more:
                continue  # the rest of the file may start a new stage, or overturn this one
            if self.stage.done:
                return None if self.stage.converged else self.stage.reason
            now = time.monotonic()
            left, idle_left = start + options.timeout - now, last_row + options.idle_timeout - now
            if left <= 0:
                return Message(f"Gave up after {options.timeout:g} s. ", self.stage.reason)
            if idle_left <= 0:
                return Message(f"No new row for {options.idle_timeout:g} s. ", self.stage.reason)
            time.sleep(min(options.interval, left, idle_left, _LONGEST_SLEEP))

    def report(self, why_not: str | None) -> None:
        report = Report(self._options.style)
        if self.stage.left_out:
            self._note(f"Left out {counted(self.stage.left_out, 'row')} with a missing value.")
        if results := self.stage.results():
            # The stopping rule has the last word here.
            if why_not is not None:
                results = held_back(results, console.with_flags(why_not))
            results = [dataclasses.replace(r, reason=_with_flags(r.reason)) for r in results]
            report.add(results, self.stage.rows, closing=False)
        report.finish()


def run(arguments: list[str]) -> Exit:
    options = parser().parse(arguments)
    if not options.operands and len(named := [n for n in options.must_vary if n]) == 1:
        options.operands, options.must_vary = named, [None]  # the FILE came after the bare flag
    if len(options.operands) != 1 or options.operands == ["-"]:
        raise CommandError("name one FILE to watch; standard input cannot be watched")
    (path,) = options.operands
    watch = _Watch(path, options)
    try:
        with console.progress(os.path.basename(path), " rows", quiet=options.quiet) as progress:
            why_not = watch.follow(progress)
    except KeyboardInterrupt:
        watch.report("The watch was interrupted.")
        raise
    watch.report(why_not)
    if why_not is None:
        for reason in watch.stage.reservations():  # part of the verdict, so even if quiet
            console.tell(f"steadyrun: {_with_flags(reason)}")
        Notes(options.quiet)("Converged: the run can stop.")
        return Exit.OK
    console.tell(f"steadyrun: not converged. {_with_flags(why_not)}")
    return Exit.NOT_CONVERGED
