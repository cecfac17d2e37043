"""HANDE's output: a table under ``# iterations`` for each calculation in the log."""

from __future__ import annotations

import re

from .._format import Format
from .._text import cells
from .._text.header import names_in

_HEADER = r" *# +iterations  "


class Hande(Format):
    """Names hold spaces and ``#``, so they are split only once a row gives their number."""

    name = "hande"
    priority = -50
    bookkeeping = r"time"  # the seconds that a cycle took
    clock_first = True

    def __init__(self) -> None:
        super().__init__()
        self._header = ""

    @staticmethod
    def recognises(head: str) -> bool:
        if "HANDE" in head and re.search(r"(?m)^ +HANDE *$", head[:2000]):
            return True
        return "R_spawn" in head and re.search(f"(?m)^{_HEADER}", head) is not None

    def line(self, text: str) -> None:
        if re.match(_HEADER, text):
            self._header, self.block = text, None
            return
        if cells.is_comment(text) or not (self._header or self.block):
            return
        shape = cells.shape(text, cells.WHITESPACE)
        if self.block is not None and re.fullmatch(r"\s*-{3,}\s*", text):
            self.block = None  # it underlines the title of the next calculation
        elif not shape.startswith("n") or 2 * shape.count("t") >= len(shape):
            self.paused = True  # the summary below a table has small tables of its own
        elif self.block is None:
            self._open_for(text, len(shape))
        elif not self.paused or (len(shape) == len(self.block.names) and "|" not in text):
            self.paused = False
            self.add_row(self.block, text)
        else:
            self.skip(text, "of numbers that do not fit the table")

    def _open_for(self, row: str, width: int) -> None:
        if width < len(re.findall(r"\S  +(?=\S)", self._header)):
            raise self.short_row("the row has fewer cells than the header has names")
        names = names_in(self._header, cells.WHITESPACE, width, row)
        if names is None:
            sentence = "The header does not fit the rows, so columns are named by their position."
            self.note("header", sentence)
        self._header, self.paused = "", False
        self.add_row(self.open(names or [], "n" * width), row)
