"""The new rows of a file that a simulation is still writing.

The rows handed on since the last reset are those that `load` would keep of the file so far, with
one exception: when the clock starts over, only the latest run counts.
"""

from __future__ import annotations

import os
from collections import deque
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from .._messages import Note, excerpt
from ..formats import Block, Format, _parse, _registry
from ..formats._block import Arrays
from ..formats._errors import ReadError
from . import columns, joins, splits
from .groups import Key
from .growing import GrowingRun
from .growing_table import Catalogue, GrowingTable, Series
from .metric import Clock
from .roles import unused_clock_note
from .rows import Declared, Rows, declared_by, take
from .sheet import adaptation_note
from .tail import Tail

_Strand: TypeAlias = tuple[Series, Key]  # one run of one series


@dataclass(frozen=True)
class Update:
    """What one look at the file found, for one run of one series."""

    columns: Arrays = field(default_factory=dict)  # the new rows only
    rows: int = 0
    missing: dict[str, int] = field(default_factory=dict)  # among the new rows
    metrics: tuple[str, ...] = ()
    clock: Clock | None = None
    series: Series = field(default_factory=Series)
    run: Key = ()
    catalogue: Catalogue = field(default_factory=Catalogue)
    reset: bool = False  # the rows of earlier updates no longer count
    more: bool = False  # there is more to read at once
    is_partial: bool = False  # the same look found rows of other series, which come next
    notes: tuple[Note, ...] = ()
    has_stages: bool = False  # other columns may come later


class _Handed(NamedTuple):
    """What the rows that were handed on depend upon."""

    layout: tuple[object, ...]
    start: int
    seen: int
    superseded: np.typing.NDArray[np.intp]
    rows: int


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
        self._tables: dict[int, GrowingTable] = {}  # by the place of their first block
        self._catalogue = Catalogue()
        self._line: int | None = None  # of the run's first block
        self._handed: dict[_Strand, _Handed] = {}  # since the last reset
        self._replay: _Replay | None = None
        self._due: deque[Update] = deque()
        self._more = False
        self._told: set[str] = set()
        self._notes: list[Note] = []
        self._reset = False

    def poll(self) -> Update:
        """Read the whole lines that are new. This never waits.

        Raises:
            ReadError: The file is broken, or of a kind that cannot be followed.
        """
        self._notes, self._reset = [], False
        if not self._due:
            self._look()
        return self._update()

    def _look(self) -> None:
        self._more = False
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
            return  # not written yet, or about to be replaced
        reader = self._tail.reader
        if self._tail.offset > offset:
            if not was_settled and self._replay is None:
                self._tables = {}  # the rows come from the top again
            if reader is not None:
                self._take_rows(reader)
        self._more = more or (self._replay is not None and not self._tail.offset)
        for key, note in reader._notes().items() if reader else ():
            self._tell(note, key)

    def _update(self) -> Update:
        for note in _registry.broken_notes():
            self._tell(note, note)
        update, reader = Update(), self._tail.reader
        if self._due:
            update = self._due.popleft()
        elif self._tables:
            roles = next(iter(self._tables.values())).roles
            update = Update(metrics=roles.metrics, clock=roles.clock)
        return replace(
            update,
            catalogue=self._catalogue,
            reset=self._reset,
            more=self._more or bool(self._due),
            is_partial=bool(self._due),
            notes=tuple(self._notes),
            has_stages=reader is not None and reader.has_stages,
        )

    def _tell(self, note: Note | None, key: str | None = None) -> None:
        if note is not None and (key or note.code) not in self._told:
            self._told.add(key or note.code)
            self._notes.append(note)

    def _begin_again(self, why: str) -> None:
        self._notes.append(Note("started_again", f"{why}, so the analysis starts again."))
        self._reset, self._handed = True, {}

    def _runs_of(self, reader: Format) -> list[list[Block]]:
        """Return the blocks of each table that counts."""
        blocks = reader._tables()
        if self._replay is not None and self._tail.offset < self._replay.until:
            is_ready = self._tail.is_settled
            blocks = [block for block in blocks if is_ready and block.line in self._replay.lines]
        else:
            self._replay = None
            if blocks and not reader.side_by_side:
                run = joins.last_run(reader, blocks, is_growing=True)
                blocks = blocks[run.start : run.stop]
        return [[block] for block in blocks] if reader.side_by_side or not blocks else [blocks]

    def _take_rows(self, reader: Format) -> None:
        if not (runs := self._runs_of(reader)):
            return
        places = {id(block): place for place, block in enumerate(reader.blocks)}
        line = 0 if reader.side_by_side else runs[0][0].line
        is_new_stage, self._line = self._line not in (None, line), line
        if is_new_stage:
            self._tables = {}
            if self._handed:
                self._begin_again(f"A new stage starts at line {line}")
        size = self._size()
        pieces: dict[_Strand, Rows] = {}
        for blocks in runs:
            place = places[id(blocks[0])]
            table = self._tables.get(place)
            declared = table.declared if table else declared_by(reader, blocks[0])
            rows, adapting = take(reader, blocks, declared.labels)
            if is_new_stage and len(rows) + adapting < sum(block.rows for block in blocks):
                self._read_again(runs)  # back to a stage whose rows are gone
                return
            self._tell(adaptation_note(adapting) if adapting else None)
            if len(rows):
                table = self._tables[place] = table or self._new_table(
                    reader, place, rows, declared
                )
                pieces.update(table.admit(rows))
        if self._size() != size:
            self._list_tables(reader)
        if pieces and not self._hand_on(pieces):
            self._read_again(runs)

    def _size(self) -> int:
        return sum(len(table.keys) for table in self._tables.values())

    def _list_tables(self, reader: Format) -> None:
        tables = [self._tables[place] for place in sorted(self._tables)]
        contents, places = zip(*(table.contents() for table in tables), strict=True)
        may_grow = reader.side_by_side or tables[0].has_groups
        self._catalogue = Catalogue(contents, places, may_grow)

    def _new_table(
        self, reader: Format, place: int, rows: Rows, declared: Declared
    ) -> GrowingTable:
        time = self._time
        if reader.has_stages and time and not columns.matches(time, list(rows.columns)):
            absent = f"This stage has no column {excerpt(time)}, so it goes by its own clock."
            self._tell(Note("waiting", absent))
            time = None
        time = columns.time_column(time, rows.columns, self._path)
        return GrowingTable(reader, place, rows, declared, time)

    def _hand_on(self, pieces: dict[_Strand, Rows]) -> bool:
        """Queue the rows that are due, or return False if some of them are gone."""
        runs = {key: run for table in self._tables.values() for key, run in table.runs.items()}
        now = {key: self._state(key, run) for key, run in runs.items()}
        changes = (_change(old, now.get(key)) for key, old in self._handed.items())
        if why := next(filter(None, changes), None):
            self._begin_again(why)
        given = {key: old.rows for key, old in self._handed.items()}
        due = {key: new.rows - given.get(key, 0) for key, new in now.items()}
        if any(count > len(pieces.get(key, ())) for key, count in due.items()):
            if self._handed:
                self._begin_again("The clock went back and changed which rows count")
            return False
        self._handed = {key: new for key, new in now.items() if new.rows}
        for key, rows in pieces.items():
            rows.keep(slice(len(rows) - due[key], None))
            (series, label), roles = key, runs[key].roles
            self._tell_of(runs[key], rows)
            if len(rows):
                found = (rows.columns, len(rows), rows.missing, roles.metrics, roles.clock)
                self._due.append(Update(*found, series, label))
        return True

    def _state(self, key: _Strand, run: GrowingRun) -> _Handed:
        layout = (self._tables[key[0].block].declared.labels, run.roles.metrics, run.roles.clock)
        return _Handed(layout, run.start, run.seen, run.finding.superseded, run.kept)

    def _read_again(self, runs: list[list[Block]]) -> None:
        lines = [block.line for blocks in runs for block in blocks]
        self._replay = _Replay(self._tail.offset, range(min(lines), max(lines) + 1))
        self._tail = Tail(self._path, self._options)
        for table in self._tables.values():
            table.rewind()

    def _tell_of(self, run: GrowingRun, rows: Rows) -> None:
        hints = splits.split_notes(rows, slice(None), run.roles, can_split=False) if rows else []
        unchecked = None if run.roles.clock else unused_clock_note(run.roles.doubtful)
        for note in (*hints, *run.notes(), unchecked):
            self._tell(note)
        for name in filter(rows.missing.get, run.roles.metrics):
            note = Note("missing_cells", f"Column {excerpt(name)} has missing cells.")
            self._tell(note, note)


def _change(old: _Handed, new: _Handed | None) -> str | None:
    """Say why the rows that were handed on are no longer the first that count, if so."""
    if new is None or new.layout != old.layout or new.seen < old.seen:
        return "More rows have shown what the columns are"
    if new.start != old.start:
        return "The clock went back to its start"
    if not np.array_equal(new.superseded[new.superseded < old.seen], old.superseded):
        return "The clock went back and changed which rows count"
    return None
