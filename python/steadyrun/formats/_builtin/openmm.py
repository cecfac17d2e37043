"""OpenMM's ``StateDataReporter``: quoted names after ``#``, with any separator."""

from __future__ import annotations

import re

from .._block import Block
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

    @staticmethod
    def recognises(head: str) -> bool:
        return '#"' in head and re.search(_FIRST_NAME, head) is not None

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the last reporter's table, since equilibration comes before production."""
        reported = (i for i, block in enumerate(blocks) if _is_reported(block))
        return max(reported, default=super().default_block(blocks))


def _is_reported(block: Block) -> bool:
    return re.match(_FIRST_NAME, f'#"{block.names[0]}') is not None
