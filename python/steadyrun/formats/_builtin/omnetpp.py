"""Vectors that OMNeT++ exports as CSV: a column of times and one of values for each."""

from __future__ import annotations

import re

from .table import AnyTable


class OmnetppCsv(AnyTable):
    """The name of a vector stands over its times, and the values beside them have none."""

    name = "omnetpp-csv"
    clock_first = True

    @staticmethod
    def recognises(head: str) -> bool:
        first = r'("[^"\n]*:vector [^"\n]*"|[^",\n]*:vector [^",\n]*),(,|\n)'
        return ":vector " in head and re.match(first, head[:4000].lstrip()) is not None

    def start(self, head: list[str]) -> bool:
        if not super().start(head):
            return False
        block = self.blocks[0]
        for times, values in zip(block.names[::2], block.names[1::2], strict=False):
            block.labels |= {times: "time (s)", values: times}
            block.times[values] = times
        block.time_unit = "s"
        return True
