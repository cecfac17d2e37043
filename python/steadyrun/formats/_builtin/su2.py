"""SU2's convergence history as CSV, and its columns wherever it writes them."""

from __future__ import annotations

import re

from .._block import Block
from .._text import cells
from ._known_table import KnownTable

_COUNTERS = ("Time_Iter", "Outer_Iter", "Inner_Iter", "Iteration")  # from the outermost loop
_OF_THE_SOLVER = (
    r"(Lin_?Sol|Linear_Solver|Deform(Iter|Res)).*|((Min|Max|Avg)[ _])?CFL(_Number)?(\[\d+\])?"
    r"|Time\((min|sec)\)|Time_Step|(Min|Max) DT|(Time|Outer|Inner)_Iter(\[\d+\])?"
)


class Su2(KnownTable):
    """Quoted names, padded with spaces."""

    name = "su2"

    @staticmethod
    def recognises(head: str) -> bool:
        first = head[:20_000].lstrip().partition("\n")[0]
        return first.startswith('"') and "," in first and is_history(first)

    def declare(self, head: list[str]) -> None:
        declare_history(self.blocks[0], head)


def is_history(names: str) -> bool:
    marks = ('"Inner_Iter"', '"Outer_Iter"', '"Time_Iter"', '"Res_Flow[', '"Linear_Solver_Iter')
    return any(mark in names for mark in marks)


def declare_history(block: Block, head: list[str]) -> None:
    """Take for the step the outermost loop that moves in the first lines."""
    for name in block.names:
        block.roles[name] = "bookkeeping" if re.fullmatch(_OF_THE_SOLVER, name) else "metric"
    if "Cur_Time" in block.names:
        block.roles["Cur_Time"], block.time_unit = "time", "s"
    counters = [name for name in _COUNTERS if name in block.names]
    lines = [line for line in head if line.lstrip()[:1].isdigit()]
    rows = [cells.split(line, ",") for line in (*lines[:2], *lines[-2:])]
    rows = [row for row in rows if len(row) == len(block.names)]
    moving = [c for c in counters if len({row[block.names.index(c)] for row in rows}) > 1]
    for step in moving[:1] or counters[-1:]:
        block.roles[step] = "step"
        if step != "Time_Iter" and "Time_Iter" in counters and "Cur_Time" in block.names:
            block.roles["Cur_Time"] = "bookkeeping"  # it stands still
