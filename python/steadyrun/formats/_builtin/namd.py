"""NAMD's log: ``ENERGY:`` rows among other output, named by a repeated ``ETITLE:`` line."""

from __future__ import annotations

import re

from ..._messages import Argument, Message
from .._block import Block, unique_names
from .._format import Format

# The log names its columns only at every tenth row, so a short one may never do so.
_USUAL_NAMES = (
    "TS BOND ANGLE DIHED IMPRP ELECT VDW BOUNDARY MISC KINETIC TOTAL TEMP POTENTIAL TOTAL3 TEMPAVG "
    "PRESSURE GPRESSURE VOLUME PRESSAVG GPRESSAVG"
)


class Namd(Format):
    """Rows that come before the first title belong under it."""

    name = "namd"
    priority = -40
    clock_first = True
    repeats_rows = True

    def __init__(self) -> None:
        super().__init__()
        self.paused = True  # a line of bare numbers is no row here
        self._untitled: Block | None = None
        self._is_minimising = False

    @staticmethod
    def recognises(head: str) -> bool:
        if "\nETITLE: " in "\n" + head or "Info: NAMD " in head:
            return True
        return "ENERGY: " in head and re.search(r"(?m)^ENERGY:( +\S+){15}", head) is not None

    def line(self, text: str) -> None:
        if text.startswith("ENERGY:"):
            row = text.removeprefix("ENERGY:")
            self.add_row(self.block or self._open_untitled(len(row.split())), row)
        elif text.startswith("ETITLE:"):
            self._title(text.split()[1:])
        elif text.startswith("TCL: Minimizing for"):
            self._is_minimising = True
        elif text.startswith("TCL: Running for") and self._is_minimising and self.block:
            self._is_minimising, rows = False, self.block.rows
            seen = f"The rows up to row {rows} are a minimisation; "
            self.note("minimisation", Message(seen, Argument("warmup", rows), " drops them."))
        elif text.startswith("Info: NAMD ") and self.block is not None:
            self._mark_restart(self.block)

    def _open_untitled(self, width: int) -> Block:
        names = _USUAL_NAMES.split()[:width] if width in (15, 20) else ["TS"][:width]
        self._untitled = self.open(names, "n" * width)
        return self._untitled

    def _title(self, names: list[str]) -> None:
        block = self.block
        if block is not None and block is self._untitled and len(names) == len(block.names):
            block.header, block.names = tuple(names), unique_names(names, len(names))
        elif block is None or block.header != tuple(names):
            if block is not None and block.header[: len(names)] == tuple(names):
                raise self.short_row("the title ends early")
            self.open(names)
        self._untitled = None
