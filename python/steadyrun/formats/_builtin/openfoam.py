"""What OpenFOAM's function objects write under ``postProcessing``: forces, probes and the like."""

from __future__ import annotations

import re

from .._block import Block
from .._format import Format
from ._first_row import kinds_of

_TITLES = (
    r"Probe +\d+ +\(|(Forces?|Moments?|Force.* coefficients|Residuals|Solver information)\s*\n"
)
_NAME = r"[^\s(]*\((?:[^()]|\([^()]*\))*\)\S*|\S+"
_COMPONENTS = {3: "x y z", 6: "xx xy xz yy yz zz", 9: "xx xy xz yx yy yz zx zy zz"}
_NOT_FOUND = -1e300  # what a probe outside the mesh reads
_LONGEST_HEADER = 1 << 20


class OpenFoam(Format):
    """The last comment names the columns. A vector or tensor is in parentheses, which may nest."""

    name = "openfoam"
    bookkeeping = r".*_iters|(.*_)?processor(\(m(in|ax)\))?"

    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []
        self._tabbed: list[str] = []  # the same, if a name may hold spaces
        self._probes: list[str] = []

    @staticmethod
    def recognises(head: str) -> bool:
        if not head.startswith("#"):
            return False
        if re.match(rf"# ({_TITLES})", head):
            return re.search(r"(?m)^# +Time\b", head) is not None or head.startswith("# Probe")
        # Any other function object: it pads "Time" and then puts a tab, or writes a vector.
        padded = r"# Time {2,}\t|# +Time\b.*\n *[-+.\de]+\s[^(\n]*\(+[-+.\de]+ [-+.\de]+ "
        return re.match(rf"(#.*\n)+?({padded})|{padded}", head[:20_000]) is not None

    def line(self, text: str) -> None:
        if "#" in text and (header := re.search(r"# +(Time|Probe)\b(.*)", text)):
            self._header_line(header[1], header[2])
        elif text.strip() and not text.lstrip().startswith("#"):
            self._row(text)

    def _header_line(self, first: str, rest: str) -> None:
        if rest.lstrip().startswith(":") or len(rest) > _LONGEST_HEADER:
            return  # a setting
        self.block = None
        if first == "Probe":
            self._probes = rest.split() if "(" not in rest else []
        else:
            self._names = ["Time", *(re.findall(_NAME, rest) or self._probes)]
            self._tabbed = ["Time", *filter(None, map(str.strip, rest.split("\t")))]

    def _row(self, text: str) -> None:
        flat = text.replace("(", " ").replace(")", " ")
        if self.block is None:
            if not self._names:
                raise self.error("a row comes before the comment that names the columns")
            if "(" not in text and len(flat.split()) == len(self._tabbed) > 1:
                self._names = self._tabbed
            if text.count("(") > text.count(")") or len(flat.split()) < len(self._names):
                raise self.short_row("the row ends before its last column")
            self._open(text, flat.split())
        if text.count("(") > text.count(")"):
            raise self.short_row("the row ends inside a vector")
        self.add_row(self.block, flat)

    def _open(self, text: str, row: list[str]) -> None:
        # Each number, or each innermost pair of parentheses, with its count of numbers.
        sizes = [len(part.split()) for part in re.findall(r"\([^()]*\)|[^\s()]+", text)]
        written = [word for name in self._names for word in _unbracketed(name)]
        header = written if len(written) == len(row) else []
        labels = header or _component_names(self._names, sizes)
        last = self.blocks[-1] if self.blocks else None
        if last is not None and last.settings == (self._names, sizes):
            self.reopen(header)
            return
        block = self.open(header, kinds_of(row, len(row)))
        block.settings, block.time_unit = (self._names, sizes), "s"
        if not header:
            block.labels = dict(zip(block.names, labels or ["Time"], strict=False))
        if not labels:
            self.note("header", "The names do not fit the rows, so columns go by their positions.")
        self._declare(block, row)

    def _declare(self, block: Block, row: list[str]) -> None:
        # A name is the user's own field, and so no hint of a clock.
        shown = {name: block.labels.get(name, name) for name in block.names}
        for (name, label), cell, kind in zip(shown.items(), row, block._kinds, strict=True):
            if kind == "t" and label in ("patch", "field"):
                block.roles[name] = "group"
            elif re.fullmatch(r"-1(\.0*)?e\+300|-1\.79\d*e\+30[78]", cell):
                block.roles[name] = "bookkeeping"
                sentence = f"A probe that reads {_NOT_FOUND:g} or less is outside the mesh."
                self.note("probe_not_found", sentence)
            elif not re.fullmatch(self.bookkeeping, label):
                block.roles[name] = "metric"
        block.roles[block.names[0]] = "time"


def _unbracketed(name: str) -> list[str]:
    """Split ``(total_x total_y total_z)``."""
    return name[1:-1].split() if name.startswith("(") and name.endswith(")") else [name]


def _component_names(names: list[str], sizes: list[int]) -> list[str]:
    """Name each number, as ``forces_pressure_x``. Returns nothing if the names do not fit."""
    parts = []
    for name in names:
        stem, _, inner = name.rstrip(",").removesuffix(")").partition("(")
        words = inner.replace(",", " ").split()
        parts += [f"{stem}_{word}" for word in words] if stem and len(words) > 1 else [name]
    if len(parts) != len(sizes):
        return []
    labels = []
    for part, size in zip(parts, sizes, strict=True):
        ends = _COMPONENTS[size].split() if size in _COMPONENTS else range(size)
        labels += [part] if size == 1 else [f"{part}_{end}" for end in ends]
    return labels
