"""The names in a header line."""

from __future__ import annotations

import bisect
import itertools
import re
from collections.abc import Iterator

from .cells import WHITESPACE, is_comment, split


def uncommented(line: str) -> str:
    """Blank out a comment mark, so that the rest keeps its place above the columns."""
    if not is_comment(line):
        return line
    return re.sub(r"^\s*(#+!?|%+|!+|//+)", lambda mark: " " * len(mark[0]), line)


def names_in(line: str, separator: str, width: int, row: str = "") -> list[str] | None:
    """Split a header into `width` names, or return None if it does not come to that many.

    `row` is a row of the table, whose alignment can tell which words belong together.
    """
    text = uncommented(line)
    texts = [text]
    if is_comment(line) and separator != WHITESPACE:
        texts.append(line)  # "#" may name a column of row numbers
    if label := re.match(r"(?i)\s*((columns?|fields|names|header)\s*[:=]|\$LABELS)", text):
        texts.insert(0, text[label.end() :])
    if not is_comment(line) and separator not in (WHITESPACE, "\t") and separator not in line:
        return [line.strip()] if width == 1 else None  # a title
    for text in texts:
        for names in _readings(text, separator, width, row):
            while len(names) > width and not names[-1]:
                names.pop()
            if len(names) == width and any(names):
                return names
    return None


def _readings(text: str, separator: str, width: int, row: str) -> Iterator[list[str]]:
    if separator != WHITESPACE:
        names = split(text, separator)
        yield names
        if len(names) > 1:
            return
    if separator == WHITESPACE and width > 1:
        yield from (split(text, other) for other in ",;" if other in text and _is_list(text, other))
    words = re.findall(r'"[^"]*"|\S+', text)
    yield _unquoted(words)
    yield _unquoted(re.split(r"\s{2,}|\t", text.strip()))
    yield re.findall(r"\S+(?:\s+[(\[][^()\[\]]*[)\]])?", text)  # a unit stays with its name
    yield re.split(r"(?<=[)\]])\s+|(?<= N[ro]\.)\s+", text.strip())  # or it ends the name
    if separator == WHITESPACE and re.search(r"\S\s\s+\S", text):
        yield _aligned(text, row)


def _is_list(text: str, separator: str) -> bool:
    """Tell ``a, b, c`` from names that hold the separator, such as ``g(1,2) g(1,3)``."""
    return text.count(separator) == re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", text).count(separator)


def _unquoted(names: list[str]) -> list[str]:
    return [name[1:-1] if len(name) > 1 and name[0] == name[-1] == '"' else name for name in names]


def _aligned(text: str, row: str) -> list[str]:
    """Give each word to the nearest cell of the row below."""
    spans = [cell.span() for cell in re.finditer(r"\S+", row)]
    borders = [left[1] + right[0] for left, right in itertools.pairwise(spans)]
    names: dict[int, tuple[int, int]] = {}
    for word in re.finditer(r"\S+", text):
        column = bisect.bisect(borders, word.start() + word.end())
        names[column] = (names.get(column, word.span())[0], word.end())
    found = [text[start:end] for start, end in names.values()]
    return [] if any("  " in name for name in found) else found
