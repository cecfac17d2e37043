"""Tables for a terminal and for a notebook. Whatever a cell holds stays text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

# A longer name gets a line of its own, so that it does not push every row off the screen.
_LONGEST_NAME = 44


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    numeric: bool = False


def printable(text: object, encoding: str | None = None) -> str:
    r"""Escape control and invisible characters, and those that `encoding` lacks.

    >>> print(printable("red\x1b[31m\n"), printable("\N{GREEK SMALL LETTER MU}", "ascii"))
    red\x1b[31m\n \u03bc
    """
    plain = str(text)
    if not plain.isprintable():
        plain = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in plain)
    return plain.encode(encoding, "backslashreplace").decode(encoding) if encoding else plain


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from unicodedata import category, east_asian_width

    return sum(1 + (east_asian_width(c) in "WF") for c in text if category(c) not in ("Mn", "Me"))


def text_table(columns: Sequence[Column], encoding: str | None = None) -> str:
    """Align the columns under their headings. The first holds the rows' names."""
    texts = [[printable(cell, encoding) for cell in (c.heading, *c.cells)] for c in columns]
    widths = [max(map(_width, cells)) for cells in texts]
    widths[0] = max(width for width in map(_width, texts[0]) if width <= _LONGEST_NAME)
    lines = []
    for name, *cells in zip(*texts, strict=True):
        if _width(name) > widths[0]:
            lines.append(name)
            name = ""
        padded = []
        for cell, width, column in zip((name, *cells), widths, columns, strict=True):
            padding = " " * (width - _width(cell))
            padded.append(padding + cell if column.numeric else cell + padding)
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def html_table(columns: Sequence[Column]) -> str:
    from html import escape

    def row(tag: str, cells: Sequence[str]) -> str:
        sides = ("right" if column.numeric else "left" for column in columns)
        return "<tr>{}</tr>".format(
            "".join(
                f'<{tag} style="text-align: {side}">{escape(printable(cell))}</{tag}>'
                for side, cell in zip(sides, cells, strict=True)
            )
        )

    head = row("th", [column.heading for column in columns])
    body = "\n".join(row("td", cells) for cells in zip(*(c.cells for c in columns), strict=True))
    # The classes stop a notebook from typesetting a name that holds dollar signs.
    return (
        '<table class="tex2jax_ignore mathjax_ignore">\n'
        f"<thead>{head}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    )
