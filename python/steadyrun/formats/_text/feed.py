"""Passes lines to a text format: rows to the compiled parser, and all others to its `line`."""

from __future__ import annotations

import codecs
import re

from ..._messages import Argument, Message
from .._errors import ShortRowError
from .._format import Format
from . import cells, last_line
from .lines import decode

_RECENT_BYTES = 1 << 14
_EMPTY_LINES = re.compile(rb"\n{100,}")


class Feed:
    """Takes a format through one file."""

    def __init__(self, reader: Format, threads: int = 1) -> None:
        self.reader = reader
        self._threads = threads  # the most to use, or 0 for the default
        self._recent = b""  # the last rows, to compare with one that has no line end

    def push(self, data: bytes) -> None:
        """Read whole lines."""
        self._recent = self._recent[-_RECENT_BYTES:] + data[-_RECENT_BYTES:]
        if len(data) > _RECENT_BYTES:
            self._recent = data[data.rfind(b"\n", 0, -_RECENT_BYTES) + 1 :]
        reader, at = self.reader, 0
        while at < len(data):
            block = reader.block
            if block is not None and not reader.paused and reader._short_row is None:
                at, lines = block._columns.parse(data, at, reader.decimal, self._threads)
                reader.line_number += lines
                if at == len(data):
                    break
            end = data.index(b"\n", at)
            self._handle(data[at:end])
            if end == at and (gap := _EMPTY_LINES.match(data, end + 1)):  # one stands for them all
                reader.line_number += len(gap[0])
                end += len(gap[0])
            at = end + 1
        if reader.block is not None and len(data) > _RECENT_BYTES:
            reader.block._pack()

    def push_line_start(self, data: bytes) -> None:
        """Read a part of a long line, for a format that takes such parts."""
        self.reader.line_number += 1
        self.reader._line_start(decode(data)[0])
        self.reader.line_number -= 1

    def finish(self, rest: bytes) -> None:
        """Read what follows the last line end, unless a running job has left it half written."""
        if self.reader._short_row is not None:
            raise self.reader._short_row
        if rest.strip():
            self._unended(rest)
        self.reader.end()

    def _unended(self, line: bytes) -> None:
        reader, verdict, text = self.reader, "doubtful", decode(line)[0]
        last = reader.blocks[-1] if reader.blocks else None
        if last is not None and not cells.is_comment(text):
            above = decode(self._recent)[0].split("\n")[1:-1]
            verdict = last_line.judge(text, above[-200:], last._separator)
        rows = self._rows()
        number = reader._unended_line = reader.line_number + 1
        if verdict != "cut":
            self._handle(line)
        if verdict == "cut" or reader._short_row is not None:
            reader._note_cut_off(number)
        elif verdict == "doubtful" and self._rows() > rows:
            sentence = f"Kept line {number}, the last, although it has no line end."
            reader.note("no_line_end", sentence)

    def _rows(self) -> int:
        return sum(block.rows for block in self.reader.blocks)

    def _handle(self, line: bytes) -> None:
        reader = self.reader
        reader.line_number += 1
        text, guessed = decode(line.removeprefix(codecs.BOM_UTF8))
        if guessed:
            seen = f"Line {reader.line_number} is not UTF-8, and was read as Windows-1252. "
            advice = ("If names look wrong, give ", Argument("encoding"), ".")
            reader.note("encoding", Message(seen, *advice), once=True)
        try:
            reader.line(text)
        except ShortRowError as error:
            if reader._short_row is not None:
                raise reader._short_row from None
            reader._short_row = error
