"""From the input flags to `load`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from .._messages import Note
from .._series.dataset import Dataset
from .._series.load import load_requested
from .._series.request import Request
from ..formats._parse import checked_options
from . import console
from .console import CommandError, Notes
from .options import suggestion

_PLAIN = {
    "weights": "{} takes no weights, so each row counts the same, though the file has some.",
    "periodic": "{} takes the plain mean, which is wrong for the file's periodic columns.",
}


def request_from(options: argparse.Namespace) -> Request:
    by, group = (getattr(options, name, None) for name in ("by", "group"))  # a watch has neither
    return Request(options.column, options.time, by, group, options.time_weighted)


def check_operands(paths: Sequence[str]) -> None:
    if paths.count("-") > 1:
        raise CommandError("standard input (-) can be read only once")


def loaded(
    paths: Sequence[str],
    request: Request,
    options: argparse.Namespace,
    note: Notes,
    *,
    plain: str | None = None,
) -> Dataset:
    """Load a file, or files that are replications, and say what was done to them.

    `plain` names what will analyse them, if that knows nothing of weights and periods.
    """
    title = os.path.basename(paths[0]) if len(paths) == 1 else "reading"
    reading = checked_options(options.format, options.encoding, options.decimal, options.threads)
    try:
        with console.progress(title, "B", quiet=options.quiet) as progress:
            dataset = load_requested(paths, request, reading, options.block, progress)
    except OSError as error:
        path = error.filename or ", ".join(paths)
        hint = suggestion(path, console.SUBCOMMANDS) if not os.path.exists(path) else ""
        raise CommandError(f"{path}: {error.strerror or error}{hint}") from None
    for each in dataset.notes:
        if plain and each.code in _PLAIN:
            each = Note(each.code, _PLAIN[each.code].format(plain), source=each.source)
        if each.source is None:
            note.once(each)
        else:
            note(each, each.source)
    return dataset
