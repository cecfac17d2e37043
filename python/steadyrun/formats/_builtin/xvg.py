"""Grace's ``.xvg`` as GROMACS writes it: ``@`` directives hold the names, ``&`` ends a set."""

from __future__ import annotations

import re

from .._block import Block
from .._format import Format
from .._text import cells

_NAMING = r'(?i)@\s*(?:([xy])axis\s+label|s(\d{1,6})\s+legend|legend\s+string\s+(\d{1,6}))\s+"(.*)"'


class Xvg(Format):
    """The first column takes the x label. The others take the legends, or else the y label."""

    name = "xvg"
    priority = -10
    clock_first = True

    def __init__(self) -> None:
        super().__init__()
        self._labels: dict[str | int, str] = {}
        self._sets_before = 0
        self._is_new_set = False

    @staticmethod
    def recognises(head: str) -> bool:
        directive = r"\n@ *(title +\"|[xy]axis +label|TYPE xy|type xy|s\d+ +legend|target G)"
        return "@" in head and re.search(directive, "\n" + head) is not None

    def line(self, text: str) -> None:
        stripped = text.strip()
        if stripped.startswith("&"):
            if self.blocks and not self._is_new_set:
                self._sets_before += len(self.blocks[-1].names) - 1
            self.block, self._is_new_set = None, True
        elif naming := re.match(_NAMING, stripped):
            axis, series, old_series, label = naming.groups()
            self._labels[axis.lower() if axis else int(series or old_series)] = label
            self.block = None
        elif not (stripped.startswith("@") or cells.is_comment(text) or cells.is_filler(text)):
            self.add_row(self.block or self._open_for(text), text)

    def end(self) -> None:
        legends = sum(isinstance(key, int) for key in self._labels)
        series = sum(len(block.names) - 1 for block in self.blocks)
        if legends > series:
            self.note("header", f"The file has {legends} legends, but only {series} series.")

    def _open_for(self, row: str) -> Block:
        shape = cells.shape(row, cells.WHITESPACE)
        if not shape.startswith("n"):
            raise self.error(f"{cells.split(row, ' ')[0]!r:.60} does not start a row of numbers")
        names = [self._labels.get(self._sets_before + i, "") for i in range(len(shape) - 1)]
        if len(names) == 1 and not names[0]:
            names = [self._labels.get("y", "")]
        header, kinds = [self._labels.get("x", ""), *names], shape.replace("m", "n")
        is_new_set, self._is_new_set = self._is_new_set, False
        return self.open(header, kinds) if is_new_set else self.reopen(header, kinds)
