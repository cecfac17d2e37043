"""The rows of each group and of each run, by the columns that tell them apart."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .._messages import refusal
from . import splits
from .rows import Indices, Part, Rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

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


def places(groups: Sequence[Indices]) -> list[NDArray[np.floating[Any]]]:
    """Stand in for a clock: say how far into one run each row of its groups comes, in rows.

    Interleaved groups were written as the run went on. A group that starts only when all before it
    have ended is stacked below them, and is taken to span the same run again.
    """
    stacks: list[list[int]] = []
    end = -1
    for i in sorted(range(len(groups)), key=lambda i: groups[i][0]):
        if groups[i][0] > end:
            stacks.append([])
        stacks[-1].append(i)
        end = max(end, groups[i][-1])
    total = sum(map(len, groups))
    found: dict[int, NDArray[np.floating[Any]]] = {}
    for stack in stacks:
        rows = np.sort(np.concatenate([groups[i] for i in stack]))
        found |= {i: np.searchsorted(rows, groups[i]) * (total / len(rows)) for i in stack}
    return [found[i] for i in range(len(groups))]


def check_filled(rows: Rows, name: str, noun: str, source: str, before: int = 0) -> None:
    """Raise ValueError if a row has no key. `before` rows came ahead of these."""
    if (blank := splits.is_blank(rows.columns[name])).any():
        raise refusal(
            f"{source}: '{name}' is empty in data row {before + blank.argmax() + 1}, so that row "
            f"belongs to no {noun}"
        )
