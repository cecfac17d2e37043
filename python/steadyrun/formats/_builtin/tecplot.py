"""Histories in Tecplot's ASCII layout, as SU2 and many other flow solvers write them."""

from __future__ import annotations

import re

from .._format import Format
from .._text.cells import WHITESPACE
from . import su2

_RECORD = r"(?i)\b(TITLE\s*=|FILETYPE\s*=|VARIABLES\s*=|ZONE\b|(DATASET|VAR)?AUXDATA\b|TEXT\b)"
_FIELD = r"(?i)\b(ZONETYPE\s*=\s*FE|F\s*=\s*FE|(E|ET|ELEMENTS)\s*=|[JK]\s*=\s*0*([2-9]|1\d))"
_BY_VARIABLE = r"(?i)\b(F|DATAPACKING)\s*=\s*BLOCK"


class Tecplot(Format):
    """Each zone is a block, unless it has the title of the one before, as after a restart."""

    name = "tecplot"
    one_run = False

    def __init__(self) -> None:
        super().__init__()
        self._head: list[str] = []
        self._record = ""  # whose lines are being read
        self._names: list[str] = []
        self._zone = ""

    @staticmethod
    def recognises(head: str) -> bool:
        start = r"(?i)([ \t]*((#|TITLE\s*=|FILETYPE\s*=).*)?\n)*[ \t]*VARIABLES\s*="
        return "variables" in head[:4000].lower() and re.match(start, head[:4000]) is not None

    def start(self, head: list[str]) -> bool:
        self._head = head
        return True

    def line(self, text: str) -> None:
        bare = text.strip()
        if not bare or bare.startswith("#"):
            return
        if record := re.match(_RECORD, bare):
            self._record, bare, self.block = record[1][0].upper(), bare[record.end() :], None
            if record[1].upper().startswith("VARIABLES"):
                self._names, self._zone = [], ""
            elif self._record == "V":
                self._record = "A"
        elif self.block is not None or re.match(r"[-+.\d]", bare):
            if self.block is None:
                self._open("," if "," in bare else WHITESPACE)
            self.add_row(self.block, text)
            return
        if self._record == "V":
            found = re.findall(r'"([^"]*)"|\'([^\']*)\'|([^\s,\\]+)', bare)
            self._names += ["".join(forms).strip() for forms in found]
        elif self._record == "Z":
            self._zone_line(bare)

    def _zone_line(self, text: str) -> None:
        if title := re.search(r'(?i)\bT\s*=\s*("[^"]*"|[^\s,]+)', text):
            self._zone = title[1]
        settings = re.sub(r'"[^"]*"', "", text)
        if re.search(_FIELD, settings):
            raise self.error("this Tecplot zone is a field on a mesh, not a series in time")
        if re.search(_BY_VARIABLE, settings):
            raise self.error("this Tecplot zone is packed as BLOCK; write it as POINT")

    def _open(self, separator: str) -> None:
        if not self._names:
            raise self.error("a row comes before the VARIABLES line")
        is_same = bool(self.blocks) and self.blocks[-1].settings == (self._zone, separator)
        block = (self.reopen if is_same else self.open)(self._names, "", separator)
        block.settings = (self._zone, separator)
        if not block.rows and su2.is_history("".join(f'"{name}"' for name in self._names)):
            su2.declare_history(block, self._head)
