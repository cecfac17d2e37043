"""From a file to a format that has been through it."""

from __future__ import annotations

import itertools
import operator
import re
from collections.abc import Iterator
from typing import NamedTuple

from .. import _arguments
from .._messages import Argument, Message, counted
from . import _errors, _registry
from ._block import Block
from ._builtin.table import AnyTable
from ._errors import ReadError
from ._format import Format
from ._source import CHUNK_BYTES, PathOrStream, Progress, Source, open_source
from ._text.feed import Feed
from ._text.lines import LineBuffer, check_encoding, decode

_RECOGNISED_WITHIN = 1 << 18
#: A table must start within this many bytes, unless the format is recognised.
MAX_HEAD_BYTES = 2 * _errors.MAX_LINE_BYTES
_HEAD_LINES = 20
_EMPTY_LINES_WITHIN = 1000


class Options(NamedTuple):
    """How the user wants a file read."""

    format: type[Format] | None
    encoding: str | None
    decimal: str | None
    threads: int  # 0 for the default


def checked_options(
    format: str | None, encoding: str | None, decimal: str | None, threads: int | None = 1
) -> Options:
    """Raise ValueError for an option that is wrong whatever the file.

    The default of one thread suits a file that is followed: its job has the cores.
    """
    kind = None if format is None else _registry.named(format)
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    check_encoding(encoding)
    return Options(kind, encoding, decimal, _arguments.thread_limit(threads))


def check_block(block: object) -> None:
    if block is not None and (isinstance(block, bool) or not hasattr(block, "__index__")):
        raise TypeError(f"block must be an integer, not {block!r}")


def block_at(source: str, blocks: list[Block], index: int) -> Block:
    """Return the block that the user chose, which may count from the end."""
    if not -len(blocks) <= operator.index(index) < len(blocks):
        has = counted(len(blocks), "block")
        cause = f"there is no block {index}: the file has {has}, counted from 0"
        raise ReadError(source, None, cause)
    return blocks[index]


def parse(path: PathOrStream, options: Options, progress: Progress | None) -> Format:
    """Read a file to its end. The format that is returned has at least one row."""
    try:
        with open_source(path, progress) as source:
            chunks = source.chunks()
            first = next(chunks)
            chunks = itertools.chain([first], chunks)
            if kind := binary_format(first, options):
                reader = _registry.new_reader(kind, source.name, source.path, options.decimal)
                with _registry.blaming(kind, source.name):
                    reader.read(source.seekable(chunks))
            else:
                reader = _parse_text(source, chunks, options)
        if not reader._tables():
            seen = f"found no rows in this {reader._found_name} file ("
            cause = Message(seen, Argument("format"), " names another format)")
            raise ReadError(source.name, None, cause)
    except ReadError as error:
        for note in _registry.broken_notes():  # the file may be for one of them
            error.add_note(note)
        raise
    return reader


def binary_format(head: bytes, options: Options) -> type[Format] | None:
    """Return the format of a file that starts with `head`, if that is a binary one."""
    if options.format is not None:
        return options.format if options.format._is_binary() else None
    return _registry.recognised(lambda kind: kind._is_binary() and kind.recognises_bytes(head))


def start_feed(source: str, path: str | None, head: bytes, options: Options) -> Feed | None:
    """Read `head`, the first lines of a text file. Returns None if no table shows yet."""
    feed = _feed_for(source, path, head, options)
    if feed is not None:
        with _registry.blaming(type(feed.reader), source):
            feed.push(head)
    return feed


def _feed_for(source: str, path: str | None, head: bytes, options: Options) -> Feed | None:
    text, guessed = decode(head)
    lines = [decode(line)[0] for line in head.split(b"\n")] if guessed else text.split("\n")
    kind = options.format or _text_format(text[:_RECOGNISED_WITHIN]) or AnyTable
    reader = _registry.new_reader(kind, source, path, options.decimal)
    with _registry.blaming(kind, source):
        return Feed(reader, options.threads) if reader.start(lines) else None


def _text_format(start: str) -> type[Format] | None:
    """Find the format of a text, whose empty lines may belong to it or may have been added."""
    found = _registry.recognised(lambda kind: kind.recognises(start))
    if found is None and (start.startswith("\n") or "\n\n" in start[:_EMPTY_LINES_WITHIN]):
        closed_up = re.sub(r"\n\n+", "\n", start).lstrip("\n")
        return _registry.recognised(lambda kind: kind.recognises(closed_up))
    return found


def _takes_parts(head: bytes, options: Options) -> bool:
    kind = options.format or _text_format(decode(head[:_RECOGNISED_WITHIN])[0])
    return kind is not None and kind._takes_parts()


def no_table(source: str, head: bytes) -> ReadError:
    """Make the error for a file in which no table was found."""
    if not head.strip():
        return ReadError(source, None, "the file is empty")
    if head.lstrip().startswith((b"{", b"[", b"<")):
        return ReadError(source, None, "found no table of numbers in this JSON or XML")
    return ReadError(source, None, "found no rows of numbers")


def _parse_text(source: Source, chunks: Iterator[bytes], options: Options) -> Format:
    buffer = LineBuffer(source.name, "utf-8" if source.is_decoded else options.encoding)
    head, lines, wanted = b"", 0, CHUNK_BYTES // 2
    feed = None
    for chunk in itertools.chain(chunks, [None]):
        if chunk is not None:
            new = buffer.push(chunk, lines)
            head, lines = head + new, lines + new.count(b"\n")
            is_short = len(head) < MAX_HEAD_BYTES and (len(head) < wanted or lines < _HEAD_LINES)
            if is_short and not (buffer.has_long_line and _takes_parts(head, options)):
                continue
        feed = _feed_for(source.name, source.path, head, options)
        if feed is not None or len(head) >= MAX_HEAD_BYTES:
            break
        wanted = 8 * len(head)
    else:  # the only row may be the one with no line end
        feed = _feed_for(source.name, source.path, head + buffer.rest(lines), options)
    if feed is None and source.is_cut:
        raise ReadError(source.name, None, f"the {source.packing} data is cut off before any row")
    if feed is None:
        raise no_table(source.name, head or buffer.rest(lines))
    reader = feed.reader
    # Once glibc has freed so large a block, it keeps the memory of one chunk for the next. It would
    # otherwise give that back each time, and page faults would take a fifth of the time.
    bytes(2 * CHUNK_BYTES)
    for chunk in itertools.chain([None], chunks):
        data, head = head if chunk is None else buffer.push(chunk, reader.line_number), b""
        with _registry.blaming(type(reader), source.name):
            feed.push(data)
            if buffer.has_long_line and reader._takes_parts():
                feed.push_line_start(buffer.take_line_start(reader.line_number))
    whole, end, rest = buffer.rest(reader.line_number).rpartition(b"\n")
    with _registry.blaming(type(reader), source.name):
        if source.is_cut:
            sentence = f"The {source.packing} data is cut off after line {reader.line_number}."
            reader.note("cut_off", sentence)
        elif end:  # a file too short to tell its encoding
            feed.push(whole + end)
        feed.finish(b"" if source.is_cut else rest)
    return reader
