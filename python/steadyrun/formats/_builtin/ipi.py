"""The properties that i-PI writes, with a comment for each column or range of columns."""

from __future__ import annotations

import re

from .._block import Block
from .._errors import check_width
from ._headed import HeadedTable

_NAMING = r"\s*# *col(?:umn|s\.) +(\d{1,9})(?: *- *(\d{1,9}))? +--> *(\S.*)"


class Ipi(HeadedTable):
    """Element 2 of a property such as ``cell_h`` is the column ``cell_h[2]``."""

    name = "ipi"
    clock_first = False

    @staticmethod
    def recognises(head: str) -> bool:
        return "-->" in head[:1000] and re.match(_NAMING, head) is not None

    def names_on(self, text: str) -> list[str] | None:
        if not (naming := re.match(_NAMING, text)):
            return None
        first, last = int(naming[1]), int(naming[2] or naming[1])
        check_width(self.source, self.line_number, last)
        name = naming[3].partition(" : ")[0].strip()
        if first == 1:
            self._names = []
        if first != len(self._names) + 1:
            raise self.error(f"the header lacks column {len(self._names) + 1}")
        self._names += (
            [f"{name}[{i + 1}]" for i in range(last - first + 1)] if naming[2] else [name]
        )
        return self._names

    def declare(self, block: Block) -> None:
        for name in block.names:
            if name == "step":
                block.roles[name] = "step"
            elif time := re.fullmatch(r"time(?:\{(\w+)\})?", name):
                block.roles[name], block.time_unit = "time", block.time_unit or time[1]
