"""Tells the header of another table of the same width from a message among the rows."""

from __future__ import annotations

import itertools
import re
from collections import Counter

from . import cells
from .doubts import rises
from .heading import Heading
from .layout import SAMPLE_LINES, Layout

_CLOCK_COLUMNS = 3
_PROSE = (
    r"(?i)[.!:]$|^(the|is|was|to|of|from|here|now|new|next|end|done|not?|warning|error|written"
    r"|(re)?start|checkpoint|production|equilibration|run|[a-z]{2,}[a-df-z]ed|[a-z]{3,}ing)$"
)


class FirstHeader:
    """What the first lines show of a table's header, against which later lines are judged."""

    def __init__(self, lines: list[str], layout: Layout, heading: Heading) -> None:
        self._is_commented = bool(heading.lines) and cells.is_comment(lines[heading.lines[0]])
        rows = set(layout.rows)
        below = range(heading.first_row, min(len(lines), heading.first_row + 10 * SAMPLE_LINES))
        counts = Counter(lines[i].strip() for i in below if i not in rows)
        header_recurs = any(lines[i].strip() in counts for i in heading.lines)
        self._messages = {text for text, n in counts.items() if n > 1 and not header_recurs}
        unbroken = itertools.takewhile(lambda i: i in rows or not lines[i].strip(), below[:20])
        first = [cells.split(lines[i], layout.separator) for i in unbroken if i in rows]
        columns = itertools.islice(zip(*first, strict=False), _CLOCK_COLUMNS)
        self._has_clock = any(map(rises, columns))

    def is_rival(
        self, line: str, names: list[str], header: tuple[str, ...], *, starts_over: bool
    ) -> bool:
        """Tell a line of `names`, written as the header is, across which no series carries on."""
        if not header or cells.is_comment(line) != self._is_commented:
            return False
        if line.strip() in self._messages or any(re.search(_PROSE, name) for name in names):
            return False
        return not self._has_clock or starts_over or names[0] == header[0]
