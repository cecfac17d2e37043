"""The columns of LAMMPS's output: what each is for, and how a script can have them written."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._block import Role
from .._text import cells

_TIME_VARIABLE = r"(?i)v_(sim_?)?time(_?[fpn]s)?"
_JOB_KEYWORDS = r"(t|s)pcpu|cpu(use|remain)?|part|timeremain|ela(psed|plong)|dt|n(build|danger)"
_CONVERSION = r"%[-+ #0]*\d*(?:\.\d+)?l*[a-zA-Z]"
_NUMBER = r"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|nan|inf)"


def separator_of(row: str) -> str:
    """Find the commas that the `format` keyword can put between the numbers of a row."""
    is_list = "," in row and set(cells.shape(row.rstrip(", "), ",")) == {"n"}
    return "," if is_list else cells.WHITESPACE


def roles_of(names: Sequence[str], keywords: Sequence[str] = ()) -> dict[str, Role]:
    """Find the clocks and the speeds. The `keywords` tell them even after a renaming."""
    roles: dict[str, Role] = {name: "time" for name in names if re.fullmatch(_TIME_VARIABLE, name)}
    for name, keyword in zip(names, keywords, strict=False):
        if "*" in keyword or len(keywords) > len(names):  # the two lists no longer line up
            break
        if keyword in ("step", "time"):
            roles[name] = "step" if keyword == "step" else "time"
        elif re.fullmatch(_JOB_KEYWORDS, keyword):
            roles[name] = "bookkeeping"
    return roles


def format_of(row: str) -> str:
    """Work out the line format behind a row such as ``10 T=1.5``, for a log that hides it."""
    is_labelled = re.fullmatch(rf"\s*\d+(\s+([^\W\d]\w*[=:]\s*)?{_NUMBER})+\s*", row)
    return re.sub(rf"(?<![\w.]){_NUMBER}", "%g", row) if is_labelled else ""


def row_pattern(line_format: str) -> re.Pattern[str] | None:
    """Make the pattern that takes the numbers from a row, if its format puts text among them."""
    pieces = re.split(_CONVERSION, line_format.replace("%%", "\0"))
    if len(pieces) < 2 or not "".join(pieces).strip(" ,"):
        return None
    texts = (r"\s*".join(map(re.escape, piece.replace("\0", "%").split())) for piece in pieces)
    number = rf"\s*({_NUMBER})(?![\d.])\s*"
    return re.compile(r"\s*" + number.join(texts).replace(r"\s*\s*", r"\s*") + r"\s*")
