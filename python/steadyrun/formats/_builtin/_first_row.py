"""What the first row under a program's own header says about the columns."""

from __future__ import annotations

from .._text import cells


def kinds_of(row: list[str], width: int) -> str:
    """Take each column for numbers unless its cell is text. A short row still gives `width`."""
    letters = (cells.shape(cell, "\n") if cell.strip() else "m" for cell in row[:width])
    return "".join("t" if letter == "t" else "n" for letter in letters).ljust(width, "n")
