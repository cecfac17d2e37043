"""Excel workbooks, through openpyxl. Each sheet is read as the same table in a CSV file is."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Iterator
from typing import IO, Any

from ..._messages import Message, counted, excerpt
from .._block import Block
from .._container import Container, first_member
from .._errors import ReadError
from .._extras import library
from .._text.feed import Feed
from .._text.layout import SAMPLE_LINES
from .table import AnyTable

_FIRST_MEMBERS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/")
_SEPARATOR = "|"  # unlike a comma, a semicolon or a tab, it suggests nothing about the cells
_HEAD_ROWS = 4 * SAMPLE_LINES


class Xlsx(Container):
    """A block for each sheet that holds a table. A formula gives the value that was saved."""

    name = "xlsx"

    def __init__(self) -> None:
        super().__init__()
        self._sheets: dict[Block, tuple[str, AnyTable]] = {}
        self._refused: list[tuple[int, ReadError]] = []  # with the rows of each such sheet

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return first_member(head).startswith(_FIRST_MEMBERS)

    def unpack(self, file: IO[bytes]) -> None:
        with self.archive(file) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise self.error("the file is an Office document, but no .xlsx workbook")
        openpyxl = library("openpyxl", "xlsx", self.source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # on styles and charts that it drops
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                self._add_sheet(sheet)
        if self._refused and not self.blocks:
            raise self._longest_refusal()[1]

    def _add_sheet(self, sheet: Any) -> None:
        sheet.reset_dimensions()  # many writers declare a wrong size
        reader, lines = AnyTable(), self._lines(sheet)
        reader.source, reader._given_decimal = self.source, self._given_decimal
        head = list(itertools.islice(lines, _HEAD_ROWS))
        try:
            if not reader.start(head):
                self.pass_over(sheet.title, "no rows of numbers")
                return
            feed = Feed(reader)
            while head:
                feed.push("".join(f"{line}\n" for line in head).encode(errors="replace"))
                head = list(itertools.islice(lines, _HEAD_ROWS))
            feed.finish(b"")
            blocks = reader._tables()
            reader.default_block(blocks)
        except ReadError as error:
            self.count_bytes(0)  # a limit ends the reading of every sheet
            cause = Message(f"in sheet {excerpt(sheet.title)}, ", error.cause)
            rows = max(reader.line_number, len(head)) + sum(1 for _ in lines)
            self._refused.append((rows, ReadError(self.source, error.line, cause)))
            self.pass_over(sheet.title, f"row {error.line}: {error.cause}")
            return
        for block in blocks:
            self.blocks.append(block)
            self._sheets[block] = sheet.title, reader
            self.titles.append(f"sheet {excerpt(sheet.title)} ({counted(block.rows, 'row')})")

    def _lines(self, sheet: Any) -> Iterator[str]:
        """Yield a line for each row. All are as wide as the widest of the first."""
        rows = map(_cells, sheet.iter_rows(values_only=True))
        head = list(itertools.islice(map(self._counted, rows), _HEAD_ROWS))
        width = max(map(len, head), default=0)
        for row in itertools.chain(head, map(self._counted, rows)):
            self.count_bytes(8 * max(width - len(row), 0) if row else 0)
            yield _SEPARATOR.join(row + [""] * (width - len(row))) if row else ""

    def _counted(self, row: list[str]) -> list[str]:
        """Count what the archive's sizes do not show: empty cells, and text that is shared."""
        self.count_bytes(8 * row.count("") + sum(len(cell) for cell in row if len(cell) > 32))
        return row

    def _longest_refusal(self) -> tuple[int, ReadError]:
        return max(self._refused, key=lambda refusal: refusal[0])

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the longest table, unless a longer sheet could not be read."""
        chosen = super().default_block(blocks)
        if self._refused and self._longest_refusal()[0] > blocks[chosen].rows:
            raise self._longest_refusal()[1]
        return chosen

    def _notes(self) -> dict[str, Any]:
        for title, reader in dict.fromkeys(self._sheets.values()):
            for note in reader._notes().values():
                place = f"In sheet {excerpt(title)}: " * (len(self._sheets) > 1)
                self.note(note.code, Message(place, note))
        return super()._notes()


def _cells(row: tuple[Any, ...]) -> list[str]:
    cells = [_spelled(value) for value in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _spelled(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, (int, float)):
        return repr(value + 0)  # TRUE is 1
    if hasattr(value, "total_seconds"):
        return repr(value.total_seconds())
    text = " ".join(str(value).splitlines())  # so that line numbers are row numbers
    return '"' + text.replace('"', '""') + '"' if '"' in text or _SEPARATOR in text else text
