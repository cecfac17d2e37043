"""The status reports in the output of RASPA 2."""

from __future__ import annotations

import re

from .._block import Block
from ._records import Record, Records, declare_clocks

_CYCLE = r"(\[\w+\] )?Current cycle: (\d+) out of"
_COMPONENT = r"Component (\d+) \((.*)\), current number of [\w/]* ?molecules: *(\d+)"
_QUANTITY = r"(Current [\w /-]+ energy|Volume|Temperature|Conserved energy): *([^\s,]+)"
_PER_COMPONENT = ("molecules", "density", "absolute adsorption", "excess adsorption")
_POTENTIAL = "Current total potential energy"


class Raspa(Records):
    """A row holds the current values, never the running averages beside them.

    Initialisation, equilibration and production are a block each.
    """

    name = "raspa2"
    has_stages = True

    def __init__(self) -> None:
        super().__init__()
        self._stage = ""
        self._component = ""  # what sets its columns apart in a mixture
        self._first_name = ""
        self._is_mixture = False

    @staticmethod
    def recognises(head: str) -> bool:
        if "RASPA " in head[:1000] and re.search(r"(?m)^RASPA [12]\.\d", head[:1000]):
            return True
        return f"\n{_POTENTIAL}:" in head and "Current cycle: " in head

    def line(self, text: str) -> None:
        text = text.strip()
        if cycle := "Current cycle" in text and re.match(_CYCLE, text):
            self._end_report()
            stage = cycle[1] or ""
            if stage != self._stage or (self.block and float(cycle[2]) == 0):
                self._stage, self.block = stage, None
            self.begin_record([("Current cycle", cycle[2])])
        elif self.record is None or not text:
            return
        elif quantity := re.match(_QUANTITY, text):
            self.extend_record([(quantity[1], quantity[2])])
        elif _POTENTIAL in self.record and not text.startswith("Current"):
            self._end_report()
        elif component := re.match(_COMPONENT, text):
            self._start_component(self.record, component[1], component[2])
            self.extend_record([(f"molecules{self._component}", component[3])])
            if density := re.search(r", density: *(\S+) ", text):
                self.extend_record([(f"density{self._component}", density[1])])
        elif loading := re.match(r"((?:absolute|excess) adsorption): *(\S+) ", text):
            self.extend_record([(loading[1] + self._component, loading[2])])

    def open_for(self, record: Record) -> Block:
        leading = [name for name in record if name.startswith(("Current cycle", "absolute"))]
        names = list(dict.fromkeys([*leading, _POTENTIAL, *record]))
        return declare_clocks(self.open(names), "Current cycle")

    def _start_component(self, record: Record, number: str, name: str) -> None:
        if "molecules" in record:  # only now does the first turn out to need its name
            self._is_mixture = True
            for key in [key for key in _PER_COMPONENT if key in record]:
                record[f"{key} [{self._first_name}]"] = record.pop(key)
        self._first_name = name
        is_twin = f"molecules [{name}]" in record
        self._component = f" [{name}{f' {number}' * is_twin}]" * self._is_mixture

    def _end_report(self) -> None:
        if self.record is not None and _POTENTIAL in self.record:
            self.finish_record()
        self.drop_record()
