"""From the input flags to `load`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from .._series.dataset import Dataset
from .._series.load import load
from . import console
from .console import CommandError, Notes
from .options import suggestion


def loaded(paths: Sequence[str], options: argparse.Namespace, note: Notes) -> Dataset:
    """Load a file, or files that are replications, and say what was done to them."""
    title = os.path.basename(paths[0]) if len(paths) == 1 else "reading"
    try:
        with console.progress(title, "B", quiet=options.quiet) as progress:
            dataset = load(
                paths,
                options.column or None,
                time=options.time,
                by=options.by,
                group=options.group,
                time_weighted=options.time_weighted,
                format=options.format,
                block=options.block,
                encoding=options.encoding,
                decimal=options.decimal,
                progress=progress,
            )
    except OSError as error:
        path = error.filename or ", ".join(paths)
        hint = suggestion(path, console.SUBCOMMANDS) if not os.path.exists(path) else ""
        raise CommandError(f"{path}: {error.strerror or error}{hint}") from None
    for each in dataset.notes:
        if each.source is None:
            note.once(each)
        else:
            note(each, each.source)
    return dataset
