"""OpenMM's ``StateDataReporter``: quoted names after ``#``, with any separator."""

from __future__ import annotations

import re
from collections import deque

from .._block import Block
from .._text import last_line
from .table import AnyTable

_FIRST_NAME = (
    r'#""?(Progress \(%\)|Step|Time \(ps\)|(Potential|Kinetic|Total) Energy \(|Temperature \(K\)'
    r"|Box Volume \(|Density \()"
)


class OpenMM(AnyTable):
    """The reporter often writes to standard output, between the messages of the script."""

    name = "openmm"
    priority = -60
    bookkeeping = r"Progress \(%\)|Speed \(ns/day\)|Elapsed Time \(s\)|Time Remaining"
    one_run = True
    among_text = True

    def __init__(self) -> None:
        super().__init__()
        self._own_separator = ""  # one that no other table has, which is replaced by tabs
        self._width = 0
        self._recent: deque[str] = deque(maxlen=20)

    @staticmethod
    def recognises(head: str) -> bool:
        return '#"' in head and re.search(_FIRST_NAME, head) is not None

    def start(self, head: list[str]) -> bool:
        headers = (re.match(rf'(?={_FIRST_NAME})#"[^"]+"([^"]+)"', line) for line in head)
        header = next(filter(None, headers), None)
        if header and header.groups()[-1].strip() not in ("", ",", ";", "|"):
            self._own_separator = header.groups()[-1]
            head = [self._with_tabs(line) for line in head]
        return super().start(head)

    def line(self, text: str) -> None:
        if not self._own_separator:
            super().line(text)
            return
        text = self._with_tabs(text)
        is_unended = self.line_number == self._unended_line and text[:1].isdigit()
        if is_unended and last_line.judge(text, list(self._recent), "\t") == "cut":
            self._note_cut_off(self.line_number)
            return
        self._recent.append(text)
        super().line(text)

    def _with_tabs(self, line: str) -> str:
        """The time remaining can hold the separator, as in ``1:02:03``, but always comes last."""
        if line.startswith('#"'):
            self._width = line.count(f'"{self._own_separator}"') + 1
            return line.replace(f'"{self._own_separator}"', '"\t"')
        is_row = line.removeprefix("-")[:1].isdigit()
        return line.replace(self._own_separator, "\t", self._width - 1) if is_row else line

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the last reporter's table, since equilibration comes before production."""
        reported = (i for i, block in enumerate(blocks) if _is_reported(block))
        return max(reported, default=super().default_block(blocks))


def _is_reported(block: Block) -> bool:
    return re.match(_FIRST_NAME, f'#"{block.names[0]}') is not None
