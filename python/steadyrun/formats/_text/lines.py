"""From bytes in any encoding, with any line ends, to whole lines that end in a line feed."""

from __future__ import annotations

import codecs
import re

from steadyrun._core import text as core

from .. import _errors
from .._errors import ReadError
from .._source import refuse_other_files

_LONG_LINE_BYTES = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _wide_encoding(start: bytes) -> str | None:
    """Tell UTF-16 and UTF-32 by the byte-order mark, or else by where the zero bytes fall."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:256:2], start[1:256:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 0 not in low:
            return encoding
    return None


def check_encoding(encoding: str | None) -> None:
    """Raise ValueError for a name that is no text encoding."""
    try:
        "0".encode("utf-8" if encoding is None else encoding)
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None


def decode(line: bytes) -> tuple[str, bool]:
    """Decode as UTF-8, or else as Windows-1252. The flag says that it was the latter."""
    try:
        return line.decode(), False
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace"), True


class LineBuffer:
    """Takes bytes as they come and gives back whole lines.

    UTF-8 and unnamed code pages pass through undecoded, since numbers are ASCII in all of them.
    """

    def __init__(self, source: str, encoding: str | None) -> None:
        self._source = source
        self._encoding = encoding
        self._decoder: codecs.IncrementalDecoder | None = None
        self._start: bytes | None = b""  # held until there is enough to tell the encoding
        self._rest = b""
        self._after_return = False

    def push(self, data: bytes, lines_before: int) -> bytes:
        """Add bytes, and return the lines that they complete.

        `lines_before` is the count of lines returned so far, which messages need.
        """
        if self._start is not None:
            data = self._start = self._start + data
            if len(data) < len(codecs.BOM_UTF32):
                return b""
            data = self._begin(data)
        data = self._with_line_feeds(self._recoded(data, lines_before))
        first_end = data.find(b"\n")
        if len(self._rest) + (len(data) if first_end < 0 else first_end) > _errors.MAX_LINE_BYTES:
            cause = f"the line is longer than the limit of {_errors.MAX_LINE_BYTES >> 20} MiB"
            raise ReadError(self._source, lines_before + 1, cause)
        if first_end < 0:
            self._rest += data
            return b""
        end = data.rfind(b"\n") + 1
        lines, self._rest = b"".join((self._rest, memoryview(data)[:end])), data[end:]
        return self._checked(lines, lines_before)

    @property
    def has_long_line(self) -> bool:
        """Whether the unfinished line is worth handing over in parts."""
        return len(self._rest) > _LONG_LINE_BYTES

    def take_line_start(self, lines_before: int) -> bytes:
        """Give up the unfinished line as far as a separator. Its last word is always kept."""
        words = self._rest.rstrip(b" \t,;\0")
        end = max(map(words.rfind, (b" ", b"\t", b",", b";"))) + 1
        start, self._rest = self._rest[:end], self._rest[end:]
        return self._checked(start, lines_before)

    def rest(self, lines_before: int) -> bytes:
        """Return what follows the last line end, at the end of the file."""
        rest = self._rest if self._start is None else self._start.removeprefix(codecs.BOM_UTF8)
        # A crash can leave zero bytes at the end, and DOS tools leave a Ctrl-Z.
        return self._checked(self._with_line_feeds(rest).rstrip(b"\0\x1a"), lines_before)

    def _begin(self, data: bytes) -> bytes:
        self._start = None
        refuse_other_files(self._source, data)
        if data.startswith(codecs.BOM_UTF8):
            return data[len(codecs.BOM_UTF8) :]
        self._encoding = self._encoding or _wide_encoding(data)
        if self._encoding is not None:
            self._decoder = codecs.getincrementaldecoder(self._encoding)()
        return data

    def _recoded(self, data: bytes, lines_before: int) -> bytes:
        if self._decoder is None:
            return data
        try:
            return self._decoder.decode(data).replace("\ufeff", "").encode()
        except UnicodeError as error:
            line = lines_before + 1 + data.count(b"\n", 0, getattr(error, "start", 0))
            raise ReadError(self._source, line, f"the text is not {self._encoding}") from None

    def _with_line_feeds(self, data: bytes) -> bytes:
        if not data:
            return data
        if self._after_return:  # a CRLF may straddle two chunks
            data = data.removeprefix(b"\n")
        self._after_return = data.endswith(b"\r")
        return core.with_line_feeds(data) if b"\r" in data else data

    def _checked(self, lines: bytes, lines_before: int) -> bytes:
        if (at := lines.find(b"\0")) >= 0:
            line = lines_before + 1 + lines.count(b"\n", 0, at)
            if line == 1 or (not lines_before and re.search(rb"[\1-\6\x0e-\x1a]", lines[:at])):
                raise ReadError(self._source, None, "the file is binary, and in no known format")
            cause = "the line holds zero bytes, which no text does"
            raise ReadError(self._source, line, cause)
        return lines
