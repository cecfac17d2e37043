"""CSV, TSV and whitespace tables, alone or inside a program's log."""

from __future__ import annotations

import re

from steadyrun._core import text as core

from ..._messages import Argument, Message, Note, excerpt
from .._block import Block
from .._errors import ReadError
from .._format import Format
from .._text import cells, doubts, values
from .._text.cells import WHITESPACE
from .._text.header import names_in, uncommented
from .._text.heading import find_heading
from .._text.layout import MAX_LINES_IN_A_CELL, SAMPLE_LINES, Layout, survey, used_width
from .._text.second_header import FirstHeader
from .._text.stray_lines import is_damaged_row, is_garbled, is_marked_row

_HEADER_LINES = 10  # comments may follow the line of names
_TITLE_LINES = 3  # more text than this above a table makes the file a log
_YOUNG_LINES = 2000  # a growing file that is shorter may not have reached its table


class AnyTable(Format):
    """A table whose separator, header and kinds of column are found from its first lines."""

    one_run = False
    #: Whether text may come between the rows of a table that has a separator.
    among_text = False

    def __init__(self) -> None:
        super().__init__()
        self._separator = WHITESPACE
        self._main: Block | None = None
        self._first_line = 0  # below the header
        self._header_lines: set[str] = set()
        self._first_header: FirstHeader | None = None
        self._by_width: dict[int, Block] = {}
        # What has come since the last row, with line numbers.
        self._first_text: tuple[int, str] | None = None
        self._text: tuple[int, str] | None = None  # the latest, which may turn out to be a header
        self._above: list[str] = []  # the last few lines of text and comments
        self._empty_line = 0
        self._open_quote: list[str] = []
        # Where no program's mark vouches for the table, the lines must do so themselves.
        self._census = doubts.Census() if type(self) in (AnyTable, Csv, Plain, Log) else None
        self._is_whole = False

    @property
    def _found_name(self) -> str:
        """The format's name, which for a bare table depends on what was found."""
        return self._kind_of_table() if type(self) is AnyTable else self.name

    def _kind_of_table(self) -> str:
        return (Log if self.among_text else Plain if self._separator == WHITESPACE else Csv).name

    def start(self, head: list[str]) -> bool:
        lines, layout = survey(self.source, head, self._given_decimal)
        if layout is None:
            return False
        heading = find_heading(self.source, lines, layout)
        self._separator = layout.separator
        self._first_line = heading.first_row + 1
        if heading.lines:
            self._first_line = heading.lines[-1] + 2 + lines[heading.lines[-1]].count("\n")
        titles = [i for i in layout.shapes if i < self._first_line - 1 and i not in heading.lines]
        for i in titles:
            self.skip(lines[i], "above the table", i + 1)
        self.among_text = self.among_text or len(titles) > _TITLE_LINES
        self._header_lines = {_squeezed(lines[i]) for i in heading.lines}
        if heading.note:
            self.note("header", heading.note)
        self._settle_decimal(lines, layout)
        width = used_width(lines, layout, heading.names)
        self.line_number = heading.first_row + 1
        self._main = self._open(heading.names[:width], layout.kinds[:width])
        self._look_at_text(self._main, lines, layout)
        if self._census is not None:
            self._census.start(self._main, lines, layout, heading, titles)
            self._first_header = FirstHeader(lines, layout, heading)
        self.line_number, self.paused = 0, True
        return True

    def _look_at_text(self, block: Block, lines: list[str], layout: Layout) -> None:
        """Find the columns of text that are numbers with a unit, or that hold some numbers."""
        if "t" not in block._kinds:
            return
        if layout.separator != WHITESPACE or layout.width == 1:
            from .._text.quantities import expect_units

            sample = layout.rows[: min(SAMPLE_LINES, 1 + 20_000 // layout.width)]
            expect_units(self, block, [cells.split(lines[i], layout.separator) for i in sample])
        shapes = {layout.shapes[i] for i in layout.rows[:SAMPLE_LINES]}
        texts = (
            column
            for column, name in enumerate(block.names)
            if block._kinds[column] == "t" and name not in block._converters
        )
        for column in [c for c in texts if any(shape[c] == "n" for shape in shapes)][:5]:
            at = next(i for i in layout.rows if layout.shapes[i][column] == "t")
            cell = cells.split(lines[at], layout.separator)[column]
            self.note(
                "text_column",
                f"Column {excerpt(block.names[column])} has numbers, but "
                f"was read as text because of cells like {excerpt(cell)} on line {at + 1}.",
            )

    def _settle_decimal(self, lines: list[str], layout: Layout) -> None:
        rows = layout.rows[:SAMPLE_LINES]
        if self._given_decimal is not None:
            return
        marked = '"' if layout.separator == "," else ","
        with_commas = [i for i in rows if marked in lines[i] or not lines[i].isascii()]
        if not with_commas:
            self.decimal = ""  # the first fraction will tell
            return
        self.line_number = with_commas[0] + 1
        numbers = [
            cell
            for i in rows[: 1 + 20_000 // layout.width]
            for cell, kind in zip(
                cells.split(lines[i], layout.separator), layout.kinds, strict=True
            )
            if kind == "n"
        ]
        values.settle_decimal(self, numbers, layout.separator)

    def _open(self, names: list[str], kinds: str) -> Block:
        block = self._by_width[len(kinds)] = self.open(
            names, kinds.replace("m", "n"), self._separator
        )
        return block

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the longest table, or refuse the file if that may be none."""
        if type(self) is not Log and (doubt := self._doubt(blocks)):
            force = ("; ", Argument("format", Log.name), " reads the table all the same")
            cause = Message(doubts.refusal(doubt), *force)
            raise ReadError(self.source, blocks[_longest(blocks)].line, cause)
        return _longest(blocks)

    def _doubt(self, blocks: list[Block]) -> str:
        if self._census is None or not blocks:
            return ""
        return self._census.doubt(blocks[_longest(blocks)], blocks, is_whole=self._is_whole)

    def _tables(self) -> list[Block]:
        blocks = super()._tables()
        is_young = not self._is_whole and self.line_number < _YOUNG_LINES
        return [] if is_young and type(self) is not Log and self._doubt(blocks) else blocks

    def _notes(self) -> dict[str, Note]:
        notes, blocks = super()._notes(), super()._tables()
        if doubt := self._doubt(blocks):
            seen = f"What starts on line {blocks[_longest(blocks)].line} may be no table: {doubt}."
            notes["doubtful_table"] = Note("doubtful_table", seen)
        return notes

    def comment(self, text: str) -> None:
        """Handle a comment, including those above the table."""

    def line(self, text: str) -> None:
        block = self.block
        if block is None or self.line_number < self._first_line:
            if cells.is_comment(text):
                self.comment(text)
            return
        self.paused = True  # until a row shows which table the lines below belong to
        if self._separator != WHITESPACE and not (text := self._with_open_quote(text)):
            return
        is_gap = len(block.names) == 1 and re.fullmatch(r'""|--?|\*+', text.strip())
        if cells.is_filler(text) and not is_gap:
            if len(block.names) == 1 and block.rows and not text.strip():
                self._empty_line = self._empty_line or self.line_number
        elif self._repeats_header(text, block):
            self._after_row()
        elif cells.is_comment(text) and not is_marked_row(text, block):
            self._above = [*self._above[-_HEADER_LINES:], text]
            self.comment(text)
        elif (target := self._block_for(text, block)) is None:
            self._skip_text()
            self._text, self._above = (self.line_number, text), [text]
            self._first_text = self._first_text or self._text
            if self._census is not None:
                self._census.text(self.line_number, text)
        else:
            self._after_row()
            self.block, self.paused = target, False
            self._add(target, text)

    def _add(self, block: Block, text: str) -> None:
        """Add a row. If it does not fit, tell a broken table from a file that never was one."""
        if self._census is not None:
            self._census.row(block, self.line_number, text, self.decimal)
        try:
            self.add_row(block, text)
        except ReadError as error:
            if self._census is not None and error.line == self.line_number:
                is_loose = self.among_text or (self._separator == WHITESPACE and not block.header)
                if is_loose and (doubt := self._census.misfit(block, self.line_number, text)):
                    raise ReadError(self.source, block.line, doubts.refusal(doubt)) from None
            raise

    def _mark_restart(self, block: Block) -> None:
        super()._mark_restart(block)
        if self._census is not None:
            self._census.header()

    def end(self) -> None:
        self._is_whole = True
        self._skip_text()
        if self._open_quote:
            line = self.line_number - len(self._open_quote) + 1
            if len(self._open_quote) > 1:
                cause = "a quote is never closed"
                if len(self._open_quote) > MAX_LINES_IN_A_CELL:
                    cause += f", or its cell has over {MAX_LINES_IN_A_CELL} lines"
                raise ReadError(self.source, line, cause)
            self._note_cut_off(line)

    def _skip_text(self) -> None:
        if self._text is not None:
            self.skip(self._text[1], "among or below the rows", self._text[0])

    def _after_row(self) -> None:
        self._skip_text()
        if self._empty_line:  # in a single column, it may stand for a missing value
            sentence = f"Empty lines among the rows, such as line {self._empty_line}, are no rows."
            self.note("empty_lines", sentence, once=True)
        self._text, self._first_text, self._above, self._empty_line = None, None, [], 0

    def _with_open_quote(self, text: str) -> str:
        """Gather the lines of a quoted cell. Returns "" until its quote closes."""
        if not self._open_quote and ('"' not in text or self.among_text or cells.is_comment(text)):
            return text
        self._open_quote.append(text)
        joined = "\n".join(self._open_quote)
        row = core.split(joined, self._separator)
        if row is not None and not any(cell.startswith('"') and "\n" in cell for cell in row):
            self._open_quote = []
            return joined
        if row is not None or len(self._open_quote) > MAX_LINES_IN_A_CELL:
            self.end()
        return ""

    def _repeats_header(self, text: str, block: Block) -> bool:
        squeezed = _squeezed(text)
        header = next((line for line in self._header_lines if squeezed.endswith(line)), None)
        if header is None or self._main is None:
            return False
        if front := squeezed.removesuffix(header).lstrip("#"):
            if not re.match(r"[-+]?\d", front) or len(block.names) == 1:
                return False
            sentence = f"Left out the row on line {self.line_number}, which a restart cut off."
            self.note("cut_off", sentence)
        self.block = self._by_width[len(self._main.names)] = self._main
        self._mark_restart(self._main)
        return True

    def _block_for(self, text: str, block: Block) -> Block | None:
        """Return the table that a line is a row of, sound or damaged, or None if it is text."""
        shape = cells.shape(text, self._separator)
        if self._separator != WHITESPACE and len(shape) > len(block.names):
            shape = shape[: len(block.names)] + shape[len(block.names) :].rstrip("m")
        is_log = self.among_text or (self._separator == WHITESPACE and len(block.names) > 1)
        if "(" in text and not is_log and len(shape) == len(block.names):  # a loss, in accounts
            row = zip(cells.split(text, self._separator), shape, strict=False)
            shape = "".join("n" if re.fullmatch(r"\([\d.,]+\)", c) else own for c, own in row)
        owner = self._by_width.get(len(shape))
        fits = owner is not None and ("n", "t") not in zip(owner._kinds, shape, strict=True)
        if fits and owner is not None:
            return self._after_break(text, owner, is_log)
        if len(shape) != len(block.names) and shape.startswith("n"):
            names = self._names_above(text, len(shape))
            if names and block.rows and 2 * shape.count("t") < len(shape):
                return self._open_under(names, shape)
        if self._text is None and is_garbled(text, shape):
            return block
        if not is_damaged_row(text, shape, block, is_log):
            return None
        if not is_log or (self._text is None and block is self._main):
            return block
        if "t" in shape:
            return block if len(shape) == len(block.names) and block is self._main else None
        return self._open([], shape)

    def _names_above(self, row: str, width: int) -> list[str] | None:
        """Find the header of a row among the lines since the last one, by names seen before."""
        known = set(self.blocks[-1].header)
        lines = (
            line
            for line in self._above
            if "n" not in cells.shape(uncommented(line), self._separator)
            and line.count('"') % 2 == 0  # else it is a piece of a quoted cell
        )
        found = filter(None, (names_in(line, self._separator, width, row) for line in lines))
        return max(
            reversed(list(found)), key=lambda names: len(known.intersection(names)), default=None
        )

    def _open_under(self, names: list[str], kinds: str) -> Block:
        if len(self._above) == 1:
            self._text = None  # it was a header, and so is not skipped
        if self._census is not None:
            self._census.header()
        return self._open(names, kinds)

    def _after_break(self, row: str, block: Block, is_log: bool) -> Block:
        """Decide whether a row that fits a table, after text or comments, starts another one."""
        names = self._names_above(row, len(block.names)) if block.rows else None
        if names and tuple(names) == block.header:
            self._text = None if len(self._above) == 1 else self._text
            self._mark_restart(block)
        elif names and not _is_data(block):
            return self._open_under(names, cells.shape(row, self._separator)[: len(names)])
        elif names:
            first = core.number(cells.split(row, self._separator)[0], self.decimal or ".")
            starts_over = first is not None and first <= block._columns.last(0) and len(names) > 1
            if starts_over and self._text and self._census is not None:
                starts_over = not self._census.is_message(self._text[1], first, block)
            is_renamed = 2 * len(set(names) & set(block.header)) >= len(names)
            if self._first_header and not is_renamed and (is_log or not self._text):
                above = self._text[1] if self._text else self._above[-1]
                is_renamed = self._first_header.is_rival(
                    above, names, block.header, starts_over=starts_over
                )
            # A line or two of settings may stand above the data, under names of their own.
            follows_settings = self._separator != WHITESPACE and len(names) > 2 >= block.rows
            if is_renamed or (self._text and (follows_settings or (starts_over and is_log))):
                return self._open_under(names, "".join(block._kinds))
        if self._text and self._first_text and not is_log:
            line, text = self._first_text
            seen = f"{excerpt(text)} is not a row of the table; "
            cause = Message(seen, Argument("format", Log.name), " skips such lines")
            raise ReadError(self.source, line, cause)
        return block


def _longest(blocks: list[Block]) -> int:
    """Find the longest table, and of equals the last. A list of settings is a last resort."""
    return max(range(len(blocks)), key=lambda i: (_is_data(blocks[i]), blocks[i].rows, i))


def _is_data(block: Block) -> bool:
    return bool(block.header) or block._kinds.count("n") >= block._kinds.count("t")


def _squeezed(line: str) -> str:
    return "".join(line.split())


class Csv(AnyTable):
    """Any table, without a look for the marks of a simulator."""

    name = "csv"


class Plain(AnyTable):
    """The same, under the name that tables of whitespace have."""

    name = "plain"


class Log(AnyTable):
    """A table with any text around and between its rows. Named, it turns a doubt into a note."""

    name = "log"
    among_text = True
