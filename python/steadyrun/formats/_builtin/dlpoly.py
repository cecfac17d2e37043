"""DL_POLY's ``STATIS``: a step, a time and a count, and then that many values, five to a line."""

from __future__ import annotations

import re

from .._block import Block
from .._errors import check_width
from .._text import cells
from ._records import Records, declare_clocks, label_by_position

_OPENING = r" *(\d+) +(\d\.\d+E[-+]\d+) +(\d{1,9}) *"
# What follows these depends on the version, the ensemble and the number of species.
_NAMES = (
    "nstep time engcns temp engcfg engsrp engcpe engbnd engang engdih engtet enthal tmprot vir "
    "virsrp vircpe virbnd virang vircon virtet volume tmpshl engshl virshl alpha beta gamma virpmf "
    "press"
)


class DlpolyStatis(Records):
    """The file names nothing, so the labels are the names in the manual."""

    name = "dlpoly-statis"

    @staticmethod
    def recognises(head: str) -> bool:
        start = head[:1000]
        if "E+" not in start and "ENERGY UNITS" not in start:
            return False
        title = r"(.*\n\s*)?ENERGY UNITS *="
        return bool(
            re.match(rf"\s*({title}|{_OPENING}\n+( +-?\d\.\d{{6}}E[-+]\d\d){{5}}\s)", start)
        )

    def line(self, text: str) -> None:
        words = text.split()
        if opening := len(words) == 3 and re.fullmatch(_OPENING, text):
            self.drop_record()
            width = int(opening[3]) + 2
            if self.block is None or len(self.block.names) != width:
                self._open_for(width)
            self.begin_record([("0", opening[1]), ("1", opening[2])])
        elif self.record is None or not words:
            if words and self.blocks:
                self.skip(text, "that are no part of a step")
        elif 2 * (shape := cells.shape(text, cells.WHITESPACE)).count("t") > len(shape):
            self.drop_record()  # the title of a job that appends
        else:
            self._values(words)

    def _values(self, words: list[str]) -> None:
        assert self.block is not None
        at = len(self.record or ())
        names = self.block.names[at : at + 5]
        if len(words) > len(names) and self.line_number != self._unended_line:
            raise self.error("the step has more values than it announces")
        if len(words) != len(names):
            self.drop_record()
        self.extend_record(zip(names, words, strict=False))

    def _open_for(self, width: int) -> Block:
        check_width(self.source, self.line_number, width)
        names = _NAMES.split()
        names += [f"stpval({i - 1})" for i in range(len(names), width)]
        return declare_clocks(label_by_position(self.open([], "n" * width), names), "0", "1", "ps")
