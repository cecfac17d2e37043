"""`load`: from files to a `Dataset`."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from .. import _arguments
from .._config import Period
from .._messages import Argument, Note, about, excerpt, listing, refusal
from ..formats import _parse, _registry
from ..formats._block import missing_note
from ..formats._source import PathOrStream, Progress
from . import gather, joins, splits
from .choice import Choice, choose
from .dataset import Dataset
from .metric import Metric, pooled
from .request import Request
from .roles import unused_clock_note
from .sheet import Sheet


def load(
    path: PathOrStream | Iterable[PathOrStream],
    columns: str | int | Iterable[str | int] | None = None,
    *,
    time: str | int | None = None,
    by: str | int | None = None,
    group: str | int | None = None,
    time_weighted: bool = False,
    weights: str | int | Literal[False] | None = None,
    period: Period = None,
    format: str | None = None,
    block: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Dataset:
    r"""Read a simulator's output as the ``steadyrun`` command does, ready for `analyze_many`.

    The stages of one run are joined, rows that a restart repeated or that a sampler spent adapting
    are dropped, and clocks are told from metrics. The result's `notes` say what was done.

    A column is named exactly, by its position from 0, or by a pattern with ``*`` and ``?``. The
    options from `format` on are those of `read`; `progress` starts again with each file.

    Args:
        path: A file as `read` takes it, or a list of files that are replications of one run.
        columns: The metrics to take. By default, all but clocks, text and bookkeeping.
        time: The column that gives each row's time, in place of the one that is recognised.
        by: The column that tells replications apart.
        group: The column that tells metrics apart in a long table. The rows of ``elapsed`` that
            have the label ``login`` become the metric ``elapsed[login]``.
        time_weighted: Each value holds until the next row's time, as a queue's length does.
        weights: The column that weights the rows of all the others. By default those that the
            format declares, such as QMCPACK's; False for none.
        period: The period of columns that wrap around, which get the circular mean: a mapping by
            column, or one number for all. None for a column overrules what the file declares.

    Raises:
        ReadError: A file is broken, ambiguous or beyond a limit.
        ValueError: A column is absent, or cannot serve the purpose that it was named for.
        OSError: A file cannot be opened.

    >>> import io, steadyrun as sr
    >>> text = "#! FIELDS time x\n0 1.5\n1 2.5\n2 9.5\n3 9.5\n#! FIELDS time x\n2 3.5\n3 4.5\n"
    >>> run = sr.load(io.StringIO(text))
    >>> run["x"].tolist(), run.notes[0].code
    ([1.5, 2.5, 3.5, 4.5], 'restart')
    """
    options = _parse.checked_options(format, encoding, decimal, threads)
    _parse.check_block(block)
    request = Request(
        columns=_words(columns),
        time=_word("time", time),
        by=_word("by", by),
        group=_word("group", group),
        time_weighted=_arguments.flag("time_weighted", time_weighted),
        weights=False if weights is False else _word("weights", weights),
        periods=_periods(period),
    )
    return load_requested(path, request, options, block, progress)


def load_requested(
    path: PathOrStream | Iterable[PathOrStream],
    request: Request,
    options: _parse.Options,
    block: int | None,
    progress: Progress | None,
) -> Dataset:
    """`load`, which here also takes the columns that only the request's expressions read."""
    files = [_load_file(each, request, options, block, progress) for each in checked_paths(path)]
    dataset = files[0] if len(files) == 1 else _pool_files(files)
    dataset.notes = (*_registry.broken_notes(), *dataset.notes)
    return dataset


def _word(argument: str, value: object) -> str | None:
    is_position = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not (value is None or is_position or isinstance(value, str)):
        raise TypeError(f"{argument} must be a column's name or position, got {value!r:.60}")
    return None if value is None else str(value)


def _words(columns: object) -> list[str]:
    if columns is None:
        return []
    given = [columns]
    if isinstance(columns, Iterable) and not isinstance(columns, (str, bytes)):
        given = list(columns)
    words = [word for each in given if (word := _word("columns", each)) is not None]
    if not words or len(words) < len(given):
        raise ValueError(f"columns must name one column or more, got {columns!r:.60}")
    return words


def _periods(period: object) -> dict[str, float | None]:
    given = period if isinstance(period, Mapping) else {} if period is None else {"*": period}
    periods: dict[str, float | None] = {}
    for column, value in given.items():
        if (word := _word("a key of period", column)) is None:
            raise TypeError("a key of period must be a column's name or position, got None")
        number = periods[word] = None if value is None else _arguments.real("period", value)
        if number is not None and not 0 < number < math.inf:
            raise ValueError(f"period must be positive and finite, got {value!r}")
    return periods


def checked_paths(path: Any) -> list[PathOrStream]:
    """Return the files of some replications, which must all differ."""
    is_one = isinstance(path, (str, bytes)) or hasattr(path, "read")
    paths = list(path) if isinstance(path, Iterable) and not is_one else [path]
    if not paths:
        raise ValueError("path must name one file or more, got an empty list")
    seen = set()
    for each in paths if len(paths) > 1 else ():
        identity = os.path.realpath(each) if isinstance(each, (str, os.PathLike)) else id(each)
        if identity in seen:
            raise ValueError(f"{each} is named twice, but replications must be independent")
        seen.add(identity)
    return paths


def _load_file(
    path: PathOrStream,
    request: Request,
    options: _parse.Options,
    block: int | None,
    progress: Progress | None,
) -> Dataset:
    reader = _parse.parse(path, options, progress)
    source, blocks, notes = reader.source, reader._tables(), []
    if block is not None:
        runs = [[_parse.block_at(source, blocks, block)]]
    elif reader.side_by_side:
        runs = [[each] for each in blocks]
    else:
        run = joins.last_run(reader, blocks)
        runs, notes = [blocks[run.start : run.stop]], joins.join_notes(blocks, run)
    sheets = [Sheet(reader, each, request) for each in runs]
    tables = [sheet.contents() for sheet in sheets]

    def metrics_of(choice: Choice) -> list[Metric]:
        names = {label: choice.named(label) for label in choice.groups}
        return sheets[choice.table].metrics(choice.column, names)

    metrics = gather.metrics(
        request, tables, lambda words: choose(tables, words, source), metrics_of
    )
    if request.time_weighted:
        from .weighting import check_times

        check_times(metrics)
    skipped = {name: role for sheet in sheets for name, role in sheet.roles.skipped.items()}
    names = {metric.name for metric in metrics if metric.is_shown}
    for weights in (m.weights for m in metrics if m.weights):
        if not weights.is_declared and weights.column.name not in names:
            skipped[weights.column.column] = "weights"
    notes += dict.fromkeys(note for sheet in sheets for note in sheet.notes)
    notes += _metric_notes(metrics, sheets, is_default=not request.columns)
    notes = about(source, [*reader._notes().values(), *notes])
    if skipped and not request.columns:
        notes.append(_skipped_note(skipped))  # with no source, as it is likely the same for all
    rows = sum(sheet.kept for sheet in sheets)
    return Dataset(
        metrics, source=source, format=reader._found_name, rows=rows, skipped=skipped, notes=notes
    )


def _metric_notes(metrics: list[Metric], sheets: list[Sheet], *, is_default: bool) -> list[Note]:
    read = [*metrics, *(metric.weights.column for metric in metrics if metric.weights)]
    missing = {metric.name: metric.missing for metric in read if metric.missing}
    for sheet in sheets:
        clock = sheet.roles.clock
        if clock and clock.name in sheet.rows.missing and not sheet.declared.times:
            missing[clock.name] = sheet.rows.missing[clock.name]
    notes = [*missing_note(missing), *gather.notes(metrics)]
    doubtful = [excerpt(name) for sheet in sheets for name in sheet.roles.doubtful]
    if doubtful and is_default:
        seen = f"Analysed {listing(doubtful)}, which may be a clock but may also be a metric; "
        advice = (Argument("time"), " names the clock, and ", Argument("columns"), " the metrics.")
        notes.append(Note("doubtful_clock", seen, *advice))
    elif doubtful:
        untimed = (sheet.roles for sheet in sheets if "time" not in sheet.roles.skipped.values())
        chosen = {metric.name for metric in metrics}
        others = [name for roles in untimed for name in roles.doubtful if name not in chosen]
        notes += filter(None, [unused_clock_note(others)])
    return notes


def _skipped_note(skipped: dict[str, str]) -> Note:
    kinds = dict.fromkeys(skipped.values())
    lists = (f"{listing(n for n in skipped if skipped[n] == kind)} ({kind})" for kind in kinds)
    return Note("skipped_columns", f"Not analysed: {'; '.join(lists)}.")


def _pool_files(files: Sequence[Dataset]) -> Dataset:
    """Take each file as a run, and match their metrics by name."""
    by_name: dict[str, list[Metric]] = {}
    for file in files:
        for name, metric in file._metrics.items():
            by_name.setdefault(name, []).append(metric)
    shared = [pooled(metrics) for metrics in by_name.values() if len(metrics) == len(files)]
    if not shared:
        raise refusal("the files share no column, so they cannot be runs of one simulation")
    notes = list({(note.source, note): note for file in files for note in file.notes}.values())
    if partial := [name for name, metrics in by_name.items() if len(metrics) < len(files)]:
        sentence = f"Not in every file, so not analysed: {listing(partial)}."
        notes.append(Note("unshared_columns", sentence))
    runs = splits.runs_text([len(run.values) for run in shared[0].runs])
    return Dataset(
        shared,
        source=", ".join(dict.fromkeys(file.source for file in files)),
        format=", ".join(dict.fromkeys(file.format for file in files)),
        rows=sum(file.rows for file in files),
        skipped={name: role for file in files for name, role in file.skipped.items()},
        notes=[*notes, Note("runs", f"The files are pooled as {runs}.")],
    )
