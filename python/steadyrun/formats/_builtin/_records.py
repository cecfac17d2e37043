"""Formats that write each step as a record of several lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..._messages import excerpt
from .._block import Block
from .._format import Format
from .._text.last_line import fraction_length

Record = dict[str, str]


class Records(Format):
    """Gathers a record's cells by name. The first record of a block names its columns.

    A record becomes a row as soon as it has them all, so that a watch need not wait for the next.
    """

    def __init__(self) -> None:
        super().__init__()
        self.paused = True  # a line of bare numbers is no row
        self.record: Record | None = None
        self._is_added = False
        self._previous: Record = {}

    def open_for(self, record: Record) -> Block:
        """Return the block for a whole record, when none is open."""
        raise NotImplementedError

    def begin_record(self, cells: Iterable[tuple[str, str]] = ()) -> None:
        """Start a record. One that is still unfinished was cut off."""
        self.drop_record()
        self.record = {}
        self.extend_record(cells)

    def extend_record(self, cells: Iterable[tuple[str, str]]) -> None:
        """Add the names and values on a line to the record in hand, if there is one."""
        record, block, new = self.record, self.block, dict(cells)
        if record is None or not new:
            return
        if self.line_number == self._unended_line and self._has_lost_digits(new):
            self.drop_record()
            return
        record |= new
        is_full = block is not None and len(record) >= len(block.names)
        if block and is_full and not self._is_added and all(n in record for n in block.names):
            self._add(block, record)

    def finish_record(self) -> None:
        """End the record in hand at the mark that the program writes below it."""
        if record := self.record:
            block = self.block = self.block or self.open_for(record)
            if not self._is_added:
                self._add(block, record)
            if record.keys() != self._previous.keys():
                self._note_late_names(block, record)
            self._previous = record
        self.record, self._is_added = None, False

    def drop_record(self) -> None:
        """End the record in hand without that mark: it is a row only if it was full."""
        if self._is_added:
            self.finish_record()
        elif self.record is not None:
            sentence = f"Left out the step that is cut off at or above line {self.line_number}."
            self.note("cut_off", sentence, once=True)
            self.record = None

    def end(self) -> None:
        self.drop_record()

    def _add(self, block: Block, record: Record) -> None:
        self._is_added = True
        self.add_row(block, " ".join([record.get(name, "NA") for name in block.names]))

    def _note_late_names(self, block: Block, record: Record) -> None:
        for name in (name for name in record if name not in block.names):
            sentence = f"Left out {excerpt(name)}, which the first step of its run does not print."
            self.note("header", sentence)

    def _has_lost_digits(self, cells: Record) -> bool:
        name, cell = next(reversed(cells.items()))
        return is_shorter(cell, self._previous.get(name, ""))


def is_shorter(cell: str, above: str) -> bool:
    """Tell a number that has lost its end from the whole one that the same format wrote above."""
    return fraction_length(cell) < fraction_length(above)


def is_rule(text: str) -> bool:
    """Tell a line of dashes."""
    return text.lstrip().startswith("-----")


def declare_clocks(block: Block, step: str, time: str = "", unit: str | None = None) -> Block:
    """Mark the columns of steps and of times, of those that a block has."""
    if step in block.names:
        block.roles[step] = "step"
    if time in block.names:
        block.roles[time], block.time_unit = "time", unit
    return block


def label_by_position(block: Block, names: Sequence[str]) -> Block:
    """Give the names from a program's manual to columns that its file leaves unnamed."""
    block.labels = dict(zip(block.names, names, strict=False))
    return block
