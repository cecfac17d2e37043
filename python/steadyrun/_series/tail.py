"""The new lines of a file that is still being written, passed to its format."""

from __future__ import annotations

import os
from typing import IO

from ..formats import Format, _parse
from ..formats._errors import ReadError
from ..formats._registry import blaming
from ..formats._source import CHUNK_BYTES, GZIP_MAGIC
from ..formats._text.feed import Feed
from ..formats._text.lines import LineBuffer

_CHUNKS_PER_POLL = 16
_FINGERPRINT_BYTES = 512
_RECOGNISED_BYTES = 4096
# A few lines can mislead, so the layout is judged afresh until this much text has come.
_SETTLED_BYTES = 1 << 16
_SETTLED_ROWS = 30


class Tail:
    """One pass through a file. Until `is_settled`, each read makes a new `reader` from the top."""

    def __init__(self, path: str, options: _parse.Options) -> None:
        self._path = path
        self._options = options
        self.offset = 0
        self._identity: tuple[int, int] | None = None
        self._first_bytes = self._last_bytes = b""
        self._buffer = LineBuffer(path, options.encoding)
        self._head: bytes | None = b""  # all the text, until the layout is settled
        self._feed: Feed | None = None

    @property
    def reader(self) -> Format | None:
        return self._feed.reader if self._feed else None

    @property
    def is_settled(self) -> bool:
        return self._head is None

    def change(self, file: IO[bytes]) -> str | None:
        """Tell how the file differs from the one read so far, other than by growing."""
        if not self.offset:
            return None
        status = os.fstat(file.fileno())
        if (status.st_dev, status.st_ino) != self._identity:
            return "replaced"
        if status.st_size < self.offset:
            return "truncated"
        # A job that starts again may have written past the old end since the last look.
        first = file.read(len(self._first_bytes))
        file.seek(self.offset - len(self._last_bytes))
        last = file.read(len(self._last_bytes))
        return None if (first, last) == (self._first_bytes, self._last_bytes) else "rewritten"

    def read(self, file: IO[bytes]) -> bool:
        """Read some of what is new, and return whether there is more."""
        status = os.fstat(file.fileno())
        self._identity = (status.st_dev, status.st_ino)
        for _ in range(_CHUNKS_PER_POLL):
            file.seek(self.offset)
            chunk = file.read(CHUNK_BYTES)
            # A network file system can show zero bytes where data has yet to arrive.
            if chunk.endswith(b"\0\0\0\0") and len(chunk) < CHUNK_BYTES:
                chunk = chunk.rstrip(b"\0")
            if not chunk:
                return False
            if self.offset < _RECOGNISED_BYTES:
                self._refuse_binary(file)
            self.offset += len(chunk)
            self._first_bytes += chunk[: _FINGERPRINT_BYTES - len(self._first_bytes)]
            self._last_bytes = (self._last_bytes + chunk[-_FINGERPRINT_BYTES:])[
                -_FINGERPRINT_BYTES:
            ]
            if self._head is not None:
                self._head += self._buffer.push(chunk, self._head.count(b"\n"))
                self._read_head(self._head)
            elif self._feed is not None:
                lines = self._buffer.push(chunk, self._feed.reader.line_number)
                with blaming(type(self._feed.reader), self._path):
                    self._feed.push(lines)
        return self.offset < status.st_size

    def _refuse_binary(self, file: IO[bytes]) -> None:
        file.seek(0)
        start = file.read(_RECOGNISED_BYTES)
        kind = _parse.binary_format(start, self._options)
        if kind or start.startswith(GZIP_MAGIC):
            cause = f"only plain text can be followed, not {kind.name if kind else 'gzip'}"
            raise ReadError(self._path, None, cause)

    def _read_head(self, head: bytes) -> None:
        self._feed = _parse.start_feed(self._path, self._path, head, self._options)
        if self._feed is None:
            if len(head) >= _parse.MAX_HEAD_BYTES:
                raise _parse.no_table(self._path, head)
            return
        rows = sum(block.rows for block in self._feed.reader.blocks)
        is_enough = len(head) >= _SETTLED_BYTES and rows >= _SETTLED_ROWS
        if is_enough or len(head) >= _parse.MAX_HEAD_BYTES:
            self._head = None
