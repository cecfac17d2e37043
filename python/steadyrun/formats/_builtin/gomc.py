"""GOMC's console output, block averages and free energies."""

from __future__ import annotations

import re

from ..._messages import counted, excerpt
from .._block import Block
from .._format import Format
from ._headed import HeadedTable
from ._records import declare_clocks, is_shorter

_TITLE_OF = {"ENER": "ETITLE", "STAT": "STITLE", "MOVE": "MTITLE"}


class GomcConsole(Format):
    """Each kind of line, such as ``ENER_0`` or ``STAT_1``, is a block. The digit is the box.

    Box 0 keeps the bare names.
    """

    name = "gomc-console"
    priority = -35  # before NAMD, whose ETITLE it shares
    side_by_side = True

    def __init__(self) -> None:
        super().__init__()
        self.paused = True
        self._titles: dict[str, list[str]] = {}
        self._box_titles: dict[tuple[str, str], list[str]] = {}
        self._step = "0"
        self._by_tag: dict[str, Block] = {}
        self._last_cells: dict[str, str] = {}

    @staticmethod
    def recognises(head: str) -> bool:
        marks = ("Info: GOMC ", "\nENER_0: ", "\nSTAT_0: ", "\nETITLE_BOX_0 ", "\nSTITLE_BOX_0 ")
        return any(mark in head for mark in marks)

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the energies of box 0."""
        return max((i for i, b in enumerate(blocks) if b is self._by_tag.get("ENER_0")), default=0)

    def line(self, text: str) -> None:
        tag, _, rest = text.strip().partition(":")
        if old := "_BOX_" in text and re.match(r"([EMS]TITLE|ENERGY|STAT|MOVE)_BOX_(\d)\s", text):
            self._version_1(old[1], old[2], text[old.end() :])
        elif tag in _TITLE_OF.values():
            self._titles[tag] = rest.split()
        elif re.fullmatch(r"(ENER|STAT)_\d", tag):
            self._row(tag, rest)
        elif re.fullmatch(r"(MOVE|PRES)_\d", tag):
            self.skip(text, "of move counts or pressure tensors")

    def _version_1(self, kind: str, box: str, text: str) -> None:
        """Each box has its own titles, and only the line of moves tells the step, at its end."""
        if kind.endswith("TITLE"):
            self._box_titles[kind, box] = ["STEP", *text.split()]
        elif kind == "MOVE":
            self._step = "".join(text.split()[-1:])
            self.skip(text, "of move counts or pressure tensors")
        else:
            title = _TITLE_OF[kind[:4]]
            if (title, box) in self._box_titles:
                self._titles[title] = self._box_titles[title, box]
            self._row(f"{kind[:4]}_{box}", f"{self._step} {text}")

    def _row(self, tag: str, text: str) -> None:
        row = text.split()
        is_unended = self.line_number == self._unended_line
        if not row or (is_unended and is_shorter(row[-1], self._last_cells.get(tag, ""))):
            raise self.short_row(f"the row of {tag} ends early")
        self._last_cells[tag] = row[-1]
        self.add_row(self._block_for(tag, row), text)

    def _block_for(self, tag: str, row: list[str]) -> Block:
        title = self._titles.get(_TITLE_OF[tag[:4]])
        if title is None:
            raise self.error(f"{excerpt(tag)} comes before any {_TITLE_OF[tag[:4]]} line")
        block = self._by_tag.get(tag)
        if block is None or (len(block.names) != len(row) == len(title)):
            # A reservoir has no volume or pressure, so its rows may have less than the title.
            is_own = len(row) != len(title) and self.line_number != self._unended_line
            if is_own:
                seen = f"{tag} has {counted(len(row), 'value')} under {len(title)} names"
                self.note("header", f"{seen}, so its columns are named by their position.")
            block = self.open([], "n" * len(row)) if is_own else self.open(title)
            self._by_tag[tag] = declare_clocks(block, block.names[0])
            if tag[-1] != "0" or is_own:
                owner = tag if is_own else f"box {tag[-1]}"
                block.labels = {name: f"{name} ({owner})" for name in block.names[1:]}
        return block


class GomcBlocks(HeadedTable):
    """``Blk_*.dat``: the averages over each block of steps."""

    name = "gomc-blk"

    @staticmethod
    def recognises(head: str) -> bool:
        return "#STEPS" in head[:100] and re.match(r"\s*#STEPS +[A-Z]+_[A-Z]", head) is not None

    def names_on(self, text: str) -> list[str] | None:
        return text.partition("#")[2].split() if re.match(r"(?i)\s*#STEPS\s", text) else None

    def declare(self, block: Block) -> None:
        declare_clocks(block, block.names[0])


class GomcFreeEnergy(GomcBlocks):
    """``Free_Energy_*.dat``: derivatives at one lambda, and the differences to the others."""

    name = "gomc-free-energy"

    @staticmethod
    def recognises(head: str) -> bool:
        start = head[:1000]
        return "#Steps" in start and re.search(r"#Steps +Total_En\(", start) is not None
