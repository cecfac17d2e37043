"""The new rows of a file that a simulation is still writing.

The rows handed on since the last reset are those that `load` would keep of the file so far, with
one exception: when the clock starts over, only the latest run counts.
"""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._messages import Note, excerpt
from ..formats import Block, Format, _parse, _registry
from ..formats._block import Arrays
from ..formats._errors import ReadError
from . import columns, joins, splits
from .growing import GrowingRun
from .metric import Clock
from .roles import assign_roles
from .rows import Declared, Rows, declared_by, take
from .sheet import adaptation_note, periodic_note
from .tail import Tail


@dataclass(frozen=True)
class Update:
    """What one look at the file found."""

    columns: Arrays  # the new rows only
    rows: int
    missing: dict[str, int]  # among the new rows
    metrics: tuple[str, ...]
    labels: dict[str, str]  # the name in `columns` for each name in the file
    clock: Clock | None
    reset: bool  # the rows of earlier updates no longer count
    more: bool  # there is more to read at once
    notes: tuple[Note, ...]
    has_stages: bool  # other columns may come later


class _Handed(NamedTuple):
    """What the rows that were handed on depend upon."""

    line: int  # of the run's first block
    layout: tuple[object, ...]
    start: int
    seen: int
    superseded: np.typing.NDArray[np.intp]


class _Replay(NamedTuple):
    """A second reading, for rows that count again or that a reset has taken with it."""

    until: int  # the offset that the first reading had reached
    lines: range  # where the blocks of the run start


class Follower:
    """Reads what has been added to a file since the last look. The file need not exist yet."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        time: str | None = None,
        format: str | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
    ) -> None:
        self._options = _parse.checked_options(format, encoding, decimal)
        self._path = os.fsdecode(path)
        self._time = time
        self._start_over()

    def _start_over(self) -> None:
        self._tail = Tail(self._path, self._options)
        self._run: GrowingRun | None = None
        self._handed: _Handed | None = None
        self._replay: _Replay | None = None
        self._given = 0  # the rows handed on since the last reset
        self._labels: dict[str, str] = {}
        self._told: set[str] = set()
        self._notes: list[Note] = []
        self._reset = False

    def poll(self) -> Update:
        """Read the whole lines that are new. This never waits.

        Raises:
            ReadError: The file is broken, or of a kind that cannot be followed.
        """
        self._notes, self._reset = [], False
        more, rows = False, None
        if os.path.exists(self._path) and not (
            os.path.isfile(self._path) or os.path.isdir(self._path)
        ):
            raise ReadError(self._path, None, "only a regular file can be followed")
        try:
            with open(self._path, "rb") as file:
                if change := self._tail.change(file):
                    self._start_over()
                    self._begin_again(f"The file was {change}")
                offset, was_settled = self._tail.offset, self._tail.is_settled
                more = self._tail.read(file)
        except FileNotFoundError:
            pass  # not written yet, or about to be replaced
        else:
            if not was_settled and self._replay is None and self._tail.offset > offset:
                self._run = None  # the rows come from the top again
            if self._tail.offset > offset and self._tail.reader is not None:
                rows = self._new_rows(self._tail.reader)
            more = more or (self._replay is not None and not self._tail.offset)
        return self._update(rows, more)

    def _update(self, rows: Rows | None, more: bool) -> Update:
        reader, roles = self._tail.reader, self._run.roles if self._run else None
        for key, note in reader._notes().items() if reader else ():
            self._tell(note, key)
        for note in _registry.broken_notes():
            self._tell(note, note)
        return Update(
            columns=rows.columns if rows else {},
            rows=len(rows) if rows else 0,
            missing=rows.missing if rows else {},
            metrics=roles.metrics if roles else (),
            labels=self._labels,
            clock=roles.clock if roles else None,
            reset=self._reset,
            more=more,
            notes=tuple(self._notes),
            has_stages=reader is not None and reader.has_stages,
        )

    def _tell(self, note: Note | None, key: str | None = None) -> None:
        if note is not None and (key or note.code) not in self._told:
            self._told.add(key or note.code)
            self._notes.append(note)

    def _begin_again(self, why: str) -> None:
        self._notes.append(Note("started_again", f"{why}, so the analysis starts again."))
        self._reset, self._given = True, 0

    def _blocks(self, reader: Format) -> list[Block]:
        blocks = reader._tables()
        if self._replay is not None and self._tail.offset < self._replay.until:
            is_ready = self._tail.is_settled
            return [block for block in blocks if is_ready and block.line in self._replay.lines]
        self._replay = None
        if reader.side_by_side and len(blocks) > 1:
            raise self._several_series()
        run = joins.last_run(reader, blocks, is_growing=True) if blocks else range(0)
        return blocks[run.start : run.stop]

    def _new_rows(self, reader: Format) -> Rows | None:
        if not (blocks := self._blocks(reader)):
            return None
        declared, total = declared_by(reader, blocks[0]), sum(block.rows for block in blocks)
        rows, adapting = take(blocks, declared.labels)
        if self._handed is not None and self._handed.line != blocks[0].line:
            self._run = None
            if len(rows) + adapting < total:  # back to a stage whose rows are gone
                self._compare(blocks, None)
                self._read_again(blocks)
                return None
        self._tell(adaptation_note(adapting) if adapting else None)
        if not len(rows):
            return None
        run = self._run = self._run or self._new_run(reader, rows, declared)
        run.admit(rows)
        self._compare(blocks, run)
        due = run.kept - self._given
        if due > len(rows):
            self._read_again(blocks)
            return None
        rows.keep(slice(len(rows) - due, None))
        self._given, self._labels = self._given + due, declared.labels
        self._tell(periodic_note(declared.periods))
        self._tell_of(run, rows)
        return rows

    def _new_run(self, reader: Format, rows: Rows, declared: Declared) -> GrowingRun:
        if {"run", "group"} & {*declared.roles.values()} or len({*declared.times.values()}) > 1:
            raise self._several_series()
        time = self._time
        if reader.has_stages and time and not columns.matches(time, list(rows.columns)):
            absent = f"This stage has no column {excerpt(time)}, so it goes by its own clock."
            self._tell(Note("waiting", absent))
            time = None
        time = columns.time_column(time, rows.columns, self._path)
        return GrowingRun(assign_roles(rows, type(reader), declared, time), type(reader))

    def _several_series(self) -> ReadError:
        cause = "the file holds several series that do not share their rows, and cannot be followed"
        return ReadError(self._path, None, cause)

    def _compare(self, blocks: list[Block], run: GrowingRun | None) -> None:
        """Start again if the rows that were handed on are no longer the first that count."""
        old, line = self._handed, blocks[0].line
        new = self._handed = _Handed(line, (), 0, 0, np.empty(0, np.intp))
        if run is not None:
            layout = (blocks[0].names, run.roles.metrics, run.roles.clock)
            new = self._handed = _Handed(line, layout, run.start, run.seen, run.finding.superseded)
        if old is None or not self._given:
            return
        if new.line != old.line:
            self._begin_again(f"A new stage starts at line {line}")
        elif new.layout != old.layout or new.seen < old.seen:
            self._begin_again("More rows have shown what the columns are")
        elif new.start != old.start:
            self._begin_again("The clock went back to its start")
        elif not np.array_equal(new.superseded[new.superseded < old.seen], old.superseded):
            self._begin_again("The clock went back and changed which rows count")

    def _read_again(self, blocks: list[Block]) -> None:
        self._replay = _Replay(self._tail.offset, range(blocks[0].line, blocks[-1].line + 1))
        self._tail = Tail(self._path, self._options)
        if self._run is not None:
            self._run.rewind()

    def _tell_of(self, run: GrowingRun, rows: Rows) -> None:
        hints = splits.split_notes(rows, slice(None), run.roles, can_split=False) if rows else []
        for note in (*hints, *run.notes()):
            self._tell(note)
        for name in filter(rows.missing.get, run.roles.metrics):
            note = Note("missing_cells", f"Column {excerpt(name)} has missing cells.")
            self._tell(note, note)
