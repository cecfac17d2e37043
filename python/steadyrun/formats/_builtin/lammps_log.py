"""The thermodynamic output in a LAMMPS log: one block for each run, in any of three styles."""

from __future__ import annotations

import re

from steadyrun._core import text as core

from ..._messages import Argument, Message, excerpt
from .._block import Block
from .._format import Format
from .._text import cells
from .._text.header import names_in
from .lammps_columns import format_of, roles_of, row_pattern, separator_of
from .lammps_settings import Settings, Stage

# LAMMPS prints one of these just before the output of each run.
_MEMORY = ("Per MPI rank memory allocation", "Memory usage per processor")
_BANNER = r"-+ Step +(\S+) -+ CPU = *(\S+) \(sec\) -+"
_NOT_THERMO = "of numbers that are not thermodynamic output"


def _is_minimisation(block: Block) -> bool:
    return isinstance(block.settings, Stage) and block.settings.is_minimisation


def _clock_of(block: Block) -> str | None:
    clocks = (n for n in block.names if n in ("Step", "Time") or block.roles.get(n) == "step")
    return next(clocks, None)


def _is_padded(line: str) -> bool:
    return line != " ".join(line.split())


class LammpsLog(Format):
    """One-line, multi-line and YAML output, with warnings and other messages inside a run."""

    name = "lammps-log"
    priority = -20
    has_stages = True
    bookkeeping = (
        r"CPU|CPULeft|T/CPU|S/CPU|CPUuse|%CPU|Part|TimeoutLeft|Elapsed|Elaplong|Dt|N(build|danger)"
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
        self._pattern: re.Pattern[str] | None = None  # of rows that hold text among their numbers
        self._is_among_prints = False  # then only their padding tells the rows from those lines

    @staticmethod
    def recognises(head: str) -> bool:
        marks = ("\nLAMMPS (", "\nLoop time of ", *(f"\n{line}" for line in _MEMORY))
        head = "\n" + head
        return any(mark in head for mark in marks) or "----- CPU = " in head

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the last run, but no minimisation that follows dynamics."""
        last = len(blocks) - 1
        # A run of no steps only evaluates what the one before it left.
        while last > 0 and blocks[last].rows == 1 and blocks[last] is not self.block:
            last -= 1
        if not _is_minimisation(blocks[last]):
            return len(blocks) - 1
        runs = (i for i, b in enumerate(blocks) if b.rows > 1 and not _is_minimisation(b))
        chosen = max(runs, default=None)
        sentence = f"Block {last} is an energy minimisation, not dynamics"
        ending = "." if chosen is None else f", so the default is block {chosen}."
        self.note("minimisation", sentence + ending)
        return len(blocks) - 1 if chosen is None else chosen

    def continues(self, before: Block, after: Block) -> bool:
        if before.settings != after.settings:
            return False
        is_echoed = isinstance(after.settings, Stage) and after.settings.is_echoed
        clock = _clock_of(after)
        if clock is None:
            return is_echoed
        if after.first(clock) < before.last(clock):
            return False
        if not is_echoed:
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
            self._between_runs(self._numbers_of_first(text))
        elif self._style == "yaml":
            self._yaml_row(self.block, stripped)
        else:
            self._inside_run(self.block, self._numbers_in(text))

    def end(self) -> None:
        self._close()
        if blocks := self._tables():
            self.default_block(blocks)  # for its note

    def _numbers_of_first(self, text: str) -> str:
        """Take the numbers from what may be the first row, and keep its pattern for the others."""
        if not self._candidates:
            return text
        is_titled = "Step" in self._candidates[-1].split()
        self._pattern = row_pattern(self._settings.line_format or format_of(text) * is_titled)
        return self._numbers_in(text)

    def _numbers_in(self, text: str) -> str:
        row = self._pattern and self._pattern.fullmatch(text)
        # Half a row can fit the pattern too.
        return "  ".join(row.groups()) if row and self.line_number != self._unended_line else text

    def _begin(self, names: list[str], style: str, separator: str = cells.WHITESPACE) -> Block:
        block = self.open(names, separator=separator)
        block.settings, block.time_unit = self._settings.next_stage(), self._settings.time_unit
        block.roles = roles_of(block.names, self._settings.keywords if style != "multi" else ())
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
        elif self.blocks and words == " ".join(self.blocks[-1].header).split():
            self._candidates = [text]  # `run ... pre no` prints no memory line
        elif "n" in shape or words[0].endswith(":") or cells.is_comment(text):
            self._read_setting(text)
        elif "Step" in words:
            self._candidates = [text]
        elif self._is_starting or self._settings.expects_header:
            self._candidates = [*self._candidates[:4], text]
        else:
            self._candidates = []
            self._read_setting(text)

    def _read_setting(self, text: str) -> None:
        last = self.blocks[-1] if self.blocks else None
        if last and isinstance(last.settings, Stage) and text.startswith("Minimization stats"):
            last.settings = last.settings._replace(is_minimisation=True)
        self._settings.read(text)

    def _first_row(self, block: Block, text: str) -> None:
        if steps := [n for n in block.names if n == "Step" or block.roles.get(n) == "step"]:
            block._columns.require_whole(block.names.index(steps[0]))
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
        elif self._pattern and shape[0] == "n" and "t" in shape:
            self.skip(text, _NOT_THERMO)
        elif not shape.startswith("nn") and (shape[0] != "n" or 2 * shape.count("t") > len(shape)):
            self._settings.read(text, within_run=True)  # `run ... every` gives commands here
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
