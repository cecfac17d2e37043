"""The table of batches that OpenMC prints in an eigenvalue calculation."""

from __future__ import annotations

import re

from ..._messages import excerpt
from .._block import Block
from .._format import Format

_BATCH = "Bat./Gen."
_ROW = r"\s*([0-9]{1,9})/([0-9]{1,9})(\s.*|$)"


class OpenMc(Format):
    """A row for each generation. The running average is no series, but shows the active ones."""

    name = "openmc"

    def __init__(self) -> None:
        super().__init__()
        self.paused = True
        self._names: list[str] = []
        self._generations = 1  # in a batch
        self._is_active = False

    @staticmethod
    def recognises(head: str) -> bool:
        if "The OpenMC Monte Carlo Code" in head:
            return True
        return _BATCH in head and re.search(r"(?m)^ *Bat\./Gen\. +k\b", head) is not None

    def start(self, head: list[str]) -> bool:
        rows = (re.match(_ROW, line) for line in head)
        self._generations = max((int(row[2]) for row in rows if row), default=1)
        return True

    def line(self, text: str) -> None:
        if text.lstrip().startswith(_BATCH):
            self._names, self.block = [_BATCH, "k", *["Entropy"] * ("Entropy" in text)], None
        elif "FIXED SOURCE TRANSPORT SIMULATION" in text and not self.blocks:
            raise self.error("OpenMC prints no series in a fixed-source run")
        elif self._names and (row := re.match(_ROW, text)):
            self._row(int(row[1]), int(row[2]), row[3].split(), text)

    def _row(self, batch: int, generation: int, rest: list[str], text: str) -> None:
        values = rest[: len(self._names) - 1]
        is_cut = not values or re.fullmatch(r"-?\d*(\.\d{0,4})?", values[-1])  # it prints five
        if is_cut or len(values) < len(self._names) - 1:
            raise self.short_row(f"the row of a batch ends early: {excerpt(text)}")
        self._generations = max(self._generations, generation)
        count = (batch - 1) * self._generations + generation
        block = self.block or self._open(count)
        self.add_row(block, " ".join([str(count), *values]))
        if not self._is_active:
            # The average is first printed for the second active generation.
            self._is_active = len(rest) > len(values)
            block.adaptation = [range(max(block.rows - 2 * self._is_active, 0))]

    def _open(self, first: int) -> Block:
        """A run from a state point carries on. Each step of a depletion starts from batch 1."""
        block = self.reopen(self._names) if first > 1 else self.open(self._names)
        block.roles[_BATCH] = "step"
        self._is_active = self._is_active and block.rows > 0
        return block
