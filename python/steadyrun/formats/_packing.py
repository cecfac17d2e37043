"""gzip, bzip2, xz and zstd, unpacked a chunk at a time."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from typing import Any

from ._errors import ReadError
from ._extras import library

CHUNK_BYTES = 1 << 20
GZIP_MAGIC = b"\x1f\x8b"
# A decompressor does not say how much of its input it has used, so it gets little at a time.
_PIECE_BYTES = 1 << 16


def packing_of(start: bytes) -> str | None:
    """Name the program that packed a file."""
    if start.startswith(GZIP_MAGIC):
        return "gzip"
    if start.startswith(b"\xfd7zXZ\0"):
        return "xz"
    if start.startswith((b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")):  # or a skippable frame
        return "zstd"
    if start.startswith(b"BZh") and re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", start):
        return "bzip2"
    return None


class _Gzip:
    """zlib's decompressor, with the interface that the other three share."""

    def __init__(self) -> None:
        import zlib

        self._member = zlib.decompressobj(16 + zlib.MAX_WBITS)
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        member = self._member
        chunk = member.decompress(member.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = member.eof, member.unused_data
        self.needs_input = len(chunk) < max_length
        return chunk


def _decompressor(packing: str, source: str) -> tuple[Callable[[], Any], type[Exception]]:
    """Return what makes a decompressor, and the error that it gives for bad data."""
    if packing == "gzip":
        import zlib

        return _Gzip, zlib.error
    if packing == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    if packing == "xz":
        import lzma

        return lzma.LZMADecompressor, lzma.LZMAError
    module = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    zstd = library(module, "zstd", source)
    return zstd.ZstdDecompressor, zstd.ZstdError


class Unpacker:
    """Unpacks one stream, or several that were appended to each other."""

    def __init__(self, packing: str, source: str) -> None:
        self.packing = packing
        self.packed_bytes = 0  # used so far
        self._source = source
        self._new, self._fault = _decompressor(packing, source)
        self._member = self._new()

    @property
    def is_cut(self) -> bool:
        """Whether the data so far ends inside a stream."""
        return not self._member.eof

    def unpack(self, packed: bytes) -> Iterator[bytes]:
        """Yield what the next bytes unpack to, in chunks of limited size."""
        for at in range(0, len(packed), _PIECE_BYTES):
            rest = packed[at : at + _PIECE_BYTES]
            self.packed_bytes += len(rest)
            while rest or not (self._member.eof or self._member.needs_input):
                if self._member.eof:  # another member may follow, or padding
                    if not (rest := rest.lstrip(b"\0")):
                        break
                    self._member = self._new()
                try:
                    chunk = self._member.decompress(rest, CHUNK_BYTES)
                except self._fault as error:
                    cause = (
                        f"the {self.packing} data is damaged, or needs options to unpack ({error})"
                    )
                    raise ReadError(self._source, None, cause) from None
                rest = self._member.unused_data if self._member.eof else b""
                yield chunk
