"""GROMACS's binary energy file."""

from __future__ import annotations

from typing import IO

from .._extras import library
from .._format import Format
from .gromacs_log import GromacsLog

_MAGIC = (-55555).to_bytes(4, "big", signed=True)


class GromacsEnergies(Format):
    """One row for each frame that holds energies, in single or double precision."""

    name = "gromacs-edr"
    bookkeeping = GromacsLog.bookkeeping

    @staticmethod
    def recognises_bytes(head: bytes) -> bool:
        return head.startswith(_MAGIC)

    def read(self, file: IO[bytes]) -> None:
        library("pyedr", "edr", self.source)
        from ._edr_frames import DamageError, Frames

        try:
            frames = Frames(file)
            block = self.open(["Time", *frames.names])
            block.roles["Time"], block.time_unit = "time", "ps"
            for row in frames.rows():
                block._columns.append(row)
        except DamageError as error:
            place = f"after {self.blocks[0].rows} frames" if self.blocks else "in its header"
            raise self.error(f"the .edr file is damaged {place}: {error}") from None
        if frames.is_cut:
            self.note("cut_off", "Left out the last frame, which is cut off.")
