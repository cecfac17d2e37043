"""Numbers as a spreadsheet shows them: ``$1,477.61``, ``12.8 ms``, and ``(35.20)`` for a loss."""

from __future__ import annotations

import functools
import itertools
import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from steadyrun._core import text as core

from ..._messages import Message, excerpt
from . import cells
from .units import CURRENCY, is_unit

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .._block import Block, Texts
    from .._format import Format

_LONGEST_CELL = 60


class Quantity(NamedTuple):
    """A cell taken apart."""

    number: str  # with its sign, but still in the file's spelling
    unit: str


@functools.cache
def _pattern() -> re.Pattern[str]:
    digits = r"(?:\d(?:[\d.,' \u2019]*\d)?|\.\d+)(?:[eE][-+]?\d+)?"
    return re.compile(rf"([-+]?) ?({CURRENCY})? *(\(?)([-+]?)({digits}) *([^\d\s()][^\s()]*|)(\)?)")


def quantity(cell: str) -> Quantity | None:
    """Split a number from its unit, which may be none. Return None for any other text."""
    text = cell.strip() if cell.isascii() else cells.plain(cell)
    is_bracketed = text.startswith("(") and text.endswith(")")
    found = len(text) <= _LONGEST_CELL and _pattern().fullmatch(
        text[1:-1] if is_bracketed else text
    )
    if not found:
        return None
    sign, currency, opening, inner_sign, digits, unit, closing = found.groups("")
    signs = sign + inner_sign + "-" * (is_bracketed + len(opening))
    if len(signs) > 1 or len(opening) != len(closing) or (unit and not is_unit(unit)):
        return None
    return Quantity(signs + digits, currency + unit)


def has_unit(cell: str) -> bool:
    """Tell a quantity that is more than a plain number."""
    return quantity(cell) is not None and cells.shape(cell, "\n") == "t"


def number(text: str, decimal: str) -> float | None:
    """Read the number of a quantity."""
    value = core.number(text, decimal)
    return cells.grouped_number(text, decimal) if value is None else value


def expect_units(reader: Format, block: Block, rows: list[list[str]]) -> None:
    """Mark the columns of text whose cells in these first rows are mostly numbers with a unit."""
    for name, kind, column in zip(block.names, block._kinds, zip(*rows, strict=True), strict=False):
        if kind == "t" and any(map(has_unit, column)):
            filled = [cell for cell in column if not core.is_missing(cell)]
            if 2 * sum(quantity(cell) is not None for cell in filled) > len(filled):
                block._converters[name] = _QuantityColumn(reader, name, block._separator)


class _QuantityColumn:
    """Turns a column of text into numbers as it is handed over, if all have the same unit."""

    def __init__(self, reader: Format, name: str, separator: str) -> None:
        self._reader, self._name, self._separator = reader, excerpt(name), separator
        self._first: tuple[str, str] | None = None  # a cell, and its unit
        self._decimal = ""
        self._is_numbers: bool | None = None  # settled by the first rows that are handed over

    def __call__(self, texts: Texts) -> NDArray[Any] | None:
        """Return the numbers, with NaN for a missing cell, or None if the column stays text."""
        if self._is_numbers is False or not (texts or self._is_numbers):
            return None
        try:
            values = self._numbers(texts)
        except ValueError as error:
            if self._is_numbers:  # a watch has already used the rows above
                raise self._reader.error(
                    Message(f"in column {self._name}, ", *error.args)
                ) from None
            self._is_numbers = False
            seen = f"Column {self._name} was read as text, because "
            self._reader.note("text_column", Message(seen, *error.args, "."))
            return None
        if not self._is_numbers and self._first:
            cell = next((cell for cell in texts if "(" in cell), self._first[0])
            seen = f"Read {excerpt(cell)} in column {self._name} as {self._value(cell):.15g}"
            self._reader.note("units", f"{seen}, and likewise the rest.")
        self._is_numbers = True
        return values

    def _numbers(self, texts: Texts) -> NDArray[np.float64]:
        reader = self._reader
        if not self._decimal:
            spellings = (
                found.number for found in map(quantity, itertools.islice(texts, 20_000)) if found
            )
            mark = reader._given_decimal or cells.decimal_mark(spellings, self._separator)
            if mark is None and not reader.decimal:
                doubt = "its commas could mark decimals or thousands; "
                raise ValueError(Message(doubt, cells.ASK_FOR_DECIMAL))
            self._decimal = "," if reader.decimal == "," else mark or reader.decimal or "."
        return np.fromiter(map(self._value, texts), float, len(texts))

    def _value(self, cell: str) -> float:
        found = quantity(cell)
        if found is None and core.is_missing(cells.plain(cell)):
            return np.nan
        if found is None and self._first and re.fullmatch(rf"(?:{CURRENCY}) *-", cell.strip()):
            return 0.0  # as the accounting format shows it
        if found is None or (value := number(found.number, self._decimal)) is None:
            raise ValueError(f"{excerpt(cell)} is not a number")
        self._first = self._first or (cell, found.unit)
        if found.unit != self._first[1]:
            raise ValueError(f"{excerpt(cell)} has another unit than {excerpt(self._first[0])}")
        return value
