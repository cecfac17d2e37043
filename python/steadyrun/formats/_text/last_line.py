"""Whether a last line that has no line end is whole, or was cut off by a running job."""

from __future__ import annotations

import re
from typing import Literal

from .cells import shape, split

_ENOUGH_ROWS = 8  # to take a pattern in the rows above for the writer's number format


def judge(line: str, above: list[str], separator: str) -> Literal["whole", "doubtful", "cut"]:
    """Compare the last cell with those above it: a cut one has lost digits or its exponent."""
    cells = split(line, separator)
    if not cells or line[-1] in ' \t"]':
        return "whole" if not cells or cells[-1] or line[-1] == '"' else "doubtful"
    last = cells[-1]
    letters = shape(line, separator)[:-1]
    shapes = ((row, shape(row, separator)) for row in above)
    alike = [(row, own[-1:]) for row, own in shapes if own[:-1] == letters and row.strip()]
    others = [split(row, separator)[-1] for row, letter in alike if letter == "n"]
    if not others:
        return "whole" if any(letter for _, letter in alike) else "doubtful"
    if shape(last, separator) != "n":
        is_start_of_number = re.fullmatch(r"[-+]?(\d+([.,]\d*)?([eEdD][-+]?)?)?", last)
        has_gaps = not last and any(letter == "m" for _, letter in alike)
        return "cut" if is_start_of_number and not has_gaps else "whole"
    if not last[-1].isdigit() and last[-1] not in ".,":  # nan, inf or a percentage
        return "whole"
    measure = fraction_length if all(map(fraction_length, others)) else _digit_count
    lengths = [measure(cell) for cell in others]
    is_fixed = len(lengths) >= _ENOUGH_ROWS and len(set(lengths)) == 1
    # Without a fixed format, a sound number is often a digit shorter than its neighbours.
    slack = 0 if is_fixed and measure is fraction_length else 1 + (len(lengths) < _ENOUGH_ROWS)
    if measure(last) < min(lengths) - slack:
        return "cut"
    return "whole" if measure(last) >= max(lengths) else "doubtful"


def fraction_length(cell: str) -> int:
    return len(cell.lstrip("+-0123456789"))


def _digit_count(cell: str) -> int:
    return len(cell.lstrip("+-"))
