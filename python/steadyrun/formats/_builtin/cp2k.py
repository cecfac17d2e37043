"""CP2K's ``.ener`` file: a whitespace table whose commented names hold spaces."""

from __future__ import annotations

import re

from ._records import declare_clocks, label_by_position
from .table import AnyTable

_HEADER = r"\s*#\s*Step Nr\.\s+Time\["
# Old versions and restarted runs write no header, so the widths of the fields must identify them.
_ROW = r"(\s*#.*\n)?\s*\d+ +\d+\.(\d{3}|\d{6})( [ \d-]{9}\.\d{9}){5} *\n"
_NAMES = "Step Nr.|Time[fs]|Kin.[a.u.]|Temp[K]|Pot.[a.u.]|Cons Qty[a.u.]|UsedTime[s]"


class Cp2kEnergies(AnyTable):
    """The energies of a molecular dynamics run."""

    name = "cp2k-ener"
    bookkeeping = r"UsedTime.*"
    one_run = True

    @staticmethod
    def recognises(head: str) -> bool:
        start = head[:1000]
        if "Step Nr." in start and re.match(_HEADER, start):
            return True
        return "     " in start and re.match(_ROW, start) is not None

    def start(self, head: list[str]) -> bool:
        if not super().start(head):
            return False
        block, names = self.blocks[0], _NAMES.split("|")
        if not block.header and len(block.names) == len(names):
            declare_clocks(label_by_position(block, names), "0", "1", "fs")
        return True
