"""What HOOMD-blue's ``write.Table`` prints: a plain table, whose names tell its speeds."""

from __future__ import annotations

import re

from .table import AnyTable, Plain

_OWNER = r"((hoomd\.)?Simulation\.)?"


class HoomdTable(AnyTable):
    """Names are shortened from the left, so ``Simulation.tps`` may be only ``tps``."""

    name = "hoomd-table"
    priority = -70
    bookkeeping = rf"{_OWNER}(tps|walltime|(initial|final)_timestep|seed)"

    @staticmethod
    def recognises(head: str) -> bool:
        if "Simulation.t" not in head and not ("tps" in head and "timestep" in head):
            return False
        names = r"(?<!\S)(Simulation\.(timestep|tps)|timestep +tps)\s"
        return re.search(names, head[:10_000]) is not None

    @property
    def _found_name(self) -> str:
        return Plain.name  # nothing but the roles sets it apart

    def start(self, head: list[str]) -> bool:
        if not super().start(head):
            return False
        block = self.blocks[0]
        block.roles |= {n: "step" for n in block.names if re.fullmatch(f"{_OWNER}timestep", n)}
        return True
