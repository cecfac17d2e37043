"""The bytes of a file, a stream or standard input, unpacked and in chunks."""

from __future__ import annotations

import io
import itertools
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from . import _errors
from ._errors import ReadError

PathOrStream = str | os.PathLike[str] | IO[bytes] | IO[str]
Progress = Callable[[int, int | None], None]

CHUNK_BYTES = 1 << 20
GZIP_MAGIC = b"\x1f\x8b"

_OTHER_FILES = (
    (b"PK\x03\x04", "a zip archive (such as .xlsx or .npz); save one table as CSV or .npy"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"),
    (b"\x89HDF", "an HDF5 file; load the array with h5py and pass it to steadyrun.analyze"),
    (b"PAR1\x15", "a Parquet file; load it with pandas and pass it to steadyrun.analyze_many"),
    (b"\xfd7zXZ", "packed with xz; pipe it in with xzcat"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd; pipe it in with zstdcat"),
    (b"BZh91AY", "packed with bzip2; pipe it in with bzcat"),
    (GZIP_MAGIC, "still packed with gzip; unpack it first"),
    (b"\xff\xff\x27\x01", "a GROMACS energy file; write an .xvg file from it with gmx energy"),
)


def refuse_other_files(source: str, start: bytes) -> None:
    """Name the kinds of binary file that users may take for a table, once no format claims it."""
    for magic, kind in _OTHER_FILES:
        if start.startswith(magic):
            raise ReadError(source, None, f"the file is {kind}")


class Source:
    """An open input. Text is read once and never sought, so a pipe is as good as a file."""

    def __init__(
        self, stream: IO[Any], name: str, progress: Progress | None, path: str | None = None
    ) -> None:
        self.name = name
        self.path = path
        self.is_decoded = False  # the stream gave str, so the chunks are UTF-8
        self.is_cut = False  # the gzip stream ends early
        self._stream = stream
        self._progress = progress
        self._done = 0
        self._is_packed = False

    def chunks(self) -> Iterator[bytes]:
        """Yield the content. The first chunk is long enough to tell the kind of file."""
        chunks = _long_first(self._stored())
        first = next(chunks)
        chunks = itertools.chain([first], chunks)
        self._is_packed = first.startswith(GZIP_MAGIC)
        return _long_first(self._unpacked(chunks)) if self._is_packed else chunks

    def seekable(self, chunks: Iterator[bytes]) -> IO[bytes]:
        """Return the content as a file: the one on disk if that will do, or else a copy."""
        size = self._size()
        if self.path is not None and size is not None and not self._is_packed:
            self._stream.seek(0)
            return io.BufferedReader(_Watched(self._stream, size, self._done, self._progress))
        copy = io.BytesIO()
        copy.writelines(chunks)
        copy.seek(0)
        return copy

    def _size(self) -> int | None:
        try:
            status = os.fstat(self._stream.fileno())
        except (AttributeError, OSError):
            return None
        return status.st_size if stat.S_ISREG(status.st_mode) else None

    def _stored(self) -> Iterator[bytes]:
        size = self._size()
        while chunk := self._stream.read(CHUNK_BYTES):
            if isinstance(chunk, str):
                self.is_decoded = True
                chunk = chunk.encode(errors="replace")
            self._done += len(chunk)
            if self._progress is not None:
                self._progress(self._done, None if size is None else max(size, self._done))
            yield chunk

    def _unpacked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        held: list[bytes] = []
        for chunk, packed in self._inflated(chunks):
            size += len(chunk)
            held.append(chunk)
            if size > _errors.MAX_UNPACKED_BYTES:
                raise self._too_large(f"{_errors.MAX_UNPACKED_BYTES >> 30} GiB")
            # What unpacks suspiciously well is held back, so that a refusal costs no parsing.
            if size <= _errors.MAX_PACKING_RATIO * packed:
                yield from held
                held.clear()
            elif size > _errors.RATIO_APPLIES_FROM_BYTES:
                raise self._too_large(f"{_errors.MAX_PACKING_RATIO} times its packed size")
        yield from held

    def _inflated(self, chunks: Iterator[bytes]) -> Iterator[tuple[bytes, int]]:
        """Yield each unpacked chunk, with the count of packed bytes used so far."""
        import zlib

        gzip_framing = 16 + zlib.MAX_WBITS
        member = zlib.decompressobj(gzip_framing)
        for packed in chunks:
            rest, full = packed, False
            while rest or (full and not member.eof):
                if member.eof:  # another member may follow, or padding
                    if not (rest := rest.lstrip(b"\0")):
                        break
                    member = zlib.decompressobj(gzip_framing)
                try:
                    chunk = member.decompress(rest, CHUNK_BYTES)
                except zlib.error as error:
                    cause = f"the gzip data is damaged ({error})"
                    raise ReadError(self.name, None, cause) from None
                rest = member.unused_data if member.eof else member.unconsumed_tail
                full = len(chunk) == CHUNK_BYTES
                yield chunk, self._done - len(rest)
        self.is_cut = not member.eof

    def _too_large(self, limit: str) -> ReadError:
        cause = f"the file unpacks to more than the limit of {limit}; if it is sound, unpack it"
        return ReadError(self.name, None, cause)


class _Watched(io.RawIOBase):
    """A file that reports how far into it a format has read."""

    def __init__(self, file: Any, size: int, done: int, progress: Progress | None) -> None:
        self._file, self._size, self._done, self._progress = file, size, done, progress

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return int(self._file.seek(offset, whence))

    def readinto(self, buffer: Any) -> int:
        count: int = self._file.readinto(memoryview(buffer)[:CHUNK_BYTES])
        reached = self._file.tell()
        is_due = reached >= self._done + CHUNK_BYTES or self._done < reached == self._size
        if count and is_due and self._progress is not None:
            self._done = reached
            self._progress(reached, max(reached, self._size))
        return count


def _long_first(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = b""
    while len(first) < 4096 and (chunk := next(chunks, None)) is not None:
        first += chunk
    yield first
    yield from chunks


@contextmanager
def open_source(path: PathOrStream, progress: Progress | None) -> Iterator[Source]:
    """Open a path, or borrow a stream. The path ``-`` is standard input."""
    if path == "-":
        if sys.stdin is None:
            raise ReadError("<stdin>", None, "standard input is closed")
        yield Source(getattr(sys.stdin, "buffer", sys.stdin), "<stdin>", progress)
    elif isinstance(path, (str, os.PathLike)):
        with open(path, "rb") as stream:
            yield Source(stream, os.fsdecode(path), progress, os.fsdecode(path))
    elif hasattr(path, "read"):
        yield Source(path, str(getattr(path, "name", "<stream>")), progress)
    else:
        raise TypeError(f"path must be a file name or an open file, not {path!r:.80}")
