"""The traces of BEAST and MrBayes: a row for each sample, under names set off by tabs."""

from __future__ import annotations

import re

from .table import AnyTable


class _Trace(AnyTable):
    """The first column counts states. The others are the model's, even a ``clockRate``."""

    one_run = True

    def start(self, head: list[str]) -> bool:
        if not super().start(head):
            return False
        block = self.blocks[0]
        for name in block.names:
            block.roles[name] = "bookkeeping" if name.startswith("ESS(") else "metric"
        block.roles[block.names[0]] = "step"
        return True


class Beast(_Trace):
    """BEAST 2 calls the first column ``Sample``, and BEAST 1 ``state``."""

    name = "beast-log"

    @staticmethod
    def recognises(head: str) -> bool:
        if "Sample\t" not in head and "state\t" not in head:
            return False
        found = re.match(r"((?:#.*\n|\n)*)(?:Sample|state)(\t.*)", head)
        if found is None:
            return False
        return "beast" in found[1].lower() or bool(re.search(r"\t(posterior|joint)\b", found[2]))


class MrBayes(_Trace):
    """The parameter file, ``.p``."""

    name = "mrbayes-p"

    @staticmethod
    def recognises(head: str) -> bool:
        return head.startswith("[ID: ") and re.match(r".*\]\s*\nGen\t", head) is not None
