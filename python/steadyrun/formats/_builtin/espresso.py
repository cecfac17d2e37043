"""The ``.evp`` file of Quantum ESPRESSO's Car-Parrinello code."""

from __future__ import annotations

import re

from .._block import Block
from ._headed import HeadedTable
from ._records import declare_clocks, label_by_position

_HEADER = r"\s*# *nfi +(time|tps)\(ps\) "
# A run that carries on from a restart file writes no header, so its formats must identify it.
_ROW = r"\s*\d+( +\d\.\d{6}E[-+]\d\d){4}( +-?\d+\.\d{6,8}){4} +\d\.\d{6}E[-+]\d\d +-?\d+\.\d{5}\s"
_NAMES = "nfi time(ps) ekinc T_cell(K) Tion(K) etot enthal econs econt Volume Pressure(GPa)"


class EspressoEnergies(HeadedTable):
    """One row for each printed step."""

    name = "qe-evp"

    @staticmethod
    def recognises(head: str) -> bool:
        start = head[:1000]
        return ("nfi" in start or "E+0" in start) and bool(re.match(f"{_HEADER}|{_ROW}", start))

    def names_on(self, text: str) -> list[str] | None:
        return text.partition("#")[2].split() if re.match(_HEADER, text) else None

    def declare(self, block: Block) -> None:
        if len(block.names) < 2:
            return
        declare_clocks(block, block.names[0], block.names[1], "ps")
        if not block.header and len(block.names) >= len(_NAMES.split()):
            label_by_position(block, _NAMES.split())
