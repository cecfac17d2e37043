"""NAMD's alchemical output, window by window: free energy perturbation, and integration."""

from __future__ import annotations

import re

from .._block import Block
from .._format import Format
from ._records import declare_clocks, is_shorter

# The header of a .fepout takes two lines.
_FEP_NAMES = ("STEP", "Elec l", "Elec l+dl", "vdW l", "vdW l+dl", "dE", "dE_avg", "Temp", "dG")
_BACKWARD = "FepE_back"


class _Windows(Format):
    """A block for each window, and one for its backward samples under double-wide sampling."""

    has_stages = True
    tags: tuple[str, ...]

    def __init__(self) -> None:
        super().__init__()
        self.paused = True
        self.lambdas: list[str] = []
        self._by_tag: dict[str, Block] = {}  # of the window in hand
        self._last_cell = ""

    def open_for(self, tag: str, width: int) -> Block:
        """Open the block for the first row of a window."""
        raise NotImplementedError

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the forward samples of the last window."""
        return max((i for i, b in enumerate(blocks) if b.settings != _BACKWARD), default=0)

    def line(self, text: str) -> None:
        tag, _, rest = text.strip().partition(":")
        if tag in self.tags:
            self._row(tag, rest)
        elif tag in ("#NEW FEP WINDOW", "#NEW TI WINDOW"):
            self.lambdas, self._by_tag = re.findall(r"(?<!\S)[\d.][-\de.]*", rest), {}
        elif tag.startswith("#STARTING COLLECTION") or " STEPS OF EQUILIBRATION " in tag:
            for block in self._by_tag.values():
                block.adaptation = [range(block.rows)]
        elif tag and not tag.startswith("#"):
            self.skip(text, "that are no energies")

    def _row(self, tag: str, text: str) -> None:
        row = text.split()
        width = len(self.blocks[-1].names) if self.blocks else 2
        is_unended = self.line_number == self._unended_line
        if len(row) < width or (is_unended and is_shorter(row[-1], self._last_cell)):
            raise self.short_row(f"the row of {tag} ends early")
        self._last_cell = row[-1]
        if tag not in self._by_tag:
            block = self._by_tag[tag] = self.open_for(tag, len(row))
            declare_clocks(block, block.names[0]).settings = tag
            if len(self.blocks) > 1:
                also = " So are its backward samples." * (_BACKWARD in self.tags)
                self.note("other_blocks", f"Each lambda window is a block.{also}")
        self.add_row(self._by_tag[tag], text)


class NamdFep(_Windows):
    """``.fepout``."""

    name = "namd-fepout"
    bookkeeping = "dE_avg|dG"  # running averages
    tags = ("FepEnergy", _BACKWARD)

    @staticmethod
    def recognises(head: str) -> bool:
        start = "\n" + head[:4000]
        return any(f"\n{mark}:" in start for mark in ("#NEW FEP WINDOW", *NamdFep.tags))

    def open_for(self, tag: str, width: int) -> Block:
        block = self.open(_FEP_NAMES)
        if len(self.lambdas) > 1:
            aim = "backward" if tag == _BACKWARD else f"to {self.lambdas[1]}"
            block.labels["dE"] = f"dE (lambda {self.lambdas[0]} {aim})"
        return block


class NamdTi(_Windows):
    """The output of thermodynamic integration, whose columns differ between versions."""

    name = "namd-ti"
    bookkeeping = r"AVG\w+|\w+_avg"  # running averages
    tags = ("TI",)

    def __init__(self) -> None:
        super().__init__()
        self._title: list[str] = []

    @staticmethod
    def recognises(head: str) -> bool:
        return "\n#NEW TI WINDOW:" in "\n" + head[:4000]

    def line(self, text: str) -> None:
        if title := text.startswith("#") and re.match(r"#(?:TITITLE:)?\s*((?:TS|STEP)\s.*)", text):
            self._title = title[1].split()
        else:
            super().line(text)

    def open_for(self, tag: str, width: int) -> Block:
        return self.open(self._title if len(self._title) == width else [], "n" * width)
