"""Files of molecular programs whose numbers would pass for a table, but are no series."""

from __future__ import annotations

import re
from typing import IO

from .._format import Format
from .._source import kind_by_magic

_ATOMS = "whose rows are atoms, not times"
_XYZ = r"( +-?\d+\.\d+(?:[eE][-+]?\d+)?){3}"
_VECTOR = r" *-?\d+\.\d+ +-?\d+\.\d+ +-?\d+\.\d+ *\n"
_WITHIN = 4000
# Text that spares most files the pattern, the pattern, and what the file then is.
_TEXT_FILES = (
    (" atom types", r"(?ms)^ *\d+ atoms\s.*^ *\d+ atom types\s.* xlo xhi", "a LAMMPS data file"),
    ("ATOM  ", r"(?m)^ATOM  [ \d]{5} .{18}([ \d-]{4}\.\d{3}){3}", "a PDB structure"),
    ("HETATM", r"(?m)^HETATM[ \d]{5} .{18}([ \d-]{4}\.\d{3}){3}", "a PDB structure"),
    ("!NTITLE", r"\A\s*PSF\b", "a PSF topology"),
    ("%FLAG", r"\A%VERSION .*\n%FLAG ", "an Amber topology"),
    ("@<TRIPOS>", r"(?m)^@<TRIPOS>MOLECULE", "a MOL2 structure"),
    ("\ntimestep ", r"\A.*\n( +\d+){3,5} *\ntimestep( +\d+){4} ", "a DL_POLY HISTORY trajectory"),
)
# These start with a line that holds one number, just above or below a title.
_COUNTED_FILES = (
    (r".*\n *\d+ *\n[ \d]{4}\d[A-Za-z].{9}[ \d]{4}\d( *-?\d+\.\d{3,}){3}", "a GROMACS structure"),
    (rf"\s*\d+ *\n.*\n *[A-Z][A-Za-z]?\d*{_XYZ}", "an XYZ structure or trajectory"),
    (rf".*\n *-?[\d.]+ *\n({_VECTOR}){{3}} *[A-Z]", "a VASP POSCAR or XDATCAR"),
)
_UNREAD_FILES = (
    (
        " vasp.",
        r"\A\s*vasp\.\d(?s:.*)POTCAR:",
        "VASP's OUTCAR, which is not read; give the OSZICAR",
    ),
    ("RASPA 3", r"(?m)^RASPA 3\.\d", "the output of RASPA 3, and only that of RASPA 2 is read"),
)
_BINARY_FILES = (
    (0, b"\0\0\x07\xcb", "a GROMACS .xtc trajectory"),
    (0, b"\0\0\x07\xc9", "a GROMACS .trr trajectory"),
    (0, b"\0\x02\x9f\x29", "a GROMACS checkpoint"),
    (8, b"VERSION ", "a GROMACS run input"),
    (4, b"CORD", "a DCD trajectory"),
    (0, b"LammpS RestartT", "a LAMMPS restart file"),
)


def _text_kind(head: str) -> str | None:
    start = head[:_WITHIN]
    for hint, pattern, kind in _UNREAD_FILES:
        if hint in start and re.search(pattern, start):
            return kind
    kinds = [kind for hint, mark, kind in _TEXT_FILES if hint in start and re.search(mark, start)]
    if any(line.strip(" -").replace(".", "").isdecimal() for line in start.split("\n", 2)[:2]):
        kinds += [kind for pattern, kind in _COUNTED_FILES if re.match(pattern, start)]
    return f"{kinds[0]}, {_ATOMS}" if kinds else None


def _binary_kind(head: bytes) -> str | None:
    return kind_by_magic(head, _BINARY_FILES) if b"\0" in head[:16] else None


class LammpsDump(Format):
    """A trajectory, in sections that start with ``ITEM:``."""

    name = "lammps-dump"

    @staticmethod
    def recognises(head: str) -> bool:
        return head[:100].lstrip().startswith(("ITEM: TIME", "ITEM: UNITS"))

    def start(self, head: list[str]) -> bool:
        raise self.error(
            f"this is a LAMMPS dump, {_ATOMS}; give the log, or the output of a fix ave/time"
        )


class MolecularText(Format):
    """Structures, topologies and trajectories, and outputs that have no reader."""

    name = "molecular-structure"
    priority = -80  # a log can quote one

    @staticmethod
    def recognises(head: str) -> bool:
        return _text_kind(head) is not None

    def start(self, head: list[str]) -> bool:
        kind = _text_kind("\n".join(head[:_WITHIN])) or f"taken for a structure, {_ATOMS}"
        raise self.error(f"this is {kind}")


class MolecularBinary(Format):
    """Trajectories and saved states."""

    name = "molecular-trajectory"

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return _binary_kind(head) is not None

    def read(self, file: IO[bytes]) -> None:
        kind = _binary_kind(file.read(32)) or "taken for a trajectory"
        raise self.error(f"this is {kind}, which holds atoms; give the run's log or its energies")
