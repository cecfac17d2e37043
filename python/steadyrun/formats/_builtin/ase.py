"""The logs of ASE's dynamics: its own ``MDLogger``, and the statistics of janus-core."""

from __future__ import annotations

import re

from .._block import Block
from ._headed import HeadedTable

_LOGGER_HEADER = r"\s*(Time\[ps\] +)?Etot(/N)?\[eV\] +Epot(/N)?\[eV\] +Ekin(/N)?\[eV\] +T\[K\]"
_JANUS_HEADER = r"(?i)\s*#? *Step *\| *Real[ _]Time *\[s\] *\|"
_VOIGT = ("xx", "yy", "zz", "yz", "xz", "xy")


class AseLogger(HeadedTable):
    """One title stands above the six components of the stress."""

    name = "ase-mdlogger"
    one_run = False  # the logger appends, and each script starts its clock at 0
    clock_first = False

    @staticmethod
    def recognises(head: str) -> bool:
        return "[eV]" in head[:1000] and re.match(_LOGGER_HEADER, head) is not None

    def names_on(self, text: str) -> list[str] | None:
        if not re.match(_LOGGER_HEADER, text):
            return None
        stress = " ".join(f"stress_{part}[GPa]" for part in _VOIGT)
        return re.sub(r"(?<!-)-+ stress \[GPa\] -+", stress, text).split()

    def declare(self, block: Block) -> None:
        if "Time[ps]" in block.names:
            block.roles["Time[ps]"] = "time"


class JanusStats(HeadedTable):
    """Bars separate the names, and spaces the numbers."""

    name = "janus-stats"
    bookkeeping = r"(?i)Real[ _]Time.*"

    @staticmethod
    def recognises(head: str) -> bool:
        return "|" in head[:1000] and re.match(_JANUS_HEADER, head) is not None

    def names_on(self, text: str) -> list[str] | None:
        if not re.match(_JANUS_HEADER, text):
            return None
        return [name.strip() for name in text.strip("#| \t").split("|")]

    def declare(self, block: Block) -> None:
        if "Time [fs]" in block.names:
            block.roles["Time [fs]"] = "time"
