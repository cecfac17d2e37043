"""The error that a file gets, and the limits on its size."""

from __future__ import annotations

from .._messages import Message

MAX_LINE_BYTES = 16 << 20
MAX_COLUMNS = 250_000
MAX_UNPACKED_BYTES = 16 << 30
# Tables of numbers pack 2 to 20 times; gzip itself stops at about 1,000.
MAX_PACKING_RATIO = 200
RATIO_APPLIES_FROM_BYTES = 128 << 20


class ReadError(ValueError):
    """A file is broken, ambiguous, or holds no table.

    Attributes:
        source: The name of the file.
        line: The line at fault, counted from 1, or None if the fault is with the whole file.
        cause: What is wrong, and how to put it right where that is known.

    >>> print(ReadError("run.csv", 7, "the row has 2 cells, but the table has 3 columns"))
    run.csv, line 7: the row has 2 cells, but the table has 3 columns
    """

    def __init__(self, source: str, line: int | None, cause: str) -> None:
        super().__init__(source, line, cause)
        self.source = source
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        return str(self._message())

    def _message(self) -> Message:
        place = self.source if self.line is None else f"{self.source}, line {self.line}"
        return Message(f"{place}: ", self.cause)


class ShortRowError(ReadError):
    """A row ends early, which is no fault if the job was stopped while it wrote that row."""


def check_width(source: str, line: int | None, columns: int) -> None:
    """Refuse a table with more columns than the limit."""
    if columns > MAX_COLUMNS:
        raise ReadError(
            source,
            line,
            f"{columns:,} columns are more than the limit of {MAX_COLUMNS:,}; "
            "time must run down the rows",
        )


def check_unpacked(source: str, size: int, packed: int, advice: str) -> None:
    """Refuse a file of `packed` bytes whose content takes `size` bytes, if that is too many."""
    if size > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES >> 30} GiB"
    elif size > max(RATIO_APPLIES_FROM_BYTES, MAX_PACKING_RATIO * packed):
        limit = f"{MAX_PACKING_RATIO} times its packed size"
    else:
        return
    cause = f"the file unpacks to more than the limit of {limit}; if it is sound, {advice}"
    raise ReadError(source, None, cause)
