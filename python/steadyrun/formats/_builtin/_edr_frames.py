"""Drives pyedr over an open file. On its own it takes only a path, and holds the whole file."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from typing import IO

from pyedr import pyedr  # type: ignore[import-untyped, import-not-found, unused-ignore]

_CHUNK_BYTES = 1 << 16
_MOST_ITEMS = 10_000  # pyedr makes an object for each block or term that a file announces


class DamageError(Exception):
    """The bytes are not those of an energy file."""


def _checked(count: int) -> int:
    if count > _MOST_ITEMS:
        raise DamageError(f"a frame announces {count:,} blocks")
    return count


class _Block(pyedr.Block):  # type: ignore[misc]
    def add_subblocks(self, count: int) -> None:
        self.nsub = _checked(count)
        self.sub = [pyedr.SubBlock() for _ in range(count)]


class _Frame(pyedr.Frame):  # type: ignore[misc]
    def add_blocks(self, count: int) -> None:
        self.block = [_Block() for _ in range(_checked(count))]


class Frames(pyedr.EDRFile):  # type: ignore[misc]
    """The names in an energy file, and its frames one by one."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        start = file.read(4)
        # The oldest version has no mark, and starts with its number of terms.
        if int.from_bytes(start, "big", signed=True) > _MOST_ITEMS:
            raise DamageError("it does not start as an energy file does")
        self.data = pyedr.GMX_Unpacker(start)
        self.is_cut = False
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that an older version wrote the file
            if not self._unpack(self.do_enxnms):
                raise DamageError("it ends among the names")
        self.names = [term.name for term in self.nms]

    def rows(self) -> Iterator[list[float | str | None]]:
        """Yield the time and the energies of each frame that has any."""
        while self._unpack(self._next_frame):
            if self.frame.ener:
                yield [self.frame.t, *(term.e for term in self.frame.ener)]

    def do_eheader(self) -> None:
        try:
            super().do_eheader()
        except ValueError as error:  # which pyedr would report on standard output
            raise DamageError(str(error)) from None
        if self.frame.nre not in (0, self.nre):
            raise DamageError(f"a frame has {self.frame.nre:,} terms for {self.nre:,} names")

    def _next_frame(self) -> None:
        self.frame = _Frame()
        self.do_enx()

    def _unpack(self, step: Callable[[], None]) -> bool:
        """Take a step, with more of the file until it has enough. False if the file ends first."""
        while True:
            start = self.data.get_position()
            try:
                step()
            except EOFError:
                rest = self.data.get_buffer()[start:]
                more = self._file.read(max(_CHUNK_BYTES, len(rest)))
                if not more:
                    self.is_cut = bool(rest)
                    return False
                self.data.reset(rest + more)
            except (ValueError, AssertionError, ArithmeticError) as error:
                raise DamageError(str(error) or "a count is out of range") from None
            else:
                return True
