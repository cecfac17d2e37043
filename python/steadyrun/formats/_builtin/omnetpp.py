"""Vectors that OMNeT++ exports for spreadsheets (CSV-S): times and values, in pairs of columns."""

from __future__ import annotations

import re
from collections import Counter

from .table import AnyTable

# The name, the module, and the run in parentheses, which has a repetition such as "#0".
_TITLE = r".+? \S+ \(.*#\d"


class OmnetppCsv(AnyTable):
    """The name of a vector stands over its times, and the values beside them have none."""

    name = "omnetpp-csv"
    clock_first = True

    @staticmethod
    def recognises(head: str) -> bool:
        line = head[:4000].lstrip().partition("\n")
        if ":vector " not in line[0] and "#" not in line[0]:
            return False
        first = re.match(r'(?:"([^"]*)"|([^",;\t]*))([,;\t])(?:\3|\n)', line[0] + line[1])
        title = (first[1] or first[2] or "") if first else ""
        return ":vector " in title or (title.endswith(")") and bool(re.match(_TITLE, title)))

    def start(self, head: list[str]) -> bool:
        if not super().start(head):
            return False
        block = self.blocks[0]
        pairs = list(zip(block.names[::2], block.names[1::2], strict=False))
        short = {title: _name_in(title) for title, _ in pairs}
        uses = Counter(short.values())
        for title, values in pairs:
            label = short[title] if uses[short[title]] == 1 else title
            block.labels |= {title: "time (s)", values: label}
            block.times[values] = title
        block.time_unit = "s"
        return True


def _name_in(title: str) -> str:
    """Drop the module and the run. Released results name a recorded statistic in full."""
    found = re.fullmatch(r"(.+?) [^\s.]+\.\S+ \(.*#\d+.*\)", title[:1000])
    return title if found is None or ":vector " in title else found[1]
