"""The value of a cell that the compiled parser has left alone."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from steadyrun._core import text as core

from ..._messages import Message, excerpt
from . import cells

if TYPE_CHECKING:
    from .._block import Block
    from .._format import Format


def value(reader: Format, block: Block, index: int, cell: str) -> float | str | None:
    """Return a number, text, or None for a missing cell."""
    if block._kinds[index] == "t":
        return cell
    number = core.number(cell, reader.decimal)
    if number is not None:
        return number
    spelled = cells.plain(cell)
    if core.is_missing(spelled):
        return None
    if not reader.decimal:
        settle_decimal(reader, [spelled], block._separator)
    number = core.number(spelled, reader.decimal)
    if number is None and (number := cells.grouped_number(spelled, reader.decimal)) is not None:
        sentence = f"Read {excerpt(cell)} as {number:.15g}, and likewise elsewhere."
        reader.note("thousands", sentence, once=True)
    if number is not None:
        return number
    is_cell = block._separator != cells.WHITESPACE or len(block.names) == 1
    if is_cell and spelled.startswith("(") and (number := _loss(reader, block, cell)) is not None:
        sentence = f"Read {excerpt(cell)} as {number:.15g}, and likewise elsewhere."
        reader.note("units", sentence, once=True)
        return number
    is_number = cells.shape(spelled, "\n") == "n"
    if not is_number and block.rows and block._columns.missing(index) == block.rows:
        block._kinds[index] = "t"
        block._columns.make_text(index)
        return cell
    cause = f"{excerpt(cell)} in column {excerpt(block.names[index])} is not a number"
    if is_number:
        cause += f" with the decimal mark {reader.decimal!r} that the rest of the file uses"
    raise reader.error(cause)


def _loss(reader: Format, block: Block, cell: str) -> float | None:
    """Read a negative number that stands in brackets, as in accounts."""
    from . import quantities

    found = quantities.quantity(cell)
    if found is None or found.unit:
        return None
    if not reader.decimal:
        settle_decimal(reader, [found.number], block._separator)
    return quantities.number(found.number, reader.decimal)


def settle_decimal(reader: Format, numbers: Sequence[str], separator: str) -> None:
    """Take the decimal mark from some cells, or raise if they could be read in two ways."""
    mark = cells.decimal_mark(numbers, separator)
    if mark is None:
        cell = next(cell for cell in map(cells.plain, numbers) if "," in cell)
        doubt = f"the comma in {excerpt(cell)} could mark decimals or thousands; "
        raise reader.error(Message(doubt, cells.ASK_FOR_DECIMAL))
    reader.decimal = mark
    if mark == ",":
        reader.note("decimal_comma", "Read the comma as the decimal mark.")
