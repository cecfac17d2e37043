"""PLUMED's ``COLVAR`` and ``HILLS``: ``#! FIELDS`` names the columns, again at each restart."""

from __future__ import annotations

import math
import re

from .._format import Format
from .._text import cells

_LIMIT = r"\s*#! SET (min|max)_(\S+) +(\S+)"


def _number(text: str) -> float:
    """Read a limit such as ``0.5``, ``-pi`` or ``2*pi``. Any other is NaN."""
    factor = text.lower().removesuffix("pi")
    unit = math.pi if len(factor) < len(text) else 1.0
    digits = {"": "1", "+": "1", "-": "-1"}.get(factor, factor.removesuffix("*"))
    try:
        return float(digits) * unit
    except ValueError:
        return math.nan


class Plumed(Format):
    """A restart with the same fields carries on the table, and other fields start a new one."""

    name = "plumed"

    def __init__(self) -> None:
        super().__init__()
        self._limits: dict[tuple[str, str], float] = {}

    @staticmethod
    def recognises(head: str) -> bool:
        return (
            "#! FIELDS" in head
            and re.match(r"(\s*#(?!! FIELDS).*\n)*\s*#! FIELDS ", head[:10_000]) is not None
        )

    def line(self, text: str) -> None:
        row, found, fields = text.partition("#! FIELDS")
        if found:
            if row.strip():
                sentence = f"Left out the row on line {self.line_number}, which a restart cut off."
                self.note("cut_off", sentence)
            self.reopen(fields.split())
        elif limit := re.match(_LIMIT, text):
            self._set_limit(*limit.groups())
        elif cells.is_comment(text) or cells.is_filler(text):
            return
        elif self.block is None:
            raise self.error("a row comes before any '#! FIELDS' line")
        else:
            self.add_row(self.block, text)

    def _set_limit(self, end: str, name: str, value: str) -> None:
        """PLUMED gives limits to the periodic variables alone."""
        self._limits[end, name] = _number(value)
        low, high = (self._limits.get((side, name), math.nan) for side in ("min", "max"))
        if self.block is not None and name in self.block.names and 0 < high - low < math.inf:
            self.block.periods[name] = high - low
