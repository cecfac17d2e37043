"""`load`: from files to a `Dataset`."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Sequence
from typing import Any

from .._messages import Argument, Note, about, excerpt, listing, refusal
from ..formats import _parse, _registry
from ..formats._block import missing_note
from ..formats._source import PathOrStream, Progress
from . import joins, periodic, splits
from .choice import choose
from .dataset import Dataset
from .metric import Metric, pooled
from .roles import unused_clock_note
from .sheet import Request, Sheet


def load(
    path: PathOrStream | Iterable[PathOrStream],
    columns: str | int | Iterable[str | int] | None = None,
    *,
    time: str | int | None = None,
    by: str | int | None = None,
    group: str | int | None = None,
    time_weighted: bool = False,
    format: str | None = None,
    block: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Progress | None = None,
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
    options = _parse.checked_options(format, encoding, decimal)
    _parse.check_block(block)
    if not isinstance(time_weighted, bool):
        raise TypeError(f"time_weighted must be True or False, got {time_weighted!r}")
    request = Request(_word("time", time), _word("by", by), _word("group", group), time_weighted)
    wanted = _words(columns)
    files = [_load_file(p, options, block, progress, request, wanted) for p in checked_paths(path)]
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
    options: _parse.Options,
    block: int | None,
    progress: Progress | None,
    request: Request,
    wanted: Sequence[str],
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
    metrics = _chosen_metrics(sheets, wanted, source)
    if request.time_weighted:
        from .weighting import check_times

        check_times(metrics)
    skipped = {name: role for sheet in sheets for name, role in sheet.roles.skipped.items()}
    notes += dict.fromkeys(note for sheet in sheets for note in sheet.notes)
    notes += _metric_notes(metrics, sheets, is_default=not wanted)
    notes = about(source, [*reader._notes().values(), *notes])
    if skipped and not wanted:
        notes.append(_skipped_note(skipped))  # with no source, as it is likely the same for all
    rows = sum(sheet.kept for sheet in sheets)
    return Dataset(
        metrics, source=source, format=reader._found_name, rows=rows, skipped=skipped, notes=notes
    )


def _chosen_metrics(sheets: Sequence[Sheet], wanted: Sequence[str], source: str) -> list[Metric]:
    metrics: dict[str, Metric] = {}
    owners: dict[str, str] = {}
    for choice in choose([sheet.contents() for sheet in sheets], wanted, source):
        names = {label: choice.named(label) for label in choice.groups}
        found = sheets[choice.table].metrics(choice.column, names)
        # In a long table, a column may apply to only some of the groups.
        filled = [metric for metric in found if metric.missing < metric.rows]
        for metric in filled or found:
            # One may be asked for twice, but two must never hide behind one name.
            if owners.setdefault(metric.name, choice.name) != choice.name:
                raise ValueError(f"{source}: two metrics would be named '{metric.name}'")
            metrics[metric.name] = metric
    return list(metrics.values())


def _metric_notes(metrics: list[Metric], sheets: list[Sheet], *, is_default: bool) -> list[Note]:
    missing = {metric.name: metric.missing for metric in metrics if metric.missing}
    for sheet in sheets:
        clock = sheet.roles.clock
        if clock and clock.name in sheet.rows.missing and not sheet.declared.times:
            missing[clock.name] = sheet.rows.missing[clock.name]
    notes = missing_note(missing)
    if wrapping := periodic.note([m.name for m in metrics if m.period is not None]):
        notes.append(wrapping)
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
