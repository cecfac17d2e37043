"""The bytes of a file, a stream or standard input, unpacked and in chunks."""

from __future__ import annotations

import io
import itertools
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from . import _errors
from ._errors import ReadError
from ._packing import CHUNK_BYTES as CHUNK_BYTES
from ._packing import GZIP_MAGIC as GZIP_MAGIC
from ._packing import Unpacker, packing_of

PathOrStream = str | os.PathLike[str] | IO[bytes] | IO[str]
Progress = Callable[[int, int | None], None]

CHECKPOINT_MAGIC = b"\x89STEADY\n"

_OTHER_FILES = (
    (0, b"PK\x03\x04", "a zip archive, but no .npz or .xlsx file; unpack it"),
    (257, b"ustar\0", "a tar archive; unpack it"),
    (257, b"ustar  \0", "a tar archive; unpack it"),
    (0, b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook; save it as .xlsx or CSV"),
    (0, b"FEA1", "in version 1 of Feather; save it in version 2"),
    (0, b"CDF\x01", "classic NetCDF; convert it with nccopy -k nc4"),
    (0, b"CDF\x02", "classic NetCDF; convert it with nccopy -k nc4"),
    (0, b"SQLite format 3\0", "an SQLite database; export one table as CSV"),
    (0, b"%PDF-", "a PDF document"),
    (
        0,
        CHECKPOINT_MAGIC,
        "a checkpoint, which holds no rows; Monitor.load opens one, and so does 'steadyrun FILE' "
        "if FILE is its own name",
    ),
)


def kind_by_magic(start: bytes, kinds: Iterable[tuple[int, bytes, str]]) -> str | None:
    """Return the first kind of file whose magic bytes are at their offset in `start`."""
    return next((kind for offset, magic, kind in kinds if start.startswith(magic, offset)), None)


def refuse_other_files(source: str, start: bytes) -> None:
    """Name the kinds of binary file that users may take for a table, once no format claims it."""
    if packing := packing_of(start):
        raise ReadError(source, None, f"the file is still packed with {packing}; unpack it first")
    if kind := kind_by_magic(start, _OTHER_FILES):
        raise ReadError(source, None, f"the file is {kind}")


class Source:
    """An open input. Text is read once and never sought, so a pipe is as good as a file."""

    def __init__(
        self, stream: IO[Any], name: str, progress: Progress | None, path: str | None = None
    ) -> None:
        self.name = name
        self.path = path
        self.is_decoded = False  # the stream gave str, so the chunks are UTF-8
        self.packing: str | None = None
        self.is_cut = False  # the packed stream ends early
        self._stream = stream
        self._progress = progress
        self._done = 0

    def chunks(self) -> Iterator[bytes]:
        """Yield the content. The first chunk is long enough to tell the kind of file."""
        chunks = _long_first(self._stored())
        first = next(chunks)
        chunks = itertools.chain([first], chunks)
        self.packing = packing_of(first)
        if self.packing is None:
            return chunks
        return _long_first(self._unpacked(Unpacker(self.packing, self.name), chunks))

    def seekable(self, chunks: Iterator[bytes]) -> IO[bytes]:
        """Return the content as a file: the one on disk if that will do, or else a copy."""
        size = self._size()
        if self.path is not None and size is not None and self.packing is None:
            self._stream.seek(0)
            return io.BufferedReader(_Watched(self._stream, size, self._done, self._progress))
        copy = io.BytesIO()
        copy.writelines(chunks)
        if self.is_cut:
            raise ReadError(self.name, None, f"the {self.packing} data is cut off")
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

    def _unpacked(self, unpacker: Unpacker, chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        held: list[bytes] = []
        for chunk in itertools.chain.from_iterable(map(unpacker.unpack, chunks)):
            size += len(chunk)
            held.append(chunk)
            _errors.check_unpacked(self.name, size, unpacker.packed_bytes, "unpack it")
            # What unpacks suspiciously well is held back, so that a refusal costs no parsing.
            if size <= _errors.MAX_PACKING_RATIO * unpacker.packed_bytes:
                yield from held
                held.clear()
        yield from held
        self.is_cut = unpacker.is_cut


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
