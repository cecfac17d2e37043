"""JMeter's results as CSV: a row for each request."""

from __future__ import annotations

from collections.abc import Sequence

from .._block import Block
from ._known_table import KnownTable

_CODE = "responseCode"


class JMeter(KnownTable):
    """Rows are written as requests end, so their time stamps are not in order."""

    name = "jmeter"
    bookkeeping = r"responseCode|grpThreads|allThreads|SampleCount|IdleTime"

    @staticmethod
    def recognises(head: str) -> bool:
        return head.startswith("timeStamp,elapsed,")

    def declare(self, head: list[str]) -> None:
        self.blocks[0].time_unit = "ms"

    def _add_cells(self, block: Block, row: Sequence[str], text: str) -> None:
        """A request that got no answer has a sentence for its code, however late it comes."""
        place = block.names.index(_CODE) if _CODE in block.names else len(row)
        if place < len(row) and block._kinds[place] == "n" and not row[place].isdigit():
            row = [*row[:place], "", *row[place + 1 :]]
        super()._add_cells(block, row, text)
