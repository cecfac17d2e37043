"""``steadyrun CHECKPOINT...``: how a job is doing, or several pooled."""

from __future__ import annotations

import argparse
import math
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._messages import listing
from .._results import FileEstimate, in_file
from .._series import columns
from .._series.request import named_by
from ..formats._source import CHECKPOINT_MAGIC
from . import console, report
from .console import CommandError, Exit

if TYPE_CHECKING:
    from .._monitor import Monitor, Report

# All else was settled when the monitor was made, or needs the rows.
_APPLICABLE = ("column", "replications", "style", "check", "quiet")


def is_checkpoint(path: str) -> bool:
    if path == "-" or not os.path.isfile(path):  # a pipe can be read only once
        return False
    try:
        with open(path, "rb") as file:
            return file.read(len(CHECKPOINT_MAGIC)) == CHECKPOINT_MAGIC
    except OSError:
        return False


def are_among(paths: Sequence[str]) -> bool:
    return any(map(is_checkpoint, paths))


def _check_usage(
    paths: Sequence[str], options: argparse.Namespace, parser: argparse.ArgumentParser
) -> None:
    if others := [path for path in paths if not is_checkpoint(path)]:
        for path in (path for path in others if path != "-"):
            os.close(os.open(path, os.O_RDONLY | getattr(os, "O_NONBLOCK", 0)))  # names the cause
        raise CommandError(
            f"{next(path for path in paths if path not in others)} is a checkpoint, but not "
            f"{listing(others, 4)}: give checkpoints and other files to separate commands"
        )
    given = [f"--{tolerance.option}" for tolerance in options.tolerances]
    given += [
        action.option_strings[-1]
        for action in parser._actions
        if action.dest not in _APPLICABLE
        and getattr(options, action.dest, action.default) != action.default
    ]
    if given:
        raise CommandError(
            f"{listing(dict.fromkeys(given))} cannot apply to a checkpoint, which holds its "
            "monitor's own options and summaries, but no rows"
        )


def _results(paths: Sequence[str], found: Report, wanted: Sequence[str]) -> list[FileEstimate]:
    source, names = ", ".join(paths), list(found.estimates)
    chosen = [] if wanted else names
    for word in wanted:
        if not (own := named_by(word, names) or columns.matches(word, names)):
            raise columns.absent(word, names, listing(paths, 4))
        chosen += own
    facts: dict[str, Any] = {"file": source, "runs": len(paths), "missing": 0, "clock": None}
    return [
        in_file(found.estimates[name], column=name, kept_from=math.nan, **facts)
        for name in dict.fromkeys(chosen)
    ]


def _standing(found: Report, monitors: Sequence[Monitor]) -> str:
    if found.converged:
        return f"Converged. {found.reason}"
    sentence = (
        f"{'Ended without converging' if found.done else 'Not converged yet'}. {found.reason}"
    )
    if found.required_samples is None:
        return sentence
    more = found.required_samples - sum(monitor.samples for monitor in monitors)
    shared = ", over all the runs" if len(monitors) > 1 else ""
    return f"{sentence} The forecast is {found.required_samples} samples{shared}: {more} more."


def run(paths: Sequence[str], options: argparse.Namespace, parser: argparse.ArgumentParser) -> Exit:
    from .._monitor import Monitor
    from .._series.jobs import pooled_jobs

    _check_usage(paths, options, parser)
    records: list[dict[str, Any]] = []
    status = Exit.OK
    for group in [paths] if options.replications else [[path] for path in paths]:
        try:
            monitors = [Monitor.load(path) for path in group]
            found = pooled_jobs(dict(zip(group, monitors, strict=True)))
            results = _results(group, found, options.column)
        except (OSError, ValueError) as error:
            console.error(error)
            status = Exit.ERROR
            continue
        if options.style == "table":
            title = report.title(results, sum(monitor.samples for monitor in monitors), "sample")
            heading = "mean" if monitors[0].metrics == monitors[0].names else "value"
            console.write("\n" * bool(records) + f"{title}\n{report.table(results, heading)}\n")
            console.write(report.sentence(_standing(found, monitors)))
        verdict = {name: value for name, value in found._asdict().items() if name != "estimates"}
        records += [result.to_dict() | {"monitor": verdict} for result in results]
        if options.check and not found.converged:
            status = max(status, Exit.NOT_CONVERGED)
    report.write_records(records, options.style)
    return status
