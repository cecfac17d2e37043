"""Whitespace tables whose program has its own way to write the names above them."""

from __future__ import annotations

from .._block import Block
from .._format import Format
from .._text import cells


class HeadedTable(Format):
    """A header may come again, as when a job appends to the file, and then marks a restart."""

    clock_first = True

    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []  # of a header that has no row yet

    def names_on(self, text: str) -> list[str] | None:
        """Return the names so far if a line belongs to a header, and otherwise None."""
        raise NotImplementedError

    def declare(self, block: Block) -> None:
        """Set what the program's manual says of a block's columns."""

    def line(self, text: str) -> None:
        if cells.is_filler(text):
            return
        if (names := self.names_on(text)) is not None:
            self._names, self.paused = names, True
            return
        if cells.is_comment(text):
            return
        shape = cells.shape(text, cells.WHITESPACE)
        if 2 * shape.count("t") > len(shape):
            self.skip(text, "of text")
        else:
            if self._names or self.block is None:
                self._open_for(len(shape))
            self.add_row(self.block, text)

    def _open_for(self, width: int) -> None:
        names, self._names, self.paused = self._names, [], False
        is_known = self.block is not None and self.block.header == tuple(names)
        if width < len(names) and (is_known or self.line_number == self._unended_line):
            width = len(names)  # the row is at fault, not the header
        if len(names) == width:
            self.declare(self.reopen(names))
            return
        if names:
            sentence = "The header does not fit the rows, so columns are named by their position."
            self.note("header", sentence)
        self.declare(self.open([], "n" * width))
