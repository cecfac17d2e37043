"""Where the table is among the first lines of a file, and how its cells are separated."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from steadyrun._core import text as core

from ..._messages import Message, excerpt
from .._errors import ReadError, check_width
from . import cells
from .cells import WHITESPACE
from .header import names_in

SAMPLE_LINES = 300
MAX_LINES_IN_A_CELL = 50
_SEPARATORS = (";", "\t", "|", ",", WHITESPACE)  # the first wins a tie


class Layout(NamedTuple):
    """A way to read some lines as a table. Lines are counted from 0."""

    separator: str
    kinds: str  # for each column: n for numbers, t for text, m if it has no value so far
    rows: list[int]  # the lines that fit
    shapes: dict[int, str]  # of all lines but comments and filler

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.kinds)


def survey(source: str, head: list[str], decimal: str | None) -> tuple[list[str], Layout | None]:
    """Look at as many lines as it takes to be well into the table. Returns them and its layout."""
    for size in (SAMPLE_LINES, 20 * SAMPLE_LINES, 400 * SAMPLE_LINES):
        lines = _with_quoted_lines_joined(head[:size])
        layout = _find_layout(source, lines, decimal)
        if size >= len(head) or (layout and 2 * len(layout.rows) > size + layout.rows[0]):
            break
    if layout is not None and decimal is None and _is_one_column(source, lines, layout):
        layout = _find_layout(source, lines, ",") or layout
    if layout is None or "t" in layout.kinds:
        layout = _with_units(lines, layout) or layout
    return lines, layout


def _with_units(lines: list[str], rival: Layout | None) -> Layout | None:
    """Find a table under a header in which every number has a unit, and so passes for text."""
    content = {i: line for i, line in enumerate(lines[:SAMPLE_LINES]) if _is_content(line)}
    with_digits = [line for line in content.values() if re.search(r"\d", line[:1000])]
    if not with_digits or (rival and not _is_poor(rival, lines, len(with_digits))):
        return None
    from .quantities import has_unit, quantity

    middle = with_digits[(len(with_digits) - 1) // 2]
    for separator in sorted(_SEPARATORS[:-1], key=lambda s: s not in middle or has_unit(middle)):
        sample = cells.split(middle, separator)
        if len(sample) > SAMPLE_LINES or not any(map(has_unit, sample)):
            continue
        shapes = {i: cells.shape(line, separator) for i, line in content.items()}
        rows = [
            i
            for i, line in content.items()
            if len(shapes[i]) == len(sample) and any(map(quantity, cells.split(line, separator)))
        ]
        if rows[0] > min(content) and 2 * len(rows) >= len(with_digits):
            columns = zip(*(shapes[i] for i in rows), strict=True)
            kinds = "".join("t" if "t" in column else "n" for column in columns)
            return Layout(separator, kinds, rows, shapes)
    return None


def _is_poor(layout: Layout, lines: list[str], candidates: int) -> bool:
    """Tell a layout that misses most rows, or that splits at blanks which its header lacks."""
    if layout.separator != WHITESPACE:
        return 2 * len(layout.rows) < candidates
    above = lines[layout.rows[0] - 1] if layout.rows[0] else ""
    return bool(re.search(r"[,;|]|\s[(\[]", above)) or not names_in(above, WHITESPACE, layout.width)


def _is_content(line: str) -> bool:
    return not cells.is_comment(line) and not cells.is_filler(line)


def used_width(lines: list[str], layout: Layout, names: list[str]) -> int:
    """Count the columns, less the unnamed and empty ones that trailing separators make."""
    if not layout.kinds.endswith("m"):
        return layout.width
    rows = [names, *(cells.split(lines[i], layout.separator) for i in layout.rows)]
    return max(i + 1 for row in rows for i, cell in enumerate(row) if cell)


def _is_one_column(source: str, lines: list[str], layout: Layout) -> bool:
    """Decide whether ``1,5`` under a single name is one number, not two."""
    above = [i for i in layout.shapes if i < layout.rows[0]]
    if layout.separator != "," or not above or layout.shapes[above[-1]] != "t":
        return False
    rows = [lines[i].strip() for i in layout.rows]
    if not all(re.fullmatch(r"-?\d+,\d+", row) for row in rows):
        return False
    if any(re.search(r",0\d|^-0,", row) for row in rows):  # no whole number is written so
        return True
    cause = Message(f"{excerpt(rows[0])} could be one number or two; ", cells.ASK_FOR_DECIMAL)
    raise ReadError(source, layout.rows[0] + 1, cause)


def _with_quoted_lines_joined(lines: list[str]) -> list[str]:
    """Move the later lines of a quoted cell up to its first line, and leave them empty."""
    lines = list(lines)
    for i, line in enumerate(lines):
        if '"' in line and any(core.split(line, separator) is None for separator in ",;\t"):
            for j in range(i + 1, min(i + MAX_LINES_IN_A_CELL, len(lines))):
                if lines[j].count('"') % 2:
                    lines[i : j + 1] = ["\n".join(lines[i : j + 1])] + [""] * (j - i)
                    break
    return lines


def _find_layout(source: str, lines: list[str], decimal: str | None) -> Layout | None:
    """Choose the separator under which the most lines read as rows of numbers."""
    content = {i: line for i, line in enumerate(lines) if _is_content(line)}
    separators = [s for s in _SEPARATORS[:-1] if any(s in line for line in content.values())]
    if decimal == "," and "," in separators and not any('"' in line for line in content.values()):
        separators.remove(",")
    found = (_layout(source, content, separator) for separator in [*separators, WHITESPACE])
    layouts = {layout.separator: layout for layout in found if layout is not None}
    if not layouts:
        return None
    best = max(layouts.values(), key=lambda layout: _fitness(layout, lines, layouts))
    return best._replace(rows=_from_first_header(best, lines))


def _layout(source: str, content: dict[int, str], separator: str) -> Layout | None:
    shapes = {}
    for i, line in content.items():
        if len(line) > 100_000:  # refuse before the costly look at each cell
            check_width(source, i + 1, len(core.shape(line, separator)))
        shapes[i] = cells.shape(line, separator)
    numeric = Counter(shape for shape in shapes.values() if "n" in shape)
    weights: Counter[int] = Counter()
    for shape, count in numeric.items():
        if len(shape) > 1 or separator == WHITESPACE:
            # Squared, so that sentences with a number in them count for little.
            weights[len(shape)] += round(1000 * count * _numeric_share(shape) ** 2) + count
    if not weights:
        return None
    width = max(weights, key=weights.__getitem__)
    numeric = Counter({shape: count for shape, count in numeric.items() if len(shape) == width})
    if width == 1 or separator == WHITESPACE:
        bare = sum(count for shape, count in numeric.items() if "t" not in shape)
        if 4 * bare >= numeric.total():  # the rest are then messages that happen to be as wide
            numeric = Counter({s: count for s, count in numeric.items() if "t" not in s})
    kinds = "".join(_kind(column, numeric) for column in zip(*numeric, strict=True))
    fits = {shape for shape in numeric if ("n", "t") not in zip(kinds, shape, strict=True)}
    rows = [i for i, shape in shapes.items() if shape in fits]
    return Layout(separator, kinds, rows, shapes) if rows and "n" in kinds else None


def _numeric_share(shape: str) -> float:
    return shape.count("n") / (len(shape) - shape.count("m"))


def _kind(letters: tuple[str, ...], shapes: Counter[str]) -> str:
    if len(set(letters)) == 1:
        return letters[0]
    counts: Counter[str] = Counter()
    for letter, count in zip(letters, shapes.values(), strict=True):
        counts[letter] += count
    return "t" if counts["t"] > counts["n"] else "n"


def _fitness(layout: Layout, lines: list[str], layouts: dict[str, Layout]) -> float:
    score = len(layout.rows) * _numeric_share(layout.kinds)
    if layout.separator == WHITESPACE:
        # Whole numbers around one comma are two columns, unless a header says otherwise.
        is_pairs = layout.width == 1 and "," in layouts and min(layout.shapes) == layout.rows[0]
        return 0.0 if is_pairs and 2 * len(layouts[","].rows) > len(layout.rows) else score
    spaced = layouts.get(WHITESPACE)
    is_spaced = spaced is not None and set(spaced.kinds) == {"n"} and spaced.width > 1
    named = any(
        len(shape) >= layout.width - 1 and shape.count("t") > 1
        for i, shape in layout.shapes.items()
        if i < layout.rows[0]
    )
    if layout.separator == "\t" and is_spaced and spaced is not None:
        # Tabs may only pad the cells. They separate them if some cells are empty, or names say so.
        has_gaps = len({layout.shapes[i] for i in layout.rows}) > 1
        above = lines[layout.rows[0] - 1] if layout.rows[0] else ""
        fits = above.count("\t") + 1 == layout.width and "\t\t" not in "\t" + above
        return score if has_gaps or fits or "m" not in layout.kinds else 0.0
    is_rivalled = any(
        other.width > 1 and "t" not in other.kinds
        for other in layouts.values()
        if other is not layout
    )
    return 10 * score if named and not (is_rivalled and "t" in layout.kinds) else score


def _from_first_header(layout: Layout, lines: list[str]) -> list[int]:
    """Drop the few lines of a preamble that fit the table by chance, such as ``seed,42``."""
    rows, fitting = layout.rows, set(layout.rows)
    before = dict(zip(list(layout.shapes)[1:], layout.shapes, strict=False))
    for k, row in enumerate(rows[: 1 + min(len(rows) // 4, 20)]):
        above = before.get(row)
        if above is None or above in fitting or "n" in layout.shapes[above]:
            continue
        if names_in(lines[above], layout.separator, layout.width, lines[row]):
            is_message = k > 0 and re.match(r"(?i)\W*(warn|error|info|note)", lines[above])
            has_own_header = k > 0 and rows[0] > 0 and cells.is_comment(lines[rows[0] - 1])
            return rows if is_message or has_own_header else rows[k:]
    return rows
