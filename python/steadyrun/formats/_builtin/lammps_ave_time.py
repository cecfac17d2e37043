"""LAMMPS's ``fix ave/time``, in scalar and in vector mode, and the fixes that write like it."""

from __future__ import annotations

import re

from ..._messages import counted, excerpt
from .._errors import check_width
from .._format import Format
from .._text import cells
from .._text.header import names_in
from .lammps_columns import roles_of, separator_of


def _opens_section(titles: list[str], row: str) -> bool:
    """Tell vector mode under a script's own titles: there are three, above a step and a count."""
    names, numbers = titles[-1].split(), row.split()
    if not (titles[-3] and len(names) > 1 and re.fullmatch(r"\s*\d+ [1-9]\d*( \S+)?\s*", row)):
        return False
    if names[0] in ("Row", "Chunk", "Bin", "Index"):
        return True
    is_scalar = re.match(r"(?i)time|step", names[0]) or "averaged data" in titles[-2]
    return not is_scalar and len(numbers) == len(titles[-2].split())


class LammpsAveTime(Format):
    """The last comment names the columns.

    Vector mode writes a section of numbered rows for each step. A section becomes one row here,
    so that each element is a series: row 3 of ``c_rdf[2]`` is the column ``c_rdf[2][3]``.
    """

    name = "lammps-ave-time"
    clock_first = True

    def __init__(self) -> None:
        super().__init__()
        self._comments: list[str] = []  # the last three since a row
        self._elements: list[str] = []  # the names within a section, in vector mode
        self._section: list[str] = []
        self._size = self._rows_due = 0
        self._opening_width = 0  # of the line above each section

    @staticmethod
    def recognises(head: str) -> bool:
        start = head[:10_000]
        if not any(mark in start for mark in ("-averaged data", " Number-of-", "# Row ")):
            return False
        first = r"\s*(# (Time|Chunk)-averaged data for fix|(.*\n)?# Time[Ss]tep Number-of-)"
        retitled = r"\s*\D.*\n\D.*\n# Row .*\n\d+ \d+\n1 "
        is_own = re.match(f"{first}|{retitled}", start) is not None
        return is_own and "\nkeywords: [" not in head[:100_000]

    def line(self, text: str) -> None:
        # The titles that a user gives need no comment mark.
        is_title = not (self.block or self._elements) and text.lstrip()[:1].isalpha()
        if is_title or cells.is_comment(text):
            self._comments = [*self._comments[-2:], text.strip().lstrip("#")]
            self.paused = True
        elif not cells.is_filler(text):
            if self._comments or not (self.block or self._elements):
                self._read_comments(text)
            if self._elements:
                self._section_line(text)
            elif self.block is not None:
                self.add_row(self.block, text)

    def end(self) -> None:
        if self._rows_due:
            self.note("cut_off", f"Left out step {self._section[0]}, which is cut off.")
            self._rows_due = 0

    def _read_comments(self, row: str) -> None:
        comments, self._comments = ["", "", "", *self._comments], []
        if re.match(r"\s*\S+ Number-of-", comments[-2]) or _opens_section(comments, row):
            self.end()
            self._elements = comments[-1].split()[1:]
            self._opening_width = max(3, len(comments[-2].split()))
            return
        if self._elements:
            return
        separator = separator_of(row)
        width, words = len(cells.split(row, separator)), comments[-1].split()
        names = words if words[:1] == ["TimeStep"] else names_in(comments[-1], " ", width)
        if names:
            self.reopen(names, separator=separator).roles = roles_of(names)
        elif self.block is None:
            sentence = "The last comment does not name the columns, so they are named by position."
            self.note("header", sentence)
            self.open([], "n" * width, separator)
        self.paused = False

    def _section_line(self, text: str) -> None:
        row = text.replace(",", " ").split()
        if not self._rows_due:
            if not 2 <= len(row) <= self._opening_width or not re.fullmatch(r"[0-9]{1,9}", row[1]):
                raise self.short_row(f"expected a step and a number of rows: {excerpt(text)}")
            self._section, self._size = row[:1], int(row[1])
            self._rows_due = self._size
            check_width(self.source, self.line_number, self._size * len(self._elements))
            return
        number = self._size - self._rows_due + 1
        if len(row) != len(self._elements) + 1 or row[0] != str(number):
            values = counted(len(self._elements), "value")
            raise self.short_row(f"expected row {number} with {values}: {excerpt(text)}")
        self._section += row[1:]
        self._rows_due -= 1
        if not self._rows_due:
            names = [f"{name}[{i + 1}]" for i in range(self._size) for name in self._elements]
            block = self.block
            if block is None or block.header[1:] != tuple(names):
                block = self.open(["TimeStep", *names])
            self.add_row(block, " ".join(self._section))
