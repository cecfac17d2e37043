"""Ansys Fluent's report files, and the monitor files of its older versions."""

from __future__ import annotations

import re

from .._format import Format

_CLOCKS = "Iteration|Time Step|Flow Time|flow-time"


class FluentReport(Format):
    """A quoted title, then quoted names. A report file gives them in full on a third line."""

    name = "fluent-report"
    bookkeeping = r"delta-time|iters-per-timestep"

    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []

    @staticmethod
    def recognises(head: str) -> bool:
        return head.startswith('"') and bool(re.match(rf'"[^"\n]*" *\n\(?"({_CLOCKS})" +"', head))

    def line(self, text: str) -> None:
        if '"' in text:
            self._names, self.block = re.findall(r'"([^"]*)"', text), None
        elif text.strip():
            if self.block is None and len(self._names) > 1:
                self._open()
            self.add_row(self.block, text)

    def _open(self) -> None:
        block = self.reopen(self._names)
        block.time_unit = "s"
        for name in block.names:
            if re.fullmatch(_CLOCKS, name):
                block.roles[name] = "time" if name.lower().startswith("flow") else "step"
            elif not re.fullmatch(self.bookkeeping, name):
                block.roles[name] = "metric"
