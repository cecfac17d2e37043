"""Whether a line that does not fit a table is a row all the same, or only a message."""

from __future__ import annotations

import re

from .._block import Block
from . import cells


def is_marked_row(text: str, block: Block) -> bool:
    """Tell a row that starts with ``#N/A`` or a label like ``#3`` from a comment."""
    is_hash = text.lstrip().startswith("#")
    if is_hash and block._separator == cells.WHITESPACE and len(block.names) > 1:
        return False
    shape = cells.shape(text, block._separator)
    if len(shape) < len(block.names):
        return False
    is_label = block._kinds[0] == "t" and "n" in shape and len(shape) == len(block.names)
    return shape[0] == "m" or (is_label and not re.match(r"\s*#+\s", text))


def is_garbled(text: str, shape: str) -> bool:
    """Tell numbers that outgrew their fields and ran together."""
    is_numeric = re.fullmatch(r"\s*[-+]?\d[-+.*\deEdD\s]*", text) is not None
    return is_numeric and "t" in shape and len(shape) > 1


def is_damaged_row(text: str, shape: str, block: Block, is_log: bool) -> bool:
    """Tell a row with something wrong in it from a message, of which a log has many."""
    numbers, expected = shape.count("n"), block._kinds.count("n")
    if shape[0] == "t" and cells.is_summary(cells.split(text, block._separator)[0]):
        return False
    if not is_log:
        if len(block.names) == 1 and re.match(r"\W?\d", text.strip()):
            return True
        return numbers > 0 and (shape[0] != "t" or len(shape) >= len(block.names))
    if shape[0] == "t" != block._kinds[0] and re.match(r"\s*[^\W\d]\S*:\s", text):
        return False  # a label, such as "Histogram:"
    if len(shape) == len(block.names):
        return numbers >= max(expected - 1, 2) or (shape[0] == "n" and 2 * numbers >= expected)
    if block._kinds[0] == "t":
        return shape.count("t") <= block._kinds.count("t") and numbers > 0
    return shape[0] == "n" and 2 * numbers > len(shape)
