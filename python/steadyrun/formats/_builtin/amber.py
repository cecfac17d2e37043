"""The energies that Amber's ``sander`` and ``pmemd`` write to ``mdout`` and ``mden``."""

from __future__ import annotations

import re

from ..._messages import excerpt
from .._block import Block
from .._text import cells
from ._records import Record, Records, declare_clocks, is_rule

_SUMMARIES = ("A V E R A G E S", "F L U C T U A T I O N S", "AVERAGES OVER")
# Settings in which the pieces of one long run differ.
_PER_JOB = frozenset(("ig", "t", "nstlim", "irest", "ntx", "tempi", "ntwr", "ntwx", "ntwv"))


def _terms(text: str) -> list[tuple[str, str]] | None:
    """Split ``BOND = 1.5  1-4 NB = 2.5``. Returns None for a line of any other build."""
    name, *parts = text.split("=")
    terms = []
    for part in parts:
        value, _, following = part.strip().partition(" ")
        name = name.strip()
        if not value or not (name[:1].isalpha() or name.startswith("1-4 ")):
            return None
        terms.append((name, value))
        name = following
    return None if name else terms


class AmberOutput(Records):
    """A record runs from ``NSTEP =`` to a line of dashes. Each region of a TI run is a block."""

    name = "amber-mdout"
    bookkeeping = r"REPNUM|EXCHANGE#|Dipole convergence.*|iters"

    def __init__(self) -> None:
        super().__init__()
        self._regions: dict[str, Block] = {}  # of the job in hand
        self._region = "1"
        self._last_steps: dict[str, list[tuple[str, str]]] = {}
        self._is_summary_due = self._is_in_settings = self._has_minimisation = False
        self._settings: dict[str, str] = {}

    @staticmethod
    def recognises(head: str) -> bool:
        if "TIME(PS) =" in head and re.search(r"(?m)^ ?NSTEP *=.*TIME\(PS\)", head):
            return True
        start = head[:2000]
        return "Amber " in start and bool(re.search(r"---\s+Amber +\d+ +(SANDER|PMEMD)", start))

    def default_block(self, blocks: list[Block]) -> int:
        """Choose the first region of the last job."""
        return max((i for i, b in enumerate(blocks) if _region_of(b) == "1"), default=0)

    def continues(self, before: Block, after: Block) -> bool:
        """Join jobs whose outputs were put end to end, if they show the same settings."""
        return (
            before.settings == after.settings
            and isinstance(after.settings, tuple)
            and after.settings[1].get("nmropt") == "0"  # else further files can change them
            and "TIME(PS)" in after.names
            and after.first("TIME(PS)") > before.last("TIME(PS)")
        )

    def line(self, text: str) -> None:
        text = text.strip()
        if text.startswith("NSTEP"):
            self._first_line(text)
        elif not text:
            return
        elif self.record is None:
            self._between_records(text)
        elif is_rule(text):
            self.finish_record()
        elif terms := _terms(text):
            self.extend_record(terms)
        elif "=" in text:
            self.skip(text, "within a step that are no list of terms")

    def end(self) -> None:
        super().end()
        if self._has_minimisation and not self.blocks:
            self.line_number = 0
            raise self.error("this is an Amber minimisation, which holds no series in time")

    def open_for(self, record: Record) -> Block:
        block = self._regions[self._region] = self.open(list(record))
        block.settings = (self._region, self._settings)
        if self._region != "1":
            self.note("other_blocks", "Each TI region is a block, and the first is the default.")
        return declare_clocks(block, "NSTEP", "TIME(PS)", "ps")

    def _first_line(self, text: str) -> None:
        self.drop_record()
        is_summary, self._is_summary_due = self._is_summary_due, False
        if "=" not in text:
            self._has_minimisation |= "ENERGY" in text
        elif is_summary:
            return
        elif not (terms := _terms(text)):
            self.skip(text, "that start a step, but are cut off or damaged")
        elif terms[:2] == self._last_steps.get(self._region):
            self.skip(text, "that start a step a second time")
        else:
            self._last_steps[self._region] = terms[:2]
            self.block = self._regions.get(self._region)
            self.begin_record(terms)

    def _between_records(self, text: str) -> None:
        if any(mark in text for mark in _SUMMARIES):
            self._is_summary_due = True
        elif region := text.startswith("| TI region") and re.fullmatch(r"\D+(\d)", text):
            self._region = region[1]
        elif section := text[1:2] == "." and re.match(r"[1-5]\. +([A-Z]+)", text):
            self._is_in_settings = section[1] == "CONTROL"
            if self._is_in_settings:
                self._settings = {}
            elif section[1] == "RESULTS":
                self._regions, self._last_steps, self._region = {}, {}, "1"
                self._is_summary_due = False
        elif self._is_in_settings and not text.startswith("|"):
            pairs = re.findall(r"\b([a-z]\w*) *= *([^\s,]+)", text)
            self._settings |= {name: value for name, value in pairs if name not in _PER_JOB}


def _region_of(block: Block) -> object:
    return block.settings[0] if isinstance(block.settings, tuple) else None


class AmberEnergies(Records):
    """The header and each row are wrapped over lines that start with ``L0``, ``L1`` and so on."""

    name = "amber-mden"

    def __init__(self) -> None:
        super().__init__()
        self._names: dict[str, list[str]] = {}

    @staticmethod
    def recognises(head: str) -> bool:
        return "Nsteps" in head[:100] and re.match(r"\s*L0 +Nsteps\s", head) is not None

    def line(self, text: str) -> None:
        if cells.is_filler(text) or cells.is_comment(text):
            return
        tag, *words = text.split()
        if not (re.fullmatch(r"L\d+", tag) and words):
            self.skip(text, "that are no part of a step")
        elif words[0] == "Nsteps":
            self.drop_record()
            self._names, self.block = {tag: words}, None
        elif self.block is None and tag not in self._names and words[0][0].isalpha():
            self._names[tag] = words
        else:
            self._values(tag, words)

    def _values(self, tag: str, words: list[str]) -> None:
        names = self._names.get(tag)
        if names is None or len(words) > len(names):
            raise self.error(f"the header has no names for these values of {excerpt(tag)}")
        if self.block is None:
            block = self.reopen([name for line in self._names.values() for name in line])
            declare_clocks(block, "Nsteps", "time(ps)", "ps")
        if tag == "L0":
            self.begin_record()
        self.extend_record(zip(names, words, strict=False))
