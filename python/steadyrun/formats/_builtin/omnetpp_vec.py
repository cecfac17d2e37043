"""OMNeT++'s own file of output vectors, ``.vec``."""

from __future__ import annotations

import re

from ..._messages import excerpt
from .._block import Block
from .._format import Format

_DECLARATION = r'vector\s+(\d+)\s+("(?:[^"\\]|\\.)*"|\S+)\s+("(?:[^"\\]|\\.)*"|\S+)(?:\s+(\S+))?\s*'
_OTHER_ENTRIES = ("version", "run", "attr", "itervar", "param", "config")
_SCALARS = ("scalar", "statistic", "field", "bin", "par")


class OmnetppVec(Format):
    """Each vector is a block with its own times. A row starts with its vector's number."""

    name = "omnetpp-vec"
    side_by_side = True
    one_run = False  # events may share a time

    def __init__(self) -> None:
        super().__init__()
        self._vectors: dict[str, Block] = {}
        self._has_scalars = False

    @staticmethod
    def recognises(head: str) -> bool:
        head = head[:4000].lstrip()
        if not head.startswith(("version ", "run ", "vector ", "file ")):
            return False
        run = r"run \S+\n+(attr|itervar|param|config|vector|scalar) "
        return bool(
            re.match(rf'(file \d+ \d+.*\n)?(version \d\n+)?({run}|vector \d+ +"?\w.*\n)', head)
        )

    def line(self, text: str) -> None:
        first, *rest = text.split(None, 1) or [""]
        if (block := self._vectors.get(first)) is not None and rest:
            self.add_row(block, rest[0])
        elif first == "vector":
            self._declare(text.strip())
        elif first.isdigit():
            if not rest:
                raise self.short_row("the row has only a vector's number")
            raise self.error(f"the row is of vector {first[:20]}, which is not declared")
        elif first == "file" and not self.blocks:
            raise self.error("this is the index of an OMNeT++ vector file; read the .vec beside it")
        elif first in _SCALARS:
            self._has_scalars = True
        elif first and first not in _OTHER_ENTRIES and not first.startswith("#"):
            raise self.short_row(f"{excerpt(text)} is no entry of an OMNeT++ vector file")

    def end(self) -> None:
        if self._has_scalars and not self._tables():
            self.line_number = 0
            raise self.error("this OMNeT++ file holds scalars, not series; read the run's .vec")

    def _declare(self, text: str) -> None:
        found = re.fullmatch(_DECLARATION, text)
        letters = found[4] if found and found[4] and not found[4].isdigit() else "TV"
        if found is None or sorted(letters) not in (["T", "V"], ["E", "T", "V"]):
            raise self.short_row(f"{excerpt(text)} does not declare a vector")
        module, name = _unquoted(found[2]), _unquoted(found[3])
        block = self._vectors[found[1]] = self.open([name * (c == "V") for c in letters])
        self.block = None  # the compiled parser cannot tell whose row a line is
        column = dict(zip(letters, block.names, strict=True))
        block.labels = {column["T"]: "time (s)", column["V"]: f"{name} {module}"}
        block.times[column["V"]] = column["T"]
        if "E" in column:
            block.labels[column["E"]], block.roles[column["E"]] = "event", "bookkeeping"
        block.roles[column["V"]] = "metric"


def _unquoted(word: str) -> str:
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if word.startswith('"') else word
