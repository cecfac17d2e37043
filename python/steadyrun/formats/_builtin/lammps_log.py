"""The thermodynamic output in a LAMMPS log: one block for each run, in any of three styles."""

from __future__ import annotations

import re

from steadyrun._core import text as core

from ..._messages import Argument, Message, excerpt
from .._block import Block, Role
from .._format import Format
from .._text import cells
from .._text.header import names_in
from .lammps_settings import Settings

# LAMMPS prints one of these just before the output of each run.
_MEMORY = ("Per MPI rank memory allocation", "Memory usage per processor")
_BANNER = r"-+ Step +(\S+) -+ CPU = *(\S+) \(sec\) -+"
_TIME_VARIABLE = r"(?i)v_(sim_?)?time(_?[fpn]s)?"
_NOT_THERMO = "of numbers that are not thermodynamic output"


def separator_of(row: str) -> str:
    """Find the commas that the `format` keyword can put between the numbers of a row."""
    is_list = "," in row and set(cells.shape(row.rstrip(", "), ",")) == {"n"}
    return "," if is_list else cells.WHITESPACE


def time_variables(names: list[str]) -> dict[str, Role]:
    """Find the variable in which a script writes the time beside the step."""
    return {name: "time" for name in names if re.fullmatch(_TIME_VARIABLE, name)}


def _is_padded(line: str) -> bool:
    return line != " ".join(line.split())


class LammpsLog(Format):
    """One-line, multi-line and YAML output, with warnings and other messages inside a run."""

    name = "lammps-log"
    priority = -20
    has_stages = True
    bookkeeping = (
        r"CPU|CPULeft|T/CPU|S/CPU|CPUuse|Part|TimeoutLeft|Elapsed|Elaplong|Dt|N(build|danger)"
    )
    repeats_rows = True

    def __init__(self) -> None:
        super().__init__()
        self._settings = Settings()
        self._is_starting = False  # between the memory line and the first row
        self._candidates: list[str] = []  # lines that are the header if a row fits them
        self._style = "one"
        self._record: list[tuple[str, str]] = []  # the names and values of a multi-line row
        self._shake_step: float | None = None
        self._is_among_prints = False  # then only their padding tells the rows from those lines

    @staticmethod
    def recognises(head: str) -> bool:
        marks = ("\nLAMMPS (", "\nLoop time of ", *(f"\n{line}" for line in _MEMORY))
        head = "\n" + head
        return any(mark in head for mark in marks) or "----- CPU = " in head

    def continues(self, before: Block, after: Block) -> bool:
        if before.settings != after.settings:
            return False
        clock = next((name for name in after.names if name in ("Step", "Time")), None)
        if clock is None:
            return self._settings.is_echoed
        if after.first(clock) < before.last(clock):
            return False
        if not self._settings.is_echoed:
            seen = "The file does not show its commands, so changed settings would go unseen; "
            advice = (Argument("block", -1), " takes the last run alone.")
            self.note("unseen_settings", Message(seen, *advice))
        return True

    def line(self, text: str) -> None:
        stripped = text.strip()
        if not stripped:
            return
        if (
            stripped.startswith(("Loop time of", "ERROR", "LAMMPS (", *_MEMORY))
            or stripped == "..."
        ):
            self._close()
            self._is_starting = stripped.startswith(_MEMORY)
        elif banner := stripped.startswith("--") and re.match(_BANNER, stripped):
            self._flush_record()
            self._style, self.paused = "multi", True
            self._record = [("Step", banner[1]), ("CPU", banner[2])]
        elif stripped.startswith("keywords:"):
            self._yaml_header(stripped)
        elif self._style == "multi":
            self._record_line(stripped)
        elif self.block is None:
            self._between_runs(text)
        elif self._style == "yaml":
            self._yaml_row(self.block, stripped)
        else:
            self._inside_run(self.block, text)

    def end(self) -> None:
        self._close()

    def _begin(self, names: list[str], style: str, separator: str = cells.WHITESPACE) -> Block:
        block = self.open(names, separator=separator)
        block.settings, block.time_unit = self._settings.snapshot(), self._settings.time_unit
        block.roles = time_variables(names)
        self._style, self.paused, self._is_starting = style, style != "one", False
        return block

    def _close(self) -> None:
        self._flush_record()
        self.block, self._style, self._candidates, self._shake_step = None, "one", [], None

    def _between_runs(self, text: str) -> None:
        words = text.split()
        separator = separator_of(text)
        shape = cells.shape(text, separator)
        if set(shape) == {"n"} and self._candidates:
            headers = (names_in(c, cells.WHITESPACE, len(shape), text) for c in self._candidates)
            names = next(filter(None, headers), None)
            is_unended = self.line_number == self._unended_line
            # Under a half-written row, several names would pass for one that holds spaces.
            if names and not (is_unended and any(" " in name for name in names)):
                self._first_row(self._begin(names, "one", separator), text)
            else:
                self.skip(text, _NOT_THERMO)
        elif "n" in shape or words[0].endswith(":") or cells.is_comment(text):
            self._settings.read(text)
        elif "Step" in words or (self.blocks and tuple(words) == self.blocks[-1].header):
            self._candidates = [text]  # `run ... pre no` prints no memory line
        elif self._is_starting:
            self._candidates = [*self._candidates[:4], text]
        else:
            self._candidates = []
            self._settings.read(text)

    def _first_row(self, block: Block, text: str) -> None:
        if "Step" in block.names:
            block._columns.require_whole(block.names.index("Step"))
        self.paused = self._is_among_prints = self._settings.prints_in_runs and _is_padded(text)
        self.add_row(block, text)

    def _inside_run(self, block: Block, text: str) -> None:
        shape = cells.shape(text, block._separator)
        if shake := re.match(r"(?:SHAKE|RATTLE) stats .* on step (\d+)", text):
            # Older versions list these as bare numbers, which may be as many as a row has.
            self._shake_step, self.paused = float(shake[1]), True
        elif text.split()[0] == "Step" and "n" not in shape:  # the run before it was killed
            self._close()
            self._candidates = [text]
        elif not shape.startswith("nn") and (shape[0] != "n" or 2 * shape.count("t") > len(shape)):
            self._settings.read(text)  # `run ... every` gives commands inside a run
        elif self._is_shake_row(block, text, shape):
            return
        elif len(shape) == len(block.names) and not self._is_printed(block, text):
            self._shake_step, self.paused = None, self._is_among_prints
            self.add_row(block, text)
        else:
            self.skip(text, _NOT_THERMO)

    def _is_printed(self, block: Block, text: str) -> bool:
        """Tell the line of a fix from a row that has as many numbers."""
        if self._is_among_prints and not _is_padded(text):
            return True
        row = dict(zip(block.names, cells.split(text, block._separator), strict=True))
        return bool((core.number(row.get("Step", ""), ".") or 0) % 1)

    def _is_shake_row(self, block: Block, text: str, shape: str) -> bool:
        if self._shake_step is None or len(shape) not in (3, 4):
            return False
        if len(shape) != len(block.names):
            return True
        kind = text.split()[0]
        return kind.isdecimal() and (block.names[0] != "Step" or float(kind) < self._shake_step)

    def _yaml_header(self, text: str) -> None:
        self._close()
        if not text.endswith("]"):
            raise self.short_row("the list of keywords is not closed")
        names = cells.split(text.partition("[")[2][:-1].rstrip(", "), ",")
        self._begin([name.strip("'") for name in names], "yaml", ",")

    def _yaml_row(self, block: Block, text: str) -> None:
        if re.fullmatch(r"\d+:", text):
            raise self.error("vector mode is not read from YAML; let the fix write a plain file")
        if text.startswith("- ["):
            if not text.endswith("]"):
                raise self.short_row(f"the row is not closed: {excerpt(text)}")
            self.add_row(block, text[3:-1])

    def _record_line(self, text: str) -> None:
        words = text.replace("=", " = ").split()
        if self._record and words[1::3] == ["="] * (len(words) // 3) and not len(words) % 3:
            self._record += zip(words[::3], words[2::3], strict=True)
            if self.block is not None and len(self._record) >= len(self.block.names):
                self._flush_record()

    def _flush_record(self) -> None:
        record, self._record = self._record, []
        if not record:
            return
        names = [name for name, _ in record]
        block = self.block or self._begin(names, "multi")
        if tuple(names) == block.header:
            self.add_cells(block, [value for _, value in record])
        elif tuple(names) == block.header[: len(names)]:
            self.note("cut_off", f"Left out step {record[0][1]}, which is cut off.")
        else:
            raise self.error(f"step {record[0][1]} has other names than the steps before it")


class LammpsYaml(LammpsLog):
    """YAML documents of thermodynamic output, with no log around them."""

    name = "lammps-yaml"
    priority = -30

    @staticmethod
    def recognises(head: str) -> bool:
        return (
            "keywords: [" in head
            and re.search(r"(?m)^keywords: \[.*\]\s*\ndata:", head) is not None
        )
