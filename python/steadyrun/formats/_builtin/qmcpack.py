"""QMCPACK's ``scalar.dat`` and ``dmc.dat``: whitespace tables under a commented header."""

from __future__ import annotations

import re

from .._block import Block
from .table import AnyTable

_OF_WALKERS = ("LocalEnergy", "Variance")  # the rest of a dmc.dat describes the population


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

    def _open(self, names: list[str], kinds: str) -> Block:
        block = super()._open(names, kinds)
        numeric = [name for name, kind in zip(block.names, kinds, strict=True) if kind != "t"]
        if "BlockWeight" in numeric:
            averages = (name for name in numeric[1:] if not re.fullmatch(self.bookkeeping, name))
            block.weights = dict.fromkeys(averages, "BlockWeight")
        elif "Weight" in numeric:
            block.weights = {name: "Weight" for name in _OF_WALKERS if name in numeric}
        return block
