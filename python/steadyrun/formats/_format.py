"""`Format`: what a format supplies, and what it can call."""

from __future__ import annotations

from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, ClassVar

from .._messages import Note, counted, excerpt
from ._block import ArrayBlock, Block
from ._errors import ReadError, ShortRowError, check_width
from ._text import cells, values

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Format:
    r"""One kind of file. An instance reads one file into blocks of columns.

    A text format defines `name`, `recognises` and `line`. It gets decoded lines, so encodings,
    packing, cut-off last lines and ``steadyrun watch`` need no code of its own. A binary format
    defines `name`, `recognises_bytes` and `read`.

    Attributes:
        source: The name of the file, for messages.
        path: Its path, for finding files beside it; None for a stream.
        line_number: The line in hand, counted from 1.
        decimal: The decimal mark.
        blocks: The blocks so far.
        block: The open block. Compiled code adds the lines that fit it, unseen by `line`.
        paused: While this is True, `line` gets those lines too.

    >>> import io, steadyrun as sr
    >>> class Tally(sr.formats.Format):
    ...     name = "tally"
    ...     @staticmethod
    ...     def recognises(head):
    ...         return head.startswith("TALLY ")
    ...     def line(self, text):
    ...         if text.startswith("TALLY "):
    ...             self.reopen(text.split()[1:])
    ...         elif text.strip():
    ...             self.add_row(self.block, text)
    >>> Tally.recognises("TALLY batch flux\n1 0.5\n")
    True
    """

    #: What ``format=`` calls it: lower-case letters, digits, ``-``, ``_`` and ``.``.
    name: ClassVar[str]
    #: Higher ones are asked first whether a file is theirs. Go below 0 if the mark that
    #: `recognises` looks for could also turn up inside another program's file.
    priority: ClassVar[int] = 0
    #: A regular expression for the columns that describe the job, not the simulated system.
    bookkeeping: ClassVar[str] = ""
    #: The program writes one run to a file, so a clock that goes back means a restart.
    one_run: ClassVar[bool] = True
    #: Whether a column may count steps, time or runs. Not if all are a model's parameters.
    has_clock: ClassVar[bool] = True
    #: Whether the first column is the clock, whatever its name.
    clock_first: ClassVar[bool] = False
    #: Whether each run of an input script writes the last step of the run before it again.
    repeats_rows: ClassVar[bool] = False
    #: Whether a later block may print other columns, so that a watch should wait for them.
    has_stages: ClassVar[bool] = False
    #: Whether each block holds other metrics of the same run, so that `load` takes them all.
    side_by_side: ClassVar[bool] = False

    def __init__(self) -> None:
        self.source = ""
        self.path: str | None = None
        self.line_number = 0
        self.decimal = "."
        self.blocks: list[Block] = []
        self.block: Block | None = None
        self.paused = False
        self._given_decimal: str | None = None
        self._noted: dict[str, Note] = {}
        self._skipped: dict[str, tuple[int, int, str]] = {}
        self._short_row: ReadError | None = None  # raised at the next row, if no restart comes
        self._unended_line = 0

    # What a text format supplies.

    @staticmethod
    def recognises(head: str) -> bool:
        """Tell whether the start of a text file, up to 256 KiB, is in this format."""
        return False

    def start(self, head: list[str]) -> bool:
        """Look at the first lines before they come one by one. False asks for more of them."""
        return True

    def line(self, text: str) -> None:
        """Handle a line that is not a plain row of the open block."""
        raise NotImplementedError("a text format must define line")

    def end(self) -> None:
        """Handle the end of the file. A file that is being watched has none."""

    # What a binary format supplies.

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        """Tell whether the start of a file, 4 KiB or more, is in this binary format."""
        return False

    def read(self, file: IO[bytes]) -> None:
        """Call `add_block` for each table in `file`, which is unpacked and can seek."""
        raise NotImplementedError("a binary format must define read")

    # What either may supply.

    def default_block(self, blocks: list[Block]) -> int:
        """Choose among the blocks that have rows, when the user names none."""
        return len(blocks) - 1

    def continues(self, before: Block, after: Block) -> bool:
        """Tell whether a block carries on the run of the one before, which has the same names."""
        return False

    # What a format calls.

    def note(self, code: str, sentence: str, *, once: bool = False) -> None:
        """Tell the user something. With `once`, only the first note of this `code` is kept."""
        self._noted.setdefault(code if once else str(sentence), Note(code, sentence))

    def skip(self, text: str, kind: str, line: int | None = None) -> None:
        """Count a line that is left out. `kind` completes "Skipped 3 lines ..."."""
        line = line or self.line_number
        if line == self._unended_line and text.lstrip()[:1].isdigit():
            self._note_cut_off(line)
            return
        count, first_line, first = self._skipped.get(kind) or (0, line, excerpt(text))
        self._skipped[kind] = (count + 1, first_line, first)

    def error(self, cause: str) -> ReadError:
        """Make the error to raise for the line in hand, or for the file if there is none."""
        return ReadError(self.source, self.line_number or None, cause)

    def short_row(self, cause: str) -> ReadError:
        """Make the error for a row that ends early, which a restart or the file's end excuses."""
        return ShortRowError(self.source, self.line_number, cause)

    def open(self, header: Sequence[str], kinds: str = "", separator: str = " ") -> Block:
        """Start a block, and make it the open one.

        `kinds` has ``n`` for each column of numbers and ``t`` for each of text; by default all
        are numbers. The `separator` ``" "`` is any run of blanks.
        """
        kinds = kinds or "n" * len(header)
        check_width(self.source, self.line_number, len(kinds))
        if not kinds:
            raise self.error("the header names no columns")
        self._forgive_short_row()
        self.block = Block(header, kinds, separator, self.line_number)
        self.blocks.append(self.block)
        return self.block

    def reopen(self, header: Sequence[str], kinds: str = "", separator: str = " ") -> Block:
        """Carry on with the last block, as after a restart, if it has this header; else `open`."""
        if not self.blocks or self.blocks[-1].header != tuple(header):
            return self.open(header, kinds, separator)
        self.block = self.blocks[-1]
        self._mark_restart(self.block)
        return self.block

    def add_row(self, block: Block | None, text: str) -> None:
        """Add a line as a row of a block from `open`, or raise the reason why it is not one."""
        if self._short_row is not None:
            raise self._short_row
        if block is None:
            raise self.error(f"a row comes before any header: {excerpt(text)}")
        is_plain = "\n" not in text and type(block) is Block
        if is_plain and block._columns.parse(text, 0, self.decimal)[1]:
            return
        row = cells.split(text, block._separator)
        while len(row) > len(block.names) and not row[-1]:
            row.pop()
        self._add_cells(block, row, text)

    def add_cells(self, block: Block, row: Sequence[str]) -> None:
        """Add a row that is already split, such as one gathered from several lines."""
        self._add_cells(block, row, " ".join(row))

    def add_block(self, header: Sequence[str], columns: Sequence[ArrayLike]) -> Block:
        """Add a whole table: a 1-D array of numbers or text for each name.

        Masked numbers are missing cells. With an empty `header`, columns are named by position.
        """
        check_width(self.source, self.line_number or None, len(columns))
        if header and len(header) != len(columns):
            names = counted(len(header), "name")
            raise self.error(f"the table has {counted(len(columns), 'column')}, but {names}")
        try:
            self.blocks.append(ArrayBlock(header, columns, self.line_number))
        except ValueError as error:
            raise self.error(str(error)) from None
        return self.blocks[-1]

    # The rest serves the code that drives a format.

    def _line_start(self, text: str) -> None:
        """Take a part of a long line, cut after a blank or a comma. `line` gets the last part."""
        raise NotImplementedError

    @classmethod
    def _takes_parts(cls) -> bool:
        return cls._line_start is not Format._line_start

    @classmethod
    def _is_binary(cls) -> bool:
        return cls.read is not Format.read

    @property
    def _found_name(self) -> str:
        """The name to report, which a format may refine once it has seen the file."""
        return self.name

    def _tables(self) -> list[Block]:
        return [block for block in self.blocks if block.rows]

    def _notes(self) -> dict[str, Note]:
        """Return the notes, under keys that stay while their counts grow."""
        notes = dict(self._noted)
        for kind, (count, line, text) in self._skipped.items():
            where = f"line {line}" if count == 1 else f"the first is line {line}"
            sentence = f"Skipped {counted(count, 'line')} {kind} ({where}: {text})."
            notes[kind] = Note("skipped_lines", sentence)
        return notes

    def _note_cut_off(self, line: int) -> None:
        self.note("cut_off", f"Left out line {line}, the last, which is cut off.")

    def _mark_restart(self, block: Block) -> None:
        self._forgive_short_row()
        block._restarts.append(block.rows)

    def _forgive_short_row(self) -> None:
        if self._short_row is not None:
            line, self._short_row = self._short_row.line, None
            self.note("cut_off", f"Left out line {line}, which was cut off before a restart.")

    def _add_cells(self, block: Block, row: Sequence[str], text: str) -> None:
        if isinstance(block, ArrayBlock):
            raise TypeError("rows can be added only to a block from open")
        width = len(block.names)
        if len(row) != width:
            cause = (
                f"the row has {counted(len(row), 'cell')}, but the table has "
                f"{counted(width, 'column')}: {excerpt(text)}"
            )
            raise self.short_row(cause) if len(row) < width else self.error(cause)
        block._columns.append([values.value(self, block, i, cell) for i, cell in enumerate(row)])
