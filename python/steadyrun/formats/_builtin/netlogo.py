"""NetLogo's BehaviorSpace experiments, as a table or as a spreadsheet."""

from __future__ import annotations

import re

from .._block import Block
from .._format import Format
from .._text import cells
from ._first_row import kinds_of
from ._known_table import KnownTable

_RUN, _STEP = "[run number]", "[step]"
_SUMMARIES = ("[reporter]", "[steps]", "[total steps]")


class NetLogo(Format):
    """A spreadsheet has columns for each run. It is read as the table would have been written."""

    name = "netlogo"
    one_run = False

    def __init__(self) -> None:
        super().__init__()
        self._head: list[str] = []
        self._header: list[str] = []
        self._separator = ","
        self._runs: dict[str, list[int]] = {}  # a spreadsheet's columns
        self._parameters: dict[str, list[str]] = {}
        self._has_parameters = False  # all of them
        self._steps: int | None = None  # the rows so far, if the spreadsheet does not count them

    @staticmethod
    def recognises(head: str) -> bool:
        return "BehaviorSpace results (NetLogo" in head[:1000]

    def start(self, head: list[str]) -> bool:
        self._head = head
        marks = (re.match(r'"?\[run number\]"?([,;\t])', line) for line in head)
        self._separator = next((mark[1] for mark in marks if mark), ",")
        if self._separator != ",":  # saved again, perhaps with decimal commas
            self.decimal = self._given_decimal or ""
        return True

    def line(self, text: str) -> None:
        if not text.strip(',; \t"'):
            return
        row = cells.split(text, self._separator)
        if row[0] == _RUN:
            self._start_table(row)
        elif row[0] == "[reporter]" and row[1:2] == [_RUN]:
            raise self.error("this is BehaviorSpace's output of lists; read the table instead")
        elif self._runs and not self._header:
            self._above_spreadsheet(row)
        elif self._runs:
            self._spreadsheet_row(row)
        elif self._header:
            self.add_row(self.block or self._open(row, self._head), text)

    def _start_table(self, row: list[str]) -> None:
        while not row[-1]:
            row.pop()
        self.block, self._header, self._runs = None, row, {}
        if row[1:2] and row[1].isdigit():
            self._header, self._parameters, self._has_parameters = [], {}, False
            for place, run in enumerate(row[1:], 1):
                if run:
                    self._runs.setdefault(run, []).append(place)

    def _above_spreadsheet(self, row: list[str]) -> None:
        if row[0] == "[all run data]":
            places = next(iter(self._runs.values()))
            reporters = row[places[0] : places[-1] + 1]
            self._steps = None if _STEP in reporters else 0
            steps = [] if self._steps is None else [_STEP]
            self._header = [_RUN, *self._parameters, *steps, *reporters]
        elif row[0] in ("[final value]", "[initial & final values]"):
            raise self.error("this BehaviorSpace spreadsheet has only each run's final values")
        elif row[0] in _SUMMARIES:
            self._has_parameters = True
        elif not self._has_parameters:
            self._parameters[row[0]] = row

    def _spreadsheet_row(self, row: list[str]) -> None:
        if len(row) <= max(places[-1] for places in self._runs.values()):
            raise self.short_row("the row ends before the last run's columns")
        steps = [] if self._steps is None else [str(self._steps)]
        for run, places in self._runs.items():
            if any(values := [row[place] for place in places]):  # else that run has ended
                settings = ("".join(p[places[0] :][:1]) for p in self._parameters.values())
                whole = [run, *settings, *steps, *values]
                self.add_cells(self.block or self._open(whole, None), whole)
        self._steps = None if self._steps is None else self._steps + 1

    def _open(self, row: list[str], head: list[str] | None) -> Block:
        block = self.open(self._header, kinds_of(row, len(self._header)), self._separator)
        self.paused = head is None
        _declare(block, head, row)
        return block


class BareNetLogo(KnownTable):
    """The table without the six lines above it."""

    name = "netlogo-bare"

    @staticmethod
    def recognises(head: str) -> bool:
        first = head[:20_000].lstrip().partition("\n")[0]
        return first.lstrip('"').startswith(_RUN) and _STEP in first

    def declare(self, head: list[str]) -> None:
        rows = (cells.split(line, self._separator) for line in head)
        _declare(self.blocks[0], head, next((r for r in rows if r and r[0].isdigit()), []))


def _declare(block: Block, head: list[str] | None, first_row: list[str]) -> None:
    """Runs with the same parameters are replications. Other parameters make other metrics."""
    if _STEP not in block.names:
        return
    step = block.names.index(_STEP)
    reporters = block.names[step + 1 :]
    for name, cell in zip(block.names[1:step], first_row[1:], strict=False):
        is_setting = reporters and cell and "seed" not in name.lower()
        block.roles[name] = "group" if is_setting else "bookkeeping"
    block.roles |= {name: "bookkeeping" if name == "ticks" else "metric" for name in reporters}
    runs = [found[1] for line in head or () if (found := re.match(r'"?(\d+)"?[,;\t]', line))]
    if head is None or len(set(runs)) < len(runs):
        block.roles |= {block.names[0]: "run", _STEP: "step"}
    else:  # each run gave its final values only
        block.roles |= {block.names[0]: "step", _STEP: "bookkeeping"}
