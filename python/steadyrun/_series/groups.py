"""The rows of each group and of each run, by the columns that tell them apart."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TypeAlias

from .._messages import refusal
from . import splits
from .rows import Part, Rows

Key: TypeAlias = tuple[str, ...]  # a value of each column that parts the rows


def parted(rows: Rows, names: Sequence[str], within: Part = slice(None)) -> dict[Key, Part]:
    """Return the rows that agree in all of some columns."""
    parts: dict[Key, Part] = {(): within}
    for name in names:
        parts = {
            (*key, label): inner
            for key, part in parts.items()
            for label, inner in splits.split(rows.columns[name], part).items()
        }
    return parts


def labels(names: Sequence[str], keys: Collection[Key]) -> list[str | None]:
    """Name each group. Of several columns, such as a sweep's parameters, those that vary do."""
    if len(names) == 1:
        return [key[0] for key in keys]
    varying = [i for i in range(len(names)) if len({key[i] for key in keys}) > 1]
    return [", ".join(f"{names[i]}={key[i]}" for i in varying) or None for key in keys]


def check_filled(rows: Rows, name: str, noun: str, source: str, before: int = 0) -> None:
    """Raise ValueError if a row has no key. `before` rows came ahead of these."""
    if (blank := splits.is_blank(rows.columns[name])).any():
        raise refusal(
            f"{source}: '{name}' is empty in data row {before + blank.argmax() + 1}, so that row "
            f"belongs to no {noun}"
        )
