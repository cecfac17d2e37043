"""Grace's ``.xvg`` as GROMACS writes it: ``@`` directives hold the names, ``&`` ends a set."""

from __future__ import annotations

import re

from ..._messages import excerpt
from .._block import Block
from .._format import Format
from .._text import cells

_NAMING = r'(?i)@\s*(?:([xy])axis\s+label|s(\d{1,6})\s+legend|legend\s+string\s+(\d{1,6}))\s+"(.*)"'
_GREEK = (
    "alpha beta chi delta epsilon phi gamma eta iota phi kappa lambda mu nu omicron pi theta rho "
    "sigma tau upsilon sigma omega xi psi zeta"
)
_NOT_TIME = r"(?i)(r|residue|atom|coordinate|degrees|eigenvector index|frequency)\b"


def _spelled(letter: re.Match[str]) -> str:
    name = _GREEK.split()[ord(letter[0].lower()) - ord("a")]
    return name.capitalize() if letter[0].isupper() else name


def plain_text(label: str) -> str:
    r"""Write Grace's escapes so that they can be typed: ``\xl\f{}`` is lambda, ``\S2\N`` ^2."""
    if "\\" not in label:
        return label
    symbols = r"\\(?:x|8|f\{(?:Symbol|12)\})([^\\]*)"
    label = label.replace(r"\xm\f{}s", "µs")
    label = re.sub(symbols, lambda text: re.sub("[A-Za-z]", _spelled, text[1]), label)
    return re.sub(r"\\([a-zA-Z]\{[^{}]*\}|[0-9sNuUoOqQ+-])", "", label.replace(r"\S", "^"))


class Xvg(Format):
    """The first column takes the x label. The others take the legends, or else the y label."""

    name = "xvg"
    priority = -10
    clock_first = True

    def __init__(self) -> None:
        super().__init__()
        self._labels: dict[str | int, str] = {}
        self._sets_before = 0
        self._is_new_set = False

    @staticmethod
    def recognises(head: str) -> bool:
        directive = r"\n@ *(title +\"|[xy]axis +label|TYPE xy|type xy|s\d+ +legend|target G)"
        return "@" in head and re.search(directive, "\n" + head) is not None

    def line(self, text: str) -> None:
        stripped = text.strip()
        if stripped.startswith("&"):
            if self.blocks and not self._is_new_set:
                self._sets_before += len(self.blocks[-1].names) - 1
            self.block, self._is_new_set = None, True
        elif naming := re.match(_NAMING, stripped):
            axis, series, old_series, label = naming.groups()
            self._labels[axis.lower() if axis else int(series or old_series)] = label
            self.block = None
        elif not (stripped.startswith("@") or cells.is_comment(text) or cells.is_filler(text)):
            self.add_row(self.block or self._open_for(text), text)

    def end(self) -> None:
        legends = sum(isinstance(key, int) for key in self._labels)
        series = sum(len(block.names) - 1 for block in self.blocks)
        if legends > series and not self._is_sum(series):
            self.note("header", f"The file has {legends} legends, but only {series} series.")

    def _open_for(self, row: str) -> Block:
        shape = cells.shape(row, cells.WHITESPACE)
        if not shape.startswith("n"):
            raise self.error(f"{cells.split(row, ' ')[0]!r:.60} does not start a row of numbers")
        names = [self._labels.get(self._sets_before + i, "") for i in range(len(shape) - 1)]
        if self._is_sum(len(names)):
            names = ["Sum"]
        elif len(names) == 1 and not names[0]:
            names = [self._labels.get("y", "")]
        header, kinds = [self._labels.get("x", ""), *names], shape.replace("m", "n")
        is_new_set, self._is_new_set = self._is_new_set, False
        block = self.open(header, kinds) if is_new_set else self.reopen(header, kinds)
        block.labels = {name: plain_text(name) for name in block.names if "\\" in name}
        if re.match(_NOT_TIME, header[0]):
            sentence = f"The rows run along {excerpt(header[0])}, so they are no series in time."
            self.note("doubtful_clock", sentence)
        return block

    def _is_sum(self, series: int) -> bool:
        """Tell ``gmx energy -sum``, which gives a legend to each term and writes only their sum."""
        legends = [label for key, label in self._labels.items() if isinstance(key, int)]
        return series == 1 and not self._sets_before and len(legends) > 1 and legends[-1] == "Sum"
