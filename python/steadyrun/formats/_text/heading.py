"""Which of the lines above a table's first row names its columns."""

from __future__ import annotations

import re
from typing import NamedTuple

from steadyrun._core import text as core

from ..._messages import counted, excerpt
from .._errors import ReadError
from . import cells
from .cells import WHITESPACE
from .header import names_in, uncommented
from .layout import Layout
from .units import is_units

_COMMENTS_SEARCHED = 30
_ROWS_COMPARED = 20
_SMALL_WORDS = {"and", "at", "by", "for", "from", "in", "is", "of", "on", "the", "to", "with"}


class Heading(NamedTuple):
    """The top of a table. Lines are counted from 0."""

    names: list[str]  # empty if the file gives none
    lines: list[int]  # those that the names and their units take up
    first_row: int
    note: str = ""


def find_heading(source: str, lines: list[str], layout: Layout) -> Heading:
    """Find the header, and the first row, which may be a damaged one that did not fit."""
    first = layout.rows[0]
    above = [i for i in layout.shapes if i < first]
    if not above and (_is_numbering(lines, layout) or _is_alone_in_quotes(lines, layout)):
        note = f"Took line {first + 1} for the header, although it has only numbers."
        return Heading(cells.split(lines[first], layout.separator), [first], first + 1, note)
    while above and _is_damaged_row(above, lines, layout):
        between = map(uncommented, filter(cells.is_comment, lines[above[-1] : first]))
        if "t" * layout.width in (cells.shape(line, layout.separator) for line in between):
            break  # it ends another table
        first = above.pop()
    if above and (heading := _plain_heading(source, lines, layout, above, first)):
        return heading
    top = max(above[-1] if above else -1, first - _COMMENTS_SEARCHED - 1)
    comments = [i for i in range(first - 1, top, -1) if _has_words(lines[i], layout)]
    if heading := _commented_heading(lines, layout, comments, first):
        return heading
    nearest = next(iter(comments + above[-1:]), None)
    if nearest is None:
        note = (
            f"Line {first + 1} was read as a row, although its numbers are written unlike those "
            "below it. If it is a header, put a # before it."
        )
        return Heading([], [], first, note if _may_be_labels(lines, layout) else "")
    note = (
        f"Line {nearest + 1} does not split into {counted(layout.width, 'name')}, so columns are "
        "named by their position, from 0."
    )
    return Heading([], [], first, note)


def _has_words(line: str, layout: Layout) -> bool:
    text = uncommented(line)
    return not cells.is_filler(text) and "t" in cells.shape(text, layout.separator)


def _commented_heading(
    lines: list[str], layout: Layout, comments: list[int], first: int
) -> Heading | None:
    """Take the nearest comment that has a name for each column, and is no sentence if possible."""
    if listed := _listed_names([lines[i] for i in reversed(comments)], layout.width):
        return Heading(listed, [], first)
    row = lines[layout.rows[0]]
    found = ((i, names_in(lines[i], layout.separator, layout.width, row)) for i in comments)
    fitting = [(i, names) for i, names in found if names and not _is_prose(names)]
    if not fitting:
        return None
    k = next((k for k, (_, names) in enumerate(fitting) if not _is_sentence(names)), 0)
    at, names = fitting[k]
    if k + 1 < len(fitting) and fitting[k + 1][0] == at - 1 and is_units(names):
        return Heading(fitting[k + 1][1], [at - 1, at], first)
    return Heading(names, [at], first)


def _listed_names(comments: list[str], width: int) -> list[str]:
    """Read a comment for each column, such as ``# column 2 --> time{ps} : The elapsed time``."""
    entry = r"(?i)\s*col(?:umn|\.)?\s*(\d{1,6})\s*(?:-+>|[:=-])\s*(.{1,200}?)(?: +: .*)?"
    comments = [line for line in comments if "col" in line.lower()]
    entries = filter(None, (re.fullmatch(entry, uncommented(line).rstrip()) for line in comments))
    names = {int(found[1]): found[2] for found in entries}
    return [names.get(i + 1, "") for i in range(width)] if 1 in names and 0 not in names else []


def _is_prose(words: list[str]) -> bool:
    """Tell a setting or a title that happens to have a word for each column."""
    if len(words) > 3 and not {"and", "for", "of", "the", "with"}.isdisjoint(words[1:-1]):
        return True
    return any(word.endswith(":") or word == "=" or " : " in word for word in words)


def _is_sentence(words: list[str]) -> bool:
    return not _SMALL_WORDS.isdisjoint(words[1:]) or words[-1].endswith(("!", "?"))


def _is_numbering(lines: list[str], layout: Layout) -> bool:
    """Tell the header that pandas gives to unnamed columns."""
    if layout.separator == WHITESPACE or layout.width < 3 - ("m" in layout.shapes[layout.rows[0]]):
        return False
    names = cells.split(lines[layout.rows[0]], layout.separator)
    numbers = names if names[0] else names[1:]
    if numbers != [str(i) for i in range(len(numbers))] or len(layout.rows) < 2:
        return False
    below = cells.split(lines[layout.rows[1]], layout.separator)
    return below[0] == "0" if not names[0] else all("." in cell for cell in below)


def _is_alone_in_quotes(lines: list[str], layout: Layout) -> bool:
    """Tell numbers that the writer quoted because they are names."""
    top, *below = (lines[i].count('"') for i in layout.rows[:_ROWS_COMPARED])
    return top == 2 * layout.width and bool(below) and max(below) < top


def _may_be_labels(lines: list[str], layout: Layout) -> bool:
    """Tell a first row that rises from left to right, in fewer digits than any row below it."""
    top, *below = (cells.split(lines[i], layout.separator) for i in layout.rows[:_ROWS_COMPARED])
    values = [value for cell in top if (value := core.number(cell, ".")) is not None]
    if len(values) < layout.width or values != sorted(set(values)) or len(below) < 5:
        return False
    columns = zip(top, zip(*below, strict=True), strict=True)
    return all(len(cell) + 1 < min(map(len, column)) for cell, column in columns)


def _is_damaged_row(above: list[int], lines: list[str], layout: Layout) -> bool:
    shape = layout.shapes[above[-1]]
    if set(shape) == {"m"}:
        return len(shape) == layout.width
    if layout.width == 1 and "t" in shape:  # a bad cell, if a name stands right above it
        is_named = len(above) > 1 and above[-2] + 1 == above[-1]
        return is_named and re.search(r"\d[.,]\d|^\W?\d", lines[above[-1]]) is not None
    if "n" not in shape:
        return False
    if shape[0] == "n" or (shape[0] == "m" and "t" not in shape):
        return len(above) > 1 or len(shape) == layout.width or "t" not in shape
    # It starts with a word: a header may have numbers for names, but not under another header.
    if len(shape) != layout.width or len(above) < 2:
        return False
    upper = layout.shapes[above[-2]]
    if len(upper) != layout.width or "n" in upper or 2 * shape.count("n") < layout.kinds.count("n"):
        return False
    return "m" not in upper or re.search(r"\d[.,]\d{3}", lines[above[-1]]) is not None


def _plain_heading(
    source: str, lines: list[str], layout: Layout, above: list[int], first: int
) -> Heading | None:
    """Read the nearest line that is no comment as the header."""
    at, row = above[-1], lines[layout.rows[0]]
    separator, width = layout.separator, layout.width
    commented = any(cells.is_comment(line) for line in lines[at + 1 : first])
    names = names_in(lines[at], separator, width, row)
    if width == 1 and not commented:
        names = cells.split(lines[at], "\n")
    is_quoted = lines[first].startswith('"') and '"' in lines[at]
    if is_quoted and len(named := cells.split(lines[at], separator)) == width - 1:
        names = ["", *named]  # R gives its row names no header
    upper = names_in(lines[above[-2]], separator, width, row) if len(above) > 1 else None
    is_remote = commented and separator == WHITESPACE
    if upper and not is_remote and _are_units(names, lines[at], separator, upper):
        note = f"Took line {at + 1} for units, and line {above[-2] + 1} for the names."
        return Heading(upper, above[-2:], first, note)
    if names is None and separator != WHITESPACE and not commented:
        return _uneven_heading(source, lines, layout, at, first)
    if names is None or (commented and separator == WHITESPACE and len(above) > 1):
        return None
    if quoted := re.fullmatch(r'#"(.*)"', names[0]):  # OpenMM's, after a spreadsheet has saved it
        names[0] = quoted[1]
    has_numbers = "n" in layout.shapes[at] and width > 1
    note = f"Took line {at + 1} for the header, although it has numbers." if has_numbers else ""
    return Heading(names, [at], first, note)


def _are_units(names: list[str] | None, line: str, separator: str, upper: list[str]) -> bool:
    """Tell whether a line holds the units of the names above it. It may leave some out."""
    units = names or cells.split(line, separator)
    if len(units) > len(upper) or sum(map(bool, upper)) < sum(map(bool, units)):
        return False
    while units and not units[-1] and not upper[-1]:  # both lines end in a separator
        units, upper = units[:-1], upper[:-1]
    if not all(upper[1:]):  # a title, unless the line has no word that could be a name
        return is_units(units) and not any(re.search(r"\w", unit) for unit in units)
    # Whatever its words, a line with a gap at its start and more after it holds no names.
    has_gaps = names is not None and not names[0] and not all(units[1:])
    return is_units(units) or has_gaps


def _uneven_heading(
    source: str, lines: list[str], layout: Layout, at: int, first: int
) -> Heading | None:
    """Deal with a header that has more or fewer cells than the rows."""
    names = cells.split(lines[at], layout.separator)
    if len(layout.kinds.rstrip("m")) <= len(names) < layout.width:  # rows end in separators
        return Heading(names + [""] * (layout.width - len(names)), [at], first)
    if sum(map(bool, names)) > 1:
        cause = (
            f"the row has {counted(layout.width, 'cell')}, but the header on line {at + 1} has "
            f"{counted(len(names), 'name')}: {excerpt(lines[layout.rows[0]])}"
        )
        raise ReadError(source, layout.rows[0] + 1, cause)
    return None
