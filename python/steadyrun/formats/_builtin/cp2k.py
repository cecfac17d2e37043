"""CP2K's ``.ener`` file: a whitespace table whose commented names hold spaces."""

from __future__ import annotations

import re

from .table import AnyTable


class Cp2kEnergies(AnyTable):
    """The energies of a molecular dynamics run."""

    name = "cp2k-ener"
    bookkeeping = r"UsedTime.*"
    one_run = True

    @staticmethod
    def recognises(head: str) -> bool:
        return "Step Nr." in head and re.match(r"\s*#\s*Step Nr\.\s+Time\[", head) is not None
