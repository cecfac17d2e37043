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
        self._minimisations: set[int] = set()  # the lines of the blocks that hold nothing else
        self._is_new_stage = False

    @staticmethod
    def recognises(head: str) -> bool:
        if "\nETITLE: " in "\n" + head or "Info: NAMD " in head:
            return True
        return "ENERGY: " in head and re.search(r"(?m)^ENERGY:( +\S+){15}", head) is not None

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the last dynamics, rather than a minimisation that follows it."""
        last = len(blocks) - 1
        runs = (i for i, block in enumerate(blocks) if block.line not in self._minimisations)
        chosen = max(runs, default=last)
        if blocks[last].line in self._minimisations:
            ending = "." if chosen == last else f", so the default is block {chosen}."
            self.note(
                "minimisation", f"Block {last} is an energy minimisation, not dynamics{ending}"
            )
        return chosen

    def end(self) -> None:
        if blocks := self._tables():
            self.default_block(blocks)  # for its note

    def line(self, text: str) -> None:
        if text.startswith("ENERGY:"):
            self._energies(text.removeprefix("ENERGY:"))
        elif text.startswith("ETITLE:"):
            self._title(text.split()[1:])
        elif text.startswith(("TCL: Minimizing for", "Info: CONJUGATE GRADIENT MINIMIZATION")):
            self._is_new_stage |= not self._is_minimising
            self._is_minimising = True
        elif text.startswith("TCL: Running for") and self._is_minimising:
            self._end_minimisation()
        elif text.startswith("Info: NAMD ") and self.block is not None:
            self._mark_restart(self.block)

    def _energies(self, row: str) -> None:
        block = self.block or self._open_untitled(len(row.split()))
        if self._is_new_stage and block.rows:
            block = self.open(block.header, "n" * len(block.names))
        if self._is_minimising and not block.rows:
            self._minimisations.add(block.line)
        self._is_new_stage = False
        self.add_row(block, row)

    def _end_minimisation(self) -> None:
        """One that opens the log stays in the table of the dynamics, as its warm-up."""
        self._is_minimising, self._is_new_stage = False, len(self.blocks) > 1
        if (
            self.block is not None
            and self.block.line in self._minimisations
            and len(self.blocks) == 1
        ):
            self._minimisations.clear()
            seen = f"The rows up to row {self.block.rows} are a minimisation; "
            advice = (Argument("warmup", self.block.rows), " drops them.")
            self.note("minimisation", Message(seen, *advice))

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
