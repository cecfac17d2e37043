"""The statistics that the LTE module of ns-3 writes, such as ``DlRlcStats.txt``."""

from __future__ import annotations

from ._known_table import KnownTable
from .table import Plain


class Ns3(KnownTable):
    """The rows of all users are interleaved."""

    name = "ns-3"
    bookkeeping = (
        r"(?i)end|cellId|IMSI|RNTI|LCID|s?frame|ccId|componentCarrierId|layer|txMode|rv|ndi"
    )

    @property
    def _found_name(self) -> str:
        """Its files differ in whether a row ends in a tab, and are one kind all the same."""
        return Plain.name

    @staticmethod
    def recognises(head: str) -> bool:
        return head[:40].lower().startswith(("% start\tend\tcellid\t", "% time\tcellid\timsi\t"))

    def declare(self, head: list[str]) -> None:
        block = self.blocks[0]
        block.roles[block.names[0]] = "time"
