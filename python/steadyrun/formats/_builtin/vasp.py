"""VASP's ``OSZICAR``, and its standard output, which holds the same lines."""

from __future__ import annotations

import re

from .._block import Block
from .._format import Format
from ._records import declare_clocks, is_shorter, label_by_position

_IONIC_STEP = r" *(\d+|\*+) +(T= *\S+ +E=|F= *\S+ +E0=)"
_ELECTRONIC_TITLE = r"N +E +dE +d eps +ncg"


class Oszicar(Format):
    """One row for each ionic step. The electronic iterations between them are no rows."""

    name = "vasp-oszicar"
    one_run = False  # each job counts from 1, and their files are often put end to end

    def __init__(self) -> None:
        super().__init__()
        self.paused = True
        self._last_cell = ""

    @staticmethod
    def recognises(head: str) -> bool:
        if " F=" in head and re.search(f"(?m)^{_IONIC_STEP}", head):
            return True
        return "d eps" in head and re.search(_ELECTRONIC_TITLE, head) is not None

    def line(self, text: str) -> None:
        if "=" not in text or not re.match(r" *(\d+|\*+) +[TF]=", text):
            return
        step, *parts = re.split(r"(?<![\w.])(d E|[A-Za-z]\w*) *=", text)
        names, row = [""], [step.strip()]
        for name, part in zip(parts[::2], parts[1::2], strict=True):
            values = part.split()
            # A magnetisation that is not collinear has three components.
            is_vector = name == "mag" and len(values) > 1
            names += [f"{name}[{i + 1}]" for i in range(len(values))] if is_vector else [name]
            row += values
        header = self.block.header if self.block else ()
        is_early = len(names) < len(header) and header[: len(names)] == tuple(names)
        is_unended = self.line_number == self._unended_line
        is_cut = is_unended and (tuple(names) != header or is_shorter(row[-1], self._last_cell))
        if len(row) != len(names) or is_cut or (is_early and "mag" not in header[len(names)]):
            self.note("cut_off", f"Left out line {self.line_number}, which is cut off.")
            return
        self._last_cell = row[-1]
        self.add_row(self.block if header == tuple(names) else self._open_for(names), " ".join(row))

    def _open_for(self, names: list[str]) -> Block:
        if "T" not in names:
            self.note("minimisation", "Steps that have no temperature are those of a relaxation.")
        return declare_clocks(label_by_position(self.open(names), ["step"]), "0")
