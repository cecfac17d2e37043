"""The ``DYNA>`` records in CHARMM's output."""

from __future__ import annotations

import re

from .._block import Block, unique_names
from ._records import Record, Records, declare_clocks, is_rule

_TAG = r"DYNA ?(\w*) ?([:>])"
_FIRST_COLUMN, _FIELD = 14, 13
_USUAL_NAMES = ["Step", "Time", "TOTEner", "TOTKe", "ENERgy", "TEMPerature"]


class Charmm(Records):
    """``DYNA PROP:`` names the values of ``DYNA PROP>``. Each ``dynamics`` command is a block."""

    name = "charmm"

    def __init__(self) -> None:
        super().__init__()
        self._names: dict[str, list[str]] = {}

    @staticmethod
    def recognises(head: str) -> bool:
        marks = ("Chemistry at HARvard Macromolecular", "DYNA DYN: Step", "\n CHARMM> ")
        return head.startswith("DYNA> ") or any(mark in head for mark in marks)

    def line(self, text: str) -> None:
        if tag := text.startswith("DYNA") and re.match(_TAG, text):
            if tag[2] == ":":
                self._header(tag[1], text[tag.end() :].split())
            else:
                self._values(tag[1] or "DYN", text, tag.end())
        elif is_rule(text):
            self.finish_record()
        elif text.lstrip().startswith("CHARMM>"):
            self.drop_record()
            self.block = None

    def open_for(self, record: Record) -> Block:
        return declare_clocks(self.open(list(record)), "Step", "Time", "ps")

    def _header(self, kind: str, names: list[str]) -> None:
        if kind == "DYN":
            self.drop_record()
            self._names = {}
        names = [name for line in self._names.values() for name in line] + (own := names)
        self._names[kind] = unique_names(names, len(names))[len(names) - len(own) :]

    def _values(self, kind: str, text: str, start: int) -> None:
        if kind == "DYN" and not self._names:  # as `grep 'DYNA>'` leaves them
            self._names = {kind: _USUAL_NAMES}
        names, values = self._names.get(kind, []), text[start:].split()
        if len(values) < len(names):  # large numbers fill their fields, and so touch
            fields = (text[at : at + _FIELD] for at in range(_FIRST_COLUMN, len(text), _FIELD))
            values = " ".join([text[start:_FIRST_COLUMN], *fields]).split()
        if kind == "DYN":
            self.drop_record()
        if not names or len(values) != len(names):
            self.skip(text, "of energies that do not fit a header")
        elif kind != "DYN":
            self.extend_record(zip(names, values, strict=True))
        elif self._starts_step(values[0]):
            self.begin_record(zip(names, values, strict=True))
        is_full = self.record and len(self.record) == sum(map(len, self._names.values()))
        if is_full and self.line_number != self._unended_line:
            self.finish_record()  # the rule below it may have been filtered out

    def _starts_step(self, step: str) -> bool:
        """Not if it is the last one again. Where commands are not echoed, steps show a new run."""
        if self.block is None or not (self.block.rows and step.isdecimal()):
            return True
        last = self.block.last(self.block.names[0])
        if float(step) < last:
            self.block = None
        return float(step) != last
