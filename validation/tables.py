"""Markdown tables on standard output."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print each row as it comes, since a lazy one can take minutes."""
    print(f"\n{title}\n")
    for row in chain([header, ["---"] + ["---:"] * (len(header) - 1)], rows):
        print("| " + " | ".join(row) + " |", flush=True)
