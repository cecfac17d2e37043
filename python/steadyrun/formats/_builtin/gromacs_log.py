"""The energies in the log of GROMACS's ``mdrun``."""

from __future__ import annotations

import re

from .._block import Block
from .._text import cells
from .._text.header import names_in
from ._records import Record, Records, declare_clocks

_FIELD = 15  # characters, which a name can fill
_PER_LINE = 5
_MINIMISERS = ("Started Steepest", "Started Polak", "Started Low-Memory")


class GromacsLog(Records):
    """A record is the step and the time, and then lines of names above lines of energies.

    The closing averages look the same, but have no step above them.
    """

    name = "gromacs-log"
    priority = 5  # it can quote a plug-in's output
    bookkeeping = r"Lambda|Constr\.2? ?rmsd"

    def __init__(self) -> None:
        super().__init__()
        self._clocks: list[str] = []  # names whose values come next
        self._step: Record = {}  # waits for its energies, which a rejected step never gets
        self._names = ""  # the line that may name the next

    @staticmethod
    def recognises(head: str) -> bool:
        if "   Energies (" in head and re.search(r"(?m)^ +Step +Time( +Lambda)? *$", head):
            return True
        start = head[:5000]
        if "mdrun" not in start and "Log file opened on" not in start:
            return False
        return re.match(r"\s*(Log file opened on |:-\) +GROMACS - .*mdrun)", start) is not None

    def line(self, text: str) -> None:
        words = text.split()
        if not words:
            return
        if words[:2] == ["Step", "Time"] and words[2:] in ([], ["Lambda"]):
            self._end_energies()
            self._clocks = words
        elif self._clocks:
            is_whole = len(words) == len(self._clocks)
            self._step = dict(zip(self._clocks, words, strict=True)) if is_whole else {}
            self._clocks = []
            if not is_whole:
                self.skip(text, "in place of a step and its time")
        elif self.record is not None:
            self._energies_line(text, words)
        elif words[0] == "Energies" and self._step:
            self.begin_record(self._step.items())
            self._step, self._names = {}, ""
        elif "A V E R A G E S" in text:
            self._step = {}
        elif text.startswith("Started "):
            self.block = None
            if text.startswith(_MINIMISERS):
                self.note("minimisation", "The log is of an energy minimisation, not of dynamics.")

    def open_for(self, record: Record) -> Block:
        last, step = self.blocks[-1] if self.blocks else None, record["Step"]
        is_resumed = last and last.rows and step.isdecimal() and float(step) > last.first("Step")
        block = self.reopen(list(record)) if is_resumed else self.open(list(record))
        return declare_clocks(block, "Step", "Time", "ps")

    def _energies_line(self, text: str, words: list[str]) -> None:
        if not (words[0].lstrip("-")[:1].isdigit() or words[0].lstrip("-") in ("nan", "inf")):
            if self._names:
                self._end_energies()
                self.line(text)
            self._names = text.rstrip()
        elif names := _names_above(self._names, text, len(words)):
            self._names = ""
            self.extend_record(zip(names, words, strict=True))
            is_last = len(words) < _PER_LINE and self.line_number != self._unended_line
            if is_last or self._is_added:
                self._end_energies()
        else:
            self._end_energies()

    def _end_energies(self) -> None:
        """No mark ends a record, so only the first of a run can be whole with other names."""
        is_first = self.block is None and self.line_number != self._unended_line
        if is_first and self.record is not None and "Potential" in self.record:
            self.finish_record()
        self.drop_record()
        self._step, self._names = {}, ""


def _names_above(line: str, row: str, count: int) -> list[str] | None:
    if not _FIELD * (count - 1) < len(line) or len(line) > _FIELD * (count + 1) - 3:
        return None
    if len(line) > _FIELD * count:  # a name has overrun its field
        return names_in(line, cells.WHITESPACE, count, row)
    line = line.rjust(_FIELD * count)
    return [line[at : at + _FIELD].strip() for at in range(0, len(line), _FIELD)]
