"""What a line or a cell holds, for the spellings that the fast parser leaves alone."""

from __future__ import annotations

import re
from collections.abc import Iterable

from steadyrun._core import text as core

from ..._messages import Argument, Message

WHITESPACE = " "
COMMENT_MARKS = ("#", "%", "!", "//")
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average", "std", "min", "max")
_LONGEST_TYPED_NUMBER = 60
ASK_FOR_DECIMAL = Message(
    "give the decimal mark: ", Argument("decimal", ","), " or ", Argument("decimal", ".")
)

# Thousands set off by spaces or apostrophes, by commas, or by points before a decimal comma.
_GROUPED = (
    r"[-+]?[1-9]\d{0,2}(?:(?:[ '\u2019]\d{3})+(?:[.,]\d+)?|(?:,\d{3})+(?:\.\d+)?|(?:\.\d{3})+,\d+)"
)


def split(line: str, separator: str) -> list[str]:
    """Split a line into cells. A line with an open quote is one cell."""
    cells = core.split(line, separator)
    return [line.strip()] if cells is None else cells


def is_comment(line: str) -> bool:
    """Tell a line that starts with a comment mark."""
    return line.lstrip().startswith(COMMENT_MARKS)


def is_summary(label: str) -> bool:
    """Tell the label of a row that sums up those above it."""
    return label.lower().rstrip(":") in _SUMMARIES


def is_filler(line: str) -> bool:
    """Tell an empty line, a row of bare separators, a rule and a Markdown fence."""
    return not line.strip(' \t\f\v\xa0,;:|"-=_*+~') or line.startswith("```")


def plain(cell: str) -> str:
    """Respell typographic minus signs, full-width digits and no-break spaces in ASCII."""
    if cell.isascii() or len(cell) > _LONGEST_TYPED_NUMBER:
        return cell
    import unicodedata

    cell = "".join(
        # Superscripts and fractions would change the value: "10²" is not 102.
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c)
        for c in cell
    )
    return cell.replace("\u2212", "-").replace("\u2013", "-").replace("\u2014", "-").strip()


def shape(line: str, separator: str) -> str:
    """Give a letter for each cell: ``n`` for a number, ``m`` if missing, ``t`` for text."""
    letters = core.shape(line, separator)
    if "t" not in letters:
        return letters
    row, revised = split(line, separator), list(letters)
    at = letters.find("t")
    while at >= 0:
        cell = row[at]
        if len(cell) <= _LONGEST_TYPED_NUMBER and (cell[-1].isdigit() or not cell.isascii()):
            revised[at] = "n" if _is_number(plain(cell)) else "t"
        at = letters.find("t", at + 1)
    return "".join(revised)


def _is_number(cell: str) -> bool:
    return (
        core.number(cell, ".") is not None
        or core.number(cell, ",") is not None
        or re.fullmatch(_GROUPED, cell) is not None
    )


def grouped_number(cell: str, decimal: str) -> float | None:
    """Read a number with marks between its thousands, such as ``1,234.5`` or ``1 234,5``."""
    mark = "." if decimal == "," else ","
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([ '\u2019{mark}]\d{{3}})+([^\d{mark}]\d+)?", cell):
        return core.number(re.sub(f"[ '\u2019{mark}]", "", cell), decimal)
    return None


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """Find the decimal mark that cells use: "" if they show none, None if they leave it open.

    ``1,5`` and ``1.234,5`` settle it, whereas ``1,234`` could be a thousand or a fraction.
    """
    certain, seen = [], set()
    for cell in map(plain, cells):
        mark = max(".,", key=cell.rfind)
        if mark not in cell or not _is_number(cell):
            continue
        seen.add(mark)
        if cell.count(mark) > 1:
            certain.append("." if mark == "," else ",")
        elif not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", cell):
            certain.append(mark)
    if certain:
        return max(".,", key=certain.count)
    if "," not in seen:
        return "." if seen else ""
    # A spreadsheet separates with semicolons because the comma is its decimal mark.
    return "," if separator == ";" and "." not in seen else None
