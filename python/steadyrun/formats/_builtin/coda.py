"""CODA, as JAGS and BUGS write it: a chain's variables on end in one file, and an index to them."""

from __future__ import annotations

import os
import re

import numpy as np

from ..._messages import Argument, Message, excerpt
from .._block import Block
from .._errors import ReadError
from .._format import Format
from .._text.cells import WHITESPACE
from .._text.doubts import Census
from .._text.lines import LineBuffer, decode
from .table import AnyTable, Plain

_LONGEST_INDEX = 1 << 25
_FEWEST_DRAWS = 5  # to take three columns for an index


def _ranges(index: str) -> list[tuple[str, int, int]]:
    """Return each variable's name and lines, counted from 0; nothing if this is no index."""
    found: list[tuple[str, int, int]] = []
    for line in filter(str.strip, index.split("\n")):
        entry = re.fullmatch(r"([^\W\d]\S*)\s+([0-9]{1,15})\s+([0-9]{1,15})", line.strip())
        start = found[-1][2] if found else 0
        if entry is None or not int(entry[3]) >= int(entry[2]) == start + 1:
            return []
        found.append((entry[1], start, int(entry[3])))
    return found


def _index_beside(path: str) -> tuple[str, list[tuple[str, int, int]]]:
    """Find ``CODAindex.txt`` for ``CODAchain1.txt``, ``codaIndex.txt`` or ``x.ind`` likewise."""
    folder, name = os.path.split(path)
    parts = re.fullmatch(r"(.*?)(chain)?([0-9]*)\.(txt|out)(\.\w+)?", name, re.IGNORECASE)
    if parts is None:
        return "", []
    names = [f"{parts[1]}{parts[2] or ''}{parts[3]}.ind", f"{parts[1]}.ind"]
    if parts[3]:
        names += [f"{parts[1]}{word}.{parts[4]}" for word in ("index", "Index")]
    for each in names:
        index = os.path.join(folder, each)
        if os.path.isfile(index) and os.access(index, os.R_OK):
            buffer = LineBuffer(index, None)
            with open(index, "rb") as file:
                data = buffer.push(file.read(_LONGEST_INDEX), 0) + buffer.rest(0)
            if ranges := _ranges(decode(data)[0]):
                return each, ranges
    return "", []


class Coda(AnyTable):
    """Two bare columns are a chain only if an index lies beside them; else they are any table."""

    name = "coda"
    priority = -10

    def __init__(self) -> None:
        super().__init__()
        self._index = ""
        self._thinning = 1
        self._is_spaced_as_jags = False
        self._variables: list[tuple[str, int, int]] = []
        self._draws = Block(["iteration", "value"], "nn", WHITESPACE, 1)

    @property
    def _found_name(self) -> str:
        return self.name if self._index else self._kind_of_table()

    @staticmethod
    def recognises(head: str) -> bool:
        rows = (
            re.match(r"(?: *[0-9]{1,15}[ \t]+\S+ *\n){5}", head[:1000]) if head[:1] != "#" else None
        )
        if rows is None:
            return False
        steps = np.diff([float(line.split()[0]) for line in rows[0].split("\n")[:-1]])
        return bool(steps[0] > 0 and (steps == steps[0]).all())

    def start(self, head: list[str]) -> bool:
        self._index, self._variables = _index_beside(self.path) if self.path else ("", [])
        if steps := re.match(r" *([0-9]{1,15})\s.*\n *([0-9]{1,15})\s", "\n".join(head[:2])):
            self._thinning = max(int(steps[2]) - int(steps[1]), 1)
        rows = filter(None, head[:1000])
        self._is_spaced_as_jags = all(re.fullmatch(r"[1-9][0-9]*  \S+", row) for row in rows)
        self._census = None if self._index else Census()
        return bool(self._index) or super().start(head)

    def line(self, text: str) -> None:
        if not self._index:
            super().line(text)
        elif text.strip():
            if self._draws.rows == self._variables[-1][2]:
                raise self.error(f"the chain has more lines than {excerpt(self._index)} lists")
            self.add_row(self._draws, text)
            if self._draws.rows == self._variables[-1][2]:
                self._add_variables(self._variables)

    def end(self) -> None:
        if not self._index:
            super().end()
            self._refuse_stacked()
        elif not self.blocks:
            whole = [each for each in self._variables if each[2] <= self._draws.rows]
            lost = excerpt(self._variables[len(whole)][0])
            if not whole:
                raise self.error(f"the chain ends within {lost}, its first variable")
            self.note(
                "cut_off", f"The chain is cut off, so {lost} and those after it are left out."
            )
            self._add_variables(whole)

    def _refuse_stacked(self) -> None:
        """Refuse to mix the variables of a chain that has no index, or warn if it may be none."""
        is_named = "coda" in os.path.basename(self.path or "").lower()
        for block in self._tables():
            if block.header or block._kinds != ["n", "n"]:
                continue
            span = block.last(block.names[0]) - block.first(block.names[0])
            draws = span / self._thinning + 1
            if not block.rows > draws >= (1 if is_named else _FEWEST_DRAWS):
                continue
            is_stacked = block.rows % draws == 0
            if is_named or (is_stacked and self._is_spaced_as_jags):
                what = "this CODA chain holds" if is_named else "this looks like a CODA chain of"
                seen = f"{what} several variables, and its index is not beside it; "
                cause = Message(seen, Argument("format", Plain.name), " reads them as one")
                raise ReadError(self.source, None, cause)
            if is_stacked:
                self.note(
                    "doubtful_table",
                    f"The rows may be {block.rows // draws:.0f} series on end. If they are the "
                    "variables of a CODA chain, put its index beside it.",
                )

    def _add_variables(self, variables: list[tuple[str, int, int]]) -> None:
        """Variables that were monitored over the same iterations share a block."""
        steps, values = self._draws._take()[0].values()
        shared: dict[tuple[float, float, int], list[tuple[str, int, int]]] = {}
        for name, start, end in variables:
            if not (np.diff(steps[start:end]) > 0).all():
                index = excerpt(self._index)
                raise self.error(f"the lines that {index} gives {excerpt(name)} are not one series")
            key = (steps[start], steps[end - 1], end - start)
            shared.setdefault(key, []).append((name, start, end))
        for alike in shared.values():
            columns = [steps[slice(*alike[0][1:])].copy(), *(values[a:b] for _, a, b in alike)]
            block = self.add_block(["", *(name for name, _, _ in alike)], columns)
            block.roles = dict.fromkeys(block.names, "metric")
            block.roles["0"], block.labels["0"] = "step", "iteration"
        self.side_by_side = True  # type: ignore[misc]  # not so of the tables of another file


class CodaIndex(Format):
    """Refused by name, since its three columns would pass for a table."""

    name = "coda-index"
    priority = -10

    @staticmethod
    def recognises(head: str) -> bool:
        if not re.match(r"\S+[ \t]+1[ \t]+[0-9]+\s", head[:1000]):
            return False
        ranges = _ranges(head.rpartition("\n")[0])
        return bool(ranges) and all(end - start >= _FEWEST_DRAWS for _, start, end in ranges)

    def start(self, head: list[str]) -> bool:
        raise self.error("this is a CODA index, which holds no series; read the chain beside it")
