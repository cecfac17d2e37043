"""Why the lines that fit a table in an unknown program's output may be no table.

Lines of one shape need not have one meaning. Each function and method that gives a doubt returns
a clause that says what was seen, or "" if there is none.
"""

from __future__ import annotations

import itertools
import re
from collections import Counter

from steadyrun._core import text as core

from ..._messages import counted, excerpt
from .._block import Block
from . import cells
from .cells import WHITESPACE
from .heading import Heading
from .layout import SAMPLE_LINES, Layout
from .units import is_unit

_RECURS = 3  # so many lines of a kind are the program's habit, and no accident
_NEARLY_ALL = 0.9
_SHORT_PIECE = 10  # rows
_MOST_WORDINGS = 10_000
_CLOCK_COLUMNS = 3
_PUNCTUATION = str.maketrans(dict.fromkeys(',;|=()[]{}"', " "))


def refusal(doubt: str) -> str:
    """Say what was seen, and what to do."""
    return (
        f"the file is in no known format, and what starts here may be no table: {doubt}. Put the "
        "lines that you want in a file of their own, as with grep, or add a format"
    )


def wording(line: str) -> str:
    """Return what is left of a line without its numbers."""
    bare = re.sub(r"(?<![A-Za-z_\d])[-+]?\.?\d[\d.]*(?:[eEdD][-+]?\d+)?", "0", line[:300])
    return " ".join(bare.split())


def count_numbers(line: str) -> int:
    """Count the numbers in any text. Dates and times of day are none."""
    return core.shape(line.translate(_PUNCTUATION), WHITESPACE).count("n")


def in_first_rows(lines: list[str], layout: Layout, names: list[str], is_alone: bool) -> str:
    """Judge the first rows by their words. `is_alone` says that the file has no other text."""
    at = layout.rows[: 3 * SAMPLE_LINES]
    above = [i for i in layout.shapes if i < at[0]][-_RECURS:]
    leads = {wording(lines[i]).partition(" ")[0] for i in above}
    is_list = len(above) == _RECURS and len(leads) == 1
    is_list = is_list and all(count_numbers(lines[i]) for i in above)
    is_named = bool(names) and not is_list and "=" not in names
    if is_list and (names or wording(lines[at[0]]).partition(" ")[0] in leads):
        line = excerpt(lines[above[-1]])
        return f"the lines above the rows, such as {line}, are neither rows nor a header"
    if layout.separator == WHITESPACE and (tag := _tagged_above(lines, layout)):
        return f"lines like its rows, such as {excerpt(tag)}, come before its header"
    if "t" not in layout.kinds:
        return ""
    rows = [cells.split(lines[i], layout.separator) for i in at[: 2 + 50_000 // layout.width]]
    is_vectors = layout.kinds.rstrip("t") == "n" and all(
        re.fullmatch(r"\([-+.\deE()\s]*\)", cell) and count_numbers(cell) > 1
        for cell in rows[0][1:]
    )
    if is_vectors or (not is_named and _hides_numbers(rows[0], layout.kinds)):
        return f"most numbers in lines like {excerpt(lines[at[0]])} are joined to other text"
    if is_named and layout.separator != WHITESPACE:
        return ""
    if (other := _other_meaning(rows, layout.kinds, is_named, is_alone)) is not None:
        return (
            f"lines of different meaning have the same shape, such as {excerpt(lines[at[0]])} and "
            f"{excerpt(lines[at[other]])} on line {at[other] + 1}"
        )
    return ""


def _tagged_above(lines: list[str], layout: Layout) -> str:
    """Find a line above the rows that has their shape and starts with their tag."""
    first = layout.rows[0]
    tag, shape = lines[first].split()[0], layout.shapes[first]
    above = (lines[i] for i, own in layout.shapes.items() if i < first and own == shape)
    return next((line for line in above if line.split()[0] == tag), "") if shape[0] == "t" else ""


def _hides_numbers(row: list[str], kinds: str) -> bool:
    texts = [cell for cell, kind in zip(row, kinds, strict=True) if kind == "t"]
    if any(re.fullmatch(r'[(\[{]+[-+]?[\d.]+([eE][-+]?\d+)?,?|\{?"[^"]*":.*', t) for t in texts):
        return True  # the start of a vector, or a key of JSON
    hidden = sum(count_numbers(cell) for cell in texts if re.search(r"\d\.\d|=[-+]?\d", cell))
    return hidden > kinds.count("n")


def _other_meaning(rows: list[list[str]], kinds: str, is_named: bool, is_alone: bool) -> int | None:
    """Find a row whose label or unit is not that of the first."""
    columns = list(zip(*rows, strict=True))
    is_setting = any(set(column) <= {"=", ":"} for column in columns)
    has_clock = False
    for i, (column, kind) in enumerate(zip(columns, kinds, strict=True)):
        if kind != "t":
            has_clock = has_clock or (len(rows) > _RECURS and rises(column))
            continue
        labels = list(column)
        if not is_named and i and kinds[i - 1] == "n" and all(map(is_unit, set(labels))):
            if len(set(labels)) > 1 and any(len(label) > 1 for label in labels):
                return next(k for k, label in enumerate(labels) if label != labels[0])
            continue
        is_tag = all(label.endswith((":", ">", "=")) for label in labels)
        if has_clock or "n" not in kinds[i:]:
            continue
        if not is_tag and (is_named or (is_alone and not is_setting)):
            continue  # a long table, for which `load` suggests a group
        if 2 * len(set(labels)) > len(labels) and not is_setting:  # they may count the rows
            labels = [re.sub(r"\d+", "0", label) for label in labels]
        if len(set(labels)) > 1:
            return next(k for k, label in enumerate(labels) if label != labels[0])
    return None


def rises(column: tuple[str, ...]) -> bool:
    """Tell cells that rise as a clock does."""
    values = [value for cell in column if (value := core.number(cell, ".")) is not None]
    return len(values) == len(column) and all(a < b for a, b in itertools.pairwise(values))


class _Pieces:
    """How the rows of one block are broken up by other lines."""

    def __init__(self, block: Block, numbers_before: int) -> None:
        self.numbers_before = numbers_before
        self.numbers_among = 0
        self.among: tuple[int, str] | None = None
        self.titles: dict[str, tuple[int, str]] = {}  # by wording: a line above a piece
        self.title_counts: Counter[str] = Counter()
        self.lengths: set[int] = set()
        self.breaks = self.headers = 0
        self.columns = [i for i, kind in enumerate(block._kinds) if kind == "n"][:_CLOCK_COLUMNS]
        self.advances = [0] * len(self.columns)
        self.start_row = 0
        self.start_values: list[float | None] = []

    def begin(self, block: Block, values: list[float | None], *, is_header: bool) -> None:
        """Start a piece, and see which columns carry on as a clock would."""
        if rows := block.rows - self.start_row:
            self.breaks += 1
            self.headers += is_header
            self.lengths.add(rows)
            for k, (start, value) in enumerate(zip(self.start_values, values, strict=True)):
                if start is None or value is None:
                    continue
                last = block._columns.last(self.columns[k])
                step = (last - start) / (rows - 1) if rows > 1 else float("inf")
                self.advances[k] += 0 < value - last <= 10 * step or (is_header and value == last)
        self.start_row, self.start_values = block.rows, values

    @property
    def has_clock(self) -> bool:
        return max(self.advances, default=0) >= _NEARLY_ALL * self.breaks


class Census:
    """Counts what lies between and around the rows, at each row that follows another line."""

    def __init__(self) -> None:
        self._pieces: dict[Block, _Pieces] = {}
        self._wordings: Counter[str] = Counter()
        self._skipped_numbers = self._numbers = self._text_lines = 0
        self._commonest: tuple[int, int, str] = (0, 0, "")  # its numbers in all, a line, its text
        self._open: tuple[Block, int] | None = None  # with its rows that are counted
        self._text: tuple[int, str] | None = None  # the latest since a row
        self._first_row: tuple[int, str] = (0, "")  # of the latest piece
        self._is_header = False
        self._first_doubts: dict[Block, str] = {}
        self._other_shapes: Counter[str] = Counter()  # of the first lines that are no rows
        self._messages: set[str] = set()

    def start(
        self, block: Block, lines: list[str], layout: Layout, heading: Heading, titles: list[int]
    ) -> None:
        """Look at the first lines, of which `titles` are the text above the first block."""
        for i in titles:
            self.text(i + 1, lines[i])
        if heading.names and not heading.names[-1].endswith((":", "[")):
            self.header()
        elif heading.lines:  # a caption, which others like it may follow
            self.text(heading.lines[0] + 1, lines[heading.lines[0]])
        rows = set(layout.rows)
        self._other_shapes.update(shape for i, shape in layout.shapes.items() if i not in rows)
        texts = Counter(lines[i].strip() for i in layout.shapes if i not in rows)
        if heading.lines and texts[lines[heading.lines[0]].strip()] <= 1:
            self._messages = {text for text, count in texts.items() if count >= _RECURS}
        is_alone = self._other_shapes.total() <= len(heading.lines) + _RECURS
        self._first_doubts[block] = in_first_rows(lines, layout, heading.names, is_alone)

    def is_message(self, text: str, below: float | None, block: Block) -> bool:
        """Tell a line that recurs although the header does not, and after which no clock starts."""
        return text.strip() in self._messages and below not in (0, 1, block._columns.first(0))

    def misfit(self, block: Block, line: int, text: str) -> str:
        """Judge a line that looked like a row, but is none. Without a doubt, it is damaged."""
        if self._other_shapes[cells.shape(text, block._separator)] >= _RECURS:
            example = f"{excerpt(text)} on line {line}"
            return f"its rows alternate with lines of another shape, such as {example}"
        return self._first_doubts.get(block, "")

    def text(self, line: int, text: str) -> None:
        """Count a line that is no row. One that is worded as no other is a message or a setting."""
        self._text, self._is_header = (line, text), False
        self._text_lines += 1
        if not (numbers := count_numbers(text)):
            return
        key = wording(text)
        if key in self._wordings or len(self._wordings) < _MOST_WORDINGS:
            self._wordings[key] += 1
        count = self._wordings[key]
        weight = numbers * (count if count == _RECURS else count > _RECURS or numbers > 100)
        self._skipped_numbers += weight
        self._numbers += weight
        if weight and numbers * count > self._commonest[0]:
            self._commonest = (numbers * count, line, text)

    def header(self) -> None:
        """Say that the next row comes under its own header."""
        self._is_header = True

    def row(self, block: Block, line: int, text: str, decimal: str) -> None:
        """Count a row before it is added."""
        is_same = self._open is not None and self._open[0] is block
        if is_same and self._text is None and not self._is_header:
            return
        if self._open is not None:
            self._numbers += _numbers_in(self._open[0], self._open[1])
        pieces = self._pieces.get(block)
        if pieces is None:
            pieces = self._pieces[block] = _Pieces(block, self._numbers)
        among = self._numbers - pieces.numbers_before - _numbers_in(block)
        above = self._text or self._first_row
        if among > pieces.numbers_among and (not is_same or count_numbers(above[1])):
            pieces.among = pieces.among or (above if is_same else self._first_row)
        pieces.numbers_among = among
        row = cells.split(text, block._separator)
        values = [core.number(row[i], decimal or ".") if row[i:] else None for i in pieces.columns]
        pieces.begin(block, values, is_header=self._is_header)
        if above[0] and not self._is_header and len(pieces.titles) < _MOST_WORDINGS:
            pieces.titles.setdefault(key := wording(above[1]), above)
            pieces.title_counts[key] += 1
        self._open, self._first_row = (block, block.rows), (line, text)
        self._text, self._is_header = None, False

    def doubt(self, block: Block, blocks: list[Block], *, is_whole: bool) -> str:
        """Judge a block. `is_whole` says that the file has ended."""
        if doubt := self._first_doubts.get(block):
            return doubt
        pieces, own = self._pieces[block], _numbers_in(block)
        if pieces.breaks and not pieces.has_clock and (doubt := _mixed(block, pieces)):
            return doubt
        if pieces.numbers_among > own:
            line, text = pieces.among or self._commonest[1:]
            return (
                f"it has {counted(own, 'number')}, but the lines among its rows have "
                f"{pieces.numbers_among}, such as {excerpt(text)} on line {line}"
            )
        is_wordy = block._kinds.count("t") > block._kinds.count("n")
        is_rare = self._text_lines > max(10 * block.rows, SAMPLE_LINES)
        if is_whole and is_wordy and is_rare and not (pieces.breaks and pieces.has_clock):
            return (
                f"its rows are mostly words, and {block.rows} among {self._text_lines} other lines"
            )
        # Other tables with names are blocks of their own, and a clock vouches for a named one.
        unnamed = [other for other in blocks if other is not block and not other.header]
        skipped = self._skipped_numbers + sum(_numbers_in(b) for b in unnamed if not block.header)
        is_prose = not block.header and "t" in block._kinds and not _counts_up(block)
        is_much = skipped > own or (is_prose and 10 * skipped > own)
        if is_whole and is_much and not (block.header and _counts_up(block)):
            _, line, text = self._commonest
            example = f", such as {excerpt(text)} on line {line}" if line else ""
            return f"it has {counted(own, 'number')}, but {skipped} would be skipped{example}"
        return ""


def _numbers_in(block: Block, from_row: int = 0) -> int:
    return (block.rows - from_row) * block._kinds.count("n")


def _counts_up(block: Block) -> bool:
    first = next((i for i, kind in enumerate(block._kinds) if kind == "n"), None)
    return first is not None and block._columns.last(first) > block._columns.first(first)


def _mixed(block: Block, pieces: _Pieces) -> str:
    """Judge a table in pieces that no clock ties together."""
    counts, is_short = pieces.title_counts, block.rows <= _SHORT_PIECE * pieces.breaks
    recurring = [key for key, count in counts.most_common(2) if count > 1]
    captions = [key for key in counts if key.endswith((":", "["))]
    if len(captions) > 1 or (len(recurring) > 1 and is_short):
        both = [pieces.titles[key] for key in (captions if len(captions) > 1 else recurring)[:2]]
        places = " and ".join(f"{excerpt(text)} on line {line}" for line, text in sorted(both))
        return f"rows of the same shape follow different lines, such as {places}"
    if not recurring:
        return ""
    line, text = pieces.titles[recurring[0]]
    place = f"{excerpt(text)} on line {line}"
    if pieces.headers and (is_short or not count_numbers(text)):
        return f"rows of the same shape follow both its header and lines like {place}"
    is_frames = len(pieces.lengths) == 1 and pieces.lengths != {1}
    if is_frames and not block.header and (is_short or "t" in block._kinds or pieces.numbers_among):
        rows = counted(min(pieces.lengths), "row")
        return f"{rows} follow each line like {place}, as if they described one moment"
    return ""
