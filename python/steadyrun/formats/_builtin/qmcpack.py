"""QMCPACK's ``scalar.dat`` and ``dmc.dat``: whitespace tables under a commented header."""

from __future__ import annotations

import re

from .table import AnyTable


class Qmcpack(AnyTable):
    """One row for each block, or for each step of diffusion Monte Carlo."""

    name = "qmcpack"
    bookkeeping = r"BlockCPU|BlockWeight|AvgSentWalkers"
    one_run = True

    @staticmethod
    def recognises(head: str) -> bool:
        return (
            "LocalEnergy" in head and re.match(r"\s*#\s*[Ii]ndex\s+LocalEnergy\s", head) is not None
        )
